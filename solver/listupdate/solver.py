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
from listupdate.problem.rules import find_rule
from listupdate.problem.schedule import Schedule
from listupdate.runtime.control import Control, Progress
from listupdate.runtime.cores import usable_cores
from listupdate.runtime.errors import EngineError, InputError
from listupdate.runtime.files import check_writable, is_stream
from listupdate.runtime.limits import check_whole, checked_gap
from listupdate.start import Start, Verifier, best_of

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
    start: Start | None = None,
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
    reduction = reduction_of(as_either_instance(requests, initial, swap_cost), moves)
    control.progress = _lowered(progress, reduction.offset)
    task = replace(
        _task(reduction, moves, threads),
        cost_only=cost_only and not certificate,
        presolve=presolve,
        gap=checked_gap(gap),
    )
    if engine not in ENGINES:
        raise InputError(f"unknown engine {engine!r}; choose from {', '.join(ENGINES)}")
    if certificate:
        check_certifiable(reduction)
    if checkpoint is not None:
        if not certificate:
            raise InputError("a checkpoint is a certificate, so it needs certificate=True")
        check_writable(checkpoint)

    verifier = Verifier(reduction, task, control)
    known = best_of(
        None if start is None else verifier.start(start, needs_proof=certificate),
        None if checkpoint is None else verifier.saved(checkpoint, start),
    )
    question = _Question(reduction, task, cost_only, certificate, control, known)
    if task.trivial:
        length = len(task.requests)
        return question.answer("dp" if engine == "auto" else engine, Outcome(length, length, ()))
    first = question.first_outcome()
    if engine == "auto" and first is not None and task.close_enough(first.lower_bound, first.cost):
        return question.answer(start.engine if isinstance(start, Result) else "lp", first)
    if checkpoint is not None and not is_stream(checkpoint):  # a stream would get them all
        task = replace(task, checkpoint=_Checkpoint(question, checkpoint))
    return question.answer(*run_engine(engine, task, control, certificate, first))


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

    task = _task(Reduction(as_instance(requests, initial, swap_cost)), "any")
    control = Control(stop=stop, progress=progress)
    return len(task.requests) if task.trivial else greedy.pairwise_bound(task, control)


def saved_certificate(
    path: str | os.PathLike[str], instance: Instance, moves: str, control: Control
) -> Draft | None:
    """Return what `solve` would go on from, with this file as its `checkpoint`."""
    reduction = reduction_of(instance, moves)
    return Verifier(reduction, _task(reduction, moves), control).saved(path)


def _task(reduction: Reduction, moves: str, threads: int | None = None) -> Task:
    """Return the static problem as the engines take it."""
    threads = usable_cores() if threads is None else threads
    check_whole("the number of threads", threads, 1, _MOST_THREADS)
    static = reduction.static
    return Task(
        size=len(static.initial),
        requests=static.ranks,
        swap_cost=min(static.swap_cost, len(static.ranks) + 1),  # a swap saves at most 1 a request
        rule=find_rule(moves, static.swap_cost),
        threads=operator.index(threads),
        offset=reduction.offset,
    )


@dataclass(frozen=True)
class _Question:
    """What `solve` was asked. It translates between the caller's terms and the engines'."""

    reduction: Reduction
    task: Task
    cost_only: bool
    certificate: bool
    control: Control
    known: Draft | None  # from earlier runs

    def first_outcome(self) -> Outcome | None:
        """Return what is known, for an engine to go on from."""
        if self.known is None:
            return None
        schedule = self.reduction.to_static(self.known.schedule)
        bound = self.known.lower_bound + self.reduction.offset
        return Outcome(bound, self._engines_cost(schedule), schedule.packed, self.known.parts)

    def answer(self, engine: str, outcome: Outcome) -> Result:
        """Check an engine's outcome. This is the only way from one to a `Result`."""
        instance, offset = self.reduction.instance, self.reduction.offset
        bound = max(outcome.lower_bound - offset, len(instance.ranks))  # each request costs 1
        draft = None
        if outcome.moves is None and outcome.cost is not None:
            cost = outcome.cost - offset  # `stages` has checked it against greedy's bounds
        else:
            schedule = self.reduction.from_static(self._replayed(engine, outcome))
            counterexample = None if self.known is None else self.known.counterexample
            draft = Draft(schedule, bound, outcome.parts, counterexample)
            cost = schedule.cost
        if bound > cost:
            raise EngineError(f"engine {engine} claimed the bound {bound}, above its cost {cost}")
        evidence = None if self.cost_only else draft
        return Result(
            cost,
            bound,
            engine,
            self.task.rule.name,
            schedule=None if evidence is None else evidence.schedule,
            certificate=draft if self.certificate else None,
            seconds=self.control.elapsed(),
            evidence=evidence,
        )

    def _replayed(self, engine: str, outcome: Outcome) -> Schedule:
        try:
            schedule = Schedule(self.reduction.static, outcome.moves or (), self.task.rule.name)
        except InputError as error:
            raise EngineError(f"engine {engine} made an illegal schedule: {error}") from None
        cost = self._engines_cost(schedule)
        if outcome.cost not in (None, cost):
            raise EngineError(
                f"engine {engine} claimed the cost {outcome.cost}, but its schedule costs {cost}"
            )
        return schedule

    def _engines_cost(self, schedule: Schedule) -> int:
        return schedule.access_cost + schedule.paid_swaps * self.task.swap_cost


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
