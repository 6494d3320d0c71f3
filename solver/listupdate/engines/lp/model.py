"""The LP on a set of triangles, and the independent parts into which it falls.

A *triangle* is three items a < b < c at an access t, numbered `((t * l + a) * l + b) * l + c`. Its
*turn* is [a<b] + [b<c] - [a<c], which is 0 or 1 in every order. One signed multiplier serves both
limits: a positive one prices a turn above 1, and a negative one a turn below 0.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from listupdate.engines.lp.pairs import Pairs, move_step, new_chain, split_pairs, unfold
from listupdate.engines.lp.pool import ThreadPool
from listupdate.engines.lp.prices import AFTER, Prices, change_prices
from listupdate.runtime.jit import Array, kernel


class Terms(NamedTuple):
    """The pairs' least cost, up to a constant, with the cells at the values x. All are int64.

    It is the sum of cost[i] x[i] + max(low[i] g, high[i] g), where g = x[i] - x[i + 1]. Cell i is
    *linked* to the next if low[i] < high[i], and otherwise both are 0. In that case `onward[i]` is
    the share of cost[i] that comes from the pair's later requests.
    """

    cost: Array
    low: Array
    high: Array
    onward: Array


@dataclass(frozen=True)
class Model:
    """Minimise the terms over x in [0, 1], with every triangle's turn in [0, 1]."""

    triangles: Array  # int64[triangles]
    cells: Array  # int64[cells], sorted
    sides: Array  # int32[triangles, 3]: the places of ab, bc and ac in `cells`
    terms: Terms

    @classmethod
    def build(cls, pairs: Pairs, triangles: Array, pool: ThreadPool) -> Model:
        """Give each cell of the triangles a variable."""
        cells, sides = distinct_cells(pairs, triangles)
        return cls(triangles, cells, sides, summarise(pairs, cells, pool))

    def parts(self) -> Array:
        """Return each cell's part, numbered from 0. Triangles and links hold cells together."""
        return _connect(self.sides, self.terms.low < self.terms.high)

    def split(self, groups: Array) -> Iterator[tuple[Model, Array, Array]]:
        """Yield each group of whole parts, with the indexes of its cells and of its triangles.

        `groups` numbers the cells; those with -1 are left out.
        """
        local = np.empty(len(groups), np.int32)
        for cells, rows in zip(members(groups), members(groups[self.sides[:, 0]]), strict=True):
            local[cells] = np.arange(len(cells))
            terms = Terms(*(vector[cells] for vector in self.terms))
            piece = Model(self.triangles[rows], self.cells[cells], local[self.sides[rows]], terms)
            yield piece, cells, rows


def members(groups: Array) -> list[Array]:
    """Return the indexes in each group that occurs, by its number, leaving out group -1."""
    order = np.argsort(groups, kind="stable")
    return np.split(order, np.flatnonzero(np.diff(groups[order], prepend=-1)))[1:]


def values_at(cells: Array, flips: Array, length: int) -> Array:
    """Return the cells' values in the schedule that has these flips. Both are sorted."""
    values = np.empty(len(cells), np.int8)
    _fill_values(cells, flips, length, values)
    return values


@kernel(allocates=False)
def _fill_values(cells: Array, flips: Array, length: int, values: Array) -> None:
    passed, value, pair_end = 0, 1, 0
    for index, cell in enumerate(cells):
        if cell >= pair_end:
            value, pair_end = 1, cell - cell % length + length
        while passed < len(flips) and flips[passed] <= cell:
            value ^= flips[passed] >= pair_end - length
            passed += 1
        values[index] = value


def distinct_cells(pairs: Pairs, triangles: Array) -> tuple[Array, Array]:
    """Return the triangles' cells, sorted, and the places among them of each one's three."""
    named = cells_of(pairs, triangles).ravel()
    bits = len(named).bit_length()
    if (pairs.size**2 * pairs.length).bit_length() + bits < 64:  # `argsort` is five times slower
        order = np.sort(named << bits | np.arange(len(named))) & (1 << bits) - 1
    else:
        order = np.argsort(named)
    named, sides = named[order], np.empty(len(named), np.int32)
    first = np.diff(named, prepend=-1) > 0
    sides[order] = first.cumsum(dtype=np.int32) - 1
    return named[first], sides.reshape(-1, 3)


