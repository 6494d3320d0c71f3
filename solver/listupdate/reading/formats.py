"""The table of input formats, and the choice among them.

To add a format, write a function from a `Source` to its requests, and give it a row in `FORMATS`.
It should read only as far as it is asked to, so that `--limit` is quick.
"""

import re
from collections.abc import Callable, Hashable, Iterable
from itertools import chain
from typing import NamedTuple

from listupdate.reading import records, residues, sequences
from listupdate.reading.decoding import cleaned
from listupdate.reading.instance_file import Stored
from listupdate.reading.options import TABLE_OPTIONS
from listupdate.reading.source import Source
from listupdate.reading.table.cells import column_cells
from listupdate.runtime.errors import InputError


class Format(NamedTuple):
    """One way to find the requests in a source."""

    read: Callable[[Source], Iterable[Hashable] | Stored]
    # "symbols": bytes or characters. "names": text, which becomes integers if all of it can.
    # "values": strings and numbers, which the format itself tells apart.
    items: str
    suffixes: str = ""  # the extensions that choose it
    beginning: str = ""  # a pattern that chooses it, where no extension or option does
    options: tuple[str, ...] = ()  # those of `TABLE_OPTIONS` that it takes
    case: Callable[[str], str] = str  # what it does to letters, and so must be done to `--list`


def _of_text(split: Callable[[str], Iterable[str]]) -> Callable[[Source], Iterable[str]]:
    return lambda source: split(cleaned(source.text))


def _joined(read: Callable[[Source], Iterable[str]]) -> Callable[[Source], Iterable[str]]:
    return lambda source: chain.from_iterable(read(source))


_FASTA = r"\s*>.*\n\s*[A-Za-z*-]+[^\S\n]*(\n|$)"
_FASTQ = r"\s*@.*\n(\s*[A-Za-z*.-]+[^\S\n]*\n)++\s*\+"
_KEYED = ("column", "ragged")

FORMATS = {
    "json": Format(records.json_document, "values", ".json", r'\s*\{\s*"', _KEYED),
    "jsonl": Format(records.json_lines, "values", ".jsonl .ndjson", options=_KEYED),
    "fasta": Format(
        _joined(residues.fasta), "symbols", ".fa .fasta .fas .fna .faa .ffn", _FASTA, case=str.upper
    ),
    "fastq": Format(_joined(residues.fastq), "symbols", ".fq .fastq", _FASTQ, case=str.upper),
    "bytes": Format(lambda source: source.data, "symbols"),
    "chars": Format(_of_text(sequences.chars), "symbols"),
    "letters": Format(_of_text(sequences.letters), "symbols", case=str.lower),
    "tokens": Format(_of_text(sequences.tokens), "names"),
    "lines": Format(_of_text(sequences.lines), "names"),
    "csv": Format(column_cells, "names", ".csv .tsv", options=TABLE_OPTIONS),
}


def chosen_format(source: Source) -> str:
    """Return the format that the options, the file's name or else its content call for."""
    options = source.options
    named = (name for name, each in FORMATS.items() if source.suffix in each.suffixes.split())
    format = options.format or next(named, None)
    if format is None:
        format = _by_table_options(source) if options.for_table else _by_beginning(source)
    if format not in FORMATS:
        raise InputError(f"unknown format {format!r}; choose from {', '.join(FORMATS)}")
    if format != "bytes":
        format = _json_corrected(format, source)
    allowed = () if format == "json" and options.column is None else FORMATS[format].options
    if stray := [name for name in options.for_table if name not in allowed]:
        raise InputError(
            f"options such as --{stray[0]} apply to csv, and this input is read as {format}"
        )
    return format


def _by_table_options(source: Source) -> str:
    keyed = source.options.delimiter is None and re.match(r'\s*(\[\s*)?\{\s*"', source.text)
    return "json" if keyed else "csv"


def _by_beginning(source: Source) -> str:
    if not source.data or source.data.isspace():
        raise InputError(f"{source.name} is empty")
    try:
        for name, each in FORMATS.items():
            if each.beginning and re.match(each.beginning, source.text):
                return name
    except InputError:  # it is not text
        if source.options.encoding:
            raise
    raise InputError(
        f"cannot tell what a request is in {source.name}; give --format bytes, chars, letters, "
        "tokens, lines, json, fasta or fastq, or for a table give --column"
    )


def _json_corrected(format: str, source: Source) -> str:
    """Know an instance whatever its file is called, and tell JSON from JSON Lines."""
    text, stated, keyed = source.text, source.options.format, source.options.column is not None
    if not stated and not keyed and re.match(r'\s*\{\s*"(format|version|list|requests)"\s*:', text):
        return "json"
    if format == "json" and keyed and not re.match(r"\s*\[\s*[\[{]", text):
        return "jsonl"
    if format == "jsonl" and not stated and re.match(r"\s*\[\s*\{" if keyed else r"\s*[\[{]", text):
        return "json"
    return format
