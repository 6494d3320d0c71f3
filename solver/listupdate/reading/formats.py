"""Which format a source is in, and the requests that it holds in that format."""

from __future__ import annotations

import re
from collections.abc import Hashable, Iterable
from typing import NamedTuple

from listupdate.reading import names, records, residues, sequences
from listupdate.reading.decoding import cleaned, decode
from listupdate.reading.instance_file import Stored, parse_instance
from listupdate.reading.json_text import parse_document
from listupdate.reading.options import InputOptions
from listupdate.reading.source import Source
from listupdate.runtime.errors import InputError

_EXTENSIONS = {
    ".json": "json",
    **dict.fromkeys((".jsonl", ".ndjson"), "jsonl"),
    **dict.fromkeys((".fa", ".fasta", ".fas", ".fna", ".faa", ".ffn"), "fasta"),
    **dict.fromkeys((".fq", ".fastq"), "fastq"),
    **dict.fromkeys((".csv", ".tsv"), "csv"),
}
_BEGINNINGS = {
    "json": r'\s*\{\s*"',
    "fasta": r"\s*>.*\n\s*[A-Za-z*-]+[^\S\n]*(\n|$)",
    "fastq": r"\s*@.*\n(\s*[A-Za-z*.-]+[^\S\n]*\n)++\s*\+",
}
_INSTANCE = re.compile(r'\s*\{\s*"(format|version|list|requests)"\s*:')
_RECORD = re.compile(r'\s*(\[\s*)?\{\s*"')
_ARRAY_OF_RECORDS = re.compile(r"\s*\[\s*[\[{]")
_BLANK = re.compile(r"[\s\ufeff\u200b]*")
_SPLITTERS = {
    "chars": sequences.chars,
    "letters": sequences.letters,
    "tokens": sequences.tokens,
    "lines": sequences.lines,
}


class Found(NamedTuple):
    """What a source holds. `requests` may be read only as it is asked for."""

    format: str
    requests: Iterable[Hashable]
    blank: bool = False
    stored: Stored | None = None  # of a source that spells its requests out as an array


def parse(source: Source, options: InputOptions, notes: list[str]) -> Found:
    """Choose the format, and start to read the requests."""
    format = options.format or _EXTENSIONS.get(source.suffix)
    if format == "bytes":
        _check_options(format, options)
        return Found(format, source.data, blank=not source.data)
    if format is None and options.requests is not None and not options.for_table:
        typed = options.initial if isinstance(options.initial, str) else None
        format, requests = names.split_requests(options.requests, typed)
        stored = Stored(requests) if format == "json" else None
        return Found(format, requests, not options.requests.strip(), stored)

    if format is None and not options.for_table:
        format, text = _unlabelled(source, options, notes)
    else:
        text = decode(source, options.encoding, notes)
    format = _settled(format, text, options)
    _check_options(format, options)
    if format == "json":
        return _json(text, source, options, notes)
    requests_found = _split(text, format, source, options, notes)
    return Found(format, requests_found, _BLANK.fullmatch(text) is not None)


def _unlabelled(source: Source, options: InputOptions, notes: list[str]) -> tuple[str, str]:
    """Return the format and text of a source of no stated format, if it is plain to see."""
    if not source.data or source.data.isspace():
        raise InputError(f"{source.name} is empty")
    try:
        text = decode(source, options.encoding, notes)
    except InputError:
        if options.encoding:
            raise
        text = ""
    for format, beginning in _BEGINNINGS.items():
        if re.match(beginning, text):
            return format, text
    raise InputError(
        f"cannot tell what a request is in {source.name}; give --format bytes, chars, letters, "
        "tokens, lines, json, fasta or fastq, or for a table give --column"
    )


def _settled(format: str | None, text: str, options: InputOptions) -> str:
    """Let the content correct a file's name, and tell JSON from JSON Lines."""
    if options.format is None and options.column is None and _INSTANCE.match(text):
        return "json"  # an instance, whatever its file is called
    if format is None:
        format = "json" if _RECORD.match(text) and options.delimiter is None else "csv"
    if format == "json" and options.column is not None and not _ARRAY_OF_RECORDS.match(text):
        return "jsonl"
    if format == "jsonl" and options.format is None:  # it may be an instance, or one array
        whole = r"\s*[\[{]" if options.column is None else r"\s*\[\s*\{"
        return "json" if re.match(whole, text) else format
    return format


def _check_options(format: str, options: InputOptions) -> None:
    with_records = format == "jsonl" or (format == "json" and options.column is not None)
    allowed = ("--column", "--ragged") if with_records else ()
    if format != "csv" and (stray := [flag for flag in options.for_table if flag not in allowed]):
        raise InputError(
            f"options such as {stray[0]} apply to csv, and this input is read as {format}"
        )


def _json(text: str, source: Source, options: InputOptions, notes: list[str]) -> Found:
    if source.cut:
        raise source.too_large()
    document = parse_document(text, source.name, options.limit)
    if options.column is not None:
        return Found("json", records.column_values(enumerate(document, 1), "entry", options, notes))
    stored = parse_instance(document, source.name, notes)
    return Found("json", stored.requests, stored=stored)


def _split(
    text: str, format: str, source: Source, options: InputOptions, notes: list[str]
) -> Iterable[Hashable]:
    if format in _SPLITTERS:
        return _SPLITTERS[format](cleaned(text))
    if format == "csv":
        from listupdate.reading.table import column_cells

        return column_cells(cleaned(text), source, options, notes)
    if options.limit is None:
        sequences.check_line_count(text, source.name)
    if format == "jsonl":
        return records.line_values(text, source.name, options, notes)
    return (residues.fasta if format == "fasta" else residues.fastq)(cleaned(text), notes)
