"""What every engine takes and gives."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction

from listupdate.problem.evidence import Part
from listupdate.problem.rules import Rule
from listupdate.runtime.errors import TooLarge
from listupdate.runtime.memory import memory_limit


@dataclass(frozen=True)
class Task:
    """An instance on the list 0..size-1, and how to solve it. No engine gets a `trivial` one."""

    size: int
    requests: Sequence[int]
    swap_cost: int  # at most len(requests) + 1, so that every cost fits in 64 bits
    rule: Rule
    cost_only: bool = False
    presolve: bool = True  # CP-SAT's, which has had false optima
    threads: int = 2
    # An engine may call this at any moment, with a function that gives its best so far.
    # That function is called about once a minute, so it may be slow.
    checkpoint: Callable[[Callable[[], Outcome]], None] = lambda best: None
    gap: Fraction = Fraction(0)  # the share of the lower bound by which the cost may exceed it
    offset: int = 0  # by how much the caller's own costs lie below those of this instance

    @property
    def trivial(self) -> bool:
        """Whether there is nothing to decide, so that each request costs 1."""
        return self.size < 2 or not self.requests

    def close_enough(self, lower_bound: int, cost: int | None) -> bool:
        """Say whether a search may end with these bounds. With no `gap`, they must meet."""
        if cost is None:
            return False
        return int(cost - lower_bound) <= self.gap * max(0, int(lower_bound) - self.offset)


@dataclass(frozen=True)
class Outcome:
    """An engine's claim, which `solve` checks.

    `cost` is that of the schedule `moves` (see `Schedule`). It is None when the engine was stopped
    before it had one, and `moves` may also be None if only the cost was asked for. `parts` is the
    certificate's evidence for whatever `lower_bound` adds to the pairwise bound.
    """

    lower_bound: int
    cost: int | None = None
    moves: Iterable[Sequence[int]] | None = None
    parts: Sequence[Part] = ()


def finishing_seconds(requests: int, moves: int, cost: int = 0) -> float:
    """Estimate the time to replay a schedule and write it out, which a time limit must cover.

    Its `cost` matters only on a list of thousands of items.
    """
    return 2e-7 * requests + 3e-7 * moves + 3e-10 * cost


def require_memory(engine: str, needed: int, task: Task, instead: str = "") -> None:
    """Refuse a task that needs more bytes than the limit, and say what to use `instead`."""
    if needed > (limit := memory_limit()):
        raise TooLarge(
            f"engine {engine} would need about {_gigabytes(needed)} GB of memory for "
            f"{task.size:,} items and {len(task.requests):,} requests, above the limit of "
            f"{_gigabytes(limit)} GB; use {instead}{', or ' if instead else ''}a smaller input"
        )


def _gigabytes(count: int) -> str:
    return f"{count / 10**9:,.1f}" if count < 10**18 else f"10^{math.log10(count) - 9:.0f}"
