"""The kernels behind the bound, each against a plain version."""

import itertools
import math

import numpy as np
import pytest
from ortools.linear_solver import pywraplp

from listupdate.engines.lp import first_order, separation
from listupdate.engines.lp.bounds import best_leaves, part_bounds
from listupdate.engines.lp.first_order import Point, Settings
from listupdate.engines.lp.model import Model, cells_of, values_at
from listupdate.engines.lp.relaxation import Relaxation
from listupdate.engines.lp.separation import Selection, broken_triangles
from listupdate.engines.lp.timeline import WHOLE, extend, first_values


def objective(model, values):
    """Return each cell's share of the objective."""
    cost, low, high, _ = model.terms
    drop = values - np.roll(values, -1)
    return cost * values + np.maximum(low * drop, high * drop)


def turns(model, values):
    """Return each triangle's turn, [a<b] + [b<c] - [a<c]."""
    return values[model.sides] @ (1, 1, -1)


def model_of(case, count):
    return Model.build(case.pairs, case.random_triangles(count), case.pool)


def pinned_cost(case, cells, values):
    """All pairs' least cost with the cells at these whole values."""
    pins = dict(zip(map(case.named, cells), values, strict=True))
    return sum(
        case.pair_cost(a, b, lambda step, y, a=a, b=b: pins.get((a, b, step), y) == y)
        for a, b in case.all_pairs
    )


def test_runs_are_the_longest_series_of_requests_to_one_item(case):
    for a, b in case.all_pairs:
        steps = [step for step, item in enumerate(case.requests) if item in (a, b)]
        groups = [list(group) for _, group in itertools.groupby(steps, case.requests.__getitem__)]
        plain = [(g[0], g[-1], len(g) if case.requests[g[0]] == a else -len(g)) for g in groups]
        start, stop = case.pairs.first_run[a * case.size + b :][:2]
        assert case.pairs.runs[start:stop][["step", "last", "votes"]].tolist() == plain


def test_a_triangles_cells_have_the_values_of_its_pairs_in_every_legal_schedule(case):
    triangles, orders = case.random_triangles(40), case.random_orders()
    cells, sides = np.unique(cells_of(case.pairs, triangles), return_inverse=True)
    values = values_at(cells, case.flips(orders), case.length)[sides.reshape(-1, 3)]
    for triangle, found in zip(triangles, values.tolist(), strict=True):
        step, *items = np.unravel_index(triangle, (case.length, *[case.size] * 3))
        a, b, c = map(orders[step].index, items)
        assert found == [a < b, b < c, a < c]


def test_the_terms_are_the_pairs_least_cost_but_for_a_constant(case):
    model, constants = model_of(case, 12), set()
    for _ in range(4):
        values = values_at(model.cells, case.flips(case.random_orders()), case.length)
        constants.add(pinned_cost(case, model.cells, values) - objective(model, values).sum())
    assert len(constants) == 1 and math.inf not in constants


def test_parts_are_the_connected_components(case):
    model = model_of(case, 7)
    linked = np.flatnonzero(model.terms.low < model.terms.high)
    groups = []
    for joined in [*map(set, model.sides.tolist()), *({cell, cell + 1} for cell in linked)]:
        touching = [group for group in groups if group & joined]
        groups = [group for group in groups if not group & joined] + [joined.union(*touching)]
    parts = model.parts()
    found = [set(np.flatnonzero(parts == part)) for part in range(parts.max() + 1)]
    assert sorted(map(sorted, found)) == sorted(map(sorted, groups))


@pytest.mark.parametrize("scale", [1, 10**40])  # the second does not fit a machine word
def test_a_bound_is_the_least_over_all_values_rounded_up(case, scale):
    model = model_of(case, 3)
    weights, fixed = case.rng.integers(-9, 10, len(model.triangles)), {0: 1, 2: 0}
    plain = min(
        4 * objective(model, x).sum() + weights @ turns(model, x) - weights.clip(min=0).sum()
        for x in map(np.array, itertools.product((0, 1), repeat=len(model.cells)))
        if (x[0], x[2]) == (1, 0)
    )
    numbers = weights.astype(object) * scale, np.array([4 * scale], object)
    assert part_bounds(model, np.zeros_like(model.cells), *numbers, fixed) == [math.ceil(plain / 4)]


