"""`explain`: the two schedules, the marked moves, and the paper's construction."""

import json
from itertools import pairwise
from pathlib import Path

import pytest
from hypothesis import given, settings, strategies

from listupdate import MOVE_RULES, InputError, Instance, Schedule, generate
from listverify import explain, reference_cost
from listverify.costs import gap
from listverify.instances import every_instance
from listverify.lab.construction import Breakdown, Swap, construct

RESTRICTED = [moves for moves in MOVE_RULES if moves != "any"]
COUNTEREXAMPLE = "explain --list abc --requests bccca"


def test_the_smallest_counterexample():
    """c passes both b and a before request 2, and the proof makes those swaps at two times."""
    result = explain(Instance("bccca", "abc"))
    assert ["".join(step.order) for step in result.optimal] == ["abc", "cab", "cab", "cab", "cab"]
    assert (result.optimal.cost, result.restricted.cost, result.forbidden) == (9, 10, (1,))
    assert result.construction.swaps[:2] == (Swap("a", "c", 2, 0), Swap("b", "c", 2, 1))
    assert result.construction.breakdown == Breakdown("cycle", 1, ("a", "b", "c"))


@settings(max_examples=80)
@given(
    strategies.sampled_from(RESTRICTED), strategies.integers(0, 10**6), strategies.integers(1, 3)
)
def test_a_move_is_marked_on_counterexamples_only(moves, seed, swap_cost):
    instance = generate("bursty", 4, 30, seed, swap_cost=1 if "free" in moves else swap_cost)
    result = explain(instance, moves)
    assert result.optimal.cost == reference_cost(instance)
    assert bool(result.forbidden) == result.is_counterexample
    if built := result.construction.schedule:
        assert (built.rule, built.cost) == ("transfer-after", result.optimal.cost)


@pytest.mark.parametrize("moves", ["transfer-after", "transfer-before"])
def test_the_marks_are_exactly_the_moves_that_the_solver_forbids(moves):
    instance = generate("uniform", 5, 300)
    result = explain(instance, moves)
    forbidden = []
    for step, (old, new) in enumerate(pairwise(result.optimal), 1):
        pair = Instance([old.request, new.request], old.order)
        try:
            Schedule.from_orders(pair, [old.order, new.order], moves)
        except InputError:
            forbidden.append(step)
    assert forbidden and result.forbidden == tuple(forbidden)


def test_the_construction_breaks_on_every_counterexample():
    failing = [each for each in every_instance(3, 6) if gap(each, "transfer-after")]
    assert len(failing) == 6
    assert all(explain(each).construction.breakdown for each in failing)


def test_the_construction_can_also_put_two_swaps_of_a_pair_out_of_order():
    """b passes a after a's access, and the swap back is charged to b, which is never requested."""
    orders = ["abcd", "bcad", "adbc"]
    source = Schedule.from_orders(Instance("acd", "abcd"), orders, "subset")
    assert construct(source).breakdown == Breakdown("repeat", 1, ("b", "a"))


def test_text(cli):
    lines = cli(COUNTEREXAMPLE).out.splitlines()
    assert "A counterexample: the optimum is 9, but transfer-after costs 10." in lines
    assert ["2", "c", "*", "cab", "2", "1", "5"] in [line.split()[:7] for line in lines]
    assert lines[-1].endswith("a precedes b, b precedes c and c precedes a, a cycle.")


@pytest.mark.parametrize(
    ("words", "requests"),
    [("--list abc --moves transfer-free", "bccca"), ("--list abc", ""), ("--list a", "aa")],
)
def test_no_counterexample(cli, words, requests):
    answer = cli(f"explain {words} --plot wiring.svg --requests", requests)
    assert answer.code == 0 and "Not a counterexample" in answer.out and "*" not in answer.out


def test_json(cli):
    document = cli(f"{COUNTEREXAMPLE} --json").json
    assert [step["total"] for step in document["optimal_schedule"]] == [2, 5, 6, 7, 9]
    assert document["restricted_schedule"][-1]["total"] == document["restricted"] == 10
    assert document["forbidden"] == [2]
    assert document["construction"]["breakdown"]["items"] == ["a", "b", "c"]


def test_a_long_table_is_cut_to_the_rows_near_the_marks(cli):
    out = cli("explain --list abc --requests", "a" * 100 + "bccca" + "a" * 100).out
    assert len(out.splitlines()) < 45
    assert ["102", "c", "*"] in [line.split()[:3] for line in out.splitlines()]


def test_items_stay_text(cli):
    a, b, c = items = ["$x_1$", "50%&\\", "[red]\x1b\n"]
    Path("odd.json").write_text(json.dumps({"list": items, "requests": [b, c, c, c, a]}))
    text = cli("explain odd.json --plot odd.svg").out
    assert r"[red]\x1b\n" in text and "\x1b" not in text
    lines = cli("explain odd.json --latex").out.splitlines()
    start = lines.index(r"\begin{tabular}{rl|clrrr|lrrr}")
    assert all(line.startswith("%") for line in lines[:start])
    assert lines[start + 3].startswith(r"1 & \texttt{50\%\&\char92{}} &")
    assert lines[start + 7].startswith(r"5 & \texttt{\$x\char95{}1\$} &")


@pytest.mark.parametrize(
    ("kind", "start"), [("svg", b"<?xml"), ("png", b"\x89PNG"), ("pdf", b"%PDF")]
)
def test_plot(cli, kind, start):
    assert cli(f"{COUNTEREXAMPLE} --plot wiring.{kind}").code == 0
    assert Path(f"wiring.{kind}").read_bytes().startswith(start)


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (f"{COUNTEREXAMPLE} --moves any", "no restricted move rule"),
        (f"{COUNTEREXAMPLE} --latex --json", "either"),
        (f"{COUNTEREXAMPLE} --plot wiring.jpg", ".svg"),
        (f"{COUNTEREXAMPLE} --moves free-only --swap-cost 2", "swap cost 1"),
        ("explain missing.json", "missing.json"),
        ("explain --requests abcdefghijklmnopqrstuvwxyz", "--top"),
    ],
)
def test_refusals(cli, words, cause):
    assert cli(words).refused(cause)
