"""The CP-SAT model: any order at each access, and the restricted rules as added constraints."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import combinations, permutations
from typing import Any

from ortools.sat.python.cp_model import CpModel, IntVar, LinearExpr, LiteralT

from listupdate.engines.base import Task
from listupdate.runtime.control import Control

Precedence = dict[tuple[int, int], LiteralT]  # at [a, b], the literal for "a precedes b"


class OrderModel:
    """One Boolean for each pair and access, and one for each pair that may change between two.

    The objective is the cost less one for each request. It is a sum of Booleans with positive
    weights and no constant, so CP-SAT's integer bound on it holds even when left at 0.
    Building the model raises `Stopped` if time runs out.
    """

    def __init__(self, task: Task, control: Control) -> None:
        self.task, self.model = task, CpModel()
        self._items = range(task.size)
        self._in_front: list[IntVar] = []  # an item precedes the requested one at an access
        self._swapped: list[IntVar] = []  # a pair is swapped between two accesses, and pays
        self._orders: list[Precedence] = []
        old: Precedence = {(a, b): a < b for a, b in permutations(self._items, 2)}
        for step, requested in enumerate(task.requests):
            control.check()
            new = self._new_order(requested)
            self._apply_rule(old, new, step)
            self._charge_swaps(old, new, step)
            self._orders.append(new)
            old = new
        accesses, swaps = LinearExpr.sum(self._in_front), LinearExpr.sum(self._swapped)
        self.model.minimize(accesses + task.swap_cost * swaps)

    def schedule(self, values: Sequence[int]) -> tuple[int, list[tuple[int, int, int]]]:
        """Return a solution's cost and moves. The cost comes from its orders, not the objective."""
        order = list(self._items)
        cost, moves = 0, []
        for step, before in enumerate(self._orders):
            places = [
                sum(_holds(before[a, b], values) for a in self._items if a != b)
                for b in self._items
            ]
            for source in range(1, len(order)):  # an insertion sort makes the fewest swaps
                item, target = order[source], source
                while target and places[order[target - 1]] > places[item]:
                    target -= 1
                if target < source:
                    order.insert(target, order.pop(source))
                    moves.append((step, source, target))
                    if not self._advances_free(item, step):
                        cost += (source - target) * self.task.swap_cost
            cost += places[self.task.requests[step]] + 1
        return cost, moves

    def _new_order(self, requested: int) -> Precedence:
        """Add a total order, and charge 1 for each item that precedes the requested one."""
        before: Precedence = {}
        for pair in combinations(self._items, 2):
            a, b = reversed(pair) if pair[0] == requested else pair
            precedes = self.model.new_bool_var("")
            before[a, b], before[b, a] = precedes, ~precedes
            if b == requested:
                self._in_front.append(precedes)
        for a, b, c in combinations(self._items, 3):  # no cycle, either way round
            self.model.add_bool_or(before[a, b], before[b, c], before[c, a])
            self.model.add_bool_or(before[b, a], before[c, b], before[a, c])
        return before

    def _charge_swaps(self, old: Precedence, new: Precedence, step: int) -> None:
        """Charge one swap for each pair that changes its order, unless the rule makes it free."""
        for pair in combinations(self._items, 2):
            swapped = self.model.new_bool_var("")
            self._swapped.append(swapped)
            for a, b in permutations(pair):
                if not self._advances_free(a, step):
                    self.model.add_bool_or(*_does_not_pass(a, b, old, new), swapped)

    def _apply_rule(self, old: Precedence, new: Precedence, step: int) -> None:
        """Say, for each two items, when the rule lets the first pass the second."""
        rule, requested, mover = self.task.rule, self.task.requests[step], self._mover(step)
        if rule.shape == "any" or (step == 0 and rule.opening):
            return
        for a, b in permutations(self._items, 2):
            no_pass = _does_not_pass(a, b, old, new)
            if rule.shape == "transfer":
                if a != mover and not (b == mover and rule.backward):
                    self.model.add_bool_or(*no_pass)
            elif b == requested:  # in a subset transfer, nothing passes the requested item,
                self.model.add_bool_or(*no_pass)
            elif a != requested:  # and a passes b only if the requested item ends between them
                self.model.add_bool_or(*no_pass, new[requested, b])
                self.model.add_bool_or(*no_pass, new[a, requested])

    def _mover(self, step: int) -> int | None:
        """Return the item that a transfer may move before this step's access, if there is one."""
        if not self.task.rule.after:
            return self.task.requests[step]
        return self.task.requests[step - 1] if step else None

    def _advances_free(self, item: int, step: int) -> bool:
        return self.task.rule.free and item == self._mover(step)


def _holds(literal: Any, values: Sequence[int]) -> int:
    """Look a literal up among the variables' values. The negation of number i has -i - 1."""
    index: int = literal.index
    return values[index] if index >= 0 else 1 - values[-index - 1]


def _does_not_pass(a: int, b: int, old: Precedence, new: Precedence) -> tuple[LiteralT, LiteralT]:
    """Return the clause "a was in front of b already, or it is still behind"."""
    return old[a, b], new[b, a]
