"""One function on many jobs: here, in local processes, or on a Dask cluster.

Each job gets a `Control` that is tied to the caller's: its progress comes back, and it is told
when to stop. Campaigns and grids both run this way.
"""

from __future__ import annotations

import pickle
import threading
import time
from collections.abc import Callable, Generator, Iterable
from concurrent.futures import FIRST_COMPLETED, Future, wait
from functools import partial
from itertools import islice
from typing import Any, TypeVar

from listupdate.runtime.cluster import cluster_pool
from listupdate.runtime.control import Control, Progress, Stopped
from listupdate.runtime.errors import InputError
from listupdate.runtime.executors import Exchange, local_pool

_Job = TypeVar("_Job")
_Value = TypeVar("_Value")

_POLL_SECONDS = 0.2
_STOPPING_SECONDS = 15  # in which jobs that were told to stop may hand back what they have


def spread(
    work: Callable[[_Job, Control], _Value],
    jobs: Iterable[_Job],
    processes: int,
    scheduler: str | None,
    control: Control,
    in_order: bool = False,
) -> Generator[tuple[int, _Value]]:
    """Yield each job's number and value as it ends. `control` hears the oldest job's progress.

    Once `control` expires, no job begins, and those that are running are told to stop. With
    `in_order`, a job waits for those before it, and a stop raises `Stopped` at once.
    """
    numbered = enumerate(jobs)
    if processes == 1 and scheduler is None:
        for number, job in numbered:
            if control.expired():
                return
            yield number, work(job, control)
        return

    task = partial(_run, work)
    running: dict[Future[Any], int] = {}  # the jobs' numbers, the oldest first
    stopping = None
    with (
        local_pool(processes, task) if scheduler is None else cluster_pool(scheduler, task) as pool
    ):
        while stopping is None or (running and not stopping.expired()):
            if in_order:
                control.check()
            if stopping is None and control.expired():
                pool.halt()
                stopping = Control(_STOPPING_SECONDS)
            if stopping is None:
                capacity = pool.capacity()
                for number, job in islice(numbered, max(0, capacity - len(running))):
                    running[pool.submit((number, _pickled(job)))] = number
                if not capacity:
                    control.report(Progress("no worker"))
                    time.sleep(_POLL_SECONDS)
                elif not running:
                    return
            awaited = list(running)[:1] if in_order else running
            for future in wait(awaited, _POLL_SECONDS, FIRST_COMPLETED).done:
                number = running.pop(future)
                if in_order or not isinstance(future.exception(), Stopped):
                    yield number, future.result()
            news = pool.news()
            if heard := news.keys() & running.values():
                control.report(news[min(heard)])


def _pickled(job: object) -> bytes:
    """Cloudpickle can also send a lambda, or a function that a notebook defines."""
    import cloudpickle

    try:
        return bytes(cloudpickle.dumps(job))
    except (pickle.PicklingError, TypeError) as error:
        raise InputError(f"a job cannot be sent to another process: {error}") from None


def _run(work: Callable[[Any, Control], Any], sent: tuple[int, bytes], exchange: Exchange) -> Any:
    """Run a job on a worker, while a thread talks to the caller."""
    number, pickled = sent
    if exchange(None):
        raise Stopped
    try:
        job = pickle.loads(pickled)
    except ImportError as error:
        message = f"a worker cannot import {error.name}; name the algorithm as file.py:function"
        raise InputError(message) from None
    latest: tuple[int, Progress] | None = None
    control, ended = Control(), threading.Event()

    def remember(progress: Progress) -> None:
        nonlocal latest
        latest = number, progress

    def talk() -> None:
        while not ended.wait(_POLL_SECONDS):
            if exchange(latest):
                control.stop.set()

    control.progress = remember
    threading.Thread(target=talk, daemon=True).start()
    try:
        return work(job, control)
    finally:
        ended.set()
