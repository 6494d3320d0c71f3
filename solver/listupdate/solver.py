"""`solve`: run an engine, and check what it says."""

from __future__ import annotations

import threading
from collections.abc import Callable, Hashable, Iterable
from numbers import Real

from listupdate.certificate import build_certificate, check_certifiable
from listupdate.engines.base import Control, Outcome, Progress, Task
from listupdate.engines.stages import run_engine
from listupdate.errors import EngineError, InputError
from listupdate.instance import Instance
from listupdate.result import Result
from listupdate.rules import RULES, Rule, find_rule
from listupdate.schedule import Schedule

ENGINES = ("auto", "dp", "cpsat", "lp", "greedy")


def solve(
    requests: Iterable[Hashable],
    initial: Iterable[Hashable] | None = None,
    moves: str = "any",
    engine: str = "auto",
    swap_cost: int = 1,
    time_limit: float | None = None,
    *,
    cost_only: bool = False,
    certificate: bool = False,
    presolve: bool = True,
    progress: Callable[[Progress], None] | None = None,
    stop: threading.Event | None = None,
) -> Result:
    """Find the cheapest way to serve `requests` from the order `initial`.

    Args:
        requests: Any hashable items. A string is a sequence of its characters.
        initial: The list at the start. By default, the distinct requested items, sorted.
        moves: One of `MOVE_RULES`. Only `any` gives the true optimum.
        engine: One of `ENGINES`. `lp` is for the rule `any`, and `greedy` is a heuristic.
        swap_cost: The price of swapping two neighbours.
        time_limit: Seconds after which the best schedule and bound so far are returned.
        cost_only: Leave out the schedule, which saves the DP time and memory.
        certificate: Also prove the lower bound, for `listverify.check`. The result then holds
            exactly the bounds that the certificate proves.
        presolve: Set this to False to run CP-SAT without its presolve.
        progress: Called with a `Progress` several times a second during long work.
        stop: Set this event, from any thread, to end the work as a time limit does.

    Raises:
        InputError: The input or the options cannot be used, or the engine would not fit in memory.
        EngineError: An engine's answer failed its check.
    """
    control = Control(_checked_time_limit(time_limit), stop, progress)
    instance = Instance(requests, initial, swap_cost)
    rule = find_rule(moves, instance.swap_cost)
    if engine not in ENGINES:
        raise InputError(f"unknown engine {engine!r}; choose from {', '.join(ENGINES)}")
    if engine == "lp" and rule.shape != "any":
        raise InputError(f"engine lp is for the move rule any; for {moves} use dp, cpsat or greedy")
    if certificate:
        check_certifiable(instance, moves)

    task = _task(instance, rule, cost_only and not certificate, presolve)
    if task is None:
        engine = "dp" if engine == "auto" else engine
        outcome = Outcome(len(instance.ranks), len(instance.ranks), ())
    else:
        engine, outcome = run_engine(engine, task, control, certificate)
        if outcome.moves is None and outcome.cost is not None:
            return Result(outcome.cost, outcome.lower_bound, engine, moves)

    schedule = _replayed(instance, outcome, rule, engine)
    proof = build_certificate(schedule, outcome.lower_bound, outcome.parts) if certificate else None
    kept = None if cost_only else schedule
    return Result(schedule.cost, outcome.lower_bound, engine, moves, kept, proof)


def pairwise_bound(
    requests: Iterable[Hashable], initial: Iterable[Hashable] | None = None, swap_cost: int = 1
) -> int:
    """Return the classic lower bound: 1 a request, plus each pair's least cost on its own."""
    from listupdate.engines import greedy

    instance = Instance(requests, initial, swap_cost)
    task = _task(instance, RULES["any"])
    return len(instance.ranks) if task is None else greedy.pairwise_bound(task)


def _checked_time_limit(value: object) -> float | None:
    if value is None:
        return None
    if isinstance(value, bool) or not isinstance(value, Real) or not float(value) >= 0:
        raise InputError(f"the time limit must be a number of seconds, at least 0, not {value!r}")
    return float(value)


def _task(
    instance: Instance, rule: Rule, cost_only: bool = False, presolve: bool = True
) -> Task | None:
    """Return what an engine takes, or None if there is nothing to decide."""
    if len(instance.initial) < 2 or not instance.ranks:
        return None
    return Task(len(instance.initial), instance.ranks, _price(instance), rule, cost_only, presolve)


def _price(instance: Instance) -> int:
    """A pair's accesses cost at most m, so from m + 1 on no swap pays and the price is moot."""
    return min(instance.swap_cost, len(instance.ranks) + 1)


def _replayed(instance: Instance, outcome: Outcome, rule: Rule, engine: str) -> Schedule:
    try:
        schedule = Schedule(instance, outcome.moves or (), rule.name)
    except InputError as error:
        raise EngineError(f"engine {engine} made an illegal schedule: {error}") from None
    cost = schedule.access_cost + schedule.paid_swaps * _price(instance)
    if outcome.cost not in (None, cost) or outcome.lower_bound > cost:
        raise EngineError(
            f"engine {engine} claimed the cost {outcome.cost} and the bound {outcome.lower_bound}, "
            f"but its schedule costs {cost}"
        )
    return schedule
