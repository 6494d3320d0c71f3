"""The one way in which long work keeps a deadline, is told to stop, and reports its progress.

A public function builds a `Control` from its `time_limit`, `stop` and `progress`, and hands it to
every long function that it calls. Such a function looks at it several times a second: with
`expired` if it can return what it has, and with `check` or `tick` if a caller holds the best so
far and catches `Stopped`.
"""

from __future__ import annotations

import math
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from copy import copy
from dataclasses import dataclass
from numbers import Real

from listupdate.runtime.errors import InputError


@dataclass(frozen=True)
class Progress:
    """How far an engine, or a stage of other work, has come. Whatever is not known is None."""

    engine: str
    fraction: float | None = None
    lower_bound: int | None = None
    cost: int | None = None


class Stopped(Exception):
    """The time ran out, or the caller said stop."""


class _SearchClock:
    """The clock of all deadlines. It stands still while any thread compiles a kernel."""

    def __init__(self) -> None:
        self._lock = threading.RLock()
        self._pauses = 0  # that are under way
        self._frozen = self._lost = 0.0

    def now(self) -> float:
        with self._lock:
            return self._frozen if self._pauses else time.monotonic() - self._lost

    @contextmanager
    def paused(self) -> Iterator[None]:
        with self._lock:
            self._frozen = self.now()
            self._pauses += 1
        try:
            yield
        finally:
            with self._lock:
                self._pauses -= 1
                self._lost = time.monotonic() - self._frozen


search_clock = _SearchClock()


class Control:
    """A deadline, a stop event and a progress callback. With none of them, it never expires."""

    def __init__(
        self,
        time_limit: float | None = None,
        stop: threading.Event | None = None,
        progress: Callable[[Progress], None] | None = None,
    ) -> None:
        self._began = time.monotonic()
        self._deadline = search_clock.now() + _checked_seconds(time_limit)
        self._reserve: Callable[[], float] = lambda: 0.0
        self.stop = stop or threading.Event()
        self.progress = progress
        self.stage = "starting"  # what `tick` reports
        self.halt = bytearray(1)  # for kernels, which cannot call `expired`: that sets halt[0]

    def elapsed(self) -> float:
        """Return the seconds since the work began, compilation included."""
        return time.monotonic() - self._began

    def remaining(self) -> float:
        """Return the seconds left: infinite with no limit, and 0 once told to stop."""
        if self.halt[0] or self.stop.is_set():
            return 0.0
        return max(0.0, self._deadline - self._reserve() - search_clock.now())

    def expired(self) -> bool:
        """Say whether the work should end. Once it has said yes, it always does."""
        if self.remaining() == 0:
            self.halt[0] = 1
        return bool(self.halt[0])

    def check(self) -> None:
        """Raise `Stopped` if the work should end."""
        if self.expired():
            raise Stopped

    def report(self, progress: Progress) -> None:
        """Pass progress on to the caller."""
        if self.progress is not None:
            self.progress(progress)

    def tick(self, fraction: float | None = None) -> None:
        """Report how far the present `stage` has come, and raise `Stopped` if it should end."""
        self.report(Progress(self.stage, fraction))
        self.check()

    def within(self, seconds: float) -> Control:
        """Return a control for a part of the work, which also ends after this many seconds."""
        part = copy(self)
        part._deadline = min(self._deadline, search_clock.now() + seconds)
        part.halt = bytearray(self.halt)
        return part

    def reserving(self, seconds: Callable[[], float]) -> Control:
        """Return a control that ends `seconds()` early, which leaves time to finish up."""
        part = self.within(math.inf)
        part._reserve = lambda: self._reserve() + seconds()
        return part


def _checked_seconds(time_limit: object) -> float:
    if time_limit is None:
        return math.inf
    if (
        isinstance(time_limit, bool)
        or not isinstance(time_limit, Real)
        or not float(time_limit) >= 0
    ):
        raise InputError(
            f"the time limit must be a number of seconds, at least 0, not {time_limit!r}"
        )
    return float(time_limit)
