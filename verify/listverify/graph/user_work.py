"""The work functions of a user's rule: as rows for the graph, and as a DP for one instance.

Such a rule sees the previous request, so its work function is taken at the moment of an access,
and its step matrices depend on both requests.
"""

from __future__ import annotations

from functools import cache, lru_cache
from itertools import pairwise, permutations

import numpy as np

from listupdate import Instance, Progress, Result, Schedule
from listupdate.runtime.control import Control
from listverify.graph import work
from listverify.graph.work import UNREACHABLE, Array
from listverify.user_rules import UserRule

_UNREACHED = 255  # in a row of bytes, an order that cannot be reached
_NO_REQUEST = -1  # the previous request, at the start


class UserRuleWork:
    """A row is a work function, and then a flag for each item that says which was requested last.

    The start has no flag set. A rule that ignores the previous request sets them all, which saves
    states. Rows may grow without end, and `serve` raises OverflowError once a byte is too small.
    """

    def __init__(self, rule: UserRule, size: int) -> None:
        table, self._orders = rule.table(size), len(work.orders(size))
        self._ignores_previous = all(
            table.get((previous, current)) == table.get((0, current))
            for previous, current in np.ndindex(size, size)
        )
        steps = _step_matrices(rule, size, 1, UNREACHABLE).astype(np.int16)
        caps = work.dominance(steps[:1] if self._ignores_previous else steps[:size])
        self.largest = 0  # of all entries so far
        self._steps = [
            [np.minimum(work.min_plus(step, caps[r]), UNREACHABLE) for r, step in enumerate(each)]
            for each in steps
        ]
        self.start = np.zeros(self._orders + size, np.uint8)
        self.start[1 : self._orders] = _UNREACHED
        self.renamed = np.hstack([work.compositions(size), self._orders + work.orders(size)])

    def serve(self, rows: Array, request: int) -> tuple[Array, Array]:
        """Serve the rows that have the same previous request together."""
        costs, flags = rows[:, : self._orders].astype(np.int16), rows[:, self._orders :]
        costs[costs == _UNREACHED] = UNREACHABLE
        previous = np.where(flags.any(axis=1), flags.argmax(axis=1), _NO_REQUEST)
        for item in np.unique(previous):
            chosen = previous == item
            costs[chosen] = work.min_plus(costs[chosen], self._steps[item][request])
        growth = costs.min(axis=1)
        reachable, costs = costs < UNREACHABLE, costs - growth[:, None]
        if (largest := int(costs[reachable].max())) >= _UNREACHED:
            raise OverflowError
        self.largest = max(self.largest, largest)
        served = np.full_like(rows, 1 if self._ignores_previous else 0)
        served[:, : self._orders] = np.where(reachable, costs, _UNREACHED)
        served[:, self._orders + request] = 1
        return served, growth


def solve_under(rule: UserRule, instance: Instance, control: Control) -> Result:
    """Return the least cost, with a schedule. If stopped, it serves the other requests greedily."""
    size, ranks = len(instance.initial), instance.ranks
    if not ranks:
        return Result(0, 0, "dp", rule.name, Schedule(instance))
    # Once a swap costs more than all accesses together, a higher price changes no choice.
    price, infinite = min(instance.swap_cost, size * len(ranks)), 2**61
    steps = _step_matrices(rule, size, price, infinite)
    costs = np.full(len(work.orders(size)), infinite)  # by the order at the latest access
    costs[0] = 0
    sources = []  # for each request and order, the best order at the access before
    for served, (previous, request) in enumerate(pairwise([_NO_REQUEST, *ranks])):
        if served % 256 == 255:
            control.report(Progress("dp", served / len(ranks)))
            if control.expired():
                break
        offers = costs[:, None] + steps[previous, request]
        sources.append(offers.argmin(axis=0).astype(np.uint8))
        costs = np.minimum(offers.min(axis=0), infinite)

    path = [int(costs.argmin())]  # the number of the order at each access
    for source in reversed(sources[1:]):
        path.append(int(source[path[-1]]))
    path.reverse()
    cheapest_step = cache(lambda *step: int(steps[step].argmin()))
    for previous, request in pairwise(ranks[len(path) - 1 :]):
        path.append(cheapest_step(previous, request, path[-1]))
    orders = list(permutations(instance.initial))
    schedule = Schedule.from_orders(instance, (orders[number] for number in path))
    unserved = len(ranks) - len(sources)  # by the DP; each costs at least 1
    bound = int(costs.min()) + unserved if unserved else schedule.cost
    return Result(schedule.cost, bound, "dp", rule.name, schedule)


@lru_cache(maxsize=8)
def _step_matrices(rule: UserRule, size: int, price: int, infinite: int) -> Array:
    """Return the step matrix for each previous request, `_NO_REQUEST` last, and each current."""
    numbers, places = work.order_numbers(size), np.argsort(work.orders(size))
    first = np.full((size + 1, size, len(numbers)), infinite)  # the rows of order 0
    for (previous, current), allowed in rule.table(size).items():
        for new, swaps in allowed.items():
            cost = swaps * price + new.index(current) + 1
            first[_NO_REQUEST if previous is None else previous, current, numbers[new]] = cost
    # Axes: previous, current, old order, new order. As in `work`, renaming gives the other rows.
    previous_places = np.vstack([places.T, np.full(len(numbers), _NO_REQUEST)])[:, None, :, None]
    matrices: Array = first[previous_places, places.T[:, :, None], work.inverses(size)]
    return matrices
