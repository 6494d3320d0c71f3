"""`family`: long-run costs, and the theorem on blocks in docs/findings.md."""

import re
from fractions import Fraction
from itertools import groupby
from pathlib import Path

import pytest

from listupdate import MOVE_RULES, Instance, generate, read_instance
from listverify import check
from listverify.costs import Costs
from listverify.counterexamples.family import family, in_blocks
from support import ROOT

dp_cost = Costs().cost_only
PERIOD = "abbbccbaaacc"  # `prove --items 3` finds that it adds 22 and 20


def test_blocks_are_visited_back_and_forth():
    assert in_blocks(Instance("baab", "ab"), 2) == Instance("cdaabbdc", "abcd")


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("items", [3, 4])
def test_the_theorem_on_blocks(items, seed):
    base = generate("bursty", items, 14, seed)
    length, runs = 14, len(list(groupby(base.ranks)))
    for moves in MOVE_RULES:
        predicted = 2 * length + runs + 4 * (dp_cost(base, moves) - length)
        cost = dp_cost(in_blocks(base, 2), moves)
        assert cost == predicted if moves == "any" else cost >= predicted


@pytest.mark.parametrize("blocks", [1, 2])
@pytest.mark.parametrize(
    ("period", "moves"), [(PERIOD, "transfer-after"), ("cbbcaaac", "free-only")]
)
def test_period_costs_are_what_further_periods_add(period, moves, blocks):
    short, long = (family(period, moves, blocks=blocks, repeat=n) for n in (6, 18))
    restricted, optimum = short.period_costs
    assert long.optimum_bounds[0] - short.optimum_bounds[0] == 12 * optimum
    added = long.restricted_bounds[0] - short.restricted_bounds[0]
    assert added == 12 * restricted if blocks == 1 else added >= 12 * restricted


def test_ratios_grow_with_the_blocks():
    """The period has 12 requests in 6 runs, so the limit is (10 + 3) / (8 + 3)."""
    result = family(PERIOD)
    assert (result.long_run_ratio, result.limit) == (Fraction(11, 10), Fraction(13, 11))


@pytest.mark.parametrize(
    ("name", "moves", "added"),
    [
        ("after", "transfer-after", (246, 210)),
        ("before", "transfer-before", (246, 210)),
        ("before", "free-only", (246, 210)),
        ("free", "transfer-free", (84, 78)),
    ],
)
def test_the_witnesses_in_the_findings(name, moves, added):
    """The page's 41/35 and 14/13, from the DP and not from `family`'s work functions."""
    page = (ROOT / "docs" / "findings.md").read_text("utf-8")
    period = re.sub("[^a-f]", "", re.search(rf"echo ([^>]*)> {name}.txt", page)[1])
    for rule, cost in zip((moves, "any"), added, strict=True):
        short, long = (dp_cost(Instance(period * n), rule) for n in (4, 10))
        assert long - short == 6 * cost


def test_no_long_run_is_claimed_for_a_long_list(cli):
    assert family("abcdefg").long_run_ratio is None
    assert "Long-run ratio: not found" in cli("family --requests abcdefg").out


def test_command(cli):
    words = f"family --requests {PERIOD} --blocks 4 --repeat 2"
    document = cli(f"{words} --out big.json --certificate proof.json --json").json
    verdict = check("proof.json")
    assert verdict.items == len(read_instance("big.json").initial) == 12
    assert Fraction(verdict.lower_bound, verdict.counterexample_cost) == Fraction(document["ratio"])
    assert document["period_costs"] == ["244", "212"]  # 4 * 12 + 6 * 6 + 16 * (10 or 8)
    assert "Long-run ratio: at least 61/53" in cli(words).out


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("--blocks 0", "blocks must be"),
        ("--blocks 2 --swap-cost 2", "swap cost 1"),
        ("--repeat 1000000000", "at most"),
        ("--moves any", "no restricted move rule"),
        ("--out a.json --certificate a.json", "two outputs"),
    ],
)
def test_refusals(cli, words, cause):
    assert cli(f"family --requests abc {words}").refused(cause)
    assert not list(Path().iterdir())
