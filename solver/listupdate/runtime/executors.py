"""What `spread` needs of its workers, and local processes as such. `cluster` adds Dask."""

from __future__ import annotations

import multiprocessing
import os
import pickle
import signal
import sys
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from multiprocessing.connection import Connection
from typing import Any

from listupdate.runtime.control import Progress
from listupdate.runtime.errors import InputError
from listupdate.runtime.limits import check_whole

# A running job's line to the caller: it sends the job's number and progress, if there is any yet,
# and says whether to stop.
Exchange = Callable[[tuple[int, Progress] | None], bool]
Work = Callable[[Any, Exchange], Any]  # runs one job on a worker

_MOST_PROCESSES = 61 if sys.platform == "win32" else 256  # Windows can wait for no more
# These reach a whole process group, and it is for the caller to say what then happens.
_SIGNALS = [each for each in signal.Signals if each.name in ("SIGINT", "SIGTERM", "SIGHUP")]

_worker_end: Connection  # of the pipe to the caller, in a worker process


class WorkersLost(InputError):
    """The workers died or went out of reach, and took their unfinished jobs with them."""


@dataclass(frozen=True)
class Pool:
    """Workers that all run the same `Work`."""

    submit: Callable[[Any], Future[Any]]  # starts a job
    capacity: Callable[[], int]  # how many jobs keep them busy just now
    news: Callable[[], dict[int, Progress]]  # the jobs' latest progress, by their numbers
    halt: Callable[[], None]  # tells every job to stop


def check_workers(jobs: int, scheduler: str | None) -> None:
    """Refuse a number of local processes that cannot be had, or that comes with a scheduler."""
    check_whole("jobs", jobs, 1)
    if jobs > _MOST_PROCESSES:
        raise InputError(f"at most {_MOST_PROCESSES} local jobs; use a scheduler for more")
    if jobs > 1 and scheduler is not None:
        raise InputError("give either jobs or a scheduler, not both")


@contextmanager
def local_pool(jobs: int, work: Work) -> Iterator[Pool]:
    """Start this many processes to run `work`."""
    try:
        pickle.dumps(work)
    except (pickle.PicklingError, AttributeError, TypeError) as error:
        raise InputError(
            f"to run in several jobs, define the function at the top level of a module: {error}"
        ) from None
    context = multiprocessing.get_context("spawn")  # a forked child cannot use threaded kernels
    lifeline, held = context.Pipe(duplex=False)
    ours, theirs = context.Pipe()
    with _signals_held():  # this starts the helper process of `multiprocessing`
        executor = ProcessPoolExecutor(jobs, context, _start_worker, (lifeline, theirs))

    def submit(job: Any) -> Future[Any]:
        with _signals_held():  # this may start a worker
            return executor.submit(work, job, _exchange)

    def news() -> dict[int, Progress]:
        latest = {}
        while ours.poll():
            number, progress = ours.recv()
            latest[number] = progress
        return latest

    try:
        with lifeline, ours, theirs, executor, held:
            yield Pool(submit, lambda: 2 * jobs, news, lambda: ours.send("stop"))
    except BrokenProcessPool:
        raise WorkersLost(
            "a worker process died: it was killed, ran out of memory, or could not import the "
            "calling script"
        ) from None


@contextmanager
def _signals_held() -> Iterator[None]:
    """Delay the signals. A process that starts meanwhile never gets them, even as it loads."""
    if sys.platform == "win32":
        yield
        return
    before = signal.pthread_sigmask(signal.SIG_BLOCK, _SIGNALS)
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def _start_worker(lifeline: Connection, line: Connection) -> None:
    """End this worker, even in mid-job, only when the parent lets go of the pipe or is killed."""
    global _worker_end

    def watch() -> None:
        with suppress(OSError):  # which is how Windows says that the pipe is closed
            lifeline.poll(None)
        os._exit(0)

    for number in _SIGNALS:
        signal.signal(number, signal.SIG_IGN)
    sys.stdout = sys.stderr  # stdout is for the parent's result
    _worker_end = line
    threading.Thread(target=watch, daemon=True).start()


def _exchange(report: tuple[int, Progress] | None) -> bool:
    """The workers share one end of a pipe. None reads the word to stop, so all of them see it."""
    if report is not None:
        _worker_end.send(report)
    return _worker_end.poll()
