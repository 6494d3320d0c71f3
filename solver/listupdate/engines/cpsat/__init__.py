"""Engine `cpsat`: an OR-Tools model of general reorganizations, as a second opinion.

It assumes neither theorem of the paper, and shares no code or bound with the other engines.
"""

from __future__ import annotations

from math import comb

from listupdate.engines.base import Control, Outcome, Task
from listupdate.errors import InputError

MEMORY_LIMIT = 4 * 10**9
_BYTES_TO_START = 150 * 10**6
_BYTES_PER_CLAUSE = 1500


def memory_needed(size: int, length: int) -> int:
    """Estimate the peak bytes for `size` items and `length` requests, from the model's clauses."""
    clauses = 2 * (comb(size, 3) + comb(size, 2)) * length
    return _BYTES_TO_START + _BYTES_PER_CLAUSE * clauses


def run(task: Task, control: Control, presolve: bool = True) -> Outcome:
    """Solve the task. Turn `presolve` off to rerun a disagreement: it has had false optima."""
    needed = memory_needed(task.size, len(task.requests))
    if needed > MEMORY_LIMIT:
        instead = "lp" if task.rule.shape == "any" else "dp"
        raise InputError(
            f"engine cpsat would need about {needed / 10**9:,.1f} GB for {task.size:,} items and "
            f"{len(task.requests):,} requests, above its limit of {MEMORY_LIMIT // 10**9} GB; "
            f"use --engine {instead}, or a smaller input with --limit or --top"
        )
    # Importing OR-Tools takes most of a second, which a refusal should not wait for.
    from listupdate.engines.cpsat.model import OrderModel
    from listupdate.engines.cpsat.search import search

    model = OrderModel(task)
    for _ in task.requests:
        if control.expired():
            return Outcome(len(task.requests))
        model.add_step()
    return search(model, control, presolve)
