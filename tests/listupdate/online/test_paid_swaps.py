"""The algorithms for paid swaps, against their definitions and their known ratios."""

from fractions import Fraction
from itertools import product

import pytest

from listupdate import InputError, Instance, generate, online_cost, online_steps
from listupdate.online.tuning import TUNED
from listverify import competitive_ratio

# Swap cost, then k for the deterministic COUNTER, COUNTER, RANDOM RESET (and p) and TIMESTAMP.
THESIS = [
    (1, 1, 2, 3, 0.215, 1),
    (2, 2, 5, 5, 0.76, 2),
    (3, 2, 7, 8, 0.314, 4),
    (4, 3, 10, 10, 0.878, 5),
    (5, 4, 12, 13, 0.433, 6),
    (6, 5, 15, 15, 1, 7),
    (10, 8, 25, 26, 0.24, 12),
    (20, 16, 51, 51, 0.854, 26),
    (50, 39, 128, 128, 0.699, 60),
    (100, 78, 256, 256, 0.777, 119),
]


@pytest.mark.parametrize(("d", "plain", "counter", "reset", "p", "timestamp"), THESIS)
def test_the_parameters_are_the_thesis_s(d, plain, counter, reset, p, timestamp):
    assert [choose(d) for choose in TUNED.values()] == [
        f"deterministic-counter({plain})",
        f"counter({counter})",
        f"random-reset(k={reset},p={p})",
        f"timestamp(k={timestamp},p=0.458)",
    ]


@pytest.mark.parametrize("d", [7, 33, 1000])
def test_counter_is_tuned_at_any_swap_cost(d):
    def ratio(k):
        return max(Fraction(k + 1, 2 * d), Fraction(4 * d + k + 1, 2 * k))

    best = min(range(1, 5 * d), key=ratio)
    instance = Instance("bccca", "abc", d)
    assert online_cost("Tuned-COUNTER", instance) == online_cost(f"counter:{best}", instance)


def timestamp_with(k, counters, coins):
    """TIMESTAMP(k, p) as Albers and Janke define it. `coins[t]` says to move to the front."""

    def algorithm(order, index, memory):
        item, now = order[index], memory.get("now", 0)
        memory["now"], memory[item] = now + 1, (memory.get(item, counters[item]) - 1) % k
        if memory[item]:
            return index
        masters = memory.setdefault("masters", [])
        own = [place for place, (each, _) in enumerate(masters) if each == item]
        since = masters[own[-1] + 1 :] if own else None
        masters.append((item, coins[now]))
        if coins[now] or since is None:
            return 0 if coins[now] else index
        had = [[front for each, front in since if each == other] for other in order]
        return next(place for place in range(index + 1) if had[place] in ([], [False]))

    return algorithm


@pytest.mark.parametrize(("k", "requests"), [(1, "2120110"), (2, "2221122"), (2, "1221212")])
def test_timestamp_is_the_mean_over_all_counters_and_coins(k, requests):
    instance, p = Instance(map(int, requests), range(3), 2), Fraction(3, 10)
    mean = sum(
        online_cost(timestamp_with(k, counters, coins), instance)
        * (p ** sum(coins) * (1 - p) ** coins.count(False) / k**3)
        for counters in product(range(k), repeat=3)
        for coins in product((False, True), repeat=len(requests))
    )
    assert online_cost(f"timestamp({k},0.3)", instance) == mean


def every_third(order, index, memory):
    memory[order[index]] = memory.get(order[index], 0) + 1
    return index if memory[order[index]] % 3 else 0


@pytest.mark.parametrize(
    ("name", "same"),
    [
        ("deterministic-counter:3", every_third),
        ("timestamp(1,0)", "TIMESTAMP"),
        ("timestamp(k=4, p=1.0)", "counter:4"),
        ("random-reset:k=3:p=.215", "random-reset(0,157,43)"),
    ],
)
def test_special_cases(name, same):
    instance = generate("zipf", 6, 60, 1, swap_cost=3)
    assert online_cost(name, instance) == online_cost(same, instance)


@pytest.mark.parametrize("name", TUNED)
def test_a_long_wait_costs_the_same_in_a_kernel(name):
    instance = generate("zipf", 5, 700, 2, swap_cost=100)
    steps = online_steps(name, instance)
    assert online_cost(name, instance) == sum(s.access_cost + s.reorder_cost for s in steps)


@pytest.mark.parametrize(
    ("name", "d", "ratio"),
    [("tuned-counter", 2, 2.5), ("tuned-random-reset", 1, 2.646)],
)
def test_ratios_on_two_items(name, d, ratio):
    found = competitive_ratio(name, 2, swap_cost=d, paid=True, partial=True)
    assert found.status == "exact" and round(float(found.ratio), 3) == ratio


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("timestamp(2)", r"timestamp\(k,p\)"),
        ("timestamp(2,1.5)", "is a chance"),
        ("timestamp(0.5,0.5)", "k is from 1"),
        ("random-reset(13,0.433)", "k=3,p=0.215"),
        ("random-reset(k=3)", "k=3,p=0.215"),
        ("counter(5,1.5)", "below s"),
        ("move-ahead(1.5)", "at least 1"),
        ("deterministic-counter", "at least 1"),
        ("tuned-counter:3", "takes no numbers"),
        ("tuned-counter", "at most 100,000"),
    ],
)
def test_refusals(name, cause):
    with pytest.raises(InputError, match=cause):
        online_cost(name, "ab", swap_cost=10**6)
