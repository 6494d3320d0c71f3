"""`solve`: run an engine, and check what it says."""

from __future__ import annotations

import contextlib
import operator
import os
import threading
import time
from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass, replace
from fractions import Fraction

from listupdate.engines import REGISTRY
from listupdate.engines.base import Outcome, Task
from listupdate.engines.stages import run_engine
from listupdate.problem.certificate import Draft, check_certifiable
from listupdate.problem.dynamic import as_either_instance
from listupdate.problem.instance import Instance, Requests, as_instance
from listupdate.problem.reduction import Reduction, reduction_of
from listupdate.problem.result import Result
from listupdate.problem.rules import Rule, find_rule
from listupdate.problem.schedule import Schedule
from listupdate.runtime.control import Control, Progress
from listupdate.runtime.cores import usable_cores
from listupdate.runtime.errors import EngineError, InputError
from listupdate.runtime.files import check_writable, is_stream
from listupdate.runtime.limits import check_whole, checked_gap
from listupdate.start import Saved, Start, find_saved, resumed, verify_start

ENGINES = ("auto", *REGISTRY)
SAVE_SECONDS = 60.0  # between checkpoints
_MOST_THREADS = 1024


def solve(
    requests: Requests,
    initial: Iterable[Hashable] | None = None,
    moves: str = "any",
    engine: str = "auto",
    swap_cost: int | None = None,
    time_limit: float | None = None,
    *,
    cost_only: bool = False,
    certificate: bool = False,
    presolve: bool = True,
    progress: Callable[[Progress], None] | None = None,
    stop: threading.Event | None = None,
    start: Start | Saved | None = None,
    threads: int | None = None,
    checkpoint: str | os.PathLike[str] | None = None,
    gap: float | Fraction | str | None = None,
) -> Result:
    """Find the cheapest way to serve `requests` from the order `initial`.

    Args:
        requests: An `Instance` or a `DynamicInstance`, or any hashable items. A string is a
            sequence of its characters.
        initial: The list at the start. By default the instance's, or the distinct items, sorted.
        moves: One of `MOVE_RULES`. Only `any` gives the true optimum.
        engine: One of `ENGINES`. All but `greedy` are exact, given the time.
        swap_cost: The price of swapping two neighbours. By default the instance's, or 1.
        time_limit: Seconds after which the best schedule and bound so far are returned. They do
            not count the compilation on a first run.
        cost_only: Leave out the schedule, which saves the DP time and memory.
        certificate: Also prove the lower bound, for `listverify.check`. The result then holds
            exactly the bounds that the certificate proves.
        presolve: Set this to False to run CP-SAT without its presolve.
        progress: Called with a `Progress` several times a second during long work.
        stop: Set this event, from any thread, to end the work as a time limit does.
        start: An earlier `Result`, a certificate or its path, to go on from. It is verified first,
            and refused if it is false or about another instance or rule. Neither bound gets worse,
            except that a certificate can hold only a bound that has a proof.
        threads: The most threads to use. By default, the cores that the process may use.
        checkpoint: A file in which to save the best certificate so far about once a minute, so
            that a killed run loses little. If it holds a valid certificate of the same question,
            the search goes on from that. It needs `certificate`. Save the result yourself.
        gap: End the search once the cost is proved within this share of the lower bound, such as
            0.001 or "0.1%". The status is then `bounded`, unless the bounds meet.

    Raises:
        InputError: The input or the options cannot be used, or the engine would not fit in memory.
        EngineError: An engine's answer failed its check.
    """
    control = Control(time_limit, stop, progress)
    instance = as_either_instance(requests, initial, swap_cost)
    rule = find_rule(moves, instance.swap_cost)
    reduction = reduction_of(instance, rule.name)
    control.progress = _lowered(progress, reduction.offset)
    if engine not in ENGINES:
        raise InputError(f"unknown engine {engine!r}; choose from {', '.join(ENGINES)}")
    if certificate:
        check_certifiable(reduction)
    if checkpoint is not None:
        if not certificate:
            raise InputError("a checkpoint is a certificate, so it needs certificate=True")
        check_writable(checkpoint)
    saved: Saved | None
    if isinstance(start, Saved):
        saved, start = start, None
    else:
        saved = find_saved(checkpoint, instance, rule.name)
    counterexample = None if saved is None else saved.counterexample
    question = _Question(reduction, rule, cost_only, certificate, control, counterexample)
    threads = usable_cores() if threads is None else threads
    check_whole("the number of threads", threads, 1, _MOST_THREADS)

    task = Task(
        size=len(reduction.static.initial),
        requests=reduction.static.ranks,
        swap_cost=_price(reduction.static),
        rule=rule,
        cost_only=cost_only and not certificate,
        presolve=presolve,
        threads=operator.index(threads),
        gap=checked_gap(gap),
        offset=reduction.offset,
    )
    if checkpoint is not None and not is_stream(checkpoint):  # a stream would get them all
        task = replace(task, checkpoint=_Checkpoint(question, checkpoint))
    known = None if start is None else verify_start(start, reduction, task, certificate, control)
    if saved is not None and saved.document != start:
        known = resumed(saved, known, reduction, task, control)
    if task.trivial:
        length = len(task.requests)
        return question.answer("dp" if engine == "auto" else engine, Outcome(length, length, ()))
    if engine == "auto" and known is not None and task.close_enough(known.lower_bound, known.cost):
        return question.answer(start.engine if isinstance(start, Result) else "lp", known)
    return question.answer(*run_engine(engine, task, control, certificate, known))


