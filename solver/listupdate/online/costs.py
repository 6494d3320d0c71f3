"""What an online algorithm costs in each cost model, in all and at each request."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import repeat
from time import monotonic
from typing import TYPE_CHECKING

from listupdate.online.base import CostModel, Counts, OnlineAlgorithm
from listupdate.online.catalog import Algorithm, resolve_algorithm, start_algorithm
from listupdate.online.static import Static
from listupdate.problem.dynamic import DynamicInstance, as_either_instance, pays_forward_moves
from listupdate.problem.instance import Instance, Requests
from listupdate.runtime.control import Control
from listupdate.runtime.errors import TooLarge

if TYPE_CHECKING:
    from listupdate.online.long_trace import LongTrace

# A plain request takes about as long as passing this many items, and loading the kernels as long
# as passing so many in all.
_REQUEST_WORK, _KERNEL_WORK = 50, 3 * 10**6
_TICK_SECONDS = 0.05
_MOST_STEP_ENTRIES = 10**7  # requests times items


@dataclass(frozen=True)
class OnlineStep:
    """One request: what its access and the reordering after it cost, and the `order` then.

    For a randomised algorithm the costs are expectations, and `order` is None.
    """

    request: Hashable
    access_cost: int | Fraction
    reorder_cost: int | Fraction
    order: tuple[Hashable, ...] | None


def online_cost(
    algorithm: Algorithm,
    requests: Requests,
    initial: Iterable[Hashable] | None = None,
    swap_cost: int | None = None,
    *,
    paid: bool = False,
    partial: bool = False,
) -> int | Fraction:
    """Return an online algorithm's cost, or for a randomised one its exact expectation.

    Args:
        algorithm: A built-in's name, such as "mtf" or "move-ahead(2)"; "file.py:function"; the
            path of a saved strategy; or a function `(order, index, memory)`. That is called after
            each access to `order[index]`, and returns the item's new index, or a whole new order.
            `memory` is a dict for its own use, empty at the start of each run. One that
            uses chance needs `compare`.
        requests: An `Instance`, or any hashable items.
        initial: The list at the start. By default the instance's, or the distinct items, sorted.
        swap_cost: The price of swapping two neighbours. By default the instance's, or 1.
        paid: Charge for moving the item just accessed forward, as a swap cost above 1 always does.
        partial: Charge an access its position minus one.
    """
    resolved = resolve_algorithm(algorithm)
    instance = as_either_instance(requests, initial, swap_cost)
    return Meter(instance, paid, partial, Control()).cost(start_algorithm(resolved, instance))


def online_steps(
    algorithm: Algorithm,
    requests: Requests,
    initial: Iterable[Hashable] | None = None,
    swap_cost: int | None = None,
    *,
    paid: bool = False,
    partial: bool = False,
) -> list[OnlineStep]:
    """Return an online algorithm's costs and order at each request.

    The swaps that `static` makes at the start count toward its first step.

    Args:
        algorithm: As for `online_cost`.
        requests: An `Instance`, or any hashable items.
        initial: The list at the start. By default the instance's, or the distinct items, sorted.
        swap_cost: The price of swapping two neighbours. By default the instance's, or 1.
        paid: Charge for moving the item just accessed forward, as a swap cost above 1 always does.
        partial: Charge an access its position minus one.
    """
    resolved = resolve_algorithm(algorithm)
    instance = as_either_instance(requests, initial, swap_cost)
    return Meter(instance, paid, partial, Control()).steps(start_algorithm(resolved, instance))


class Meter:
    """Runs newly started algorithms on one instance, and prices their work.

    A run reports to `control`, and raises `Stopped` when that says so.
    """

    def __init__(self, instance: Instance, paid: bool, partial: bool, control: Control) -> None:
        self.model = CostModel(instance.swap_cost, pays_forward_moves(instance, paid), partial)
        self._instance, self._control = instance, control

    def cost(self, algorithm: OnlineAlgorithm) -> int | Fraction:
        """Return the cost of the whole run."""
        return self.price(self._counts(algorithm), len(self._instance.ranks), algorithm.scale)

    def price(self, counts: Counts, requests: int, scale: int) -> int | Fraction:
        """Return the cost of some work, as an int if it is whole."""
        cost = self.model.price(counts, requests, scale)
        return cost // scale if cost % scale == 0 else Fraction(cost, scale)

    def steps(self, algorithm: OnlineAlgorithm) -> list[OnlineStep]:
        """Return the run, request by request."""
        ranks, items = self._instance.ranks, self._instance.items
        if len(ranks) * len(items) > _MOST_STEP_ENTRIES:
            raise TooLarge(
                f"{len(ranks):,} orders of {len(items):,} items are too many to show; "
                f"keep at most {_MOST_STEP_ENTRIES // len(items):,} requests"
            )
        steps, before = [], Counts()
        for request, size in zip(self._instance.requests, self._run(algorithm), strict=True):
            work, before = algorithm.counts.since(before), algorithm.counts
            access = self.price(Counts(work.passed), 1, algorithm.scale)
            reordering = self.price(work._replace(passed=0), 0, algorithm.scale)
            listed = (items[each] for each in algorithm.order[:size])
            order = None if algorithm.random else tuple(listed)
            steps.append(OnlineStep(request, access, reordering, order))
        return steps

    def _counts(self, algorithm: OnlineAlgorithm) -> Counts:
        if isinstance(algorithm, Static):
            return algorithm.total
        work = len(self._instance.ranks) * (len(self._instance.initial) + _REQUEST_WORK)
        static = not isinstance(self._instance, DynamicInstance)
        long = static and work * algorithm.effort > _KERNEL_WORK
        if long and (counts := algorithm.shortcut(self._long_trace)) is not None:
            return Counts(*counts)
        for _ in self._run(algorithm):
            pass
        return algorithm.counts

    def _run(self, algorithm: OnlineAlgorithm) -> Iterator[int]:
        """Serve the requests, and yield the list's length after each."""
        instance, due = self._instance, 0.0
        kinds = instance.kinds if isinstance(instance, DynamicInstance) else repeat("access")
        size = len(instance.initial)
        for served, (rank, kind) in enumerate(zip(instance.ranks, kinds, strict=False)):
            if (now := monotonic()) >= due:
                self._control.tick(served / len(instance.ranks))
                due = now + _TICK_SECONDS
            if kind == "access":
                algorithm.serve(rank)
            elif kind == "insert":
                algorithm.insert(rank)
                size += 1
            else:
                algorithm.delete(rank)
                size -= 1
            yield size

    @cached_property
    def _long_trace(self) -> LongTrace:
        from listupdate.online.long_trace import LongTrace

        return LongTrace(self._instance.ranks, len(self._instance.initial), self._control)
