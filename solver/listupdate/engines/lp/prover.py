"""From approximate multipliers to the best proof so far."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from listupdate.engines.lp.bounds import best_leaves, unweighted_bounds
from listupdate.engines.lp.branching import Brancher
from listupdate.engines.lp.model import Model, values_at
from listupdate.engines.lp.pairs import Pairs
from listupdate.engines.lp.pool import ThreadPool
from listupdate.engines.lp.proof import Proof, leaf_proof
from listupdate.engines.lp.simplex import Limits, solve_parts
from listupdate.problem.evidence import Part
from listupdate.runtime.arrays import distinct
from listupdate.runtime.jit import Array

_ZERO = 1e-7  # a smaller multiplier from simplex is a rounding error


class IntegerSolution(NamedTuple):
    """Whole values for some cells, and those of the cells at which they leave the schedule."""

    cells: Array
    values: Array
    changed: Array


class Prover:
    """`proof` never gets weaker. `binding` holds the triangles of the latest exact solution."""

    def __init__(self, proof: Proof, pool: ThreadPool) -> None:
        self.proof, self._pool = proof, pool
        self.binding = np.empty(0, np.int64)

    def round_off(self, pairs: Pairs, triangles: Array, multipliers: Array) -> None:
        """Prove what these multipliers give. Each part is rounded up on its own."""
        model = Model.build(pairs, triangles, self._pool)
        parts = model.parts()
        leaves = best_leaves(model, parts, multipliers)
        lifts = leaves.bounds - unweighted_bounds(model, parts)
        self._keep(leaf_proof(pairs, model, parts, leaves, lifts))

    def polish(self, pairs: Pairs, triangles: Array, multipliers: Array, limits: Limits) -> None:
        """Solve by simplex the parts of these sorted triangles and the binding ones.

        Its multipliers are few, so most parts then fall into tiny ones.
        """
        joined = distinct(np.concatenate([triangles, self.binding]))
        start = np.zeros(len(joined))
        start[np.searchsorted(joined, triangles)] = multipliers
        model = Model.build(pairs, joined, self._pool)
        exact = solve_parts(model, model.parts(), start, limits, self._pool)
        kept = abs(exact) > _ZERO
        self.binding = joined[kept]
        self.round_off(pairs, self.binding, exact[kept])

    def branch(
        self, pairs: Pairs, triangles: Array, flips: Array, limits: Limits
    ) -> IntegerSolution | None:
        """Branch on each part that does not prove the schedule, and return the best values found.

        The triangles join the binding ones. If a part is too large for `limits`, do nothing.
        """
        pool = self._pool
        model = Model.build(pairs, distinct(np.concatenate([triangles, self.binding])), pool)
        parts = model.parts()
        if np.bincount(parts).max(initial=0) > limits.cells:
            return None
        exact = solve_parts(model, parts, np.zeros(len(model.triangles)), limits, pool)
        leaves, base = best_leaves(model, parts, exact), unweighted_bounds(model, parts)
        incumbent = values_at(model.cells, flips, pairs.length)
        short = leaves.bounds < np.bincount(parts, model.value(incumbent))
        best = incumbent.copy()

        def search(piece: tuple[Model, Array, Array]) -> tuple[int, int, Part]:
            part, cells, _ = piece
            brancher = Brancher(pairs, part, incumbent[cells], pool)
            bound, evidence = brancher.prove(limits.seconds)
            best[cells] = brancher.best
            return parts[cells[0]], bound, evidence

        lifts, branched_lift, trees = leaves.bounds - base, 0, []
        pieces = model.split(np.where(short[parts], parts, -1))
        for number, bound, evidence in pool.map(search, pieces):
            if bound > max(leaves.bounds[number], base[number]):
                branched_lift += bound - int(base[number])
                lifts[number] = 0
                trees.append(evidence)
        rest = leaf_proof(pairs, model, parts, leaves, lifts)
        lift = rest.lift + branched_lift
        self._keep(Proof(lift, rest.triangles, lambda: [*rest.parts(), *trees]))
        return IntegerSolution(model.cells, best, model.cells[best != incumbent])

    def _keep(self, proof: Proof) -> None:
        if proof.lift > self.proof.lift:
            self.proof = proof
