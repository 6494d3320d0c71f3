"""Searching for the instance on which an online algorithm is worst against the optimum."""

from __future__ import annotations

import os
import threading
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from fractions import Fraction
from random import Random
from typing import Any

import listupdate
from listupdate import Instance, Progress
from listupdate.online.catalog import Algorithm, BuiltIn, resolve_algorithm
from listupdate.online.source import FileFunction
from listupdate.online.strategy import Strategy
from listupdate.runtime.control import Control
from listupdate.runtime.fingerprint import fingerprint
from listupdate.runtime.labels import shortened
from listverify import sizes
from listverify.campaigns import version_1
from listverify.campaigns.runner import Campaign, Experiment
from listverify.costs import Costs, with_grace
from listverify.instances import RandomInstances, describe, lettered, shrink

_STEPS = 200  # of each climb


@dataclass(frozen=True, repr=False)
class RatioFind:
    """The worst instance found. Its `ratio` is a lower bound on the strict competitive ratio."""

    instance: Instance
    searched: str
    online: int | Fraction
    optimum: int
    seconds: float = field(default=0.0, compare=False)
    stopped: bool = field(default=False, compare=False)

    @property
    def ratio(self) -> Fraction:
        """The algorithm's cost over the optimum, or 1 where partial costs make that 0."""
        return _ratio(self.online, self.optimum)

    def __repr__(self) -> str:
        return f"<RatioFind: {self.ratio} on {shortened(describe(self.instance), 50)}>"


def hunt_ratio(
    algorithm: Algorithm,
    items: int = sizes.ITEMS,
    length: int = sizes.LENGTH,
    seed: int = 0,
    *,
    trials: int = sizes.CLIMBS,
    paid: bool = False,
    partial: bool = False,
    swap_cost: int = 1,
    jobs: int = 1,
    scheduler: str | None = None,
    state: str | os.PathLike[str] | None = None,
    progress: Callable[[Progress], None] | None = None,
    stop: threading.Event | None = None,
    time_limit: float | None = None,
) -> RatioFind:
    """Search for the worst ratio of an online algorithm's cost to the optimum.

    Each trial climbs from a random instance by small changes, and the best of all is shrunk while
    its ratio does not fall. That ratio counts the start; `competitive_ratio` gives the long run's.

    Args:
        algorithm: As for `listupdate.online_cost`.
        items: The length of the list.
        length: The number of requests.
        seed: The same seed gives the same result.
        trials: The number of climbs.
        paid: Charge the algorithm for moving the item just accessed forward.
        partial: Charge an access its position minus one.
        swap_cost: The price of swapping two neighbours. Above 1, no move is free.
        jobs: The number of local processes.
        scheduler: The address of a Dask scheduler, in place of local processes.
        state: A file in which to keep progress, and from which to resume.
        progress: Called with a `Progress` after each batch of climbs.
        stop: Set this event, from any thread, to end the work as a time limit does.
        time_limit: Seconds after which the worst instance so far is returned.
    """
    control = Control(time_limit, stop, progress)
    sizes.require(1, trials=trials, swap_cost=swap_cost)
    if not isinstance(known := resolve_algorithm(algorithm), BuiltIn):
        algorithm = known  # workers get what the file holds, and not its name
    climbs = _Climbs(RandomInstances(items, length, seed), algorithm, paid, partial, swap_cost)
    climbs.online(climbs.instance([0]))  # refuse a bad algorithm before any worker starts
    done, worst = Campaign(control, jobs, scheduler, state).tally(climbs, trials)
    found = climbs.instance(worst["requests"] or climbs.series.instance(0).ranks)
    least, finishing = climbs.ratio(found, Control()), with_grace(control)

    def is_as_bad(smaller: Instance) -> bool:
        if isinstance(algorithm, Strategy) and len(smaller.initial) < items:
            return False  # a strategy is for one length of list
        return smaller.swap_cost == swap_cost and climbs.ratio(smaller, finishing) >= least

    found = shrink(found, is_as_bad)
    searched = f"{done:,} climbs of {_STEPS} steps among the instances of {climbs.series}"
    costs = climbs.online(found), climbs.optimum(found, Control())
    return RatioFind(found, searched, *costs, control.elapsed(), control.expired())


def _ratio(online: int | Fraction, optimum: int) -> Fraction:
    return Fraction(online, optimum) if optimum else Fraction(1)


@dataclass(frozen=True)
class _Climbs(Experiment):
    """The experiment whose tally is the first `requests` of greatest `ratio`."""

    series: RandomInstances
    algorithm: Algorithm
    paid: bool
    partial: bool
    swap_cost: int

    def instance(self, ranks: Iterable[int]) -> Instance:
        return lettered(ranks, self.series.items, self.swap_cost)

    def online(self, instance: Instance) -> int | Fraction:
        return listupdate.online_cost(
            self.algorithm, instance, paid=self.paid, partial=self.partial
        )

    def optimum(self, instance: Instance, control: Control) -> int:
        return Costs(control).cost_only(instance) - (len(instance.ranks) if self.partial else 0)

    def ratio(self, instance: Instance, control: Control) -> Fraction:
        return _ratio(self.online(instance), self.optimum(instance, control))

    def settings(self) -> dict[str, Any]:
        model: dict[str, Any] = {"paid": self.paid}
        if self.partial or self.swap_cost > 1:  # a state file without these keys has neither
            model |= {"partial": self.partial, "swap_cost": self.swap_cost}
        recorded = self.algorithm
        if isinstance(recorded, FileFunction):
            recorded = version_1.FileFunction(recorded.path, recorded.name, recorded.source)
        return self.series.settings("ratio", algorithm=fingerprint(recorded), **model)

    def effort(self) -> int:
        return _STEPS * sizes.effort(self.series.items, self.series.length)

    def run(self, trials: range, control: Control) -> dict[str, Any]:
        worst = {"ratio": "0", "requests": []}
        for trial in trials:
            worst = self.merge(worst, self._climb(trial, control))
        return worst

    def merge(self, earlier: dict[str, Any], later: dict[str, Any]) -> dict[str, Any]:
        return max(earlier, later, key=lambda tally: Fraction(tally["ratio"]))

    def _climb(self, trial: int, control: Control) -> dict[str, Any]:
        start, rng = self.series.instance(trial), Random(f"climb {self.series.seed_of(trial)}")
        ranks, best = list(start.ranks), self.ratio(self.instance(start.ranks), control)
        for _ in range(_STEPS):
            changed = _changed(ranks, self.series.items, rng)
            if (ratio := self.ratio(self.instance(changed), control)) >= best:
                ranks, best = changed, ratio
        return {"ratio": str(best), "requests": ranks}


def _changed(ranks: list[int], items: int, rng: Random) -> list[int]:
    """Replace, insert or delete a request, or repeat a stretch to the end. The length stays."""

    def below(bound: int) -> int:
        return int(rng.random() * bound)  # `random` alone is the same in every Python version

    place, item = below(len(ranks)), below(items)
    head, tail = ranks[:place], ranks[place:]
    stretch = tail[: 1 + below(3 * items)]
    options = (
        [*head, item, *tail[1:]],
        [*head, item, *tail[:-1]],
        [*head, *tail[1:], item],
        (head + stretch * (len(tail) // len(stretch) + 1))[: len(ranks)],
    )
    return options[below(len(options))]
