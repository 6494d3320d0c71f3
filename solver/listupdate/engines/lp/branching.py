"""Branch and bound on one part, for the few places where the LP falls short of the optimum."""

from __future__ import annotations

import time
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from listupdate.engines.lp.bounds import best_leaves
from listupdate.engines.lp.model import Model
from listupdate.engines.lp.pairs import Pairs
from listupdate.engines.lp.pool import ThreadPool
from listupdate.engines.lp.proof import cycles
from listupdate.engines.lp.simplex import Simplex
from listupdate.problem.evidence import Branch, Leaf, Part, Tree
from listupdate.runtime.jit import Array

_DEEPEST = 100  # the format's limit on branches along a path
_PERTURBATION = 1e-4  # the price of leaving the incumbent at a cell, to break ties
_FIXING_PRICE = 1000  # times the swap cost. Fixing a cell by a price keeps every LP feasible.


class _End(NamedTuple):
    bound: int
    denominator: int
    weights: Array


class _Fork(NamedTuple):
    bound: int
    cell: int
    zero: _End | _Fork
    one: _End | _Fork


class Brancher:
    """Bounds a part from below. `best` is the best whole solution known, of value `upper`."""

    def __init__(self, pairs: Pairs, part: Model, incumbent: Array, pool: ThreadPool) -> None:
        self._pairs, self._part, self._incumbent = pairs, part, incumbent
        self._simplex = Simplex(part, pool)
        self.best, self.upper = incumbent, int(part.value(incumbent).sum())

    def prove(self, seconds: float) -> tuple[int, Part]:
        """Return a bound, which is `upper` unless the seconds run out, and its evidence."""
        root = self._search({}, np.zeros(len(self._part.triangles)), time.monotonic() + seconds)
        return root.bound, self._evidence(root)

    def _search(self, fixed: dict[int, int], multipliers: Array, deadline: float) -> _End | _Fork:
        """Search depth first. After the deadline, a node ends with its parent's `multipliers`."""
        part, values = self._part, None
        cost = part.terms.cost.astype(float)
        for cell, value in fixed.items():
            cost[cell] += (1 - 2 * value) * _FIXING_PRICE * max(1, self._pairs.prices.forward)
        with suppress(TimeoutError):
            _, multipliers = self._simplex.solve(cost, deadline - time.monotonic())
        leaves = best_leaves(part, np.zeros_like(part.cells), multipliers, fixed)
        end = _End(int(leaves.bounds[0]), int(leaves.denominators[0]), leaves.weights)
        if end.bound < self.upper:
            with suppress(TimeoutError):
                perturbed = cost + _PERTURBATION * (1 - 2 * self._incumbent)
                values, _ = self._simplex.solve(perturbed, deadline - time.monotonic())
                self._offer(values.round().astype(np.int64))
        if values is None or end.bound >= self.upper or len(fixed) == min(_DEEPEST, len(cost)):
            return end

        weight = np.bincount(part.sides.ravel(), np.repeat(abs(multipliers), 3), len(cost))
        score = np.minimum(values, 1 - values) * (weight + _PERTURBATION)
        score[list(fixed)] = -1
        cell = int(score.argmax())
        likelier = round(values[cell])
        below = {
            value: self._search({**fixed, cell: value}, multipliers, deadline)
            for value in (likelier, 1 - likelier)
        }
        least = min(below[0].bound, below[1].bound)
        return _Fork(least, cell, below[0], below[1]) if least > end.bound else end

    def _offer(self, values: Array) -> None:
        turns, value = self._part.turns(values), int(self._part.value(values).sum())
        if value < self.upper and ((turns == 0) | (turns == 1)).all():
            self.best, self.upper = values, value

    def _evidence(self, root: _End | _Fork) -> Part:
        """List a triangle once for each sign that it takes, and if a branch needs its cell."""
        part, pairs = self._part, self._pairs
        used = np.zeros((2, len(part.triangles)), bool)
        waiting = [root]
        while waiting:
            node = waiting.pop()
            if isinstance(node, _End):
                used |= [node.weights > 0, node.weights < 0]
            else:
                used[0, self._row_with(node.cell)] = True
                waiting += [node.zero, node.one]
        negative, rows = np.nonzero(used)

        def tree(node: _End | _Fork) -> Tree:
            if isinstance(node, _End):
                weights = node.weights[rows] * (1 - 2 * negative)
                return Leaf(node.denominator, weights.clip(min=0).tolist())
            step = int(part.triangles[self._row_with(node.cell)]) // pairs.size**3
            a, b = divmod(int(part.cells[node.cell]) // pairs.length, pairs.size)
            return Branch(step, a, b, yes=tree(node.one), no=tree(node.zero))

        return Part(cycles(pairs, part.triangles[rows], negative).tolist(), tree(root))

    def _row_with(self, cell: int) -> int:
        return int((self._part.sides == cell).argmax()) // 3
