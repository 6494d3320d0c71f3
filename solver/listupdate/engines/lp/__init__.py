"""Engine `lp`: local search, triangle cuts and branching, with a proof.

It serves `any` and the transfer rules. Read `search` first: it calls all the rest.
"""

from __future__ import annotations

from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

import numpy as np

from listupdate.engines import greedy
from listupdate.engines.base import Outcome, Task, finishing_seconds, require_memory
from listupdate.engines.lp import tapes
from listupdate.engines.lp.incumbent import Incumbent
from listupdate.engines.lp.pairs import NODE, arrange, count_runs
from listupdate.engines.lp.plan import FIXED_TIES, RANDOM_TIES
from listupdate.engines.lp.pool import ThreadPool
from listupdate.engines.lp.proof import Proof, first_multipliers, proved_lift
from listupdate.engines.lp.prover import Prover
from listupdate.engines.lp.search import Search
from listupdate.problem.evidence import Part
from listupdate.runtime.control import Control, Progress, Stopped
from listupdate.runtime.jit import Array
from listupdate.runtime.memory import memory_limit
from listupdate.runtime.threads import run_jobs

_FIRST_SWEEPS = (RANDOM_TIES, FIXED_TIES)  # after these, the LP improves a schedule faster
_SWAP_BYTES, _TRIANGLE_BYTES = 150, 900  # at the peak of a cycle, for each swap and each triangle
_RUN_SECONDS = 2e-7  # for each run, the least in which the LP can prove anything
_TRIANGLE_SECONDS = 2e-6  # to write one into a certificate


def run(task: Task, control: Control, start: Outcome | None = None) -> Outcome:
    """Return the best schedule and bound found, beginning with `start` or with greedy's."""
    require_memory("lp", _memory_needed(task, 0), task, "engine auto")
    pairwise, cost, moves = greedy.schedule(task, control)
    first = Outcome(pairwise, cost, greedy.rows(moves))
    if cost is None or cost == pairwise or control.remaining() <= _finishing(task, 0, cost):
        return first
    if start is not None and start.moves is not None and (start.cost or cost) <= cost:
        moves = greedy.table(start.moves)
    require_memory("lp", _memory_needed(task, tapes.count_swaps(moves)), task, "engine auto")

    control = control.reserving(lambda: job.finishing_seconds())

    def progress() -> Progress:
        task.checkpoint(job.outcome)
        return Progress("lp", None, job.lower_bound, job.cost)

    with ThreadPoolExecutor(task.threads) as executor:
        pool = ThreadPool(executor, task.threads, control)
        job = _Job(task, pairwise, moves, start, pool)
        run_jobs([job.run], control, progress)
    return job.outcome()


def proved_bound(task: Task, parts: Sequence[Part], control: Control) -> int:
    """Return the bound that some evidence proves. Raises `InputError` if it is invalid."""
    pairwise = greedy.pairwise_bound(task, control)
    if not parts:
        return pairwise
    require_memory("lp", _memory_needed(task, 0), task)
    requests = np.array(task.requests)
    first_run = count_runs(requests, task.size)
    require_memory("lp", NODE.itemsize * int(first_run[-1]), task)
    with ThreadPoolExecutor(task.threads) as executor:
        pool = ThreadPool(executor, task.threads, control)
        return pairwise + proved_lift(arrange(task, requests, first_run), parts, pool)


class _Job:
    """One run of the engine. Its bounds and its outcome may be asked for at any moment."""

    def __init__(
        self, task: Task, pairwise: int, moves: Array, start: Outcome | None, pool: ThreadPool
    ) -> None:
        self._task, self._pairwise, self._pool = task, pairwise, pool
        self._rng = np.random.default_rng(0)
        self._incumbent = Incumbent(task, moves, self._rng, pool)
        self._prover = Prover(Proof(0, 0, list), pool)
        if start is not None and start.parts and start.lower_bound > pairwise:
            triangles = sum(len(part.triangles) for part in start.parts)
            self._prover.proof = Proof(start.lower_bound - pairwise, triangles, lambda: start.parts)

    @property
    def cost(self) -> int:
        return self._incumbent.best.cost

    @property
    def lower_bound(self) -> int:
        return self._pairwise + self._prover.proof.lift

    def outcome(self) -> Outcome:
        best, proof = self._incumbent.best, self._prover.proof
        moves = np.empty((tapes.count_moves(best.tape), 3), np.int64)
        tapes.to_moves(best.tape, moves)
        return Outcome(self._pairwise + proof.lift, best.cost, greedy.rows(moves), proof.parts())

    def finishing_seconds(self) -> float:
        writing = _TRIANGLE_SECONDS * self._prover.proof.triangles
        return _finishing(self._task, self._incumbent.likely_moves, self.cost) + writing

    def run(self) -> None:
        with suppress(Stopped):
            for randomness in _FIRST_SWEEPS:
                self._sweep(randomness)
            if self.cost > self.lower_bound:
                self._search()

    def _sweep(self, randomness: Sequence[int]) -> None:
        if self.cost > self.lower_bound:
            self._incumbent.sweep(randomness)
            self._pool.control.check()

    def _search(self) -> None:
        """Run the LP's search. Where memory or time is too short for it, sweep while that pays."""
        task, incumbent = self._task, self._incumbent
        first_run = count_runs(incumbent.requests, task.size)
        taken = _memory_needed(task, 0) + NODE.itemsize * int(first_run[-1])
        most_triangles = (
            memory_limit() - taken - _SWAP_BYTES * len(incumbent.best.tape)
        ) // _TRIANGLE_BYTES
        too_large = most_triangles <= 0 or len(task.requests) * task.size**3 >= 2**63
        if too_large or self._pool.control.remaining() < _RUN_SECONDS * first_run[-1]:
            before = self.cost + 1
            while self.cost < before:
                before = self.cost
                self._sweep(RANDOM_TIES)
            return
        pairs = arrange(task, incumbent.requests, first_run)
        tools = (self._prover, most_triangles, self._rng, self._pool)
        search = Search(task, pairs, self._pairwise, incumbent, *tools)
        if self._prover.proof.lift:
            search.resume(*first_multipliers(pairs, self._prover.proof.parts()))
        search.run()


def _finishing(task: Task, moves: int, cost: int) -> float:
    """Allow for at least a move a request."""
    return finishing_seconds(len(task.requests), max(moves, len(task.requests)), cost)


def _memory_needed(task: Task, swaps: int) -> int:
    """Estimate the bytes for the local search, which is the least that the engine does."""
    return 24 * task.size**2 + 100 * len(task.requests) + 64 * swaps
