"""On what a claim fails: searching for a counterexample, and shrinking it."""

from __future__ import annotations

import os
import threading
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

from listupdate import EngineError, InputError, Instance, Progress
from listupdate.runtime.control import Control, Stopped
from listupdate.runtime.fingerprint import fingerprint
from listverify import sizes
from listverify.campaigns.runner import Campaign, Experiment
from listverify.costs import Costs, with_grace
from listverify.graph.states import Graph
from listverify.graph.walks import shortest_gap
from listverify.instances import RandomInstances, describe, every_instance, lettered, shrink
from listverify.reference import ALGORITHM_A, RULES, restricted_rule
from listverify.user_rules import RuleFunction, UserRule, is_defined, recorded_name

_MAX_ENUMERATED = 2_000_000
_NO_CAMPAIGN = "belong to a random search, not to the search for a smallest"

_Outcome = tuple[Instance | None, str]  # what was found, and in words what was searched


@dataclass(frozen=True)
class Find:
    """A counterexample, or None, in words what was `searched`, and whether that was `stopped`."""

    instance: Instance | None
    searched: str
    seconds: float = field(default=0.0, repr=False, compare=False, kw_only=True)
    stopped: bool = field(default=False, repr=False, compare=False, kw_only=True)


@dataclass(frozen=True)
class RuleFind(Find):
    """A find against a move rule: both its costs, and in words how they were `confirmed`.

    All three are None if nothing was found, or if no time was left to confirm it.
    """

    optimum: int | None = None
    restricted: int | None = None
    confirmed: str | None = field(default=None, repr=False, compare=False)


def hunt(
    moves: str | RuleFunction = ALGORITHM_A,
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
    stop: threading.Event | None = None,
    time_limit: float | None = None,
) -> RuleFind:
    """Search for an instance on which a restricted rule costs more than the optimum.

    It tries random instances, and shrinks the first that fails. The reference DP and CP-SAT confirm
    both costs, or the checker does where the list stays too long for them.

    Args:
        moves: A restricted rule, as for `reference_cost`.
        items: The number of items in the list.
        length: The number of requests. By default 50, or any number with `smallest`.
        seed: Chooses the random instances.
        trials: How many of them to try.
        smallest: Search all instances up to `items` and `length` for a shortest failure, and among
            those for the fewest items.
        jobs: The number of local processes.
        scheduler: The address of a Dask scheduler, on whose workers to run.
        state: A file in which to keep the progress, and from which to resume.
        progress: Called with a `Progress` as the work goes on.
        stop: Set this event, from any thread, to end the work as a time limit does.
        time_limit: Seconds after which the result so far is returned.
    """
    control = Control(time_limit, stop, progress)
    campaign = Campaign(control, jobs, scheduler, state)
    series = RandomInstances(items, sizes.LENGTH if length is None else length, seed)
    rule = restricted_rule(moves, items, control)
    if smallest:
        campaign.refuse(_NO_CAMPAIGN)
        found, searched = smallest_gap(rule, items, length, control)
    else:
        effort = sizes.gap_effort(items, series.length)
        experiment = _Trials(series, partial(_has_gap, rule), recorded_name(rule, items), effort)
        found, searched = experiment.search(campaign, trials)
    find = RuleFind(found, searched)
    if found is not None:
        with suppress(Stopped):
            find = RuleFind(found, searched, *_confirm(found, rule, Costs(with_grace(control))))
    return replace(find, seconds=control.elapsed(), stopped=control.expired())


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
    stop: threading.Event | None = None,
    time_limit: float | None = None,
) -> Find:
    """Search, as `hunt` does, for an instance on which a conjecture fails.

    Args:
        conjecture: A function that says whether the conjecture holds on an `Instance`.
        items: The number of items in the list.
        length: The number of requests.
        seed: Chooses the random instances.
        trials: How many of them to try.
        smallest: Try every instance up to `items` and `length` instead, shortest first.
        jobs: The number of local processes.
        scheduler: The address of a Dask scheduler, on whose workers to run.
        state: A file in which to keep the progress, and from which to resume.
        progress: Called with a `Progress` as the work goes on.
        stop: Set this event, from any thread, to end the work as a time limit does.
        time_limit: Seconds after which the result so far is returned.
    """
    control = Control(time_limit, stop, progress)
    if not callable(conjecture):
        raise InputError(f"a conjecture is a function of an instance, not {conjecture!r}")
    campaign = Campaign(control, jobs, scheduler, state)
    series = RandomInstances(items, length, seed)
    fails = partial(_refutes, conjecture)
    if smallest:
        campaign.refuse(_NO_CAMPAIGN)
        found, searched = _smallest_failure(fails, items, length, control)
    else:
        effort = 5_000_000 + 1_000 * length  # a guess: the function's own cost is unknown
        found, searched = _Trials(series, fails, conjecture, effort).search(campaign, trials)
    return Find(found, searched, seconds=control.elapsed(), stopped=control.expired())


