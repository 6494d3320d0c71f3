"""The requests in JSON and JSON Lines: those of an instance, or one key of each record."""

from collections.abc import Hashable, Iterable, Iterator
from itertools import zip_longest
from typing import Any

from listupdate.reading.advice import Unclear
from listupdate.reading.instance_file import instance_requests
from listupdate.reading.json_text import is_item, parse_document, parse_value, shown
from listupdate.reading.sequences import numbered_lines
from listupdate.reading.source import Source
from listupdate.runtime.errors import InputError
from listupdate.runtime.labels import listed


def json_document(source: Source) -> Iterable[Hashable]:
    """Read an instance, or with `--column` an array of records or a table of pandas."""
    document = parse_document(source)
    keys = [str(column) for column in source.options.columns]
    if keys:
        return _column_values(enumerate(_records(document, keys, source), 1), "entry", source)
    flat = isinstance(document, dict) and all(map(is_item, document.values()))
    if flat and document and all(key == str(row) for row, key in enumerate(document)):
        source.notes.append("the values of an object with numbers as keys, as pandas saves them")
        document = list(document.values())
    try:
        return instance_requests(document, source)
    except Unclear as refusal:
        if flat:
            raise InputError(f"{refusal}; save a Series of pandas with orient='values'") from None
        record = next(iter(_records(document, [], source)), None)
        names = range(1, len(record) + 1) if isinstance(record, list) else _keys(record)
        raise Unclear(str(refusal), *({"column": name} for name in names[:20])) from None


def _records(document: Any, keys: list[str], source: Source) -> Iterable[Any]:
    """Find the records in a document, which may be laid out in any way that pandas offers."""
    if not isinstance(document, dict):
        return document if isinstance(document, list) else [document]
    columns = [_value(document, key) for key in keys]
    if any(map(is_item, columns)):
        return [document]
    if keys and all(isinstance(each, list) for each in columns):  # {"page": ["a", "b"]}
        return (dict(zip(keys, row, strict=True)) for row in zip_longest(*columns))
    parts = list(document.values())
    if parts and all(isinstance(part, dict) and part.keys() == parts[0].keys() for part in parts):
        if keys and all(key in document for key in keys):  # {"page": {"0": "a", "1": "b"}}
            index = list(parts[0])
            if index != sorted(index, key=lambda row: (len(row), row)):
                source.doubt("kept the file's order, which is not that of the rows' index")
            return ({key: document[key][row] for key in keys} for row in index)
        if all(map(str.isdecimal, parts[0])):
            return [document]
        return parts  # {"0": {"page": "a"}, "1": {"page": "b"}}
    names, rows = document.get("columns"), document.get("data")
    if isinstance(names, list) and isinstance(rows, list) and all(type(r) is list for r in rows):
        return (dict(zip(map(str, names), row, strict=False)) for row in rows)
    arrays = [part for part in parts if isinstance(part, list) and part and type(part[0]) is dict]
    return arrays[0] if len(arrays) == 1 else [document]  # {"data": [{"page": "a"}]}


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
    for number, record in records:
        source.line = number if unit == "line" else 0
        if len(keys) == 1 and is_item(value := _value(record, keys[0])):  # the usual case, quickly
            yield value
            continue
        values = [_value(record, key) for key in keys] or [record]
        if all(map(is_item, values)):
            yield tuple(values) if keys else record
            continue
        key, value = next(each for each in zip_longest(keys, values) if not is_item(each[1]))
        keys_found = f" (its keys are: {listed(_keys(record), 10)})" if _keys(record) else ""
        if key is None and isinstance(record, dict | list):
            raise InputError(f"{unit} {number} is a record{keys_found}; give --column KEY")
        if value is not None:
            raise Unclear(
                f"the request in {unit} {number} is {shown(value)}, not a string or a number",
                *({"column": f"{key}.{inner}"} for inner in _keys(value)[:10]),
            )
        if not source.options.ragged:
            raise Unclear(
                f"{unit} {number} has no value{f' for {key!r}' if key else ''}{keys_found}; "
                "give another --column",
                {"ragged": True},
            )
        skipped = f"skipped records with no such value, the first in {unit} {{}}"
        source.note_first(skipped, number, kind=str)


def _value(record: Any, key: str) -> Any:
    """Look up a key, a place from 1 in an array, or a path of those such as `request.url`."""
    if isinstance(record, dict) and key in record:
        return record[key]
    if isinstance(record, list) and key.isdecimal() and len(key) < 10:
        return record[int(key) - 1] if 1 <= int(key) <= len(record) else None
    outer, dot, inner = key.partition(".")
    return _value(_value(record, outer), inner) if dot else None


def _keys(record: Any) -> list[Any]:
    return list(record) if isinstance(record, dict) else []