def pairwise_bound(
    requests: Requests,
    initial: Iterable[Hashable] | None = None,
    swap_cost: int | None = None,
    *,
    progress: Callable[[Progress], None] | None = None,
    stop: threading.Event | None = None,
) -> int:
    """Return the classic lower bound: 1 a request, plus each pair's least cost on its own.

    Args:
        requests: An `Instance`, or any hashable items.
        initial: The list at the start. By default the instance's, or the distinct items, sorted.
        swap_cost: The price of swapping two neighbours. By default the instance's, or 1.
        progress: Called with a `Progress` during long work.
        stop: Set this event, from any thread, to end long work early, with a weaker lower bound.
    """
    from listupdate.engines import greedy

    instance = as_instance(requests, initial, swap_cost)
    size, requests = len(instance.initial), instance.ranks
    task = Task(size, requests, _price(instance), find_rule("any"), threads=usable_cores())
    control = Control(stop=stop, progress=progress)
    return len(requests) if task.trivial else greedy.pairwise_bound(task, control)


@dataclass(frozen=True)
class _Question:
    """What `solve` was asked. `answer` is the only way from an engine's outcome to a `Result`."""

    reduction: Reduction
    rule: Rule
    cost_only: bool
    certificate: bool
    control: Control
    counterexample: Schedule | None  # from the certificate that this run will replace

    def answer(self, engine: str, outcome: Outcome) -> Result:
        instance, offset = self.reduction.instance, self.reduction.offset
        bound = max(outcome.lower_bound - offset, len(instance.ranks))  # each request costs 1
        draft = None
        if outcome.moves is None and outcome.cost is not None:
            cost = outcome.cost - offset  # `stages` has checked it against greedy's bounds
        else:
            schedule = self.reduction.from_static(self._replayed(engine, outcome))
            draft = Draft(schedule, bound, outcome.parts, self.counterexample)
            cost = schedule.cost
        if bound > cost:
            raise EngineError(f"engine {engine} claimed the bound {bound}, above its cost {cost}")
        evidence = None if self.cost_only else draft
        return Result(
            cost,
            bound,
            engine,
            self.rule.name,
            schedule=None if evidence is None else evidence.schedule,
            certificate=draft if self.certificate else None,
            seconds=self.control.elapsed(),
            evidence=evidence,
        )

    def _replayed(self, engine: str, outcome: Outcome) -> Schedule:
        try:
            schedule = Schedule(self.reduction.static, outcome.moves or (), self.rule.name)
        except InputError as error:
            raise EngineError(f"engine {engine} made an illegal schedule: {error}") from None
        cost = schedule.access_cost + schedule.paid_swaps * _price(self.reduction.static)
        if outcome.cost not in (None, cost):
            raise EngineError(
                f"engine {engine} claimed the cost {outcome.cost}, but its schedule costs {cost}"
            )
        return schedule


class _Checkpoint:
    """Saves the best certificate so far, about once a minute."""

    def __init__(self, question: _Question, path: str | os.PathLike[str]) -> None:
        self._question, self._path = question, path
        self._due = time.monotonic() + SAVE_SECONDS

    def __call__(self, best: Callable[[], Outcome]) -> None:
        ending = self._question.control.remaining() <= SAVE_SECONDS / 6
        if ending or time.monotonic() < self._due:  # near the end, it would delay the final save
            return
        with contextlib.suppress(InputError, MemoryError):  # a failed save must not end the search
            self._question.answer("lp", best()).save_certificate(self._path)
        self._due = time.monotonic() + SAVE_SECONDS


def _lowered(
    progress: Callable[[Progress], None] | None, offset: int
) -> Callable[[Progress], None] | None:
    """Return a callback that passes on an engine's bounds as those of the caller's instance."""
    if progress is None or not offset:
        return progress

    def lower(value: int | None) -> int | None:
        return None if value is None else max(0, value - offset)

    return lambda now: progress(
        replace(now, lower_bound=lower(now.lower_bound), cost=lower(now.cost))
    )


def _price(instance: Instance) -> int:
    """Cap the swap cost at m + 1. A swap saves at most m, so beyond that none is worth making."""
    return min(instance.swap_cost, len(instance.ranks) + 1)
