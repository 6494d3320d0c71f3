"""The graph of reachable work functions, grown on demand."""

from __future__ import annotations

import random
from collections.abc import Iterable, Sequence

import numpy as np

from listupdate.runtime.control import Control, Stopped
from listverify.graph.user_work import UserRuleWork
from listverify.graph.work import Array, PairWork, WorkFunctions, orders, rule_work
from listverify.user_rules import UserRule

PAIRWISE = "pairwise"

_BATCH_ENTRIES = 2**18  # of the rows that are served at once, which then stay in the cache
_DIVERGING = 50  # an entry past this suggests rows that grow without end


class WorkGraph:
    """The work functions that requests can lead to, under one or more `works` at once.

    A state holds one row of each, end to end; state 0 is the start. States that differ only in the
    items' names are one. On request r, state s goes to `successor[s, r]` (-1 until s is expanded),
    the cost under work k grows by `growth(k)[s, r]`, and the new state's item i is the old state's
    `renaming(s, r)[i]`. The graph grows until it has `limit` states, or the control stops it.
    """

    def __init__(
        self, works: Sequence[WorkFunctions], size: int, limit: int, control: Control
    ) -> None:
        self.size, self.limit, self.control, self._works = size, limit, control, works
        ends = np.cumsum([0, *(len(work.start) for work in works)])
        self._splits = ends[1:-1]
        self._renamed = np.hstack([w.renamed + end for w, end in zip(works, ends, strict=False)])
        self._weights = _hash_weights(self._renamed)
        start = np.concatenate([work.start for work in works])
        self._dtype = start.dtype
        self._rows, self._numbers = [start.tobytes()], {start.tobytes(): 0}
        self._arcs = np.full((1, 2 + len(works), size), -1, np.int32)

    def __len__(self) -> int:
        return len(self._rows)

    @property
    def successor(self) -> Array:
        return self._arcs[: len(self), 0]

    @property
    def renaming_number(self) -> Array:
        """Each arc's renaming, as its row in `orders`."""
        return self._arcs[: len(self), 1]

    def growth(self, work: int) -> Array:
        """Return what each arc adds to the cost under one of the works."""
        return self._arcs[: len(self), 2 + work]

    def renaming(self, state: Array | int, request: Array | int) -> Array:
        """Return the old name of each item of the state that a request leads to."""
        names: Array = orders(self.size)[self.renaming_number[state, request]]
        return names

    def rows(self, states: Array) -> Array:
        """Return the states' work functions, one state to a row."""
        packed = b"".join(self._rows[state] for state in states.tolist())
        return np.frombuffer(packed, self._dtype).reshape(len(states), -1)

    def expand(self, states: Array) -> bool:
        """Find the arcs out of distinct states. Return False if the state limit came first."""
        todo = states[self.successor[states, 0] < 0]
        while len(todo):
            if len(self) > self.limit:
                return False
            batch = _BATCH_ENTRIES // len(self._works[0].start)
            count = min(batch, (self.limit - len(self)) // self.size + 1)
            self._expand(todo[:count])
            todo = todo[count:]
            self._tick()
        return True

    def close(self) -> bool:
        """Expand every reachable state. Return False if the state limit came first."""
        while len(todo := np.flatnonzero(self.successor[:, 0] < 0)):
            if not self.expand(todo):
                return False
        return True

    def _tick(self) -> None:
        self.control.tick()

    def _expand(self, states: Array) -> None:
        parts = np.split(self.rows(states), self._splits, axis=1)
        outcomes = [
            [work.serve(rows, request) for work, rows in zip(self._works, parts, strict=True)]
            for request in range(self.size)
        ]
        for request, served in enumerate(outcomes):
            new = np.hstack([rows for rows, _ in served])
            # Rename each row to its form of least hash, so that rows which differ only in names
            # become equal. A clash of hashes is harmless, since whole rows are compared.
            renaming = (new @ self._weights).argmin(axis=1)
            new = np.take_along_axis(new, self._renamed[renaming], axis=1)
            successor = self._number(row.tobytes() for row in new)
            arcs = [successor, renaming, *(growth for _, growth in served)]
            self._arcs[states, :, request] = np.stack(arcs, axis=1)

    def _number(self, rows: Iterable[bytes]) -> list[int]:
        numbers = []
        for row in rows:
            numbers.append(self._numbers.setdefault(row, len(self._rows)))
            if numbers[-1] == len(self._rows):
                self._rows.append(row)
        if len(self) > len(self._arcs):
            more = np.full((len(self), *self._arcs.shape[1:]), -1, np.int32)
            self._arcs = np.concatenate([self._arcs, more])
        return numbers


class Graph(WorkGraph):
    """Compares two costs of a request sequence, of which `lower` never exceeds `upper`.

    They are the optimum and the restricted rule `claim`, or for the claim `pairwise`, the
    pairwise bound and the optimum.
    """

    def __init__(self, claim: str | UserRule, size: int, limit: int, control: Control) -> None:
        self.claim = claim
        optimum = rule_work("any", size)
        if isinstance(claim, UserRule):
            works: list[WorkFunctions] = [optimum, UserRuleWork(claim, size)]
        elif claim == PAIRWISE:
            works = [PairWork(size), optimum]
        else:
            works = [optimum, rule_work(claim, size)]
        super().__init__(works, size, limit, control)

    def expand(self, states: Array) -> bool:
        """Also return False when stopped, or when a user's rule has rows that keep growing."""
        try:
            return super().expand(states)
        except (Stopped, OverflowError):
            return False

    def _tick(self) -> None:
        self.control.stage = f"states on {self.size} items"
        self.control.tick(min(1, len(self) / self.limit))

    @property
    def diverging(self) -> bool:
        """Whether a user's rule has rows so large that they seem to grow without end."""
        return isinstance(self._works[1], UserRuleWork) and self._works[1].largest > _DIVERGING

    @property
    def lower(self) -> Array:
        return self.growth(0)

    @property
    def upper(self) -> Array:
        return self.growth(1)


def _hash_weights(renamed: Array) -> Array:
    """Return a matrix that hashes a row under every renaming. All its sums are exact."""
    rng = random.Random(0)
    weights = np.array([int(rng.random() * 2**30) for _ in renamed[0]], np.float64)
    return weights[np.argsort(renamed, axis=1)].T
