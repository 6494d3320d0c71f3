"""What an online algorithm costs in each cost model, in all and at each request."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING

from listupdate.online.base import Counts, OnlineAlgorithm, exactly
from listupdate.online.catalog import Algorithm, resolve_algorithm, start_algorithm
from listupdate.online.static import Static
from listupdate.problem.instance import Instance, Requests, as_instance
from listupdate.runtime.errors import TooLarge

if TYPE_CHECKING:
    from listupdate.online.long_runs import LongRuns

# A plain request takes about as long as passing this many items, and loading the kernels as long
# as passing so many in all.
_REQUEST_WORK, _KERNEL_WORK = 50, 3 * 10**6
_PIECE = 1000  # plain requests between two reports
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
            `memory` is a dict for its own use, empty at the start of each run.
        requests: An `Instance`, or any hashable items.
        initial: The list at the start. By default the instance's, or the distinct items, sorted.
        swap_cost: The price of swapping two neighbours. By default the instance's, or 1.
        paid: Charge for moving the item just accessed forward, as a swap cost above 1 always does.
        partial: Charge an access its position minus one.
    """
    found = resolve_algorithm(algorithm)
    meter = Meter(as_instance(requests, initial, swap_cost), paid, partial)
    return meter.cost(start_algorithm(found, meter.instance))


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
    found = resolve_algorithm(algorithm)
    meter = Meter(as_instance(requests, initial, swap_cost), paid, partial)
    return meter.steps(start_algorithm(found, meter.instance))


class Meter:
    """Runs new players on one instance, and prices their work. `report` gets a run's progress."""

    def __init__(
        self,
        instance: Instance,
        paid: bool,
        partial: bool,
        report: Callable[[float], None] = lambda _: None,
    ) -> None:
        self.instance, self._partial, self._report = instance, partial, report
        self._paid = bool(paid) or instance.swap_cost > 1

    def cost(self, player: OnlineAlgorithm) -> int | Fraction:
        """Return the cost of the whole run."""
        return self.price(self._tally(player), player)

    def price(self, tally: Counts, player: OnlineAlgorithm) -> int | Fraction:
        """Return the cost of a whole run with this tally."""
        return exactly(sum(self._priced(tally, len(self.instance.ranks), player)), player.scale)

    def steps(self, player: OnlineAlgorithm) -> list[OnlineStep]:
        """Return the run, request by request."""
        ranks, items = self.instance.ranks, self.instance.initial
        if len(ranks) * len(items) > _MOST_STEP_ENTRIES:
            raise TooLarge(
                f"{len(ranks):,} orders of {len(items):,} items are too many to show; "
                f"keep at most {_MOST_STEP_ENTRIES // len(items):,} requests"
            )
        steps, before = [], Counts()
        for rank in ranks:
            player.serve(rank)
            costs = self._priced(player.counts.since(before), 1, player)
            access, reordering = (exactly(cost, player.scale) for cost in costs)
            order = None if player.random else tuple(items[each] for each in player.order)
            steps.append(OnlineStep(items[rank], access, reordering, order))
            before = player.counts
        return steps

    def _priced(self, tally: Counts, requests: int, player: OnlineAlgorithm) -> tuple[int, int]:
        """Return what the accesses and the reorderings cost, times the player's scale."""
        access = tally.passed + (0 if self._partial else requests * player.scale)
        return access, (tally.swaps + self._paid * tally.advances) * self.instance.swap_cost

    def _tally(self, player: OnlineAlgorithm) -> Counts:
        ranks = self.instance.ranks
        if isinstance(player, Static):
            return player.total
        long = len(ranks) * (len(self.instance.initial) + _REQUEST_WORK) > _KERNEL_WORK
        if long and (tally := self._long_runs.counts(player)) is not None:
            return tally
        for first in range(0, len(ranks), _PIECE):
            self._report(first / len(ranks))
            for rank in ranks[first : first + _PIECE]:
                player.serve(rank)
        return player.counts

    @cached_property
    def _long_runs(self) -> LongRuns:
        from listupdate.online.long_runs import LongRuns

        return LongRuns(self.instance.ranks, len(self.instance.initial), self._report)
