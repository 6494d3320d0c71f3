"""The best schedule so far, and the two ways in which it improves."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from listupdate.engines.base import Task
from listupdate.engines.lp import tapes
from listupdate.engines.lp.crossover import crossover
from listupdate.engines.lp.local_search import Focus, LocalSearch
from listupdate.engines.lp.plan import FIXED_TIES, RANDOM_TIES
from listupdate.engines.lp.pool import ThreadPool
from listupdate.engines.lp.prices import prices_of
from listupdate.engines.lp.rounding import rounded
from listupdate.engines.lp.timeline import Timeline
from listupdate.runtime.jit import Array

_FIRST_GROWTH = 4  # a first sweep breaks long moves into about this many short ones


class Best(NamedTuple):
    """A schedule and its cost, in one record so that another thread sees both or neither."""

    tape: Array
    cost: int


class Incumbent:
    """`best` never gets dearer. `likely_moves` estimates its moves if the search stops now."""

    def __init__(
        self, task: Task, moves: Array, rng: np.random.Generator, pool: ThreadPool
    ) -> None:
        self.requests = np.array(task.requests)
        self._size, self._prices = task.size, prices_of(task)
        self._local = LocalSearch(self.requests, task.size, self._prices, rng, pool)
        tape = tapes.from_moves(moves, self.requests, task.size, tapes.count_swaps(moves))
        if task.rule.shape == "transfer":  # the rule prices a step's net change: keep only that
            tape = crossover(tape, tape, self.requests, task.size, self._prices)
        self._flips: Array | None = None
        self._adopt(tape)
        self.likely_moves *= _FIRST_GROWTH

    def as_moves(self) -> tuple[int, Array]:
        """Return the cost and the moves."""
        tape, cost = self.best
        moves = np.empty((tapes.count_moves(tape), 3), np.int64)
        tapes.to_moves(tape, moves)
        return cost, moves

    def flips(self) -> Array:
        """Return the cells at which the schedule changes a pair, sorted."""
        if self._flips is None:
            self._flips = tapes.flips(self.best.tape, self._size, len(self.requests))
        return self._flips

    def sweep(self, randomness: Sequence[int]) -> None:
        """Search locally, everywhere."""
        self._adopt(self._local.sweep(self.best.tape, randomness))

    def repair(self, timeline: Timeline, cells: Array, sweeps: int) -> None:
        """Round a timeline, search locally around `cells`, and take over the better patches."""
        pairs, steps = np.divmod(cells, len(self.requests))
        focus = Focus(np.concatenate(np.divmod(pairs, self._size)), np.tile(steps, 2))
        tape = rounded(timeline, self.requests, self._size, self._prices)
        for left in reversed(range(sweeps)):
            tape = self._local.sweep(tape, RANDOM_TIES if left else FIXED_TIES, focus)
        self._adopt(crossover(self.best.tape, tape, self.requests, self._size, self._prices))

    def _adopt(self, tape: Array) -> None:
        self.best = Best(tape, tapes.cost(tape, self._prices))
        self.likely_moves = tapes.count_moves(tape)
        self._flips = None
