"""Each pair's two-state shortest path, pinned down at some of its cells.

A *cell* is a pair a < b at an access t, numbered `(a * l + b) * m + t`. Its value is 1 if a is in
front, as at the start. The LP has a variable only for the cells of its triangles, and all that
lies between two such cells of a pair is summed up here.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from listupdate.engines.base import Task
from listupdate.engines.jit import Array, kernel

_NEVER = 2**62


class Pairs(NamedTuple):
    """The requests, arranged so that any pair's can be read in order."""

    size: int
    length: int
    price: int
    times: Array  # item after item: the steps at which it is requested, then _NEVER
    first: Array  # where each item's steps begin
    halt: Array


def arrange(task: Task, requests: Array, halt: Array) -> Pairs:
    """Sort the requests by item."""
    ends = np.cumsum(np.bincount(requests, minlength=task.size))
    times = np.insert(np.argsort(requests, kind="stable"), ends, _NEVER)
    first = np.concatenate([[0], ends + 1 + np.arange(task.size)])
    return Pairs(task.size, len(requests), task.swap_cost, times, first, halt)


@kernel
def _merge(pairs: Pairs, pair: int, steps: Array, votes: Array) -> None:
    """List the pair's requests, then _NEVER. A request to a votes 1, and one to b votes -1."""
    a, b = divmod(pair, pairs.size)
    times, i, j = pairs.times, pairs.first[a], pairs.first[b]
    for index in range(pairs.first[a + 1] - i + pairs.first[b + 1] - j - 1):
        to_a = times[i] < times[j]
        steps[index], votes[index] = min(times[i], times[j]), 2 * to_a - 1
        i, j = i + to_a, j + 1 - to_a


@kernel
def summarise(pairs: Pairs, cells: Array) -> tuple[Array, Array]:
    """Return `cost` and `link` for the sorted cells.

    Up to a constant, the pairs' least cost with these cells at the values x is the sum of
    cost[i] x[i] + link[i] max(0, x[i] - x[i + 1]). No link is negative or joins two pairs.
    """
    length, price = pairs.length, pairs.price
    steps, votes = np.empty(length + 1, np.int64), np.empty(length + 1, np.int64)
    cost, link = np.zeros(len(cells), np.int64), np.zeros(len(cells), np.int64)
    cell = 0
    while cell < len(cells) and not pairs.halt[0]:
        pair, opening, index = cells[cell] // length, cell, 0
        _merge(pairs, pair, steps, votes)
        while True:
            tail = cell == len(cells) or cells[cell] // length != pair
            end = length if tail else cells[cell] % length
            s00, s01, s10, s11 = 0, price, price, 0  # from the last cell's value to the next's
            while steps[index] < end:
                to_a = votes[index] > 0
                s00, s01, s10, s11 = s00 + to_a, s01 + 1 - to_a, s10 + to_a, s11 + 1 - to_a
                s00, s01 = min(s00, s01 + price), min(s01, s00 + price)
                s10, s11 = min(s10, s11 + price), min(s11, s10 + price)
                index += 1
            if tail:
                cost[cell - 1] += min(s10, s11) - min(s00, s01)
                break
            if cell == opening:
                cost[cell] += s11 - s10
            else:
                cost[cell - 1] += s11 - s01
                cost[cell] += s01 - s00
                link[cell - 1] = s01 + s10 - s00 - s11
            if steps[index] == end:
                cost[cell] -= votes[index]
                index += 1
            cell += 1
    return cost, link


@kernel
def follow(
    pairs: Pairs, cells: Array, values: Array, incumbent: Array, changes: Array, amounts: Array
) -> int:
    """Extend the cells' values to best paths of all pairs, staying with the incumbent on ties.

    `incumbent` is that schedule's sorted flips. Writes each change of a value, as its cell and its
    amount, as far as there is room, and returns their number. Between fractional values, the path
    is a mixture of up to three whole ones.
    """
    size, length, price = pairs.size, pairs.length, pairs.price
    steps, votes = np.empty(length + 1, np.int64), np.empty(length + 1, np.int64)
    lead = np.empty(length + 1, np.int64)  # how much cheaper the rest is with a in front
    count = cell = next_flip = 0
    for pair in range(size * size):
        if pair // size >= pair % size or pairs.halt[0]:
            continue
        _merge(pairs, pair, steps, votes)
        base, start, low, before, first_flip = pair * length, -1, 0, 1.0, next_flip
        while True:
            tail = cell == len(cells) or cells[cell] >= base + length
            end, after = (length, before) if tail else (cells[cell] - base, values[cell])
            high = low
            while steps[high] < end:
                high += 1
            resume = next_flip
            for state, goal, weight in (
                (1, 1, min(before, after)),
                (0, 0, 1 - max(before, after)),
                (int(before > after), int(before < after), abs(before - after)),
            ):
                if weight == 0:
                    continue
                lead[high] = ahead = 0 if tail else (2 * goal - 1) * (price + 1)
                for index in range(high - 1, low - 1, -1):
                    lead[index] = ahead = max(-price, min(price, ahead)) + votes[index]
                next_flip, previous = resume, start
                theirs = 1 - (resume - first_flip) % 2
                for index in range(low, high + 1):
                    step = min(steps[index], end, length - 1)
                    when = step if theirs == state else previous + 1
                    while next_flip < len(incumbent) and incumbent[next_flip] <= base + step:
                        theirs = 1 - theirs
                        if theirs != state:
                            when = incumbent[next_flip] - base
                        next_flip += 1
                    if lead[index] * (1 - 2 * state) + (theirs != state) > price:
                        state = 1 - state
                        if count < len(changes):
                            changes[count], amounts[count] = base + when, weight * (2 * state - 1)
                        count += 1
                    previous = step
            if tail:
                break
            low, start, before, cell = high + (steps[high] == end), end, after, cell + 1
    return count
