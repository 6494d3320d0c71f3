"""The DP's kernels for the rule `any` and for transfers, on whole rows of a layer at a time.

A layer holds, for each order, the least cost of arriving at the next access in that order, less a
running offset. Values are unsigned and additions saturate; `vectors.value_type` says why that
loses nothing.
"""

# mypy: disable-error-code="no-untyped-def, no-untyped-call, untyped-decorator, misc"

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, models, register_model

from listupdate.engines.dp.layout import LANE_ITEMS, LANES, SHUFFLES, Layout
from listupdate.runtime.jit import Array, kernel

ANY_ITEM = -1  # in place of a mover: every item may move


class _Row(types.Type):
    """A row held in vector registers. LLVM splits it to suit the processor."""

    def __init__(self, dtype: Any) -> None:
        self.dtype = dtype
        super().__init__(f"Row({dtype})")


@register_model(_Row)
class _RowModel(models.PrimitiveModel):
    def __init__(self, manager: Any, row: _Row) -> None:
        super().__init__(manager, row, ir.VectorType(ir.IntType(row.dtype.bitwidth), LANES))


def _address(context: Any, builder: Any, table: Any, arguments: Any) -> Any:
    data = context.make_array(table)(context, builder, arguments[0]).data
    row = context.get_value_type(_Row(table.dtype))
    return builder.gep(builder.bitcast(data, row.as_pointer()), [arguments[1]])


def _rearranged(builder: Any, row: Any, lanes: list[int]) -> Any:
    return builder.shuffle_vector(
        row, row, ir.Constant(ir.VectorType(ir.IntType(32), LANES), lanes)
    )


def _llvm(builder: Any, name: str, result: Any, rows: Any) -> Any:
    signature = ir.FunctionType(result, [row.type for row in rows])
    name = f"llvm.{name}.v{LANES}{rows[0].type.element}"
    return builder.call(cgutils.get_or_insert_function(builder.module, signature, name), rows)


def _lanewise(name: str) -> Callable[[Any, Any], Any]:
    def operation(_: Any, left: Any, right: Any) -> Any:
        return left(left, right), lambda _, builder, __, rows: _llvm(
            builder, name, rows[0].type, rows
        )

    operation.__name__ = operation.__qualname__ = name.replace(".", "_")
    return intrinsic(operation)  # type: ignore[no-any-return]


_min, _max, _add, _subtract = map(_lanewise, ("umin", "umax", "uadd.sat", "usub.sat"))


@intrinsic
def _load(_, table, index):
    def emit(context, builder, _, arguments):
        return builder.load(_address(context, builder, table, arguments), align=1)

    return _Row(table.dtype)(table, types.intp), emit


@intrinsic
def _store(_, table, index, row):
    def emit(context, builder, _, arguments):
        builder.store(arguments[2], _address(context, builder, table, arguments), align=1)

    return types.void(table, types.intp, row), emit


@intrinsic
def _filled(_, value):
    def emit(context, builder, signature, arguments):
        empty = ir.Constant(context.get_value_type(signature.return_type), None)
        first = builder.insert_element(empty, arguments[0], ir.IntType(32)(0))
        return _rearranged(builder, first, [0] * LANES)

    return _Row(value)(value), emit


@intrinsic
def _least(_, row):
    def emit(context, builder, _, rows):
        return _llvm(builder, "vector.reduce.umin", rows[0].type.element, rows)

    return row.dtype(row), emit


@intrinsic
def _shuffled(_, row, which):
    def emit(context, builder, _, arguments):
        result = cgutils.alloca_once_value(builder, arguments[0])
        for index, lanes in enumerate(SHUFFLES):
            with builder.if_then(builder.icmp_signed("==", arguments[1], arguments[1].type(index))):
                builder.store(_rearranged(builder, arguments[0], lanes), result)
        return builder.load(result)

    return row(row, types.intp), emit


@kernel
def reorder(layer: Array, partner: Array, passes: Array, price: Any, halt: bytearray) -> None:
    """Set w[order] to the least w[other] + price * distance(other, order).

    Each pass offers one swap: w = min(w, w[swapped at one position] + price). On three items the
    positions are 1, 0, 1. Taking or leaving each of these swaps reaches every order by its fewest
    swaps, since they spell a reduced word of the reversal.
    """
    step = _filled(price)
    for index in range(len(passes)):
        if halt[0]:
            return
        partners = partner[passes[index, 0]]
        for row in range(passes[index, 1], passes[index, 2]):
            other = partners[np.uint64(row)]
            if other > row:
                here, there = _load(layer, row), _load(layer, other)
                _store(layer, row, _min(here, _add(there, step)))
                _store(layer, other, _min(there, _add(here, step)))
            elif other < 0:
                here = _load(layer, row)
                _store(layer, row, _min(here, _add(_shuffled(here, -1 - other), step)))


@kernel
def _transfer(layer: Array, tables: Layout, mover: int, prices: Array) -> None:
    """Let `mover` go anywhere, at prices[0] a step forward and prices[1] a step back.

    Orders that agree on the other items form a line, such as xab, axb, abx. We walk the mover from
    the front to the back and return, with w[here] = min(w[here], w[previous] + price) at each step.
    A mask blanks the lanes in which a lane item that moves is not yet at that position. A row is
    on at most five such walks, so the whole layer takes O(l!).
    """
    partner, masks = tables.partner, tables.masks
    forward, backward = _filled(prices[0]), _filled(prices[1])
    last = len(partner)
    for row in range(tables.in_front[mover, 0], tables.in_front[mover, 1]):
        mask = mover * LANE_ITEMS
        carried = _max(_load(layer, row), _load(masks, mask))
        for scan in range(2 * last):
            back = scan < last
            other = partner[scan if back else 2 * last - 1 - scan, row]
            if other < 0:
                carried = _shuffled(carried, -1 - other)
                mask += 1 if back else -1
            else:
                row = other
            here = _min(_load(layer, row), _add(carried, backward if back else forward))
            _store(layer, row, here)
            carried = _max(here, _load(masks, mask))


@kernel
def advance(
    layer: Array, tables: Layout, steps: Array, prices: Array, saved: Array, halt: bytearray
) -> int:
    """Apply each step (the item accessed, then the mover), and return the growth of the offset.

    `prices` are those of a swap forward and back, and infinity. Each access subtracts the layer's
    minimum. If `saved` has room, it gets each step's layer.
    """
    lowest = _load(layer, 0)
    for row in range(len(layer)):
        lowest = _min(lowest, _load(layer, row))
    offset = 0
    for step in range(len(steps)):
        item, mover = steps[step, 0], steps[step, 1]
        if halt[0]:
            break
        offset += int(np.int64(_least(lowest)))
        shift, lowest = _filled(_least(lowest)), _filled(prices[2])
        access_row, access = tables.access_row[item], tables.access_costs
        for row in range(len(layer)):
            here = _add(_subtract(_load(layer, row), shift), _load(access, access_row[row]))
            _store(layer, row, here)
            lowest = _min(lowest, here)
        if mover == ANY_ITEM:
            reorder(layer, tables.partner, tables.passes, prices[0], halt)
        else:
            _transfer(layer, tables, mover, prices)
        if step < len(saved):
            copy = saved[step]
            for row in range(len(layer)):
                _store(copy, row, _load(layer, row))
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
