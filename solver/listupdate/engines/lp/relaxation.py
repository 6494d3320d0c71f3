"""The LP as it grows and shrinks from round to round, with its approximate solution."""

from __future__ import annotations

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


class Relaxation:
    """`model` holds the triangles that are new or in use, and `average` nearly solves it."""

    def __init__(self, pairs: Pairs, pool: ThreadPool) -> None:
        self._pairs, self._pool = pairs, pool
        self.model = Model.build(pairs, np.empty(0, np.int64), pool)
        self._last = self.average = Point(*np.empty((3, 0), np.float32))
        self._idle_rounds = np.empty(0, np.int64)

    def add(self, new: Array, flips: Array, multipliers: Array | float = 0) -> None:
        """Drop the idle triangles, and add sorted new ones, whose cells start as in `flips`."""
        old, last = self.model, self._last
        kept = np.flatnonzero(self._idle_rounds < _PATIENCE)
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
        """Iterate, with two small prices added to the costs.

        Most pairs have many best paths. The solution would drift among them, and break ever more
        triangles that have no bearing on the bound, so a cell pays `perturbation` for leaving the
        schedule that has `flips`. It pays `penalty` for leaving the whole value that is nearer.
        """
        model = self.model
        cost = model.terms.cost + perturbation * (
            1 - 2 * values_at(model.cells, flips, self._pairs.length)
        )
        cost += penalty * (1 - 2 * self._last.values)
        self._last, self.average = first_order.iterate(
            model, cost, self._last, settings, self._pool
        )
        self._idle_rounds = np.where(
            abs(self.average.multipliers) > _IDLE, 0, self._idle_rounds + 1
        )

    def multipliers(self, settings: Settings) -> Array:
        """Return multipliers for the true costs, from a copy that runs on unperturbed."""
        model = self.model
        _, average = first_order.iterate(model, model.terms.cost, self._last, settings, self._pool)
        return average.multipliers.astype(np.float64)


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
