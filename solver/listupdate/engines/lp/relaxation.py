"""The LP as it grows and shrinks from round to round, with its approximate solution."""

from __future__ import annotations

from copy import copy

import numpy as np

from listupdate.engines.lp import first_order
from listupdate.engines.lp.first_order import Point, Settings
from listupdate.engines.lp.model import Model, distinct_cells, summarise, values_at
from listupdate.engines.lp.pairs import Pairs
from listupdate.engines.lp.pool import ThreadPool
from listupdate.engines.lp.tuning import TUNING
from listupdate.runtime.jit import Array, kernel

_IDLE = 1e-4  # a smaller multiplier does nothing
_FIXING_PRICE = 100  # times the swap cost. Fixing a cell by a price keeps every LP feasible.


class Relaxation:
    """`model` holds the triangles that are new or in use, and `average` nearly solves it.

    No array is changed in place, so a shallow copy can go its own way.
    """

    def __init__(self, pairs: Pairs, pool: ThreadPool) -> None:
        self._pairs, self._pool = pairs, pool
        self.model = Model.build(pairs, np.empty(0, np.int64), pool)
        self._last = self.average = Point(*np.empty((3, 0), np.float32))
        self._idle_rounds = np.empty(0, np.int8)
        self._fixed: dict[int, int] = {}
        self._pinned: list[int] = []

    def add(self, new: Array, flips: Array, multipliers: Array | float = 0) -> None:
        """Drop the idle triangles, and add sorted new ones, whose cells start as in `flips`.

        What is dropped has the place -1, and so is written to a spare last entry.
        """
        old, last = self.model, self._last
        needed = self._idle_rounds < TUNING.patience
        needed[old.triangles.searchsorted(np.array(self._pinned, np.int64))] = True
        new_cells, new_sides = distinct_cells(self._pairs, new)
        used = np.zeros(len(old.cells), bool)
        _mark_cells(old.sides, needed, used)
        (cells, old_places, new_places), (triangles, old_rows, new_rows) = self._pool.map(
            lambda sets: _merged(*sets),
            [(old.cells, used, new_cells), (old.triangles, needed, new)],
        )
        terms = summarise(self._pairs, cells, self._pool)

        def rows() -> tuple[Array, Array, Array]:
            sides = np.empty((len(triangles) + 1, 3), np.int32)
            _place_sides(old.sides, old_places, old_rows, sides)
            _place_sides(new_sides, new_places, new_rows, sides)
            weights, idle = np.zeros(len(sides), np.float32), np.zeros(len(sides), np.int8)
            weights[new_rows] = multipliers
            weights[old_rows], idle[old_rows] = last.multipliers, self._idle_rounds
            return sides[:-1], weights[:-1], idle[:-1]

        def columns() -> tuple[Array, ...]:
            values, flows = np.full((2, len(cells) + 1), np.nan, np.float32)
            values[:-1] = values_at(cells, flips, self._pairs.length)
            values[old_places] = last.values
            # A flow plus `onward` prices all of the pair's later requests, so keep that sum.
            flows[old_places] = last.flows + old.terms.onward
            return values[:-1], np.subtract(flows[:-1], terms.onward, dtype=np.float32)

        (sides, weights, idle), (values, flows) = self._pool.map(lambda job: job(), [rows, columns])
        self.model, self._idle_rounds = Model(triangles, cells, sides, terms), idle
        self._last = self.average = Point(values, weights, flows)

    def advance(
        self, flips: Array, perturbation: float, penalty: float, settings: Settings
    ) -> None:
        """Iterate, with two small prices added to the costs, both of which favour whole values.

        A cell pays `perturbation` for leaving the schedule that has `flips`, and `penalty` for
        leaving the whole value that is nearer. With either, the multipliers prove less.
        """
        model, cost = self.model, self.model.terms.cost.astype(float)
        if perturbation or penalty:
            cost += perturbation * (1 - 2 * values_at(model.cells, flips, self._pairs.length))
            cost += penalty * (1 - 2 * self._last.values)
        for place, value in self.fixed_places().items():
            cost[place] += (1 - 2 * value) * _FIXING_PRICE * self._pairs.prices.swap_cost
        self._last, self.average = first_order.iterate(
            model, cost, self._last, settings, self._pool
        )
        self._idle_rounds = np.minimum(self._idle_rounds + 1, TUNING.patience) * (
            abs(self.average.multipliers) <= _IDLE
        )

    def fractionality(self) -> float:
        """Return the mean distance of the cells from whole values."""
        values = self.average.values
        return float(np.minimum(values, 1 - values).sum()) / max(1, len(values))

    def fixing(self, triangle: int, cell: int, value: int) -> Relaxation:
        """Return a copy in which a cell has a fixed value. Its triangle is never dropped."""
        child = copy(self)
        child._fixed, child._pinned = {**self._fixed, cell: value}, [*self._pinned, triangle]
        return child

    def fixed_places(self) -> dict[int, int]:
        """Return the fixed values, by their cells' places in the model."""
        cells = self.model.cells
        return {int(cells.searchsorted(cell)): value for cell, value in self._fixed.items()}


def _merged(old: Array, kept: Array, new: Array) -> tuple[Array, Array, Array]:
    """Return the union of the `kept` of `old` with `new`, and each one's place in it, or -1."""
    union = np.empty(len(old) + len(new), np.int64)
    old_places, new_places = np.empty(len(old), np.int32), np.empty(len(new), np.int32)
    return union[: _merge(old, kept, new, union, old_places, new_places)], old_places, new_places


@kernel(allocates=False)
def _merge(
    old: Array, kept: Array, new: Array, union: Array, old_places: Array, new_places: Array
) -> int:
    i = j = count = 0
    while i < len(old) or j < len(new):
        if j == len(new) or (i < len(old) and old[i] < new[j]):
            union[count], old_places[i] = old[i], count if kept[i] else -1
            count, i = count + kept[i], i + 1
            continue
        if i < len(old) and old[i] == new[j]:
            old_places[i], i = count if kept[i] else -1, i + 1
        union[count], new_places[j] = new[j], count
        count, j = count + 1, j + 1
    return count


@kernel(allocates=False)
def _mark_cells(sides: Array, needed: Array, used: Array) -> None:
    for row in range(len(sides)):
        if needed[row]:
            for side in range(3):
                used[sides[row, side]] = True


@kernel(allocates=False)
def _place_sides(sides: Array, places: Array, rows: Array, table: Array) -> None:
    """Do `table[rows] = places[sides]`, at which NumPy is slow for short rows."""
    for index, row in enumerate(rows):
        for side in range(3):
            table[row, side] = places[sides[index, side]]