def test_an_extension_is_a_best_path_through_the_cells(case):
    model = model_of(case, 10)
    values = values_at(model.cells, case.flips(case.random_orders()), case.length)
    flips = case.flips(case.random_orders())
    table = case.table(extend(case.pairs, model.cells, values * WHOLE, flips, case.pool))
    assert [table[t, a, b] for a, b, t in map(case.named, model.cells)] == values.tolist()
    cost = sum(
        case.pair_cost(a, b, lambda step, y, a=a, b=b: table[step, a, b] == y)
        for a, b in case.all_pairs
    )
    assert cost == pinned_cost(case, model.cells, values)


def test_fractional_values_extend_as_the_mixture_of_their_levels(case):
    model, flips = model_of(case, 10), case.flips(case.random_orders())
    quarters = case.rng.integers(5, size=len(model.cells))

    def extended(values):
        return case.table(extend(case.pairs, model.cells, values, flips, case.pool))

    levels = [extended(WHOLE * (quarters > level)) for level in range(4)]
    assert (extended(quarters * WHOLE // 4) == np.mean(levels, axis=0)).all()


def test_separation_finds_broken_triangles_through_a_pivot_and_only_those(case):
    model, orders = model_of(case, 10), case.random_orders()
    values = values_at(model.cells, case.flips(case.random_orders()), case.length) * WHOLE
    timeline = extend(case.pairs, model.cells, values, case.flips(orders), case.pool)
    table, shape = case.table(timeline), (case.length, *[case.size] * 3)
    plain = {
        np.ravel_multi_index((t, a, b, c), shape)
        for t in range(case.length)
        for a, b, c in itertools.combinations(range(case.size), 3)
        if not 0 <= table[t, a, b] + table[t, b, c] - table[t, a, c] <= 1
        if case.requests[t - case.rule.after] in (a, b, c) or (t == 0 and case.rule.name != "any")
    }

    def found(*selection):
        given = (timeline, case.tape(orders), Selection(*selection))
        return set(broken_triangles(case.pairs, *given, case.rng, case.pool))

    assert found(0, 2, 1000) <= plain and bool(found(0, 2, 1000)) == bool(plain)
    assert bool(plain) <= len(found(0, 2, 1)) <= case.pool.threads
    assert not found(WHOLE, 2, 1000)


def test_the_worst_third_is_an_item_even_if_every_lead_is_negative():
    assert 0 <= separation._worst_third(first_values(32), 0, 31, 1) < 32


def simplex_value(model):
    lp, (cost, low, high, _) = pywraplp.Solver.CreateSolver("GLOP"), model.terms
    x = [lp.NumVar(0, 1, "") for _ in cost]
    total = sum(int(price) * value for price, value in zip(cost, x, strict=True))
    for cell in np.flatnonzero(low < high):
        total += (link := lp.NumVar(-lp.infinity(), lp.infinity(), ""))
        for slope in (low[cell], high[cell]):
            lp.Add(link >= int(slope) * (x[cell] - x[cell + 1]))
    turns = [x[ab] + x[bc] - x[ac] for ab, bc, ac in model.sides]
    limits = [lp.Add(limit) for turn in turns for limit in (turn >= 0, turn <= 1)]
    lp.Minimize(total)
    assert lp.Solve() == lp.OPTIMAL
    assert any(limit.dual_value() for limit in limits)
    return lp.Objective().Value()


def test_first_order_iterations_reach_the_value_that_simplex_finds(case):
    model = model_of(case, 60)
    cost = model.terms.cost + case.rng.integers(-3, 4, len(model.cells))  # so that triangles bind
    model = Model(model.triangles, model.cells, model.sides, model.terms._replace(cost=cost))
    cells, rows = np.zeros(len(cost), np.float32), np.zeros(len(model.sides), np.float32)
    start = Point(cells, rows, cells + np.nan)
    for _ in range(2):  # a second call makes up for any update lost between threads
        start, average = first_order.iterate(model, cost, start, Settings(400, 1.0), case.pool)
    leaves = best_leaves(model, np.zeros_like(model.cells), average.multipliers.astype(float))
    assert leaves.bounds[0] == math.ceil(simplex_value(model) - 1e-6)


def test_adding_and_dropping_triangles_gives_the_model_built_afresh(case):
    lp, flips = Relaxation(case.pairs, case.pool), case.flips(case.random_orders())
    seen = set()
    for _ in range(6):
        lp.add(new := case.random_triangles(15), flips)
        seen |= set(new)
        fresh = Model.build(case.pairs, lp.model.triangles, case.pool)
        assert set(new) <= set(lp.model.triangles)
        assert np.array_equal(lp.model.cells, fresh.cells)
        assert np.array_equal(lp.model.sides, fresh.sides)
        lp.advance(flips, 0.0, 0.0, Settings(20, 1.0))
    assert set(lp.model.triangles) < seen  # idle ones have gone
