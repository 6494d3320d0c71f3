"""Greedy's two forms against each other and the definitions, and the conversion to subsets."""

import random
from itertools import product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import brute
from listupdate import MOVE_RULES, Instance, Schedule, generate, pairwise_bound, solve
from listupdate.engines import greedy, lazy
from listupdate.engines.base import Outcome, Task
from listupdate.engines.greedy import narrow, transfers, wide
from listupdate.problem.rules import RULES
from listupdate.runtime.control import Control
from listverify import FalseClaim, check
from support import shared_file

PRICED = [(rule, d) for rule, d in product(MOVE_RULES, (1, 3)) if d == 1 or not RULES[rule].free]
SMALL = st.lists(st.integers(0, 4), min_size=1, max_size=14)


def task_of(instance, rule="any"):
    return Task(len(instance.initial), instance.ranks, instance.swap_cost, RULES[rule])


def cache_trace(items, length):
    """A Zipf-like core, with every third request to a new item, on a list in no useful order."""
    dice = random.Random(0)
    names = dice.sample(range(items + length), items + length)
    core = dice.choices(range(items), [1 / rank**0.7 for rank in range(1, items + 1)], k=length)
    return [names[item if step % 3 else items + step] for step, item in enumerate(core)]


@pytest.mark.parametrize("rule", MOVE_RULES)
def test_a_run_of_requests_brings_its_item_to_the_front(rule):
    """Two swaps and ten accesses at 1; or one access at 3, a free move, and nine at 1."""
    assert solve("c" * 10, "abc", rule, "greedy").cost == 12


@pytest.mark.parametrize("rule", MOVE_RULES)
def test_within_five_percent_on_alice(rule):
    text = shared_file("data/alice29.txt").read_bytes().lower()
    result = solve([byte for byte in text if 97 <= byte <= 122], moves=rule, engine="greedy")
    assert result.lower_bound == 692_848
    assert result.cost <= 1.05 * result.lower_bound


@pytest.mark.parametrize(("rule", "price"), PRICED)
def test_the_bound_is_all_that_a_certificate_with_no_parts_proves(rule, price):
    instance = Instance(generate("zipf", 9, 80), swap_cost=price)
    proof = solve(instance, moves=rule, engine="greedy", certificate=True).certificate
    assert (proof["parts"], check(proof).moves) == ([], rule)
    with pytest.raises(FalseClaim, match=f"proves the lower bound {proof['lower_bound']},"):
        check({**proof, "lower_bound": proof["lower_bound"] + 1})


@given(SMALL, st.integers(1, 4))
def test_the_wide_bound_is_its_definition(requests, price):
    task = task_of(Instance(requests, range(5), price))
    assert wide.pairwise_bound(task, Control()) == brute.pairwise(requests, range(5), price)


@pytest.mark.parametrize("price", [1, 2, 50])
def test_the_wide_bound_over_many_blocks(monkeypatch, price):
    monkeypatch.setattr(wide, "_BLOCK_COUNTS", 300)
    task = task_of(Instance(generate("zipf", 90, 1500), swap_cost=price))
    assert wide.pairwise_bound(task, Control()) == narrow.pairwise_bound(task, Control())


@pytest.mark.parametrize(("rule", "price"), [each for each in PRICED if each[0] != "any"])
def test_leads_on_demand_give_the_schedule_of_the_table(monkeypatch, rule, price):
    monkeypatch.setattr(wide, "_PIECE", 7)
    task = task_of(Instance(generate("bursty", 30, 400), swap_cost=price), rule)
    one, other = wide.schedule(task, Control()), narrow.schedule(task, Control())
    assert one[:2] == other[:2]
    assert one[2].tolist() == other[2].tolist()


@pytest.mark.parametrize(("rule", "price"), [("any", 1), ("any", 3), ("transfer-after", 1)])
def test_a_wide_list_is_within_five_percent(monkeypatch, rule, price):
    monkeypatch.setattr(wide, "_MOST_SAMPLES", 64)  # as coarse as on a list ten times as long
    result = solve(cache_trace(1500, 4000), moves=rule, engine="greedy", swap_cost=price)
    assert len(result.schedule.instance.initial) > 2000
    assert result.lower_bound < result.cost <= 1.05 * result.lower_bound


@pytest.mark.slow
def test_auto_answers_on_a_list_too_long_for_any_table():
    """Each item once, in order: each pair pays 1, whatever is done."""
    result = solve(range(30_000))
    assert (result.engine, result.status) == ("lp", "optimal")
    assert result.cost == 30_000 * 30_001 // 2


def test_a_wide_list_with_no_time_gets_true_bounds():
    requests = cache_trace(9000, 15_000)
    result = solve(requests, engine="greedy", time_limit=0)
    assert len(requests) <= result.lower_bound < pairwise_bound(requests) < result.cost


@pytest.mark.parametrize("item", [0, 63, 64, 127, 128, 149])
def test_find(item):
    assert transfers.find(np.arange(150, dtype=np.int32)[::-1].copy(), item) == 149 - item


@given(SMALL, st.integers(1, 3), st.randoms(use_true_random=False))
def test_following_lazily_is_its_plain_version(requests, price, dice):
    instance = Instance(requests, range(5), price)
    orders = [dice.sample(range(5), 5) for _ in requests]
    followed = Schedule.from_orders(instance, orders)
    outcome = lazy.as_subset_transfers(Outcome(0, None, followed.moves()), task_of(instance))
    converted = Schedule(instance, outcome.moves, "subset")
    assert outcome.cost == converted.cost <= followed.cost

    order = list(range(5))
    for item, goal, step in zip(requests, orders, converted, strict=True):
        front, back = order[: order.index(item)], order[order.index(item) + 1 :]
        moved = [other for other in front if goal.index(other) > goal.index(item)]
        order = [*(other for other in front if other not in moved), item, *moved, *back]
        assert list(step.order) == order


def test_following_lazily_in_pieces(monkeypatch):
    task = task_of(generate("uniform", 12, 300))
    outcome = greedy.run(task, Control())
    monkeypatch.setattr(lazy, "_PIECE", 50)
    assert list(lazy.as_subset_transfers(outcome, task).moves) == list(outcome.moves)


def test_a_loop_gathers_at_the_front_before_it_begins():
    """A fifth of the list, in another order, eight times. The bound needs no two to swap."""
    dice = random.Random(0)
    result = solve(dice.sample(range(1500), 300) * 8, range(1500), engine="greedy", swap_cost=4)
    assert result.status == "optimal"
