"""`listupdate solve`."""

import json
import os
import sys
import time
from pathlib import Path

import pytest

import listverify
from listupdate import InputError, Instance, Progress, Result, Schedule, generate, write_instance
from listupdate.cli.shared import inputs, progress
from listupdate.cli.shared.options import gap_hint
from support import SAMPLES, run, shared_file

SMALLEST = "solve --list abc --requests bccca"
PAST_THE_PAIRWISE_BOUND = "solve --list abcd --requests dbccdad"  # 17 against 18


def test_json_holds_a_schedule_of_the_stated_cost(cli):
    answer = cli(f"{SMALLEST} --engine dp --json").json
    keys = ("cost", "lower_bound", "status", "engine", "moves", "restricted")
    assert [answer[key] for key in keys] == [9, 9, "optimal", "dp", "any", False]
    schedule = Schedule(Instance("bccca", "abc"), answer["schedule"])
    assert schedule.cost == 9
    assert (schedule.access_cost, schedule.reorder_cost) == (
        answer["access_cost"],
        answer["reorder_cost"],
    )


def test_text_shows_the_input_each_step_and_the_split(cli):
    """Moving b first, for 2, and then paying 1 four times is the only way to pay 6."""
    assert cli("solve --list ab --requests bbbb --swap-cost 2 --engine dp").out.splitlines() == [
        "Read --requests as chars: 2 items, 4 requests, swap cost 2",
        "Initial order (as given): a b",
        "First requests: b b b b",
        "",
        "step  request  order  swaps  access  total",
        "   1  b        b a        2       1      3",
        "   2  b        b a        0       1      4",
        "   3  b        b a        0       1      5",
        "   4  b        b a        0       1      6",
        "",
        "Cost 6: optimal (engine dp)",
        "  accesses 4 + swaps 2 (1 paid swap at 2)",
    ]


def test_a_restricted_cost_is_not_called_the_optimum(cli):
    text = cli(f"{SMALLEST} --moves transfer-after").out
    assert "Cost 10: optimal under the restricted rule transfer-after" in text
    assert "not the true optimum" in text
    assert cli(f"{SMALLEST} --moves transfer-after --json").json["restricted"] is True
    assert "true optimum" not in cli(SMALLEST).out


def test_a_missing_list_is_explained(cli):
    assert "no list given, so the distinct items, sorted): a b c" in cli("solve --requests cba").out


def test_cost_only_leaves_out_the_schedule(cli):
    answer = cli(f"{SMALLEST} --cost-only --json").json
    assert answer["cost"] == 9
    assert "schedule" not in answer
    assert "step" not in cli(f"{SMALLEST} --cost-only").out


@pytest.mark.parametrize(
    ("words", "cost"),
    [
        ("--requests=", 0),
        ("--list abc --requests=", 0),
        ("--requests aaa", 3),
        ("--list abc --requests b", 2),
    ],
)
def test_degenerate_instances_are_valid(cli, words, cost):
    assert f"Cost {cost}: optimal" in cli(f"solve {words}").out


def test_the_phage_genome(cli):
    text = cli("solve", shared_file("data/lambda_virus.fa")).out
    assert "as fasta: 4 items, 48502 requests" in text
    assert "Cost 95281: optimal" in text
    assert len(text.splitlines()) < 10


def test_items_cannot_act_on_the_terminal(cli):
    Path("odd.json").write_text(json.dumps(["\x1b[2J", "[red]x", "two\nlines"]))
    text = cli("solve odd.json").out
    assert r"\x1b[2J [red]x two\nlines" in text
    assert "\x1b" not in text


def test_the_certificate_checks_and_the_plot_is_drawn(cli):
    assert (
        cli(f"{PAST_THE_PAIRWISE_BOUND} --certificate c.json --plot p.svg --json").json["cost"]
        == 18
    )
    verdict = listverify.check(json.loads(Path("c.json").read_text()))
    assert (verdict.cost, verdict.lower_bound) == (18, 18)
    assert "<svg" in Path("p.svg").read_text()


@pytest.mark.usefixtures("ctrl_c")
def test_ctrl_c_keeps_the_interval_and_its_certificate(cli):
    instance = generate("uniform", 12, 300, 1)
    write_instance(instance, "in.json")
    answer = cli("solve in.json --certificate c.json --json")
    assert (answer.code, answer.json["status"]) == (130, "bounded")
    verdict = listverify.check(json.loads(Path("c.json").read_text()))
    assert (verdict.cost, verdict.lower_bound) == (answer.json["cost"], answer.json["lower_bound"])


def test_a_bounded_result_shows_its_interval(cli):
    answer = cli(f"{PAST_THE_PAIRWISE_BOUND} --engine greedy")
    assert answer.code == 0
    assert "bounded" in answer.out
    assert "the optimum is from 17 to " in answer.out


