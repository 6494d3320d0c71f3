"""Advice that is right: an option is tried on the input before a refusal suggests it."""

from collections.abc import Callable, Hashable, Iterator, Sequence
from typing import Any

from listupdate.reading.options import as_flags
from listupdate.reading.source import Source
from listupdate.runtime.errors import InputError
from listupdate.runtime.labels import label

Cure = dict[str, Any]  # changes to the `InputOptions`
_Reader = Callable[[Source], Sequence[Hashable]]

_TRIAL_REQUESTS = 20_000
_MOST_CURES = 7


class Unclear(InputError):
    """A refusal that other options may settle. `advised` finds out which of the `cures` do."""

    def __init__(self, message: str, *cures: Cure) -> None:
        super().__init__(message)
        self.cures = cures


def advised(refusal: Unclear, source: Source, read: _Reader) -> str:
    """Return the refusal's message, with each cure that works and the requests that it gives."""
    readings: dict[tuple[Hashable, ...], str] = {}
    for cure in refusal.cures:
        if as_flags(cure) not in str(refusal):
            for working, requests in _tried(cure, source, read):
                readings.setdefault(tuple(requests), as_flags(working))
    likely = [requests for requests in readings if len(requests) > 1] or list(readings)
    advice = [f"{readings[requests]} ({_preview(requests)})" for requests in likely[:_MOST_CURES]]
    if not advice:
        return str(refusal)
    return f"{refusal}; {'or give' if ';' in str(refusal) else 'give'} {', or '.join(advice)}"


def _tried(cure: Cure, source: Source, read: _Reader) -> Iterator[tuple[Cure, Sequence[Hashable]]]:
    """Yield the cure with its requests if it works, or else what it takes to make it work."""
    further: Sequence[Cure] = ()
    try:
        limit = min(source.options.limit or _TRIAL_REQUESTS, _TRIAL_REQUESTS)
        trial = source.changed(cure | {"limit": limit})
        requests = read(trial)
        if trial.delimiter == " " and any(str(item).count('"') % 2 for item in requests):
            further = [{"quotes": True}]  # it has cut a quoted name in two
        elif requests:
            yield cure, requests
    except Unclear as refusal:
        further = refusal.cures
    except InputError:
        return
    for change in further if len(cure) == 1 else ():  # as --skip may lead on to --header
        if "format" not in change and change.keys().isdisjoint(cure):
            yield from _tried(cure | change, source, read)


def _preview(requests: Sequence[Hashable]) -> str:
    return " ".join(label(item, 20) for item in requests[:3]) + " ..." * (len(requests) > 3)
