"""An algorithm with finite memory, as a table of its moves."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

import numpy as np

from listupdate.online.base import OnlineAlgorithm
from listupdate.runtime.control import Control
from listverify.competitive.model import Model
from listverify.graph.cycles import cycle_mean
from listverify.graph.work import Array, order_numbers, orders

_Where = tuple[int, tuple[int, ...]]  # a state, and the order of the items


@dataclass(frozen=True)
class Table:
    """What an algorithm does, by its state and the place requested. State 0 is the start.

    It pays `costs` / `scale`, makes one of the `moves` (see `Positions`), and goes to the state
    `following`. If it is `random`, the costs are expectations, and the moves only rename the items.
    """

    following: Array
    moves: Array
    costs: Array
    scale: int = 1
    random: bool = False

    def __len__(self) -> int:
        return len(self.following)

    def minimised(self, control: Control) -> Table:
        """Merge the states that no requests can tell apart, by Moore's refinement."""
        classes = _refined(np.zeros(len(self), np.int64), [*self.moves.T, *self.costs.T])
        while True:
            control.tick()
            finer = _refined(classes, classes[self.following].T)
            if finer.max() == classes.max():
                break
            classes = finer
        kept = np.sort(np.unique(classes, return_index=True)[1])
        number = np.argsort(classes[kept])
        following = number[classes[self.following[kept]]]
        return Table(following, self.moves[kept], self.costs[kept], self.scale, self.random)

    def run(self, requests: Iterable[int], start: _Where | None = None) -> tuple[int, _Where]:
        """Serve requests to items. Return the cost times `scale`, and the state and order then."""
        total, (state, order) = 0, start or self._start
        for item in requests:
            cost, state, move = self._rows[state][order.index(item)]
            total, order = total + cost, tuple(order[place] for place in move)
        return total, (state, order)

    def long_run_cost(self, period: Sequence[int]) -> Fraction:
        """Return what a period of requests to items costs in the long run, from the start."""
        return cycle_mean(lambda where: self.run(period, where), self._start) / self.scale

    def items_at(self, places: Iterable[int]) -> Iterator[int]:
        """Yield the items that requests for these places are for, from the start."""
        where = self._start
        for place in places:
            yield (item := where[1][place])
            _, where = self.run([item], where)

    @property
    def _start(self) -> _Where:
        return 0, tuple(range(self.moves.shape[1]))

    @cached_property
    def _rows(self) -> list[list[tuple[int, int, list[int]]]]:
        every = orders(self.moves.shape[1]).tolist()
        tables = self.costs.tolist(), self.following.tolist(), self.moves.tolist()
        return [
            [(cost, state, every[move]) for cost, state, move in zip(*rows, strict=True)]
            for rows in zip(*tables, strict=True)
        ]


def tabulate(
    start: OnlineAlgorithm,
    model: Model,
    limit: int,
    control: Control,
    identity: Callable[[OnlineAlgorithm], Hashable] = lambda online: online.memory(),
) -> Table | None:
    """Try every request in every state that the algorithm reaches, or return None at the limit.

    Two states are one if their `identity` is. A request is for a place in the list, not for a
    name. So minimising merges the states that differ only in the items' names, if the algorithm
    ignores names, and nobody has to promise that it does.
    """
    numbers, waiting, rows = {identity(start): 0}, deque([start]), []
    while waiting:
        if len(numbers) > limit:
            return None
        control.tick(len(numbers) / limit)
        old, row = waiting.popleft(), []
        for item in old.order:
            new = old.copy()
            new.serve(item)
            known = len(numbers)
            if (state := numbers.setdefault(identity(new), known)) == known:
                waiting.append(new)
            move = order_numbers(model.items)[tuple(map(old.order.index, new.order))]
            cost = model.costs.price(new.counts.since(old.counts), 1, start.scale)
            row.append((state, move, cost))
        rows.append(row)
    following, moves, costs = np.array(rows).transpose(2, 0, 1)
    return Table(following, moves, costs, start.scale, start.random).minimised(control)


def _refined(classes: Array, columns: Iterable[Array]) -> Array:
    """Split the classes until each has one value in every column."""
    for column in columns:
        classes = np.unique(classes * (int(column.max()) + 1) + column, return_inverse=True)[1]
    return classes
