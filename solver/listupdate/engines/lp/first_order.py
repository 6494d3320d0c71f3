"""An approximate solver for the LP: coordinate ascent on its multipliers, with proximal steps.

Let `pull` be the cells' values less `rate` times their reduced costs. The values nearest to it in
[0, 1] solve the LP with a quadratic penalty on moving. An iteration sets each triangle's multiplier
and each link's flow, in turn, so that those values meet its constraint, and then moves the values
there. Floating point is enough: any multipliers give a bound, which `bounds` works out in integers.
"""

from __future__ import annotations

from functools import partial
from typing import NamedTuple

import numpy as np

from listupdate.engines.lp.model import Model
from listupdate.engines.lp.pool import ThreadPool
from listupdate.runtime.jit import Array, kernel

_BURST = 10  # iterations after which the threads wait for each other, and look at the clock
_BLOCK = 2**15  # triangles, whose cells are stored together so that they stay in the cache
_STRIDE = 7  # neighbouring triangles share cells, and the processor would wait for each in turn

# The rows of a table that has a column for each cell.
_LOW, _HIGH, _FLOW, _PULL, _VALUE, _SUM = range(6)
_Real = np.float32


class Point(NamedTuple):
    """An iterate, in float32."""

    values: Array  # of the cells
    multipliers: Array  # of the triangles
    flows: Array  # from each cell to the next, within its link's low..high; NaN if not known yet


class Settings(NamedTuple):
    """How to iterate."""

    iterations: int  # the second half is averaged
    rate: float  # how far a value moves for each unit of its reduced cost
    slack: float = 0.0  # by how much a triangle may be broken for free; it thins out multipliers


class _Work(NamedTuple):
    """The iterate, arranged for speed.

    The cells are sorted by block, and otherwise keep their order, so nearly all links join
    neighbours. Every other cell then goes to the second half of the table. A link thus joins like
    places in the two halves, and vector instructions can update many at once. The other links are
    *far*.
    """

    sides: Array  # uint32[triangles, 3]: columns of the table
    multipliers: Array
    multiplier_sums: Array
    table: Array  # float32[6, columns]; a link is in the column of its first cell
    far_ends: Array  # uint32[far links, 2]
    far_links: Array  # float32[far links, 3]: _LOW, _HIGH and _FLOW


