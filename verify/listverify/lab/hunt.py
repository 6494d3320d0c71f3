"""On what a claim fails: searching for a counterexample, and shrinking it."""

from __future__ import annotations

import os
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

from listupdate import EngineError, InputError, Instance, Progress
from listverify import sizes
from listverify.campaigns.fingerprint import fingerprint
from listverify.campaigns.runner import Campaign
from listverify.costs import Costs, gap
from listverify.graph.states import Graph
from listverify.graph.walks import shortest_gap
from listverify.instances import describe, every_instance, lettered, shrink
from listverify.lab.draws import Draws
from listverify.reference import ALGORITHM_A, restricted_rule

_MAX_ENUMERATED = 2_000_000
_NO_CAMPAIGN = "belong to a random search, not to the search for a smallest"


@dataclass(frozen=True)
class Find:
    """A counterexample, or None, and in words what was `searched` for it."""

    instance: Instance | None
    searched: str


@dataclass(frozen=True)
class RuleFind(Find):
    """A find against a move rule, with both its costs. They are None if nothing was found."""

    optimum: int | None = None
    restricted: int | None = None


def hunt(
    moves: str = ALGORITHM_A,
    items: int = sizes.ITEMS,
    length: int | None = None,
    seed: int = 0,
    *,
    trials: int = sizes.TRIALS,
    smallest: bool = False,
    jobs: int = 1,
    scheduler: str | None = None,
    state: str | os.PathLike[str] | None = None,
    progress: Callable[[Progress], None] | None = None,
) -> RuleFind:
    """Search for an instance on which a restricted rule costs more than the optimum.

    It tries random instances of `items` items and `length` requests (default 50), and shrinks the
    first that fails. With `smallest` it searches all instances up to those sizes (of any length by
    default) for a shortest, and among those for the fewest items. The reference DP and CP-SAT
    confirm both costs.
    """
    restricted_rule(moves)
    campaign = Campaign(jobs, scheduler, state, progress)
    draws = Draws(items, sizes.LENGTH if length is None else length, seed)
    if smallest:
        campaign.refuse(_NO_CAMPAIGN)
        find = smallest_gap(moves, items, length, progress)
    else:
        effort = sizes.effort(items, draws.length)
        find = _Trials(draws, partial(_has_gap, moves), moves, effort).search(campaign, trials)
    if find.instance is None:
        return RuleFind(None, find.searched)
    return RuleFind(find.instance, find.searched, *_confirmed_costs(find.instance, moves))


def hunt_conjecture(
    conjecture: Callable[[Instance], bool],
    items: int = sizes.ITEMS,
    length: int = sizes.LENGTH,
    seed: int = 0,
    *,
    trials: int = sizes.TRIALS,
    smallest: bool = False,
    jobs: int = 1,
    scheduler: str | None = None,
    state: str | os.PathLike[str] | None = None,
    progress: Callable[[Progress], None] | None = None,
) -> Find:
    """Search, as `hunt` does, for an instance on which `conjecture` returns False.

    With `smallest` it is called on every instance up to the given sizes, shortest first.
    """
    if not callable(conjecture):
        raise InputError(f"a conjecture is a function of an instance, not {conjecture!r}")
    campaign, draws = Campaign(jobs, scheduler, state, progress), Draws(items, length, seed)
    fails = partial(_refutes, conjecture)
    if smallest:
        campaign.refuse(_NO_CAMPAIGN)
        return _smallest_failure(fails, items, length)
    effort = 5_000_000 + 1_000 * length  # a guess: the function's own cost is unknown
    return _Trials(draws, fails, conjecture, effort).search(campaign, trials)


@dataclass(frozen=True)
class _Trials:
    """The experiment whose tally is the number of the first trial that fails, or None."""

    draws: Draws
    fails: Callable[[Instance], bool]
    claim: str | Callable[[Instance], bool]
    trial_effort: int

    def settings(self) -> dict[str, Any]:
        return self.draws.settings("hunt", claim=fingerprint(self.claim))

    def effort(self) -> int:
        return self.trial_effort

    def run(self, trials: range) -> int | None:
        return next((trial for trial in trials if self.fails(self.draws.instance(trial))), None)

    def merge(self, earlier: int | None, later: int | None) -> int | None:
        return later if earlier is None else earlier

    def settled(self, tally: int | None) -> bool:
        return tally is not None

    def search(self, campaign: Campaign, trials: int) -> Find:
        sizes.require(1, trials=trials)
        first = campaign.run(self, trials)
        tried = trials if first is None else first + 1
        searched = f"{tried:,} of the uniform, bursty and periodic instances of {self.draws}"
        if first is None:
            return Find(None, searched)
        return Find(shrink(self.draws.instance(first), self.fails), searched)


def _has_gap(moves: str, instance: Instance) -> bool:
    return gap(instance, moves) > 0


def _confirmed_costs(instance: Instance, moves: str) -> tuple[int, int]:
    costs = Costs()
    for rule in ("any", moves):
        if detail := costs.disagreement(instance, rule):
            raise EngineError(f"the engines disagree on {describe(instance)}, {rule}: {detail}")
    optimum, restricted = costs.dp(instance, "any"), costs.dp(instance, moves)
    if restricted <= optimum:
        raise EngineError(f"the find {describe(instance)} is no counterexample to {moves}")
    return optimum, restricted


def _refutes(conjecture: Callable[[Instance], bool], instance: Instance) -> bool:
    holds = conjecture(instance)
    if holds is None:
        raise InputError("the conjecture returned None; it must return True or False")
    return not holds


def smallest_gap(
    claim: str, items: int, length: int | None, progress: Callable[[Progress], None] | None = None
) -> Find:
    """Search the longest list for a shortest failure, then shorter lists for one as short.

    An item that is never requested changes no cost, so the longest list stands for them all.
    """
    limit = sizes.graph_states(items)
    search = shortest_gap(Graph(claim, items, limit, progress), length)
    if search.witness is None:
        cut = "" if search.cleared in (None, length) else f", where {limit:,} states ran out"
        return Find(None, _exhaustive(items, search.cleared) + cut)
    witness, size = search.witness, items
    while shorter := shortest_gap(Graph(claim, size - 1, limit), len(witness)).witness:
        witness, size = shorter, size - 1
    return Find(lettered(witness, size), _exhaustive(items, len(witness)))


def _smallest_failure(fails: Callable[[Instance], bool], items: int, longest: int) -> Find:
    count = 0
    for length in range(1, longest + 1):
        count += sum(size**length for size in range(1, items + 1))
        if count > _MAX_ENUMERATED:
            raise InputError(
                f"{items} items and {longest} requests make over {_MAX_ENUMERATED:,} instances "
                f"to try one by one; use a length of at most {length - 1}"
            )
    for length in range(1, longest + 1):
        for size in range(1, items + 1):
            if found := next(filter(fails, every_instance(size, length)), None):
                return Find(found, _exhaustive(items, length))
    return Find(None, _exhaustive(items, longest))


def _exhaustive(items: int, length: int | None) -> str:
    reach = "any length" if length is None else f"up to {length:,} requests"
    return f"every sequence of {reach} on up to {items} items"
