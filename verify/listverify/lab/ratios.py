"""Searching for the instance on which an online algorithm is worst against the optimum."""

from __future__ import annotations

import os
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from random import Random
from typing import Any

import listupdate
from listupdate import Instance, Progress
from listverify import sizes
from listverify.campaigns.fingerprint import fingerprint
from listverify.campaigns.runner import Campaign
from listverify.costs import dp_cost
from listverify.instances import lettered, shrink
from listverify.lab.draws import Draws

Algorithm = str | Callable[..., Any]

_STEPS = 200  # of each climb


@dataclass(frozen=True)
class RatioFind:
    """The worst instance found. Its `ratio` is a lower bound on the strict competitive ratio."""

    instance: Instance
    searched: str
    online: int | Fraction
    optimum: int

    @property
    def ratio(self) -> Fraction:
        return Fraction(self.online, self.optimum)


def hunt_ratio(
    algorithm: Algorithm,
    items: int = sizes.ITEMS,
    length: int = sizes.LENGTH,
    seed: int = 0,
    *,
    trials: int = sizes.CLIMBS,
    paid: bool = False,
    jobs: int = 1,
    scheduler: str | None = None,
    state: str | os.PathLike[str] | None = None,
    progress: Callable[[Progress], None] | None = None,
) -> RatioFind:
    """Search for the worst ratio of an online algorithm's cost to the optimum.

    `algorithm` and `paid` are as for `listupdate.online_cost`. Each trial climbs from a random
    instance by small changes, and the best of all is shrunk while its ratio does not fall.
    """
    sizes.require(1, trials=trials)
    climbs = _Climbs(Draws(items, length, seed), algorithm, paid)
    climbs.ratio(lettered([0], 1))  # refuse a bad algorithm before any worker starts
    worst = Campaign(jobs, scheduler, state, progress).run(climbs, trials)
    found = lettered(worst["requests"], items)
    least = climbs.ratio(found)
    found = shrink(found, lambda instance: climbs.ratio(instance) >= least)
    searched = f"{trials:,} climbs of {_STEPS} steps among the instances of {climbs.draws}"
    return RatioFind(found, searched, climbs.online(found), dp_cost(found))


@dataclass(frozen=True)
class _Climbs:
    """The experiment whose tally is the first `requests` of greatest `ratio`."""

    draws: Draws
    algorithm: Algorithm
    paid: bool

    def online(self, instance: Instance) -> int | Fraction:
        return listupdate.online_cost(
            self.algorithm, instance.requests, instance.initial, paid=self.paid
        )

    def ratio(self, instance: Instance) -> Fraction:
        return Fraction(self.online(instance), dp_cost(instance))

    def settings(self) -> dict[str, Any]:
        return self.draws.settings("ratio", algorithm=fingerprint(self.algorithm), paid=self.paid)

    def effort(self) -> int:
        return _STEPS * sizes.effort(self.draws.items, self.draws.length)

    def run(self, trials: range) -> dict[str, Any]:
        worst = {"ratio": "0", "requests": []}
        for trial in trials:
            worst = self.merge(worst, self._climb(trial))
        return worst

    def merge(self, earlier: dict[str, Any], later: dict[str, Any]) -> dict[str, Any]:
        return max(earlier, later, key=lambda tally: Fraction(tally["ratio"]))

    def settled(self, tally: dict[str, Any]) -> bool:
        return False

    def _climb(self, trial: int) -> dict[str, Any]:
        start, rng = self.draws.instance(trial), Random(f"climb {self.draws.seed_of(trial)}")
        ranks, best = list(start.ranks), self.ratio(start)
        for _ in range(_STEPS):
            changed = _changed(ranks, self.draws.items, rng)
            if (ratio := self.ratio(lettered(changed, self.draws.items))) >= best:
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
