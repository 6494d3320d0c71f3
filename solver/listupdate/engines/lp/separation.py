"""Separation: finding the triangles that a timeline breaks, which become cutting planes.

At each step only the triangles through one item are tested, the *pivot*. Under `any` that is the
requested item: if whole values break none of those, `rounding` follows them at no extra cost. Under
a transfer rule it is the item that has just moved, or each in turn after the opening.

The incumbent breaks no triangle, so each broken one has a pair that leaves the incumbent. One
triangle is often enough to bring such a pair back, so only a few are taken for each.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from listupdate.engines.lp.pairs import Pairs
from listupdate.engines.lp.pool import ThreadPool
from listupdate.engines.lp.prices import AFTER, ANYTIME
from listupdate.engines.lp.tapes import swap
from listupdate.engines.lp.timeline import WHOLE, Timeline, first_values
from listupdate.runtime.arrays import distinct
from listupdate.runtime.jit import Array, kernel

_TIE_BITS = 9  # of a 16-bit number, below those of a difference of two values


class Selection(NamedTuple):
    """Which of the broken triangles to take."""

    tolerance: int  # those whose turn lies outside 0..WHOLE by more than this
    per_change: int  # for a pair without the pivot, until its value changes again
    most: int  # in all


class _State(NamedTuple):
    """What a scan knows at one step. Rows are padded as in `first_values`."""

    value: Array  # int8[l, l]: see `first_values`
    quota: Array  # int8[l, l]: how many more triangles each pair may have
    order: Array  # int16[l]: the incumbent's list
    where: Array  # its inverse
    behind: Array  # int8[l]: value[pivot, b] if the incumbent has b behind the pivot, else 0
    strayed: Array  # int8[l]: how far value[pivot, b] is from the incumbent's


def broken_triangles(
    pairs: Pairs,
    timeline: Timeline,
    tape: Array,
    selection: Selection,
    rng: np.random.Generator,
    pool: ThreadPool,
) -> Array:
    """Return, sorted, some broken triangles. `tape` is the incumbent's."""
    threads, seed = pool.threads_for(len(tape) * pairs.size // 8), int(rng.integers(2**30))

    def scan(thread: int) -> Array:
        value, found = first_values(pairs.size), np.empty(-(-selection.most // threads), np.int64)
        order, where = np.tile(np.arange(value.shape[1], dtype=np.int16), (2, 1))
        quota, (behind, strayed) = (
            np.full_like(value, selection.per_change),
            np.zeros_like(value[:2]),
        )
        state = _State(value, quota, order, where, behind, strayed)
        span = (pairs.length * thread // threads, pairs.length * (thread + 1) // threads)
        given = (pairs.prices.timing, timeline, tape, span, selection, seed)
        count = _scan(*given, state, found, pool.control.halt)
        return found[:count]

    return distinct(np.concatenate(pool.map(scan, range(threads))))


@kernel(allocates=False)
def _scan(
    timing: int,
    timeline: Timeline,
    tape: Array,
    span: tuple[int, int],
    selection: Selection,
    seed: int,
    state: _State,
    found: Array,
    halt: bytearray,
) -> int:
    """Write the triangles of a span of steps while they fit. Return their number."""
    (first, changes), (value, quota, order, where, _, _) = timeline, state
    step = previous = count = 0
    for event in tape:
        if not event & 1:
            a, b = swap(order, where, event >> 1)
            quota[a, b] = quota[b, a] = selection.per_change
            continue
        if step == span[1] or halt[0]:
            break
        for change in changes[first[step] : first[step + 1]]:
            a, b = change["front"], change["back"]
            value[a, b] += change["amount"]
            value[b, a] -= change["amount"]
            quota[a, b] = quota[b, a] = selection.per_change
        low = previous if timing == AFTER else order[event >> 1]
        low, high = (0, len(value)) if step == 0 and timing != ANYTIME else (low, low + 1)
        for pivot in range(low, high if step >= span[0] else low):
            if halt[0]:
                break
            count = _through(state, pivot, step, selection.tolerance, seed, found, count)
        step, previous = step + 1, order[event >> 1]
    return count


@kernel(allocates=False)
def _through(
    state: _State, pivot: int, step: int, tolerance: int, seed: int, found: Array, count: int
) -> int:
    """Add broken triangles through the pivot to the `count` that are found. Return the new count.

    A cycle a < pivot < b < a is broken by `value[pivot, b] - value[a, b] - value[pivot, a]`. All
    sums stay in bytes, so that vector instructions take a whole row in a few steps.
    """
    value, quota, order, where, behind, strayed = state
    (size, width), here, most = value.shape, where[pivot], np.int8(0)
    for b in range(width):
        own = value[pivot, b]
        behind[b] = own if where[b] > here else np.int8(0)
        strayed[b] = np.int8(WHOLE - own) if here < where[b] < size else own
    strayed[pivot] = 0
    for b in range(width):
        most = max(most, strayed[b])
    if most > tolerance:  # pairs that hold the pivot
        for item in range(size):
            if strayed[item] > tolerance:
                a, b = (pivot, item) if where[item] < here else (item, pivot)
                c = _worst_third(value, a, b, seed + 89 * step + 151 * item)
                if value[b, c] - value[a, c] + strayed[item] - WHOLE > tolerance:
                    count = _write(found, count, size, step, a, b, c)
    for place in range(here):  # pairs that the pivot lies between
        a, hits = order[place], np.int8(0)
        least = np.int8(value[pivot, a] + tolerance)
        for b in range(width):
            broken = np.int8(np.int8(behind[b] - value[a, b]) > least)
            hits = np.int8(hits | np.int8(quota[a, b] & -broken))
        if hits:
            for b in range(size):
                if behind[b] - value[a, b] > least and quota[a, b]:
                    quota[a, b] -= 1
                    count = _write(found, count, size, step, a, pivot, b)
    return count


@kernel(allocates=False)
def _worst_third(value: Array, a: int, b: int, seed: int) -> int:
    """Return the c with the greatest `value[b, c] - value[a, c]`, and on a tie a random one."""
    most, shift, mask = np.int16(-(2**15)), np.int16(seed), (1 << _TIE_BITS) - 1
    for c in range(value.shape[1]):
        lead, tie = np.int16(value[b, c] - value[a, c]), np.int16(c + shift) & mask
        most = max(most, np.int16(lead << _TIE_BITS | tie))
    c = int(most - shift) & mask
    while value[b, c] - value[a, c] < most >> _TIE_BITS:
        c += mask + 1
    return c


@kernel(inline=True)
def _write(found: Array, count: int, size: int, step: int, a: int, b: int, c: int) -> int:
    """Number a triangle as `model` does, and write it if there is room."""
    if count == len(found):
        return count
    least, most = min(a, b, c), max(a, b, c)
    found[count] = ((step * size + least) * size + a + b + c - least - most) * size + most
    return count + 1
