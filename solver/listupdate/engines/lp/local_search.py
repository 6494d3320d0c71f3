"""Local search: take one item out of a schedule, and put it back along its best path.

With the other items' events fixed, the item's best path is a shortest path over its l slots (slot
s has s other items in front). The kernels keep `rise[s] = cost[s] - cost[s - 1]`, which lies in
-d..d. Most events change one or two of these, so an item takes time linear in the tape.
"""

from __future__ import annotations

import random
from collections.abc import Callable, Sequence
from concurrent.futures import Executor

import numpy as np

from listupdate.engines.base import Task
from listupdate.engines.jit import Array, kernel
from listupdate.engines.lp.tapes import count_moves
from listupdate.engines.threads import Watch

_OWN = -1  # on the tape without the item: a request to it
_SMALL = 2**18  # events times items, below which threads do not pay
_PIECE = 2**20  # events; longer pieces fall out of the cache


def sweep(
    tape: Array,
    task: Task,
    habits: Sequence[int],
    rng: random.Random,
    pool: Executor,
    watch: Watch,
    added: Callable[[int], None],
) -> Array:
    """Reroute every item once, and return a tape that is no dearer.

    The tape is cut at random into pieces, which keep their end orders and run side by side. An
    item draws its eagerness from `habits`: among equal paths, 0 moves early and 256 late. `added`
    hears how many moves each finished piece has gained.
    """
    count = 1 if len(tape) * task.size < _SMALL else 2 * (1 + len(tape) // _PIECE)
    cuts = [
        int((piece + rng.uniform(-0.15, 0.15)) * len(tape) / count) for piece in range(1, count)
    ]
    pieces = np.split(tape, cuts)
    seeds = [rng.getrandbits(60) for _ in pieces]

    def improve(index: int) -> Array:
        piece, dice = pieces[index], random.Random(seeds[index])
        for start in dice.sample(range(task.size), task.size):
            if watch.halted:
                break
            options = (dice.choice(habits), dice.getrandbits(60), index == count - 1)
            piece = _reroute(piece, task.size, start, task.swap_cost, *options)
        added(count_moves(piece) - count_moves(pieces[index]))
        return piece

    return np.concatenate(list(pool.map(improve, range(count))))


@kernel
def _reroute(
    tape: Array, size: int, start: int, price: int, eagerness: int, seed: int, open_end: bool
) -> Array:
    """Return the tape on which the item that begins at `start` takes a best path."""
    rise = np.zeros(size + 1, np.int64)  # both ends stay 0
    for slot in range(1, size):
        rise[slot] = price if slot > start else -price
    rest, undo, own, end = _forward(tape, rise, start, price)
    if open_end:
        end = best = total = 0
        for slot in range(1, size):
            total += rise[slot]
            if total < best:
                end, best = slot, total
    room = len(tape) + len(tape) // 4 + 4 * size
    result = np.empty(room, np.int32)
    free = _backward(rest, undo, own, rise, start, end, price, eagerness, seed, result)
    return result[free:] if free >= 0 else tape


@kernel
def _forward(tape: Array, rise: Array, here: int, price: int) -> tuple[Array, Array, Array, int]:
    """Take `rise` through the tape.

    Returns the tape without the item, what undoes each event, `rise` before each of the item's
    requests, and the item's last position.
    """
    size, requests, last = len(rise) - 1, 0, here
    rest, kept = np.empty(len(tape), np.int32), 0
    for event in tape:
        place = event >> 1
        crossed = (event & 1 == 0) & ((place == last) | (place + 1 == last))
        mine = event == 2 * last + 1
        rest[kept] = _OWN if mine else event - 2 * (place > last)
        last = 2 * place + 1 - last if crossed else last
        kept += not crossed
        requests += mine

    undo, own = np.empty(kept, np.int32), np.empty((requests, size), np.int32)
    requests = 0
    for index in range(kept):
        event = rest[index]
        slot = (event >> 1) + 1
        if event == _OWN:  # slot s pays s; what exceeds d is passed on to the slots behind
            excess = 0
            for slot in range(1, size):
                own[requests, slot] = rise[slot]
                excess += rise[slot] + 1
                rise[slot] = min(excess, price)
                excess -= rise[slot]
            requests += 1
        elif event & 1:  # the slots in front of the requested item pay 1
            while rise[slot] == -price:
                slot -= 1
            rise[slot] -= slot > 0
            undo[index] = slot
        else:  # the slot between two items that swap must be left, and entered again
            both = rise[slot] + rise[slot + 1]
            undo[index] = rise[slot]
            rise[slot] = min(both, 0) + price
            rise[slot + 1] = both - rise[slot]
    return rest[:kept], undo, own, last


@kernel
def _backward(
    rest: Array,
    undo: Array,
    own: Array,
    rise: Array,
    start: int,
    here: int,
    price: int,
    eagerness: int,
    seed: int,
    result: Array,
) -> int:
    """Undo the events and write the new tape from its end. Return its start, or -1 if too long."""
    size, requests, free = len(rise) - 1, len(own), len(result)
    state = np.uint64(seed)
    for index in range(len(rest) - 1, -1, -1):
        if free <= 2 * size:
            return -1
        event, goal = rest[index], here
        place = event >> 1
        state = state * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)
        coin = np.int64(state >> np.uint64(55))
        if coin >> 1 < eagerness:  # take a move that is a tie now, not earlier
            while coin & 1 and rise[goal + 1] == -price:
                goal += 1
            while not coin & 1 and rise[goal] == price:
                goal -= 1
        if event == _OWN:
            requests -= 1
            excess = last = 0
            for slot in range(1, size):
                rise[slot] = own[requests, slot]
                excess = max(0, excess + rise[slot] + 1 - price)
                if slot <= goal and excess == 0:
                    last = slot
            goal = last
        elif event & 1:
            if undo[index] <= goal <= place:
                goal = place + 1
            rise[undo[index]] += undo[index] > 0
        else:
            both = rise[place + 1] + rise[place + 2]
            if goal == place + 1:
                goal += 1 if both < 0 or (both == 0 and coin & 1) else -1
            rise[place + 1], rise[place + 2] = undo[index], both - undo[index]
        if goal != here:
            free, here = _walk(result, free, here, goal), goal
        free -= 1
        result[free] = 2 * here + 1 if event == _OWN else event + 2 * (here <= place)
    return _walk(result, free, here, start)


@kernel
def _walk(result: Array, free: int, here: int, goal: int) -> int:
    while here != goal:
        free -= 1
        result[free] = 2 * (here if goal > here else here - 1)
        here += 1 if goal > here else -1
    return free
