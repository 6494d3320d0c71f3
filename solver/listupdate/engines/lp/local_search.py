"""Local search: a *sweep* gives each item in turn its best path through the rest of a schedule."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from listupdate.engines.lp import tapes, transfers
from listupdate.engines.lp.plan import Plan
from listupdate.engines.lp.pool import ThreadPool
from listupdate.engines.lp.prices import ANYTIME, Prices
from listupdate.engines.lp.reroute import reroute
from listupdate.runtime.jit import Array

_PIECE = 2**16  # events; each cut fixes an order, but a focus selects whole pieces
_BATCH = 2**22  # events times items between looks at the clock


class Focus(NamedTuple):
    """Where a sweep should work: on `items[k]` around the access `steps[k]`."""

    items: Array
    steps: Array


class LocalSearch:
    """Sweeps over the tapes of one task.

    A tape is cut at random into pieces, which keep their end orders and run side by side. When time
    is up, a sweep returns what it has.
    """

    def __init__(
        self, requests: Array, size: int, prices: Prices, rng: np.random.Generator, pool: ThreadPool
    ) -> None:
        self._requests, self._size, self._prices = requests, size, prices
        self._rng, self._pool = rng, pool

    def sweep(self, tape: Array, randomness: Sequence[int], focus: Focus | None = None) -> Array:
        """Return a tape that is no dearer. Each item draws its `randomness` from those given."""
        if self._prices.timing == ANYTIME:
            return self._sweep_swaps(tape, randomness, focus)
        return self._sweep_transfers(tape, randomness, focus)

    def _sweep_swaps(self, tape: Array, randomness: Sequence[int], focus: Focus | None) -> Array:
        pieces = np.split(tape, self._cuts(len(tape), len(tape))[1:-1])
        order, places, steps = np.arange(self._size), [], [0]
        for piece in pieces:
            places.append(order.argsort())
            steps.append(steps[-1] + tapes.play(piece, order))
        plans = self._plans(steps, randomness, focus)

        def improve(index: int) -> Array:
            piece = pieces[index]
            for batch in self._batches(plans[index], len(piece)):
                piece = reroute(piece, places[index], self._prices.backward, batch)
            return piece

        return np.concatenate(self._pool.map_all(improve, range(len(pieces))))

    def _sweep_transfers(
        self, tape: Array, randomness: Sequence[int], focus: Focus | None
    ) -> Array:
        order, moves = np.arange(self._size), np.empty((len(self._requests), 2), np.int32)
        transfers.from_tape(tape, self._prices, order, moves)
        steps = self._cuts(len(moves), len(tape))
        pieces, orders = np.split(moves, steps[1:-1]), []
        for piece in pieces:
            orders.append(order.copy())
            transfers.play(piece, order)
        plans = self._plans(steps, randomness, focus)

        def improve(index: int) -> None:
            for batch in self._batches(plans[index], len(pieces[index]) * self._size // 8):
                transfers.reroute(orders[index], pieces[index], self._prices, batch)

        self._pool.map_all(improve, range(len(pieces)))
        return transfers.to_tape(orders[0], moves, self._prices)

    def _cuts(self, length: int, events: int) -> list[int]:
        """Cut 0..length at random, into as many pieces as suit a tape with this many events."""
        threads = self._pool.threads_for(events * self._size // 8)
        count = threads * (1 + events // (threads * _PIECE))
        spread = 0.15 if count == threads else 0.45  # with one piece each, threads need even ones
        inner = (np.arange(1, count) + self._rng.uniform(-spread, spread, count - 1)) / count
        return sorted({0, *(inner * length).astype(int).tolist(), length})

    def _plans(
        self, steps: list[int], randomness: Sequence[int], focus: Focus | None
    ) -> list[Plan]:
        """Plan the work on each of the pieces between these steps."""
        wanted = np.full((len(steps) - 1, self._size), focus is None)
        if focus is not None:
            wanted[np.searchsorted(steps[1:-1], focus.steps, "right"), focus.items] = True
        plans: list[Plan] = []
        for marks, (start, stop) in zip(wanted, pairwise(steps), strict=True):
            items = self._rng.permutation(np.flatnonzero(marks))
            most = int(np.bincount(self._requests[start:stop], minlength=1).max())
            seed = int(self._rng.integers(2**60))
            ends = (not plans, len(plans) == len(wanted) - 1)
            plans.append(Plan(items, self._rng.choice(randomness, len(items)), seed, most, *ends))
        return plans

    def _batches(self, plan: Plan, work: int) -> Iterator[Plan]:
        """Yield the plan a few items at a time, each of which takes `work`, until time is up."""
        count = 1 + _BATCH // (1 + work)
        for done in range(0, len(plan.items), count):
            if self._pool.control.expired():
                return
            own = slice(done, done + count)
            yield plan._replace(items=plan.items[own], randomness=plan.randomness[own])
