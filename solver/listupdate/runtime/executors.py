"""Running one function on many picklable jobs, here or in local processes. `cluster` adds Dask."""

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
from contextlib import AbstractContextManager, contextmanager, nullcontext, suppress
from dataclasses import dataclass
from functools import partial
from multiprocessing.connection import Connection
from typing import Any, Protocol

from listupdate.runtime.control import Progress
from listupdate.runtime.errors import InputError
from listupdate.runtime.limits import check_whole

Work = Callable[[Any], Any]
Exchange = Callable[[int, Progress], bool]  # sends a job's progress, and says whether to stop

_MOST_PROCESSES = 61 if sys.platform == "win32" else 256  # Windows can wait for no more
# These reach a whole process group, and it is for the caller to say what then happens.
_SIGNALS = [each for each in signal.Signals if each.name in ("SIGINT", "SIGTERM", "SIGHUP")]

_worker_end: Connection  # of a `_PipeLine`, in a worker process


class WorkersLost(InputError):
    """The workers died or went out of reach, and took their unfinished jobs with them."""


class Line(Protocol):
    """Carries progress from running jobs to the caller, and the word to stop the other way."""

    @property
    def answer(self) -> Callable[[], Exchange]:
        """A picklable function, with which a job takes up the workers' end."""

    def news(self) -> dict[int, Progress]:
        """Return the jobs' latest progress, by their numbers."""

    def halt(self) -> None:
        """Tell every job to stop."""


@dataclass(frozen=True)
class Pool:
    """Workers: `submit` starts a job, and `capacity` says how many keep them busy just now."""

    submit: Callable[[Any], Future[Any]]
    capacity: Callable[[], int]
    line: Line | None = None  # if the jobs run elsewhere


def check_workers(jobs: int, scheduler: str | None) -> None:
    """Refuse a number of local processes that cannot be had, or that comes with a scheduler."""
    check_whole("jobs", jobs, 1)
    if jobs > _MOST_PROCESSES:
        raise InputError(f"at most {_MOST_PROCESSES} local jobs; use a scheduler for more")
    if jobs > 1 and scheduler is not None:
        raise InputError("give either jobs or a scheduler, not both")


def local_pool(jobs: int, work: Work) -> AbstractContextManager[Pool]:
    """Start this many processes to run `work`. In place of just one, the caller runs it."""
    if jobs == 1:
        return nullcontext(Pool(partial(_run_now, work), lambda: 1))
    try:
        pickle.dumps(work)
    except (pickle.PicklingError, AttributeError, TypeError) as error:
        raise InputError(
            f"to run in several jobs, define the function at the top level of a module: {error}"
        ) from None
    return _processes(jobs, work)


def _run_now(work: Work, job: Any) -> Future[Any]:
    future: Future[Any] = Future()
    future.set_result(work(job))
    return future


@contextmanager
def _processes(jobs: int, work: Work) -> Iterator[Pool]:
    context = multiprocessing.get_context("spawn")  # a forked child cannot use threaded kernels
    lifeline, held = context.Pipe(duplex=False)
    ours, theirs = context.Pipe()
    with _signals_held():  # this starts the helper process of `multiprocessing`
        executor = ProcessPoolExecutor(jobs, context, _start_worker, (lifeline, theirs))

    def submit(job: Any) -> Future[Any]:
        with _signals_held():  # this may start a worker
            return executor.submit(work, job)

    try:
        with lifeline, ours, theirs, executor, held:
            yield Pool(submit, lambda: 2 * jobs, _PipeLine(ours))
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
    _worker_end = line
    threading.Thread(target=watch, daemon=True).start()


class _PipeLine:
    """The workers share one end of a pipe. None reads the word to stop, so all of them see it."""

    def __init__(self, end: Connection) -> None:
        self._end = end

    @staticmethod
    def answer() -> Exchange:
        def exchange(number: int, progress: Progress) -> bool:
            _worker_end.send((number, progress))
            return _worker_end.poll()

        return exchange

    def news(self) -> dict[int, Progress]:
        return dict(self._end.recv() for _ in iter(self._end.poll, False))

    def halt(self) -> None:
        self._end.send("stop")
