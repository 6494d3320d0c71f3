"""The best mixture of two schedules.

At any access, the pairs on which two schedules disagree join the items into blocks of neighbours,
which are the same in both. Followed through time, blocks that share an item form a *patch*. Each
patch can be taken from either schedule, whatever the others do, and its cost is its own. A pair
only makes changes that one of the two makes, so the mixture keeps to any rule that both keep to.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from listupdate.engines.lp.prices import ANYTIME, Prices
from listupdate.engines.lp.rounding import rounded
from listupdate.engines.lp.tapes import swap
from listupdate.engines.lp.timeline import CHANGE, WHOLE, by_step
from listupdate.runtime.jit import Array, kernel

_OLD, _NEW = 0, 1


class _Swaps(NamedTuple):
    """The swaps of both schedules, step after step."""

    changes: Array  # CHANGE[]
    source: Array  # int8[]: _OLD or _NEW
    patch: Array  # int32[]: 0 where both schedules make the swap


class _Patches(NamedTuple):
    """A union-find forest. Patch 0 stands for none."""

    parent: Array
    gain: Array  # at a root: how much cheaper the new schedule is in the patch


def crossover(old: Array, new: Array, requests: Array, size: int, prices: Prices) -> Array:
    """Return the tape that follows `new` in each patch where that is no dearer than `old`."""
    count = len(old) + len(new) - 2 * len(requests)
    swaps = _Swaps(np.empty(count, CHANGE), np.empty(count, np.int8), np.zeros(count, np.int32))
    patches = _Patches(np.arange(count + 1, dtype=np.int32), np.zeros(count + 1, np.int64))
    _find_patches((old, new), requests, size, prices, swaps, patches)
    chosen = swaps.changes[: _choose(swaps, patches)]
    timeline = by_step([chosen], len(requests))
    return rounded(timeline, requests, size, prices._replace(timing=ANYTIME))


@kernel
def _find_patches(
    tapes: tuple[Array, Array],
    requests: Array,
    size: int,
    prices: Prices,
    swaps: _Swaps,
    patches: _Patches,
) -> None:
    """Play both tapes, and book each difference in their costs to its patch."""
    order, where = np.empty((2, size), np.int64), np.empty((2, size), np.int64)
    for item in range(size):
        order[_OLD, item] = order[_NEW, item] = where[_OLD, item] = where[_NEW, item] = item
    earlier = where.copy()  # the positions at the previous access
    disputes, patch_of = np.zeros(size, np.int64), np.zeros(size, np.int64)
    read, count = np.zeros(2, np.int64), 0
    for step, request in enumerate(requests):
        start = count
        for source in range(2):
            tape = tapes[source]
            while not tape[read[source]] & 1:
                back, front = swap(order[source], where[source], tape[read[source]] >> 1)
                dispute = 1 if _disputed(where, front, back) else -1
                disputes[front] += dispute
                disputes[back] += dispute
                change, swaps.source[count] = swaps.changes[count], source
                change["step"], change["amount"] = step, WHOLE
                change["front"], change["back"] = front, back
                read[source] += 1
                count += 1
            read[source] += 1
        for index in range(start, count):
            front, back = swaps.changes[index]["front"], swaps.changes[index]["back"]
            if _disputed(where, front, back) or _disputed(earlier, front, back):
                patch = _join(patches, _join(patches, index + 1, patch_of[front]), patch_of[back])
                swaps.patch[index] = patch_of[front] = patch_of[back] = patch
                price = prices.forward if front == requests[step - 1] else prices.backward
                price = price if step else prices.opening
                patches.gain[patch] += price if swaps.source[index] == _OLD else -price
        for index in range(start, count):
            for item in (swaps.changes[index]["front"], swaps.changes[index]["back"]):
                earlier[_OLD, item], earlier[_NEW, item] = where[_OLD, item], where[_NEW, item]
                if not disputes[item]:
                    patch_of[item] = 0
        saving = where[_OLD, request] - where[_NEW, request]
        patches.gain[_root(patches.parent, patch_of[request])] += saving


@kernel
def _choose(swaps: _Swaps, patches: _Patches) -> int:
    """Gather the swaps of the mixture at the front of `swaps.changes`, and return their number."""
    count = 0
    for index, patch in enumerate(swaps.patch):
        renewed = patch > 0 and patches.gain[_root(patches.parent, patch)] >= 0
        swaps.changes[count] = swaps.changes[index]
        count += swaps.source[index] == (_NEW if renewed else _OLD)
    return count


@kernel(inline=True)
def _disputed(where: Array, a: int, b: int) -> bool:
    return bool((where[_OLD, a] < where[_OLD, b]) != (where[_NEW, a] < where[_NEW, b]))


@kernel(inline=True)
def _root(parent: Array, patch: int) -> int:
    while parent[patch] != patch:
        parent[patch] = parent[parent[patch]]
        patch = parent[patch]
    return patch


@kernel
def _join(patches: _Patches, root: int, other: int) -> int:
    """Merge the patch `other`, if it is one, with the root `root`. Return the new root."""
    other = _root(patches.parent, other)
    if other in (0, root):
        return root
    root, other = min(root, other), max(root, other)
    patches.parent[other] = root
    patches.gain[root] += patches.gain[other]
    return root
