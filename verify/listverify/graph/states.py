"""The graph of reachable pairs of work functions, grown on demand."""

from __future__ import annotations

import random
from collections.abc import Callable, Iterable

import numpy as np

from listupdate import Progress
from listverify.graph.work import Array, PairWork, WorkFunctions, orders, rule_work

PAIRWISE = "pairwise"


class Graph:
    """Compares two costs of a request sequence, of which `lower` never exceeds `upper`.

    They are the optimum and the restricted rule named `claim`, or for the claim `pairwise`, the
    pairwise bound and the optimum.

    A state is a pair of work functions, each shifted by its own minimum; state 0 is the start.
    Pairs that differ only in the items' names are one state. On request r, state s goes to
    `successor[s, r]` (-1 until s is expanded), the two costs grow by `lower[s, r]` and
    `upper[s, r]`, and the new state's item i is the old state's `renaming(s, r)[i]`.
    """

    def __init__(
        self, claim: str, size: int, limit: int, progress: Callable[[Progress], None] | None = None
    ) -> None:
        self.claim, self.size, self.limit, self.progress = claim, size, limit, progress
        optimum = rule_work("any", size)
        self._sides: tuple[WorkFunctions, WorkFunctions] = (
            (PairWork(size), optimum) if claim == PAIRWISE else (optimum, rule_work(claim, size))
        )
        lower, upper = self._sides
        self._split = len(lower.start)
        self._renamed = np.hstack([lower.renamed, upper.renamed + self._split])
        self._weights = _hash_weights(self._renamed)
        start = np.concatenate([lower.start, upper.start]).tobytes()
        self._rows, self._numbers = [start], {start: 0}
        self._arcs = np.full((1, 4, size), -1, np.int32)

    def __len__(self) -> int:
        return len(self._rows)

    @property
    def successor(self) -> Array:
        return self._arcs[: len(self), 0]

    @property
    def lower(self) -> Array:
        return self._arcs[: len(self), 1]

    @property
    def upper(self) -> Array:
        return self._arcs[: len(self), 2]

    def renaming(self, state: Array | int, request: Array | int) -> Array:
        """Return the old name of each item of the state that a request leads to."""
        names: Array = orders(self.size)[self._arcs[state, 3, request]]
        return names

    def expand(self, states: Array) -> bool:
        """Find the arcs out of distinct states. Return False if the state limit came first."""
        todo = states[self.successor[states, 0] < 0]
        while len(todo):
            if len(self) > self.limit:
                return False
            count = min(2**18 // self._split, (self.limit - len(self)) // self.size + 1)
            self._expand(todo[:count])
            todo = todo[count:]
            if self.progress is not None:
                filled = min(1, len(self) / self.limit)
                self.progress(Progress(f"states on {self.size} items", filled))
        return True

    def close(self) -> bool:
        """Expand every reachable state. Return False if the state limit came first."""
        while len(todo := np.flatnonzero(self.successor[:, 0] < 0)):
            if not self.expand(todo):
                return False
        return True

    def _expand(self, states: Array) -> None:
        packed = b"".join(self._rows[state] for state in states.tolist())
        rows = np.frombuffer(packed, np.uint8).reshape(len(states), -1)
        for request in range(self.size):
            low, lower = self._sides[0].serve(rows[:, : self._split], request)
            high, upper = self._sides[1].serve(rows[:, self._split :], request)
            new = np.hstack([low, high])
            # Any renaming would be sound. The one of least hash makes like states meet.
            renaming = (new @ self._weights).argmin(axis=1)
            new = np.take_along_axis(new, self._renamed[renaming], axis=1)
            successor = self._number(row.tobytes() for row in new)
            self._arcs[states, :, request] = np.stack([successor, lower, upper, renaming], axis=1)

    def _number(self, rows: Iterable[bytes]) -> list[int]:
        numbers = []
        for row in rows:
            numbers.append(self._numbers.setdefault(row, len(self._rows)))
            if numbers[-1] == len(self._rows):
                self._rows.append(row)
        if len(self) > len(self._arcs):
            self._arcs = np.concatenate([self._arcs, np.full((len(self), 4, self.size), -1, "i4")])
        return numbers


def _hash_weights(renamed: Array) -> Array:
    """Return a matrix that hashes a row under every renaming. All its sums are exact."""
    rng = random.Random(0)
    weights = np.array([int(rng.random() * 2**30) for _ in renamed[0]], np.float64)
    return weights[np.argsort(renamed, axis=1)].T
