"""`solve`: choose an engine, run it, and check what it says."""

from __future__ import annotations

import importlib
import threading
from collections.abc import Callable, Hashable, Iterable

from listupdate.engines.base import Control, Outcome, Progress, Task
from listupdate.errors import EngineError, InputError
from listupdate.instance import Instance
from listupdate.result import Result
from listupdate.rules import find_rule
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
    progress: Callable[[Progress], None] | None = None,
    stop: threading.Event | None = None,
) -> Result:
    """Find the cheapest way to serve `requests` from the order `initial`."""
    instance = Instance(requests, initial, swap_cost)
    rule = find_rule(moves, instance.swap_cost)
    if engine not in ENGINES:
        raise InputError(f"unknown engine {engine!r}; choose from {', '.join(ENGINES)}")
    engine = "dp" if engine == "auto" else engine
    size, length = len(instance.initial), len(instance.ranks)
    if size < 2 or not length:
        outcome = Outcome(length, length, ())
    else:
        task = Task(size, instance.ranks, min(instance.swap_cost, size * length), rule, cost_only)
        run = importlib.import_module(f"listupdate.engines.{engine}").run
        outcome = run(task, Control(time_limit, stop, progress))
    if cost_only and outcome.moves is None and outcome.cost is not None:
        return Result(outcome.cost, outcome.lower_bound, engine, moves)
    schedule = Schedule(instance, outcome.moves or (), moves)
    if outcome.cost not in (None, schedule.cost) or outcome.lower_bound > schedule.cost:
        raise EngineError(f"engine {engine} claimed a cost that its schedule does not have")
    return Result(schedule.cost, outcome.lower_bound, engine, moves, schedule)
