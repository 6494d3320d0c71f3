"""The LP's solution at every access: the triangles that it breaks, and a schedule close to it."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from listupdate.engines.jit import Array, kernel
from listupdate.engines.lp.pairs import Pairs, follow

_TOLERANCE = 1e-4


class Timeline(NamedTuple):
    """Before access t, entries first[t]..first[t + 1] each change a pair's value by an amount."""

    first: Array
    items: Array
    amounts: Array


def extend(pairs: Pairs, cells: Array, values: Array, incumbent: Array) -> Timeline:
    """Extend the values of some cells to all, as close to the incumbent as cost allows."""
    room, count = 0, len(incumbent) * 9 // 8 + 2 * len(cells) + 64
    while count > room:
        room = count
        changes, amounts = np.empty(room, np.int64), np.empty(room, np.float64)
        count = follow(pairs, cells, values, incumbent, changes, amounts)
    return Timeline(*_by_step(changes[:count], amounts, pairs.size, pairs.length, pairs.halt))


@kernel
def _by_step(
    changes: Array, amounts: Array, size: int, length: int, halt: Array
) -> tuple[Array, Array, Array]:
    first = np.zeros(length + 2, np.int64)
    items, ordered = np.empty((len(changes), 2), np.int32), np.empty(len(changes), np.float64)
    for change in changes:
        first[change % length + 2] += 1
    for step in range(length):
        first[step + 2] += first[step + 1]
    for index in range(len(changes)):
        if halt[0]:
            break
        pair, step = divmod(changes[index], length)
        entry = first[step + 1]
        items[entry, 0], items[entry, 1] = divmod(pair, size)
        ordered[entry] = amounts[index]
        first[step + 1] += 1
    return first[:-1], items, ordered


@kernel
def broken_triangles(timeline: Timeline, size: int, most: int, halt: Array) -> Array:
    """Return the earliest rows (t, a, b, c) at which [a<b] + [b<c] + [c<a] exceeds 2.

    Such a stretch of time begins and ends with a change to one of its pairs, so only those moments
    are tested, and both ends are reported. `a` is the least item, and rows may repeat.
    """
    first, items, amounts = timeline
    value = np.empty((size, size), np.float64)
    for a in range(size):
        for b in range(size):
            value[a, b] = (a < b) + 0.5 * (a == b)
    found, count = np.empty((most, 4), np.int64), 0
    for step in range(len(first) - 1):
        if halt[0]:
            break
        for applied in range(2):
            for entry in range(first[step], first[step + applied]):
                value[items[entry, 0], items[entry, 1]] += amounts[entry]
                value[items[entry, 1], items[entry, 0]] -= amounts[entry]
            for entry in range(first[step], first[step + 1]):
                a, b = items[entry, 0], items[entry, 1]
                if (amounts[entry] > 0) != applied:
                    a, b = b, a
                slack, broken = 1 + _TOLERANCE - value[a, b], 0
                for c in range(size):
                    broken += value[b, c] - value[a, c] > slack
                for c in range(size if broken else 0):
                    if value[b, c] - value[a, c] > slack:
                        if count == most:
                            return found
                        row = found[count]
                        turn = 0 if a < min(b, c) else (2 if b < c else 1)
                        row[0] = step - 1 + applied
                        row[1 + turn], row[1 + (turn + 1) % 3], row[1 + (turn + 2) % 3] = a, b, c
                        count += 1
    return found[:count]


@kernel
def rounded(timeline: Timeline, requests: Array, size: int, tape: Array) -> int:
    """Keep the list sorted by how many items each precedes. Write that tape as far as it fits.

    Returns its length. Wherever the values are an order, the list is in that order.
    """
    first, items, amounts = timeline
    behind, order, length = np.empty(size, np.float64), np.arange(size), 0
    for item in range(size):
        behind[item] = size - 1 - item
    for step in range(len(requests)):
        for entry in range(first[step], first[step + 1]):
            behind[items[entry, 0]] += amounts[entry]
            behind[items[entry, 1]] -= amounts[entry]
        for place in range(1, size if first[step] < first[step + 1] else 0):
            while place and behind[order[place]] > behind[order[place - 1]] + _TOLERANCE:
                order[place], order[place - 1] = order[place - 1], order[place]
                place -= 1
                tape[min(length, len(tape) - 1)] = 2 * place
                length += 1
        place = 0
        while order[place] != requests[step]:
            place += 1
        tape[min(length, len(tape) - 1)] = 2 * place + 1
        length += 1
    return length
