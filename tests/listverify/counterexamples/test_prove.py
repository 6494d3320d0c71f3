"""`prove`: verdicts for every length, and worst long-run ratios."""

import json
from fractions import Fraction

import pytest

from listupdate import MOVE_RULES, Instance, pairwise_bound
from listverify import prove, reference_cost
from listverify.costs import Costs
from listverify.instances import describe
from support import SAMPLES

dp_cost = Costs().cost_only
RESTRICTED = [moves for moves in MOVE_RULES if moves != "any"]
PERIODS = [json.loads(line) for line in (SAMPLES / "periods.jsonl").read_text().splitlines()]


def both_costs(instance, claim, cost=dp_cost):
    """Return the dearer and the cheaper of the two costs that a claim compares."""
    if claim == "pairwise":
        return cost(instance, "any"), pairwise_bound(instance.requests, instance.initial)
    return cost(instance, claim), cost(instance, "any")


def growth(period, claim):
    """Return what a period adds to both costs, once the start is forgotten."""
    early, late = (
        both_costs(Instance(period.requests * times, period.initial), claim) for times in (12, 24)
    )
    return tuple(Fraction(after - before, 12) for before, after in zip(early, late, strict=True))


def proof_of(claim, items, **options):
    if claim == "pairwise":
        return prove(items, pairwise=True, **options)
    return prove(items, claim, **options)


@pytest.mark.parametrize(
    ("claim", "items"),
    [(claim, items) for claim in [*RESTRICTED, "pairwise"] for items in (1, 2)]
    + [("transfer-free", 3), ("pairwise", 3), ("subset", 3), ("subset", 4)],
)
def test_what_holds_at_every_length(claim, items):
    proof = proof_of(claim, items)
    assert (proof.verdict, proof.witness, proof.worst_ratio) == ("holds", None, 1)


@pytest.mark.parametrize(
    ("claim", "items", "witness", "ratio"),
    [
        ("transfer-after", 3, "abc / bccac", "11/10"),
        ("transfer-before", 3, "abc / acbbc", "11/10"),
        ("free-only", 3, "abc / cbbc", "11/10"),
        pytest.param("transfer-after", 4, "abcd / bccac", "9/8", marks=pytest.mark.slow),
        ("transfer-free", 4, "abcd / bdccdad", "18/17"),
        ("pairwise", 4, "abcd / dbccdad", "19/18"),
    ],
)
def test_refutations_and_ratios_are_borne_out_by_the_other_solvers(claim, items, witness, ratio):
    proof = proof_of(claim, items)
    assert (proof.verdict, describe(proof.witness)) == ("refuted", witness)
    dear, cheap = both_costs(proof.witness, claim, reference_cost)
    assert dear == cheap + 1
    assert proof.worst_ratio == Fraction(ratio)
    assert growth(proof.period, claim) == proof.period_costs


@pytest.mark.parametrize("case", PERIODS, ids=lambda case: f"{case['claim']}-{case['ratio']}")
def test_pinned_periodic_witnesses(case):
    """Those on five items take the search half a minute each, and the DP a moment to confirm."""
    assert Fraction(*growth(Instance(case["period"]), case["claim"])) == Fraction(case["ratio"])


def test_an_open_graph_gives_only_a_lower_bound():
    proof = prove(4, max_states=2000)
    assert (proof.verdict, proof.closed, proof.worst_ratio) == ("refuted", False, None)
    assert Fraction(11, 10) <= proof.ratio_lower_bound <= Fraction(9, 8)
    assert growth(proof.period, "transfer-after") == proof.period_costs


def test_no_state_limit_turns_a_false_claim_into_holds():
    proofs = [prove(4, "transfer-free", max_states=limit) for limit in (1, 2, 10, 30, 100, 1000)]
    assert {proof.verdict for proof in proofs} == {"unknown", "refuted"}
    assert all(proof.cleared < 7 and proof.worst_ratio is None for proof in proofs)


def test_command(cli):
    document = cli("prove --items 3 --json").json
    assert (document["verdict"], document["worst_ratio"]) == ("refuted", "11/10")
    assert document["witness"] == {"list": list("abc"), "requests": list("bccac")}
    assert "exactly 11/10" in cli("prove --items 3").out
    assert "Verdict: holds" in cli("prove --items 3 --pairwise").out


def test_command_at_the_state_limit(cli):
    document = cli("prove --items 5 --moves subset --max-states 50 --json").json
    assert (document["verdict"], document["worst_ratio"]) == ("unknown", None)
    assert "still open" in cli("prove --items 5 --moves subset --max-states 50").out


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("--items 0", "items must be"),
        ("--items 7", "at most 6 items"),
        ("--items 3 --moves any", "no restricted move rule"),
        ("--items 3 --moves subset --pairwise", "not both"),
        ("--items 3 --max-states 0", "max states must be"),
        ("--items 6 --max-states 1000000000", "8 GB"),
    ],
)
def test_refusals(cli, words, cause):
    assert cli(f"prove {words}").refused(cause)
