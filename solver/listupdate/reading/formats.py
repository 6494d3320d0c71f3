"""The table of input formats, and the choice among them.

To add a format, write a function from a `Source` to its requests, and give it a row in `FORMATS`.
It should read only as far as it is asked to, so that `--limit` is quick.
"""

import re
from collections.abc import Callable, Hashable, Iterable, Iterator
from typing import NamedTuple

from listupdate.reading import binary, records, residues, sequences
from listupdate.reading.advice import Unclear
from listupdate.reading.options import TABLE_OPTIONS
from listupdate.reading.pasted import pasted_list
from listupdate.reading.source import Source
from listupdate.reading.table.cells import column_cells
from listupdate.runtime.errors import InputError


class Format(NamedTuple):
    """One way to find the requests in a source."""

    read: Callable[[Source], Iterable[Hashable]]
    # "symbols": bytes or characters. "names": text, which becomes integers if all of it can.
    # "values": strings and numbers, which the format itself tells apart.
    items: str
    suffix: str = ""  # a pattern for the extensions that choose it
    beginning: str = ""  # a pattern that chooses it, where no extension or option does
    options: tuple[str, ...] = ("skip",)  # those of `TABLE_OPTIONS` that it takes
    case: Callable[[str], str] = str  # what it does to letters, and so must be done to `--list`
    text: bool = True


def _split(source: Source, split: Callable[[str], Iterable[str]]) -> Iterable[str]:
    """Split the text at once, or line by line where a fault must be told with its line."""

    def by_line() -> Iterator[str]:
        for number, text in sequences.numbered_lines(source.clean):
            source.line = number
            yield from split(text)

    return by_line() if source.options.is_dynamic else split(source.clean)


def _tokens(source: Source) -> Iterable[Hashable]:
    if (pasted := pasted_list(source.clean, source.name)) is not None:
        source.notes.append("read as a pasted list, without its punctuation")
        return pasted
    source.delimiter = " ,;"
    return _split(source, sequences.tokens)


def _lines(source: Source) -> Iterable[str]:
    source.delimiter = "\n"
    return _split(source, sequences.lines)


_FASTA = r"\s*>.*\n\s*[A-Za-z*-]+[^\S\n]*(\n|$)"
_FASTQ = r"\s*@.*\n(\s*[A-Za-z*.-]+[^\S\n]*\n)++\s*\+"
_VALUE_AFTER_OBJECT = r"\}[^\S\n]*\n\s*[^\s,\]}]"
_KEYED = ("column", "ragged", "skip", "operations")
_ORACLE = r"oraclegeneral(\.bin|\.sample\d+)*"

FORMATS = {
    "json": Format(records.json_document, "values", "json", r'\s*\{\s*"', _KEYED),
    "jsonl": Format(records.json_lines, "values", "jsonl|ndjson", options=_KEYED),
    "fasta": Format(residues.fasta, "symbols", "fa|fasta|fas|fna|faa|ffn", _FASTA, case=str.upper),
    "fastq": Format(residues.fastq, "symbols", "fq|fastq", _FASTQ, case=str.upper),
    "bytes": Format(lambda source: source.data, "symbols", options=(), text=False),
    "chars": Format(lambda source: _split(source, sequences.chars), "symbols"),
    "letters": Format(lambda source: sequences.letters(source.clean), "symbols", case=str.lower),
    "tokens": Format(_tokens, "names"),
    "lines": Format(_lines, "names"),
    "csv": Format(column_cells, "names", "csv|tsv", options=TABLE_OPTIONS),
    "npy": Format(binary.npy, "values", "npy", options=(), text=False),
    "oracleGeneral": Format(binary.oracle_general, "values", _ORACLE, options=(), text=False),
}


def chosen_format(source: Source) -> str:
    """Return the format that the options, the file's name or else its content call for."""
    options = source.options
    stated = {name.lower(): name for name in FORMATS}.get(str(options.format).lower())
    if options.format is not None and stated is None:
        raise InputError(f"unknown format {options.format!r}; choose from {', '.join(FORMATS)}")
    format = stated or ("npy" if re.match(binary.NPY, source.data) else _by_name(source))
    binary.check_container(format, source)
    format = format or _by_content(source)
    if FORMATS[format].text:
        format = _json_corrected(format, source)
    elif options.encoding is not None:
        raise InputError(f"--encoding applies to text files, not to {format}")
    allowed = ("skip",) if format == "json" and not options.columns else FORMATS[format].options
    if stray := [name for name in options.for_table if name not in allowed]:
        raise InputError(
            f"options such as --{stray[0]} apply to {'text' if stray[0] == 'skip' else 'csv'}, "
            f"and this input is read as {format}"
        )
    return format


def _by_name(source: Source) -> str | None:
    for name, each in FORMATS.items():
        if each.suffix and re.search(rf"(?i).\.({each.suffix})$", source.path.name):
            return name
    return None


def _by_content(source: Source) -> str:
    """Go by a table's options or by how the text begins, or else refuse with the candidates."""
    options = source.options
    if set(options.for_table) - {"skip"}:
        keyed = options.delimiter is None and re.match(r'\s*(\[\s*)?\{\s*"', source.text)
        return "json" if keyed else "csv"
    if not options.for_table and (not source.data or source.data.isspace()):
        raise InputError(f"{source.name} is empty")
    unknown = f"cannot tell what a request is in {source.name}"
    as_bytes = [] if source.packed_unnamed else [{"format": "bytes"}]
    try:
        text = source.text
    except InputError:
        if options.encoding or options.for_table:
            raise
        unknown += "; if it is text, give --format and --encoding"
        raise Unclear(unknown, *as_bytes) from None
    for name, each in FORMATS.items():
        if each.beginning and re.match(each.beginning, text):
            return name
    if options.for_table:
        return "csv"
    plain = [{"format": name} for name in ("json", "tokens", "lines", "chars", "letters")]
    operations = [{"operations": 1, "column": 2}] if options.is_dynamic else []
    raise Unclear(unknown, *operations, *plain, {"column": 2}, *as_bytes)


def _json_corrected(format: str, source: Source) -> str:
    """Know an instance whatever its file is called, and tell JSON from JSON Lines."""
    text, stated, keyed = source.text, source.options.format, bool(source.options.columns)
    if not stated and not keyed and re.match(r'\s*\{\s*"(format|version|list|requests)"\s*:', text):
        return "json"
    if format == "json" and keyed and not re.match(r"\s*\[\s*[\[{]", text):  # no array of records
        one_object = re.match(r"\s*\{", text) and not re.search(_VALUE_AFTER_OBJECT, text)
        return "json" if one_object else "jsonl"
    if format == "jsonl" and not stated and re.match(r"\s*\[\s*\{" if keyed else r"\s*[\[{]", text):
        return "json"
    return format
