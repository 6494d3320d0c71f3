"""Running kernels in threads, so that the caller can keep time, report, and hear Ctrl-C."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from concurrent.futures import FIRST_EXCEPTION, ThreadPoolExecutor, wait
from typing import TypeVar

import numpy as np

from listupdate.engines.base import Control, Progress

_Value = TypeVar("_Value")


class Watch:
    """Runs jobs side by side. Their kernels return early once `halt[0]` is set.

    That happens `reserve()` seconds before the deadline, or when the caller says stop.
    """

    def __init__(self, control: Control, reserve: Callable[[], float] = float) -> None:
        self._control, self._reserve = control, reserve
        self.halt = np.zeros(1, np.uint8)

    @property
    def halted(self) -> bool:
        """Whether the jobs were told to stop."""
        return bool(self.halt[0])

    def run(
        self, jobs: Sequence[Callable[[], _Value]], progress: Callable[[], Progress]
    ) -> list[_Value]:
        """Return each job's value. Whatever happens, no job is still running afterwards."""
        if self._control.remaining() <= self._reserve():
            self.halt[0] = 1
        with ThreadPoolExecutor(len(jobs)) as pool:
            try:
                futures = [pool.submit(job) for job in jobs]
                while True:
                    done, pending = wait(futures, 0.05, FIRST_EXCEPTION)
                    for future in done:
                        future.result()
                    if not pending:
                        return [future.result() for future in futures]
                    if self._control.remaining() <= self._reserve():
                        self.halt[0] = 1
                    self._control.report(progress())
            except BaseException:
                self.halt[0] = 1
                raise
