"""Schedules are replayed under their rule."""

import json
import random

import pytest

from listupdate import MOVE_RULES, InputError, Instance, Schedule, Step, generate
from listupdate.problem import replay
from listupdate.problem.moves import Moves
from listupdate.problem.rules import RULES

INSTANCE = Instance("bccca", "abc")


def test_steps_and_costs():
    """Serve b, then let c pass b and a."""
    schedule = Schedule(Instance("bccca", "abc", swap_cost=3), [(1, 2, 0)])
    assert (schedule.access_cost, schedule.paid_swaps, schedule.cost) == (7, 2, 13)
    assert list(schedule)[:2] == [Step("b", tuple("abc"), 2, 0), Step("c", tuple("cab"), 1, 6)]


@pytest.mark.parametrize(
    ("rule", "orders", "cost"),
    [
        ("any", "abc cba cba cba abc", 12),
        ("subset", "abc cab cab cab cab", 9),
        ("subset", "abc cba cba cba cba", None),  # a and b change their order
        ("subset", "bca bca bca bca bca", None),  # a passes c, which is not requested
        ("transfer-before", "abc cab cab cab cab", 9),
        ("transfer-after", "abc cab cab cab cab", None),  # c moves before its access
        ("transfer-after", "abc acb cab cab cab", 10),
        ("transfer-free", "abc acb cab cab cab", 9),
        ("free-only", "abc acb cab cab cab", None),  # b moves back
        ("free-only", "abc abc cab cab cab", 9),
        ("free-only", "bac bac bac bac bac", None),  # an opening reordering
    ],
)
def test_rules(rule, orders, cost):
    if cost is None:
        with pytest.raises(InputError, match=f"{rule} forbids"):
            Schedule.from_orders(INSTANCE, orders.split(), rule)
    else:
        assert Schedule.from_orders(INSTANCE, orders.split(), rule).cost == cost


@pytest.mark.parametrize("moves", [[(5, 1, 0)], [(0, 3, 0)], [(0, 0, -1)], [(2, 1, 0), (1, 1, 0)]])
def test_impossible_moves(moves):
    with pytest.raises(InputError, match="out of range or out of order"):
        Schedule(INSTANCE, moves)


@pytest.mark.parametrize("orders", [["abc"] * 4, ["abb"] * 5, ["abcd"] * 5])
def test_impossible_orders(orders):
    with pytest.raises(InputError, match="order"):
        Schedule.from_orders(INSTANCE, orders)


@pytest.mark.parametrize("moves", [[(1, 2)], [(1, 2, 0, 0)], [(1.0, 2, 0)], [5], ["120"]])
def test_malformed_moves(moves):
    with pytest.raises(InputError, match="three whole numbers"):
        Schedule(INSTANCE, moves)


def test_requests_serve_as_the_instance():
    """The schedule of `test_steps_and_costs`."""
    assert Schedule("bccca", [(1, 2, 0)], swap_cost=3).cost == 13
    assert Schedule.from_orders("bccca", ["cba"] * 5, initial="cba").cost == 2 + 1 + 1 + 1 + 3


def test_a_schedule_is_a_sequence():
    schedule = Schedule(INSTANCE, [(1, 2, 0), (4, 1, 0)])
    steps = list(schedule)
    assert [schedule[index] for index in range(-5, 5)] == steps + steps
    assert list(reversed(schedule)) == steps[::-1]
    for part in (slice(1, 4), slice(None, None, -2), slice(4, 1), slice(1, 4, -1), slice(-9, 9, 3)):
        assert schedule[part] == steps[part]
    with pytest.raises(IndexError):
        schedule[5]


def test_a_schedule_draws_itself():
    assert "Cost 9" in Schedule(INSTANCE, [(1, 2, 0)]).plot().axes[0].get_title(loc="left")


@pytest.mark.parametrize("rule", MOVE_RULES)
def test_the_compiled_replay_is_the_plain_one(monkeypatch, rule):
    monkeypatch.setattr(replay, "_PIECE", 10)
    dice, legal = random.Random(0), 0
    for _ in range(3000):
        instance = Instance(dice.choices(range(5), k=3), range(5))
        steps = sorted(dice.choices(range(3), k=dice.randrange(5)))
        moves = Moves.of([(step, dice.randrange(5), dice.randrange(5)) for step in steps])
        try:
            plain = Schedule(instance, moves, rule)
            expected, legal = (plain.access_cost, plain.paid_swaps), legal + (plain.paid_swaps > 1)
        except InputError:
            expected = None
        assert replay.totals(5, instance.ranks, moves, RULES[rule]) == expected
    assert legal > 50 or rule == "free-only"


def test_a_long_schedule_is_costed_and_refused_as_a_short_one():
    instance = generate("uniform", 300, 9000)
    moves = [(step, step % 300, 7 * step % 300) for step in range(8000)]
    schedule = Schedule(instance, moves)
    assert schedule.cost == sum(step.access_cost + step.reorder_cost for step in schedule)
    with pytest.raises(InputError, match="transfer-after forbids the move before request 2"):
        Schedule(instance, moves, "transfer-after")
    with pytest.raises(InputError, match="out of range"):
        Schedule(instance, [*moves, (8000, 300, 0)])


@pytest.mark.parametrize("count", [0, 1, 20_000])
def test_packed_moves_are_written_as_json_writes_them(count):
    rows = [[step * 1000, step % 101, 10 ** (step % 6) - step % 2] for step in range(count)]
    assert Moves.of(rows).as_lists() == rows
    assert Moves.of(rows).as_text(", ") == json.dumps(rows)
