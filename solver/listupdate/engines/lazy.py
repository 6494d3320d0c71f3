"""Any schedule, turned into one of subset transfers that is no dearer.

Keep a second, lazy list beside the schedule's. Before each access, look at the items in front of
the requested one in the lazy list, and move behind it those that the schedule has behind it. If the
lazy list is abcd, the schedule's is bdca and d is requested, then a and c move: bdac.

No access is dearer than the schedule's, since only items that it has in front stay in front. Each
lazy swap puts a pair into the schedule's order, and only a swap of the schedule can take a pair out
of it, so there are no more swaps either. This also proves the paper's Theorem 1, at any swap cost.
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
    movers = np.empty(len(order), np.int32)
    done = count = cost = 0
    while step < len(requests) and count + len(order) <= len(found):
        while done < len(moves) and moves[done, 0] == step:
            _move(order, where, moves[done, 1], moves[done, 2])
            done += 1
        item, stayed, moving = requests[step], 0, 0
        for place in range(len(lazy)):
            other = lazy[place]
            if where[other] > where[item]:
                movers[moving] = other
                moving += 1
                continue
            if moving:
                found[count, 0], found[count, 1], found[count, 2] = step, place, stayed
                count += 1
            lazy[stayed] = other
            stayed += 1
            cost += 1 + price * moving
            if other == item:
                break
        for index in range(moving):
            lazy[stayed + index] = movers[index]
        step += 1
    return step, count, cost


@kernel
def _move(order: Array, where: Array, source: int, target: int) -> None:
    item, direction = order[source], 1 if source < target else -1
    for place in range(source, target, direction):
        order[place] = order[place + direction]
        where[order[place]] = place
    order[target], where[item] = item, target
