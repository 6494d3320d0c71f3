"""What the search does with a relaxation: rounds of cutting planes, and dives for a schedule."""

from __future__ import annotations

from copy import copy
from dataclasses import dataclass

import numpy as np

from listupdate.engines.lp.first_order import Settings
from listupdate.engines.lp.incumbent import Incumbent
from listupdate.engines.lp.model import values_at
from listupdate.engines.lp.pairs import Pairs
from listupdate.engines.lp.pool import ThreadPool
from listupdate.engines.lp.relaxation import Relaxation
from listupdate.engines.lp.separation import Selection, broken_triangles
from listupdate.engines.lp.timeline import WHOLE, Timeline, extend
from listupdate.engines.lp.tuning import TUNING, Dive
from listupdate.runtime.jit import Array


@dataclass(frozen=True)
class Rounds:
    """Works on any relaxation of one task. `most_triangles` is what the memory allows."""

    pairs: Pairs
    incumbent: Incumbent
    most_triangles: int
    rng: np.random.Generator
    pool: ThreadPool

    def cut(self, lp: Relaxation, tolerance: int) -> None:
        """Add the triangles that the LP's solution breaks."""
        room = min(TUNING.most_cuts, self.most_triangles - len(lp.model.triangles))
        selection = Selection(tolerance, TUNING.per_change, max(1, room))
        tape, timeline = self.incumbent.best.tape, self._timeline(lp)
        new = broken_triangles(self.pairs, timeline, tape, selection, self.rng, self.pool)
        lp.add(new, self.incumbent.flips())

    def iterate(
        self,
        lp: Relaxation,
        effort: float,
        perturbation: float = 0.0,
        penalty: float = 0.0,
        slack: float = 0.0,
    ) -> None:
        """Bring the LP nearer to its solution. At `effort` 1 that takes about as long as `cut`."""
        swap_cost = self.pairs.prices.swap_cost
        iterations = TUNING.iteration_share * self._work / (1 + len(lp.model.triangles))
        rate, unit = TUNING.rate * swap_cost**TUNING.rate_power, swap_cost**TUNING.price_power
        settings = Settings(int(effort * np.clip(iterations, *TUNING.iterations)), rate, slack)
        lp.advance(self.incumbent.flips(), perturbation * unit, penalty * unit, settings)

    def dive(self, lp: Relaxation, dive: Dive) -> None:
        """Push a copy of the LP toward whole values, and repair the incumbent with them.

        Near the deadline the penalty grows faster, so that there is time for the repair.
        """
        lp, penalty, left = copy(lp), dive.first_penalty, dive.rounds
        while left:
            began = self.pool.control.elapsed()
            self.cut(lp, dive.tolerance)
            self.iterate(lp, dive.effort, dive.perturbation, penalty)
            affordable = self.pool.control.remaining() / (
                self.pool.control.elapsed() - began + 1e-6
            )
            left = int(np.clip(affordable - TUNING.repair_rounds, 0, left - 1))
            penalty *= (TUNING.last_penalty / penalty) ** (1 / max(1, left))
        sweep_work = len(self.incumbent.best.tape) * self.pairs.size
        sweeps = min(TUNING.most_sweeps, TUNING.sweep_share * dive.rounds * self._work / sweep_work)
        self.incumbent.repair(self._timeline(lp), self._open_cells(lp), max(1, int(sweeps)))

    @property
    def _work(self) -> int:
        """That of a round's `cut`, in runs."""
        return len(self.pairs.runs) + TUNING.least_work

    def _timeline(self, lp: Relaxation) -> Timeline:
        values = np.rint(lp.average.values * TUNING.grain).astype(np.int64)
        values *= WHOLE // TUNING.grain
        return extend(self.pairs, lp.model.cells, values, self.incumbent.flips(), self.pool)

    def _open_cells(self, lp: Relaxation) -> Array:
        """Return the cells at which the LP's solution leaves the incumbent."""
        cells = lp.model.cells
        theirs = values_at(cells, self.incumbent.flips(), self.pairs.length)
        apart: Array = cells[abs(lp.average.values - theirs) > TUNING.apart]
        return apart
