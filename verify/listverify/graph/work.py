"""Work functions as rows of small integers, served many rows at a time.

After some requests, the *work function* gives for each order the least cost of serving them and
ending in that order. It is all that the future needs to know of the past. A *row* lists its values
for `orders(size)`, less their minimum; what that minimum gains with a request is its *growth*.

On the list 0 1 the orders are (0 1) and (1 0), and the first row is [0, 1]. A request to item 1
costs 2 and 1 there, which makes [2, 2]: the row [0, 0], and a growth of 2.
"""

from __future__ import annotations

from functools import cache
from itertools import permutations
from typing import Any, Protocol

import numpy as np
from numpy.typing import NDArray

from listupdate.runtime.control import Control
from listverify import reference

Array = NDArray[Any]

UNREACHABLE = 10_000  # three of these still fit in 16 bits
_MOST_CAP = 100  # a cap that keeps rising past this is given up


class WorkFunctions(Protocol):
    """One way to charge for requests. `start` is the row before the first.

    `row[renamed[k]]` is the same work function after renaming k, which gives the item
    `orders[k][i]` the name i.
    """

    start: Array
    renamed: Array

    def serve(self, rows: Array, request: int) -> tuple[Array, Array]:
        """Return the rows after a request, and how much the least cost grew in each."""


@cache
def orders(size: int) -> Array:
    """Return all orders of 0..size-1, sorted. Renaming k is the one that sorts order k."""
    return np.array(list(permutations(range(size))))


@cache
def compositions(size: int) -> Array:
    """Return the table whose entry (k, j) is the order that renaming k turns into order j."""
    every = orders(size)
    code = size ** np.arange(size)[::-1]
    return np.searchsorted(every @ code, every[:, every] @ code)


@cache
def inverses(size: int) -> Array:
    """Return the table whose entry (k, j) is the order into which renaming k turns order j."""
    return np.argsort(compositions(size), axis=1)


@cache
def order_numbers(size: int) -> dict[tuple[int, ...], int]:
    """Return each order's row in `orders`."""
    return {tuple(order): number for number, order in enumerate(orders(size).tolist())}


def sorting_passes(size: int) -> list[tuple[int, Array]]:
    """Return bubble sort's steps: a place, and what a swap there makes of each order.

    Any order becomes any other by some of these swaps in turn, with no pair swapped twice.
    """
    passes = []
    for place in (place for end in range(size - 1, 0, -1) for place in range(end)):
        swap = (*range(place), place + 1, place, *range(place + 2, size))
        passes.append((place, compositions(size)[:, order_numbers(size)[swap]]))
    return passes


class OptimumWork:
    """The optimum's work functions at any swap cost: the least cost of ending in each order."""

    def __init__(self, size: int, swap_cost: int) -> None:
        every = orders(size)
        inversions = np.triu(every[:, :, None] > every[:, None, :]).sum(axis=(1, 2))
        kind = np.min_scalar_type(swap_cost * (int(inversions.max()) + 1) + size)
        self.start = (swap_cost * inversions).astype(kind)
        self.renamed = compositions(size)
        self._access = (np.argsort(every, axis=1).T + 1).astype(kind)
        self._swap_cost, self._passes = swap_cost, sorting_passes(size)

    def serve(self, rows: Array, request: int) -> tuple[Array, Array]:
        """Add each order's access cost, and then let the swaps of a bubble sort lower it."""
        columns = np.ascontiguousarray((rows + self._access[request]).T)
        for _, swapped in self._passes:
            np.minimum(columns, columns[swapped] + self._swap_cost, out=columns)
        growth = columns.min(axis=0)
        return (columns - growth).T, growth


