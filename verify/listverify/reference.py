"""The plain, slow reference DP. It defines the move rules again, and uses nothing of the engines.

A table maps each order that a schedule can have reached to the least cost of reaching it.
"""

from __future__ import annotations

import heapq
import math
from collections.abc import Callable, Hashable, Iterable, Iterator
from dataclasses import dataclass
from itertools import combinations

from listupdate import InputError, Instance, Progress
from listupdate.problem.instance import Requests, as_instance
from listupdate.runtime.control import Control

Order = tuple[int, ...]
Table = dict[Order, int]
Moves = Callable[[Order, int], Iterator[tuple[Order, int]]]
"""Given an order and the requested item, yields each order allowed next, with its paid swaps."""


def inversions(old: Order, new: Order) -> list[tuple[int, int]]:
    """Return the pairs (x, y) with x before y in `old` and behind it in `new`."""
    return [(x, y) for x, y in combinations(old, 2) if new.index(x) > new.index(y)]


def stay(order: Order, item: int) -> Iterator[tuple[Order, int]]:
    """Nothing moves."""
    yield order, 0


def subset_transfers(order: Order, item: int) -> Iterator[tuple[Order, int]]:
    """Some of the items before `item` move just behind it, and keep their order."""
    place = order.index(item)
    for count in range(place + 1):
        for moved in combinations(order[:place], count):
            stayed = [other for other in order[:place] if other not in moved]
            new = (*stayed, item, *moved, *order[place + 1 :])
            yield new, len(inversions(order, new))


def paid_transfers(order: Order, item: int) -> Iterator[tuple[Order, int]]:
    """The item moves anywhere, and pays for each item that it passes."""
    place = order.index(item)
    others = order[:place] + order[place + 1 :]
    for target in range(len(order)):
        yield (*others[:target], item, *others[target:]), abs(target - place)


def mixed_transfers(order: Order, item: int) -> Iterator[tuple[Order, int]]:
    """The item moves anywhere, and pays only to move back."""
    for new, swaps in paid_transfers(order, item):
        yield new, swaps if new.index(item) > order.index(item) else 0


def free_transfers(order: Order, item: int) -> Iterator[tuple[Order, int]]:
    """The item moves forward, for free."""
    return ((new, 0) for new, swaps in mixed_transfers(order, item) if swaps == 0)


@dataclass(frozen=True)
class Rule:
    """The moves `before` and `after` each access.

    Any paid reordering may come first if `opening`, and between all accesses if `general`.
    """

    before: Moves = stay
    after: Moves = stay
    opening: bool = True
    general: bool = False

    @property
    def free(self) -> bool:
        """Whether the item just accessed moves forward for free."""
        return self.after in (mixed_transfers, free_transfers)


RULES = {
    "any": Rule(general=True),
    "subset": Rule(before=subset_transfers, opening=False),
    "transfer-after": Rule(after=paid_transfers),
    "transfer-before": Rule(before=paid_transfers),
    "transfer-free": Rule(after=mixed_transfers),
    "free-only": Rule(after=free_transfers, opening=False),
}

ALGORITHM_A = "transfer-after"

STANDARD_MODEL = Rule(after=free_transfers, general=True)
"""Sleator and Tarjan's model: any paid swaps, and free forward moves too."""


def restricted_rule(moves: str) -> Rule:
    """Return the rule of this name, which must not be `any`."""
    names = [name for name in RULES if name != "any"]
    if moves not in names:
        raise InputError(f"{moves!r} is no restricted move rule; choose from {', '.join(names)}")
    return RULES[moves]


def check_price(moves: str, swap_cost: int) -> None:
    """Refuse a rule with free moves at any swap cost but 1."""
    if RULES[moves].free and swap_cost != 1:
        raise InputError(f"the rule {moves} has free moves, so it needs swap cost 1")


def reference_cost(
    instance: Requests,
    moves: str = "any",
    *,
    initial: Iterable[Hashable] | None = None,
    swap_cost: int | None = None,
) -> int:
    """Return the least cost of an instance under a move rule. It is slow past seven items.

    Args:
        instance: An `Instance`, or the requests.
        moves: One of `listupdate.MOVE_RULES`.
        initial: The list at the start. By default the instance's, or the requested items, sorted.
        swap_cost: The price of swapping two neighbours. By default the instance's, or 1.
    """
    instance = as_instance(instance, initial, swap_cost)
    rule = RULES[moves] if moves == "any" else restricted_rule(moves)
    check_price(moves, instance.swap_cost)
    return least_cost(instance, rule, Control())


def least_cost(instance: Instance, rule: Rule, control: Control) -> int:
    """Serve the requests one by one, and return the cheapest entry of the last table."""
    tables = Tables(rule, instance.swap_cost, control)
    table = tables.start(len(instance.initial))
    for served, request in enumerate(instance.ranks):
        control.report(Progress("reference DP", served / len(instance.ranks)))
        table = tables.serve(table, request)
    return min(table.values())


@dataclass(frozen=True)
class Tables:
    """The DP's steps under one rule."""

    rule: Rule
    swap_cost: int
    control: Control

    def start(self, size: int) -> Table:
        """Return the table before the first request, for the list 0..size-1."""
        table = {tuple(range(size)): 0}
        return self._reorder(table) if self.rule.opening else table

    def serve(self, table: Table, request: int) -> Table:
        """Return the table after one more request."""
        table = self._move(table, self.rule.before, request)
        table = {order: cost + order.index(request) + 1 for order, cost in table.items()}
        table = self._move(table, self.rule.after, request)
        return self._reorder(table) if self.rule.general else table

    def _move(self, table: Table, moves: Moves, item: int) -> Table:
        reached: Table = {}
        for order, cost in table.items():
            for new, swaps in moves(order, item):
                if cost + swaps * self.swap_cost < reached.get(new, math.inf):
                    self.control.check()
                    reached[new] = cost + swaps * self.swap_cost
        return reached

    def _reorder(self, table: Table) -> Table:
        """Allow any number of neighbour swaps, by Dijkstra's algorithm."""
        queue = sorted((cost, order) for order, cost in table.items())
        reached = dict(table)
        while queue:
            self.control.check()
            cost, order = heapq.heappop(queue)
            for i in range(len(order) - 1):
                new = (*order[:i], order[i + 1], order[i], *order[i + 2 :])
                if cost + self.swap_cost < reached.get(new, math.inf):
                    reached[new] = cost + self.swap_cost
                    heapq.heappush(queue, (cost + self.swap_cost, new))
        return reached
