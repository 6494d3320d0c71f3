"""Where each order's value lives in a layer: a row, and one of that row's 128 lanes.

Call the first five items *lane items*. A row fixes the positions of the other items, and its
lanes are the 120 orders of the lane items in the positions that are left. So a swap of neighbours
either pairs two whole rows lane by lane, or, between two lane items, shuffles one row in a fixed
way. Both are single vector operations, however close to the end of the list the swap is.
"""

from __future__ import annotations

import functools
import itertools
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from listupdate.runtime.jit import Array

LANE_ITEMS = 5
LANES = 128
_LANE_ORDERS = list(itertools.permutations(range(LANE_ITEMS)))
_LANE_OF = {order: lane for lane, order in enumerate(_LANE_ORDERS)}

# SHUFFLES[j][lane] is the lane in which lane items number j and j + 1 have changed places.
SHUFFLES = [
    [_LANE_OF[(*o[:j], o[j + 1], o[j], *o[j + 2 :])] for o in _LANE_ORDERS]
    + list(range(len(_LANE_ORDERS), LANES))
    for j in range(LANE_ITEMS - 1)
]


class Layout(NamedTuple):
    """The tables of one list size and value width. The largest value stands for infinity."""

    symbols: Array  # [row, position]: the item there, or -1 for a lane item; rows are sorted
    lane_orders: Array  # [lane, j]: the j-th lane item from the front
    shuffles: Array  # SHUFFLES
    partner: Array  # [position, row]: the row after a swap there, or -1 - j for shuffle j
    plan: Array  # [(position, first row, end row)]: passes that together reach every order
    prices: Array  # [kind, lane]: access costs; infinite in lanes that hold no order
    kinds: Array  # [item, row]: which of those applies
    elsewhere: Array  # [item * 5 + j, lane]: 0 if the item is the j-th lane item, else infinite
    in_front: Array  # [item]: first and end row of those in which the item can be in front


@functools.lru_cache(maxsize=32)
def _small_layout(size: int, dtype: Any) -> Layout:
    return _build(size, dtype)


def layout(size: int, dtype: Any) -> Layout:
    """Return the tables. Small ones are kept, since searches solve many small instances."""
    return _small_layout(size, dtype) if size <= 9 else _build(size, dtype)


def orders(tables: Layout, states: Array) -> Array:
    """Decode each `row * LANES + lane` into the order that it stands for."""
    decoded: Array = tables.symbols[states // LANES]
    count = min(LANE_ITEMS, decoded.shape[1])
    decoded[decoded < 0] = tables.lane_orders[states % LANES, :count].ravel()
    return decoded


def _build(size: int, dtype: Any) -> Layout:
    count, infinite = min(size, LANE_ITEMS), np.iinfo(dtype).max
    symbols = _arrangements(size, count)
    lane_orders = np.array(_LANE_ORDERS, np.int8)
    ranks = np.full((LANE_ITEMS, LANES), -1)
    used = np.flatnonzero((lane_orders[:, count:] == np.arange(count, LANE_ITEMS)).all(axis=1))
    ranks[:, used] = np.argsort(lane_orders[used], axis=1).T
    unused = ranks[0] < 0

    elsewhere = np.zeros((size, LANE_ITEMS, LANES), dtype)
    elsewhere[:count][ranks[:count, None, :] != np.arange(LANE_ITEMS)[:, None]] = infinite

    places = np.array(list(itertools.combinations(range(size), count)))
    pattern = np.zeros(1 << size, np.int16)
    pattern[(1 << places).sum(axis=1)] = np.arange(len(places))
    row_pattern = pattern[sum((symbols[:, p] < 0) * (1 << p) for p in range(size))]
    kinds = [size + item * len(places) + row_pattern for item in range(count)]
    kinds += [(symbols == item).argmax(axis=1) for item in range(count, size)]
    prices = [np.repeat(np.arange(size)[:, None], LANES, axis=1)]
    prices += [places[:, ranks[item]] for item in range(count)]
    price_table = np.ascontiguousarray(np.concatenate(prices) + 1, dtype)
    price_table[:, unused] = infinite

    front = np.array([-1] * count + list(range(count, size)))
    in_front = [np.searchsorted(symbols[:, 0], front, side) for side in ("left", "right")]
    word = [place for start in reversed(range(size - 1)) for place in range(start, size - 1)]
    return Layout(
        symbols,
        lane_orders,
        np.array(SHUFFLES),
        _partners(symbols),
        np.array(list(_passes(symbols, word, 0, 0, len(symbols)))),
        price_table,
        np.array(kinds, np.int16),
        elsewhere.reshape(-1, LANES),
        np.stack(in_front, axis=1),
    )


def _arrangements(size: int, count: int) -> Array:
    """List the distinct rows in sorted order."""
    rows = np.full((1, count), -1, np.int8)
    for item in range(count, size):
        rows = np.concatenate([np.insert(rows, place, item, axis=1) for place in range(item + 1)])
    return np.ascontiguousarray(rows[np.argsort(_keys(rows))])


def _keys(rows: Array) -> Array:
    keys = np.zeros(len(rows), np.int64)
    for column in rows.T:
        keys = keys * 16 + column + 1
    return keys


def _partners(symbols: Array) -> Array:
    size, keys = symbols.shape[1], _keys(symbols)
    partner = np.empty((size - 1, len(symbols)), np.int32)
    lane_items_before = np.zeros(len(symbols), np.int32)
    for place in range(size - 1):
        change = symbols[:, place + 1].astype(np.int64) - symbols[:, place]
        swapped = np.searchsorted(keys, keys + change * 15 * 16 ** (size - 2 - place))
        partner[place] = np.where(change == 0, -1 - lane_items_before, swapped)
        lane_items_before += symbols[:, place] < 0
    return partner


def _passes(
    symbols: Array, word: list[int], depth: int, first: int, end: int
) -> Iterator[tuple[int, int, int]]:
    """Order the passes of `word` for the cache, on rows that agree before position `depth`.

    Swaps further back stay within the rows that agree on one more position, so each such block
    takes a whole run of them while it is still in the cache.
    """
    if end - first <= max(240, len(symbols) // 256):
        yield from ((place, first, end) for place in word)
        return
    edges = [first, *(first + 1 + np.flatnonzero(np.diff(symbols[first:end, depth]))), end]
    for here, run in itertools.groupby(word, lambda place: place == depth):
        if here:
            yield depth, first, end
        else:
            places = list(run)
            for low, high in itertools.pairwise(edges):
                yield from _passes(symbols, places, depth + 1, int(low), int(high))
