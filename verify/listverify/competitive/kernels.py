"""The inner loop of the game."""

from __future__ import annotations

import numpy as np

from listupdate.runtime.jit import kernel
from listverify.graph.work import Array

LANES = 64  # work functions that are handled side by side, so that the loops vectorise
NEVER = -(2**30)  # the access cost of a request that the adversary may not make


@kernel
def sweep(
    value: Array,
    todo: Array,
    direction: int,
    changed: Array,
    tiles: Array,
    successor: Array,
    renaming: Array,
    credit: Array,
    inverses: Array,
    access: Array,
    steps: Array,
) -> None:
    """Play one round from every order of the work functions `todo`, and mark those that change.

    The round is worth, at work function w and order o, the greatest over requests r of
        access[r, o] - credit[w, r] + the least over new orders n of
            price(o, n) + value[successor[w, r], inverses[renaming[w, r], n]].
    That replaces value[w, o], unless it would go against `direction`. The least is found by
    running through steps[r], whose rows (o, n, price) say that o can become n. `tiles` is scratch
    space of shape (2, orders, LANES). All is in 32 bits, and the caller keeps it above NEVER / 2.
    """
    best, tile = tiles[0], tiles[1]
    orders = len(tile)
    for first in range(0, len(todo), LANES):
        lanes = min(LANES, len(todo) - first)
        best[:] = NEVER
        for request in range(len(access)):
            for lane in range(lanes):
                work = todo[first + lane]
                after, names = successor[work, request], renaming[work, request]
                earned = credit[work, request]
                for order in range(orders):
                    tile[order, lane] = value[after, np.uint32(inverses[names, order])] - earned
            for step in range(steps.shape[1]):
                old, new = steps[request, step, 0], steps[request, step, 1]
                price = steps[request, step, 2]
                for lane in range(LANES):
                    tile[old, lane] = min(tile[old, lane], np.int32(tile[new, lane] + price))
            for order in range(orders):
                paid = access[request, order]
                for lane in range(LANES):
                    best[order, lane] = max(best[order, lane], np.int32(tile[order, lane] + paid))
        for lane in range(lanes):
            work, moved = todo[first + lane], False
            for order in range(orders):
                now, offer = value[work, order], best[order, lane]
                kept = offer if direction * (offer - now) >= 0 else now
                value[work, order] = kept
                moved |= kept != now
            changed[work] = moved
