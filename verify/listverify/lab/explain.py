"""Why an instance is a counterexample: two schedules side by side, and where the proof breaks."""

from __future__ import annotations

import os
from collections.abc import Callable
from dataclasses import dataclass

import listupdate
from listupdate import EngineError, Instance, Progress, Schedule
from listverify.costs import solved
from listverify.instances import describe
from listverify.lab import sides
from listverify.lab.construction import Construction, construct
from listverify.reference import (
    ALGORITHM_A,
    Order,
    Rule,
    free_transfers,
    inversions,
    restricted_rule,
)


@dataclass(frozen=True)
class Explanation:
    """An `optimal` schedule, and the best `restricted` one.

    `forbidden` holds the steps, from 0, before which `optimal` makes a move that the rule cannot.
    `construction` is what the paper's proof makes of an optimal subset-transfer schedule.
    """

    optimal: Schedule
    restricted: Schedule
    forbidden: tuple[int, ...]
    construction: Construction

    @property
    def is_counterexample(self) -> bool:
        return self.restricted.cost > self.optimal.cost

    def latex(self) -> str:
        """Return both schedules as a LaTeX table, with a star at each forbidden move."""
        return sides.latex(self.optimal, self.restricted, self.forbidden)

    def plot(self, path: str | os.PathLike[str]) -> None:
        """Draw both schedules as wiring diagrams, in an SVG, PNG or PDF file."""
        titles = [
            f"Optimal: cost {self.optimal.cost}",
            f"Best under {self.restricted.rule}: cost {self.restricted.cost}",
        ]
        marks = [self.forbidden, ()]
        listupdate.plot_schedules([self.optimal, self.restricted], path, titles, marks)


def explain(
    instance: Instance,
    moves: str = ALGORITHM_A,
    *,
    progress: Callable[[Progress], None] | None = None,
) -> Explanation:
    """Compare the optimum with a restricted rule on one instance, and retrace the paper's proof."""
    rule = restricted_rule(moves)
    restricted, subset, general = (
        _best_schedule(instance, name, progress) for name in (moves, "subset", "any")
    )
    if not subset.cost == general.cost <= restricted.cost:
        raise EngineError(f"the DP's costs for {describe(instance)} contradict each other")
    orders, forbidden = _closest_optimum(instance, rule, _orders(subset), _orders(restricted))
    named = ([instance.initial[rank] for rank in order] for order in orders)
    optimal = Schedule.from_orders(instance, named)
    return Explanation(optimal, restricted, forbidden, construct(subset))


def _best_schedule(
    instance: Instance, moves: str, progress: Callable[[Progress], None] | None
) -> Schedule:
    schedule = solved(instance, moves, progress=progress).schedule
    assert schedule is not None  # only `cost_only` leaves it out
    return schedule


def _orders(schedule: Schedule) -> list[Order]:
    rank = {item: number for number, item in enumerate(schedule.instance.initial)}
    return [tuple(rank[item] for item in step.order) for step in schedule]


def _closest_optimum(
    instance: Instance, rule: Rule, optimal: list[Order], restricted: list[Order]
) -> tuple[list[Order], tuple[int, ...]]:
    """Splice two schedules into an optimal one that breaks the rule as seldom as it can.

    Optimal schedules abound, and most break the rule where they need not. So this takes a shortest
    path through the orders that either schedule has at each step or the next: by cost, then by
    forbidden moves, then by swaps unlike the restricted schedule's. It returns those moves too.
    """
    first = tuple(range(len(instance.initial)))
    scores = {first: (0, 0, 0)}
    layers = []
    for step, request in enumerate(instance.ranks):
        previous = instance.ranks[step - 1] if step else None
        theirs = set(inversions(restricted[step - 1] if step else first, restricted[step]))
        reached, layer = {}, {}
        for new in dict.fromkeys(restricted[step : step + 2] + optimal[step : step + 2]):
            offers = []
            for old, (cost, breaks, unlike) in scores.items():
                swaps = set(inversions(old, new))
                cost += len(swaps) * instance.swap_cost + new.index(request) + 1
                broken = not _allows(rule, old, new, previous, request)
                score = cost, breaks + broken, unlike + len(swaps ^ theirs)
                offers.append((score, (old, broken)))
            reached[new], layer[new] = min(offers)
        scores = reached
        layers.append(layer)
    order, orders, forbidden = min(scores, key=scores.__getitem__), [], []
    for step in reversed(range(len(layers))):
        orders.append(order)
        order, broken = layers[step][order]
        if broken:
            forbidden.append(step)
    return orders[::-1], tuple(forbidden[::-1])


def _allows(rule: Rule, old: Order, new: Order, previous: int | None, request: int) -> bool:
    """Say whether a rule can match the change from one access's order to the next's.

    A rule with free moves matches a paid advance of the requested item: it pays as much more for
    the access, and then advances the item for free.
    """
    if old == new or (previous is None and rule.opening):
        return True
    between = [old] if previous is None else [order for order, _ in rule.after(old, previous)]
    before = free_transfers if rule.free else rule.before
    return any(order == new for middle in between for order, _ in before(middle, request))
