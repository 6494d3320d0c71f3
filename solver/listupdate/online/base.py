"""An online algorithm in the middle of a run on the list 0..size-1, and the price of its work."""

from __future__ import annotations

import copy
import math
import operator
from collections.abc import Hashable, Sequence
from typing import TYPE_CHECKING, NamedTuple, Self

from listupdate.problem.rules import distance

if TYPE_CHECKING:
    from listupdate.online.long_trace import LongTrace


class Counts(NamedTuple):
    """What an algorithm did, or is expected to do, whatever the cost model.

    `passed` counts the items in front of each requested one. `advances` counts the swaps that move
    the item just accessed forward, which are free in the standard model, and `swaps` the others.
    """

    passed: int = 0
    advances: int = 0
    swaps: int = 0

    def since(self, earlier: Counts) -> Counts:
        """Return the work done after the earlier counts."""
        return Counts(*map(operator.sub, self, earlier))


class CostModel(NamedTuple):
    """With `paid`, advances cost as other swaps do. With `partial`, the front costs 0, not 1."""

    swap_cost: int
    paid: bool
    partial: bool

    def price(self, counts: Counts, requests: int, scale: int) -> int:
        """Return what an algorithm's work on this many requests costs, times its scale."""
        accesses = counts.passed + (0 if self.partial else requests * scale)
        swaps = counts.swaps + (counts.advances if self.paid else 0)
        return accesses + self.swap_cost * swaps


class OnlineAlgorithm:
    """Serves requests one at a time. One that moves only the requested item defines `_target`.

    A `random` one counts expectations, times `scale` so that they are whole. Its `order` is no
    real one, and only gives the items places by which its memory can name them.
    """

    random = False
    scale = 1
    effort = 1  # roughly how many times as long as MTF it takes to `serve`

    def __init__(self, size: int) -> None:
        self.order = list(range(size))
        self.passed = self.advances = self.swaps = 0

    @property
    def counts(self) -> Counts:
        """The work so far, times `scale`."""
        return Counts(self.passed, self.advances, self.swaps)

    def serve(self, item: int) -> None:
        """Access an item, and then reorder the list."""
        index = self.order.index(item)
        self.passed += index
        self._transfer(index, self._target(index))

    def insert(self, item: int) -> None:
        """Serve an insert as a request to the last item.

        Items that are yet to be inserted wait at the back of `order`, in turn, where they are in
        nobody's way.
        """
        self.serve(item)

    def delete(self, item: int) -> None:
        """Find an item, and take it off the list."""
        self.passed += self.order.index(item)
        self.order.remove(item)

    def shortcut(self, trace: LongTrace) -> tuple[int, int] | None:
        """Return `passed` and `advances` of a whole run, if a kernel can count them faster."""
        return None

    def memory(self) -> Hashable:
        """Return all that decides the answers to requests for given places in the order.

        Two runs with equal memories make the same moves on the same places, for ever.
        """
        return ()

    def states(self) -> float | None:
        """Return the number of values that `memory` can take, if it is known in advance."""
        return None

    def copy(self) -> Self:
        """Return a run that goes on from here on its own."""
        twin = copy.copy(self)
        for name, value in vars(self).items():
            if isinstance(value, list | OnlineAlgorithm):
                setattr(twin, name, value.copy())
        return twin

    def _target(self, index: int) -> int:
        """Return the new index of the item that was just found at this one."""
        raise NotImplementedError

    def _transfer(self, index: int, target: int) -> None:
        if target != index:
            self.advances += max(0, index - target)
            self.swaps += max(0, target - index)
            self.order.insert(target, self.order.pop(index))

    def _reorder(self, index: int, new: Sequence[int]) -> None:
        old = self.order
        overtaken = len(set(old[:index]) - set(new[: new.index(old[index])]))
        self.advances += overtaken
        self.swaps += distance(old, new) - overtaken
        self.order = list(new)

    def _by_place(self, items: Sequence[int]) -> tuple[int, ...]:
        """Name items by their indices in the order, as a `memory` must."""
        return tuple(map(self.order.index, items))


def require(number: object, least: int, most: float = math.inf) -> None:
    """Refuse a parameter that is not whole and in range. The catalog then says what it must be."""
    if not (isinstance(number, int) and least <= number <= most):
        raise ValueError("a parameter is out of range")
