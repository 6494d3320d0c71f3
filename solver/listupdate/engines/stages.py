"""Running an engine, and making up for what it cannot give: a proof, or an answer when stopped."""

from __future__ import annotations

import gc
import logging
import math
from collections.abc import Callable
from dataclasses import replace
from importlib import import_module

from listupdate.engines import REGISTRY, cpsat
from listupdate.engines.base import Outcome, Task
from listupdate.problem.moves import Moves
from listupdate.problem.rules import RULES
from listupdate.runtime.control import Control
from listupdate.runtime.errors import EngineError, TooLarge
from listupdate.runtime.memory import is_out_of_memory

_log = logging.getLogger(__name__)


def run_engine(
    name: str, task: Task, control: Control, certificate: bool, start: Outcome | None = None
) -> tuple[str, Outcome]:
    """Return the engine to credit, and its outcome, which is no worse than `start`.

    For a certificate, the outcome's `parts` proves its bound.
    """
    if name == "auto":
        return _run_auto(task, control, certificate, start)
    if REGISTRY[name].proves:
        return name, _run(name, task, control, start)
    if certificate:
        return name, _run_and_prove(name, task, control, start)
    return _run_with_fallback(name, task, control, start)


def _run_auto(
    task: Task, control: Control, certificate: bool, start: Outcome | None
) -> tuple[str, Outcome]:
    from listupdate.engines.auto import choose

    name, lp_seconds = choose(task, control, certificate)
    if name == "lp":
        return _run_lp_or_greedy(task, control, start)
    if lp_seconds:
        tried, start = _run_lp_or_greedy(task, control.within(lp_seconds), start)
        if task.close_enough(start.lower_bound, start.cost) or control.expired():
            return tried, start
    return run_engine(name, task, control, certificate, start)


def _run_lp_or_greedy(task: Task, control: Control, start: Outcome | None) -> tuple[str, Outcome]:
    try:
        return "lp", _run("lp", task, control, start)
    except TooLarge:  # its memory depends on the first schedule, and so is not known beforehand
        return "greedy", _run("greedy", task, control, start)


def _run_and_prove(name: str, task: Task, control: Control, start: Outcome | None) -> Outcome:
    """Run an engine that gives no proof, and have `lp` prove a bound for its schedule."""
    outcome = _run(name, task, control)
    if outcome.moves is not None:
        start = _best(replace(outcome, lower_bound=0), start)
    proved = _run("lp", task, control, start)
    _check_overlap(outcome, proved)
    return proved


def _run_with_fallback(
    name: str, task: Task, control: Control, start: Outcome | None
) -> tuple[str, Outcome]:
    """Run an engine that may end with no schedule. `greedy` then gives one, and checks its cost."""
    fallback = None
    if name == "cpsat" and cpsat.slow_to_stop(task):  # no time would be left for it afterwards
        fallback = _run("greedy", task, control)
    outcome = _run(name, task, control)
    closed = outcome.cost == outcome.lower_bound
    if closed and outcome.moves is not None:
        return name, _best(outcome, start)
    fallback = fallback or _run("greedy", task, control)
    if not closed and fallback.cost == fallback.lower_bound:
        name = "greedy"
    return name, _best(_best(outcome, fallback), start)


def _run(name: str, task: Task, control: Control, start: Outcome | None = None) -> Outcome:
    """Run one engine, and return the better of its outcome and `start`."""
    from listupdate.engines.precompile import kernels_ready, needs_no_compiler  # loads NumPy

    if task.rule.shape == "subset" and not REGISTRY[name].subset_transfers:
        return _run_by_way_of_any(name, task, control, start)
    if name == "lp" and needs_no_compiler(task):
        first = _run("greedy", task, control, start)  # lp's first step, which often settles it
        if task.close_enough(first.lower_bound, first.cost):
            return first
    with kernels_ready(name, task, control):
        outcome = _run_while_memory_lasts(name, task, control, start)
        if outcome.moves is not None:
            outcome = replace(outcome, moves=Moves.of(outcome.moves))  # it may be an iterator
    if outcome.moves is None and outcome.cost is not None and not task.cost_only:
        raise EngineError(f"engine {name} claimed the cost {outcome.cost} with no schedule")
    return _best(outcome, start)


def _run_while_memory_lasts(
    name: str, task: Task, control: Control, start: Outcome | None
) -> Outcome:
    """Call the engine. If memory runs out, return the best that it has offered as a checkpoint."""
    engine = REGISTRY[name]
    offered: list[Callable[[], Outcome]] = []  # the latest offer, if there was one

    def checkpoint(best: Callable[[], Outcome]) -> None:
        offered[:] = [best]
        task.checkpoint(best)

    watched = replace(task, checkpoint=checkpoint)
    try:
        run = import_module(f"listupdate.engines.{name}").run
        outcome: Outcome = run(watched, control, start) if engine.resumes else run(watched, control)
        return outcome
    except Exception as error:
        nothing_to_fall_back_on = name == "greedy" and start is None
        if not is_out_of_memory(error) or nothing_to_fall_back_on:
            raise
    gc.collect()  # the traceback's frames hold the engine's arrays, in cycles
    _log.info("engine %s ran out of memory, so the result is the best so far", name)
    if offered:
        outcome = offered.pop()()
        gc.collect()  # the rest of them, to make room for the replay and the certificate
        return outcome
    if start is not None:
        return start
    return _run("greedy", task, control) if engine.proves else Outcome(0)


def _run_by_way_of_any(name: str, task: Task, control: Control, start: Outcome | None) -> Outcome:
    """Serve the rule `subset`, which by the paper's Theorem 1 has the same least cost as `any`."""
    from listupdate.engines.lazy import as_subset_transfers

    def checkpoint(best: Callable[[], Outcome]) -> None:
        task.checkpoint(lambda: as_subset_transfers(best(), task))

    unrestricted = replace(task, rule=RULES["any"], checkpoint=checkpoint)
    return as_subset_transfers(_run(name, unrestricted, control, start), task)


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
