"""The graph of one algorithm against the optimum, and its worst cycle as a request sequence."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from itertools import combinations, permutations, product
from typing import NamedTuple

import numpy as np

from listupdate.runtime.arrays import distinct
from listupdate.runtime.control import Control
from listverify.competitive.positions import Positions
from listverify.competitive.table import Table
from listverify.graph.cycles import Cycle
from listverify.graph.walks import arcs_to
from listverify.graph.work import Array, orders

BLOCK = 2**17  # nodes that are handled at once

_MOST_NODES = 32 * 10**6  # at up to 100 bytes each
_FEW_PERIODS = 700
_ROTATIONS = 24  # of a period, that are tried in search of one that needs no prefix


class Witness(NamedTuple):
    """After `prefix`, each `period` adds on average `online` and `optimum` to the two costs."""

    prefix: tuple[int, ...]
    period: tuple[int, ...]
    online: Fraction
    optimum: Fraction

    @property
    def ratio(self) -> Fraction | float:
        """The long-run ratio, with 0 / 0 as 1."""
        if self.optimum:
            return self.online / self.optimum
        return float("inf") if self.online else Fraction(1)


class Product:
    """A `CostGraph`. Node n is the position and the table's state `divmod(keys[n], len(table))`.

    A request is a place. `upper` is the algorithm's cost times its scale, `lower` the optimum's.
    """

    def __init__(self, positions: Positions, table: Table, keys: Array, control: Control) -> None:
        self.positions, self.table, self.keys = positions, table, keys
        self.size, self._control = positions.model.items, control
        shape = len(keys), self.size
        self.successor, self.lower = np.empty(shape, np.int32), np.empty(shape, np.int8)
        self.upper = np.empty(shape, np.min_scalar_type(table.costs.max()))
        for first in range(0, len(keys), BLOCK):
            control.tick(first / len(keys))
            block = slice(first, first + BLOCK)
            following, self.lower[block] = _step(positions, table, keys[block])
            self.successor[block] = np.searchsorted(keys, following)
            self.upper[block] = table.costs[keys[block] % len(table)]

    def renaming(self, state: int, request: int) -> Array:
        """Return the old place of the item at each new one."""
        move = self.table.moves[self.keys[state] % len(self.table), request]
        places: Array = orders(self.size)[move]
        return places

    def witness(self, cycle: Cycle) -> Witness:
        """Return a cycle as requests to items, after a prefix that brings the algorithm to it.

        If a simpler sequence has the same ratio with no prefix, return that one instead.
        """
        table = self.table
        lead_in = arcs_to(table.following, int(self.keys[cycle.arcs[0][0]] % len(table)))
        items = tuple(table.items_at(place for _, place in [*lead_in, *cycle.arcs]))
        costs = Fraction(cycle.upper, table.scale), Fraction(cycle.lower)
        found = Witness(items[: len(lead_in)], items[len(lead_in) :], *costs)
        return next((w for w in self._variants(found.period) if w.ratio == found.ratio), found)

    def _variants(self, whole: tuple[int, ...]) -> Iterator[Witness]:
        """Yield all short periods, then this one on 1, 2... of its items, rotated and renamed."""
        for short in short_periods(self.size):
            optimum = self.positions.long_run_cost(short)
            yield Witness((), short, self.table.long_run_cost(short), optimum)
        items = sorted(set(whole))
        for count in range(1, len(items) + 1):
            for kept in combinations(items, count):
                period = _root(tuple(kept.index(item) for item in whole if item in kept))
                optimum = self.positions.long_run_cost(period)
                for turn in range(min(len(period), _ROTATIONS)):
                    self._control.check()
                    for names in permutations(range(count)):
                        other = tuple(names[item] for item in period[turn:] + period[:turn])
                        yield Witness((), other, self.table.long_run_cost(other), optimum)


def short_periods(size: int) -> Iterator[tuple[int, ...]]:
    """Yield all sequences of each length, as long as those are few."""
    for length in range(1, _FEW_PERIODS.bit_length()):
        if size**length <= _FEW_PERIODS:
            yield from product(range(size), repeat=length)


def _root(period: tuple[int, ...]) -> tuple[int, ...]:
    """Return the shortest sequence of which this one is a repetition."""
    return next(period[:n] for n in range(1, len(period) + 1) if period[n:] + period[:n] == period)


def build_product(positions: Positions, table: Table, control: Control) -> Product | None:
    """Return the graph of all that requests can reach, or None if it would not fit in memory."""
    control.stage = "pairing states with work functions"
    keys = newest = np.zeros(1, np.int64)  # breadth first; `keys` stays sorted
    while len(newest):
        found = []
        for first in range(0, len(newest), BLOCK):
            control.tick()
            reached = distinct(_step(positions, table, newest[first : first + BLOCK])[0])
            known = keys[np.minimum(np.searchsorted(keys, reached), len(keys) - 1)]
            found.append(reached[known != reached])
        newest = distinct(np.concatenate(found))
        if len(keys) + len(newest) > _MOST_NODES:
            return None
        keys = np.insert(keys, np.searchsorted(keys, newest), newest)
    return Product(positions, table, keys, control)


def _step(positions: Positions, table: Table, keys: Array) -> tuple[Array, Array]:
    position, state = np.divmod(keys, len(table))
    places = np.arange(positions.model.items)
    following, growth = positions.serve(position[:, None], places, table.moves[state])
    return following * len(table) + table.following[state], growth
