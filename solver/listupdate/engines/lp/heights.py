"""Schedules in which each item has a *height*, and the list is sorted by height, lowest first.

An item changes its height only at its *stops*: one at the start, one at each of its requests, and
any others. The first l stops put the items in, one by one from the back, which is the opening.
Under `any`, a request is served at the lower of its stop's two heights. From the list abc, this
serves bccca at the cost 9:

    item        a   b   c   b   c   c   c   a
    requested               x   x   x   x   x
    height      3   5   7   5   1   1   1   3

That takes room for each move, where a tape needs it for each swap. Heights are odd and distinct,
so that each even number is a gap between two. A Fenwick tree over them gives positions.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy import uint64  # an unsigned index needs no test for wrapping round

from listupdate.engines.greedy.transfers import move_item
from listupdate.engines.lp.prices import AFTER, ANYTIME, BEFORE, Prices
from listupdate.runtime.jit import Array, kernel


class Stops(NamedTuple):
    """A schedule, in the order of time."""

    item: Array  # int32[stops]
    requested: Array  # bool[stops]
    height: Array  # int32[stops]: after the stop


def from_moves(moves: Array, requests: Array, size: int, prices: Prices) -> Stops:
    """Return stops that cost no more than the moves."""
    count = size + len(requests) + np.count_nonzero(moves[:, 0])
    item, names, below, rank = np.empty((4, count + 1), np.int32)
    order, name = np.tile(np.arange(size, dtype=np.int32), (2, 1))
    requested = np.zeros(count, bool)
    _name_heights(moves, requests, order, name, below, Stops(item, requested, names), rank)
    stops = Stops(item[:-1], requested, rank[names[:-1]])
    # A move next to its item's request needs no stop of its own: keep the later of the two.
    for timing, request_first in ((AFTER, True), (BEFORE, False)):
        if prices.timing in (timing, ANYTIME):
            item, requested, _ = stops
            joined = (item[:-1] == item[1:]) & (requested[:-1] != requested[1:])
            joined &= (requested[:-1] == request_first) & (np.arange(len(joined)) >= size)
            requested[1:] |= joined
            stops = Stops(*(column[~np.append(joined, False)] for column in stops))
    return renumbered(stops, size)


@kernel(allocates=False)
def _name_heights(
    moves: Array,
    requests: Array,
    order: Array,
    name: Array,
    below: Array,
    stops: Stops,
    rank: Array,
) -> None:
    """Write a stop for each item, move and request, and the `rank` of each one's height.

    A height is named by the first stop that has it, and `name[x]` is item x's present one. `below`
    links all the names from the highest down, and its last entry is the head.
    """
    item, requested, height = stops
    size, head, done = len(order), len(below) - 1, 0
    while done < len(moves) and moves[done, 0] == 0:
        move_item(order, moves[done, 1], moves[done, 2])
        done += 1
    below[head], count = order[size - 1], size
    for place in range(size):
        item[place] = height[place] = place
        below[order[place]] = order[place - 1] if place else head
    for step, request in enumerate(requests):
        while done < len(moves) and moves[done, 0] == step:
            source, target = moves[done, 1], moves[done, 2]
            move_item(order, source, target)
            mover = order[target]
            above = name[order[target + 1]] if target + 1 < size else head
            below[count], below[above] = below[above], count
            item[count], height[count], name[mover] = mover, count, count
            count, done = count + 1, done + 1
        item[count], requested[count], height[count] = request, True, name[request]
        count += 1
    at = below[head]
    while at != head:
        rank[at], at, count = count, below[at], count - 1


def renumbered(stops: Stops, size: int) -> Stops:
    """Return the stops with the heights 1, 3, 5, ..., and without those that do nothing."""
    stops = Stops(*(column.copy() for column in stops))
    starts, latest = np.zeros(stops.height.max() + 2, np.int32), np.full((3, size), -1, np.int32)
    count = _renumber(stops, starts, latest)
    return Stops(*(column[:count] for column in stops))


@kernel(allocates=False)
def _renumber(stops: Stops, starts: Array, latest: Array) -> int:
    """Sort the heights by counting. `latest` has rows for each item's height so far."""
    item, requested, height = stops
    counted, last_old, last_new = latest[0], latest[1], latest[2]
    for stop, own in enumerate(item):
        starts[height[stop] + 1] += height[stop] != counted[own]
        counted[own] = height[stop]
    for index in range(1, len(starts)):
        starts[index] += starts[index - 1]
    count = 0
    for stop, own in enumerate(item):
        old = height[stop]
        moving = old != last_old[own]
        if moving:
            last_old[own], last_new[own] = old, 2 * starts[old] + 1
            starts[old] += 1
        item[count], requested[count], height[count] = own, requested[stop], last_new[own]
        count += moving or requested[stop]
    return count


def to_moves(stops: Stops, size: int, prices: Prices) -> tuple[int, Array]:
    """Return the schedule's cost and its moves."""
    moves = np.empty((len(stops.item), 3), np.int64)
    cost, count = _write_moves(stops, prices, *new_tree(stops, size), moves)
    return cost, moves[:count].copy()


@kernel(allocates=False)
def _write_moves(
    stops: Stops, prices: Prices, tree: Array, present: Array, moves: Array
) -> tuple[int, int]:
    item, requested, height = stops
    cost = count = step = 0
    for stop, own in enumerate(item):
        source = total_below(tree, present[own])
        add_at(tree, present[own], -1)
        target, present[own] = total_below(tree, height[stop]), height[stop]
        add_at(tree, present[own], 1)
        after = prices.timing == AFTER or (prices.timing == ANYTIME and source < target)
        after = after and requested[stop]
        if source != target and not (after and stop == len(item) - 1):
            moves[count, 0], moves[count, 1], moves[count, 2] = step + after, source, target
            price = prices.forward if target < source and requested[stop] else prices.opening
            cost, count = cost + price * abs(source - target), count + 1
        if requested[stop]:
            cost, step = cost + 1 + (source if after else target), step + 1
    return cost, count


def new_tree(stops: Stops, size: int) -> tuple[Array, Array]:
    """Return an empty Fenwick tree, and each item's height before the opening: above all."""
    top = int(stops.height.max()) + 2
    return np.zeros(top // 2 + 1, np.int64), np.full(size, top, np.int32)


@kernel(allocates=False)
def add_at(tree: Array, height: int, amount: int) -> None:
    """Add an amount at an odd height."""
    node = (height >> 1) + 1
    while node < len(tree):
        tree[uint64(node)] += amount
        node += node & -node


@kernel(allocates=False)
def total_below(tree: Array, height: int) -> int:
    """Return the sum of the amounts below a height."""
    node, total = height >> 1, 0
    while node:
        total += tree[uint64(node)]
        node &= node - 1
    return total
