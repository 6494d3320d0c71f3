"""One set of tests for every engine, against known values and brute force."""

import json
import threading

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import brute
from listupdate import ENGINES, MOVE_RULES, InputError, generate, pairwise_bound, solve
from listupdate.engines import auto
from listupdate.engines.dp import checkpoints
from listverify import check
from support import CASES, shared_file

EXACT = ("auto", "dp", "cpsat", "lp")
MOST_ITEMS = {"auto": 99, "lp": 99, "dp": 8, "cpsat": 5}


@st.composite
def instances(draw, most_items=4):
    initial = draw(st.permutations("abcde"[: draw(st.integers(1, most_items))]))
    return draw(st.lists(st.sampled_from(initial), max_size=14)), initial, draw(st.integers(1, 4))


def solve_case(case, **options):
    return solve(case["requests"], case["list"], swap_cost=case["swap_cost"], **options)


@pytest.mark.parametrize(
    ("case", "rule", "engine"),
    [
        pytest.param(case, rule, engine, id=f"{case['name']}-{rule}-{engine}")
        for case in CASES
        for rule in case["cost"]
        for engine in EXACT
        if len(case["list"]) <= MOST_ITEMS[engine]
    ],
)
def test_known_cases(case, rule, engine):
    result = solve_case(case, moves=rule, engine=engine)
    assert (result.cost, result.status) == (case["cost"][rule], "optimal")
    assert (result.schedule.cost, result.schedule.rule, result.moves) == (result.cost, rule, rule)


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["name"])
def test_greedy_brackets_every_rule(case):
    for rule, cost in case["cost"].items():
        result = solve_case(case, moves=rule, engine="greedy")
        assert case["pairwise_bound"] == result.lower_bound <= cost <= result.cost


def test_every_shared_case_is_certified():
    for case in map(json.loads, shared_file("cases.jsonl").read_text().splitlines()):
        verdict = check(solve_case(case, certificate=True).certificate)
        assert verdict.lower_bound == verdict.cost == case["cost"]["any"]


@pytest.mark.parametrize("engine", EXACT)
@settings(max_examples=60)
@given(instances())
def test_exact_engines_certify_the_brute_force_optimum(engine, instance):
    requests, initial, price = instance
    best = brute.optimum(*instance)
    assert solve(requests, initial, "any", engine, price, cost_only=True).cost == best
    verdict = check(solve(requests, initial, "any", engine, price, certificate=True).certificate)
    assert verdict.lower_bound == verdict.cost == best


@given(instances(most_items=5))
def test_the_pairwise_bound_is_its_definition(instance):
    assert pairwise_bound(*instance) == brute.pairwise(*instance)


def test_the_pairwise_bounds_of_alice():
    text = shared_file("data/alice29.txt").read_bytes()
    assert pairwise_bound(text) == 1_283_628
    assert pairwise_bound([byte for byte in text.lower() if 97 <= byte <= 122]) == 692_848


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize("price", [9, 10, 255, 2**31, 2**64, 10**30])
def test_a_swap_dearer_than_all_requests_is_never_made(engine, price):
    result = solve("ddddcccba", "abcd", engine=engine, swap_cost=price, certificate=True)
    assert check(result.certificate).lower_bound == result.cost == 4 * 4 + 3 * 3 + 2 + 1


@pytest.mark.slow
@pytest.mark.parametrize("rule", MOVE_RULES[:4])
@pytest.mark.parametrize("price", [19, 42, 300, 12_000])
def test_wide_values_do_not_wrap(rule, price):
    """Five swaps put each requested item in front, and any fewer cost a whole run more."""
    run = 3 * price
    result = solve("d" * run + "b" * run, "abcd", rule, "dp", price)
    assert result.cost == 2 * run + 5 * price


@pytest.mark.parametrize("rule", ["any", "subset", "transfer-after"])
def test_deep_checkpoints_recover_a_best_schedule(monkeypatch, rule):
    instance = generate("uniform", 6, 700)
    cost = solve(instance.requests, moves=rule, engine="dp", cost_only=True).cost
    monkeypatch.setattr(checkpoints, "_BUDGET", 0)
    assert checkpoints.levels_and_width(350, 768)[0] > 2
    assert solve(instance.requests, moves=rule, engine="dp").schedule.cost == cost


@pytest.mark.slow
def test_dp_and_lp_agree_at_ten_items():
    instance = generate("uniform", 10, 60)
    costs = {solve(instance.requests, instance.initial, engine=e).cost for e in ("dp", "lp")}
    assert len(costs) == 1


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize("certificate", [False, True])
def test_a_stopped_engine_gives_true_bounds(engine, certificate):
    stop = threading.Event()
    stop.set()
    for how in ({"stop": stop}, {"time_limit": 0}):
        result = solve("dbccdad", engine=engine, certificate=certificate, **how)
        assert result.status == "bounded"
        assert 17 == result.lower_bound < 18 <= result.cost == result.schedule.cost
        assert not certificate or check(result.certificate).lower_bound == 17


@pytest.mark.parametrize(
    ("engine", "rule", "size"),
    [("dp", "any", 13), ("dp", "any", 3000), ("dp", "subset", 13), ("cpsat", "free-only", 200)],
)
def test_what_cannot_fit_is_refused_with_advice_that_works(engine, rule, size):
    with pytest.raises(InputError, match=r"GB of memory .*engine auto"):
        solve(range(size), moves=rule, engine=engine)
    assert solve(range(size), moves=rule, engine="auto").status == "optimal"


@pytest.mark.parametrize("rule", MOVE_RULES)
def test_auto_chooses_by_size(rule):
    assert solve("bccca", moves=rule).engine == "dp"
    assert solve(range(40), moves=rule).engine == "lp"


def test_auto_falls_back_on_the_dp(monkeypatch):
    monkeypatch.setattr(auto, "choose", lambda *_: ("dp", 1e-9))
    result = solve("dbccdad")
    assert (result.engine, result.cost, result.status) == ("dp", 18, "optimal")
