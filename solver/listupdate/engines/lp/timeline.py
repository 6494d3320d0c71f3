"""The value of every pair at every access: the LP's few cells, extended along best paths."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from listupdate.engines.lp.pairs import Pairs, new_chain, split_pairs, unfold
from listupdate.engines.lp.pool import ThreadPool
from listupdate.engines.lp.prices import Prices, change_prices, change_step
from listupdate.runtime.jit import Array, kernel

WHOLE = 32  # a value counts in these parts of 1, so that a sum of three fits a signed byte

# Before access `step`, the value of "front precedes back" grows by `amount`.
CHANGE = np.dtype(
    [("step", np.int32), ("front", np.int16), ("back", np.int16), ("amount", np.int8)], align=True
)


class Timeline(NamedTuple):
    """The changes before access t are `changes[first[t] : first[t + 1]]`."""

    first: Array
    changes: Array


def extend(pairs: Pairs, cells: Array, values: Array, flips: Array, pool: ThreadPool) -> Timeline:
    """Extend the cells' values, in parts of `WHOLE`, to best paths of all pairs.

    On ties the paths stay with the schedule that has the sorted `flips`.
    """

    def follow(share: tuple[range, slice]) -> Array:
        span, own = share
        low, high = np.searchsorted(flips, [span.start * pairs.length, span.stop * pairs.length])
        room, count = 0, 2 * (high - low) + 2 * len(cells[own]) + 64
        chain, nodes = new_chain(pairs, cells[own])
        scratch = (chain, nodes, np.empty(len(chain), np.int64))
        while count > room:
            room, changes = count, np.empty(count, CHANGE)
            given = (cells[own], values[own], flips[low:high])
            count = _follow_pairs(pairs, span.start, span.stop, *given, scratch, changes)
        return changes[:count]

    shares = pool.map(follow, split_pairs(pairs, cells, pool.jobs_for(len(pairs.runs))))
    return by_step(shares, pairs.length)


def by_step(batches: list[Array], length: int) -> Timeline:
    """Sort batches of changes by their steps."""
    first = np.zeros(length + 2, np.int64)
    for batch in batches:
        _count_steps(batch, first[2:])
    np.cumsum(first, out=first)
    changes = np.empty(first[-1], CHANGE)
    for batch in batches:
        _place(batch, first[1:], changes)
    return Timeline(first[:-1], changes)


@kernel(allocates=False)
def _count_steps(changes: Array, counts: Array) -> None:
    for change in changes:
        counts[change["step"]] += 1


@kernel(allocates=False)
def _place(changes: Array, cursor: Array, ordered: Array) -> None:
    for change in changes:
        ordered[cursor[change["step"]]] = change
        cursor[change["step"]] += 1


@kernel(allocates=False)
def _follow_pairs(
    pairs: Pairs,
    start: int,
    stop: int,
    cells: Array,
    values: Array,
    flips: Array,
    scratch: tuple[Array, Array, Array],
    changes: Array,
) -> int:
    """Write the changes of the pairs `start` to `stop` while they fit. Return their number."""
    chain, nodes, lead = scratch
    count = cell = flip = 0
    for pair in range(start, stop):
        a, b = divmod(pair, pairs.size)
        if a >= b:
            continue
        base, first_cell, first_flip, written = pair * pairs.length, cell, flip, count
        while cell < len(cells) and cells[cell] < base + pairs.length:
            cell += 1
        while flip < len(flips) and flips[flip] < base + pairs.length:
            flip += 1
        own = slice(first_cell, cell)
        end = unfold(pairs, pair, cells[own], chain, nodes[own])
        theirs = flips[first_flip:flip]
        count = _follow_pair(
            pairs.prices, chain[:end], nodes[own], values[own], theirs, base, lead, changes, count
        )
        for index in range(written, min(count, len(changes))):
            changes[index]["front"], changes[index]["back"] = a, b
    return count


@kernel(allocates=False)
def _follow_pair(
    prices: Prices,
    chain: Array,
    nodes: Array,
    values: Array,
    flips: Array,
    base: int,
    lead: Array,
    changes: Array,
    count: int,
) -> int:
    """Join the values of one pair's cells by best paths, and go on to the end of its chain.

    Between two fractional values, the way is a mixture of up to three whole paths: one from 1 to 1,
    one from 0 to 0, and one that changes. `flips` less `base` are the schedule's steps of change.
    """
    low, before, passed = 0, WHOLE, 0
    for cell in range(len(nodes) + 1):
        tail = cell == len(nodes)
        high, after = (len(chain) - 1, before) if tail else (nodes[cell], values[cell])
        if high < low:
            break
        resume = passed
        for state, goal, weight in (
            (1, 1, min(before, after)),
            (0, 0, WHOLE - max(before, after)),
            (int(before > after), int(before < after), abs(before - after)),
        ):
            if weight:
                last_lead = chain[high]["votes"] if tail else (4 * goal - 2) * prices.forbidden
                _look_ahead(prices, chain, low, high, last_lead, lead)
                span = (low, high, state, weight)
                passed, count = _walk(
                    prices, chain, lead, span, flips, base, resume, changes, count
                )
        low, before = high + 1, after
    return count


@kernel(inline=True)
def _look_ahead(prices: Prices, chain: Array, low: int, high: int, ahead: int, lead: Array) -> None:
    """Set lead[i] to how much cheaper the nodes i to `high` are with a in front at node i."""
    lead[high] = ahead
    for node in range(high - 1, low - 1, -1):
        votes = chain[node]["votes"]
        rise, fall = change_prices(prices, votes)
        lead[node] = ahead = max(-fall, min(rise, ahead)) + votes


@kernel(inline=True)
def _walk(
    prices: Prices,
    chain: Array,
    lead: Array,
    span: tuple[int, int, int, int],
    flips: Array,
    base: int,
    passed: int,
    changes: Array,
    count: int,
) -> tuple[int, int]:
    """Write one whole path. It changes where that pays, or where it ties and rejoins the schedule.

    Returns how many of the schedule's flips, and how many changes, lie behind it.
    """
    low, high, state, weight = span
    earliest, rise, fall = 0, prices.opening, prices.opening
    if low:
        earliest = chain[low - 1]["last"] + 1
        rise, fall = change_prices(prices, chain[low - 1]["votes"])
    due = flips[passed] - base if passed < len(flips) else 2**62
    for index in range(low, high + 1):
        node, flipped = chain[index], -1
        while due <= node["step"]:
            flipped, passed = due, passed + 1
            due = flips[passed] - base if passed < len(flips) else 2**62
        apart = passed & 1 == state  # after an even number of flips, the schedule has the value 1
        if (-lead[index] - fall if state else lead[index] - rise) + apart > 0:
            state = 1 - state
            if count < len(changes):
                change, together = changes[count], apart and flipped >= earliest
                chosen = change_step(prices, earliest, node["step"], apart)
                change["step"] = flipped if together else chosen
                change["amount"] = weight if state else -weight
            count += 1
        earliest = node["last"] + 1
        rise, fall = change_prices(prices, node["votes"])
    return passed, count


def first_values(size: int) -> Array:
    """Return value[a, b] of "a precedes b" at the start. Rows are padded with 0 for vector code."""
    value = np.zeros((size, (size + 31) // 32 * 32), np.int8)
    value[:, :size] = np.tri(size, dtype=np.int8).T * np.int8(WHOLE)
    np.fill_diagonal(value, WHOLE // 2)
    return value


@kernel(inline=True)
def apply_changes(value: Array, changes: Array, start: int, stop: int) -> None:
    """Bring the table of values past some changes."""
    for index in range(start, stop):
        change = changes[index]
        value[change["front"], change["back"]] += change["amount"]
        value[change["back"], change["front"]] -= change["amount"]
