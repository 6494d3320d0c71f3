"""Engine `cpsat`: an OR-Tools model of general reorganizations, as a second opinion.

It assumes neither theorem of the paper, and shares no code or bound with the other engines.
"""

from __future__ import annotations

from math import comb

from listupdate.engines.base import Outcome, Task, require_memory
from listupdate.runtime.control import Control, Stopped
from listupdate.runtime.memory import memory_limit

_BYTES_TO_START = 150 * 10**6
_BYTES_PER_CLAUSE = 1500


def _clauses(task: Task) -> int:
    """Count the clauses that keep each order total and charge its swaps."""
    return 2 * (comb(task.size, 3) + comb(task.size, 2)) * len(task.requests)


def slow_to_stop(task: Task) -> bool:
    """Say whether the model fits, yet is so large that stopping takes a good part of a second."""
    return _clauses(task) > 50_000 and _memory_needed(task) <= memory_limit()


def _memory_needed(task: Task) -> int:
    return _BYTES_TO_START + _BYTES_PER_CLAUSE * _clauses(task)


def run(task: Task, control: Control) -> Outcome:
    """Return the least cost under the task's rule, or refuse a task that does not fit."""
    require_memory("cpsat", _memory_needed(task), task, "engine auto")
    # Importing OR-Tools takes most of a second, which a refusal should not wait for.
    from listupdate.engines.cpsat.model import OrderModel
    from listupdate.engines.cpsat.search import search

    try:
        return search(OrderModel(task, control), control, task.presolve)
    except Stopped:
        return Outcome(len(task.requests))