class RuleWork:
    """The work functions of a move rule at swap cost 1: the least cost of ending in each order.

    Entry (i, j) of a *step matrix* is the cost of serving one request from order i and ending in
    order j. An order that the rule cannot reach, or that falls ever further behind, would make
    the rows infinitely many. So each entry is capped by `dominance`, which changes no least cost.
    """

    def __init__(self, rule: reference.Rule, size: int) -> None:
        tables, initial = reference.Tables(rule, 1, Control()), {tuple(range(size)): 0}
        steps = np.array([_row(tables.serve(initial, request), size) for request in range(size)])
        caps = dominance(np.array([_for_every_order(steps)]))[0]
        self.renamed = compositions(size)
        # Capped entries stay below 64 up to six items, so the sum of two fits in a byte.
        self.start = min_plus(_row(tables.start(size), size)[None], caps)[0].astype(np.uint8)
        self._steps = _for_every_order(min_plus(steps, caps).astype(np.uint8))

    def serve(self, rows: Array, request: int) -> tuple[Array, Array]:
        """Reach each order from the one that makes it cheapest."""
        rows = min_plus(rows, self._steps[request])
        growth = rows.min(axis=1)
        return rows - growth[:, None], growth


class PairWork:
    """The pairwise bound's work functions: entry (x, y) is the pair's cost of ending x before y."""

    def __init__(self, size: int) -> None:
        self._size = size
        self.start = np.tri(size, k=-1, dtype=np.uint8).ravel()
        every = orders(size)
        self.renamed = (every[:, :, None] * size + every[:, None, :]).reshape(len(every), -1)

    def serve(self, rows: Array, request: int) -> tuple[Array, Array]:
        """Charge each pair that has the request behind, and then let the pair swap."""
        pairs = rows.reshape(-1, self._size, self._size).copy()
        pairs[:, :, request] += 1  # the diagonal entry pays the 1 that every access costs
        least = np.minimum(pairs, pairs.transpose(0, 2, 1))
        return np.minimum(pairs - least, 1).reshape(rows.shape), least[:, request].sum(axis=1)


@cache
def rule_work(moves: str, size: int) -> WorkFunctions:
    """Return the work functions of the rule of this name."""
    return OptimumWork(size, 1) if moves == "any" else RuleWork(reference.RULES[moves], size)


def _row(table: reference.Table, size: int) -> Array:
    return np.array([table.get(order, UNREACHABLE) for order in order_numbers(size)], np.int16)


def _for_every_order(rows: Array) -> list[Array]:
    """Turn a row for each item, seen from order 0, into a matrix for each item, with all orders.

    No rule looks at names. So from order i, an item at place p behaves as item p does from order 0.
    """
    size = len(rows)
    return [rows[places[:, None], inverses(size)] for places in np.argsort(orders(size)).T]


def dominance(steps: Array) -> list[Array]:
    """Return matrices H such that no future costs more from order i than from j, plus H[i, j].

    Ending in j is then never better than ending in i and paying H[i, j], so a row's entry j may be
    capped at that sum. H is the least matrix, from 0 up, with which i can follow j: for each step
    j -> j' there is a step i -> i' with step[i, i'] + H[i', j'] <= step[j, j'] + H[i, j].
    Induction on the future gives the bound. It is finite for each built-in rule.

    `steps[p, r]` is the step matrix for a request to r after one to p, and there is an H for each
    p. If the rule ignores the previous request, the first axis has length 1.
    """
    size = steps.shape[1]
    first_rows = np.zeros((len(steps), steps.shape[2]), np.int16)  # renaming gives the other rows
    while True:
        caps = _for_every_order(np.broadcast_to(first_rows, (size, first_rows.shape[1])))
        raised = first_rows.copy()
        for previous, request in np.ndindex(steps.shape[:2]):
            step = steps[previous, request]
            needed = min_plus(step[:1], caps[request]) - step
            needed = np.where(step < UNREACHABLE, needed, 0).max(axis=1)
            raised[previous] = np.maximum(raised[previous], needed)
        raised[raised > _MOST_CAP] = UNREACHABLE
        if (raised == first_rows).all():
            return caps
        first_rows = raised


def min_plus(rows: Array, matrix: Array) -> Array:
    """Multiply two matrices, with minimum in the place of sum and sum in the place of product."""
    if len(rows) < 8:  # too few to pay for a loop
        return np.asarray((rows[:, :, None] + matrix).min(axis=1))
    columns = np.ascontiguousarray(rows.T)
    product: Array = matrix[0][:, None] + columns[0]
    for column, line in zip(columns[1:], matrix[1:], strict=True):
        np.minimum(product, line[:, None] + column, out=product)
    return product.T
