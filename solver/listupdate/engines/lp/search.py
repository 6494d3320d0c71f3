"""The cycles that bring a schedule's cost and a proved bound together.

A *round* adds the triangles that the LP's solution breaks, and iterates. A *cycle* is a few rounds
and a repair of the schedule. Some cycles end with a proof. When cycles gain little, the search
*dives* for a better schedule, and then *settles* the places that are still open by branching.
docs/algorithms.md tells the whole story.
"""

from __future__ import annotations

import time
from collections.abc import Sequence

import numpy as np

from listupdate.engines.base import Task
from listupdate.engines.lp.crew import Crew
from listupdate.engines.lp.first_order import Settings
from listupdate.engines.lp.incumbent import Incumbent
from listupdate.engines.lp.model import values_at
from listupdate.engines.lp.pairs import Pairs
from listupdate.engines.lp.plan import STEADY, WANDERING
from listupdate.engines.lp.prover import Prover
from listupdate.engines.lp.relaxation import Relaxation
from listupdate.engines.lp.separation import Pick, broken_triangles, distinct
from listupdate.engines.lp.simplex import Effort
from listupdate.engines.lp.timeline import WHOLE, Timeline, extend
from listupdate.runtime.jit import Array

# These were tuned on the Calgary corpus and on random requests. None bears on a result's truth.
_ROUNDS = 5  # of a cycle
_ITERATIONS, _PROOF_ITERATIONS = 40, 200
_RATE = 4.0  # see `Settings`
_RATE_POWER, _NUDGE_POWER = -0.75, 0.5  # both are scaled by these powers of the swap cost

_FIRST_NUDGE, _LAST_NUDGE, _NUDGE_DECAY = 0.002, 0.0003, 0.9  # it decays with each round
_FIRMING = 0.5  # in nudges, more with each round, so that a cycle ends on nearly whole values
_DIVE = np.geomspace(0.0003, 0.03, 16).reshape(4, 4)  # firmings, with a repair after each row
_PROOFS_BEFORE_DIVING = 3  # until then, it is mostly the bound that lags
_GRAIN = WHOLE // 8  # values are rounded to this before they are extended
_APART = 0.1  # a value this far from the schedule's marks a place that is still open

_USUALLY, _FINELY, _EXACTLY = (Pick(tolerance, 2, 400_000) for tolerance in (10, 4, 0))
_SPARINGLY = Pick(16, 1, 400_000)
_CROWD = 500_000  # with more triangles, pick sparingly, and iterate half as long

