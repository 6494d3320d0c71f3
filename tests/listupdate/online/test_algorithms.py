"""Each algorithm against its definition, written out again as a user would plug it in."""

import math
from collections import Counter
from fractions import Fraction
from itertools import permutations, product

import pytest
from hypothesis import given
from hypothesis import strategies as st

from listupdate import (
    InputError,
    Instance,
    Schedule,
    generate,
    online_cost,
    online_steps,
)
from listupdate.online import long_trace
from listupdate.online.catalog import resolve_algorithm, start_algorithm
from listupdate.runtime.control import Control

ITEMS = "abcde"
instances = st.integers(1, len(ITEMS)).flatmap(
    lambda size: st.tuples(st.text(ITEMS[:size], max_size=30), st.permutations(ITEMS[:size]))
)
models = st.fixed_dictionaries(
    {"swap_cost": st.sampled_from([1, 1, 3]), "paid": st.booleans(), "partial": st.booleans()}
)


def mtf(order, index, memory):
    return 0


def transpose(order, index, memory):
    return max(0, index - 1)


def frequency_count(order, index, memory):
    memory[order[index]] = memory.get(order[index], 0) + 1
    return sorted(order, key=lambda item: -memory.get(item, 0))


def timestamp(order, index, memory):
    past, item = memory.get("past", ""), order[index]
    memory["past"] = past + item
    if item not in past:
        return index
    since = past.rpartition(item)[2]
    return next((i for i in range(index) if since.count(order[i]) <= 1), index)


def bit_from(bits):
    def bit(order, index, memory):
        item = order[index]
        memory[item] = not memory.get(item, bits[item])
        return 0 if memory[item] else index

    return bit


@pytest.mark.parametrize("definition", [mtf, transpose, frequency_count, timestamp])
@given(instances, models)
def test_deterministic_algorithms_follow_their_definitions(definition, instance, model):
    name = definition.__name__.replace("_", "-")
    assert online_cost(name, *instance, **model) == online_cost(definition, *instance, **model)


@given(instances, models)
def test_bit_and_comb_are_the_mean_over_all_bits(instance, model):
    initial = instance[1]
    runs = [
        online_cost(bit_from(dict(zip(initial, bits, strict=True))), *instance, **model)
        for bits in product((False, True), repeat=len(initial))
    ]
    mean = Fraction(sum(runs), len(runs))
    assert online_cost("bit", *instance, **model) == mean
    assert 5 * online_cost("comb", *instance, **model) == 4 * mean + online_cost(
        timestamp, *instance, **model
    )


@given(st.lists(st.integers(0, 15), min_size=1, max_size=5), st.integers(1, 6))
def test_static_is_the_cheapest_order_to_reach_and_keep(counts, price):
    initial = range(len(counts))
    requests = [item for item in initial for _ in range(counts[item])]
    assert online_cost("static", requests, initial, price) == min(
        Schedule.from_orders(Instance(requests, initial, price), [order] * len(requests)).cost
        for order in permutations(initial)
    )


def test_static_can_lie_between_the_initial_and_the_sorted_order():
    """At swap cost 3, nine requests pay for c to pass a and b, but one does not for b to pass a."""
    assert online_cost("static", "b" + "c" * 9, "abc", 3) == 2 * 3 + 9 + 3


@pytest.mark.parametrize(
    ("model", "cost"),
    [({}, 7), ({"paid": True}, 11), ({"swap_cost": 5}, 27), ({"partial": True}, 4)],
)
def test_cost_models(model, cost):
    """MTF finds c, b and b at positions 3, 3 and 1, and so makes four swaps."""
    assert online_cost("mtf", "cbb", "abc", **model) == cost


def test_backward_moves_are_always_paid():
    """Each of a and b is found in front, and sent two places back."""
    assert online_cost(lambda order, index, memory: 2, "ab", "abc") == 2 + 4


def test_in_a_new_order_only_the_accessed_item_advances_free():
    """Reversing abcd takes six swaps. In two of them c passes a and b."""

    def reverse(order, index, memory):
        return order[::-1]

    assert online_cost(reverse, "c", "abcd") == 3 + 4
    assert online_cost(reverse, "c", "abcd", paid=True) == 3 + 6


@pytest.mark.parametrize("answer", [None, -1, 3, True, 1.0, "ab", "abb", "abz", [[], [], []]])
def test_an_impossible_answer_is_refused(answer):
    with pytest.raises(InputError, match=r"at request 1 .* neither an index from 0 to 2"):
        online_cost(lambda order, index, memory: answer, "a", "abc")


@pytest.mark.parametrize("algorithm", ["lru", None, lambda order: 0])
def test_what_is_no_algorithm_is_refused(algorithm):
    with pytest.raises(InputError, match="algorithm"):
        online_cost(algorithm, "a")


def every_other(parity):
    def algorithm(order, index, memory):
        memory[order[index]] = memory.get(order[index], 0) + 1
        return 0 if memory[order[index]] % 2 == parity else index

    return algorithm


@pytest.mark.parametrize(
    ("name", "definition"),
    [
        ("mtf-even", every_other(0)),
        ("mtf-odd", every_other(1)),
        ("move-ahead(2)", lambda order, index, memory: max(0, index - 2)),
        ("move-ahead:99", mtf),
        ("move-fraction(1)", mtf),
        ("move-fraction:2", lambda order, index, memory: index - math.ceil((index + 1) / 2) + 1),
        ("move-fraction(3)", lambda order, index, memory: index - math.ceil((index + 1) / 3) + 1),
        ("counter(1)", mtf),
        ("random-reset(5,0)", mtf),
        ("counter(2,{0})", "bit"),
    ],
)
def test_the_papers_algorithms_follow_their_definitions(name, definition):
    for seed in range(5):
        instance = generate("uniform", 6, 40, seed)
        assert online_cost(name, instance, paid=True) == online_cost(
            definition, instance, paid=True
        )


