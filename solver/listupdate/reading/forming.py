"""From what a source holds to an instance: transform the requests, and form the list."""

from collections.abc import Hashable, Sequence
from itertools import pairwise
from pathlib import PurePath

from listupdate.problem.dynamic import BadOperation, DynamicInstance
from listupdate.problem.instance import Instance
from listupdate.problem.operations import Delete, Insert
from listupdate.reading import names, transforms, typed
from listupdate.reading.account import Doubt
from listupdate.reading.doubts import doubts, twins
from listupdate.reading.formats import FORMATS
from listupdate.reading.instance_file import Stored
from listupdate.reading.operations import signs_hint, where, words_hint
from listupdate.reading.options import InputOptions
from listupdate.runtime import limits
from listupdate.runtime.errors import InputError
from listupdate.runtime.labels import counted

_Items = Sequence[Hashable]
_OPERATIONS = {"insert": Insert, "delete": Delete}
_SHORT = 1000  # more characters than this are a text, in which a hyphen is no sign


def formed(
    stored: Stored, format: str, name: str, options: InputOptions, notes: list[str]
) -> tuple[str, Instance]:
    """Return the instance, after the word for how its list was formed."""
    requests, initial = _given_list(stored, format, options, notes)
    hint = _hint(requests, format, options) if stored.certificate is None else None
    notes.extend([Doubt(hint)] if hint else [])
    if options.unlisted and (pair := _misspelling(requests, initial or ())):
        notes.append(Doubt(f"{pair[1]!r:.40} is unlisted, though the list has {pair[0]!r:.40}"))
    if options.unlisted == "drop":
        requests = transforms.keep_listed(requests, initial or (), notes)
    if stored.kinds is not None:
        options.refuse_transforms()  # a certificate is dynamic with no option that says so
    if options.top is not None:
        requests, initial = transforms.keep_top(requests, initial, options.top, notes)
    check_item_count(len({*(initial or ()), *requests}), name)
    items = FORMATS[format].items
    if items == "values" and initial is None:
        requests = names.cleaned_unless_merged(requests)
    if items == "names" or (items == "values" and initial is None):
        notes.extend(map(Doubt, doubts(requests)))

    short_name = None if options.file in (None, "-") else PurePath(name).name
    swap_cost = options.swap_cost or stored.swap_cost
    if stored.kinds is not None:
        stored = stored._replace(requests=requests, initial=initial, swap_cost=swap_cost)
        return _dynamic(stored, short_name, options, notes)
    if initial is not None and options.unlisted is None:
        _check_listed(requests, initial, hint)
    if options.bwt:
        alphabet = names.in_sorted_order(set(requests), options, [])
        requests = transforms.burrows_wheeler(requests, alphabet)
        notes.append("applied the Burrows-Wheeler transform")
    order, initial = _initial_order(requests, initial, options, notes)
    return order, Instance(requests, initial, swap_cost, name=short_name)


def _dynamic(
    stored: Stored, name: str | None, options: InputOptions, notes: list[str]
) -> tuple[str, Instance]:
    """Put items and kinds together. With no list, an item is on it unless it is inserted first."""
    operations: list[Hashable] = []
    inserted_first: dict[Hashable, bool] = {}
    kinds = stored.kinds or ["access"] * len(stored.requests)  # bytes, say, have no signs
    for item, kind in zip(stored.requests, kinds, strict=False):
        inserted_first.setdefault(item, kind == "insert" or options.insert_misses)
        operations.append(item if kind == "access" else _OPERATIONS[kind](item))
    needed = [item for item, inserted in inserted_first.items() if not inserted]
    order, initial = _initial_order(needed, stored.initial, options, notes)
    try:
        return order, DynamicInstance(
            operations,
            initial,
            stored.swap_cost,
            paid=stored.paid,
            insert_misses=options.insert_misses,
            name=name,
        )
    except BadOperation as bad:
        place = where(bad.index, stored.lines[bad.index] if stored.lines else 0)
        missed = not isinstance(operations[bad.index], Insert | Delete)
        cure = "; with --insert-misses a miss inserts the item" if missed else ""
        raise InputError(f"{place} {bad.fault}{cure}") from None


def _hint(requests: _Items, format: str, options: InputOptions) -> str | None:
    """Return a note if the requests look like operations."""
    if FORMATS[format].items != "symbols":
        signs = None if options.is_dynamic else signs_hint(set(map(str, set(requests))))
        return signs or words_hint(requests[:_SHORT])
    short = format == "chars" and len(requests) < _SHORT and not options.is_dynamic
    return signs_hint([f"{a}{b}" for a, b in pairwise(requests)]) if short else None


def check_item_count(count: int, name: str) -> None:
    """Refuse a source with too many distinct items."""
    if count > limits.MAX_ITEMS:
        raise InputError(
            f"{name} is over the limit of {limits.MAX_ITEMS:,} items; "
            "keep the most requested with --top K"
        )


def _given_list(
    stored: Stored, format: str, options: InputOptions, notes: list[str]
) -> tuple[_Items, _Items | None]:
    """Return the requests and the list of `--list` or of the file, if any, spelled alike."""
    requests, initial = stored.requests, stored.initial
    if isinstance(options.initial, str):
        initial = typed.split_list(options.initial, set(requests), format)
    elif options.initial is not None:
        initial = Instance((), options.initial).initial
    if initial is not None and options.order is not None:
        raise InputError("--order applies only when no list is given, and this input has one")
    if initial is None and options.unlisted is not None:
        raise InputError('--unlisted needs a list; give --list, which may be ""')
    integers = names.as_integers(map(str, initial or ()))
    if integers and (whole := names.whole_floats(set(requests))):
        notes.append(f"read {requests[0]!r:.40} as {whole[requests[0]]}, as the list has it")
        return list(map(whole.__getitem__, requests)), [int(str(item)) for item in initial or ()]
    if stored.lines and initial:  # the signs made text of the items
        listed, by_name = set(initial), {str(item): item for item in initial}
        requests = [item if item in listed else by_name.get(str(item), item) for item in requests]
    return requests, initial


def _misspelling(requests: _Items, initial: _Items) -> tuple[Hashable, Hashable] | None:
    """Return a listed item and an unlisted one that may be the same."""
    missing = set(requests).difference(initial)
    pair = twins([*initial, *sorted(missing, key=str)]) if missing else None
    return pair if pair and pair[0] not in missing and pair[1] in missing else None


def _check_listed(requests: _Items, initial: _Items, hint: str | None) -> None:
    if not (missing := set(requests).difference(initial)):
        return
    item = next(filter(missing.__contains__, requests))
    cure = "for such requests give --unlisted append or --unlisted drop"
    if hint:
        cure = f"{hint}; else {cure}"
    elif pair := _misspelling(requests, initial):
        item, cure = pair[1], f"if it is the list's {pair[0]!r}, write it alike in --list"
    raise InputError(f"request {requests.index(item) + 1} is for {item!r}, not in the list; {cure}")


def _initial_order(
    requests: _Items, given: _Items | None, options: InputOptions, notes: list[str]
) -> tuple[str, _Items]:
    """Return the list, after the word for how it was formed."""
    if given is None and options.order == "first-seen":
        return "first-seen", list(dict.fromkeys(requests))
    if given is None:
        return options.order or "sorted", names.in_sorted_order(set(requests), options, notes)
    if options.unlisted == "append":
        listed = set(given)
        if new := [item for item in dict.fromkeys(requests) if item not in listed]:
            notes.append(f"appended {counted(len(new), 'unlisted item')} to the list")
            return "extended", [*given, *new]
    return "given", given