_SWEEP_SHARE, _MOST_SWEEPS = 1.5, 8  # of a repair; the share is of the rounds' work
_SLACK, _LEAST_MULTIPLIER = 0.03, 0.005  # these thin out a proof; two proofs in three use less
_PROOF_INTERVAL = 3  # cycles, while a proof promises to halve the gap; otherwise twice as many
_LEAST_GAIN = 0.03  # of the gap; a cycle that closes less is a *stall*
_PATIENCE = 4  # stalls in a row before an attempt to settle
_SHARPENING, _BRANCHING = Effort(20_000, 2.0), Effort(6000, 1.0)  # these grow with the attempts
_SETTLING_STEPS = 4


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
        crew: Crew,
    ) -> None:
        self._pairs, self._pairwise, self._most_triangles = pairs, pairwise, most_triangles
        self._incumbent, self._prover, self._rng, self._crew = incumbent, prover, rng, crew
        self._lp = Relaxation(pairs, crew)
        self._rate = _RATE * task.swap_cost**_RATE_POWER
        self._nudge, self._nudge_unit = _FIRST_NUDGE, task.swap_cost**_NUDGE_POWER
        self._pinned = np.empty(0, np.int64)  # triangles from settling, which are never dropped
        self._stalls = self._unproved_cycles = self._proofs = self._attempts = 0
        self._proof_seconds = 0.0  # what the next proof may take
        self._last_call = False  # whether the proof before the deadline has been made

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
            timeline = self._rounds(np.arange(_ROUNDS) * _FIRMING * self._nudge)
            open_cells, gain = self._compare()
            self._repair(timeline, open_cells, WANDERING if self._stalls % 2 else STEADY)
            self._unproved_cycles += 1
            if self.gap and self._proof_is_due(repaired=gap - self.gap, promised=gap - gain):
                self._prove()
            self._stalls = 0 if self.gap < (1 - _LEAST_GAIN) * gap else self._stalls + 1
            if self.gap and self._stalls >= _PATIENCE and self._nudge == self._last_nudge:
                self._settle(open_cells)
                self._stalls = 0
            elif self.gap and self._stalls % 2 and self._proofs >= _PROOFS_BEFORE_DIVING:
                self._dive()

    def _dive(self) -> None:
        """Push the LP ever harder toward whole values, which round to a schedule without loss."""
        for firmings in _DIVE:
            timeline = self._rounds(firmings)
            open_cells, _ = self._compare()
            self._repair(timeline, open_cells, WANDERING)
            if not self.gap:
                return

    def _repair(self, timeline: Timeline, open_cells: Array, habits: Sequence[int]) -> None:
        cells = self._lp.model.cells[open_cells]
        self._incumbent.repair(timeline, cells, habits, self._sweeps())

    @property
    def _last_nudge(self) -> float:
        return _LAST_NUDGE / 3.0 ** min(self._attempts, 2)

    @property
    def _crowded(self) -> bool:
        return len(self._lp.model.triangles) > _CROWD

    def _proof_is_due(self, repaired: int, promised: float) -> bool:
        """The cost has fallen by `repaired`, and the LP's value is `promised` above the bound."""
        if not repaired:
            return self._unproved_cycles >= min(self._stalls, _PATIENCE)
        promising = promised > self.gap / 2
        return self._unproved_cycles >= (_PROOF_INTERVAL if promising else 2 * _PROOF_INTERVAL)

    def _rounds(self, firmings: Array) -> Timeline:
        """Make a round at each firming, and return the LP's solution."""
        lp, flips, timeline = self._lp, self._incumbent.flips(), self._timeline()
        for firming in firmings:
            began = time.monotonic()
            crowded = self._crowded
            pick = _SPARINGLY if crowded else _FINELY if self._stalls else _USUALLY
            room = max(1, self._most_triangles - len(lp.model.triangles))
            pick = pick._replace(most=min(pick.most, room))
            new = broken_triangles(self._pairs, timeline, pick, self._rng, self._crew)
            lp.add(new, flips)
            nudge = self._nudge * self._nudge_unit
            settings = Settings(_ITERATIONS // (1 + crowded), self._rate, slack=0.0)
            lp.advance(flips, nudge, firming * self._nudge_unit, settings)
            self._nudge = max(self._last_nudge, self._nudge * _NUDGE_DECAY)
            self._prove_if_late(time.monotonic() - began)
            timeline = self._timeline()
            if not len(new):
                break
        return timeline

    def _sweeps(self) -> int:
        """Return how many sweeps take about as long as a cycle's rounds."""
        rounds = _ROUNDS * _ITERATIONS * len(self._lp.model.triangles)
        sweep = len(self._incumbent.best.tape) * self._pairs.size
        return min(_MOST_SWEEPS, max(1, round(_SWEEP_SHARE * rounds / sweep)))

    def _timeline(self) -> Timeline:
        values = np.rint(self._lp.average.values * (WHOLE / _GRAIN)).astype(np.int64) * _GRAIN
        return extend(
            self._pairs, self._lp.model.cells, values, self._incumbent.flips(), self._crew
        )

    def _compare(self) -> tuple[Array, float]:
        """Return where the LP's solution leaves the schedule, and how much it gains by that."""
        model, values = self._lp.model, self._lp.average.values
        theirs = values_at(model.cells, self._incumbent.flips(), self._pairs.length)
        gain = float((model.value(theirs) - model.value(values)).sum())
        return abs(values - theirs) > _APART, gain

    def _prove_if_late(self, round_seconds: float) -> None:
        """Make one proof just in time, so that the work since the last is not lost."""
        needed = max(self._proof_seconds, 2 * round_seconds)
        if (
            not self._last_call
            and self._crew.control.remaining() < 1.3 * needed + 3 * round_seconds
        ):
            self._last_call = True
            self._prove()

    def _prove(self) -> None:
        began, thinning = time.monotonic(), 3.0 ** -(self._proofs % 3)
        self._proofs, self._unproved_cycles = self._proofs + 1, 0
        iterations = _PROOF_ITERATIONS // (1 + self._crowded)
        multipliers = self._lp.multipliers(Settings(iterations, self._rate, _SLACK * thinning))
        kept = abs(multipliers) > _LEAST_MULTIPLIER * thinning
        triangles, multipliers = self._lp.model.triangles[kept], multipliers[kept]
        self._prover.round_off(self._pairs, triangles, multipliers)
        if self.gap:
            effort = _times(_SHARPENING, 1 + self._attempts / 2)
            self._prover.sharpen(self._pairs, triangles, multipliers, effort)
        self._proof_seconds = time.monotonic() - began

    def _settle(self, open_cells: Array) -> None:
        """Solve the open places in whole numbers, and add the triangles that the answer breaks.

        The limits grow with each attempt and these triangles stay, so in the end this alone would
        solve any instance.
        """
        self._attempts += 1
        pairs, model, incumbent = self._pairs, self._lp.model, self._incumbent
        nearby = model.triangles[open_cells[model.sides].any(axis=1)]
        effort = _times(_BRANCHING, self._attempts)
        for _ in range(_SETTLING_STEPS * self._attempts):
            triangles = np.concatenate([nearby, self._pinned])
            whole = self._prover.branch(pairs, triangles, incumbent.flips(), effort)
            if whole is None or not self.gap:
                return
            timeline = extend(
                pairs, whole.cells, whole.values * WHOLE, incumbent.flips(), self._crew
            )
            new = broken_triangles(pairs, timeline, _EXACTLY, self._rng, self._crew)
            self._pinned = distinct(np.concatenate([self._pinned, new]))
            incumbent.repair(timeline, whole.changed, STEADY, 1)
            if not len(new) or not self.gap:
                return


def _times(effort: Effort, factor: float) -> Effort:
    return Effort(int(effort.cells * factor), effort.seconds * factor)
