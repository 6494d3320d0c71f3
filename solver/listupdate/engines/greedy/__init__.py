"""Engine `greedy`: one pass steered by the pairs' costs-to-go, and the pairwise bound.

Alone, a pair of items is a two-state shortest path. The *lead* of x over y is how much cheaper the
pair's remaining requests are with x in front than with y in front. Going back in time, a request
to x raises it by 1, and it stays within -d..d, since the pair can swap. `narrow` keeps all leads
in a table, and `wide` does without.

Every rule lets a pair swap between any two of its requests, so the bound is the same under all.
"""

from __future__ import annotations

from array import array
from collections.abc import Iterable, Sequence

import numpy as np

from listupdate.engines.base import Outcome, Task
from listupdate.engines.greedy import narrow, wide
from listupdate.problem.moves import Moves
from listupdate.runtime.control import Control
from listupdate.runtime.jit import Array
from listupdate.runtime.memory import memory_limit

_NARROW = 1024  # items; the table of a longer list falls out of the cache
_MOST_NARROW, _DENSE = 4096, 64  # but up to this many, it pays with this many requests an item


def run(task: Task, control: Control) -> Outcome:
    """Return a good schedule under any rule, and the pairwise bound."""
    bound, cost, moves = schedule(task, control)
    return Outcome(bound, cost, rows(moves))


def pairwise_bound(task: Task, control: Control) -> int:
    """Return m plus the sum of each pair's least cost, or a weaker bound if time runs out."""
    return (narrow.pairwise_bound if _is_narrow(task) else wide.pairwise_bound)(task, control)


def schedule(task: Task, control: Control) -> tuple[int, int | None, Array]:
    """Return the pairwise bound, and the greedy schedule's cost and moves.

    If time runs out, the bound may be weaker, the moves end early, and the cost is None.
    """
    bound, cost, moves = (narrow.schedule if _is_narrow(task) else wide.schedule)(task, control)
    # A free move may follow the last access, where a schedule has no step.
    return bound, cost, moves[: np.searchsorted(moves[:, 0], len(task.requests))]


def rows(moves: Array) -> Moves:
    """Return an array with a row for each move as an `Outcome` holds them."""
    numbers = array("q")
    numbers.frombytes(np.ascontiguousarray(moves, np.int64).reshape(-1).view(np.uint8).data)
    return Moves(numbers)


def table(moves: Iterable[Sequence[int]]) -> Array:
    """Return an `Outcome`'s moves as a new array with a row for each: the inverse of `rows`."""
    return np.array(Moves.of(moves).numbers, np.int64).reshape(-1, 3)


def _is_narrow(task: Task) -> bool:
    if task.size > (_MOST_NARROW if len(task.requests) >= _DENSE * task.size else _NARROW):
        return False
    needed = narrow.memory_needed(task)
    return needed < 2**24 or needed <= memory_limit() // 2  # the limit takes time to look up
