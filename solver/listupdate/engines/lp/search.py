"""The cutting-plane loop that brings a schedule's cost and a proved bound together.

A *round* adds the triangles that the LP's solution breaks, and iterates. A *cycle* is a few rounds
and a repair of the schedule. Some cycles end with a proof. After a *stall*, a cycle that gains
little, the search dives for a better schedule, and after several it branches.
"""

from __future__ import annotations

import time
from collections.abc import Sequence

import numpy as np

from listupdate.engines.base import Task
from listupdate.engines.lp.first_order import Settings
from listupdate.engines.lp.incumbent import Incumbent
from listupdate.engines.lp.model import values_at
from listupdate.engines.lp.pairs import Pairs
from listupdate.engines.lp.plan import FIXED_TIES, RANDOM_TIES
from listupdate.engines.lp.pool import ThreadPool
from listupdate.engines.lp.prover import Prover
from listupdate.engines.lp.relaxation import Relaxation
from listupdate.engines.lp.separation import broken_triangles
from listupdate.engines.lp.simplex import Limits
from listupdate.engines.lp.timeline import WHOLE, Timeline, extend
from listupdate.engines.lp.tuning import TUNING
from listupdate.runtime.arrays import distinct
from listupdate.runtime.jit import Array


class Search:
    """Improves the incumbent and the prover's proof in turn, until they meet."""

    def __init__(
        self,
        task: Task,
        pairs: Pairs,
        pairwise: int,
        incumbent: Incumbent,
        prover: Prover,
        most_triangles: int,
        rng: np.random.Generator,
        pool: ThreadPool,
    ) -> None:
        self._pairs, self._pairwise, self._most_triangles = pairs, pairwise, most_triangles
        self._incumbent, self._prover, self._rng, self._pool = incumbent, prover, rng, pool
        self._lp = Relaxation(pairs, pool)
        self._rate = TUNING.rate * task.swap_cost**TUNING.rate_power
        self._perturbation, self._price_unit = (
            TUNING.first_perturbation,
            task.swap_cost**TUNING.perturbation_power,
        )
        self._pinned = np.empty(0, np.int64)  # triangles from branching, which are never dropped
        self._stalls = self._unproved_cycles = self._proofs = self._attempts = 0
        self._proof_seconds = 0.0  # what the next proof may take
        self._final_proof = False  # whether the proof before the deadline has been made

    @property
    def gap(self) -> int:
        """How far the cost lies above the bound."""
        return self._incumbent.best.cost - self._pairwise - self._prover.proof.lift

    def resume(self, triangles: Array, multipliers: Array) -> None:
        """Begin with the sorted triangles of an earlier proof."""
        self._lp.add(triangles, self._incumbent.flips(), multipliers)
        self._prover.binding = triangles

    def run(self) -> None:
        """Work until the bounds meet, or raise `Stopped`."""
        while self.gap > 0:
            gap = self.gap
            timeline = self._rounds(
                np.arange(TUNING.rounds) * TUNING.penalty_step * self._perturbation
            )
            open_cells, gain = self._compare()
            self._repair(timeline, open_cells, RANDOM_TIES if self._stalls % 2 else FIXED_TIES)
            self._unproved_cycles += 1
            if self.gap and self._proof_is_due(repaired=gap - self.gap, promised=gap - gain):
                self._prove()
            self._stalls = 0 if self.gap < (1 - TUNING.least_gain) * gap else self._stalls + 1
            if (
                self.gap
                and self._stalls >= TUNING.patience
                and self._perturbation == self._last_perturbation
            ):
                self._branch(open_cells)
                self._stalls = 0
            elif self.gap and self._stalls % 2 and self._proofs >= TUNING.proofs_before_diving:
                self._dive()

    def _dive(self) -> None:
        """Push the LP ever harder toward whole values, which round to a schedule without loss."""
        schedule = np.geomspace(*TUNING.dive_penalties, TUNING.dive_cycles**2)
        for penalties in np.split(schedule, TUNING.dive_cycles):
            timeline = self._rounds(penalties)
            open_cells, _ = self._compare()
            self._repair(timeline, open_cells, RANDOM_TIES)
            if not self.gap:
                return

    def _repair(self, timeline: Timeline, open_cells: Array, randomness: Sequence[int]) -> None:
        cells = self._lp.model.cells[open_cells]
        self._incumbent.repair(timeline, cells, randomness, self._sweeps())

    @property
    def _last_perturbation(self) -> float:
        return TUNING.last_perturbation / 3.0 ** min(self._attempts, 2)

    @property
    def _large(self) -> bool:
        return len(self._lp.model.triangles) > TUNING.large

    def _proof_is_due(self, repaired: int, promised: float) -> bool:
        """The cost has fallen by `repaired`, and the LP's value is `promised` above the bound."""
        if not repaired:
            return self._unproved_cycles >= min(self._stalls, TUNING.patience)
        promising = promised > self.gap / 2
        return self._unproved_cycles >= (
            TUNING.proof_interval if promising else 2 * TUNING.proof_interval
        )

    def _rounds(self, penalties: Array) -> Timeline:
        """Make a round at each penalty, and return the LP's solution."""
        lp, flips, timeline = self._lp, self._incumbent.flips(), self._timeline()
        for penalty in penalties:
            began = time.monotonic()
            large = self._large
            selection = (
                TUNING.large_cuts if large else TUNING.stalled_cuts if self._stalls else TUNING.cuts
            )
            room = max(1, self._most_triangles - len(lp.model.triangles))
            selection = selection._replace(most=min(selection.most, room))
            new = broken_triangles(self._pairs, timeline, selection, self._rng, self._pool)
            lp.add(new, flips)
            perturbation = self._perturbation * self._price_unit
            settings = Settings(TUNING.iterations // (1 + large), self._rate, slack=0.0)
            lp.advance(flips, perturbation, penalty * self._price_unit, settings)
            self._perturbation = max(
                self._last_perturbation, self._perturbation * TUNING.perturbation_decay
            )
            self._prove_if_late(time.monotonic() - began)
            timeline = self._timeline()
            if not len(new):
                break
        return timeline

    def _sweeps(self) -> int:
        """Return how many sweeps take about as long as a cycle's rounds."""
        rounds = TUNING.rounds * TUNING.iterations * len(self._lp.model.triangles)
        sweep = len(self._incumbent.best.tape) * self._pairs.size
        return min(TUNING.most_sweeps, max(1, round(TUNING.sweep_share * rounds / sweep)))

    def _timeline(self) -> Timeline:
        values = np.rint(self._lp.average.values * TUNING.grain).astype(np.int64)
        values *= WHOLE // TUNING.grain
        return extend(
            self._pairs, self._lp.model.cells, values, self._incumbent.flips(), self._pool
        )

    def _compare(self) -> tuple[Array, float]:
        """Return where the LP's solution leaves the schedule, and how much it gains by that."""
        model, values = self._lp.model, self._lp.average.values
        theirs = values_at(model.cells, self._incumbent.flips(), self._pairs.length)
        gain = float((model.value(theirs) - model.value(values)).sum())
        return abs(values - theirs) > TUNING.apart, gain

    def _prove_if_late(self, round_seconds: float) -> None:
        """Make one proof just in time, so that the work since the last is not lost."""
        needed = max(self._proof_seconds, 2 * round_seconds)
        if (
            not self._final_proof
            and self._pool.control.remaining() < 1.3 * needed + 3 * round_seconds
        ):
            self._final_proof = True
            self._prove()

    def _prove(self) -> None:
        began, thinning = time.monotonic(), 3.0 ** -(self._proofs % 3)
        self._proofs, self._unproved_cycles = self._proofs + 1, 0
        iterations = TUNING.proof_iterations // (1 + self._large)
        multipliers = self._lp.multipliers(
            Settings(iterations, self._rate, TUNING.slack * thinning)
        )
        kept = abs(multipliers) > TUNING.least_multiplier * thinning
        triangles, multipliers = self._lp.model.triangles[kept], multipliers[kept]
        self._prover.round_off(self._pairs, triangles, multipliers)
        if self.gap:
            limits = _times(TUNING.polishing, 1 + self._attempts / 2)
            self._prover.polish(self._pairs, triangles, multipliers, limits)
        self._proof_seconds = time.monotonic() - began

    def _branch(self, open_cells: Array) -> None:
        """Solve the open places in whole numbers, and add the triangles that the answer breaks.

        The limits grow with each attempt and these triangles stay, so in the end this alone would
        solve any instance.
        """
        self._attempts += 1
        pairs, model, incumbent = self._pairs, self._lp.model, self._incumbent
        nearby = model.triangles[open_cells[model.sides].any(axis=1)]
        limits = _times(TUNING.branching, self._attempts)
        for _ in range(TUNING.branching_steps * self._attempts):
            triangles = np.concatenate([nearby, self._pinned])
            whole = self._prover.branch(pairs, triangles, incumbent.flips(), limits)
            if whole is None or not self.gap:
                return
            timeline = extend(
                pairs, whole.cells, whole.values * WHOLE, incumbent.flips(), self._pool
            )
            new = broken_triangles(
                pairs, timeline, TUNING.cuts._replace(tolerance=0), self._rng, self._pool
            )
            self._pinned = distinct(np.concatenate([self._pinned, new]))
            incumbent.repair(timeline, whole.changed, FIXED_TIES, 1)
            if not len(new) or not self.gap:
                return


def _times(limits: Limits, factor: float) -> Limits:
    return Limits(int(limits.cells * factor), limits.seconds * factor)
