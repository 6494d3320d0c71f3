"""From input options to an instance: collect the requests, transform them, and order the list."""

import os
import re
import time
import warnings
from collections.abc import Callable, Hashable, Iterable, Sequence
from functools import lru_cache
from itertools import islice, tee
from typing import Any

from listupdate.problem.instance import Instance
from listupdate.reading import names, typed
from listupdate.reading.account import Doubt, Reading
from listupdate.reading.advice import Unclear, advised
from listupdate.reading.doubts import look_like_rows
from listupdate.reading.formats import FORMATS, chosen_format
from listupdate.reading.forming import check_item_count, formed
from listupdate.reading.instance_file import Stored
from listupdate.reading.operations import Operations
from listupdate.reading.options import Column, File, InputOptions, in_keywords
from listupdate.reading.sequences import tokens
from listupdate.reading.source import Source
from listupdate.runtime import limits
from listupdate.runtime.errors import InputError
from listupdate.runtime.labels import counted

_Report = Callable[[str], None]


def read_instance(
    file: File,
    *,
    format: str | None = None,
    initial: str | Iterable[Hashable] | None = None,
    column: Column | Sequence[Column] | None = None,
    header: bool | None = None,
    encoding: str | None = None,
    limit: int | None = None,
    top: int | None = None,
    bwt: bool = False,
    order: str | None = None,
    swap_cost: int | None = None,
    delimiter: str | None = None,
    quotes: bool | None = None,
    skip: int | None = None,
    ragged: bool = False,
    unlisted: str | None = None,
    dynamic: bool = False,
    operations: Column | None = None,
    insert_misses: bool = False,
) -> Instance:
    """Read an instance or a trace, as the commands do.

    An empty file gives a warning, and so does each doubt that the commands would note, such as a
    skipped row or two spellings of one name.

    Args:
        file: Its path, an open file, or "-" for standard input. It may be packed by gzip, xz,
            bzip2 or zstd.
        format: "json", "jsonl", "fasta", "fastq", "bytes", "chars", "letters", "tokens", "lines",
            "csv", which is any table, "npy" or "oracleGeneral". By default, by the extension or
            content where that is safe.
        initial: The list at the start, as items or as text such as "x1,x2". It overrides a JSON
            file's.
        column: A table's column, by its name or its number from 1, or the key of JSON records.
            Several make one item of their cells.
        header: Whether the table has a header. By default, that must be plain to see.
        encoding: The code page of text that is not Unicode, such as "cp1251".
        limit: Keep only this many requests, from the start.
        top: Keep only this many items, the most requested.
        bwt: Apply the Burrows-Wheeler transform.
        order: The list when none is given: "sorted", the default, "text" or "first-seen".
        swap_cost: The price of a swap. By default a JSON file's, or 1.
        delimiter: What splits a table's rows: any text, "tab", or "space" for runs of white
            space. By default it is detected.
        quotes: Whether double quotes may enclose a cell. By default they may with a delimiter of
            one character, other than a tab.
        skip: How many lines stand above the requests. With 0, none is taken for a comment.
        ragged: Accept rows of uneven width, and skip rows and records that lack the column.
        unlisted: For requests that are not in the list: "append" extends it in order of first
            request, and "drop" leaves them out. By default they are refused.
        dynamic: Read `+x` as an insert and `-x` as a delete, and return a `DynamicInstance`.
        operations: The column that says "access", "insert" or "delete", in place of those signs.
        insert_misses: Take an access to an absent item as its insert. Like `operations`, it
            implies `dynamic`.
    """
    keywords = dict(locals())
    try:
        reading = read(InputOptions(**keywords))
    except InputError as error:
        raise InputError(in_keywords(str(error), FORMATS)) from None
    for note in (reading.warning, *(note for note in reading.notes if isinstance(note, Doubt))):
        if note:
            warnings.warn(in_keywords(note, FORMATS), stacklevel=2)
    return reading.instance


