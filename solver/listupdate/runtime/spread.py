"""Long jobs on several workers, each under a `Control` that is tied to the caller's."""

from __future__ import annotations

import pickle
import threading
import time
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, wait
from itertools import islice
from typing import Any, TypeVar

from listupdate.runtime.control import Control, Progress
from listupdate.runtime.errors import InputError
from listupdate.runtime.executors import local_pool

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
) -> Iterator[tuple[int, _Value | InputError]]:
    """Yield each job's number, and its value or its `InputError`, as soon as it ends.

    `control` hears the progress of the oldest job. Once it expires no job begins, and those that
    are running are told to stop. Jobs are sent by cloudpickle, so they may hold a notebook's
    functions.
    """
    numbered = enumerate(jobs)
    if processes == 1 and scheduler is None:
        for number, job in numbered:
            if not control.expired():
                yield number, _attempt(work, job, control)
        return

    from listupdate.runtime.cluster import cluster_pool

    running: dict[Future[Any], int] = {}
    overtime = None
    workers = local_pool(processes, _run) if scheduler is None else cluster_pool(scheduler, _run)
    with workers as pool:
        assert pool.line is not None
        while overtime is None or (running and not overtime.expired()):
            if overtime is None and control.expired():
                pool.line.halt()
                overtime = Control(_STOPPING_SECONDS)
            capacity = pool.capacity() if overtime is None else 0
            for number, job in islice(numbered, max(0, capacity - len(running))):
                running[pool.submit(_packed(pool.line.answer, number, work, job))] = number
            if capacity and not running:
                return
            if not running:
                time.sleep(_POLL_SECONDS)
            for future in wait(running, _POLL_SECONDS, FIRST_COMPLETED).done:
                number, value = running.pop(future), future.result()
                if value is not None:
                    yield number, value
            news = pool.line.news()
            for number in sorted(news.keys() & running.values())[:1]:
                control.report(news[number])


def _attempt(
    work: Callable[[_Job, Control], _Value], job: _Job, control: Control
) -> _Value | InputError:
    try:
        return work(job, control)
    except InputError as error:
        return error
    except MemoryError:
        return InputError("out of memory")


def _packed(*parts: object) -> bytes:
    import cloudpickle

    try:
        return bytes(cloudpickle.dumps(parts))
    except (pickle.PicklingError, TypeError) as error:
        raise InputError(f"a job cannot be sent to another process: {error}") from None


def _run(packed: bytes) -> Any:
    """Run a job on a worker, while a thread talks to the caller. After a stop, return None."""
    try:
        answer, number, work, job = pickle.loads(packed)
    except ImportError as error:
        return InputError(f"a worker cannot import {error.name}; name it as file.py:function")
    latest = [Progress("starting")]
    control = Control(progress=lambda progress: latest.__setitem__(0, progress))
    exchange, ended = answer(), threading.Event()

    def talk() -> None:
        while not ended.wait(_POLL_SECONDS):
            if exchange(number, latest[0]):
                control.stop.set()

    if exchange(number, latest[0]):
        return None
    threading.Thread(target=talk, daemon=True).start()
    try:
        return _attempt(work, job, control)
    finally:
        ended.set()
