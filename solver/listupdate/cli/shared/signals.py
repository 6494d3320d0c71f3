"""Ctrl-C that keeps the work done so far."""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager

_stop: threading.Event | None = None  # there is one once the command has work to keep


@contextmanager
def handling_signals() -> Iterator[None]:
    """Run a command. If Ctrl-C made it stop early, raise KeyboardInterrupt when it has finished."""
    global _stop
    _stop = None
    previous = signal.signal(signal.SIGINT, _on_signal)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, previous)
        stop, _stop = _stop, None
    if stop is not None and stop.is_set():
        raise KeyboardInterrupt


def stop_event() -> threading.Event:
    """Return the event that the first Ctrl-C sets, from now until the command ends."""
    global _stop
    _stop = _stop or threading.Event()
    return _stop


def _on_signal(*_: object) -> None:
    if _stop is None or _stop.is_set():
        raise KeyboardInterrupt
    _stop.set()
