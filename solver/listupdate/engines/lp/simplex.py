"""HiGHS, in floating point. Its answers guide the search, and decide nothing."""

from __future__ import annotations

from concurrent.futures import Executor

import numpy as np

from listupdate.engines.jit import Array
from listupdate.engines.lp.model import Model
from listupdate.engines.threads import Watch

NUDGE = 1e-4  # the price of leaving the incumbent at a cell, to break ties
_BATCH = 2000  # small parts are solved together, about this many cells at a time
_SLICE = 0.5  # seconds between looks at the halt flag


class Simplex:
    """One model in HiGHS, which can be solved again, warm, with other costs."""

    def __init__(self, model: Model, watch: Watch) -> None:
        import highspy

        self._watch, self._cells, self._rows = watch, len(model.cells), len(model.triangles)
        self._unfinished = highspy.HighsModelStatus.kTimeLimit
        self._highs = highs = highspy.Highs()
        highs.setOptionValue("output_flag", False)
        highs.setOptionValue("solver", "simplex")
        highs.setOptionValue("presolve", "off")

        # A link's drop max(0, x[i] - x[i + 1]) is a further variable, with a row of its own.
        linked = np.flatnonzero(model.link)
        drops = self._cells + np.arange(len(linked))
        columns = self._cells + len(linked)
        highs.addVars(columns, np.zeros(columns), np.ones(columns))
        highs.changeColsCost(len(drops), drops.astype(np.int32), model.link[linked].astype(float))
        index = np.concatenate([model.sides, np.stack([linked, linked + 1, drops], axis=1)])
        signs = np.concatenate([model.signs, np.tile([1.0, -1, -1], (len(linked), 1))])
        upper = np.concatenate([model.limits, np.zeros(len(linked))])
        highs.addRows(
            len(index),
            np.full(len(index), -np.inf),
            upper,
            index.size,
            np.arange(0, index.size, 3, dtype=np.int32),
            index.ravel().astype(np.int32),
            signs.ravel(),
        )

    def solve(self, cost: Array) -> tuple[Array, Array]:
        """Return the cells' values and the triangles' multipliers; if halted, those so far."""
        highs, cells = self._highs, self._cells
        highs.changeColsCost(cells, np.arange(cells, dtype=np.int32), cost.astype(float))
        while True:
            highs.setOptionValue("time_limit", highs.getRunTime() + _SLICE)
            highs.run()
            if highs.getModelStatus() != self._unfinished or self._watch.halted:
                break
        solution = highs.getSolution()
        values = np.nan_to_num(solution.col_value)[:cells].clip(0, 1)
        whole = values.round()
        multipliers = np.maximum(-np.nan_to_num(solution.row_dual)[: self._rows], 0)
        return np.where(abs(values - whole) < 1e-6, whole, values), multipliers


def solve_parts(
    model: Model,
    parts: Array,
    cost: Array,
    values: Array,
    multipliers: Array,
    pool: Executor,
    watch: Watch,
) -> None:
    """Solve the parts (a cell's is -1 to leave it alone), and update `values` and `multipliers`."""
    sizes = np.bincount(parts + 1)[1:]
    batches = np.append(np.cumsum(sizes) // _BATCH, -1)[parts]

    def solve(batch: tuple[Model, Array, Array]) -> None:
        piece, cells, rows = batch
        if not watch.halted:
            values[cells], multipliers[rows] = Simplex(piece, watch).solve(cost[cells])

    list(pool.map(solve, sorted(model.split(batches), key=lambda batch: -len(batch[1]))))
