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
from listupdate.reading import doubts, names, typed
from listupdate.reading.account import Doubt, Reading
from listupdate.reading.advice import Unclear, advised
from listupdate.reading.formats import FORMATS, chosen_format
from listupdate.reading.forming import formed
from listupdate.reading.operations import as_operations, by_column, by_sign
from listupdate.reading.options import Column, File, InputOptions, in_keywords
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
        requests = _requests(source, report)
    except Unclear as refusal:
        advice = advised(refusal, source, lambda each: as_operations(_requests(each, report), each))
        raise InputError(advice) from None
    blank = not requests and _is_blank(source)
    source.data = b""  # the whole file is not needed again
    source.forget_text()

    report("forming the list")
    order, instance = formed(requests, source)
    return Reading(
        instance,
        source.name,
        source.format,
        order,
        tuple(source.notes),
        file=options.file if isinstance(options.file, str | os.PathLike) else None,
        began=began,
        certificate=source.certificate,
        warning=f"{source.name} is empty, so there are no requests" if blank else None,
        delimiter=source.delimiter,
    )


def _requests(source: Source, report: _Report) -> list[Hashable]:
    """Choose the format, and return the requested items up to `--limit`."""
    options = source.options
    entries: Iterable[Any]
    if options.requests is not None and options.format is None and not options.for_table:
        source.format, entries = typed.split_requests(source)
    else:
        source.format = chosen_format(source)
        entries = FORMATS[source.format].read(source)
    items = FORMATS[source.format].items

    if source.is_dynamic:
        options.refuse_transforms()
    if options.operations is not None:
        entries = by_column(entries, source)
    elif options.is_dynamic and not source.kinds:  # a certificate's are known already
        if source.format == "chars":
            entries = by_sign(entries, source)
        elif items != "symbols" and len(options.keys) < 2:
            entries, items = by_sign(entries, source), "names"
        elif not options.insert_misses:
            raise InputError("this input can hold no signs; give --operations or --insert-misses")
    if len(options.keys) > 1:
        entries = map(lru_cache(limits.MAX_ITEMS)(names.joined), entries)
    requests = _prefix(entries, source, report)
    if items == "names" and (numbers := names.as_integers(set(requests))):
        requests = list(map(numbers.__getitem__, requests))

    may_be_empty = options.limit == 0 or (source.format == "json" and not options.columns)
    if not requests and not may_be_empty and not _is_blank(source):
        raise InputError(
            f"{source.name} is not empty, but from line 1 on it holds no request as "
            f"{source.format}; choose another {'--column' if options.columns else '--format'}"
        )
    doubts.note_lines(requests, source)
    return requests


def _is_blank(source: Source) -> bool:
    """Whether a source with no requests holds nothing else either."""
    if not FORMATS[source.format].text:
        return True
    return re.fullmatch(r"[\s\ufeff\u200b]*", source.text) is not None


def _prefix(found: Iterable[Hashable], source: Source, report: _Report) -> list[Hashable]:
    """Collect the requests up to `--limit`. Equal ones share one object, to save memory."""
    options, limit = source.options, source.options.limit
    wanted = limits.MAX_REQUESTS if limit is None else min(limit, limits.MAX_REQUESTS)
    keeps_all_items = options.top is None and options.unlisted != "drop"
    shared: dict[Hashable, Hashable] = {}
    requests: list[Hashable] = []
    found = iter(found)
    keys, values = tee(islice(found, wanted))
    stream = map(shared.setdefault, keys, values)
    while piece := list(islice(stream, limits.MAX_ITEMS)):
        requests += piece
        report(f"read {len(requests):,} requests")
        if keeps_all_items:
            source.check_item_count(len(shared))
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
