"""Advice that is right: an option is tried on the input before a refusal suggests it."""

from collections.abc import Callable, Hashable, Iterator, Sequence
from typing import Any

from listupdate.reading.options import as_flags
from listupdate.reading.source import Source
from listupdate.runtime.errors import InputError
from listupdate.runtime.labels import label

Cure = dict[str, Any]  # changes to the `InputOptions`
_Reader = Callable[[Source], Sequence[Hashable]]

_TRIAL_REQUESTS = 250_000  # that a trial reads, past the line that was refused
_MOST_OPTIONS = 3  # in one cure
_MOST_CURES = 7


class Unclear(InputError):
    """A refusal that other options may settle. `advised` finds out which of the `cures` do."""

    def __init__(self, message: str, *cures: Cure) -> None:
        super().__init__(message)
        self.cures = cures


def advised(refusal: Unclear, source: Source, read: _Reader) -> str:
    """Return the refusal's message, with each cure that works and the requests that it gives."""
    message = str(refusal)
    readings: dict[tuple[Hashable, ...], Cure] = {}
    for cure in refusal.cures:
        if as_flags(cure) not in message:
            for working, requests in _tried(cure, source, read):
                readings.setdefault(tuple(requests), working)
    likely = [requests for requests in readings if len(requests) > 1] or list(readings)
    if not likely:
        return message
    advice = [f"{as_flags(readings[each])} ({_preview(each)})" for each in likely[:_MOST_CURES]]
    return f"{message}; {'or give' if ';' in message else 'give'} {', or '.join(advice)}"


def _tried(cure: Cure, source: Source, read: _Reader) -> Iterator[tuple[Cure, Sequence[Hashable]]]:
    """Yield the cure with its requests if it works, or else with what it needs besides."""
    try:
        trial = source.trial(cure, most=source.line + _TRIAL_REQUESTS)
        requests = read(trial)
        if trial.delimiter == " " and any(str(item).count('"') % 2 for item in set(requests)):
            raise Unclear("a quoted name is cut in two", {"quotes": True})
        if requests:
            yield cure, requests
    except Unclear as refusal:
        for further in refusal.cures:
            # Another format undoes the cure, and --ragged would make any cure seem to work.
            if len(cure) < _MOST_OPTIONS and further.keys().isdisjoint([*cure, "format", "ragged"]):
                yield from _tried(cure | further, source, read)
    except InputError:
        return


def _preview(requests: Sequence[Hashable]) -> str:
    first = " ".join(label(item, 20) for item in requests[:3])
    return f"{first} ..." if len(requests) > 3 else first
