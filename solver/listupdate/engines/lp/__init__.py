"""Engine `lp`: local search, triangle cuts and branching, with a proof.

It serves `any` and the transfer rules. `_Job.run` is the outline: local search improves greedy's
schedule, and `search` does the rest.
"""

from __future__ import annotations

import itertools
import math
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from listupdate.engines import greedy
from listupdate.engines.base import Outcome, Task, finishing_seconds, require_memory
from listupdate.engines.lp import height_search, search, tapes
from listupdate.engines.lp.incumbent import Incumbent
from listupdate.engines.lp.pairs import NODE, arrange, count_runs
from listupdate.engines.lp.plan import FIXED_TIES, RANDOM_TIES
from listupdate.engines.lp.pool import ThreadPool
from listupdate.engines.lp.prices import prices_of
from listupdate.engines.lp.proof import Proof, Prover, proved_lift
from listupdate.engines.lp.rounds import Rounds
from listupdate.engines.lp.tuning import TUNING
from listupdate.problem.evidence import Part
from listupdate.runtime.control import Control, Progress, Stopped
from listupdate.runtime.jit import Array
from listupdate.runtime.memory import memory_limit
from listupdate.runtime.threads import run_jobs

_SWAP_BYTES, _TRIANGLE_BYTES = 150, 900  # at the peak of a cycle, for each swap and each triangle
_STOP_BYTES = 200  # for each request, move and item, in the search over heights

# Seconds on one core, roughly. They only decide which methods are worth starting.
_STOP_SECONDS = 3e-6  # for each stop in a sweep over heights
_EVENT_SECONDS = 1e-8  # for each item and event in a sweep over a tape
_RUN_SECONDS = 2e-7  # for each run, the least in which the LP can prove anything
_TRIANGLE_SECONDS = 2e-6  # to write one into a certificate


def run(task: Task, control: Control, start: Outcome | None = None) -> Outcome:
    """Return the best schedule and bound found, beginning with `start` or with greedy's."""
    pairwise, cost, moves = greedy.schedule(task, control)
    first = Outcome(pairwise, cost, greedy.rows(moves))
    if cost is None or task.close_enough(pairwise, cost):
        return first
    if control.remaining() <= _finishing(task, 0, cost):
        return first
    if start and start.moves is not None and start.cost is not None and start.cost <= cost:
        cost, moves = start.cost, greedy.table(start.moves)
    stops = task.size + len(task.requests) + len(moves)
    require_memory("lp", _STOP_BYTES * stops, task, "engine greedy")

    control = control.reserving(lambda: job.finishing_seconds())

    def progress() -> Progress:
        task.checkpoint(job.outcome)
        return Progress("lp", None, job.lower_bound, job.cost)

    with ThreadPoolExecutor(task.threads) as executor:
        pool = ThreadPool(executor, task.threads, control)
        job = _Job(task, pairwise, _Schedule(cost, moves), start, pool)
        run_jobs([job.run], control, progress)
    return job.outcome()


def proved_bound(task: Task, parts: Sequence[Part], control: Control) -> int:
    """Return the bound that some evidence proves. Raises `InputError` if it is invalid."""
    pairwise = greedy.pairwise_bound(task, control)
    if not parts:
        return pairwise
    require_memory("lp", _memory_needed(task, 0), task)
    requests = np.array(task.requests)
    first_run = count_runs(requests, task.size, control)
    require_memory("lp", NODE.itemsize * int(first_run[-1]), task)
    with ThreadPoolExecutor(task.threads) as executor:
        pool = ThreadPool(executor, task.threads, control)
        return pairwise + proved_lift(arrange(task, requests, first_run, control), parts, pool)


class _Schedule(NamedTuple):
    cost: int
    moves: Array


