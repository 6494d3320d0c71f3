"""The thread pool among which each step of the search is divided."""

from __future__ import annotations

import threading
from collections.abc import Callable, Iterable
from concurrent.futures import Executor
from dataclasses import dataclass
from typing import TypeVar

from listupdate.runtime.control import Control

_Job = TypeVar("_Job")
_Value = TypeVar("_Value")

# *Work* is counted in steps of an inner loop, each of which takes a few nanoseconds.
_LEAST_WORK = 2**15  # of a job: less is done sooner than a thread wakes up
_MOST_WORK = 2**23  # a job cannot be interrupted, so more would keep Ctrl-C waiting


class _Thread(threading.local):
    in_job = False  # if so, it does any jobs of its own itself, since the others are busy too


_thread = _Thread()


@dataclass(frozen=True)
class ThreadPool:
    """An executor with `threads` threads, and the control that stops their work."""

    executor: Executor
    threads: int
    control: Control

    def threads_for(self, work: int) -> int:
        """Return how many threads this much work can keep busy."""
        return 1 if _thread.in_job else max(1, min(self.threads, work // _LEAST_WORK))

    def jobs_for(self, work: int) -> int:
        """Return into how many short jobs to cut this much work: a multiple of the threads."""
        threads = self.threads_for(work)
        return threads * (1 + work // (threads * _MOST_WORK))

    def map_all(self, function: Callable[[_Job], _Value], jobs: Iterable[_Job]) -> list[_Value]:
        """Return the function's value for each job, even if time is up."""
        jobs = list(jobs)
        if self.threads == 1 or len(jobs) == 1 or _thread.in_job:
            return list(map(function, jobs))

        def in_worker(job: _Job) -> _Value:
            _thread.in_job = True
            return function(job)

        return list(self.executor.map(in_worker, jobs))

    def map(self, function: Callable[[_Job], _Value], jobs: Iterable[_Job]) -> list[_Value]:
        """Do the same, but raise `Stopped` if time is up before the last job has begun."""

        def checked(job: _Job) -> _Value:
            self.control.check()
            return function(job)

        return self.map_all(checked, jobs)
