"""Local search for wide lists: each item in turn takes the best of a few heights at each stop.

An item that keeps a height h pays for the other items' requests above h, and for their moves across
h. One pass through the stops keeps those totals for all h in a Fenwick tree. So a whole batch of
items can each follow a shortest path through some candidate heights, with all the others fixed.
The work grows with the stops alone, where that of `reroute` grows with the items times the swaps.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from listupdate.engines.lp import heights
from listupdate.engines.lp.heights import Stops, add_at, total_below
from listupdate.engines.lp.pool import ThreadPool
from listupdate.engines.lp.prices import AFTER, ANYTIME, BEFORE, Prices
from listupdate.runtime.jit import Array, kernel

_CANDIDATES = 32  # heights at each stop
_NEARBY = 16  # of them lie near the item's old path, and the rest anywhere
_SCALES = 14  # powers of 2 over which their distances from it are spread
_BATCHES = 4  # of a first sweep; items of one batch do not see each other's changes
_MOST_BATCHES = 64
_COUNT_BITS = 24  # the tree's low bits count items, and its high bits hold the totals
_UNIT = 64  # a cost of 1, against which a needless change of height weighs 1...
_EXTRA_STOP = 8  # ...or this much, if it keeps a stop that is no request

_LAYER = np.dtype(  # of an item's shortest path, at one of its stops
    [
        ("stop", np.int32),
        ("previous", np.int32),  # the item's previous layer
        ("height", np.int32, _CANDIDATES),
        ("origin", np.int8, _CANDIDATES),  # the candidate there from which each is best reached
    ]
)


class _Paths(NamedTuple):
    """The shortest paths of a batch. Layer 0 stands for the time before the opening."""

    lane: Array  # [l]: each item's number in the batch, or -1
    layers: Array  # _LAYER[]
    latest: Array  # [batch]: each item's latest layer
    cost: Array  # [batch, candidates]: up to that layer, less the tree's totals at that time
    scratch: Array  # [4, candidates]


def sweeps(
    moves: Array,
    requests: Array,
    size: int,
    prices: Prices,
    rng: np.random.Generator,
    pool: ThreadPool,
) -> Iterator[tuple[int, Array]]:
    """Yield the cost and the moves after each sweep, which may be dearer, until time is up."""
    stops = heights.from_moves(moves, requests, size, prices)
    has_extra_stops = len(stops.item) > size + len(requests)  # a transfer rule allows none
    if (has_extra_stops and prices.timing != ANYTIME) or prices.opening == prices.forbidden:
        return
    batches, before = _BATCHES, np.inf
    while not pool.control.expired():
        for batch in np.array_split(rng.permutation(size), min(size, batches)):
            if not pool.control.expired():
                stops = _improved(stops, size, batch, prices, int(rng.integers(2**40)), pool)
        cost, moves = heights.to_moves(stops, size, prices)
        yield cost, moves
        if cost > before:  # items of one batch got in each other's way
            batches = min(_MOST_BATCHES, 2 * batches)
        before = cost


def _improved(
    stops: Stops, size: int, batch: Array, prices: Prices, seed: int, pool: ThreadPool
) -> Stops:
    new, counts = stops.height.copy(), np.bincount(stops.item)

    def improve(items: Array) -> None:
        lane, (tree, present) = np.full(size, -1), heights.new_tree(stops, size)
        lane[items] = np.arange(len(items))
        layers = np.empty(1 + counts[items].sum(), _LAYER)
        layers[0]["height"] = present[0]
        cost, scratch = np.zeros((len(items), _CANDIDATES), int), np.empty((4, _CANDIDATES), int)
        paths = _Paths(lane, layers, np.zeros_like(items), cost, scratch)
        _find_paths(stops, prices, seed, tree, present, paths, new, pool.control.halt)

    pool.map_all(improve, np.array_split(batch, pool.threads_for(_CANDIDATES * len(new))))
    if prices.timing == BEFORE:  # a move before the first access is part of the opening
        new[stops.item[size]] = new[size]
    return heights.renumbered(stops._replace(height=new), size)


@kernel(allocates=False)
def _find_paths(
    stops: Stops,
    prices: Prices,
    seed: int,
    tree: Array,
    present: Array,
    paths: _Paths,
    new_heights: Array,
    halt: bytearray,
) -> None:
    """Write the heights on each best path of the batch, unless `halt` is set meanwhile.

    A stop from position p to q costs `forward * (p - q)` or `backward * (q - p)`, plus p if it is a
    request. The two prices are adjusted where the request is in fact served at q.
    """
    lanes, layers, latest, cost, scratch = paths
    top, count = present[0], 0
    for stop, item in enumerate(stops.item):
        if halt[0]:
            return
        old, new, request = present[item], stops.height[stop], int(stops.requested[stop])
        forward = prices.forward - (prices.timing != AFTER) if request else prices.opening
        backward = prices.backward + request * (prices.timing == BEFORE)
        lane, present[item] = lanes[item], new
        if lane >= 0:
            _look_up(tree, layers[latest[lane]]["height"], old, scratch[0], scratch[1])
        if new == old:
            add_at(tree, old, -request << _COUNT_BITS)
        else:
            price = -forward if new < old else backward  # for the heights that the move passes
            add_at(tree, old, ((price - request) << _COUNT_BITS) - 1)
            add_at(tree, new, (-price << _COUNT_BITS) + 1)
        if lane >= 0:
            count += 1
            previous, layer = layers[latest[lane]], layers[count]
            layer["stop"], layer["previous"], latest[lane] = stop, latest[lane], count
            _choose_candidates(old, new, top, seed + item * _CANDIDATES, layer["height"])
            _look_up(tree, layer["height"], new, scratch[2], scratch[3])
            _step(
                previous["height"],
                layer["height"],
                request,
                forward,
                backward,
                scratch,
                cost[lane],
                layer["origin"],
            )
    for lane, at in enumerate(latest):
        _look_up(tree, layers[at]["height"], top, scratch[0], scratch[1])
        best = 0
        for k in range(_CANDIDATES):
            if cost[lane, k] + scratch[1, k] < cost[lane, best] + scratch[1, best]:
                best = k
        while at:
            new_heights[layers[at]["stop"]] = layers[at]["height"][best]
            best, at = layers[at]["origin"][best], layers[at]["previous"]


@kernel(allocates=False)
def _look_up(tree: Array, candidates: Array, own: int, positions: Array, totals: Array) -> None:
    """Write each candidate's position, with the item's `own` height left out, and its total."""
    for k, height in enumerate(candidates):
        both = total_below(tree, height)
        positions[k] = (both & (1 << _COUNT_BITS) - 1) - (height > own)
        totals[k] = (both >> _COUNT_BITS) * _UNIT


@kernel(allocates=False)
def _choose_candidates(old: int, new: int, top: int, seed: int, candidates: Array) -> None:
    """Take the stop's two heights, gaps at all distances from them, and gaps anywhere.

    With one seed for all of an item's stops, its path can keep a height.
    """
    for k in range(_CANDIDATES):
        bits = np.uint64(seed + k) * np.uint64(0x9E3779B97F4A7C15)
        bits = (bits ^ bits >> np.uint64(32)) * np.uint64(0xD6E8FEB86659FD93)
        word = int(np.int64(bits >> np.uint64(16)))
        draw, scale = word >> 17, word & 1023
        height = draw * top >> 31
        if k < _NEARBY:
            distance = 1 + (height >> (1 + scale % _SCALES))
            height = (old if k % 4 == 3 else new) + (distance if scale & 512 else -distance)
        candidates[k] = min(max(height, 0), top) & -2
    candidates[0], candidates[1] = new, old if old < top else new


@kernel(allocates=False)
def _step(
    old: Array,
    new: Array,
    request: int,
    forward: int,
    backward: int,
    scratch: Array,
    cost: Array,
    origin: Array,
) -> None:
    """Take `cost` from the `old` candidates to the `new`. `scratch` has `_look_up`'s for both.

    A path's cost carries its origin in the low bits, so that a vector minimum finds both.
    """
    sources, arriving, targets, leaving = scratch[0], scratch[1], scratch[2], scratch[3]
    for k in range(_CANDIDATES):
        arriving[k] += cost[k] + request * sources[k] * _UNIT
        cost[k] = 2**62
    for j in range(_CANDIDATES):
        source, so_far, height = sources[j], arriving[j], old[j]
        for k in range(_CANDIDATES):
            price = max(forward * (source - targets[k]), backward * (targets[k] - source))
            total = so_far + price * _UNIT + (height != new[k]) * (1 if request else _EXTRA_STOP)
            cost[k] = min(cost[k], total * _CANDIDATES + j)
    for k in range(_CANDIDATES):
        origin[k], cost[k] = cost[k] % _CANDIDATES, cost[k] // _CANDIDATES - leaving[k]
