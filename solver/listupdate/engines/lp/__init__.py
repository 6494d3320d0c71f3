"""Engine `lp`: local search, triangle cuts and branching, for the rule `any`, with a proof."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from listupdate.engines import greedy
from listupdate.engines.base import Control, Outcome, Progress, Task
from listupdate.engines.lp import tapes
from listupdate.engines.lp.search import Search
from listupdate.engines.memory import require_memory
from listupdate.engines.threads import Watch


def run(task: Task, control: Control, start: Iterable[Sequence[int]] | None = None) -> Outcome:
    """Return the best schedule and bound found, beginning with the moves `start` or greedy ones."""
    require_memory("lp", _memory_needed(task, 0), task, "--engine greedy")
    pairwise, cost, moves = greedy.schedule(task, control)
    if start is not None:
        moves = np.array(list(start), np.int64).reshape(-1, 3)
    elif cost is None or cost == pairwise or control.expired():
        return Outcome(pairwise, cost, greedy.rows(moves))
    swaps = int(abs(moves[:, 1] - moves[:, 2]).sum())
    require_memory("lp", _memory_needed(task, swaps), task, "--engine greedy")

    def finishing_seconds() -> float:
        """Estimate what replaying the schedule and writing it out will take."""
        searching = 2e-8 * search.cost if task.size > 256 else 0
        return 5e-7 * len(task.requests) + 2e-6 * search.move_count + searching

    watch = Watch(control, finishing_seconds)
    with ThreadPoolExecutor(2) as pool:
        search = Search(task, moves, pairwise, pool, watch)
        watch.run([search.run], lambda: Progress("lp", None, search.lower_bound, search.cost))
    moves = np.empty((search.move_count, 3), np.int64)
    tapes.to_moves(search.tape, moves)
    return Outcome(search.lower_bound, search.cost, greedy.rows(moves), search.parts)


def _memory_needed(task: Task, swaps: int) -> int:
    return 24 * task.size**2 + 100 * len(task.requests) + 64 * swaps
