"""Inserts and deletes: the reduction against brute force, and the online algorithms."""

import itertools
import random
from fractions import Fraction

import pytest

import brute
import listverify
from listupdate import (
    ALGORITHMS,
    Delete,
    DynamicInstance,
    InputError,
    Insert,
    algorithm_a,
    compare,
    compare_grid,
    online_cost,
    online_steps,
    pairwise_bound,
    solve,
)
from listupdate.problem.dynamic import DynamicSchedule
from listupdate.problem.operations import kind_and_item
from listupdate.problem.reduction import reduction_of
from listupdate.problem.schedule import Schedule

MODELS = [(1, False), (1, True), (2, True), (5, True)]


def parsed(text, initial, swap_cost=1, **options):
    kinds = {"+": Insert, "-": Delete}
    operations = [kinds[word[0]](word[1:]) if word[0] in kinds else word for word in text.split()]
    return DynamicInstance(operations, initial, swap_cost, **options)


def drawn(seed, swap_cost=1, paid=False, names="abcd", length=9):
    dice = random.Random(seed)
    initial = dice.sample(names, dice.randrange(len(names)))
    listed, operations = set(initial), []
    for item in dice.choices(names, k=dice.randint(length // 3, length)):
        kind = Insert if item not in listed else Delete if dice.random() < 0.2 else str
        listed ^= set() if kind is str else {item}
        operations.append(kind(item))
    return DynamicInstance(operations, initial, swap_cost, paid=paid)


EXAMPLE = parsed("b +d d -a c d", "abc")


@pytest.mark.parametrize(
    ("text", "initial", "costs"),
    [
        ("+c c c c", "ab", (6, 8, 10)),
        ("b +d d -a c d", "abc", (13, 15, 16)),
        ("+a -a +a", "", (3, 3, 3)),
        ("", "ab", (0, 0, 0)),
        ("", "", (0, 0, 0)),
    ],
)
def test_known_optima_are_certified(text, initial, costs):
    for (swap_cost, paid), cost in zip(MODELS, costs, strict=False):
        instance = parsed(text, initial, swap_cost, paid=paid)
        result = solve(instance, certificate=True)
        verdict = listverify.check(result.certificate)
        assert result.cost == result.schedule.cost == verdict.lower_bound == cost
        assert solve(instance, cost_only=True).cost == cost
        assert [step.request for step in result.schedule] == list(instance.requests)


@pytest.mark.parametrize(("swap_cost", "paid"), MODELS)
def test_the_optimum_is_that_of_brute_force(swap_cost, paid):
    for seed in range(40):
        instance = drawn(seed, swap_cost, paid)
        operations = list(map(kind_and_item, instance.requests))
        optimum, moves = brute.dynamic_optimum(operations, instance.initial, swap_cost, paid)
        assert DynamicSchedule(instance, moves).cost == optimum
        verdict = listverify.check(solve(instance, certificate=True).certificate)
        assert verdict.lower_bound == verdict.cost == optimum


@pytest.mark.parametrize(("swap_cost", "paid"), MODELS)
def test_any_schedule_crosses_the_reduction_and_comes_back_no_dearer(swap_cost, paid):
    for seed in range(100):
        dice, reduction = random.Random(seed), reduction_of(drawn(seed, swap_cost, paid), "any")
        size, length = len(reduction.static.initial), len(reduction.static.ranks)
        steps = sorted(dice.choices(range(length), k=8))
        moves = [(step, dice.randrange(size), dice.randrange(size)) for step in steps]
        static = Schedule(reduction.static, moves)
        dynamic = reduction.from_static(static)
        assert dynamic.cost <= static.cost - reduction.offset
        assert reduction.to_static(dynamic).cost == dynamic.cost + reduction.offset


@pytest.mark.parametrize("paid", [False, True])
def test_a_search_goes_on_from_a_result_or_a_certificate(paid, tmp_path):
    instance, path = drawn(1, 1, paid, "abcdefghij", 300), tmp_path / "proof.json"
    rough = solve(instance, engine="greedy", certificate=True)
    rough.save_certificate(path)
    assert rough.status == "bounded"
    best = solve(instance, start=path, certificate=True)
    assert best.status == "optimal"
    for start in (best, best.certificate):
        again = solve(instance, start=start, time_limit=0, certificate=True)
        assert (again.lower_bound, again.cost) == (best.cost, best.cost)
    with pytest.raises(InputError, match="forward moves"):
        solve(
            parsed("+c c", "ab"),
            start=solve(parsed("+c c", "ab", paid=True), certificate=True).certificate,
        )


def test_progress_and_the_gap_are_about_the_users_own_cost():
    instance, seen = drawn(1, 50, True, "abcdefghij", 300), []
    optimum = solve(instance, engine="lp", progress=seen.append).cost
    assert all((each.lower_bound or 0) <= optimum for each in seen)
    near = solve(instance, gap="0.1%")
    assert near.lower_bound <= optimum <= near.cost <= near.lower_bound * Fraction(1001, 1000)


def test_items_that_look_alike_are_certified():
    instance = DynamicInstance([Insert(1.5), "1.5", 1.5, Delete(1.5), Insert(1.5)], ["1.5"])
    assert listverify.certify(instance).verified


def test_the_default_list_and_misses():
    assert parsed("+c b -a c", None).initial == ("a", "b")
    assert parsed("a b a -a a", None, insert_misses=True) == parsed("+a +b a -a +a", "")


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: parsed("a -a a", "a"), "operation 3 accesses a, which is not on"),
        (lambda: parsed("-b", "a"), "operation 1 deletes b"),
        (lambda: parsed("+a", "a"), "on the list already"),
        (lambda: DynamicInstance([Insert([])]), "hashable"),
        (lambda: solve(EXAMPLE, moves="subset"), "static list"),
        (lambda: solve(EXAMPLE, swap_cost=10**7), "20,000,000 requests"),
        (lambda: compare(EXAMPLE, swap_cost=10**7), "20,000,000 requests"),
        (lambda: solve([Insert("a"), "a"]), "DynamicInstance"),
        (lambda: pairwise_bound(EXAMPLE), "not an item"),
        (lambda: algorithm_a(EXAMPLE), "not an item"),
        (lambda: listverify.explain(EXAMPLE), "not an item"),
        (lambda: online_cost("static", EXAMPLE), "no meaning"),
        (lambda: DynamicSchedule(EXAMPLE, [(0, 3, 0)]), "out of range"),
        (lambda: DynamicSchedule(EXAMPLE, [(2, 1, 0), (1, 1, 0)]), "out of order"),
    ],
)
def test_refusals(call, cause):
    with pytest.raises(InputError, match=cause):
        call()