def iterate(
    model: Model, cost: Array, start: Point, settings: Settings, pool: ThreadPool
) -> tuple[Point, Point]:
    """Return the last iterate and an average one, with `cost` in place of the model's.

    Each thread takes a stretch of time, so they meet only in a few links and cells. An update lost
    there disturbs the iterate a little, until the next call works out `pull` afresh.
    """
    low, high, rows = model.terms.low, model.terms.high, len(model.sides)
    threads, half = pool.threads_for(rows * _BURST // 2), len(cost) // 2 + 2
    blocks_each = 1 + rows // (threads * _BLOCK)
    block_rows = 1 + rows // (threads * blocks_each)
    table, sides = np.zeros((6, 2 * half), np.float32), np.empty((rows, 3), np.uint32)
    column, is_far = np.empty(len(cost), np.uint32), low < high
    block_ends = np.zeros(threads * blocks_each + 1, np.int64)
    _arrange(model.sides, block_rows, block_ends, half, column, is_far, sides)
    multipliers, flows = start.multipliers.copy(), start.flows.copy()
    start = Point(start.values, multipliers, flows)
    _set_up(model.sides, low, high, 1.0 * cost, start, settings.rate, column, is_far, table)
    far = np.flatnonzero(is_far)
    far = far[np.argsort(column[far] % half)]
    far_ends = np.stack([column[far], column[far + 1]], axis=1)
    far_links = np.stack([low[far], high[far], flows[far]], axis=1, dtype=np.float32)
    work = _Work(sides, multipliers, np.zeros_like(multipliers), table, far_ends, far_links)

    row_cuts = np.arange(threads + 1) * blocks_each * block_rows
    column_cuts = np.append(0, (block_ends[blocks_each - 1 : -1 : blocks_each] + 1) // 2)
    far_cuts = np.searchsorted(far_ends[:, 0] % half, column_cuts)
    cuts = np.stack([row_cuts, column_cuts, far_cuts], axis=1)
    bursts = max(2, settings.iterations // _BURST)
    averaged = bursts // 2
    for left in reversed(range(bursts)):
        weight = 1 / (averaged * _BURST) if left < averaged else 0.0
        pool.map(partial(_burst, work, settings, weight, cuts), range(threads))

    flows = table[_FLOW].take(column)
    flows[far] = far_links[:, _FLOW]
    last = Point(table[_VALUE].take(column), multipliers, flows)
    return last, Point(table[_SUM].take(column), work.multiplier_sums, flows)


@kernel(allocates=False)
def _arrange(
    sides: Array,
    block_rows: int,
    starts: Array,
    half: int,
    column: Array,
    is_far: Array,
    columns_of_sides: Array,
) -> None:
    """Give each cell its column, by a counting sort that leaves each block's end in `starts`.

    `is_far` marks all links on entry, and only those between two blocks on return.
    """
    for row in range(len(sides)):
        for side in range(3):
            column[sides[row, side]] = row // block_rows
    for block in column:
        starts[block + 1] += 1
    for block in range(1, len(starts)):
        starts[block] += starts[block - 1]
    for cell, block in enumerate(column):
        is_far[cell] = is_far[cell] and column[cell + 1] != block
        column[cell] = starts[block] // 2 + starts[block] % 2 * half
        starts[block] += 1
    for row in range(len(sides)):
        for side in range(3):
            columns_of_sides[row, side] = column[sides[row, side]]


@kernel(allocates=False)
def _set_up(
    sides: Array,
    low: Array,
    high: Array,
    cost: Array,
    start: Point,
    rate: float,
    column: Array,
    is_far: Array,
    table: Array,
) -> None:
    """Fill the table's column of each cell. An unknown flow cancels its cell's cost, if it can."""
    values, multipliers, flows = start
    for row, multiplier in enumerate(multipliers):
        cost[sides[row, 0]] += multiplier
        cost[sides[row, 1]] += multiplier
        cost[sides[row, 2]] -= multiplier
    incoming = 0.0
    for cell, at in enumerate(column):
        wanted = incoming - cost[cell] if np.isnan(flows[cell]) else flows[cell]
        flows[cell] = flow = max(low[cell], min(high[cell], wanted))
        table[_VALUE, at] = values[cell]
        table[_PULL, at] = values[cell] - rate * (cost[cell] + flow - incoming)
        if not is_far[cell]:
            table[_LOW, at], table[_HIGH, at], table[_FLOW, at] = low[cell], high[cell], flow
        incoming = flow


@kernel(fastmath=True, allocates=False)
def _burst(work: _Work, settings: Settings, weight: float, cuts: Array, own: int) -> None:
    """Iterate on one thread's stretch. Each iterate is added to the sums with this `weight`.

    `cuts[own]` has the stretch's first triangle, its first column, and its first far link.
    """
    table, half = work.table, work.table.shape[1] // 2
    step, share, pull = np.float32(settings.rate), np.float32(weight), table[_PULL]
    rows, first, end = slice(cuts[own, 0], cuts[own + 1, 0]), cuts[own, 1], cuts[own + 1, 1]
    multipliers, sums = work.multipliers[rows], work.multiplier_sums[rows]
    for _ in range(_BURST):
        _update_triangles(work.sides[rows], multipliers, pull, step, np.float32(settings.slack))
        _update_links(table, first, half + first, end - first, step)
        _update_links(table, half + first, first + 1, end - first, step)
        for index in range(cuts[own, 2], cuts[own + 1, 2]):
            i, j, link = work.far_ends[index, 0], work.far_ends[index, 1], work.far_links[index]
            pull[i], pull[j], link[_FLOW] = _link(
                pull[i], pull[j], link[_FLOW], link[_LOW], link[_HIGH], step
            )
        for begin in (first, half + first):
            _move(table, begin, end - first, share)
        if weight:
            for row in range(len(sums)):
                sums[row] += share * multipliers[row]


@kernel(fastmath=True, allocates=False)
def _update_links(table: Array, left: int, right: int, count: int, rate: _Real) -> None:
    """Update the links from `count` columns, from `left` on, to as many from `right` on."""
    for offset in range(count):
        i, j = np.uint64(left + offset), np.uint64(right + offset)
        table[_PULL, i], table[_PULL, j], table[_FLOW, i] = _link(
            table[_PULL, i], table[_PULL, j], table[_FLOW, i], table[_LOW, i], table[_HIGH, i], rate
        )


@kernel(fastmath=True, allocates=False)
def _move(table: Array, first: int, count: int, share: _Real) -> None:
    """Make the proximal step. The reduced costs stay, so `pull` moves with the value."""
    for offset in range(count):
        i = np.uint64(first + offset)
        value = _clip(table[_PULL, i])
        table[_PULL, i] += value - table[_VALUE, i]
        table[_VALUE, i] = value
        table[_SUM, i] += share * value


@kernel(fastmath=True, allocates=False)
def _update_triangles(
    sides: Array, multipliers: Array, pull: Array, rate: _Real, slack: _Real
) -> None:
    """Make an ascent step on each multiplier in turn, and keep `pull` up to date."""
    zero, gain = np.float32(0), np.float32(1 / (3 * rate))
    above, below = gain + slack * gain, slack * gain
    for begin in range(0, len(sides), _STRIDE * 64):
        stop = min(begin + _STRIDE * 64, len(sides))
        for offset in range(_STRIDE):
            for signed in range(begin + offset, stop, _STRIDE):
                row = np.uint64(signed)  # an unsigned index needs no test for wrapping round
                i, j, k, old = sides[row, 0], sides[row, 1], sides[row, 2], multipliers[row]
                ab, bc, ac = pull[i], pull[j], pull[k]
                wanted = old + gain * (_clip(ab) + _clip(bc) - _clip(ac))
                multipliers[row] = new = max(wanted - above, zero) + min(wanted + below, zero)
                shift = rate * (new - old)
                pull[i], pull[j], pull[k] = ab - shift, bc - shift, ac + shift


@kernel(fastmath=True, allocates=False)
def _link(
    left: _Real, right: _Real, flow: _Real, low: _Real, high: _Real, rate: _Real
) -> tuple[_Real, _Real, _Real]:
    """Make an ascent step on a link's flow. Return the two pulls, drawn together, and the flow."""
    new = min(max(flow + np.float32(0.5) / rate * (_clip(left) - _clip(right)), low), high)
    shift = rate * (new - flow)
    return left - shift, right + shift, new


@kernel(fastmath=True, allocates=False)
def _clip(value: _Real) -> _Real:
    return min(max(value, np.float32(0)), np.float32(1))
