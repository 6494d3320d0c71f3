"""`competitive_ratio`, against published values and against costs that other code computes."""

import math
import threading
from collections import defaultdict
from fractions import Fraction
from itertools import count, product

import pytest

from listupdate import EngineError, InputError, Instance, online_cost, solve
from listverify import competitive_ratio
from listverify.competitive import algorithm as study
from listverify.competitive import product as pairing

MODELS = [{}, {"paid": True}, {"partial": True}, {"paid": True, "partial": True}]
# On 3 items, from a separate program that ran every choice of BIT's first bits side by side.
THREE_ITEMS = {
    "mtf": "3/2 5/2 2 4",
    "timestamp": "3/2 5/2 2 4",
    "transpose": "2 8/3 4 6",
    "mtf-even": "27/17 37/17 5/2 4",
    "bit": "22/17 7/4 7/4 11/4",
}


def costs(algorithm, found, requests):
    """Return the algorithm's cost and the optimum, by `online_cost` and the DP."""
    instance = Instance(requests, "abcde"[: found.items], found.swap_cost)
    online = online_cost(algorithm, instance, paid=found.paid, partial=found.partial)
    return online, solve(instance, engine="dp").cost - found.partial * len(instance.ranks)


def assert_borne_out(algorithm, found):
    early, late = (costs(algorithm, found, found.prefix + found.period * n) for n in (12, 24))
    grown = tuple(Fraction(after - before, 12) for before, after in zip(early, late, strict=True))
    assert grown == found.period_costs
    assert found.lower_bound == (grown[0] / grown[1] if grown[1] else math.inf)


@pytest.mark.parametrize("name", THREE_ITEMS)
def test_three_items_in_each_model(name):
    for model, ratio in zip(MODELS, THREE_ITEMS[name].split(), strict=True):
        found = competitive_ratio(name, 3, **model)
        assert (found.status, found.ratio) == ("exact", Fraction(ratio))
        assert_borne_out(name, found)


@pytest.mark.parametrize(
    ("name", "items", "ratio"),
    [
        ("mtf-even", 4, "5/2"),  # Boyar, Kamali, Larsen and López-Ortiz, arXiv:1311.7357
        ("comb", 4, "8/5"),  # COMB is 1.6-competitive, and no better on two items
        ("mtf", 1, "1"),  # nothing costs anything
    ],
)
def test_published_ratios_for_partial_costs(name, items, ratio):
    assert competitive_ratio(name, items, partial=True).ratio == Fraction(ratio)


@pytest.mark.parametrize("name", ["counter", "random-reset"])
def test_the_default_counters_come_near_the_root_of_three(name):
    """Reingold, Westbrook and Sleator's choices approach it. Other weights are far worse."""
    assert 3 < competitive_ratio(name, 2, partial=True).ratio ** 2 < Fraction(302, 100)


@pytest.mark.parametrize("items", [1, 2, 4])
def test_mtf_has_the_classic_ratio(items):
    assert competitive_ratio("mtf", items).ratio == 2 - Fraction(2, items + 1)


@pytest.mark.parametrize("name", ["counter", "random-reset", "move-fraction(2)", "mtf-odd"])
def test_witnesses_at_a_higher_swap_cost(name):
    found = competitive_ratio(name, 3, swap_cost=2)
    assert found.paid
    assert_borne_out(name, found)


def test_the_additive_constant_is_the_most_that_any_sequence_gains():
    found = competitive_ratio("mtf-odd", 2, paid=True)
    both = (costs("mtf-odd", found, word) for n in range(6) for word in product("ab", repeat=n))
    assert found.additive_constant == max(online - found.ratio * best for online, best in both) > 0


def test_a_users_function_loses_its_names():
    def every_second(order, index, memory):
        bits = memory.setdefault("bits", defaultdict(lambda: 0))
        bits[order[index]] ^= 1
        return index if bits[order[index]] else 0

    found = competitive_ratio(every_second, 3)
    assert (found.ratio, found.states) == (Fraction(27, 17), 2**3)
    assert repr(found) == "<Ratio of every_second on 3 items: 27/17>"


def test_a_function_may_heed_names():
    """It is MTF, but for c, which stays last and costs 3 for ever against the optimum's 1."""
    found = competitive_ratio(lambda order, index, _: index if order[index] == "c" else 0, 3)
    assert (found.ratio, found.period) == (3, "c")


def test_a_trap_that_only_a_prefix_reaches():
    def trapped(order, index, memory):
        memory["first"] = memory.get("first", order[index])
        memory["moved"] = moved = min(memory.get("moved", 0) + (index > 0), 3)
        return index if memory["first"] == "a" and moved == 3 else 0

    found = competitive_ratio(trapped, 2, partial=True)
    assert (found.status, found.ratio, found.additive_constant) == ("unbounded", math.inf, None)
    assert found.prefix.startswith("a")
    assert_borne_out(trapped, found)


def test_unbounded_counters_give_only_a_lower_bound():
    def counting(order, index, memory):
        memory[order[index]] = memory.get(order[index], 0) + 1
        return index if memory[order[index]] % 2 else 0

    found = competitive_ratio(counting, 3, max_states=200)
    assert (found.status, found.ratio, found.lower_bound) == ("bounded", None, Fraction(27, 17))
    assert "To make it finite" in found.note
    assert "measured" in found.note
    assert_borne_out(counting, found)


def test_frequency_count_is_bad_on_long_runs():
    """In a^k b^k c^k it pays 2 a request on average, and the optimum little more than 1."""
    found = competitive_ratio("frequency-count", 3)
    assert found.ratio is None
    assert Fraction(19, 10) < found.lower_bound < 2
    assert "measured" not in found.note
    assert_borne_out("frequency-count", found)


def test_a_graph_too_large_for_memory_gives_only_a_lower_bound(monkeypatch):
    monkeypatch.setattr(pairing, "_MOST_NODES", 5)
    found = competitive_ratio("mtf", 3)
    assert (found.ratio, found.lower_bound) == (None, Fraction(3, 2))


def test_hidden_state_is_refused():
    calls = count()
    with pytest.raises(InputError, match="keeps all that it remembers in memory"):
        competitive_ratio(lambda order, index, _: index if next(calls) % 7 else 0, 3)


def test_a_stop_keeps_the_bound_so_far():
    stop = threading.Event()

    def progress(news):
        if news.engine.startswith("verifying"):
            stop.set()

    found = competitive_ratio("mtf", 3, progress=progress, stop=stop)
    assert (found.ratio, found.lower_bound, found.upper_bound) == (None, Fraction(3, 2), math.inf)
    assert competitive_ratio("mtf", 3, time_limit=0).lower_bound == 1


def test_the_second_pass_catches_a_search_that_ends_early(monkeypatch):
    search = study.cycle_or_potentials
    monkeypatch.setattr(study, "cycle_or_potentials", lambda g, _, t: search(g, Fraction(9), t))
    with pytest.raises(EngineError, match="a potential"):
        competitive_ratio("mtf", 3)
