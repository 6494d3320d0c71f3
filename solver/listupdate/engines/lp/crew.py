"""The threads that share each step of the search."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from concurrent.futures import Executor
from dataclasses import dataclass
from typing import TypeVar

from listupdate.runtime.control import Control

_Job = TypeVar("_Job")
_Value = TypeVar("_Value")

# Work is counted in steps of an inner loop, which take some nanoseconds each.
_LEAST_SHARE = 2**15  # less is not worth waking a thread for
_MOST_SHARE = 2**23  # more would keep Ctrl-C waiting


@dataclass(frozen=True)
class Crew:
    """A pool of `threads` threads, and the control that stops them."""

    pool: Executor
    threads: int
    control: Control

    def hands(self, work: int) -> int:
        """Return how many threads this much work can keep busy."""
        return max(1, min(self.threads, work // _LEAST_SHARE))

    def shares(self, work: int) -> int:
        """Return into how many brief jobs to cut this much work: as many for each thread."""
        hands = self.hands(work)
        return hands * (1 + work // (hands * _MOST_SHARE))

    def finish(self, job: Callable[[_Job], _Value], jobs: Iterable[_Job]) -> list[_Value]:
        """Run all the jobs, even if time is up."""
        jobs = list(jobs)
        alone = self.threads == 1 or len(jobs) == 1
        return list(map(job, jobs) if alone else self.pool.map(job, jobs))

    def map(self, job: Callable[[_Job], _Value], jobs: Iterable[_Job]) -> list[_Value]:
        """Run the jobs, or raise `Stopped` if time is up before the last has begun."""

        def unless_halted(each: _Job) -> _Value:
            self.control.check()
            return job(each)

        return self.finish(unless_halted, jobs)
