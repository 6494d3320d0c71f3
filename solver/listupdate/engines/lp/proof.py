"""What triangles add to the pairwise bound: writing the evidence for it, and checking any."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from listupdate.engines.lp.bounds import best_leaves, part_bounds, unweighted_bounds
from listupdate.engines.lp.model import Model, Terms, members
from listupdate.engines.lp.pairs import Pairs
from listupdate.engines.lp.pool import ThreadPool
from listupdate.engines.lp.tuning import TUNING
from listupdate.problem.evidence import Leaf, Part, Tree
from listupdate.runtime.errors import InputError
from listupdate.runtime.jit import Array


class Proof(NamedTuple):
    """The *lift* above the pairwise bound. Its evidence takes time to write out, so that waits."""

    lift: int
    triangles: int  # about how many the evidence has
    parts: Callable[[], Sequence[Part]]


class Prover:
    """Holds the best proof so far."""

    def __init__(self, pairwise: int) -> None:
        self.pairwise, self.proof = pairwise, Proof(0, 0, list)

    @property
    def lower_bound(self) -> int:
        """What the proof proves."""
        return self.pairwise + self.proof.lift

    def offer(self, proof: Proof) -> None:
        """Keep the proof if it is better."""
        if proof.lift > self.proof.lift:
            self.proof = proof

    def prove(self, pairs: Pairs, triangles: Array, multipliers: Array, pool: ThreadPool) -> None:
        """Offer what these multipliers prove. Each part is rounded up on its own."""
        kept = abs(multipliers) > TUNING.least_multiplier
        triangles, model = triangles[kept], Model.build(pairs, triangles[kept], pool)
        parts = model.parts()
        weights, denominators, bounds = best_leaves(model, parts, multipliers[kept].astype(float))
        lifts, part_of = bounds - unweighted_bounds(model, parts), parts[model.sides[:, 0]]
        labels = np.where((lifts[part_of] > 0) & (weights != 0), part_of, -1)

        def evidence() -> list[Part]:
            rows, written = cycles(pairs, triangles, weights < 0), []
            for own in members(labels):
                leaf = Leaf(int(denominators[labels[own[0]]]), abs(weights[own]).tolist())
                written.append(Part(rows[own].tolist(), leaf))
            return written

        self.offer(Proof(int(lifts.clip(min=0).sum()), int((labels >= 0).sum()), evidence))


def cycles(pairs: Pairs, triangles: Array, backward: Array) -> Array:
    """Return the evidence's rows [t, a, b, c]: the cycle that each multiplier's sign forbids."""
    step, a, b, c = np.unravel_index(triangles, (pairs.length, *[pairs.size] * 3))
    return np.stack([step, a, np.where(backward, c, b), np.where(backward, b, c)], axis=1)


def _numbered(pairs: Pairs, parts: Sequence[Part]) -> tuple[Array, Array]:
    """Undo `cycles`: return the parts' triangles by number, and their multipliers' signs."""
    rows = np.array([row for part in parts for row in part.triangles], np.int64).reshape(-1, 4)
    ascents = (rows[:, 1:] < rows[:, [2, 3, 1]]).sum(axis=1)
    shape = (pairs.length, *[pairs.size] * 3)
    triangles = np.ravel_multi_index((rows[:, 0], *np.sort(rows[:, 1:]).T), shape)
    return np.asarray(triangles), np.where(ascents == 2, 1, -1)


def first_multipliers(pairs: Pairs, evidence: Sequence[Part]) -> tuple[Array, Array]:
    """Return the distinct triangles of valid evidence, with the multipliers of first leaves."""
    triangles, signs = _numbered(pairs, evidence)
    fractions = []
    for part in evidence:
        tree = part.tree
        while not isinstance(tree, Leaf):
            tree = tree.yes
        fractions += [min(each / tree.denominator, pairs.length) for each in tree.multipliers]
    once, places = np.unique(triangles, return_inverse=True)
    return once, np.bincount(places, signs * fractions)


def proved_lift(pairs: Pairs, evidence: Sequence[Part], pool: ThreadPool) -> int:
    """Return what any evidence adds to the pairwise bound. Raises `InputError` if it is invalid."""
    if any(not part.triangles and not isinstance(part.tree, Leaf) for part in evidence):
        raise InputError("a part with no triangles has a branch")
    evidence = [part for part in evidence if part.triangles]
    triangles, signs = _numbered(pairs, evidence)
    model = Model.build(pairs, triangles, pool)
    lift = -int(unweighted_bounds(model, model.parts()).sum())

    part_of = np.repeat(np.arange(len(evidence)), [len(part.triangles) for part in evidence])
    parts = np.empty(len(model.cells), np.int64)
    parts[model.sides] = part_of[:, None]
    if (parts[model.sides] != part_of[:, None]).any():
        raise InputError("two parts share a cell")
    model = replace(model, terms=_cut_between(model.terms, parts))
    for part, (piece, _, rows) in zip(evidence, model.split(parts), strict=True):
        lift += _tree_bound(pairs, piece, signs[rows], part.tree, {})
    return lift


def _cut_between(terms: Terms, parts: Array) -> Terms:
    """Replace each link between two parts by its lower slope, as the format does."""
    cut = parts != np.roll(parts, -1)
    cost = terms.cost + np.diff(terms.low * cut, prepend=0)
    return Terms(cost, terms.low * ~cut, terms.high * ~cut, terms.onward)


def _tree_bound(pairs: Pairs, part: Model, signs: Array, tree: Tree, fixed: dict[int, int]) -> int:
    if isinstance(tree, Leaf):
        weights = signs * np.array(tree.multipliers, object)
        one_part, denominator = np.zeros_like(part.cells), np.array([tree.denominator], object)
        return int(part_bounds(part, one_part, weights, denominator, fixed)[0])
    cell = _branch_cell(pairs, part, tree.step, tree.front, tree.back)
    if cell in fixed:
        raise InputError("a branch is on a cell that is fixed already")
    yes = int(tree.front < tree.back)
    return min(
        _tree_bound(pairs, part, signs, tree.yes, {**fixed, cell: yes}),
        _tree_bound(pairs, part, signs, tree.no, {**fixed, cell: 1 - yes}),
    )


def _branch_cell(pairs: Pairs, part: Model, step: int, front: int, back: int) -> int:
    """Return the place of a branch's cell, which a triangle at that step must have."""
    for row, (at, a, b, c) in enumerate(cycles(pairs, part.triangles, np.array(False)).tolist()):
        for side, pair in enumerate(({a, b}, {b, c}, {a, c})):
            if at == step and pair == {front, back}:
                return int(part.sides[row, side])
    raise InputError("a branch is not on a cell of its part")
