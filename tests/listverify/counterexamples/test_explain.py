"""`explain`: the two schedules, the marked moves, and the paper's construction."""

import json
import re
import shutil
import subprocess
from itertools import pairwise, permutations, product
from pathlib import Path
from string import ascii_lowercase

import pytest
from hypothesis import given, settings, strategies

from listupdate import (
    MOVE_RULES,
    EngineError,
    InputError,
    Instance,
    Schedule,
    generate,
    write_instance,
)
from listupdate.runtime.control import Control
from listupdate.runtime.labels import columns
from listverify import check, explain, reference, reference_cost
from listverify.costs import Costs
from listverify.counterexamples.construction import Breakdown, Swap, construct
from listverify.counterexamples.tie_breaking import swappable_pairs
from listverify.instances import every_instance

gap = Costs().gap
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
    assert sum(each.loss for each in result.stretches) == gap(instance, moves)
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
    assert construct(source, Control()).breakdown == Breakdown("repeat", 1, ("b", "a"))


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
    latex = cli("explain odd.json --latex").out
    assert r"\texttt{50\%\&\char92{}" in latex and r"\texttt{\char36{}x\char95{}1\char36{}" in latex


NAMES = {
    "letters": "abc",
    "greek": ["α", "Ωμέγα", "Α"],  # noqa: RUF001
    "odd": ["é ß", "日本", "*", "$x_1^%&#{}~\\", "!`", "Ж"],
    "long": [f"https://example.org/{'folder/' * 12}{n}" for n in range(4)],
    "many": [f"item{n}" for n in range(40)],
}


def write_trace(items, length):
    """Start with the counterexample, on the first three items, and then request the first."""
    a, b, c = items[:3]
    requests = [b, c, c, c] + [a] * (length - 4)
    Path("trace.json").write_text(json.dumps({"list": list(items), "requests": requests}))


@pytest.mark.parametrize("items", NAMES.values(), ids=NAMES)
def test_text_fits_the_line(cli, items):
    write_trace(items, 8)
    out = cli("explain trace.json").out
    assert "a cycle" in " ".join(out.split()) and max(map(columns, out.splitlines())) <= 80


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is not installed")
def test_latex_compiles_and_fits_the_page(cli):
    """TeX logs a box that is too wide or too tall as overfull, and a glyph that it lacks."""
    for name, items in NAMES.items():
        write_trace(items, 70)
        latex = cli("explain trace.json --latex").out
        assert r"$\ast$ transfer-after cannot make the move" in latex
        Path(f"{name}.tex").write_text(latex, "utf-8")
    inputs = "".join(rf"\input{{{name}}}" for name in NAMES)
    Path("all.tex").write_text(
        rf"\documentclass{{article}}\begin{{document}}{inputs}\end{{document}}"
    )
    for name in "all", "greek":
        line = ["pdflatex", "-interaction=batchmode", "-halt-on-error", name]
        assert subprocess.run(line, capture_output=True).returncode == 0
        log = Path(f"{name}.log").read_text("latin-1")
        assert "Overfull" not in log and "Missing character" not in log


def test_a_window_chooses_the_rows_and_keeps_the_totals(cli):
    words = f"{COUNTEREXAMPLE} --window 2:3"
    assert [step["total"] for step in cli(f"{words} --json").json["optimal_schedule"]] == [5, 6]
    assert re.findall(r"^ *(\d+)  ", cli(words).out, re.M) == ["2", "3"]
    assert re.findall(r"^(\d+) &", cli(f"{words} --latex").out, re.M) == ["2", "3"]
    figure = explain("bccca").plot(window=(2, 3))
    assert figure.axes[0].get_xlabel() == "requests 2 to 3 of 5"


def test_requests_stand_for_an_instance():
    result = explain("bccca", initial="cab", swap_cost=2)
    assert result.optimal.instance == Instance("bccca", "cab", 2)
    assert result.optimal.cost == reference_cost("bccca", initial="cab", swap_cost=2) == 8
    assert len(repr(result)) < 80 and result.seconds > 0


