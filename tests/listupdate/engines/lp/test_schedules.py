"""The kernels that make and improve schedules, each against a plain version."""

import itertools
import math

import numpy as np

from listupdate import Instance, Schedule
from listupdate.engines import greedy
from listupdate.engines.lp import height_search, heights, tapes, transfers
from listupdate.engines.lp.crossover import crossover
from listupdate.engines.lp.local_search import Focus, LocalSearch
from listupdate.engines.lp.model import Model
from listupdate.engines.lp.plan import RANDOM_TIES, Plan
from listupdate.engines.lp.prices import ANYTIME, Prices
from listupdate.engines.lp.reroute import reroute
from listupdate.engines.lp.rounding import rounded
from listupdate.engines.lp.timeline import CHANGE, WHOLE, by_step, extend
from listupdate.runtime.control import Control


def cost_of(case, tape):
    """The cost by the plain replay, which also refuses an illegal schedule."""
    return case.schedule(case.orders(tape)).cost


def test_a_tape_has_the_cost_the_moves_and_the_flips_of_its_schedule(case):
    orders = case.random_orders()
    tape = case.tape(orders)
    assert tapes.cost(tape, case.pairs.prices) == case.schedule(orders).cost

    moves = np.empty((tapes.count_moves(tape), 3), np.int64)
    tapes.to_moves(tape, moves)
    schedule = Schedule(Instance(case.task.requests, range(case.size)), moves.tolist())
    assert [step.order for step in schedule] == orders
    again = tapes.from_moves(moves, case.requests, case.size, tapes.count_swaps(moves))
    assert case.orders(again) == orders

    path = [tuple(range(case.size)), *orders]
    assert list(map(case.named, case.flips(orders))) == [
        (a, b, step)
        for a, b in case.all_pairs
        for step, (old, new) in enumerate(itertools.pairwise(path))
        if (old.index(a) < old.index(b)) != (new.index(a) < new.index(b))
    ]
    order = np.arange(case.size)
    assert (tapes.play(tape, order), tuple(order)) == (case.length, orders[-1])


def test_the_worked_examples_of_the_tape_and_of_rerouting():
    prices, example = Prices(ANYTIME, 1, 1, 1, 1000, 1), np.array([3, 2, 0, 1, 1, 1, 3], np.int32)
    assert tapes.cost(example, prices) == 9
    plan = Plan(np.array([2]), np.array([0]), 1, 3, True, True)
    unmoved = np.array([3, 5, 5, 5, 1], np.int32)
    assert reroute(unmoved, np.arange(3), 1, plan).tolist() == example.tolist()


def least_with_others_fixed(case, orders, item):
    """The least cost of the schedules that differ from `orders` only in the item's place."""
    least = {tuple(range(case.size)): 0}
    for step, order in enumerate(orders):
        rest = [other for other in order if other != item]
        least = {
            new: min(cost + case.paid(step, old, new) for old, cost in least.items())
            + new.index(case.requests[step])
            + 1
            for new in ((*rest[:slot], item, *rest[slot:]) for slot in range(case.size))
        }
    return min(least.values())


def test_rerouting_gives_an_item_its_best_path(case):
    orders, prices = case.random_orders(), case.pairs.prices
    for item, randomness in itertools.product(range(case.size), (0, 256)):
        plan = Plan(np.array([item]), np.array([randomness]), 1, case.length, True, True)
        if case.rule.shape == "any":
            tape = reroute(case.tape(orders), np.arange(case.size), case.price, plan)
        else:
            opening, moves = np.arange(case.size), np.empty((case.length, 2), np.int32)
            transfers.from_tape(case.tape(orders), prices, opening, moves)
            transfers.reroute(opening, moves, prices, plan)
            tape = transfers.to_tape(opening, moves, prices)
        assert cost_of(case, tape) == least_with_others_fixed(case, orders, item) < math.inf


def test_a_sweep_in_pieces_stays_legal_and_keeps_to_its_focus(case):
    search = LocalSearch(case.requests, case.size, case.pairs.prices, case.rng, case.pool)
    orders = case.random_orders()
    assert cost_of(case, search.sweep(case.tape(orders), RANDOM_TIES)) < case.schedule(orders).cost
    focused = case.orders(search.sweep(case.tape(orders), RANDOM_TIES, Focus([2], [5])))
    for old, new in zip(orders, focused, strict=True):
        assert [item for item in old if item != 2] == [item for item in new if item != 2]


