"""The requests in JSON and JSON Lines: those of an instance, or one key of each record."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator
from itertools import zip_longest
from typing import Any

from listupdate.reading.account import Doubt
from listupdate.reading.advice import Unclear
from listupdate.reading.instance_file import Stored, parse_instance
from listupdate.reading.json_text import is_item, parse_document, parse_value, shown
from listupdate.reading.operations import note_column
from listupdate.reading.options import Column
from listupdate.reading.pasted import pasted_list
from listupdate.reading.sequences import numbered_lines
from listupdate.reading.source import Source
from listupdate.runtime.errors import InputError
from listupdate.runtime.labels import listed

_EARLY = 1000  # records in which a key for operations is sought
_PASTED = 2**20  # bytes; a larger file that is no JSON is not tried as a pasted list


def json_document(source: Source) -> Iterator[Hashable] | Stored:
    """Read an instance, or with `--column` an array of records or a table of pandas."""
    try:
        document = parse_document(source)
    except InputError as error:
        if len(source.data) > _PASTED or pasted_list(source.clean, source.name) is None:
            raise
        raise Unclear(str(error), {"format": "tokens"}) from None
    if keys := [str(column) for column in source.options.columns]:
        column = _value(document, keys[0])
        if _is_series(column) and list(column) != sorted(column, key=lambda at: (len(at), at)):
            source.notes.append(
                Doubt("kept the file's order, which is not that of the rows' index")
            )
        return _column_values(enumerate(_records(document, keys), 1), "entry", source)
    if _counts_rows(document) and all(map(is_item, document.values())):
        source.notes.append("the values of an object with numbers as keys, as pandas saves them")
        document = list(document.values())
    stored = parse_instance(document, source.name, source.notes)
    if stored is None:
        record = next(iter(_records(document, [])), None)
        names = list(record) if isinstance(record, dict) and not _is_series(record) else []
        cures = ({"column": name} for name in (names or list(document))[:20])
        raise Unclear(f'{source.name} has no "requests" key', *cures)
    return stored


def _records(document: Any, keys: list[str]) -> Iterable[Any]:
    """Find the records in a document, which may be laid out in any way that pandas offers."""
    if isinstance(document, list):
        return document
    columns = [_value(document, key) for key in keys]
    if any(map(is_item, columns)):
        return [document]
    parts = list(document.values())
    objects = len(parts) > 1 and all(isinstance(part, dict) for part in parts)
    alike = objects and all(part.keys() == parts[0].keys() for part in parts)
    if keys and all(isinstance(each, list) for each in columns):
        return (dict(zip(keys, row, strict=True)) for row in zip_longest(*columns))
    if keys and all(_is_series(each) or (alike and each) for each in columns):
        rows = ([each.get(index) for each in columns] for index in columns[0])
        return (dict(zip(keys, row, strict=True)) for row in rows)
    names, rows = document.get("columns"), document.get("data")
    if isinstance(names, list) and isinstance(rows, list) and all(type(r) is list for r in rows):
        return (dict(zip(map(str, names), row, strict=False)) for row in rows)
    arrays = [part for part in parts if isinstance(part, list) and part and type(part[0]) is dict]
    if len(arrays) == 1:
        return arrays[0]
    by_rows = alike and not _is_series(parts[0])
    return parts if by_rows else [document]


def _counts_rows(value: Any) -> bool:
    return _is_series(value) and list(value) == list(map(str, range(len(value))))


def _is_series(value: Any) -> bool:
    """Whether a value is a column as pandas saves it: an object whose keys number the rows."""
    return isinstance(value, dict) and bool(value) and all(map(str.isdecimal, value))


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
    keys = [str(column) for column in source.options.columns]
    if keys:
        source.notes.append(f"the values of {' and '.join(map(repr, keys))}")
    early: defaultdict[Column, list[object]] = defaultdict(list)  # the first values of each key
    for number, record in records:
        if number <= _EARLY and isinstance(record, dict):
            for name, value in record.items():
                early[name].append(value)
        source.line = number if unit == "line" else 0
        if len(keys) < 2 and is_item(value := _value(record, keys[0]) if keys else record):
            yield value
            continue
        values = tuple(_value(record, key) for key in keys) or (record,)
        if all(map(is_item, values)):
            yield values
            continue
        key, value = next(each for each in zip_longest(keys, values) if not is_item(each[1]))
        if key is None and isinstance(record, dict | list):
            raise InputError(f"{unit} {number} is a record{_keys(record)}; give --column KEY")
        if value is not None:
            raise InputError(
                f"the request in {unit} {number} is {shown(value)}, not a string or a number"
                + (f"; give a key within it, as --column {key}.KEY" if type(value) is dict else "")
            )
        if not source.options.ragged:
            raise Unclear(
                f"{unit} {number} has no value{f' for {key!r}' if key else ''}{_keys(record)}; "
                "give another --column",
                {"ragged": True},
            )
        skipped = f"skipped records with no such value, the first in {unit} {{}}"
        source.note_first(skipped, number, kind=str)
    note_column(source, early)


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
