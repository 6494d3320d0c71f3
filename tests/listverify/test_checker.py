"""The checker accepts real proofs, and never anything false."""

import itertools
import json
import math
import random
import shutil
import subprocess
import sys
from fractions import Fraction

import pytest
from hypothesis import given, settings

import brute
from listupdate import MOVE_RULES, DynamicInstance, InputError, Instance, Schedule, solve
from listupdate.problem.dynamic import DynamicSchedule
from listupdate.problem.operations import Delete, Insert
from listverify import FalseClaim, Unreadable, check, checker
from proofs import (
    BRANCHING,
    DYNAMIC,
    FALSE_CLAIMS,
    ORIGINALS,
    REFUTATION,
    SAMPLE,
    dynamic,
    dynamic_proofs,
    dynamic_schedules,
    evidence,
    leaf,
    least_cost,
    mutants,
    refutation,
    sample,
    schedules,
    with_tree,
)
from support import SAMPLES


def accepted(certificate):
    try:
        return check(certificate)
    except (FalseClaim, Unreadable):
        return None


def test_version_1_samples_verify():
    assert (check(SAMPLE).cost, check(SAMPLE).lower_bound) == (18, 18)
    assert "is exactly 841" in str(check(BRANCHING))


def test_the_version_2_sample_verifies():
    verdict = check(SAMPLES / "certificate-v2.json")
    assert (verdict.moves, verdict.lower_bound) == ("free-only", verdict.cost)


def test_an_interval_is_not_called_the_optimum():
    verdict = check(sample(parts=[], lower_bound=17))
    assert "interval [17, 18]" in str(verdict)
    assert "exactly" not in str(verdict)


@pytest.mark.parametrize("side", ["yes", "no"])
def test_each_side_of_a_branch_must_hold(side):
    certificate = json.loads(BRANCHING.read_text())
    [tree] = [part["tree"] for part in certificate["parts"] if "branch" in part["tree"]]
    tree[side]["multipliers"] = [0] * len(tree[side]["multipliers"])
    with pytest.raises(FalseClaim):
        check(certificate)
    del tree[side]
    with pytest.raises(Unreadable, match="keys"):
        check(certificate)


def test_a_refutation_names_its_rule_and_both_costs():
    verdict = check(REFUTATION)
    assert str(verdict).startswith(
        "verified: a counterexample: a schedule under any costs 9, "
        "but the least cost under transfer-after is exactly 10"
    )
    costs = {"cost": 10, "lower_bound": 10, "counterexample_cost": 9}
    named = {"verified": True, "moves": "transfer-after", "counterexample": True}
    assert verdict.as_json() == costs | named


def test_a_bound_under_a_rule_is_no_counterexample_and_no_optimum():
    certificate = refutation()
    del certificate["counterexample"]
    verdict = check(certificate)
    assert verdict.as_json()["counterexample"] is False
    assert "optimum" not in str(verdict)


def test_progress_rises_to_one():
    fractions = []
    check(BRANCHING, progress=fractions.append)
    assert len(fractions) > 2
    assert fractions == sorted(fractions)
    assert fractions[-1] == 1


@pytest.mark.parametrize(("certificate", "cause"), FALSE_CLAIMS)
def test_false_claims(certificate, cause):
    with pytest.raises(FalseClaim, match=cause):
        check(certificate)


@pytest.mark.parametrize(
    "certificate",
    [
        [],
        sample(version=2),
        sample(version=3),
        sample(version=4),
        sample(moves="any"),
        sample(counterexample=refutation()["counterexample"]),
        refutation(moves="transfer"),
        refutation(moves=["any"]),
        refutation(moves="free-only", swap_cost=2),
        refutation(counterexample=None),
        refutation(counterexample={"cost": 9}),
        sample(version=True),
        sample(status="optimal"),
        sample(cost=18.0),
        sample(swap_cost=0),
        sample(swap_cost=10**100),
        sample(list=list("abcc")),
        sample(list="abcd"),
        sample(list=[0, 1], requests=[True]),
        sample(requests=list("dbccdaz")),
        sample(requests=[["d"]]),
        sample(list=list(range(10**5)), requests=[0] * 10**5),
        sample(list=list(range(10**5)), requests=[0], schedule=[[0, 99_999, 0]] * 20_000),
        with_tree(leaf(1, 0.5)),
        with_tree(leaf(1, True)),
        with_tree(leaf(1, "1")),
        with_tree(leaf(1)),
        with_tree(None),
        sample(list=[*"abcd", 10**100]),
        sample(list=[*"abcd", -(10**100)]),
        dynamic(version=1),
        dynamic(moves="any"),
        dynamic(paid=0),
        dynamic(swap_cost=2),
        dynamic(swap_cost=10**7, paid=True),
        dynamic("+a"),
        dynamic("d"),
        dynamic("-a -a"),
        dynamic(operations=["a"]),
        dynamic(operations=[["find", "a"]]),
        dynamic(operations=[["insert"]]),
        dynamic(operations=[["insert", True]]),
        dynamic(operations=[["insert", 10**100]]),
    ],
)
def test_unreadable(certificate):
    with pytest.raises(Unreadable):
        check(certificate)


