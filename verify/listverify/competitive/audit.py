"""A second pass in integers over every result, for graphs too large for the checker too.

It takes orders, renamings and prices from the checker's `Rules`, and none from the search.
"""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction

import numpy as np

from listupdate import EngineError
from listupdate.runtime.control import Control
from listverify.competitive import checker
from listverify.competitive.positions import Positions
from listverify.competitive.product import BLOCK, Product, Witness
from listverify.competitive.table import Table
from listverify.graph.work import Array

_ENTRIES = 2**18  # of the work functions that are handled at once, which then stay in the cache


class Audit:
    """Making one verifies every arc of the work functions. Any fault raises `EngineError`."""

    def __init__(self, positions: Positions, control: Control) -> None:
        model, self._graph, self._control = positions.model, positions.graph, control
        self._rules = checker.Rules(model.items, model.swap_cost, model.paid, model.partial)
        self._orders, self._growth = np.array(self._rules.orders), positions.growth
        self._composed = np.array(self._rules.renamings)
        self._renamed = np.argsort(self._composed, axis=1)  # an order, in a renaming's new names
        control.stage = "verifying the work functions"
        self._work_functions()

    def witness(self, table: Table, witness: Witness) -> None:
        """Verify the costs of a periodic sequence."""
        rows = (each.tolist() for each in (table.following, table.moves, table.costs))
        plain = checker.Table(*rows, scale=table.scale)  # type: ignore[misc]
        costs = checker.long_run_costs(self._rules, plain, [*witness.prefix], [*witness.period])
        _require(costs == (witness.online, witness.optimum), "the periodic sequence")

    def algorithm(self, graph: Product, ratio: Fraction, value: Array) -> None:
        """Verify that potentials from 0 up cover every arc from every node that can be reached."""
        self._control.stage = "verifying the potentials"
        table, keys = graph.table, graph.keys
        p, q = (ratio * table.scale).as_integer_ratio()
        _require(keys[0] == 0 and value.min() >= 0, "the start")
        for first in range(0, len(keys), BLOCK):
            self._control.tick(first / len(keys))
            position, state = np.divmod(keys[first : first + BLOCK], len(table))
            work, order = np.divmod(position, len(self._orders))
            arcs = work[:, None], self._orders[order]
            moved = self._composed[order[:, None], table.moves[state]]
            new = self._renamed[self._graph.renaming_number[arcs], moved]
            new += self._graph.successor[arcs] * len(self._orders)
            reached = new * len(table) + table.following[state]
            nodes = graph.successor[first : first + BLOCK]
            offers = q * table.costs[state] - p * self._growth[arcs].astype(np.int64) + value[nodes]
            covered = offers.max(axis=1) <= value[first : first + BLOCK]
            _require((keys[nodes] == reached).all() and covered.all(), "a potential")

    def game(self, moves: str, ratio: Fraction, upper: Array, lower: Array) -> None:
        """Verify the algorithm's potentials, and the adversary's, which has no free requests."""
        self._control.stage = "verifying the algorithm's potentials"
        covered = all((best <= own).all() for own, best in self._rounds(moves, ratio, upper, 0))
        _require(covered and upper.min() >= 0, "a potential of the algorithm")
        if ratio > 1:
            self._control.stage = "verifying the adversary's potentials"
            rounds = self._rounds(moves, ratio, lower, 1)
            _require(
                all((best >= own).all() for own, best in rounds), "a potential of the adversary"
            )

    def _rounds(
        self, moves: str, ratio: Fraction, value: Array, least_access: int
    ) -> Iterator[tuple[Array, Array]]:
        """Yield blocks of potentials, each with what one round of best play is worth there."""
        rules, (p, q) = self._rules, ratio.as_integer_ratio()
        allowed = [list(rules.allowed(moves, place)) for place in range(rules.size)]
        costs = [[q * rules.cost(place, m) for m in each] for place, each in enumerate(allowed)]
        reach = max(int(value.max()), -int(value.min())) + max(map(max, costs)) + p * rules.size
        kind = np.min_scalar_type(-reach - 1)
        prices = [np.array(each, kind)[:, None] for each in costs]
        value = value.astype(kind).reshape(-1, len(self._orders))
        for works in self._blocks():
            best = np.full((len(self._orders), len(works)), np.iinfo(kind).min, kind)
            for item in range(rules.size):
                renamed = self._renamed[self._graph.renaming_number[works, item]]
                after = np.take_along_axis(value[self._graph.successor[works, item]], renamed, 1)
                after = np.ascontiguousarray(after.T - p * self._growth[works, item], kind)
                for number, order in enumerate(rules.orders):
                    if rules.access(place := order.index(item)) >= least_access:
                        offers = after[self._composed[number, allowed[place]]]
                        offers += prices[place]
                        np.maximum(best[number], offers.min(axis=0), out=best[number])
            yield value[works].T, best

    def _work_functions(self) -> None:
        graph, rules = self._graph, self._rules
        rows = graph.rows(np.arange(len(graph))).astype(np.int16)
        _require(tuple(rows[0].tolist()) == rules.start and graph.successor.min() >= 0, "the start")
        distances = np.array(rules.distances, np.int16)[:, :, None]
        for works in self._blocks():
            for item in range(rules.size):
                access = np.array([rules.access(o.index(item)) for o in rules.orders], np.int16)
                accessed = np.ascontiguousarray((rows[works] + access).T)
                served = np.array([(accessed + each).min(axis=0) for each in distances]).T
                growth = served.min(axis=1)
                renaming = self._composed[graph.renaming_number[works, item]]
                new = np.take_along_axis(served - growth[:, None], renaming, axis=1)
                same = (new == rows[graph.successor[works, item]]).all()
                _require(same and (growth == self._growth[works, item]).all(), "a work function")

    def _blocks(self) -> Iterator[Array]:
        count, step = len(self._graph), _ENTRIES // len(self._orders)
        for first in range(0, count, step):
            self._control.tick(first / count)
            yield np.arange(first, min(first + step, count))


def _require(holds: object, what: str) -> None:
    if not holds:
        raise EngineError(f"the ratio failed its verification, at {what}")
