"""Where batches run: in this process or in local ones. `cluster` adds Dask."""

from __future__ import annotations

import multiprocessing
import os
import pickle
import signal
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

Work = Callable[[range], Any]
RESUME = "a campaign with a state file resumes when run again"


@dataclass(frozen=True)
class Pool:
    """Workers: `submit` starts a batch, and `capacity` says how many keep them busy just now."""

    submit: Callable[[range], Future[Any]]
    capacity: Callable[[], int]


def local_pool(jobs: int, work: Work) -> AbstractContextManager[Pool]:
    """Start the local workers that will run `work`. A single job needs none."""
    if jobs == 1:
        return nullcontext(Pool(partial(_run_now, work), lambda: 1))
    try:
        pickle.dumps(work)
    except (pickle.PicklingError, AttributeError, TypeError) as error:
        raise InputError(
            f"to run in several jobs, define the function at the top level of a module: {error}"
        ) from None
    return _processes(jobs, work)


def _run_now(work: Work, batch: range) -> Future[Any]:
    future: Future[Any] = Future()
    future.set_result(work(batch))
    return future


@contextmanager
def _processes(jobs: int, work: Work) -> Iterator[Pool]:
    context = multiprocessing.get_context("spawn")  # a forked child cannot use threaded kernels
    lifeline, held = context.Pipe(duplex=False)
    executor = ProcessPoolExecutor(jobs, context, _follow_parent, (lifeline,))
    try:
        with lifeline, executor, held:
            yield Pool(lambda batch: executor.submit(work, batch), lambda: 2 * jobs)
    except BrokenProcessPool:
        raise InputError(
            "a worker process died: it was killed, ran out of memory, or could not import the "
            f"calling script; {RESUME}"
        ) from None


def _follow_parent(lifeline: Connection) -> None:
    """End this worker, even in mid-batch, when the parent lets go of the pipe or is killed."""

    def watch() -> None:
        lifeline.poll(None)
        os._exit(0)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=watch, daemon=True).start()
