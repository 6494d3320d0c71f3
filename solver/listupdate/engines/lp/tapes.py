"""Schedules as *tapes* of events: `2 p` swaps positions p and p + 1, and `2 p + 1` accesses p.

A tape is an int32 array, and names no items. From the list abc, the tape [3, 2, 0, 1, 1, 1, 3]
serves bccca at the cost 9:

    event   3          2, 0           1, 1, 1         3
    does    access b   swap c twice   access c        access a
    list    abc        acb, cab       cab             cab
    cost    2          1 + 1          1 + 1 + 1       2
"""

from __future__ import annotations

import numpy as np

from listupdate.engines.lp.prices import Prices
from listupdate.runtime.jit import Array, kernel


@kernel
def from_moves(moves: Array, requests: Array, size: int, swaps: int) -> Array:
    """Return the tape of a schedule whose moves make this many swaps."""
    order, where = np.arange(size), np.arange(size)
    tape, length, index = np.empty(len(requests) + swaps, np.int32), 0, 0
    for step in range(len(requests)):
        while index < len(moves) and moves[index, 0] == step:
            source, target = moves[index, 1], moves[index, 2]
            for gone in range(abs(source - target)):
                place = source + gone if source < target else source - gone - 1
                swap(order, where, place)
                tape[length] = 2 * place
                length += 1
            index += 1
        tape[length] = 2 * where[requests[step]] + 1
        length += 1
    return tape


def count_swaps(moves: Array) -> int:
    """Return how many swaps the moves make."""
    return int(abs(moves[:, 1] - moves[:, 2]).sum())


def count_moves(tape: Array) -> int:
    """Return how many moves `to_moves` makes of the tape."""
    return to_moves(tape, np.empty((0, 3), np.int64))


@kernel
def to_moves(tape: Array, moves: Array) -> int:
    """Join runs of swaps into moves, write as many as fit, and return their number."""
    count = step = 0
    source = target = -1
    for event in tape:
        place = event >> 1
        swapping = event & 1 == 0
        if swapping and abs(source - target) == 1 and source in (place, place + 1):
            source, target = target, source  # a single swap is a move of either item
        if swapping and source < target == place:
            target += 1
        elif swapping and source > target == place + 1:
            target -= 1
        else:
            if source != target:
                if count < len(moves):
                    moves[count, 0], moves[count, 1], moves[count, 2] = step, source, target
                count += 1
            source, target = (place + 1, place) if swapping else (-1, -1)
            step += not swapping
    return count


@kernel
def cost(tape: Array, prices: Prices) -> int:
    """Return the cost of all events, if each reordering is made with the fewest swaps."""
    total, mover, price = 0, -1, prices.opening  # `mover` is the place of the item last accessed
    for event in tape:
        place = event >> 1
        if event & 1:
            total, mover, price = total + place + 1, place, prices.backward
        elif place + 1 == mover:
            total, mover = total + prices.forward, place
        else:
            total += price
    return total


@kernel
def flips(tape: Array, size: int, length: int) -> Array:
    """Return, sorted, the cell (see `pairs`) of each swap's pair and the access that follows it."""
    first = np.zeros(size * size + 1, np.int64)
    cells = np.empty(len(tape) - length, np.int64)
    for writing in range(2):
        order, where, step = np.arange(size), np.arange(size), 0
        for event in tape:
            step += event & 1
            if not event & 1:
                a, b = swap(order, where, event >> 1)
                pair = min(a, b) * size + max(a, b)
                if writing:
                    cells[first[pair]] = pair * length + step
                first[pair + 1 - writing] += 1
        for pair in range(0 if writing else size * size):
            first[pair + 1] += first[pair]
    return cells


@kernel
def play(tape: Array, order: Array) -> int:
    """Make the tape's swaps in `order`, and return the number of its accesses."""
    accesses = 0
    for event in tape:
        place = event >> 1
        if event & 1:
            accesses += 1
        else:
            order[place], order[place + 1] = order[place + 1], order[place]
    return accesses


@kernel(inline=True)
def swap(order: Array, where: Array, place: int) -> tuple[int, int]:
    """Swap two neighbours. Return the item that was in front, and the item that now is."""
    a, b = order[place], order[place + 1]
    order[place], order[place + 1] = b, a
    where[a], where[b] = place + 1, place
    return a, b
