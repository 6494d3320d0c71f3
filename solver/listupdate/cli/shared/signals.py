"""Ctrl-C, SIGTERM and SIGHUP, which end a command but keep the work done so far."""

import signal
import threading
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager

_GRACE_SECONDS = 60  # after SIGTERM or SIGHUP, since nobody may be there to send a second


class Signals:
    """The signals that a command has had. `first` is the number of the first, or 0."""

    def __init__(self) -> None:
        self.first = 0
        self.stop: threading.Event | None = None  # there is one once the command has work to keep
        self._when = 0.0

    def receive(self, number: int, _: object) -> None:
        """Set the stop event. Without one, or at a second signal, leave at once."""
        if self.first:
            # `timeout` and a closing terminal send their signal twice, which must count as once.
            if time.monotonic() - self._when > (0.1 if number == signal.SIGINT else 2):
                raise KeyboardInterrupt
            return
        self.first, self._when = number, time.monotonic()
        if self.stop is None:
            raise KeyboardInterrupt
        self.stop.set()
        if number != signal.SIGINT and hasattr(signal, "alarm"):
            signal.signal(signal.SIGALRM, self.receive)
            signal.alarm(_GRACE_SECONDS)


_signals = Signals()


@contextmanager
def handling_signals() -> Iterator[Signals]:
    """Handle the signals while a command runs. Under `nohup`, SIGHUP stays ignored."""
    global _signals
    _signals = Signals()
    numbers = [signal.SIGINT, signal.SIGTERM]
    with ExitStack() as restore:
        if hasattr(signal, "alarm"):  # Windows has neither this nor SIGHUP
            restore.callback(signal.alarm, 0)
            if signal.getsignal(signal.SIGHUP) != signal.SIG_IGN:
                numbers.append(signal.SIGHUP)
        for number in numbers:
            restore.callback(signal.signal, number, signal.signal(number, _signals.receive))
        yield _signals
    _signals = Signals()


def stop_event() -> threading.Event:
    """Return the event that the first signal sets, from now until the command ends."""
    _signals.stop = _signals.stop or threading.Event()
    return _signals.stop
