"""Positions: a work function of the optimum, and the order that the online algorithm holds."""

from __future__ import annotations

import sys
from collections.abc import Sequence
from fractions import Fraction

import numpy as np

from listupdate.runtime.control import Control
from listverify.competitive.model import Model
from listverify.graph.cycles import cycle_mean
from listverify.graph.states import WorkGraph
from listverify.graph.work import Array, OptimumWork, compositions, inverses, orders


class Positions:
    """Position number w * `orders` + o is work function w of `graph`, with order o of its items.

    Position 0 is the start. A request is a *place* in the algorithm's order, from 0. A *move* is
    an order of those places, by its row in `orders`: the item at `orders[move][i]` goes to place i.
    """

    def __init__(self, model: Model, control: Control) -> None:
        control.stage = f"work functions on {model.items} items"
        work = OptimumWork(model.items, model.swap_cost)
        self.graph = WorkGraph([work], model.items, sys.maxsize, control)
        self.graph.close()
        self.model, self.orders = model, len(orders(model.items))
        self.growth = self.graph.growth(0) - (1 if model.partial else 0)
        self._known: dict[tuple[int, int], tuple[int, int]] = {}

    def __len__(self) -> int:
        return len(self.graph) * self.orders

    def serve(
        self, position: Array | int, place: Array | int, move: Array | int
    ) -> tuple[Array, Array]:
        """Return the next position, and what the optimum grows by. The arguments broadcast."""
        size = self.model.items
        work, order = np.divmod(position, self.orders)
        arc = work, orders(size)[order, place]
        renamed = inverses(size)[self.graph.renaming_number[arc], compositions(size)[order, move]]
        return self.graph.successor[arc] * self.orders + renamed, self.growth[arc]

    def long_run_cost(self, period: Sequence[int]) -> Fraction:
        """Return what a period of requests to items adds to the optimum, in the long run."""

        def serve_period(position: int) -> tuple[int, int]:
            total = 0
            for item in period:
                if (position, item) not in self._known:  # with the move 0, items keep their places
                    following, growth = self.serve(position, item, 0)
                    self._known[position, item] = int(following), int(growth)
                position, cost = self._known[position, item]
                total += cost
            return total, position

        return cycle_mean(serve_period, 0)

    def rows(self, positions: Array) -> Array:
        """Return the work functions, with each item named by its place in the algorithm's order."""
        work, order = np.divmod(positions, self.orders)
        renamed = compositions(self.model.items)[order]
        return np.take_along_axis(self.graph.rows(work), renamed, axis=1)
