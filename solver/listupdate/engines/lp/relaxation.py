"""The LP as it grows and shrinks from round to round, with its approximate solution."""

from __future__ import annotations

from copy import copy

import numpy as np

from listupdate.engines.lp import first_order
from listupdate.engines.lp.first_order import Point, Settings
from listupdate.engines.lp.model import Model, cells_of, summarise, values_at
from listupdate.engines.lp.pairs import Pairs
from listupdate.engines.lp.pool import ThreadPool
from listupdate.runtime.arrays import distinct
from listupdate.runtime.jit import Array, kernel

_IDLE = 1e-4  # a smaller multiplier does nothing
_PATIENCE = 3  # idle rounds after which a triangle is dropped
_FIXING_PRICE = 100  # times the swap cost. Fixing a cell by a price keeps every LP feasible.


class Relaxation:
    """`model` holds the triangles that are new or in use, and `average` nearly solves it.

    No array is changed in place, so a shallow copy can go its own way.
    """

    def __init__(self, pairs: Pairs, pool: ThreadPool) -> None:
        self._pairs, self._pool = pairs, pool
        self.model = Model.build(pairs, np.empty(0, np.int64), pool)
        self._last = self.average = Point(*np.empty((3, 0), np.float32))
        self._idle_rounds = np.empty(0, np.int64)
        self._fixed: dict[int, int] = {}
        self._pinned: list[int] = []

    def add(self, new: Array, flips: Array, multipliers: Array | float = 0) -> None:
        """Drop the idle triangles, and add sorted new ones, whose cells start as in `flips`."""
        old, last = self.model, self._last
        needed = self._idle_rounds < _PATIENCE
        needed[old.triangles.searchsorted(np.array(self._pinned, np.int64))] = True
        kept = np.flatnonzero(needed)
        triangles, kept_rows, new_rows = _merge(old.triangles[kept], new)

        kept_sides, new_sides = old.sides.take(kept, axis=0), cells_of(self._pairs, new)
        used = np.zeros(len(old.cells), bool)
        used[kept_sides] = True
        staying = np.flatnonzero(used)
        cells, stayed, _ = _merge(old.cells[staying], distinct(new_sides))
        renumbered = np.empty(len(old.cells), np.int64)
        renumbered[staying] = stayed
        sides = np.empty((len(triangles), 3), np.int64)
        _place_rows(renumbered[kept_sides], kept_rows, sides)
        _place_rows(_find(cells, new_sides), new_rows, sides)
        terms = summarise(self._pairs, cells, self._pool)

        point = Point(
            values=values_at(cells, flips, self._pairs.length).astype(np.float32),
            multipliers=np.zeros(len(triangles), np.float32),
            flows=np.full(len(cells), np.nan, np.float32),
        )
        point.values[stayed] = last.values[staying]
        point.multipliers[new_rows] = multipliers
        point.multipliers[kept_rows] = last.multipliers[kept]
        # A flow plus `onward` prices all of the pair's later requests, so keep that sum.
        point.flows[stayed] = (last.flows + old.terms.onward)[staying] - terms.onward[stayed]
        idle_rounds = np.zeros(len(triangles), np.int64)
        idle_rounds[kept_rows] = self._idle_rounds[kept]
        self.model, self._idle_rounds = Model(triangles, cells, sides, terms), idle_rounds
        self._last = self.average = point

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
        self._idle_rounds = np.where(
            abs(self.average.multipliers) > _IDLE, 0, self._idle_rounds + 1
        )

    def fixing(self, triangle: int, cell: int, value: int) -> Relaxation:
        """Return a copy in which a cell has a fixed value. Its triangle is never dropped."""
        child = copy(self)
        child._fixed, child._pinned = {**self._fixed, cell: value}, [*self._pinned, triangle]
        return child

    def fixed_places(self) -> dict[int, int]:
        """Return the fixed values, by their cells' places in the model."""
        cells = self.model.cells
        return {int(cells.searchsorted(cell)): value for cell, value in self._fixed.items()}


def _find(cells: Array, wanted: Array) -> Array:
    """Return the places of `wanted` in the sorted cells. A search in order suits the cache."""
    flat, places = wanted.ravel(), np.empty(wanted.size, np.int64)
    order = np.argsort(flat)
    places[order] = np.searchsorted(cells, flat[order])
    return places.reshape(wanted.shape)


@kernel
def _place_rows(rows: Array, places: Array, table: Array) -> None:
    """Do `table[places] = rows`, at which NumPy is slow for short rows."""
    for row, place in enumerate(places):
        for side in range(3):
            table[place, side] = rows[row, side]


@kernel
def _merge(one: Array, other: Array) -> tuple[Array, Array, Array]:
    """Return the union of two sorted sets, and the places in it of each set's members."""
    union = np.empty(len(one) + len(other), np.int64)
    one_places, other_places = np.empty_like(one), np.empty_like(other)
    i = j = count = 0
    while i < len(one) or j < len(other):
        from_one = j == len(other) or (i < len(one) and one[i] <= other[j])
        union[count] = one[i] if from_one else other[j]
        if j < len(other) and other[j] == union[count]:
            other_places[j] = count
            j += 1
        if from_one:
            one_places[i] = count
            i += 1
        count += 1
    return union[:count], one_places, other_places
