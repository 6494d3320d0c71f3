"""Exact bounds from whole multipliers, as the checker has them. Only these decide anything."""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from listupdate.engines.lp.model import Model
from listupdate.runtime.jit import Array, kernel

_DENOMINATORS = (1, 2, 12, 5040, 2**20)  # a small one can cancel the error of the iterations
_SAFE = 2**61  # sums below this cannot wrap round in int64


class Leaves(NamedTuple):
    """Whole multipliers for each part of a model, and the bounds that they prove."""

    weights: Array  # of the triangles, over the denominator of each one's part
    denominators: Array  # of the parts
    bounds: Array  # of the parts


def part_bounds(
    model: Model,
    parts: Array,
    weights: Array,
    denominators: Array,
    fixed: Mapping[int, int] | None = None,
) -> Array:
    """Return each part's bound, rounded up."""
    rounded_up: Array = -(
        -scaled_bounds(model, parts, weights, denominators, fixed) // denominators
    )
    return rounded_up


def scaled_bounds(
    model: Model,
    parts: Array,
    weights: Array,
    denominators: Array,
    fixed: Mapping[int, int] | None,
) -> Array:
    """Return each part's least value plus its triangles' weighted excess, times its denominator.

    The least is over all whole values that give the `fixed` cells theirs. Numbers too large for a
    machine word are worked in Python's integers, by the same code.
    """
    cost, low, high, _ = model.terms
    terms = sum(float(abs(vector).sum(dtype=float)) for vector in (cost, low, high))
    reach = int(2 * terms + 1) * int(denominators.max(initial=1))
    heaviest = max(int(weights.max(initial=0)), -int(weights.min(initial=0)))
    reach += 8 * heaviest * len(weights)  # more than values can differ
    small = reach * (2 + len(fixed or ())) < _SAFE
    kind = np.int64 if small else object
    denominators, weights = denominators.astype(kind), weights.astype(kind)
    scale = denominators[parts]
    unary, totals = scale * cost, np.zeros(len(denominators), kind)
    for cell, value in (fixed or {}).items():  # the other value costs more than any path
        unary[cell] += -reach if value else reach
        totals[parts[cell]] += reach * value
    add = _add_least_quickly if small else _add_least
    add(model.sides, weights, parts, unary, scale * low, scale * high, totals)
    return totals


def _add_least(
    sides: Array, weights: Array, parts: Array, unary: Array, low: Array, high: Array, totals: Array
) -> None:
    """Add each part's least value to its total. Linked cells form a two-state shortest path."""
    for row in range(len(sides)):
        unary[sides[row, 0]] += weights[row]
        unary[sides[row, 1]] += weights[row]
        unary[sides[row, 2]] -= weights[row]
        totals[parts[sides[row, 0]]] -= max(weights[row], 0)
    zero = one = 0  # the least cost of the path so far, on arriving at the cell with each value
    for cell in range(len(unary)):
        one += unary[cell]
        zero, one = min(zero, one + high[cell]), min(one, zero - low[cell])
        if low[cell] == high[cell]:
            totals[parts[cell]] += zero
            zero = one = 0


_add_least_quickly = kernel(_add_least)


def unweighted_bounds(model: Model, parts: Array) -> Array:
    """Return each part's share of the pairwise bound."""
    ones = np.ones(parts.max(initial=-1) + 1, np.int64)
    return part_bounds(model, parts, np.zeros(len(model.sides), np.int64), ones)


def best_leaves(model: Model, parts: Array, multipliers: Array) -> Leaves:
    """Round each part's multipliers to the smallest denominator that proves the most."""
    count, best = parts.max(initial=-1) + 1, None
    for denominator in _DENOMINATORS:
        scaled = multipliers * denominator
        weights, denominators = scaled.round().astype(np.int64), np.full(count, denominator)
        bounds = part_bounds(model, parts, weights, denominators).astype(np.int64)
        if best is None:
            best = Leaves(weights, denominators, bounds)
        better = bounds > best.bounds
        best.bounds[better], best.denominators[better] = bounds[better], denominator
        np.copyto(best.weights, weights, where=better[parts[model.sides[:, 0]]])
        if abs(weights - scaled).max(initial=0) < 1e-7:
            break
    assert best is not None
    return best
