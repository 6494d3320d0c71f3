"""Where each order's value lives in a layer: a row, and one of that row's 128 lanes.

Call the first five items *lane items*. A row fixes the positions of the other items, and its
lanes are the 120 orders of the lane items in the positions that are left. So a swap of neighbours
either pairs two whole rows lane by lane, or, between two lane items, shuffles one row in a fixed
way. Both are single vector operations, however close to the end of the list the swap is.

With seven items, write * for a lane item. In the row 5**6***, a swap of positions 0 and 1 leads to
the row *5*6***. A swap of positions 1 and 2 stays in the row, and exchanges the first two lane
items: that is shuffle 0.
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

    rows: Array  # [row, position]: the item there, or -1 for a lane item; rows are sorted
    lane_orders: Array  # [lane, j]: the j-th lane item from the front
    shuffles: Array  # SHUFFLES
    partner: Array  # [position, row]: the row after a swap there, or -1 - j for shuffle j
    passes: Array  # [(position, first row, end row)]: swaps that together reach every order
    access_costs: Array  # [index, lane]: an item's position, or infinity where a lane has no order
    access_row: Array  # [item, row]: the index in `access_costs`, which many rows share
    masks: Array  # [item * 5 + j, lane]: 0 if the item is the j-th lane item, else infinite
    in_front: Array  # [item]: first and end row of those in which the item can be in front


@functools.lru_cache(maxsize=32)
def _small_layout(size: int, dtype: Any) -> Layout:
    return _build(size, dtype)


def layout(size: int, dtype: Any) -> Layout:
    """Return the tables. Small ones are kept, since searches solve many small instances."""
    return _small_layout(size, dtype) if size <= 9 else _build(size, dtype)


def orders(tables: Layout, states: Array) -> Array:
    """Decode each `row * LANES + lane` into the order that it stands for."""
    decoded: Array = tables.rows[states // LANES]
    count = min(LANE_ITEMS, decoded.shape[1])
    decoded[decoded < 0] = tables.lane_orders[states % LANES, :count].ravel()
    return decoded


def _build(size: int, dtype: Any) -> Layout:
    count, infinite = min(size, LANE_ITEMS), np.iinfo(dtype).max
    rows = _arrangements(size, count)
    lane_orders = np.array(_LANE_ORDERS, np.int8)
    # On fewer than five items, only the lanes with the missing items last are used.
    # ranks[item, lane] is j if the item is the j-th lane item.
    ranks = np.full((LANE_ITEMS, LANES), -1)
    used = np.flatnonzero((lane_orders[:, count:] == np.arange(count, LANE_ITEMS)).all(axis=1))
    ranks[:, used] = np.argsort(lane_orders[used], axis=1).T
    unused = ranks[0] < 0

    masks = np.zeros((size, LANE_ITEMS, LANES), dtype)
    masks[:count][ranks[:count, None, :] != np.arange(LANE_ITEMS)[:, None]] = infinite

    # A lane item's access costs depend only on which positions of the row are left for lane items.
    # Any other item has one position in the whole row.
    places = np.array(list(itertools.combinations(range(size), count)))
    pattern = np.zeros(1 << size, np.int16)
    pattern[(1 << places).sum(axis=1)] = np.arange(len(places))
    row_pattern = pattern[sum((rows[:, p] < 0) * (1 << p) for p in range(size))]
    access_row = [size + item * len(places) + row_pattern for item in range(count)]
    access_row += [(rows == item).argmax(axis=1) for item in range(count, size)]
    prices = [np.repeat(np.arange(size)[:, None], LANES, axis=1)]
    prices += [places[:, ranks[item]] for item in range(count)]
    price_table = np.ascontiguousarray(np.concatenate(prices) + 1, dtype)
    price_table[:, unused] = infinite

    front = np.array([-1] * count + list(range(count, size)))
    in_front = [np.searchsorted(rows[:, 0], front, side) for side in ("left", "right")]
    # The swaps of an insertion sort on the reversed list. Some of them, in turn, give any order.
    word = [place for start in reversed(range(size - 1)) for place in range(start, size - 1)]
    return Layout(
        rows,
        lane_orders,
        np.array(SHUFFLES),
        _partners(rows),
        np.array(list(_passes(rows, word, 0, 0, len(rows)))),
        price_table,
        np.array(access_row, np.int16),
        masks.reshape(-1, LANES),
        np.stack(in_front, axis=1),
    )


def _arrangements(size: int, count: int) -> Array:
    """List the distinct rows in sorted order."""
    rows = np.full((1, count), -1, np.int8)
    for item in range(count, size):
        rows = np.concatenate([np.insert(rows, place, item, axis=1) for place in range(item + 1)])
    return np.ascontiguousarray(rows[np.argsort(_keys(rows))])


def _keys(rows: Array) -> Array:
    """Read each row as a number in base 16."""
    keys = np.zeros(len(rows), np.int64)
    for column in rows.T:
        keys = keys * 16 + column + 1
    return keys


def _partners(rows: Array) -> Array:
    size, keys = rows.shape[1], _keys(rows)
    partner = np.empty((size - 1, len(rows)), np.int32)
    lane_items_before = np.zeros(len(rows), np.int32)
    for place in range(size - 1):
        change = rows[:, place + 1].astype(np.int64) - rows[:, place]
        swapped = np.searchsorted(keys, keys + change * 15 * 16 ** (size - 2 - place))
        partner[place] = np.where(change == 0, -1 - lane_items_before, swapped)
        lane_items_before += rows[:, place] < 0
    return partner


def _passes(
    rows: Array, word: list[int], depth: int, first: int, end: int
) -> Iterator[tuple[int, int, int]]:
    """Order the passes of `word` for the cache, on rows that agree before position `depth`.

    Swaps further back stay within the rows that agree on one more position, so each such block
    takes a whole run of them while it is still in the cache.
    """
    if end - first <= max(240, len(rows) // 256):
        yield from ((place, first, end) for place in word)
        return
    edges = [first, *(first + 1 + np.flatnonzero(np.diff(rows[first:end, depth]))), end]
    for here, run in itertools.groupby(word, lambda place: place == depth):
        if here:
            yield depth, first, end
        else:
            places = list(run)
            for low, high in itertools.pairwise(edges):
                yield from _passes(rows, places, depth + 1, int(low), int(high))