@kernel
def cells_of(pairs: Pairs, triangles: Array) -> Array:
    """Return the cells ab, bc and ac of each triangle.

    Under a transfer rule, all the steps in which a pair cannot change share one cell, named by
    the nearer `move_step` of its two items.
    """
    size, cells = pairs.size, np.empty((len(triangles), 3), np.int64)
    for row, triangle in enumerate(triangles):
        rest, c = divmod(triangle, size)
        rest, b = divmod(rest, size)
        step, a = divmod(rest, size)
        at_a, at_b = move_step(pairs, a, step), move_step(pairs, b, step)
        at_c = move_step(pairs, c, step)
        cells[row, 0] = (a * size + b) * pairs.length + nearer(pairs.prices, at_a, at_b)
        cells[row, 1] = (b * size + c) * pairs.length + nearer(pairs.prices, at_b, at_c)
        cells[row, 2] = (a * size + c) * pairs.length + nearer(pairs.prices, at_a, at_c)
    return cells


@kernel(inline=True)
def nearer(prices: Prices, one: int, other: int) -> int:
    """Return that one of two values of `move_step` which is nearer to its argument."""
    return min(one, other) if prices.timing == AFTER else max(one, other)


def summarise(pairs: Pairs, cells: Array, pool: ThreadPool) -> Terms:
    """Sum up all that lies before, between and after the sorted cells of each pair."""
    terms = Terms(*np.zeros((4, len(cells)), np.int64))

    def fill(share: tuple[range, slice]) -> None:
        _, own = share
        own_terms = Terms(*(vector[own] for vector in terms))
        _summarise(pairs, cells[own], *new_chain(pairs, cells[own]), own_terms)

    pool.map(fill, split_pairs(pairs, cells, pool.jobs_for(len(pairs.runs))))
    return terms


@kernel(allocates=False)
def _summarise(pairs: Pairs, cells: Array, chain: Array, nodes: Array, terms: Terms) -> None:
    """Fill in the terms, pair by pair, from two-state shortest paths along the pair's chain.

    Between two cells, those give a table of four costs: to stay at 0, rise, fall, and stay at 1.
    """
    cost, low, high, onward = terms
    prices, begin = pairs.prices, 0
    while begin < len(cells):
        pair, end = cells[begin] // pairs.length, begin
        while end < len(cells) and cells[end] < (pair + 1) * pairs.length:
            end += 1
        count = unfold(pairs, pair, cells[begin:end], chain, nodes[begin:end])
        cost[begin] = _from_start(prices, chain, nodes[begin])
        for cell in range(begin, end - 1):
            stay_0, rise, fall, stay_1 = _between(prices, chain, nodes[cell], nodes[cell + 1])
            cost[cell + 1] = stay_1 - stay_0
            if stay_1 - rise < fall - stay_0:
                low[cell], high[cell] = stay_1 - rise, fall - stay_0
            else:  # the table is a term for each end, so nothing links the two cells
                onward[cell] = fall - stay_0
                cost[cell + 1] -= onward[cell]
        onward[end - 1] = _to_end(prices, chain, nodes[end - 1], count)
        for cell in range(begin, end):
            cost[cell] += onward[cell] - chain[nodes[cell]]["votes"]
        begin = end


@kernel(inline=True)
def _from_start(prices: Prices, chain: Array, node: int) -> int:
    """Return how much dearer it is to reach the node with the value 1 than with 0."""
    dearer = -prices.opening
    for passed in range(node):
        votes = chain[passed]["votes"]
        rise, fall = change_prices(prices, votes)
        dearer = max(-fall, min(rise, dearer - votes))
    return dearer


@kernel(inline=True)
def _between(prices: Prices, chain: Array, left: int, right: int) -> tuple[int, int, int, int]:
    """Return m[x, y], the least cost from x at `left` to y at `right`, but for a constant."""
    rise, fall = change_prices(prices, chain[left]["votes"])
    m00, m01, m10, m11 = 0, rise, fall, 0
    for passed in range(left + 1, right):
        votes = chain[passed]["votes"]
        rise, fall = change_prices(prices, votes)
        m01, m11 = m01 - votes, m11 - votes
        m00, m01 = min(m00, m01 + fall), min(m01, m00 + rise)
        m10, m11 = min(m10, m11 + fall), min(m11, m10 + rise)
    return m00, m01, m10, m11


@kernel(inline=True)
def _to_end(prices: Prices, chain: Array, node: int, count: int) -> int:
    """Return how much dearer it is to leave the node with the value 1 than with 0."""
    dearer = 0
    for passed in range(count - 1, node, -1):
        rise, fall = change_prices(prices, chain[passed - 1]["votes"])
        dearer = max(-rise, min(fall, dearer - chain[passed]["votes"]))
    return dearer


@kernel
def _connect(sides: Array, linked: Array) -> Array:
    """Number the connected components of the cells, by union-find."""
    parent = np.arange(len(linked))
    for cell in range(1, len(linked)):
        if linked[cell - 1]:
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
    for cell in range(len(linked)):
        root = parent[cell] == cell
        parent[cell] = count if root else parent[parent[cell]]
        count += root
    return parent
