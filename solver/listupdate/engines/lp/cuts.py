"""The pool of triangles in the LP, with the LP's current solution on them."""

from __future__ import annotations

from concurrent.futures import Executor

import numpy as np

from listupdate.engines.jit import Array
from listupdate.engines.lp.model import Model
from listupdate.engines.lp.pairs import Pairs
from listupdate.engines.lp.simplex import NUDGE, solve_parts
from listupdate.engines.threads import Watch

_REAL = 0.01  # a smaller multiplier only answers the nudge
_PATIENCE = 2  # idle rounds before a triangle is dropped


class Cuts:
    """Most triangles only break ties. Dropping them once idle keeps the LP in small parts."""

    def __init__(self, pairs: Pairs, pool: Executor, watch: Watch) -> None:
        self._pairs, self._pool, self._watch = pairs, pool, watch
        self.model = Model.build(pairs, np.empty((0, 4), np.int64))
        self.values, self._multipliers = np.empty(0), np.empty(0)
        self._incumbent, self._idle = np.empty(0, np.int64), np.empty(0, np.int64)
        self._dropped: set[bytes] = set()

    def binding(self) -> Array:
        """Return the triangles that carry the bound."""
        triangles: Array = self.model.triangles[self._multipliers > _REAL]
        return triangles

    def effort(self) -> int:
        """Return a measure of a round's simplex work: the sum of the parts' squared sizes."""
        return int((np.bincount(self.model.parts()) ** 2).sum())

    def add(self, new: Array, flips: Array, dropping: bool) -> None:
        """Add triangles, and solve the parts that they or the incumbent's `flips` have changed."""
        old = self.model
        keep = self._survivors() if dropping else np.ones(len(old.triangles), bool)
        self.model = model = Model.build(self._pairs, np.concatenate([old.triangles[keep], new]))
        was, now = old.sides[keep], model.sides[: keep.sum()]
        incumbent = values_at(model.cells, flips, self._pairs.length)
        values = incumbent.astype(float)
        values[now] = self.values[was]

        parts = model.parts()
        changed = np.zeros(len(parts), bool)
        changed[parts[model.sides[len(now) :, 0]]] = True
        changed[parts[now[incumbent[now] != self._incumbent[was]]]] = True
        self._multipliers = np.concatenate([self._multipliers[keep], np.zeros(len(new))])
        self._idle = np.concatenate([self._idle[keep], np.zeros(len(new), np.int64)])
        cost, chosen = model.cost + NUDGE * (1 - 2 * incumbent), np.where(changed[parts], parts, -1)
        solve_parts(model, chosen, cost, values, self._multipliers, self._pool, self._watch)

        # Where the LP gains less than 1, rounding up will prove the incumbent right.
        gain = np.bincount(parts, model.terms(incumbent) - model.terms(values))
        self.values = np.where(gain[parts] < 1 - _REAL, incumbent, values)
        self._incumbent = incumbent

    def _survivors(self) -> Array:
        """No triangle is dropped twice, so the rounds cannot cycle."""
        busy = (self.values != self._incumbent)[self.model.sides].any(axis=1)
        self._idle = np.where(busy | (self._multipliers > _REAL), 0, self._idle + 1)
        keep = np.ones(len(busy), bool)
        for row in np.flatnonzero(self._idle == _PATIENCE):
            name = self.model.triangles[row].tobytes()
            keep[row] = name in self._dropped
            self._dropped.add(name)
        return keep


def values_at(cells: Array, flips: Array, length: int) -> Array:
    """Return the cells' values in the schedule that has these sorted flips."""
    so_far = np.searchsorted(flips, cells, "right") - np.searchsorted(flips, cells - cells % length)
    values: Array = 1 - so_far % 2
    return values