def test_whole_values_that_break_no_triangle_at_a_request_round_without_loss():
    """While d is requested, a, b and c stand in a cycle. The one change is never carried out."""
    prices, requests = Prices(ANYTIME, 1, 1, 1, 1000, 1), np.array([3, 3])
    changes = [(0, 2, 0, WHOLE), *((0, 3, item, WHOLE) for item in range(3))]
    tape = rounded(by_step([np.array(changes, CHANGE)], 2), requests, 4, prices)
    assert tape.tolist() == [4, 2, 0, 1, 1]


def test_heights_keep_a_schedule_and_their_search_improves_it(case):
    prices, given = case.pairs.prices, (case.requests, case.size, case.pairs.prices)
    _, cost, moves = greedy.schedule(case.task, Control())

    def replayed(moves):
        instance = Instance(case.task.requests, range(case.size), case.price)
        return Schedule(instance, moves.tolist(), case.rule.name).cost

    kept, again = heights.to_moves(heights.from_moves(moves, *given), case.size, prices)
    assert kept == replayed(again) <= cost
    sweeps = height_search.sweeps(moves[:0], *given, case.rng, case.pool)
    costs = [(found, replayed(moves)) for found, moves in itertools.islice(sweeps, 5)]
    assert all(claimed == true for claimed, true in costs)
    assert not costs if case.rule.name == "free-only" else min(costs)[0] < replayed(moves[:0])


def test_rounding_keeps_a_legal_schedule_and_makes_one_of_any_values(case):
    orders, prices = case.random_orders(), case.pairs.prices
    changes = [
        (step, *sorted((a, b), key=orders[step].index), WHOLE)
        for a, b, step in map(case.named, case.flips(orders))
    ]
    timeline = by_step([np.array(changes, CHANGE)], case.length)
    assert case.orders(rounded(timeline, case.requests, case.size, prices)) == orders

    cells = Model.build(case.pairs, case.random_triangles(30), case.pool).cells
    values = case.rng.integers(WHOLE + 1, size=len(cells))
    timeline = extend(case.pairs, cells, values, case.flips(orders), case.pool)
    tape = rounded(timeline, case.requests, case.size, prices)
    moves = np.empty((tapes.count_moves(tape), 3), np.int64)
    tapes.to_moves(tape, moves)
    paid = Schedule(case.schedule(orders).instance, moves.tolist(), case.rule.name).cost
    assert cost_of(case, tape) <= paid == tapes.cost(tape, prices)  # a swap may be undone at once


def test_crossover_is_the_best_way_through_two_schedules_that_meet_or_better(case):
    """Changing over where the two have the same order is one way to choose patches."""
    search = LocalSearch(case.requests, case.size, case.pairs.prices, case.rng, case.pool)
    base = case.tape(case.random_orders())
    old, new = (search.sweep(base, RANDOM_TIES, Focus([item], [12])) for item in (0, 3))
    sides = [list(case.schedule(case.orders(tape))) for tape in (old, new)]
    totals = [0, 0]
    for steps in zip(*sides, strict=True):
        totals = [t + s.access_cost + s.reorder_cost for t, s in zip(totals, steps, strict=True)]
        if steps[0].order == steps[1].order:
            totals = [min(totals)] * 2
    mixed = crossover(old, new, case.requests, case.size, case.pairs.prices)
    assert cost_of(case, mixed) <= min(totals)


def test_crossover_chooses_separately_for_items_that_are_apart_at_the_same_time(case):
    """Each schedule orders one half of the list badly throughout, so neither is ever whole."""
    requests = np.array([0, 2, 0, 2, 0, 2])
    prices = case.pairs.prices._replace(opening=1)
    old, new = np.array([0, *[3, 5] * 3], np.int32), np.array([4, *[1, 7] * 3], np.int32)
    assert crossover(old, new, requests, 4, prices).tolist() == [1, 5] * 3
