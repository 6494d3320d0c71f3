"""HiGHS, in floating point. Its answers guide the search, and decide nothing."""

from __future__ import annotations

import math
import time
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from listupdate.engines.lp.model import SIGNS, Model
from listupdate.engines.lp.pool import ThreadPool
from listupdate.runtime.errors import EngineError
from listupdate.runtime.jit import Array

_BATCH = 2000  # small parts are solved together, about this many cells at a time
_SLICE = 0.25  # seconds between looks at the clock
_OPTIONS: dict[str, bool | int | str] = {
    "output_flag": False,
    "solver": "simplex",
    "presolve": "off",
    "threads": 1,  # by default, each calling thread would start more of its own
}


class Limits(NamedTuple):
    """The most to spend on one part. Simplex can take minutes on a large, degenerate one."""

    cells: int
    seconds: float


class Simplex:
    """One model in HiGHS, which can be solved again, warm, with other costs."""

    def __init__(self, model: Model, pool: ThreadPool) -> None:
        import highspy

        self._pool, self._cells, self._rows = pool, len(model.cells), len(model.triangles)
        self._highs = highs = highspy.Highs()
        for name, value in _OPTIONS.items():
            _demand(highs.setOptionValue(name, value), f"the option {name}")

        # A link costs low g + (high - low) drop, where the further variable `drop` is max(0, g).
        _, low, high, _ = model.terms
        self._flow_cost = np.diff(low, prepend=0)
        linked = np.flatnonzero(low < high)
        drops = (self._cells + np.arange(len(linked))).astype(np.int32)
        columns = self._cells + len(linked)
        _demand(highs.addVars(columns, np.zeros(columns), np.ones(columns)), "the variables")
        prices = (high - low)[linked].astype(float)
        _demand(highs.changeColsCost(len(drops), drops, prices), "the links")
        index = np.concatenate([model.sides, np.stack([linked, linked + 1, drops], axis=1)])
        counts = [self._rows, len(linked)]
        status = highs.addRows(
            len(index),
            np.repeat([0, -np.inf], counts),
            np.repeat([1.0, 0], counts),
            index.size,
            np.arange(0, index.size, 3, dtype=np.int32),
            index.ravel().astype(np.int32),
            np.repeat([SIGNS, (1.0, -1, -1)], counts, axis=0).ravel(),
        )
        _demand(status, "the triangles")

    def solve(self, cost: Array, seconds: float = math.inf) -> tuple[Array, Array]:
        """Return the cells' values and the triangles' multipliers.

        Raises `TimeoutError` after `seconds`, and `Stopped` when the whole search is to stop.
        """
        deadline = time.monotonic() + seconds
        highs, cells = self._highs, np.arange(self._cells, dtype=np.int32)
        _demand(highs.changeColsCost(len(cells), cells, 1.0 * cost + self._flow_cost), "the costs")
        if self._run(deadline) is not None:
            highs.clearSolver()  # numerical trouble usually goes with the old basis
            if (failure := self._run(deadline)) is not None:
                raise EngineError(f"HiGHS failed on an LP that has a solution: {failure}")
        solution = highs.getSolution()
        values = np.nan_to_num(solution.col_value)[: self._cells].clip(0, 1)
        return values, -np.nan_to_num(solution.row_dual)[: self._rows]

    def _run(self, deadline: float) -> str | None:
        """Solve in slices of time. Return what went wrong, if anything."""
        from highspy import HighsModelStatus, HighsStatus

        highs = self._highs
        while True:
            self._pool.control.check()
            if time.monotonic() > deadline:
                raise TimeoutError
            highs.setOptionValue("time_limit", highs.getRunTime() + _SLICE)
            failed, status = highs.run() == HighsStatus.kError, highs.getModelStatus()
            if failed or status not in (HighsModelStatus.kOptimal, HighsModelStatus.kTimeLimit):
                return f"its status is {highs.modelStatusToString(status)!r}"
            if status == HighsModelStatus.kOptimal:
                return None


def _demand(status: object, what: str) -> None:
    from highspy import HighsStatus

    if status == HighsStatus.kError:
        raise EngineError(f"HiGHS refused {what}")


def solve_parts(
    model: Model, parts: Array, multipliers: Array, limits: Limits, pool: ThreadPool
) -> Array:
    """Return `multipliers`, with exact and sparse ones wherever `limits` is enough."""
    sizes = np.bincount(parts)
    chosen = sizes <= limits.cells
    batches = np.where(chosen, (sizes * chosen).cumsum() // _BATCH, -1)[parts]
    multipliers = multipliers.copy()

    def solve(batch: tuple[Model, Array, Array]) -> None:
        piece, _, rows = batch
        with suppress(TimeoutError):
            _, multipliers[rows] = Simplex(piece, pool).solve(piece.terms.cost, limits.seconds)

    pool.map(solve, sorted(model.split(batches), key=lambda batch: -len(batch[1])))
    return multipliers
