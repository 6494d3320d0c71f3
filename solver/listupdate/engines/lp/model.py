"""The LP on a set of triangles, and the independent parts into which it falls."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from listupdate.engines.jit import Array, kernel
from listupdate.engines.lp.pairs import Pairs, summarise


@dataclass(frozen=True)
class Model:
    """Minimise the sum of cost[i] x[i] + link[i] max(0, x[i] - x[i + 1]) over x in [0, 1].

    Triangle k, a row (t, a, b, c), demands that signs[k] . x[sides[k]] is at most limits[k].
    """

    triangles: Array
    cells: Array
    cost: Array
    link: Array
    sides: Array

    @classmethod
    def build(cls, pairs: Pairs, triangles: Array) -> Model:
        """Give each cell of the triangles a variable."""
        tails, heads = triangles[:, 1:], triangles[:, [2, 3, 1]]
        pair = np.minimum(tails, heads) * pairs.size + np.maximum(tails, heads)
        cells, sides = np.unique(pair * pairs.length + triangles[:, :1], return_inverse=True)
        return cls(triangles, cells, *summarise(pairs, cells), sides.reshape(-1, 3))

    @property
    def signs(self) -> Array:
        """1 where a side is a cell's value, and -1 where it is the complement."""
        return np.where(self.triangles[:, 1:] < self.triangles[:, [2, 3, 1]], 1, -1)

    @property
    def limits(self) -> Array:
        """The right side 2, less the complements' constants."""
        limits: Array = 2 - (self.signs < 0).sum(axis=1)
        return limits

    def terms(self, values: Array) -> Array:
        """Return each cell's share of the objective."""
        terms: Array = self.cost * values + self.link * np.maximum(values - np.roll(values, -1), 0)
        return terms

    def parts(self) -> Array:
        """Return each cell's part, numbered from 0. Triangles and links hold cells together."""
        return _connect(self.sides, self.link)

    def split(self, groups: Array) -> Iterator[tuple[Model, Array, Array]]:
        """Yield each group of whole parts, with the indexes of its cells and of its triangles.

        `groups` numbers the cells; those with -1 are left out.
        """
        local = np.empty(len(groups), np.int64)
        members = _members(groups), _members(groups[self.sides[:, 0]])
        for cells, rows in zip(*members, strict=True):
            local[cells] = np.arange(len(cells))
            vectors = self.cells[cells], self.cost[cells], self.link[cells]
            yield Model(self.triangles[rows], *vectors, local[self.sides[rows]]), cells, rows


def _members(groups: Array) -> list[Array]:
    order = np.argsort(groups, kind="stable")
    return np.split(order, np.flatnonzero(np.diff(groups[order], prepend=-1)))[1:]


@kernel
def _connect(sides: Array, link: Array) -> Array:
    parent = np.arange(len(link))
    for cell in range(1, len(link)):
        if link[cell - 1]:
            parent[cell] = parent[cell - 1]
    for row in range(len(sides)):
        for side in range(2):
            one, other = sides[row, side], sides[row, side + 1]
            while parent[one] != parent[other]:  # Rem's union: a parent is never the larger
                if parent[one] < parent[other]:
                    one, other = other, one
                above, parent[one] = parent[one], parent[other]
                one = above
    count = 0
    for cell in range(len(link)):
        root = parent[cell] == cell
        parent[cell] = count if root else parent[parent[cell]]
        count += root
    return parent
