"""The reference DP, against the known cases and against the problem's definition."""

from itertools import pairwise, permutations, product

import pytest

from listupdate import InputError, Instance
from listverify import reference_cost
from listverify.instances import every_instance
from support import CASES

SMALL = [case for case in CASES if len(case["list"]) <= 5]


@pytest.mark.parametrize("case", SMALL, ids=lambda case: case["name"])
def test_known_costs(case):
    instance = Instance(case["requests"], case["list"], case["swap_cost"])
    assert {moves: reference_cost(instance, moves) for moves in case["cost"]} == case["cost"]


@pytest.mark.parametrize("swap_cost", [1, 2])
def test_optimum_is_the_least_over_all_sequences_of_orders(swap_cost):
    def swaps(old, new):
        return sum(old.index(x) < old.index(y) and new.index(x) > new.index(y) for x, y in pairs)

    pairs = list(permutations("abc", 2))
    for instance in every_instance(3, 3):
        least = min(
            sum(
                swap_cost * swaps(old, new) + new.index(request) + 1
                for (old, new), request in zip(
                    pairwise(["abc", *orders]), instance.requests, strict=True
                )
            )
            for orders in product(permutations("abc"), repeat=3)
        )
        assert reference_cost(Instance(instance.requests, "abc", swap_cost)) == least


@pytest.mark.parametrize(
    ("moves", "swap_cost", "cause"),
    [
        ("nope", 1, "choose from"),
        ("transfer-free", 2, "swap cost 1"),
        ("free-only", 2, "swap cost"),
    ],
)
def test_refusals(moves, swap_cost, cause):
    with pytest.raises(InputError, match=cause):
        reference_cost(Instance("ba", "ab", swap_cost), moves)
