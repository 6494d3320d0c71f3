"""Any schedule, turned into one of subset transfers that is no dearer.

Follow the schedule lazily: before each access, move behind the requested item just those of its
predecessors that the schedule has behind it. Every such swap removes an inversion against the
schedule, which only the schedule's own swaps create, and no access is dearer. This is also a proof
of the paper's Theorem 1, at every swap cost.
"""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from listupdate.engines.base import Outcome, Task
from listupdate.engines.greedy import rows, table
from listupdate.runtime.jit import Array, kernel

_PIECE = 2**26  # items times requests in one call of the kernel


def as_subset_transfers(outcome: Outcome, task: Task) -> Outcome:
    """Return the outcome with its schedule converted. A bound under `any` holds as it is."""
    if outcome.moves is None:
        return outcome
    moves, requests = table(outcome.moves), np.array(task.requests)
    lazy, order, where = (np.arange(task.size, dtype=np.int32) for _ in range(3))
    found = np.empty((2**16 + task.size, 3), np.int64)
    pieces, step, cost = [], 0, 0
    while step < len(requests):
        due = moves[np.searchsorted(moves[:, 0], step) :]
        end = min(len(requests), step + _PIECE // task.size)
        step, count, paid = _follow(
            requests[:end], step, due, order, where, lazy, task.swap_cost, found
        )
        pieces.append(found[:count].copy())
        cost += paid
    return replace(outcome, cost=cost, moves=rows(np.concatenate(pieces)))


@kernel
def _follow(
    requests: Array,
    step: int,
    moves: Array,
    order: Array,
    where: Array,
    lazy: Array,
    price: int,
    found: Array,
) -> tuple[int, int, int]:
    """Go on from `step` while `found` has room. Return the next step, the moves and their cost.

    `order` is the list of the schedule that is followed, `where` its inverse, and `lazy` our list.
    """
    passed = np.empty(len(order), np.int32)
    done = count = cost = 0
    while step < len(requests) and count + len(order) <= len(found):
        while done < len(moves) and moves[done, 0] == step:
            _move(order, where, moves[done, 1], moves[done, 2])
            done += 1
        item, kept, waiting = requests[step], 0, 0
        for place in range(len(lazy)):
            other = lazy[place]
            if where[other] > where[item]:
                passed[waiting] = other
                waiting += 1
                continue
            if waiting:
                found[count, 0], found[count, 1], found[count, 2] = step, place, kept
                count += 1
            lazy[kept] = other
            kept += 1
            cost += 1 + price * waiting
            if other == item:
                break
        for index in range(waiting):
            lazy[kept + index] = passed[index]
        step += 1
    return step, count, cost


@kernel
def _move(order: Array, where: Array, source: int, target: int) -> None:
    item, direction = order[source], 1 if source < target else -1
    for place in range(source, target, direction):
        order[place] = order[place + direction]
        where[order[place]] = place
    order[target], where[item] = item, target
