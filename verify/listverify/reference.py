"""The plain, slow reference DP. It defines the move rules again, and uses nothing of the engines.

A table maps each order that a schedule can have reached to the least cost of reaching it.
"""

from __future__ import annotations

import heapq
import math
import threading
from collections.abc import Callable, Hashable, Iterable, Iterator
from dataclasses import dataclass
from functools import partial
from itertools import combinations

from listupdate import DynamicInstance, InputError, Instance, Progress
from listupdate.problem.instance import Requests, as_instance
from listupdate.runtime.control import Control, Stopped
from listverify.user_rules import Order as Order
from listverify.user_rules import RuleFunction, UserRule, is_user_rule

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


def restricted_rule(
    moves: str | RuleFunction, items: int, control: Control, swap_cost: int = 1
) -> str | UserRule:
    """Return a built-in rule's name, which must not be `any`, or a user's rule. Refuse all else."""
    if is_user_rule(moves):
        rule = UserRule(moves, control)
        rule.table(items)
        return rule
    names = [name for name in RULES if name != "any"]
    if not isinstance(moves, str) or moves not in names:
        raise InputError(
            f"{moves!r} is no restricted move rule; choose from {', '.join(names)}, "
            "or give your own as file.py:function"
        )
    if RULES[moves].free and swap_cost != 1:
        raise InputError(f"the rule {moves} has free moves, so it needs swap cost 1")
    return moves


def reference_cost(
    instance: Requests,
    moves: str | RuleFunction = "any",
    *,
    initial: Iterable[Hashable] | None = None,
    swap_cost: int | None = None,
    time_limit: float | None = None,
    progress: Callable[[Progress], None] | None = None,
    stop: threading.Event | None = None,
) -> int:
    """Return the least cost of an instance under a move rule. It is slow past seven items.

    Args:
        instance: An `Instance`, or the requests.
        moves: One of `listupdate.MOVE_RULES`, or on up to 5 items a rule of your own: a function
            of (old, new, previous, current), or the text `file.py:function`.
        initial: The list at the start. By default the instance's, or the requested items, sorted.
        swap_cost: The price of swapping two neighbours. By default the instance's, or 1.
        time_limit: Seconds after which to give up.
        progress: Called with a `Progress` as the work goes on.
        stop: Set this event, from any thread, to end the work as a time limit does.

    Raises:
        TimeoutError: It was stopped, and so has no cost. The message gives a lower bound.
    """
    control = Control(time_limit, stop, progress)
    instance = as_instance(instance, initial, swap_cost)
    size, price = len(instance.initial), instance.swap_cost
    rule = "any" if moves == "any" else restricted_rule(moves, size, control, price)
    try:
        return least_cost(instance, rule, control)
    except Stopped as stopped:
        raise TimeoutError(f"the reference DP was stopped; {stopped}") from None


def least_cost(instance: Instance, rule: str | Rule | UserRule, control: Control) -> int:
    """Serve the requests one by one, and return the cheapest entry of the last table."""
    rule = RULES[rule] if isinstance(rule, str) else rule
    ranks, price = instance.ranks, instance.swap_cost
    table, served = {tuple(range(len(instance.initial))): 0}, 0
    try:
        if isinstance(rule, Rule):
            table = Tables(rule, price, control).start(len(instance.initial))
        for served, (previous, request) in enumerate(zip([None, *ranks], ranks, strict=False)):
            control.report(Progress("reference DP", served / len(ranks)))
            step = rule if isinstance(rule, Rule) else Rule(before=partial(rule.moves, previous))
            table = Tables(step, price, control).serve(table, request)
    except Stopped:
        raise Stopped(f"the cost is at least {min(table.values()) + len(ranks) - served}") from None
    return min(table.values())


def dynamic_cost(instance: DynamicInstance, control: Control) -> int:
    """Return the optimum by its definition: every order of the listed items, at every operation."""
    tables = Tables(STANDARD_MODEL, instance.swap_cost, control)
    table = {tuple(range(len(instance.initial))): 0}
    for kind, item in zip(instance.kinds, instance.ranks, strict=True):
        table = tables.reorder(table)
        if kind == "insert":
            table = {(*order, item): cost for order, cost in table.items()}
        table = {order: cost + order.index(item) + 1 for order, cost in table.items()}
        if kind == "delete":
            dearest_first = sorted(table, key=table.__getitem__, reverse=True)
            table = {tuple(x for x in order if x != item): table[order] for order in dearest_first}
        elif not instance.paid:
            table = tables.move(table, free_transfers, item)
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
        return self.reorder(table) if self.rule.opening else table

    def serve(self, table: Table, request: int) -> Table:
        """Return the table after one more request."""
        table = self.move(table, self.rule.before, request)
        table = {order: cost + order.index(request) + 1 for order, cost in table.items()}
        table = self.move(table, self.rule.after, request)
        return self.reorder(table) if self.rule.general else table

    def move(self, table: Table, moves: Moves, item: int) -> Table:
        """Allow one of the moves for this item."""
        reached: Table = {}
        for order, cost in table.items():
            for new, swaps in moves(order, item):
                if cost + swaps * self.swap_cost < reached.get(new, math.inf):
                    self.control.check()
                    reached[new] = cost + swaps * self.swap_cost
        return reached

    def reorder(self, table: Table) -> Table:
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