class _Job:
    """One run of the engine. Its bounds and its outcome may be asked for at any moment.

    The schedule is at first a cost and moves, and then an `Incumbent` if its tape is short enough.
    """

    def __init__(
        self,
        task: Task,
        pairwise: int,
        first: _Schedule,
        start: Outcome | None,
        pool: ThreadPool,
    ) -> None:
        self._task, self._schedule, self._pool = task, first, pool
        self._rng = np.random.default_rng(0)
        self._incumbent: Incumbent | None = None
        self._prover = Prover(pairwise)
        if start is not None and start.parts and start.lower_bound > pairwise:
            triangles = sum(len(part.triangles) for part in start.parts)
            self._prover.offer(Proof(start.lower_bound - pairwise, triangles, lambda: start.parts))

    @property
    def cost(self) -> int:
        return self._incumbent.best.cost if self._incumbent else self._schedule.cost

    @property
    def lower_bound(self) -> int:
        return self._prover.lower_bound

    def outcome(self) -> Outcome:
        proof = self._prover.proof
        cost, moves = self._incumbent.as_moves() if self._incumbent else self._schedule
        bound = self._prover.pairwise + proof.lift
        return Outcome(bound, cost, greedy.rows(moves), proof.parts())

    def finishing_seconds(self) -> float:
        moves = self._incumbent.likely_moves if self._incumbent else len(self._schedule.moves)
        writing = _TRIANGLE_SECONDS * self._prover.proof.triangles
        return _finishing(self._task, moves, self.cost) + writing

    def run(self) -> None:
        task = self._task
        with suppress(Stopped):
            speed = self._tape_seconds() / (_STOP_SECONDS * (task.size + len(task.requests)))
            fits = self._tape_fits()
            if speed >= TUNING.least_speed or not fits:
                self._search_heights(speed if fits else math.inf)
            if fits and self._open():
                self._incumbent = incumbent = Incumbent(
                    task, self._schedule.moves, self._rng, self._pool
                )
                if speed < TUNING.most_speed:
                    self._sweep(incumbent, TUNING.sweep_gain)
                if self._open():
                    self._search(incumbent)

    def _sweep(self, incumbent: Incumbent, least_gain: float) -> None:
        """Sweep over the tape until that closes no more than this share of the gap."""
        for randomness in itertools.cycle((RANDOM_TIES, FIXED_TIES)):
            if not self._open():
                return
            cost = self.cost
            incumbent.sweep(randomness)
            if cost - self.cost <= least_gain * (cost - self.lower_bound):
                return

    def _open(self) -> bool:
        """Say whether there is more to do. Raises `Stopped` if there is no time for it."""
        self._pool.control.check()
        return not self._task.close_enough(self.lower_bound, self.cost)

    def _tape_seconds(self) -> float:
        events = len(self._task.requests) + tapes.count_swaps(self._schedule.moves)
        return _EVENT_SECONDS * self._task.size * events

    def _tape_fits(self) -> bool:
        task, seconds = self._task, self._pool.control.remaining() / 2
        if task.size > TUNING.wide:
            if task.size * len(task.requests) > TUNING.most_wide_work:
                return False
            seconds = min(seconds, TUNING.longest_wide_sweep)
        needed = _memory_needed(task, tapes.count_swaps(self._schedule.moves))
        return needed <= memory_limit() and self._tape_seconds() < seconds

    def _search_heights(self, speed: float) -> None:
        """Search while that pays better than over a tape, which is `speed` times as slow."""
        task, pool = self._task, self._pool
        requests, gaps = np.array(task.requests), [self.cost - self.lower_bound]
        for cost, moves in height_search.sweeps(
            self._schedule.moves, requests, task.size, prices_of(task), self._rng, pool
        ):
            if cost < self.cost:
                self._schedule = _Schedule(cost, moves)
            gaps.append(self.cost - self.lower_bound)
            two_sweeps_ago = gaps[max(0, len(gaps) - 3)]
            gain = 1 - gaps[-1] / max(1, two_sweeps_ago)
            if speed < math.inf:
                enough = gain * speed < TUNING.tape_gain
            else:
                enough = gain < TUNING.least_wide_gain and pool.control.remaining() == math.inf
            if enough or not self._open():
                break

    def _search(self, incumbent: Incumbent) -> None:
        """Run the LP's search. Where memory or time is too short for it, only sweep."""
        task, control = self._task, self._pool.control
        first_run = count_runs(incumbent.requests, task.size, control)
        taken = _memory_needed(task, 0) + NODE.itemsize * int(first_run[-1])
        most_triangles = (
            memory_limit() - taken - _SWAP_BYTES * len(incumbent.best.tape)
        ) // _TRIANGLE_BYTES
        too_large = most_triangles <= 0 or len(task.requests) * task.size**3 >= 2**63
        if too_large or control.remaining() < _RUN_SECONDS * first_run[-1]:
            self._sweep(incumbent, 0 if control.remaining() == math.inf else -math.inf)
            return
        pairs = arrange(task, incumbent.requests, first_run, control)
        rounds = Rounds(pairs, incumbent, most_triangles, self._rng, self._pool)
        search.search(rounds, self._prover, self._open)


def _finishing(task: Task, moves: int, cost: int) -> float:
    """Allow for at least a move a request."""
    return finishing_seconds(len(task.requests), max(moves, len(task.requests)), cost)


def _memory_needed(task: Task, swaps: int) -> int:
    """Estimate the bytes for the local search, which is the least that the engine does."""
    return (20 + 4 * task.threads) * task.size**2 + 100 * len(task.requests) + 64 * swaps