def test_stretches_point_at_counterexamples_hidden_in_a_long_trace():
    """Each item leaves the front for good after its run, which no rule loses anything on."""
    runs = [item * 40 for item in ascii_lowercase]
    runs[5:8], runs[20:23] = ["f" * 40 + "ghhhf", "", ""], ["u" * 40 + "vwwwu", "", ""]
    trace = "".join(runs)
    result = explain(trace, initial=ascii_lowercase)
    assert result.status == "optimal" and [each.loss for each in result.stretches] == [1, 1]
    for stretch, planted in zip(result.stretches, ["ghhhf", "vwwwu"], strict=True):
        assert trace.index(planted) <= stretch.steps.start < trace.index(planted) + 5
        assert set(stretch.items) <= set(planted)


@pytest.mark.parametrize("moves", [moves for moves in RESTRICTED if moves != "subset"])
def test_tie_breaking_allows_what_the_reference_does(moves):
    rule, old = reference.RULES[moves], (2, 0, 3, 1)
    before = reference.free_transfers if rule.free else rule.before
    for previous, request, new in product(range(4), range(4), permutations(range(4))):
        legal = {
            end for middle, _ in rule.after(old, previous) for end, _ in before(middle, request)
        }
        swaps = sum(1 << 4 * back + front for back, front in reference.inversions(old, new))
        assert (swaps & ~swappable_pairs(rule, 4, previous, request) == 0) == (new in legal)


@pytest.mark.parametrize(
    ("moves", "requests", "optimum"),
    [
        ("transfer-after", "bccca", 9),
        ("transfer-before", "acbbc", 9),
        ("transfer-free", "bdccdad", 16),
        ("free-only", "cbbc --list abc", 8),
    ],
)
def test_a_certificate_refutes_the_rule(cli, moves, requests, optimum):
    """These are the smallest counterexamples of docs/findings.md."""
    assert cli(f"explain --moves {moves} --requests {requests} --certificate proof.json").code == 0
    verdict = check("proof.json")
    assert verdict.moves == moves
    assert (verdict.counterexample_cost, verdict.lower_bound) == (optimum, optimum + 1)


@pytest.mark.parametrize("moves", ["transfer-after", "subset"])
def test_a_certificate_changes_neither_schedule(cli, moves):
    """The second run with a certificate goes on from the first one's file."""
    for instance in Instance("bccca"), generate("uniform", 5, 60), generate("zipf", 14, 40):
        write_instance(instance, "trace.json")
        words = f"explain trace.json --moves {moves} --json"
        plain = cli(words).json
        for _ in range(2 if len(instance.initial) < 14 else 1):
            assert cli(f"{words} --certificate proof.json").json == plain


def test_no_counterexample_gives_no_certificate(cli):
    answer = cli(f"{COUNTEREXAMPLE} --moves transfer-free --certificate proof.json")
    assert answer.code == 2 and "Not a counterexample" in answer.out
    assert "no certificate" in answer.err and not Path("proof.json").exists()


def test_a_certificate_is_checked_before_it_is_written(tmp_path):
    result = explain("bccca", certificate=True)
    result._results[1].certificate["parts"].clear()
    with pytest.raises(EngineError, match="checker rejects"):
        result.save_certificate(tmp_path / "proof.json")
    assert not list(tmp_path.iterdir())


def test_with_no_time_nothing_is_claimed(cli):
    write_instance(generate("uniform", 26, 300), "trace.json")
    answer = cli("explain trace.json --time-limit 0 --certificate proof.json")
    assert "Undecided" in answer.out and "optimal" not in answer.out
    assert answer.code == 2 and "no counterexample is proved" in answer.err
    document = cli("explain trace.json --time-limit 0 --json").json
    assert [document[key] for key in ("counterexample", "optimum", "status")] == [
        None,
        None,
        "bounded",
    ]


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
        (f"{COUNTEREXAMPLE} --plot wiring.xyz", "svg"),
        (f"{COUNTEREXAMPLE} --moves free-only --swap-cost 2", "swap cost 1"),
        ("explain missing.json", "missing.json"),
        (f"{COUNTEREXAMPLE} --window 6:9", "only 5"),
        (f"{COUNTEREXAMPLE} --time-limit -1", "time limit"),
        (f"{COUNTEREXAMPLE} --certificate missing/proof.json", "no folder"),
    ],
)
def test_refusals(cli, words, cause):
    assert cli(words).refused(cause)
