"""Schedules are replayed under their rule."""

import pytest

from listupdate import InputError, Instance, Schedule, Step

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
