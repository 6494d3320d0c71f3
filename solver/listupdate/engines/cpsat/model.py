"""The CP-SAT model: any order at each access, and the restricted rules as added constraints."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import combinations, permutations

from ortools.sat.python import cp_model

from listupdate.engines.base import Task

# A literal is a variable's index, or its bitwise complement for the negation, as in CP-SAT's
# protocol buffer. `before[a][b]` is the literal for "a precedes b".
Precedence = list[list[int]]


class OrderModel:
    """One Boolean for each pair and access, and one for each pair that may change between two.

    The objective is the cost less one for each request. It is a sum of Booleans with positive
    weights and no constant, so CP-SAT's integer bound on it holds even when left at 0.
    """

    def __init__(self, task: Task) -> None:
        self.task = task
        self.model = cp_model.CpModel()
        self._proto = self.model.proto
        self._variables = 0
        self._items = range(task.size)
        true = self._new_boolean()
        self._clause(true)
        self._orders = [[[true if a < b else ~true for b in self._items] for a in self._items]]

    def add_step(self) -> None:
        """Add the next request: a reorganization, then the access."""
        step = len(self._orders) - 1
        rule, requested = self.task.rule, self.task.requests[step]
        old, new = self._orders[-1], self._new_order(requested)
        self._orders.append(new)
        if self._restricted(step):
            if rule.shape == "subset":
                self._allow_subset_transfer(old, new, requested)
            else:
                self._allow_transfer(old, new, self._mover(step))
        self._charge_swaps(old, new, step)

    def schedule(self, values: Sequence[int]) -> tuple[int, list[tuple[int, int, int]]]:
        """Return a solution's cost and moves. The cost comes from its orders, not the objective."""
        order = list(self._items)
        cost, moves = 0, []
        for step, before in enumerate(self._orders[1:]):
            places = [
                sum(_holds(before[a][b], values) for a in self._items if a != b)
                for b in self._items
            ]
            for source in range(1, len(order)):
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

    def _restricted(self, step: int) -> bool:
        return self.task.rule.shape != "any" and (step > 0 or not self.task.rule.opening)

    def _mover(self, step: int) -> int | None:
        """Return the item that a transfer may move before this step's access, if there is one."""
        if not self.task.rule.after:
            return self.task.requests[step]
        return self.task.requests[step - 1] if step else None

    def _advances_free(self, item: int, step: int) -> bool:
        return self.task.rule.free and item == self._mover(step)

    def _new_order(self, requested: int) -> Precedence:
        """Add a total order, and charge 1 for each item that precedes the requested one."""
        before = [[0] * self.task.size for _ in self._items]
        for a, b in combinations(self._items, 2):
            first, second = (b, a) if a == requested else (a, b)
            before[first][second] = self._new_boolean(weight=int(second == requested))
            before[second][first] = ~before[first][second]
        for a, b, c in combinations(self._items, 3):
            self._clause(before[a][b], before[b][c], before[c][a])
            self._clause(before[b][a], before[c][b], before[a][c])
        return before

    def _charge_swaps(self, old: Precedence, new: Precedence, step: int) -> None:
        """Charge one swap for each pair that changes its order, unless the rule makes it free."""
        for a, b in combinations(self._items, 2):
            swapped = self._new_boolean(weight=self.task.swap_cost)
            for passer, passed in ((a, b), (b, a)):
                if not self._advances_free(passer, step):
                    self._clause(old[passer][passed], new[passed][passer], swapped)

    def _allow_subset_transfer(self, old: Precedence, new: Precedence, requested: int) -> None:
        """An item is passed only if it ends behind the requested one, and its passer does not."""
        for passer, passed in permutations(self._items, 2):
            no_pass = (old[passer][passed], new[passed][passer])
            if passed == requested:
                self._clause(*no_pass)
            elif passer != requested:
                self._clause(*no_pass, new[requested][passed])
                self._clause(*no_pass, new[passer][requested])

    def _allow_transfer(self, old: Precedence, new: Precedence, mover: int | None) -> None:
        """Only the mover passes another item, and only it is passed, if it may move backward."""
        for passer, passed in permutations(self._items, 2):
            if passer != mover and not (passed == mover and self.task.rule.backward):
                self._clause(old[passer][passed], new[passed][passer])

    def _new_boolean(self, weight: int = 0) -> int:
        index = self._variables
        self._variables += 1
        self._proto.variables.add().domain.extend((0, 1))
        if weight:
            self._proto.objective.vars.append(index)
            self._proto.objective.coeffs.append(weight)
        return index

    def _clause(self, *literals: int) -> None:
        self._proto.constraints.add().bool_or.literals.extend(literals)


def _holds(literal: int, values: Sequence[int]) -> int:
    return values[literal] if literal >= 0 else 1 - values[~literal]
