"""Schedules as *tapes* of events: `2 p` swaps positions p and p + 1, and `2 p + 1` accesses p."""

from __future__ import annotations

import numpy as np

from listupdate.engines.jit import Array, kernel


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
                _swap(order, where, place)
                tape[length] = 2 * place
                length += 1
            index += 1
        tape[length] = 2 * where[requests[step]] + 1
        length += 1
    return tape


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
        swap = event & 1 == 0
        if swap and abs(source - target) == 1 and source in (place, place + 1):
            source, target = target, source  # a single swap is a move of either item
        if swap and source < target == place:
            target += 1
        elif swap and source > target == place + 1:
            target -= 1
        else:
            if source != target:
                if count < len(moves):
                    moves[count, 0], moves[count, 1], moves[count, 2] = step, source, target
                count += 1
            source, target = (place + 1, place) if swap else (-1, -1)
            step += not swap
    return count


@kernel
def cost(tape: Array, price: int) -> int:
    """Return the cost of all events."""
    total = 0
    for event in tape:
        total += (event >> 1) + 1 if event & 1 else price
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
                a, b = _swap(order, where, event >> 1)
                pair = min(a, b) * size + max(a, b)
                if writing:
                    cells[first[pair]] = pair * length + step
                first[pair + 1 - writing] += 1
        for pair in range(0 if writing else size * size):
            first[pair + 1] += first[pair]
    return cells


@kernel
def crossover(old: Array, new: Array, size: int, length: int, price: int) -> Array:
    """Return the cheapest tape that follows one of the two, and may change over after any access.

    A change costs the distance between the two orders. On a tie it follows `old`.
    """
    tapes = (old, new)
    order, where = np.empty((2, size), np.int64), np.empty((2, size), np.int64)
    for place in range(size):
        order[0, place] = order[1, place] = where[0, place] = where[1, place] = place
    read, total = np.zeros(2, np.int64), np.zeros(2, np.int64)
    came_from, apart = np.empty((length + 1, 2), np.int8), 0
    for step in range(length):
        for side in range(2):
            tape = tapes[side]
            while not tape[read[side]] & 1:
                a, b = _swap(order[side], where[side], tape[read[side]] >> 1)
                apart += 1 if where[1 - side, a] < where[1 - side, b] else -1
                total[side] += price
                read[side] += 1
            total[side] += (tape[read[side]] >> 1) + 1
            read[side] += 1
        came_from[step, 0] = total[1] + price * apart < total[0]
        came_from[step, 1] = total[1] < total[0] + price * apart
        for side in range(2):
            total[side] = min(total[side], total[1 - side] + price * apart)

    follows = np.empty(length + 1, np.int8)
    follows[length] = total[1] < total[0]
    for step in range(length - 1, -1, -1):
        follows[step] = came_from[step, follows[step + 1]]

    for place in range(size):
        order[0, place] = order[1, place] = where[0, place] = where[1, place] = place
    read[0] = read[1] = written = 0
    result = np.empty(length + min(total[0], total[1]) // price, np.int32)
    for step in range(length):
        for side in range(2):
            while True:
                event = tapes[side][read[side]]
                read[side] += 1
                if side == follows[step]:
                    result[written] = event
                    written += 1
                if event & 1:
                    break
                _swap(order[side], where[side], event >> 1)
        if step + 1 < length and follows[step] != follows[step + 1]:
            goal = np.empty(size, np.int64)
            for place in range(size):
                goal[place] = where[follows[step + 1], order[follows[step], place]]
            for place in range(1, size):
                while place and goal[place] < goal[place - 1]:
                    goal[place], goal[place - 1] = goal[place - 1], goal[place]
                    place -= 1
                    result[written] = 2 * place
                    written += 1
    return result[:written]


@kernel
def _swap(order: Array, where: Array, place: int) -> tuple[int, int]:
    a, b = order[place], order[place + 1]
    order[place], order[place + 1] = b, a
    where[a], where[b] = place + 1, place
    return a, b
