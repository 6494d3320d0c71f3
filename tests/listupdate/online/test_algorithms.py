"""Each algorithm against its definition, written out again as a user would plug it in."""

from fractions import Fraction
from itertools import permutations, product

import pytest
from hypothesis import given
from hypothesis import strategies as st

from listupdate import InputError, Instance, Schedule, online_cost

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
