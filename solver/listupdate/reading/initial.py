"""The list at the start: the one that is given, or one that is formed from the requests."""

from collections.abc import Hashable, Sequence

from listupdate.problem.instance import Instance
from listupdate.reading import names, typed
from listupdate.reading.account import Doubt
from listupdate.reading.doubts import twins
from listupdate.reading.instance_file import Stored
from listupdate.reading.options import InputOptions
from listupdate.runtime.errors import InputError
from listupdate.runtime.labels import counted

_Items = Sequence[Hashable]


def given_list(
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
    return requests, initial


def check_listed(requests: _Items, initial: _Items, unlisted: str | None, notes: list[str]) -> None:
    """Refuse requests to other items, unless `--unlisted` is given. Show any likely misspelling."""
    missing = set(requests).difference(initial)
    if not missing:
        return
    pair = twins([*initial, *sorted(missing, key=str)])
    misspelled = pair is not None and pair[0] not in missing and pair[1] in missing
    if pair and misspelled and unlisted:
        notes.append(Doubt(f"{pair[1]!r:.40} is unlisted, though the list has {pair[0]!r:.40}"))
    elif pair and misspelled:
        raise InputError(
            f"request {requests.index(pair[1]) + 1} is for {pair[1]!r}, not in the list, which "
            f"has {pair[0]!r}; if they are one item, write it in --list as the requests do"
        )
    elif not unlisted:
        number, item = next(each for each in enumerate(requests, 1) if each[1] in missing)
        raise InputError(
            f"request {number} is for {item!r}, not in the list; for such requests give "
            "--unlisted append or --unlisted drop"
        )


def initial_order(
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
