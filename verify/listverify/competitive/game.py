"""The game between an adversary, who picks each request, and an algorithm, who then reorders."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction

import numpy as np

from listupdate import EngineError
from listupdate.runtime.control import Control
from listupdate.runtime.threads import unless_stopped
from listverify.competitive import kernels
from listverify.competitive.model import Model
from listverify.competitive.positions import Positions
from listverify.graph.work import (
    Array,
    compositions,
    inverses,
    order_numbers,
    orders,
    sorting_passes,
)

FORBIDDEN = 2**40  # the cost of a move that the algorithm may not make
RISING, EITHER_WAY, FALLING = 1, 0, -1  # the ways in which potentials may change

_PIECE = 2**21  # positions in one call of the kernel, about 40 ms
_GREATEST_POTENTIAL = 2**27


class Game:
    """At a ratio p/q, a round gains the adversary q * the algorithm's cost - p * the optimum's.

    `costs[place, move]` is what the algorithm pays for an access at that place and that move.
    """

    def __init__(self, positions: Positions, moves: str, control: Control) -> None:
        self.positions, self.model = positions, positions.model
        self.moves, self._control = moves, control
        self.costs = _round_costs(self.model, moves)
        self._places = np.argsort(orders(self.model.items), axis=1).T  # by item, then order
        steps = [list(self._relaxations(item)) for item in range(self.model.items)]
        self._steps = np.array(steps, int).reshape(len(steps), len(steps[0]), 3)

    def sweeps(self, value: Array, ratio: Fraction, direction: int) -> Iterator[None]:
        """Play rounds on the potentials `value`, and yield after each until they settle."""
        graph = self.positions.graph
        tables = self._tables(ratio, direction)
        tiles = np.zeros((2, self.positions.orders, kernels.LANES), np.int32)
        rows, piece = value.reshape(len(graph), -1), _PIECE // self.positions.orders
        changed = np.ones(len(graph), bool)

        def sweep(works: Array) -> None:
            kernels.sweep(rows, works, direction, changed, tiles, *tables)

        # An empty call compiles the kernel, in a thread, so that a stop need not wait for that.
        unless_stopped(lambda: sweep(np.arange(0)), self._control)
        while True:
            todo = np.flatnonzero(changed[graph.successor].any(axis=1))[::-1].copy()
            changed[:] = False
            for first in range(0, len(todo), piece):
                self._control.tick()
                sweep(todo[first : first + piece])
            if not changed.any():
                return
            if max(value.max(), -value.min()) > _GREATEST_POTENTIAL:
                raise EngineError(f"the potentials at the ratio {ratio} outgrew 32 bits")
            yield

    def settle(self, start: Array, ratio: Fraction, direction: int) -> Array | None:
        """Return the potentials that `start` settles on, `RISING` or `FALLING`, if there are any.

        Rising ones settle if some algorithm achieves the ratio, and falling ones if none beats it.
        To see when to give up, suppose that settled ones exist above `start`. Adding a constant
        keeps them settled, so lower them until one equals its start. Rising potentials never pass
        them, so that one never moves. Hence once all have moved, none exist. Falling is alike.
        """
        value = start.copy()
        for _ in self.sweeps(value, ratio, direction):
            if (value != start).all():
                return None
        return value

    def offers(self, value: Array, ratio: Fraction, positions: Array) -> Array:
        """Return a round's gain plus the next potential, by position, place and move."""
        places, moves = np.arange(self.model.items)[:, None], np.arange(self.positions.orders)
        following, growth = self.positions.serve(positions[:, None, None], places, moves)
        offers: Array = ratio.denominator * self.costs - ratio.numerator * growth + value[following]
        return offers

    def best_requests(self, value: Array, ratio: Fraction, positions: Array) -> Array:
        """Return the place that the adversary requests at each position: never one that is free."""
        first = 1 if self.model.partial and self.model.items > 1 else 0
        places: Array = self.offers(value, ratio, positions)[:, first:].min(axis=2).argmax(axis=1)
        return first + places

    def played_ratio(self, value: Array, ratio: Fraction, position: int) -> Fraction | None:
        """Let both sides follow the potentials into a cycle, and return its ratio, if finite."""
        online = optimum = 0
        totals: dict[int, tuple[int, int]] = {}
        while position not in totals:
            totals[position] = online, optimum
            place = int(self.best_requests(value, ratio, np.array([position]))[0])
            move = int(self.offers(value, ratio, np.array([position]))[0, place].argmin())
            following, growth = self.positions.serve(position, place, move)
            online, optimum = online + int(self.costs[place, move]), optimum + int(growth)
            position = int(following)
        online, optimum = online - totals[position][0], optimum - totals[position][1]
        return Fraction(online, optimum) if optimum else None

    def _tables(self, ratio: Fraction, direction: int) -> list[Array]:
        """Return the kernel's arguments from `successor` on."""
        graph, size = self.positions.graph, self.model.items
        access = ratio.denominator * (self._places + self.model.front_cost)
        if direction != RISING:
            # A free request for ever would "prove" any ratio. The adversary loses nothing without
            # them: an algorithm could ignore them, and they only add to the optimum.
            access[access == 0] = kernels.NEVER
        steps = self._steps * [1, 1, ratio.denominator]
        credit = ratio.numerator * self.positions.growth
        tables = graph.successor, graph.renaming_number, credit, inverses(size), access, steps
        return [np.ascontiguousarray(table, np.int32) for table in tables]

    def _relaxations(self, item: int) -> Iterator[tuple[int, int, int]]:
        """Yield arcs (order, new order, price). Each allowed move is a path of them, in reverse."""
        size, places = self.model.items, self._places[item].tolist()
        forward = self.model.swap_cost if self.model.paid else 0
        if self.moves == "any":
            for place, swapped in sorting_passes(size):
                for order, new in enumerate(swapped.tolist()):
                    advance = places[order] == place + 1  # the swap takes the item forward
                    yield order, new, forward if advance else self.model.swap_cost
            return
        for order in np.argsort(places).tolist():
            if place := places[order]:
                target = 0 if self.moves == "stay-or-front" else place - 1
                new = compositions(size)[order, _transfer(size, place, target)]
                yield order, int(new), forward * (place - target)


def _transfer(size: int, place: int, target: int) -> int:
    """Return the move that takes the item at one place to another."""
    order = list(range(size))
    order.insert(target, order.pop(place))
    return order_numbers(size)[tuple(order)]


def _round_costs(model: Model, moves: str) -> Array:
    """Return the cost of an access and a move, by place and move, or `FORBIDDEN`."""
    size = model.items
    landing = np.argsort(orders(size), axis=1)
    swapped = np.triu(landing[:, :, None] > landing[:, None, :])  # by move, and two old places
    advances = 0 if model.paid else swapped.sum(axis=1).T
    access = np.arange(size)[:, None] + model.front_cost
    costs: Array = access + model.swap_cost * (swapped.sum(axis=(1, 2)) - advances)
    if moves != "any":
        for place in range(size):
            targets = (0, place) if moves == "stay-or-front" else range(place + 1)
            allowed = [_transfer(size, place, target) for target in targets]
            costs[place, ~np.isin(np.arange(len(landing)), allowed)] = FORBIDDEN
    return costs