@dataclass(frozen=True)
class _Trials(Experiment):
    """The experiment whose tally is the number of the first trial that fails, or None."""

    series: RandomInstances
    fails: Callable[[Control, Instance], bool]
    claim: str | Callable[[Instance], bool]  # for the state file
    trial_effort: int

    def settings(self) -> dict[str, Any]:
        return self.series.settings("hunt", claim=fingerprint(self.claim))

    def effort(self) -> int:
        return self.trial_effort

    def run(self, trials: range, control: Control) -> int | None:
        return next((t for t in trials if self.fails(control, self.series.instance(t))), None)

    def merge(self, earlier: int | None, later: int | None) -> int | None:
        return later if earlier is None else earlier

    def settled(self, tally: int | None) -> bool:
        return tally is not None

    def search(self, campaign: Campaign, trials: int) -> _Outcome:
        """Run the trials until one fails, and shrink its instance."""
        sizes.require(1, trials=trials)
        done, first = campaign.tally(self, trials)
        tried = done if first is None else first + 1
        searched = f"{tried:,} of the uniform, bursty and periodic instances of {self.series}"
        if first is None:
            return None, searched
        control = campaign.control
        control.report(Progress("shrinking"))
        found = shrink(self.series.instance(first), partial(self.fails, control))
        return found, searched + ("; the shrinking was stopped" if control.expired() else "")


def _has_gap(rule: str | UserRule, control: Control, instance: Instance) -> bool:
    return is_defined(rule, len(instance.initial)) and Costs(control).gap(instance, rule) > 0


def _confirm(instance: Instance, moves: str | UserRule, costs: Costs) -> tuple[int, int, str]:
    """Return the optimum, the rule's cost, and a sentence on what confirms them."""
    if len(instance.initial) > sizes.REFERENCE_ITEMS:
        optimum, restricted = costs.certified(instance, "any"), costs.certified(instance, moves)
        confirmed = "The checker verified a certificate for each cost."
    else:
        for rule in ("any", moves):
            if detail := costs.disagreement(instance, rule):
                raise EngineError(f"the engines disagree on {describe(instance)}, {rule}: {detail}")
        optimum, restricted = costs.dp(instance, "any"), costs.dp(instance, moves)
        engines = ", the reference DP and CP-SAT" if moves in RULES else " and the reference DP"
        confirmed = f"The DP{engines} agree on both costs."
    if restricted <= optimum:
        raise EngineError(f"the find {describe(instance)} is no counterexample to {moves}")
    return optimum, restricted, confirmed


def _refutes(conjecture: Callable[[Instance], bool], control: Control, instance: Instance) -> bool:
    control.check()
    holds = conjecture(instance)
    if holds is None:
        raise InputError("the conjecture returned None; it must return True or False")
    return not holds


def smallest_gap(
    claim: str | UserRule, items: int, length: int | None, control: Control
) -> _Outcome:
    """Search each list, from the shortest up, for a failure that is shorter than any so far."""
    limit, found = sizes.graph_states(items), None
    unfinished = []  # the lengths at which searches ran out of states or time
    for size in range(1, items + 1):
        if not is_defined(claim, size):
            continue
        search = shortest_gap(Graph(claim, size, limit, control), length)
        if search.witness is not None:
            if found is None or len(search.witness) < len(found.requests):
                found, length = lettered(search.witness, size), len(search.witness)
        elif search.cleared is not None:
            unfinished.append(search.cleared)
        if control.expired():
            break
    if unfinished and (length is None or min(unfinished) < length):
        reason = "" if control.expired() else ", where the states ran out"
        return found, _exhaustive(size, min(unfinished)) + reason
    return found, _exhaustive(size, length)


def _smallest_failure(
    fails: Callable[[Control, Instance], bool], items: int, longest: int, control: Control
) -> _Outcome:
    count = 0
    for length in range(1, longest + 1):
        count += sum(size**length for size in range(1, items + 1))
        if count > _MAX_ENUMERATED:
            raise InputError(
                f"{items} items and {longest} requests make over {_MAX_ENUMERATED:,} instances "
                f"to try one by one; use a length of at most {length - 1}"
            )
    for length in range(1, longest + 1):
        control.report(Progress("enumerating", items**length / items ** (longest + 1)))
        instances = (each for size in range(1, items + 1) for each in every_instance(size, length))
        try:
            if found := next(filter(partial(fails, control), instances), None):
                return found, _exhaustive(items, length)
        except Stopped:
            return None, _exhaustive(items, length - 1)
    return None, _exhaustive(items, longest)


def _exhaustive(items: int, length: int | None) -> str:
    reach = "any length" if length is None else f"up to {length:,} requests"
    return f"every sequence of {reach} on up to {items} items"
