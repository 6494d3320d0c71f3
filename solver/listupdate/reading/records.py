"""One key of JSON records: those of JSON Lines, or of an array."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator
from typing import Any

from listupdate.reading.json_text import is_item, parse_value, shown
from listupdate.reading.options import InputOptions
from listupdate.reading.sequences import numbered_lines
from listupdate.runtime.errors import InputError
from listupdate.runtime.labels import listed


def line_values(
    text: str, name: str, options: InputOptions, notes: list[str]
) -> Iterator[Hashable]:
    """Yield the column of JSON Lines. With no column, each line is itself a request."""
    records = ((number, parse_value(line, name, number)) for number, line in numbered_lines(text))
    return column_values(records, "line", options, notes)


def column_values(
    records: Iterable[tuple[int, Any]], unit: str, options: InputOptions, notes: list[str]
) -> Iterator[Hashable]:
    """Yield the column of numbered records. `unit` is what the numbers count."""
    key = None if options.column is None else str(options.column)
    if key is not None:
        notes.append(f"the values of {key!r}")
    skipped = False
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
        elif not options.ragged:
            raise InputError(
                f"{unit} {number} has no value{f' for {key!r}' if key else ''}{_keys(record)}; "
                "give another --column, or skip such records with --ragged"
            )
        elif not skipped:
            skipped = True
            notes.append(f"skipped records with no such value, the first in {unit} {number}")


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
