"""Running kernels in threads, so that the caller can keep time, report, and hear Ctrl-C."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from concurrent.futures import FIRST_EXCEPTION, ThreadPoolExecutor, wait
from typing import TypeVar

from listupdate.runtime.control import Control, Progress

_Value = TypeVar("_Value")

UNSTOPPABLE = "unstoppable"  # names a thread that stopped work may leave to end by itself
_POLL_SECONDS = 0.05
_INTERRUPTS = 5


def run_jobs(
    jobs: Sequence[Callable[[], _Value]],
    control: Control,
    progress: Callable[[], Progress],
    threads: int = 1,
) -> list[_Value]:
    """Return each job's value. Whatever happens, no job is still running afterwards.

    The jobs' kernels must return early once `control.halt[0]` is set, so ask `control.expired()`
    before you use a value. With no `threads`, the jobs run in turn in the caller's: that is for
    those that take less time than starting a thread.
    """
    if control.expired() or not threads:
        return [job() for job in jobs]
    with ThreadPoolExecutor(threads) as pool:
        try:
            futures = [pool.submit(job) for job in jobs]
            while True:
                done, pending = wait(futures, _POLL_SECONDS, FIRST_EXCEPTION)
                for future in done:
                    future.result()  # raises what the job raised
                if not pending:
                    return [future.result() for future in futures]
                control.expired()  # which halts the kernels when it is time
                control.report(progress())
        except BaseException:
            control.halt[0] = 1
            raise


def unless_stopped(
    job: Callable[[], _Value],
    control: Control,
    progress: Callable[[], Progress] | None = None,
    interrupt: Callable[[], None] = lambda: None,
) -> _Value | None:
    """Return the value of a job that does not look at `control`, such as a library's solver.

    When time runs out, the job is asked to end, by repeated calls of `interrupt`. If it has not
    ended a moment later, it is left to end by itself, and the value is None.
    """
    pool = ThreadPoolExecutor(1, UNSTOPPABLE)
    future = pool.submit(job)
    try:
        while wait([future], _POLL_SECONDS).not_done and not control.expired():
            if progress is not None:
                control.report(progress())
    finally:
        for _ in range(_INTERRUPTS):
            if not future.done():
                interrupt()
                wait([future], _POLL_SECONDS)
        pool.shutdown(wait=future.done())
    return future.result() if future.done() else None
