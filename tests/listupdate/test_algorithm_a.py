"""The paper's algorithm in plain Python, against known values and the fast DP."""

import pytest

from listupdate import InputError, Instance, algorithm_a, generate, solve
from support import CASES

SHORT = [case for case in CASES if len(case["list"]) <= 5 and "transfer-after" in case["cost"]]


def test_it_misses_the_optimum_of_the_counterexample():
    schedule = algorithm_a("bccca", "abc")
    assert (schedule.cost, schedule.rule) == (10, "transfer-after")
    assert solve("bccca", "abc").cost == 9


@pytest.mark.parametrize("case", SHORT, ids=lambda case: case["name"])
def test_known_cases(case):
    instance = Instance(case["requests"], case["list"], case["swap_cost"])
    assert algorithm_a(instance).cost == case["cost"]["transfer-after"]


def test_it_agrees_with_the_dp():
    instance = generate("bursty", 6, 12, swap_cost=2)
    assert algorithm_a(instance).cost == solve(instance, moves="transfer-after", engine="dp").cost


@pytest.mark.parametrize(
    ("requests", "initial", "cost"),
    [("", None, 0), ("", "abc", 0), ("aaa", None, 3), ([1, "1"], [(), 1, "1"], 5)],
)
def test_degenerate_instances_and_any_items(requests, initial, cost):
    assert algorithm_a(requests, initial).cost == cost


@pytest.mark.parametrize("requests", [range(9), range(100_000), "abcdefg" * 50])
def test_a_network_that_is_too_large_is_left_to_solve(requests):
    with pytest.raises(InputError, match=r'solve\(.*moves="transfer-after"'):
        algorithm_a(requests)
