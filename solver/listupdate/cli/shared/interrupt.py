"""Ctrl-C that keeps the work done so far."""

from __future__ import annotations

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager

_stops: list[threading.Event] = []  # that of each `stop_on_interrupt` block that is running


@contextmanager
def stop_on_interrupt() -> Iterator[threading.Event]:
    """Give the `stop` event for `solve`. The first Ctrl-C sets it, and a second one interrupts.

    Print and save the result inside the block: after a Ctrl-C, leaving it raises
    KeyboardInterrupt, which `run` turns into exit code 130.
    """
    stop = threading.Event()

    def on_interrupt(*_: object) -> None:
        signal.signal(signal.SIGINT, signal.default_int_handler)
        stop.set()

    previous = signal.signal(signal.SIGINT, on_interrupt)
    _stops.append(stop)
    try:
        yield stop
    finally:
        _stops.pop()
        signal.signal(signal.SIGINT, previous)
    if stop.is_set():
        raise KeyboardInterrupt


def interrupt_hint() -> str:
    """Say what Ctrl-C would do now, or nothing if it would simply end the program."""
    for stop in _stops[-1:]:
        if stop.is_set():
            return "Stopping. Another Ctrl-C leaves at once, without the result."
        return "Ctrl-C stops and keeps the best result so far."
    return ""
