"""Long work as a command runs it: stopped by a signal, and with its progress on a terminal."""

from __future__ import annotations

import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, redirect_stdout, suppress
from typing import TypedDict

from listupdate.cli.shared.signals import stop_event
from listupdate.runtime.control import Progress
from listupdate.runtime.labels import gap_text

_QUIET_SECONDS = 0.7  # quick work shows nothing, and does not wait for rich to load
_FRAME_SECONDS = 0.1
_HINT_SECONDS = 10


class Hooks(TypedDict):
    """The keywords that `Control` and every long public function take."""

    stop: threading.Event
    progress: Callable[[Progress], None]


@contextmanager
def stoppable(hint: str = "") -> Iterator[Hooks]:
    """Show the progress of work that a signal ends early. Save and print its result afterwards.

    The program then exits with the signal's code. `hint` is shown once the work has taken long.
    """
    stop, began = stop_event(), time.monotonic()

    def advice() -> str:
        if stop.is_set():
            return "Stopping. Another Ctrl-C leaves at once, without the result."
        late = time.monotonic() - began >= _HINT_SECONDS
        return f"Ctrl-C stops and keeps the best result so far.\n{hint if late else ''}".strip()

    # What a user's own function prints must not end up in the JSON or the CSV.
    with redirect_stdout(sys.stderr), progress_display(advice) as progress:
        yield Hooks(stop=stop, progress=progress)


@contextmanager
def progress_display(advice: Callable[[], str] = str) -> Iterator[Callable[[Progress], None]]:
    """Give a `progress` callback. It draws a bar and the bounds, which vanish after the block."""
    latest = [Progress("working")]

    def report(progress: Progress) -> None:
        latest[0] = progress

    if not sys.stderr.isatty():
        yield report
        return
    finished = threading.Event()
    painter = threading.Thread(target=_paint, args=(latest, finished, advice), daemon=True)
    painter.start()
    try:
        yield report
    finally:
        finished.set()
        painter.join()


def _paint(latest: list[Progress], finished: threading.Event, advice: Callable[[], str]) -> None:
    """Redraw on a thread of its own, so that the clock runs while an engine is silent."""
    start = time.monotonic()
    if finished.wait(_QUIET_SECONDS):
        return
    from rich.console import Console, Group
    from rich.live import Live
    from rich.progress_bar import ProgressBar
    from rich.table import Table
    from rich.text import Text

    console = Console(stderr=True)
    live = Live(console=console, auto_refresh=False, transient=True, redirect_stdout=False)
    with suppress(OSError), live:  # the terminal may have been closed
        while not finished.is_set():
            progress, row = latest[0], Table.grid(padding=(0, 1))
            total = None if progress.fraction is None else 1
            done = "" if progress.fraction is None else f"{progress.fraction:.0%}  "
            row.add_row(
                Text(progress.engine),
                ProgressBar(total, progress.fraction or 0, width=20),
                Text(f"{done}{time.monotonic() - start:.0f} s", no_wrap=True),
            )
            lines = filter(None, (_bounds(progress), advice()))
            live.update(Group(row, *map(Text, lines)), refresh=True)
            finished.wait(_FRAME_SECONDS)


def _bounds(progress: Progress) -> str:
    bound, cost, parts = progress.lower_bound, progress.cost, []
    if bound is not None:
        parts.append(f"lower bound {bound}")
    if cost is not None:
        parts.append(f"cost {cost}")
    if bound is not None and cost is not None:
        parts.append(f"gap {cost - bound} ({gap_text(bound, cost)})")
    return "  ".join(parts)
