"""Branch and cut, for the last few units where the LP falls short of the optimum."""

from __future__ import annotations

from copy import copy
from typing import NamedTuple

import numpy as np

from listupdate.engines.lp.bounds import scaled_bounds, unweighted_bounds
from listupdate.engines.lp.pairs import Pairs
from listupdate.engines.lp.proof import Proof, Prover, cycles
from listupdate.engines.lp.relaxation import Relaxation
from listupdate.engines.lp.rounds import Rounds
from listupdate.engines.lp.tuning import TUNING
from listupdate.problem.evidence import Branch, Leaf, Part, Tree
from listupdate.runtime.arrays import distinct
from listupdate.runtime.jit import Array

_DEEPEST = 100  # the format's limit on branches along a path
_MOST_MULTIPLIERS = 2 * 10**7  # in all leaves, which keeps a certificate within the format's size
_MULTIPLIERS_A_TRIANGLE = 10  # a leaf's multipliers that take as long to write as one triangle
_DENOMINATOR = 2**20


class _Bound(NamedTuple):
    """Whole multipliers for some triangles, and the lift that they prove, over `_DENOMINATOR`."""

    scaled_lift: int
    rows: Array  # twice each triangle, plus 1 if its multiplier is negative
    weights: Array  # without their signs

    @property
    def lift(self) -> int:
        return -(-self.scaled_lift // _DENOMINATOR)


# A node is named by its path from the root: each branch's triangle, its cell, and the value there.
_Path = tuple[tuple[int, int, int], ...]


class _Node(NamedTuple):
    path: _Path
    lp: Relaxation
    bound: _Bound


class SearchTree:
    """The leaves of the least lift are split first, and of those the deepest.

    So the bound rises as soon as it can, and a schedule that meets it is found by going deep.
    """

    def __init__(self, root: Relaxation, rounds: Rounds, prover: Prover) -> None:
        self._root, self._rounds, self._prover = root, rounds, prover
        self._leaves: dict[_Path, _Bound] = {(): _bound_of(root)}
        self._open = [_Node((), root, self._leaves[()])]  # the leaves that may hold a better cost
        self._rows = self._leaves[()].rows  # of all leaves; each gets a multiplier for each
        # For each pair, how much a branch on it has been seen to gain.
        self._pseudocosts = np.ones(rounds.pairs.size**2, np.float32)
        self._splits = self._dives = 0

    def grow(self) -> bool:
        """Split a leaf for each thread. Return False if the tree can grow no further."""
        rounds, threads = self._rounds, self._rounds.pool.threads
        nodes = [node for node in self._open if self._missing(node.bound) >= 0]
        nodes.sort(key=lambda node: (node.bound.lift, -len(node.path), node.bound.scaled_lift))
        chosen, self._open = nodes[:threads], nodes[threads:]
        if not nodes or self._too_large(nodes):
            self._prover.offer(self.proof())
            return False
        for node, children in zip(chosen, rounds.pool.map(self._split, chosen), strict=True):
            del self._leaves[node.path]
            self._leaves.update((child.path, child.bound) for child in children)
            self._open += children
            self._rows = distinct(np.concatenate([self._rows, *(c.bound.rows for c in children)]))
        self._prover.offer(proof := self.proof())
        self._splits += len(chosen)
        if self._splits >= TUNING.dive_interval * (1 + self._dives / 2) and proof.lift < self._goal:
            self._splits, self._dives = 0, self._dives + 1
            best = min(self._open[-2 * len(chosen) :], key=lambda node: node.bound.scaled_lift)
            if self._dives % TUNING.root_dive_interval:
                rounds.dive(best.lp, TUNING.node_dive)
            else:  # an early branch may have ruled out the best schedule
                rounds.dive(self._root, TUNING.cycles[-1].dive)
        return True

    def proof(self) -> Proof:
        """Return what the tree proves as it stands."""
        pairs, leaves = self._rounds.pairs, dict(self._leaves)
        size = len(self._rows) * (1 + len(leaves) // _MULTIPLIERS_A_TRIANGLE)
        lift = min(bound.lift for bound in leaves.values())
        return Proof(lift, size, lambda: [_evidence(pairs, leaves)])

    @property
    def _goal(self) -> int:
        """The lift that proves the incumbent optimal."""
        return self._rounds.incumbent.best.cost - self._prover.pairwise

    def _missing(self, bound: _Bound) -> float:
        """Return by how much a bound must rise, at least, to be rounded up to the goal."""
        return self._goal - 1 - bound.scaled_lift / _DENOMINATOR

    def _too_large(self, nodes: list[_Node]) -> bool:
        return (
            sum(len(node.lp.model.triangles) for node in nodes) > self._rounds.most_triangles
            or len(self._rows) * len(self._leaves) > _MOST_MULTIPLIERS
            or any(len(node.path) >= min(_DEEPEST, len(node.lp.model.cells)) for node in nodes)
        )

    def _split(self, node: _Node) -> list[_Node]:
        """Try a few branches, until one raises the bound well, and solve its two children.

        The first to be tried are the cells with much weight that stay fractional when ties are
        broken. Gaps that lie far apart recur all over the tree, so what each pair gave is noted.
        """
        model, perturbed, dive = node.lp.model, copy(node.lp), TUNING.node_dive
        self._rounds.iterate(perturbed, TUNING.node_effort, dive.perturbation, dive.first_penalty)
        values, multipliers = perturbed.average.values, abs(node.lp.average.multipliers)
        weights = np.bincount(model.sides.ravel(), np.repeat(multipliers + 1e-4, 3))
        pair_of = model.cells // self._rounds.pairs.length
        score = (np.minimum(values, 1 - values) + 1e-4) * weights * self._pseudocosts[pair_of]
        score[list(node.lp.fixed_places())] = -1
        tried: list[tuple[float, list[_Node]]] = []
        while len(tried) < TUNING.probes and score.max() > 0:
            place = int(score.argmax())
            children = [self._child(node, place, value) for value in (0, 1)]
            gains = [child.bound.scaled_lift - node.bound.scaled_lift for child in children]
            gain = np.prod(np.array(gains) / _DENOMINATOR + 0.02) ** 0.5 / TUNING.good_gain
            self._pseudocosts[pair_of[place]] = min(gain, 2) ** 2
            score[pair_of == pair_of[place]] = -1
            tried.append((gain, children))
            if gain >= 1 or max(self._missing(child.bound) for child in children) < 0:
                break
        return [self._solved(child) for child in max(tried, key=lambda each: each[0])[1]]

    def _child(self, node: _Node, place: int, value: int) -> _Node:
        model = node.lp.model
        triangle = int(model.triangles[(model.sides == place).argmax() // 3])
        branch = (triangle, int(model.cells[place]), value)
        return self._iterated(_Node((*node.path, branch), node.lp.fixing(*branch), node.bound))

    def _solved(self, node: _Node) -> _Node:
        """Make rounds for as long as they promise to close the leaf."""
        for _ in range(TUNING.node_rounds):
            before = self._missing(node.bound)
            if before < 0:
                break
            self._rounds.cut(node.lp, TUNING.node_tolerance)
            node = self._iterated(node)
            if self._missing(node.bound) > (1 - TUNING.node_gain) * before:
                break
        return node

    def _iterated(self, node: _Node) -> _Node:
        self._rounds.iterate(node.lp, TUNING.node_effort)
        bound = _bound_of(node.lp)
        return node._replace(bound=bound) if bound.scaled_lift > node.bound.scaled_lift else node


def _bound_of(lp: Relaxation) -> _Bound:
    model, one_part = lp.model, np.zeros_like(lp.model.cells)
    weights = np.rint(np.nan_to_num(lp.average.multipliers) * _DENOMINATOR).astype(np.int64)
    scaled = scaled_bounds(model, one_part, weights, np.array([_DENOMINATOR]), lp.fixed_places())
    lift = int(scaled[0]) - _DENOMINATOR * int(unweighted_bounds(model, one_part).sum())
    kept = np.flatnonzero(weights)
    return _Bound(lift, 2 * model.triangles[kept] + (weights[kept] < 0), abs(weights[kept]))


def _evidence(pairs: Pairs, leaves: dict[_Path, _Bound]) -> Part:
    """Return one part, which lists a triangle for each sign that it takes, and for each branch."""
    branched = [2 * triangle for path in leaves for triangle, _, _ in path]
    rows = distinct(
        np.concatenate([np.array(branched, np.int64), *(bound.rows for bound in leaves.values())])
    )
    branches = {path[:depth]: path[depth] for path in leaves for depth in range(len(path))}

    def tree(path: _Path) -> Tree:
        if path in leaves:
            multipliers = np.zeros_like(rows)
            multipliers[np.searchsorted(rows, leaves[path].rows)] = leaves[path].weights
            return Leaf(_DENOMINATOR, multipliers.tolist())
        triangle, cell, _ = branches[path]
        no, yes = (tree((*path, (triangle, cell, value))) for value in (0, 1))
        a, b = divmod(cell // pairs.length, pairs.size)
        return Branch(triangle // pairs.size**3, a, b, yes, no)

    return Part(cycles(pairs, rows // 2, rows % 2).tolist(), tree(()))