def enumerated(requests, size, first, draws):
    """Follow every outcome. `draws(counter)` yields (new counter, moves to the front, chance)."""
    worlds = {
        (tuple(range(size)), counters): math.prod(map(first.get, counters))
        for counters in product(first, repeat=size)
    }
    cost = 0
    for item in requests:
        following = Counter()
        for (order, counters), chance in worlds.items():
            index = order.index(item)
            for counter, moves, odds in draws(counters[item]):
                cost += chance * odds * (index + 1 + moves * index)
                new = (item, *order[:index], *order[index + 1 :]) if moves else order
                following[new, (*counters[:item], counter, *counters[item + 1 :])] += chance * odds
        worlds = following
    return cost


@pytest.mark.parametrize(
    ("name", "modulus", "chosen"),
    [("counter", 7, {0, 2, 4}), ("counter(3)", 3, {0}), ("counter:5:1:2", 5, {1, 2})],
)
def test_counter_is_the_mean_over_all_counters(name, modulus, chosen):
    def draws(counter):
        yield (counter - 1) % modulus, (counter - 1) % modulus in chosen, 1

    first = dict.fromkeys(range(modulus), Fraction(1, modulus))
    ranks = generate("uniform", 3, 14, modulus).ranks
    assert online_cost(name, ranks, range(3), paid=True) == enumerated(ranks, 3, first, draws)


@pytest.mark.parametrize(
    ("name", "weights"), [("random-reset", (0, 26, 15)), ("random-reset(1,0,2,3)", (1, 0, 2, 3))]
)
def test_random_reset_is_the_mean_over_all_draws(name, weights):
    resets = {j: Fraction(weight, sum(weights)) for j, weight in enumerate(weights, 1)}

    def draws(counter):
        if counter > 1:
            return [(counter - 1, False, 1)]
        return [(j, True, chance) for j, chance in resets.items()]

    mean = sum(j * chance for j, chance in resets.items())
    steady = {j: sum(resets[i] for i in resets if i >= j) / mean for j in resets}
    ranks = generate("uniform", 3, 14, len(weights)).ranks
    assert online_cost(name, ranks, range(3), paid=True) == enumerated(ranks, 3, steady, draws)


@pytest.mark.parametrize(
    "name",
    [
        "mtf",
        "transpose",
        "frequency-count",
        "timestamp",
        "bit",
        "comb",
        "mtf-even",
        "mtf-odd",
        "move-ahead(11)",
        "move-fraction(2)",
        "counter",
        "random-reset(3,0,0,1,2)",
        "counter(30)",
    ],
)
def test_the_kernels_count_what_the_plain_algorithms_do(name, monkeypatch):
    monkeypatch.setattr(long_trace, "_PIECE", 97)
    for kind, size in [
        ("uniform", 1),
        ("uniform", 2),
        ("bursty", 16),
        ("zipf", 63),
        ("uniform", 70),
    ]:
        instance = generate(kind, size, 400, size)
        algorithm = start_algorithm(resolve_algorithm(name), instance)
        quick = algorithm.shortcut(long_trace.LongTrace(instance.ranks, size, Control()))
        for rank in instance.ranks:
            algorithm.serve(rank)
        assert (*quick, 0) == algorithm.counts


def test_a_wide_list():
    """Asked for twice from the back, every item is last when MTF gets to it."""
    size = 50_000
    instance = Instance([*reversed(range(size))] * 2, range(size))
    assert online_cost("mtf", instance) == 2 * size * size
    assert online_cost("static", instance) == size * (size + 1)


def test_steps_show_the_order_after_each_request():
    """By hand: TIMESTAMP first moves at the second c, which passes a and b."""
    steps = online_steps("timestamp", Instance("bccca", "abc", 2))
    assert ["".join(step.order) for step in steps] == ["abc", "abc", "cab", "cab", "cab"]
    costs = [(step.access_cost, step.reorder_cost) for step in steps]
    assert costs == [(2, 0), (3, 0), (3, 4), (1, 0), (2, 0)]


@pytest.mark.parametrize("algorithm", ["comb", "static", "mtf-odd", frequency_count])
def test_steps_add_up_to_the_cost(algorithm):
    instance = generate("zipf", 5, 30, 1)
    steps = online_steps(algorithm, instance, paid=True, partial=True)
    total = sum(step.access_cost + step.reorder_cost for step in steps)
    assert total == online_cost(algorithm, instance, paid=True, partial=True)
    assert (steps[0].order is None) == (algorithm == "comb")


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("move-ahead", r"as move-ahead\(k\)"),
        ("move-fraction(0)", "at least 1"),
        ("move-ahead(1,2)", r"as move-ahead\(k\)"),
        ("move-ahead(-1)", "unknown algorithm"),
        ("counter(3,3)", "below s"),
        ("counter(0)", "from 1 to 100"),
        ("random-reset(0,0)", "weights"),
        ("mtf(2)", "takes no numbers"),
        ("absent.py:f", "cannot read absent.py"),
        ("mine.py", "name the function too"),
    ],
)
def test_bad_names_are_refused(name, cause):
    with pytest.raises(InputError, match=cause):
        online_cost(name, "ab")
