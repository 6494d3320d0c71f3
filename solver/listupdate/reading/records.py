"""The requests in JSON and JSON Lines: those of an instance, or one key of each record."""

from collections.abc import Hashable, Iterable, Iterator
from typing import Any

from listupdate.reading.instance_file import Stored, parse_instance
from listupdate.reading.json_text import is_item, parse_document, parse_value, shown
from listupdate.reading.sequences import numbered_lines
from listupdate.reading.source import Source
from listupdate.runtime.errors import InputError
from listupdate.runtime.labels import listed


def json_document(source: Source) -> Iterator[Hashable] | Stored:
    """Read an instance, or with `--column` an array of records."""
    document = parse_document(source)
    if source.options.column is None:
        return parse_instance(document, source.name, source.notes)
    return _column_values(enumerate(document, 1), "entry", source)


def json_lines(source: Source) -> Iterator[Hashable]:
    """Read a record from each line. With no `--column`, each is itself a request."""
    source.check_line_count()
    lines = numbered_lines(source.text)
    records = ((number, parse_value(line, source.name, number)) for number, line in lines)
    return _column_values(records, "line", source)


def _column_values(
    records: Iterable[tuple[int, Any]], unit: str, source: Source
) -> Iterator[Hashable]:
    """Yield the column of numbered records. `unit` is what the numbers count."""
    key = None if source.options.column is None else str(source.options.column)
    if key is not None:
        source.notes.append(f"the values of {key!r}")
    for number, record in records:
        value = record if key is None else _value(record, key)
        if is_item(value):
            yield value
        elif key is None and isinstance(record, dict | list):
            raise InputError(f"{unit} {number} is a record{_keys(record)}; give --column KEY")
        elif value is not None:
            raise InputError(
                f"the request in {unit} {number} is {shown(value)}, not a string or a number; "
                "--column a.b reads a key within a key"
            )
        elif source.options.ragged:
            skipped = f"skipped records with no such value, the first in {unit} {{}}"
            source.note_first(skipped, number, kind=str)
        else:
            raise InputError(
                f"{unit} {number} has no value{f' for {key!r}' if key else ''}{_keys(record)}; "
                "give another --column, or skip such records with --ragged"
            )


def _value(record: Any, key: str) -> Any:
    """Look up a key, a place from 1 in an array, or a path of those such as `request.url`."""
    if isinstance(record, dict) and key in record:
        return record[key]
    if isinstance(record, list) and key.isdecimal() and len(key) < 10:
        return record[int(key) - 1] if 1 <= int(key) <= len(record) else None
    outer, dot, inner = key.partition(".")
    return _value(_value(record, outer), inner) if dot else None


def _keys(record: Any) -> str:
    return f" (its keys are: {listed(list(record), 10)})" if isinstance(record, dict) else ""
