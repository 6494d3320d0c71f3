"""The replay of a long schedule, compiled. It shares no logic with any engine.

It gives what the plain replay in `schedule` gives, and the tests hold the two together. Under a
restricted rule it looks only at the slice of the list that a step has changed.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy import uint64

from listupdate.problem.moves import Moves
from listupdate.problem.rules import Rule
from listupdate.runtime.jit import Array, kernel

_ILLEGAL = -1
_CHUNK = 64  # positions that are searched at once
_PIECE = 2**30  # items times requests in one call of the kernel, so that Ctrl-C is heard


class _Allowed(NamedTuple):
    """A restricted `Rule`, as a kernel can take it."""

    subset: bool
    opening: bool
    after: bool
    free: bool
    backward: bool


def totals(size: int, ranks: Sequence[int], moves: Moves, rule: Rule) -> tuple[int, int] | None:
    """Return the accesses' cost and the paid swaps, or None if some move is not allowed."""
    requests = np.array(ranks, np.int32)
    table = np.frombuffer(moves.numbers, np.int64).reshape(-1, 3)
    if not _in_range(table, size, len(requests)):
        return None
    limits = (rule.shape == "subset", rule.opening, rule.after, rule.free, rule.backward)
    allowed = None if rule.shape == "any" else _Allowed(*limits)
    order, accesses, paid = np.arange(size, dtype=np.int32), 0, 0
    settled = int(table[-1, 0]) + 1 if len(table) else 0  # from here on, the list stays as it is
    for first in range(0, settled, _PIECE // size):
        end = min(first + _PIECE // size, settled)
        due = table[np.searchsorted(table[:, 0], first) :] if first else table
        looked, swaps = _replay(order, requests[:end], first, due, allowed)
        if swaps == _ILLEGAL:
            return None
        accesses, paid = accesses + looked, paid + swaps
    rest = requests[settled:]
    return accesses + len(rest) + int(np.argsort(order)[rest].sum()), paid


@kernel
def _in_range(moves: Array, size: int, length: int) -> bool:
    latest = 0
    for index in range(len(moves)):
        step, source, target = moves[index, 0], moves[index, 1], moves[index, 2]
        if not (latest <= step < length and 0 <= source < size and 0 <= target < size):
            return False
        latest = step
    return True


@kernel
def _replay(
    order: Array, requests: Array, first: int, moves: Array, allowed: _Allowed | None
) -> tuple[int, int]:
    """Serve the requests from number `first` on. Return the accesses' cost and the paid swaps."""
    old = order.copy()  # under a restricted rule, the order at the previous access
    accesses = paid = done = 0
    for step in range(first, len(requests)):
        swaps, low, high = 0, len(order), 0
        while done < len(moves) and moves[done, 0] == step:
            source, target = moves[done, 1], moves[done, 2]
            _move(order, source, target)
            swaps += abs(source - target)
            low, high = min(low, source, target), max(high, source + 1, target + 1)
            done += 1
        if allowed is not None:
            while low < high and old[low] == order[low]:
                low += 1
            while low < high and old[high - 1] == order[high - 1]:
                high -= 1
            before, now = old[low:high], order[low:high]
            swaps = _paid_swaps(before, now, requests, step, allowed, len(order))
            if swaps == _ILLEGAL:
                return 0, _ILLEGAL
            for place in range(len(now)):
                before[place] = now[place]
        paid += swaps
        accesses += _position(order, requests[step]) + 1
    return accesses, paid


@kernel(inline=True)
def _move(order: Array, source: int, target: int) -> None:
    item = order[source]
    for passed in range(source - target):  # unsigned indices let these loops vectorise
        order[uint64(source - passed)] = order[uint64(source - passed - 1)]
    for passed in range(target - source):
        order[uint64(source + passed)] = order[uint64(source + passed + 1)]
    order[target] = item


@kernel
def _position(order: Array, item: int) -> int:
    """Find the item, first in whole chunks, since a loop with no early exit vectorises."""
    place = 0
    while place + _CHUNK <= len(order):
        hits = 0
        for offset in range(_CHUNK):
            hits += order[uint64(place + offset)] == item
        if hits:
            break
        place += _CHUNK
    while order[place] != item:
        place += 1
    return place


@kernel
def _paid_swaps(
    old: Array, new: Array, requests: Array, step: int, allowed: _Allowed, size: int
) -> int:
    """Return the paid swaps of one step, or `_ILLEGAL` if the rule forbids it.

    `old` and `new` are the shortest slice of the list that holds all its changes. So an element
    transfer must take the item at one end of the slice to the other.
    """
    if len(old) == 0:
        return 0
    if step == 0 and allowed.opening:
        return _distance(old, new, size)
    if allowed.subset:
        return _subset_swaps(old, new, requests[step])
    if allowed.after and step == 0:
        return _ILLEGAL
    mover = requests[step - 1] if allowed.after else requests[step]
    if old[-1] == mover and _equal(old[:-1], new[1:]):
        return 0 if allowed.free else len(old) - 1
    if old[0] == mover and allowed.backward and _equal(old[1:], new[:-1]):
        return len(old) - 1
    return _ILLEGAL


@kernel
def _equal(one: Array, other: Array) -> bool:
    differences = 0
    for place in range(len(one)):
        differences += one[place] != other[place]
    return differences == 0


@kernel
def _subset_swaps(old: Array, new: Array, requested: int) -> int:
    """Count the swaps of a subset transfer, such as abcd to bdac, or return `_ILLEGAL`.

    Each item of `old` must be the next of those that stayed (b, d) or of those that moved (a, c).
    """
    if old[-1] != requested:
        return _ILLEGAL
    split = _position(new, requested) + 1
    stayed = moved = swaps = 0
    for item in old:
        if new[stayed] == item:
            stayed, swaps = stayed + 1, swaps + moved
        elif split + moved < len(new) and new[split + moved] == item:
            moved += 1
        else:
            return _ILLEGAL
    return swaps


@kernel
def _distance(old: Array, new: Array, size: int) -> int:
    """Count the pairs that two orders put differently, with a Fenwick tree over the old places."""
    place_of, tree, swaps = np.empty(size, np.int64), np.zeros(len(old) + 1, np.int64), 0
    for place in range(len(old)):
        place_of[old[place]] = place
    for item in new:
        swaps += place_of[item]  # less those in front of it that are placed already
        node = place_of[item]
        while node:
            swaps -= tree[node]
            node -= node & -node
        node = place_of[item] + 1
        while node < len(tree):
            tree[node] += 1
            node += node & -node
    return swaps
