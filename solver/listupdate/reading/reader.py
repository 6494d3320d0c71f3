"""From input options to an instance: collect the requests, transform them, and order the list."""

import os
import re
import time
import warnings
from collections.abc import Callable, Hashable, Iterable, Sequence
from itertools import islice, tee
from pathlib import PurePath

from listupdate.problem.instance import Instance
from listupdate.reading import names, transforms, typed
from listupdate.reading.account import Doubt, Reading
from listupdate.reading.formats import FORMATS, chosen_format
from listupdate.reading.instance_file import Stored
from listupdate.reading.options import InputOptions, in_keywords
from listupdate.reading.source import Source
from listupdate.runtime import limits
from listupdate.runtime.errors import InputError
from listupdate.runtime.labels import counted

_Report = Callable[[str], None]


def read_instance(
    file: str | os.PathLike[str],
    *,
    format: str | None = None,
    initial: str | Iterable[Hashable] | None = None,
    column: str | int | None = None,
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
) -> Instance:
    """Read an instance or a trace, as the commands do.

    An empty file gives a warning, and so does each doubt that the commands would note, such as a
    skipped row or two spellings of one name.

    Args:
        file: Its path, or "-" for standard input. It may be packed by gzip, xz, bzip2 or zstd.
        format: "json", "jsonl", "fasta", "fastq", "bytes", "chars", "letters", "tokens", "lines"
            or "csv", which is any table. By default, by the extension or content where it is safe.
        initial: The list at the start, as items or as text such as "x1,x2". It overrides a JSON
            file's.
        column: A table's column, by its name or its number from 1, or the key of JSON records.
        header: Whether the table has a header. By default, that must be plain to see.
        encoding: The code page of text that is not Unicode, such as "cp1251".
        limit: Keep only this many requests, from the start.
        top: Keep only this many items, the most requested.
        bwt: Apply the Burrows-Wheeler transform.
        order: The list when none is given: "sorted", the default, or "first-seen".
        swap_cost: The price of a swap. By default a JSON file's, or 1.
        delimiter: What splits a table's rows: any text, "tab", or "space" for runs of white
            space. By default it is detected.
        quotes: Whether double quotes may enclose a cell. By default they may with a delimiter of
            one character, other than a tab.
        skip: How many lines stand above the table.
        ragged: Accept rows of uneven width, and skip rows and records that lack the column.
        unlisted: For requests that are not in the list: "append" extends it in order of first
            request, and "drop" leaves them out. By default they are refused.
    """
    keywords = dict(locals())
    try:
        reading = read(InputOptions(**keywords))
    except InputError as error:
        raise InputError(in_keywords(str(error), FORMATS)) from None
    doubts = [note for note in reading.notes if isinstance(note, Doubt)]
    for doubt in filter(None, (reading.warning, *doubts)):
        warnings.warn(in_keywords(doubt, FORMATS), stacklevel=2)
    return reading.instance


def read(options: InputOptions, report: _Report = lambda _: None) -> Reading:
    """Read the instance that the options describe. `report` hears what is being done."""
    began = time.monotonic()
    report("reading")
    source = Source(options)
    format, stored = _contents(source, report)
    name, notes, items = source.name, source.notes, FORMATS[format].items
    blank = not stored.requests and _is_blank(source, format)
    del source  # it holds the whole file

    report("forming the list")
    requests, initial = stored.requests, _given_list(stored, format, options)
    if options.unlisted == "drop":
        requests = transforms.keep_listed(requests, initial or (), notes)
    if options.top is not None:
        requests, initial = transforms.keep_top(requests, initial, options.top, notes)
    _check_item_count(len({*(initial or ()), *requests}), name)
    if items == "values" and initial is None:
        requests = names.cleaned_unless_merged(requests)
    if items == "names" or (items == "values" and initial is None):
        notes.extend(map(Doubt, names.oddities(requests)))
    if initial is not None and options.unlisted is None:
        _check_listed(requests, initial)
    if options.bwt:
        report("transforming")
        requests = transforms.burrows_wheeler(requests, names.in_sorted_order(set(requests), []))
        notes.append("applied the Burrows-Wheeler transform")
    order, initial = _initial_order(requests, initial, options, notes)
    short_name = None if options.file in (None, "-") else PurePath(name).name
    instance = Instance(requests, initial, options.swap_cost or stored.swap_cost, name=short_name)
    warning = f"{name} is empty, so there are no requests" if blank else None
    account = name, format, order, tuple(notes), options.file, began
    return Reading(instance, *account, stored.certificate, warning)


def _contents(source: Source, report: _Report) -> tuple[str, Stored]:
    """Return the source's format, and what it holds up to `--limit`."""
    options = source.options
    found: Iterable[Hashable] | Stored
    if options.requests is not None and options.format is None and not options.for_table:
        typed_list = options.initial if isinstance(options.initial, str) else None
        format, split = typed.split_requests(options.requests, typed_list)
        found = Stored(split) if format == "json" else split
    else:
        format = chosen_format(source)
        found = FORMATS[format].read(source)
    if isinstance(found, Stored):
        return format, found._replace(requests=_prefix(found.requests, source, report))
    requests = _prefix(found, source, report)
    if not requests and options.limit != 0 and not _is_blank(source, format):
        raise InputError(
            f"{source.name} is not empty, but from line 1 on it holds no request as "
            f"{format}; choose another {'--column' if options.column else '--format'}"
        )
    if FORMATS[format].items == "names" and (numbers := names.as_integers(set(requests))):
        requests = list(map(numbers.__getitem__, requests))
    return format, Stored(requests)


def _is_blank(source: Source, format: str) -> bool:
    if format == "bytes":
        return not source.data
    return re.fullmatch(r"[\s\ufeff\u200b]*", source.text) is not None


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
            _check_item_count(len(shared), source.name)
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


def _check_item_count(count: int, name: str) -> None:
    if count > limits.MAX_ITEMS:
        raise InputError(
            f"{name} is over the limit of {limits.MAX_ITEMS:,} items; "
            "keep the most requested with --top K"
        )


def _given_list(stored: Stored, format: str, options: InputOptions) -> Sequence[Hashable] | None:
    initial = stored.initial
    if isinstance(options.initial, str):
        initial = typed.split_list(options.initial, set(stored.requests), format)
    elif options.initial is not None:
        initial = Instance((), options.initial).initial
    if initial is not None and options.order is not None:
        raise InputError("--order applies only when no list is given, and this input has one")
    if initial is None and options.unlisted is not None:
        raise InputError('--unlisted needs a list; give --list, which may be ""')
    return initial


def _check_listed(requests: Sequence[Hashable], initial: Sequence[Hashable]) -> None:
    if missing := set(requests).difference(initial):
        number, item = next(each for each in enumerate(requests, 1) if each[1] in missing)
        raise InputError(
            f"request {number} is for {item!r}, not in the list; for such requests give "
            "--unlisted append or --unlisted drop"
        )


def _initial_order(
    requests: Sequence[Hashable],
    given: Sequence[Hashable] | None,
    options: InputOptions,
    notes: list[str],
) -> tuple[str, Sequence[Hashable]]:
    """Return the list, after the word for how it was formed."""
    if given is None and options.order == "first-seen":
        return "first-seen", list(dict.fromkeys(requests))
    if given is None:
        return "sorted", names.in_sorted_order(set(requests), notes)
    if options.unlisted == "append":
        listed = set(given)
        if new := [item for item in dict.fromkeys(requests) if item not in listed]:
            notes.append(f"appended {counted(len(new), 'unlisted item')} to the list")
            return "extended", [*given, *new]
    return "given", given
