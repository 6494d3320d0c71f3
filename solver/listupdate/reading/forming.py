"""From a source's requests to an instance: transform them, and form the list."""

from collections import Counter
from collections.abc import Hashable, Sequence
from pathlib import PurePath

from listupdate.problem.dynamic import BadOperation, DynamicInstance
from listupdate.problem.instance import Instance
from listupdate.reading import doubts, names, typed
from listupdate.reading.formats import FORMATS
from listupdate.reading.operations import as_operations, where
from listupdate.reading.source import Source
from listupdate.runtime.errors import InputError
from listupdate.runtime.labels import counted

_Items = Sequence[Hashable]


def formed(requests: _Items, source: Source) -> tuple[str, Instance]:
    """Return the word for how the list was formed, as `Reading.order` has it, and the instance."""
    options, items = source.options, FORMATS[source.format].items
    given = _given_list(requests, source)
    if given:
        requests = _spelled_as(given, requests, source)
    hint = None if items == "symbols" else doubts.about_signs(requests, source)
    if hint:
        source.doubt(hint)
    if given is not None and not source.is_dynamic:
        requests = _without_unlisted(requests, given, hint, source)
    if options.top is not None:
        requests, given = _keep_top(requests, given, options.top, source)
    source.check_item_count(len({*(given or ()), *requests}))
    if items == "values" and given is None:
        requests = names.cleaned_unless_merged(requests)
    if items == "names" or (items == "values" and given is None):
        doubts.note_names(requests, source)
    if options.bwt:
        requests = _burrows_wheeler(requests, names.in_order(set(requests), options))
        source.notes.append("applied the Burrows-Wheeler transform")

    order, initial = _initial_order(requests, given, source)
    name = None if options.file in (None, "-") else PurePath(source.name).name
    swap_cost = options.swap_cost or source.swap_cost
    if not source.is_dynamic:
        return order, Instance(requests, initial, swap_cost, name=name)
    operations = as_operations(requests, source)
    paid = bool(source.certificate and source.certificate.get("paid"))
    try:
        return order, DynamicInstance(
            operations,
            initial,
            swap_cost,
            paid=paid,
            insert_misses=options.insert_misses,
            name=name,
        )
    except BadOperation as bad:
        message = f"{where(bad.index, source)} {bad.fault}"
        if source.kinds[bad.index] == "access":
            message += "; with --insert-misses a miss inserts the item"
        raise InputError(message) from None


def _given_list(requests: _Items, source: Source) -> _Items | None:
    """Return the list of `--list` or of the file, if there is one."""
    options, given = source.options, source.initial
    if isinstance(options.initial, str):
        given = typed.split_list(options.initial, set(requests), source.format)
    elif options.initial is not None:
        given = Instance((), options.initial).initial
    if given is not None and options.order is not None:
        raise InputError("--order applies only when no list is given, and this input has one")
    if given is None and options.unlisted is not None:
        raise InputError('--unlisted needs a list; give --list, which may be ""')
    return given


def _spelled_as(given: _Items, requests: _Items, source: Source) -> _Items:
    """Return the requests, with numbers written as the list writes them."""
    distinct, by_text = set(requests), {str(item): item for item in given}
    if source.lines:  # taking off the signs made text of the items
        spelling = {item: by_text.get(str(item), item) for item in distinct.difference(given)}
        return [spelling.get(item, item) for item in requests]
    if names.as_integers(by_text) and (whole := names.whole_floats(distinct)):
        source.notes.append(f"read {requests[0]!r:.40} as {whole[requests[0]]}, as the list has it")
        spelling = {item: by_text.get(str(number), number) for item, number in whole.items()}
        return list(map(spelling.__getitem__, requests))
    return requests


def _without_unlisted(requests: _Items, given: _Items, hint: str | None, source: Source) -> _Items:
    """Refuse or drop the requests to unlisted items, unless those are to be appended."""
    listed, action = set(given), source.options.unlisted
    if listed.issuperset(requests):
        return requests
    unlisted = [item for item in dict.fromkeys(requests) if item not in listed]
    item, cure = unlisted[0], "for such requests give --unlisted append or --unlisted drop"
    pair = doubts.twins([*given, *unlisted])
    if hint:
        cure = f"{hint}; else {cure}"
    elif pair and pair[0] in listed and pair[1] not in listed:
        item, cure = pair[1], f"if it is the list's {pair[0]!r}, write it alike in --list"
        source.doubt(f"{pair[1]!r:.40} is unlisted, though the list has {pair[0]!r:.40}")
    if action is None:
        number = requests.index(item) + 1
        raise InputError(f"request {number} is for {item!r}, not in the list; {cure}")
    if action == "append":
        return requests
    kept = list(filter(listed.__contains__, requests))
    if not kept:
        raise InputError(
            f"no request is for an item of the list (the first is for {requests[0]!r:.40}); "
            "give another --list"
        )
    dropped = counted(len(requests) - len(kept), "request")
    source.notes.append(f"dropped {dropped} to unlisted items")
    return kept


def _keep_top(
    requests: _Items, given: _Items | None, count: int, source: Source
) -> tuple[_Items, _Items | None]:
    """Keep the `count` most requested items. Ties go to the item that is requested first."""
    counts = Counter(requests)
    counts.update(dict.fromkeys(given or (), 0))
    top = {item for item, _ in counts.most_common(min(count, len(counts)))}
    kept = list(filter(top.__contains__, requests))
    source.notes.append(
        f"kept the {counted(len(top), 'most requested item')}: "
        f"{len(kept)} of {counted(len(requests), 'request')}"
    )
    return kept, None if given is None else list(filter(top.__contains__, given))


def _burrows_wheeler(requests: _Items, alphabet: _Items) -> _Items:
    """Return the last column of the sorted rotations, with no end marker: banana gives nnbaaa.

    Prefix doubling: `rank` orders the rotations by their first `width` items. Once doubling
    splits no class, the rotations within a class are equal, and so are their last items.
    """
    import numpy as np

    index = {item: number for number, item in enumerate(alphabet)}
    codes = np.fromiter(map(index.__getitem__, requests), np.int64, len(requests))
    rank, classes, width = codes, len(alphabet), 1
    while classes < len(codes):
        distinct, rank = np.unique(rank * classes + np.roll(rank, -width), return_inverse=True)
        if len(distinct) == classes:
            break
        classes, width = len(distinct), 2 * width
    return [alphabet[code] for code in np.roll(codes, 1)[np.argsort(rank)].tolist()]


def _initial_order(requests: _Items, given: _Items | None, source: Source) -> tuple[str, _Items]:
    """Return the word for how the list was formed, and the list."""
    options = source.options
    if given is not None and options.unlisted != "append":
        return "given", given
    items = list(dict.fromkeys(requests))
    if given is not None:
        listed = set(given)
        if new := [item for item in items if item not in listed]:
            source.notes.append(f"appended {counted(len(new), 'unlisted item')} to the list")
        return "extended" if new else "given", [*given, *new]
    if options.insert_misses:
        items = []
    elif source.is_dynamic:  # an item is on the list at first, unless it starts with an insert
        first_kinds: dict[Hashable, str] = {}
        for item, kind in zip(requests, source.kinds, strict=False):
            first_kinds.setdefault(item, kind)
        items = [item for item in items if first_kinds[item] != "insert"]
    if options.order != "first-seen":
        items = names.in_order(items, options)
    if options.order in (None, "sorted"):
        doubts.note_order(items, source)
    return options.order or "sorted", items