def test_a_tree_has_a_greatest_depth():
    triangles, tree = [[step, 0, 1, 2] for step in range(101)], leaf(*[0] * 101)
    certificate = sample(requests=["a"] * 101, schedule=[], cost=101, lower_bound=101)
    for step in range(100):
        tree = {"branch": [step, 0, 1], "yes": tree, "no": leaf(*[0] * 101)}
    assert check(certificate | {"parts": [{"triangles": triangles, "tree": tree}]}).cost == 101
    tree = {"branch": [100, 0, 1], "yes": tree, "no": tree}
    with pytest.raises(Unreadable, match="deep"):
        check(certificate | {"parts": [{"triangles": triangles, "tree": tree}]})


def test_the_solver_certifies_just_what_the_checker_reads():
    assert check(solve("ba", swap_cost=checker.NUMBERS_BELOW - 1, certificate=True).certificate)
    with pytest.raises(InputError, match="100 digits"):
        solve("ba", swap_cost=checker.NUMBERS_BELOW, certificate=True)
    assert check(solve([0], [checker.NUMBERS_BELOW - 1, 0], certificate=True).certificate)
    with pytest.raises(InputError, match="100 digits"):
        solve([0], [-checker.NUMBERS_BELOW, 0], certificate=True)
    with pytest.raises(InputError, match=f"{checker.MOST_WORK:,}"):
        solve([0] * 10**4, range(checker.MOST_WORK // 10**4 + 1), certificate=True)


@pytest.mark.parametrize(
    ("content", "code"),
    [
        (SAMPLE.read_bytes(), 0),
        (SAMPLE.read_text().encode("utf-16"), 0),
        (json.dumps(sample(lower_bound=19)).encode(), 1),
        (SAMPLE.read_bytes().replace(b'"cost"', b'"cost": 1, "cost"'), 2),
        (SAMPLE.read_bytes()[:-20], 2),
        (b"[" * 10**5, 2),
        (b"9" * 10**5, 2),
        (b"\xff\xfe\xfd", 2),
        (b"", 2),
        (None, 2),
    ],
    ids=range(10),
)
def test_the_file_runs_on_its_own(tmp_path, content, code):
    """-I and -S leave nothing but the standard library to import."""
    shutil.copy(checker.__file__, tmp_path)
    if content is not None:
        (tmp_path / "proof.json").write_bytes(content)
    line = [sys.executable, "-I", "-S", "checker.py", "proof.json", "--json"]
    done = subprocess.run(line, cwd=tmp_path, capture_output=True, text=True)
    assert (done.returncode, len(done.stderr.splitlines())) == (code, min(code, 1))
    answer = json.loads(done.stdout)
    assert (answer["verified"], answer["lower_bound"]) == ((False, None) if code else (True, 18))


@pytest.mark.slow
@settings(max_examples=1500)
@given(mutants())
def test_no_mutation_gets_a_false_claim_accepted(certificate):
    if verdict := accepted(certificate):
        assert verdict.moves == certificate.get("moves", "any")
        assert verdict.lower_bound <= least_cost(certificate, verdict.moves) <= verdict.cost
        if verdict.counterexample:
            assert least_cost(certificate, "any") <= verdict.counterexample_cost
            assert verdict.counterexample_cost < verdict.lower_bound


@pytest.mark.parametrize("rule", MOVE_RULES)
def test_a_proof_for_one_rule_proves_nothing_false_for_another(rule):
    for original in ORIGINALS:
        certificate = original | {"version": 2, "moves": rule}
        if verdict := accepted(certificate):
            assert verdict.lower_bound <= least_cost(certificate, rule) <= verdict.cost


@pytest.mark.slow
@settings(max_examples=400)
@given(evidence(most_parts=3))
def test_no_evidence_proves_more_than_the_optimum(certificate):
    best = least_cost(certificate, certificate["moves"])
    with pytest.raises(FalseClaim, match="proves the lower bound"):
        check(certificate | {"lower_bound": best + 1})


@settings(max_examples=200)
@given(schedules())
def test_the_replay_is_that_of_the_solver(certificate):
    instance = Instance(*(certificate[key] for key in ("requests", "list", "swap_cost")))
    try:
        cost = Schedule(instance, certificate["schedule"], certificate["moves"]).cost
    except InputError:
        with pytest.raises(FalseClaim, match="forbids"):
            check(certificate)
    else:
        assert check(certificate | {"cost": cost}).cost == cost


def test_a_dynamic_verdict_speaks_of_the_users_problem():
    assert str(check(DYNAMIC)) == (
        "verified: the dynamic optimum, with forward moves free, is exactly 19 "
        "(initial items: 3, operations: 8, swap cost: 1)"
    )
    named = {"verified": True, "dynamic": True, "paid": False}
    assert check(DYNAMIC).as_json() == {"cost": 19, "lower_bound": 19, **named}


def test_the_reduction_proves_the_dynamic_optimum_and_no_more():
    for certificate in dynamic_proofs(60):
        best = certificate["cost"]
        assert check(certificate).lower_bound == best
        with pytest.raises(FalseClaim, match=f"the lower bound {best}, not"):
            check(certificate | {"lower_bound": best + 1})


@settings(max_examples=300)
@given(mutants([dynamic(), dynamic(paid=True, cost=20, lower_bound=18, parts=[])]))
def test_no_mutation_gets_a_false_dynamic_claim_accepted(certificate):
    if verdict := accepted(certificate):
        assert verdict.lower_bound <= least_cost(certificate, "any") <= verdict.cost


@given(dynamic_schedules())
def test_the_dynamic_replay_is_that_of_the_solver(certificate):
    operations = [Insert("d"), *"bccdd", Delete("a"), "d"]
    instance = DynamicInstance(operations, "abc", paid=certificate["paid"])
    try:
        cost = DynamicSchedule(instance, certificate["schedule"]).cost
    except InputError:
        with pytest.raises(FalseClaim, match="out of range"):
            check(certificate)
    else:
        assert check(certificate | {"cost": cost}).cost == cost


@pytest.mark.parametrize("rule", MOVE_RULES)
def test_with_no_parts_the_bound_is_the_pairwise_one(rule):
    draw = random.Random(rule)
    for _ in range(30):
        requests = [x for x in draw.choices(range(4), k=9) for _ in range(draw.randint(1, 5))]
        price = 1 if "free" in rule else draw.randint(1, 4)
        instance = {"list": list(range(5)), "requests": requests, "swap_cost": price}
        claim = {"schedule": [], "cost": sum(requests) + len(requests), "lower_bound": 10**6}
        with pytest.raises(FalseClaim, match=f"bound {brute.pairwise(requests, range(5), price)},"):
            check(sample(version=2, moves=rule, parts=[], **instance, **claim))


def test_items_that_are_brackets_are_not_counted_as_arrays(tmp_path):
    items = ["[{[", '"[\\']
    claim = {"schedule": [], "parts": [], "cost": 6000, "lower_bound": 6000}
    (tmp_path / "c").write_text(json.dumps(sample(list=items, requests=items * 2000, **claim)))
    assert check(tmp_path / "c").cost == 6000


def _plain_price(certificate, step, old, new):
    """What a pair pays to go from one order to another before a step, as the docs state it."""
    rule, price = certificate["moves"], certificate["swap_cost"]
    if old == new:
        return 0
    if rule in ("any", "subset") or (step == 0 and rule != "free-only"):
        return price
    mover = certificate["requests"][step if rule == "transfer-before" else step - 1]
    if step == 0 or mover not in new:
        return 10**100
    if mover == new[0]:
        return 0 if "free" in rule else price
    return 10**100 if rule == "free-only" else price


def _plain_bound(certificate, triangles, node, fixed):
    """The bound of a single part, by a shortest path for each pair through every step."""
    if "branch" in node:
        step, a, b = node["branch"]
        return min(
            _plain_bound(certificate, triangles, node["yes"], {*fixed, (step, a, b)}),
            _plain_bound(certificate, triangles, node["no"], {*fixed, (step, b, a)}),
        )
    total, extra = len(certificate["requests"]), {}
    for (step, a, b, c), multiplier in zip(triangles, node["multipliers"], strict=True):
        total -= 2 * (weight := Fraction(multiplier, node["denominator"]))
        for side in ((step, a, b), (step, b, c), (step, c, a)):
            extra[side] = extra.get(side, 0) + weight
    for pair in itertools.combinations(certificate["list"], 2):
        best = {pair: 0}
        for step, item in enumerate(certificate["requests"]):
            best = {
                new: min(
                    cost + _plain_price(certificate, step, old, new) for old, cost in best.items()
                )
                + (item == new[1])
                + extra.get((step, *new), 0)
                for new in (pair, pair[::-1])
                if (step, *new[::-1]) not in fixed
            }
        total += min(best.values())
    return math.ceil(total)


@settings(max_examples=200)
@given(evidence(most_parts=1))
def test_the_bound_is_that_of_a_second_checker(certificate):
    [part] = certificate["parts"]
    bound = _plain_bound(certificate, part["triangles"], part["tree"], set())
    with pytest.raises(FalseClaim, match=f"the lower bound {bound}, not"):
        check(certificate | {"lower_bound": bound + 1})
