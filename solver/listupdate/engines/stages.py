"""Running an engine, and making up for what it cannot give: a proof, or an answer when stopped."""

from __future__ import annotations

import importlib
import math
from collections.abc import Callable
from dataclasses import replace

from listupdate.engines import cpsat
from listupdate.engines.base import Outcome, Task
from listupdate.problem.moves import Moves
from listupdate.problem.rules import RULES
from listupdate.runtime.control import Control
from listupdate.runtime.errors import EngineError, TooLarge


def run_engine(
    name: str, task: Task, control: Control, certificate: bool, start: Outcome | None = None
) -> tuple[str, Outcome]:
    """Return the engine to credit, and its outcome, which is no worse than `start`.

    For a certificate, the outcome's `parts` proves its bound.
    """
    if name == "auto":
        from listupdate.engines.auto import choose

        name, trial = choose(task, control, certificate)
        if name == "lp" or trial:
            first, start = _lp_if_it_fits(task, control.within(trial or math.inf), start)
            if name == "lp" or start.cost == start.lower_bound or control.expired():
                return first, start
    if name in ("lp", "greedy"):
        return name, _run(name, task, control, start)
    return _run_without_proof(name, task, control, certificate, start)


def _lp_if_it_fits(task: Task, control: Control, start: Outcome | None) -> tuple[str, Outcome]:
    try:
        return "lp", _run("lp", task, control, start)
    except TooLarge:  # its memory depends on the first schedule, and so is not known beforehand
        return "greedy", _run("greedy", task, control, start)


def _run_without_proof(
    name: str, task: Task, control: Control, certificate: bool, start: Outcome | None
) -> tuple[str, Outcome]:
    """Run `dp` or `cpsat`, and then `lp` for a proof, or `greedy` if there is no best schedule."""
    # Loading the fallback takes time that is not there after a slow stop.
    early = name == "cpsat" and cpsat.slow_to_stop(task)
    fallback = _run("greedy", task, control) if early else None
    outcome = _run(name, task, control)
    closed = outcome.cost == outcome.lower_bound
    if certificate:
        if outcome.moves is not None:
            start = _best(replace(outcome, lower_bound=0), start)
        proved = _run("lp", task, control, start)
        _check_overlap(outcome, proved)
        return name, proved
    if closed and outcome.moves is not None:
        return name, _best(outcome, start)
    # A cost with no schedule cannot be replayed, so it must at least lie within greedy's bounds.
    fallback = fallback or _run("greedy", task, control)
    if not closed and fallback.cost == fallback.lower_bound:
        name = "greedy"
    return name, _best(_best(outcome, fallback), start)


def _run(name: str, task: Task, control: Control, start: Outcome | None = None) -> Outcome:
    """Run one engine. `lp` serves the rule `subset` by way of `any`."""
    if task.rule.shape == "subset" and name == "lp":
        from listupdate.engines.lazy import as_subset_transfers

        def checkpoint(best: Callable[[], Outcome]) -> None:
            task.checkpoint(lambda: as_subset_transfers(best(), task))

        found = _run(name, replace(task, rule=RULES["any"], checkpoint=checkpoint), control, start)
        return as_subset_transfers(found, task)
    engine = importlib.import_module(f"listupdate.engines.{name}")
    outcome: Outcome = engine.run(task, control, *([start] if name == "lp" else []))
    if outcome.moves is not None:
        outcome = replace(outcome, moves=Moves.of(outcome.moves))  # it may be read twice
    elif outcome.cost is not None and not task.cost_only:
        raise EngineError(f"engine {name} claimed the cost {outcome.cost} with no schedule")
    return _best(outcome, start)


def _best(one: Outcome, other: Outcome | None) -> Outcome:
    """Return the higher bound, with the cheaper schedule. On a tie, the schedule is `other`'s."""
    if other is None:
        return one
    _check_overlap(one, other)
    cheaper = one if _upper(one) < _upper(other) else other
    higher = one if one.lower_bound >= other.lower_bound else other
    return Outcome(higher.lower_bound, cheaper.cost, cheaper.moves, higher.parts)


def _check_overlap(*outcomes: Outcome) -> None:
    bound, cost = max(each.lower_bound for each in outcomes), min(map(_upper, outcomes))
    if cost < bound:
        raise EngineError(f"the claimed bound {bound} is above the claimed cost {cost}")


def _upper(outcome: Outcome) -> float:
    return math.inf if outcome.cost is None else outcome.cost
