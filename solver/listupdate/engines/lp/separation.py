"""Separation: finding the triangles that a timeline breaks, which become cutting planes."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from listupdate.engines.lp.model import nearer
from listupdate.engines.lp.pairs import Pairs, move_step
from listupdate.engines.lp.pool import ThreadPool
from listupdate.engines.lp.timeline import WHOLE, Timeline, apply_changes, first_values
from listupdate.runtime.arrays import distinct
from listupdate.runtime.jit import Array, kernel


class Selection(NamedTuple):
    """Which of the broken triangles to take."""

    tolerance: int  # those whose turn lies outside 0..WHOLE by more than this
    per_change: int  # of those that one change breaks; one is often enough to undo it
    most: int  # in all; the most broken come first


def broken_triangles(
    pairs: Pairs,
    timeline: Timeline,
    selection: Selection,
    rng: np.random.Generator,
    pool: ThreadPool,
) -> Array:
    """Return, sorted, some broken triangles: at least one, if any is beyond the tolerance."""
    first = timeline.first
    threads = pool.threads_for(int(first[-1]))
    cuts = [*np.searchsorted(first, np.arange(threads) * first[-1] // threads), pairs.length]
    seeds = rng.integers(2**30, size=threads)

    def scan(thread: int) -> tuple[Array, Array]:
        start, stop = cuts[thread], cuts[thread + 1]
        room = 2 * selection.per_change * (first[stop] - first[start])
        found, excess = np.empty(room, np.int64), np.empty(room, np.int8)
        count = _scan(pairs, timeline, start, stop, selection, seeds[thread], found, excess)
        return found[:count], excess[:count]

    found, excess = map(np.concatenate, zip(*pool.map(scan, range(threads)), strict=True))
    if len(found) > selection.most:
        ranking = np.argpartition(excess + rng.random(len(found), np.float32), -selection.most)
        found = found[ranking[-selection.most :]]
    return distinct(found)


@kernel
def _scan(
    pairs: Pairs,
    timeline: Timeline,
    start: int,
    stop: int,
    selection: Selection,
    seed: int,
    found: Array,
    excess: Array,
) -> int:
    """Write broken triangles, and by how much each is broken. Return their number.

    The time for which a triangle is broken begins and ends with a change to one of its pairs, so
    only the accesses on either side of a change are tested.
    """
    first, changes = timeline
    value, thirds = first_values(pairs.size), np.empty(pairs.size, np.int64)
    apply_changes(value, changes, 0, first[start])
    count = 0
    for step in range(start, stop):
        for applied in range(2):
            apply_changes(value, changes, first[step], first[step + applied])
            for index in range(first[step], first[step + 1]):
                a, b = int(changes[index]["front"]), int(changes[index]["back"])
                if (changes[index]["amount"] > 0) != applied:
                    a, b = b, a
                slack = WHOLE - value[a, b]
                broken = _thirds(value, a, b, slack + selection.tolerance, thirds)
                taken = min(broken, selection.per_change)
                for number in range(taken):
                    c = thirds[(seed + index + number * broken // taken) % broken]
                    found[count] = _triangle(pairs, step - 1 + applied, a, b, c)
                    excess[count] = value[b, c] - value[a, c] - slack
                    count += 1
    return count


@kernel(inline=True)
def _thirds(value: Array, a: int, b: int, slack: int, thirds: Array) -> int:
    """List each c for which [b<c] - [a<c] exceeds `slack`, and return their number."""
    worst = np.int8(0)
    for c in range(value.shape[1]):
        worst = max(worst, np.int8(value[b, c] - value[a, c]))
    count = 0
    for c in range(len(value) if worst > slack else 0):
        thirds[count] = c
        count += value[b, c] - value[a, c] > slack
    return count


@kernel
def _triangle(pairs: Pairs, step: int, a: int, b: int, c: int) -> int:
    """Number a triangle. All the steps in which none of its items can move give one number."""
    mark = nearer(pairs.prices, move_step(pairs, a, step), move_step(pairs, b, step))
    mark = nearer(pairs.prices, mark, move_step(pairs, c, step))
    least, most = min(a, b, c), max(a, b, c)
    return ((mark * pairs.size + least) * pairs.size + a + b + c - least - most) * pairs.size + most
