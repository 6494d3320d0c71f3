"""The DP's kernels for the rule `any` and for transfers, on whole rows of a layer at a time.

A layer holds, for each order, the least cost of arriving at the next access in that order, less a
running offset. Values are unsigned and additions saturate; `vectors.value_type` says why that
loses nothing.
"""

from __future__ import annotations

from typing import Any

import numpy as np

from listupdate.engines.dp.layout import LANE_ITEMS, LANES, Layout
from listupdate.engines.dp.rows import (
    add,
    filled,
    least,
    load,
    maximum,
    minimum,
    shuffled,
    store,
    subtract,
)
from listupdate.runtime.jit import Array, kernel

ANY_ITEM = -1  # in place of a mover: every item may move


def load_simd() -> None:
    """Teach Numba the operations on rows, which it needs to compile these kernels."""
    import listupdate.engines.dp.simd  # noqa: F401


@kernel
def reorder(layer: Array, partner: Array, passes: Array, price: Any, halt: bytearray) -> None:
    """Set w[order] to the least w[other] + price * distance(other, order).

    Each pass offers one swap: w = min(w, w[swapped at one position] + price). On three items the
    positions are 1, 0, 1. Taking or leaving each of these swaps reaches every order by its fewest
    swaps, since they spell a reduced word of the reversal.
    """
    step = filled(price)
    for index in range(len(passes)):
        if halt[0]:
            return
        partners = partner[passes[index, 0]]
        for row in range(passes[index, 1], passes[index, 2]):
            other = partners[np.uint64(row)]
            if other > row:
                here, there = load(layer, row), load(layer, other)
                store(layer, row, minimum(here, add(there, step)))
                store(layer, other, minimum(there, add(here, step)))
            elif other < 0:
                here = load(layer, row)
                store(layer, row, minimum(here, add(shuffled(here, -1 - other), step)))


@kernel
def _transfer(layer: Array, tables: Layout, mover: int, prices: Array) -> None:
    """Let `mover` go anywhere, at prices[0] a step forward and prices[1] a step back.

    Orders that agree on the other items form a line, such as xab, axb, abx. We walk the mover from
    the front to the back and return, with w[here] = min(w[here], w[previous] + price) at each step.
    A mask blanks the lanes in which a lane item that moves is not yet at that position. A row is
    on at most five such walks, so the whole layer takes O(l!).
    """
    partner, masks = tables.partner, tables.masks
    forward, backward = filled(prices[0]), filled(prices[1])
    last = len(partner)
    for row in range(tables.in_front[mover, 0], tables.in_front[mover, 1]):
        mask = mover * LANE_ITEMS
        carried = maximum(load(layer, row), load(masks, mask))
        for scan in range(2 * last):
            back = scan < last
            other = partner[scan if back else 2 * last - 1 - scan, row]
            if other < 0:
                carried = shuffled(carried, -1 - other)
                mask += 1 if back else -1
            else:
                row = other
            here = minimum(load(layer, row), add(carried, backward if back else forward))
            store(layer, row, here)
            carried = maximum(here, load(masks, mask))


@kernel
def advance(
    layer: Array, tables: Layout, steps: Array, prices: Array, saved: Array, halt: bytearray
) -> int:
    """Apply each step (the item accessed, then the mover), and return the growth of the offset.

    `prices` are those of a swap forward and back, and infinity. Each access subtracts the layer's
    minimum. If `saved` has room, it gets each step's layer.
    """
    lowest = load(layer, 0)
    for row in range(len(layer)):
        lowest = minimum(lowest, load(layer, row))
    offset = 0
    for step in range(len(steps)):
        item, mover = steps[step, 0], steps[step, 1]
        if halt[0]:
            break
        offset += int(np.int64(least(lowest)))
        shift, lowest = filled(least(lowest)), filled(prices[2])
        access_row, access = tables.access_row[item], tables.access_costs
        for row in range(len(layer)):
            here = add(subtract(load(layer, row), shift), load(access, access_row[row]))
            store(layer, row, here)
            lowest = minimum(lowest, here)
        if mover == ANY_ITEM:
            reorder(layer, tables.partner, tables.passes, prices[0], halt)
        else:
            _transfer(layer, tables, mover, prices)
        if step < len(saved):
            copy = saved[step]
            for row in range(len(layer)):
                store(copy, row, load(layer, row))
    return offset


@kernel
def retrace(saved: Array, tables: Layout, steps: Array, prices: Array, states: Array) -> None:
    """From states[-1], find the state before each step.

    If an order's saved value is a neighbour's plus the price of the swap between them, a best path
    comes through that neighbour. Follow such swaps until there is none.
    """
    last = len(tables.partner)
    row, lane = divmod(states[len(steps)], LANES)
    for step in range(len(steps) - 1, -1, -1):
        layer, mover = saved[step], steps[step, 1]
        place = 0
        while place < last:
            price = prices[0]
            if mover != ANY_ITEM:
                position = np.int64(tables.access_costs[tables.access_row[mover, row], lane]) - 1
                ahead = place - position  # 0 or -1 if this swap involves the mover
                price = prices[-ahead] if -1 <= ahead <= 0 else prices[2]
            other = np.int64(tables.partner[place, row])
            near = (other, lane) if other >= 0 else (row, tables.shuffles[-1 - other, lane])
            if layer[row, lane] >= price and layer[row, lane] - price == layer[near]:
                (row, lane), place = near, 0
            else:
                place += 1
        states[step] = row * LANES + lane