@pytest.mark.parametrize(("reading", "most"), [(400, 600), (2000, 0)])
def test_reading_counts_against_the_time_limit(cli, before_solving, monkeypatch, reading, most):
    read, clock, limits = inputs.read, time.monotonic, []

    def slow_read(*arguments):
        found = read(*arguments)
        monkeypatch.setattr(time, "monotonic", lambda: clock() + reading)
        return found

    monkeypatch.setattr(inputs, "read", slow_read)
    before_solving(lambda *_, time_limit, **__: limits.append(time_limit))
    assert cli(f"{SMALLEST} --time-limit 1000").code == 0
    assert most / 2 <= limits[0] <= most


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("solve", "no input"),
        ("solve missing.json", "cannot read missing.json"),
        ("solve --list aab --requests ab", "duplicate item 'a'"),
        ("solve --list ab --requests abz", "request 3 is for 'z'"),
        (f"{SMALLEST} --moves fast", "unknown move rule"),
        (f"{SMALLEST} --engine fast", "unknown engine"),
        (f"{SMALLEST} --swap-cost 0", "swap cost"),
        (f"{SMALLEST} --swap-cost 1.5", "--swap-cost"),
        (f"{SMALLEST} --swap-cost 2 --moves free-only", "needs swap cost 1"),
        (f"{SMALLEST} --time-limit -1", "time limit"),
        (f"{SMALLEST} --time-limit nan", "time limit"),
        (f"{SMALLEST} --cost-only --plot p.svg", "--plot needs the schedule"),
        (f"{SMALLEST} --cost-only --certificate c.json", "--certificate needs the schedule"),
        (f"{SMALLEST} --threads 0", "number of threads"),
        (f"{SMALLEST} --window 1:3", "--plot"),
        (f"{SMALLEST} --speed 2", "No such option"),
    ],
)
def test_bad_input_gets_one_line(cli, tmp_path, words, cause):
    assert cli(words).refused(cause)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("--certificate nowhere/c.json", "error: cannot write nowhere/c.json: there is no folder"),
        ("--certificate .", "it is a folder"),
        ("--certificate -", "give the output a file name"),
        ("--certificate in.json", "in.json is the input"),
        ("--certificate link.json", "link.json is the input"),
        ("--certificate p.svg --plot ./p.svg", "two outputs"),
        ("--plot p.doc", ".svg, .png or .pdf"),
    ],
)
def test_a_bad_output_is_refused_before_solving(cli, before_solving, words, cause):
    before_solving(lambda *_, **__: pytest.fail("the solver ran"))
    Path("in.json").write_text('["a"]')
    os.link("in.json", "link.json")
    assert cli(f"solve in.json {words}").refused(cause)
    assert Path("in.json").read_text() == '["a"]'


def test_redirected_input_is_not_overwritten(tmp_path):
    path = tmp_path / "in.json"
    path.write_bytes((SAMPLES / "instance-v1.json").read_bytes())
    with path.open() as stream:
        process = run("listupdate", "solve", "-", "--certificate", path, stdin=stream)
    assert process.returncode == 2
    assert "is the input" in process.stderr


def test_a_failed_write_does_not_lose_the_result(cli, monkeypatch):
    def disk_full(result, path):
        raise InputError(f"cannot write {path}: No space left on device")

    monkeypatch.setattr(Result, "save_certificate", disk_full)
    answer = cli(f"{SMALLEST} --certificate c.json")
    assert answer.code == 2
    assert "Cost 9" in answer.out
    assert "Wrote" not in answer.out


def test_a_failed_certificate_does_not_lose_the_plot(cli):
    if not Path("/dev/full").exists():
        pytest.skip("there is no /dev/full")
    answer = cli(f"{SMALLEST} --certificate /dev/full --plot p.svg --window 2:4")
    assert (answer.code, "No space left" in answer.err) == (2, True)
    assert "Cost 9" in answer.out
    assert "Wrote the plot" in answer.out
    assert Path("p.svg").exists()


def test_a_certificate_is_a_starting_point_and_may_be_renewed(cli):
    assert "bounded" in cli(f"{PAST_THE_PAIRWISE_BOUND} --engine greedy --certificate c.json").out
    assert cli("solve c.json --certificate c.json").code == 0
    answer = cli("solve c.json --engine greedy --time-limit 0 --json")
    assert (answer.json["lower_bound"], answer.json["cost"], answer.err) == (18, 18, "")
    assert cli("solve c.json --limit 5 --certificate c.json").refused("c.json is the input")

    Path("c.json").write_text(Path("c.json").read_text().replace('"cost": 18', '"cost": 17'))
    assert cli("solve c.json").refused("its schedule costs 18, not 17")


def test_a_certificate_brings_its_rule_and_is_set_aside_for_another_question(cli):
    """Algorithm A's 10 is no bound on the optimum, 9, nor on the first four requests' 7."""
    cli(f"{SMALLEST} --moves transfer-after --certificate c.json")
    own = cli("solve c.json --json").json
    assert (own["moves"], own["cost"]) == ("transfer-after", 10)
    for words, cost in (("--moves any", 9), ("--limit 4 --moves any", 7)):
        answer = cli(f"solve c.json --json {words}")
        assert (answer.json["cost"], answer.json["status"]) == (cost, "optimal")
        assert "starts afresh" in answer.err


def test_the_text_fits_eighty_columns(cli):
    requests = " ".join(f"a-long-name-{item}" for item in generate("uniform", 12, 38).requests)
    answer = cli("solve --moves transfer-after --engine greedy --requests", requests)
    assert "a gap of" in " ".join(answer.out.split())
    assert max(map(len, answer.out.splitlines())) <= 80


@pytest.mark.parametrize(("wait", "limit", "hinted"), [(0, None, 1), (0, 5, 0), (999, None, 0)])
def test_a_long_solve_shows_its_gap_and_what_ctrl_c_does(monkeypatch, capsys, wait, limit, hinted):
    monkeypatch.setattr(progress, "_HINT_SECONDS", wait)
    monkeypatch.setattr(progress, "_QUIET_SECONDS", 0)
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    monkeypatch.setenv("TERM", "xterm")
    shown = ""
    with progress.stoppable(gap_hint(limit, None)) as hooks:
        hooks["progress"](Progress("lp", None, 2000, 2025))
        for _ in range(500):
            time.sleep(0.02)
            if "gap 25" in (shown := shown + capsys.readouterr().err):
                break
    assert "lower bound 2000  cost 2025  gap 25 (1.25%)" in shown
    assert "Ctrl-C stops and keeps the best result" in shown
    assert ("--gap" in shown) == hinted
