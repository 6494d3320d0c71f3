"""FASTA and FASTQ. A request is a residue, in upper case, and the records are joined."""

import re
from collections.abc import Iterator
from itertools import chain

from listupdate.reading.sequences import numbered_lines
from listupdate.reading.source import Source
from listupdate.runtime.errors import InputError
from listupdate.runtime.labels import counted

_HEADER = re.compile(r"(?m)^[^\S\n]*>")  # of a FASTA record
_STRAY = re.compile(r"[^A-Za-z*.-]")


def fasta(source: Source) -> Iterator[str]:
    """Return the residues of a FASTA file."""
    return chain.from_iterable(_fasta_lines(source))


def fastq(source: Source) -> Iterator[str]:
    """Return the bases of a FASTQ file."""
    return chain.from_iterable(_fastq_reads(source))


def _fasta_lines(source: Source) -> Iterator[str]:
    source.check_line_count()
    text = source.clean
    in_title = _HEADER.search(text) is not None
    records = 0
    for number, spaced in numbered_lines(text):
        line = "".join(spaced.split())
        if line[0] in ";#":
            continue
        if line[0] == ">":
            in_title, records = False, records + 1
            _note_records(records, source.notes)
        elif in_title:
            if re.fullmatch("(?i)[ACGTUN]{4,}", line):
                raise InputError(
                    f"line {number} is a sequence with no > header above it; add one, or use "
                    "--format chars"
                )
            source.note_first("skipped the title above the first > header", kind=str)
        else:
            yield _residues(line, number, "FASTA")


def _fastq_reads(source: Source) -> Iterator[str]:
    """Yield the bases of each read. Qualities may start with @ or +, so they must be counted."""
    source.check_line_count()
    lines = ((n, "".join(line.split())) for n, line in numbered_lines(source.clean))
    for records, (start, title) in enumerate(lines, 1):
        if title[0] != "@":
            raise InputError(
                f"line {start} should start a FASTQ record with @; mend it, or choose another "
                "--format"
            )
        pieces = []
        for number, line in lines:
            if line[0] == "+":
                break
            pieces.append(_residues(line, number, "FASTQ"))
        else:
            raise _broken_record(start, "has no + line")
        bases, qualities = "".join(pieces), 0
        while qualities < len(bases) and (following := next(lines, None)):
            qualities += len(following[1])
        if qualities != len(bases):
            raise _broken_record(
                start, f"has {counted(len(bases), 'base')}, but not as many qualities"
            )
        _note_records(records, source.notes)
        yield bases


def _broken_record(start: int, fault: str) -> InputError:
    return InputError(
        f"the FASTQ record on line {start} {fault}; mend it, or stop before it with --limit N"
    )


def _residues(line: str, number: int, format: str) -> str:
    if stray := _STRAY.search(line):
        raise InputError(
            f"line {number} holds {stray[0]!r}, which is no {format} residue; remove it, or "
            "choose another --format"
        )
    return line.upper()


def _note_records(records: int, notes: list[str]) -> None:
    """Keep the last note at the number of records read so far."""
    if records > 2:
        notes.pop()
    if records > 1:
        notes.append(f"joined {records} records into one sequence")