def read(options: InputOptions, report: _Report = lambda _: None) -> Reading:
    """Read the instance that the options describe. `report` hears what is being done."""
    began = time.monotonic()
    report("reading")
    source = Source(options)
    try:
        format, stored = _contents(source, report)
    except Unclear as refusal:
        advice = advised(refusal, source, lambda trial: _contents(trial, report)[1].requests)
        raise InputError(advice) from None
    name, notes, delimiter = source.name, source.notes, source.delimiter
    blank = not stored.requests and _is_blank(source, format)
    del source  # it holds the whole file

    report("forming the list")
    order, instance = formed(stored, format, name, options, notes)
    file = options.file if isinstance(options.file, str | os.PathLike) else None
    warning = f"{name} is empty, so there are no requests" if blank else None
    account = name, format, order, tuple(notes), file, began
    return Reading(instance, *account, stored.certificate, warning, delimiter)


def _contents(source: Source, report: _Report) -> tuple[str, Stored]:
    """Return the source's format, and what it holds up to `--limit`."""
    options = source.options
    found: Iterable[Any] | Stored
    if options.requests is not None and options.format is None and not options.for_table:
        format, found = typed.split_requests(source)
    else:
        format = chosen_format(source)
        found = FORMATS[format].read(source)
    stored = found if isinstance(found, Stored) else Stored(())
    entries: Iterable[Any] = found.requests if isinstance(found, Stored) else found
    named = FORMATS[format].items == "names"
    if options.is_dynamic and stored.kinds is None:
        operations = Operations(source)
        stored = stored._replace(kinds=operations.kinds, lines=operations.lines)
        if options.operations is not None:
            entries = operations.by_column(entries)
        elif len(options.keys) < 2 and (FORMATS[format].items != "symbols" or format == "chars"):
            entries, named = operations.by_sign(entries, format == "chars"), format != "chars"
        elif not options.insert_misses:
            raise InputError("this input can hold no signs; give --operations or --insert-misses")
    if len(options.keys) > 1:
        entries = map(lru_cache(limits.MAX_ITEMS)(names.joined), entries)
    requests = _prefix(entries, source, report)
    if named and (numbers := names.as_integers(set(requests))):
        requests = list(map(numbers.__getitem__, requests))
    if not isinstance(found, Stored) and options.limit != 0:
        _check_found(requests, format, source)
    return format, stored._replace(requests=requests)


def _check_found(requests: Sequence[Hashable], format: str, source: Source) -> None:
    """Refuse a reading that finds no request, and doubt one that takes a row of them for one."""
    columns = source.options.columns
    if not requests and not _is_blank(source, format):
        raise InputError(
            f"{source.name} is not empty, but from line 1 on it holds no request as "
            f"{format}; choose another {'--column' if columns else '--format'}"
        )
    if format in ("lines", "csv") and source.options.limit != 1:
        one_line = len(requests) == 1 and "\n" not in source.clean.strip()
        one_row = one_line and len(list(islice(tokens(source.clean), 3))) > 2
        if one_row or (not columns and look_like_rows(requests)):
            source.notes.append(Doubt("if a line holds several requests, give --format tokens"))


def _is_blank(source: Source, format: str) -> bool:
    """Whether a source with no requests holds nothing else either."""
    return not FORMATS[format].text or bool(re.fullmatch(r"[\s\ufeff\u200b]*", source.text))


def _prefix(found: Iterable[Hashable], source: Source, report: _Report) -> list[Hashable]:
    """Collect the requests up to `--limit`. Equal ones share one object, to save memory."""
    options, limit = source.options, source.options.limit
    wanted = limits.MAX_REQUESTS if limit is None else min(limit, limits.MAX_REQUESTS)
    items_stay = options.top is None and options.unlisted != "drop"
    shared: dict[Hashable, Hashable] = {}
    requests: list[Hashable] = []
    found = iter(found)
    stream = map(shared.setdefault, *tee(islice(found, wanted)))
    while piece := list(islice(stream, limits.MAX_ITEMS)):
        requests += piece
        report(f"read {len(requests):,} requests")
        if items_stay:
            check_item_count(len(shared), source.name)
    try:
        more = next(found, None) is not None
    except InputError:
        if wanted != limit or source.cut:
            raise
        more = True  # a fault past the limit does no harm
    if more and wanted != limit:
        raise source.too_many()
    if more:
        source.notes.append(f"kept the first {counted(wanted, 'request')}")
    elif source.cut:
        raise source.too_large()
    return requests
