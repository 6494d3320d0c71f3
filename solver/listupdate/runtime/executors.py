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
from contextlib import AbstractContextManager, contextmanager, nullcontext
from dataclasses import dataclass
from functools import partial
from multiprocessing.connection import Connection
from typing import Any

from listupdate.runtime.errors import InputError
from listupdate.runtime.limits import check_whole

Work = Callable[[Any], Any]

_MOST_PROCESSES = 61 if sys.platform == "win32" else 256  # Windows can wait for no more


class WorkersLost(InputError):
    """The workers died or went out of reach, and took their unfinished jobs with them."""


@dataclass(frozen=True)
class Pool:
    """Workers: `submit` starts a job, and `capacity` says how many keep them busy just now."""

    submit: Callable[[Any], Future[Any]]
    capacity: Callable[[], int]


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
    executor = ProcessPoolExecutor(jobs, context, _follow_parent, (lifeline,))
    try:
        with lifeline, executor, held:
            yield Pool(lambda job: executor.submit(work, job), lambda: 2 * jobs)
    except BrokenProcessPool:
        raise WorkersLost(
            "a worker process died: it was killed, ran out of memory, or could not import the "
            "calling script"
        ) from None


def _follow_parent(lifeline: Connection) -> None:
    """End this worker, even in mid-job, when the parent lets go of the pipe or is killed."""

    def watch() -> None:
        lifeline.poll(None)
        os._exit(0)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=watch, daemon=True).start()
