"""The verification suite's claims as tests, and proof that the suite can fail."""

import json
from dataclasses import replace
from pathlib import Path

import pytest

import listupdate
from listupdate import Instance
from listupdate.engines import cpsat, dp, greedy, lp
from listupdate.engines.base import Outcome
from listupdate.problem.rules import RULES
from listverify import reference_cost
from listverify.costs import Costs
from listverify.instances import describe
from listverify.suite import runner
from listverify.suite.claims import CLAIMS
from listverify.suite.runner import examine
from support import SAMPLES

BY_NAME = {claim.name: claim for claim in CLAIMS}
PINNED = [json.loads(line) for line in (SAMPLES / "counterexamples.jsonl").read_text().splitlines()]
SMALLEST = {
    "transfer-after": "abc / bccac",
    "transfer-before": "abc / acbbc",
    "transfer-free": "abcd / bdccdad",
}


@pytest.fixture(scope="module")
def costs():
    return Costs()


def slow_unless_first(claim):
    """Of the claims that are made for each rule, a quick run tests the first."""
    slow = claim.name.startswith("engines/") and claim.name != "engines/any"
    return pytest.param(claim.name, marks=[pytest.mark.slow] * slow)


@pytest.mark.parametrize("name", [slow_unless_first(c) for c in CLAIMS if c.true and c.small])
def test_true_claims(name, costs):
    finding = examine(BY_NAME[name], 0, 12, costs)
    assert (finding.verdict, finding.counterexample, finding.detail) == ("not refuted", None, None)
    assert finding.instances > 155  # 150 are enumerated


@pytest.mark.parametrize("moves", SMALLEST)
def test_theorem_2_fails_on_long_lists_with_any_seed(moves, costs):
    finding = examine(BY_NAME[f"theorem-2-large/{moves}"], 1, 1, costs)
    assert finding.verdict == "refuted" and 12 <= len(finding.counterexample.initial) <= 26


def test_greedy_is_close_to_its_bound(costs):
    finding = examine(BY_NAME["greedy-quality"], 0, 32, costs)
    assert (finding.verdict, finding.instances) == ("not refuted", 4)


@pytest.mark.xfail(strict=True, raises=AssertionError, reason="Theorem 2 is false")
@pytest.mark.parametrize("moves", SMALLEST)
def test_theorem_2(moves, costs):
    assert examine(BY_NAME[f"theorem-2/{moves}"], 0, 12, costs).verdict != "refuted"


@pytest.mark.parametrize("case", PINNED, ids=lambda case: case["requests"])
def test_pinned_counterexamples(case):
    instance = Instance(case["requests"], case["list"])
    for moves, cost in {"any": case["optimum"], **case["restricted"]}.items():
        engines = [Costs().solved(instance, moves, engine).cost for engine in ("dp", "cpsat")]
        assert [*engines, reference_cost(instance, moves)] == [cost] * 3


@pytest.mark.parametrize("seed", [1, *(pytest.param(n, marks=pytest.mark.slow) for n in (2, 3))])
@pytest.mark.parametrize("moves", SMALLEST)
def test_any_seed_finds_a_smallest_counterexample(moves, seed, costs):
    finding = examine(BY_NAME[f"theorem-2/{moves}"], seed, 1, costs)
    assert (finding.verdict, describe(finding.counterexample)) == ("refuted", SMALLEST[moves])


def test_hypothesis_finds_a_failure_unaided(monkeypatch, costs):
    monkeypatch.setattr(runner, "_separating_instances", list)
    finding = examine(BY_NAME["theorem-2/transfer-after"], 0, 500, costs)
    assert finding.verdict == "refuted" and len(finding.counterexample.requests) <= 7


def believes_theorem_2(run, task, control):
    return run(replace(task, rule=RULES["transfer-after"]), control)


def ignores_the_rule(run, task, control):
    return run(replace(task, rule=RULES["any"]), control)


def never_moves(run, task, control):
    cost = sum(task.requests) + len(task.requests)
    return Outcome(cost, cost, ())


def ignores_the_swap_cost(run, task, control):
    return run(replace(task, swap_cost=1) if task.cost_only else task, control)


def never_moves_but_says_so(run, task, control):
    return Outcome(len(task.requests), sum(task.requests) + len(task.requests), ())


def fails_on_seven_items(run, task, control):
    return never_moves(run, task, control) if task.size == 7 else run(task, control)


def crashes(run, task, control):
    raise IndexError("planted")