def test_an_insert_is_served_as_a_request_to_the_last_item():
    for name in [*ALGORITHMS[:-1], "move-fraction(2)", "mtf-odd", "timestamp(2,0.5)"]:
        instance = parsed("b +c a c +d d c b", "ab")
        assert online_cost(name, instance) == online_cost(name, "bcacddcb", "abcd"), name


def test_a_function_sees_only_the_listed_items():
    seen = []
    steps = online_steps(lambda order, index, memory: seen.append("".join(order)) or 0, EXAMPLE)
    assert seen == ["abc", "bacd", "dbac", "dbc", "cdb"]
    assert steps == online_steps("mtf", EXAMPLE)
    assert (steps[3].request, steps[3].order) == (Delete("a"), ("d", "b", "c"))


@pytest.mark.parametrize("paid", [False, True])
def test_bit_costs_the_mean_over_all_its_bits(paid):
    def with_bits(bits):
        unused = iter(bits)
        of_item = {item: next(unused) for item in instance.initial}
        inserts = iter(kind for kind in instance.kinds if kind != "delete")

        def bit(order, index, memory):
            item = order[index]
            of_item[item] = 1 - (next(unused) if next(inserts) == "insert" else of_item[item])
            return 0 if of_item[item] else index

        return bit

    for seed in range(15):
        instance = drawn(seed, 1, paid)
        choices = list(itertools.product((0, 1), repeat=len(instance.items)))
        total = sum(online_cost(with_bits(bits), instance) for bits in choices)
        assert online_cost("bit", instance) == Fraction(total, len(choices))


def test_compare_has_one_cost_model_and_leaves_out_static(tmp_path):
    free, paid = compare(EXAMPLE), compare(EXAMPLE, paid=True)
    assert (free.optimum, free.costs["mtf"], paid.optimum, paid.costs["mtf"]) == (13, 15, 15, 22)
    assert (free.left_out, free.unfinished) == (("static",), ())
    for swap_costs, optima in (([1], [13]), ([1, 2], [15, 16]), ([1], [13])):
        grid = compare_grid({"example": EXAMPLE}, swap_costs, keep=tmp_path)
        assert [run.optimum for run in grid.runs] == optima