def plant(monkeypatch, engine, fault):
    sound = engine.run
    monkeypatch.setattr(engine, "run", lambda task, control: fault(sound, task, control))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("engine", "fault", "name", "verdict"),
    [
        (dp, believes_theorem_2, "engines/any", "error"),
        (dp, believes_theorem_2, "footnote", "refuted"),
        (dp, ignores_the_rule, "engines/transfer-free", "error"),
        (dp, ignores_the_swap_cost, "engines/subset", "error"),
        (dp, never_moves, "theorem-1", "refuted"),
        (dp, never_moves, "algorithm-a", "refuted"),
        (dp, crashes, "theorem-2/transfer-after", "error"),
        (cpsat, believes_theorem_2, "engines/any", "refuted"),
        (cpsat, believes_theorem_2, "theorem-2/transfer-after", "not refuted"),
        (lp, never_moves, "lp", "error"),
        (greedy, never_moves, "greedy", "refuted"),
        (greedy, never_moves_but_says_so, "greedy-quality", "refuted"),
        (lp, ignores_the_rule, "lp/transfer-after", "error"),
    ],
    ids=lambda value: getattr(value, "__name__", value).split(".")[-1],
)
def test_a_planted_fault_is_caught(monkeypatch, engine, fault, name, verdict):
    plant(monkeypatch, engine, fault)
    finding = examine(BY_NAME[name], 0, 10, Costs())
    assert (finding.verdict, finding.as_documented) == (verdict, False)


@pytest.mark.parametrize(
    ("function", "name"), [("pairwise_bound", "bounds"), ("online_cost", "mtf")]
)
def test_a_function_that_is_off_by_one_is_caught(monkeypatch, costs, function, name):
    sound = getattr(listupdate, function)
    monkeypatch.setattr(listupdate, function, lambda *arguments: sound(*arguments) + 1)
    assert examine(BY_NAME[name], 0, 1, costs).verdict == "refuted"


def test_a_reduction_of_another_problem_is_caught(monkeypatch):
    sound = listupdate.solve

    def always_paid(instance, **options):
        return sound(listupdate.DynamicInstance(instance, paid=True), **options)

    monkeypatch.setattr(listupdate, "solve", always_paid)
    assert examine(BY_NAME["dynamic"], 0, 10, Costs()).verdict == "refuted"


@pytest.mark.slow
def test_a_fault_that_needs_seven_items_is_caught(monkeypatch):
    plant(monkeypatch, dp, fails_on_seven_items)
    finding = examine(BY_NAME["engines/free-only"], 0, 1, Costs())
    assert not finding.as_documented and len(finding.counterexample.initial) == 7


def test_a_solver_that_sorts_the_list_is_caught(monkeypatch):
    sound = listupdate.solve

    def solve(instance, **options):
        return sound(instance, sorted(instance.initial), **options)

    monkeypatch.setattr(listupdate, "solve", solve)
    assert examine(BY_NAME["renaming"], 0, 1, Costs()).verdict == "refuted"


def test_a_false_optimum_from_presolve_is_run_again(monkeypatch):
    def fault(run, task, control):
        return never_moves(run, task, control) if task.presolve else run(task, control)

    plant(monkeypatch, cpsat, fault)
    assert Costs().disagreement(Instance("ccc", "abc"), "any") is None


@pytest.fixture
def two_claims(monkeypatch):
    monkeypatch.setattr(
        runner, "CLAIMS", [BY_NAME["theorem-2/transfer-after"], BY_NAME["footnote"]]
    )


def test_command(cli, two_claims):
    answer = cli("suite --examples 3")
    assert answer.code == 0 and "abc / bccac (10 against 9)" in answer.out
    assert "not refuted in" in answer.out and "proved" not in answer.out
    assert not list(Path().iterdir())


def test_every_row_fits_the_line():
    rest = len("  10000  not refuted in 10000 instances")
    assert max(len(claim.statement) for claim in CLAIMS) + rest <= 80


@pytest.mark.slow
def test_command_exits_1_on_a_fault(cli, two_claims, monkeypatch):
    plant(monkeypatch, dp, believes_theorem_2)
    answer = cli("suite --examples 3 --json")
    assert (answer.code, answer.json["ok"]) == (1, False)
    assert [claim["verdict"] for claim in answer.json["claims"]] == ["refuted", "refuted"]


@pytest.mark.parametrize("words", ["--examples 0", "--seed -1"])
def test_refusals(cli, words):
    assert cli(f"suite {words}").refused("must be")
