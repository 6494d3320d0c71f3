"""`listupdate compare`."""

import csv
import os
import re
import signal
import subprocess
import time
from fractions import Fraction
from pathlib import Path

import pytest

from support import command, shared_file

SMALLEST = "compare --list abc --requests bccca"
# By hand. MTF pays 2 3 1 1 3. The next three each take two turns to bring c forward: 2 3 2 1 3,
# 2 3 2 1 3 and 2 3 3 1 2. Static pays 2 swaps for c a b, then 3 1 1 1 2.
COSTS = {
    "mtf": 10,
    "transpose": 11,
    "frequency-count": 11,
    "timestamp": 11,
    "bit": 10.5,
    "comb": 10.6,
    "static": 10,
}


def test_json(cli):
    answer = cli(f"{SMALLEST} --json").json
    assert answer["costs"] == COSTS
    assert (answer["optimum"], answer["lower_bound"], answer["status"]) == (9, 9, "optimal")
    assert answer["ratios"]["mtf"] == [10 / 9, 10 / 9]
    assert answer["input"]["list"] == ["a", "b", "c"]


def test_the_table_and_the_plot(cli):
    rows = [line.split() for line in cli(f"{SMALLEST} --plot ratios.svg").out.splitlines()]
    assert ["comb", "10.60", "1.1778"] in rows
    assert "1.1778" in Path("ratios.svg").read_text()


def test_csv_is_alone_on_stdout(cli):
    answer = cli(f"{SMALLEST} --csv")
    rows = list(csv.DictReader(answer.out.splitlines()))
    assert {row["algorithm"]: float(row["cost"]) for row in rows} == COSTS
    assert {row["optimum"] for row in rows} == {"9"}
    assert "3 items, 5 requests" in answer.err


@pytest.mark.parametrize(
    ("words", "mtf", "optimum"),
    [
        ("--paid", 15, 9),
        ("--partial", 5, 4),
        ("--paid --partial", 10, 4),
        ("--swap-cost 9", 55, 12),
    ],
)
def test_cost_models(cli, words, mtf, optimum):
    """MTF makes 5 swaps here, and at 9 a swap the optimum never moves."""
    answer = cli(f"{SMALLEST} --json {words}").json
    assert (answer["costs"]["mtf"], answer["optimum"]) == (mtf, optimum)


def test_a_swap_cost_beyond_floating_point(cli):
    answer = cli(f"{SMALLEST} --json --plot ratios.svg --swap-cost", 10**400).json
    assert answer["costs"]["mtf"] == 10 + 5 * 10**400


@pytest.mark.usefixtures("ctrl_c")
def test_ctrl_c_gives_intervals(cli):
    cli("generate --items 12 --length 300 --out in.json")
    answer = cli("compare in.json")
    assert answer.code == 130
    assert "Optimum bounded, from" in answer.out
    _, _, low, _, high = next(x for x in answer.out.splitlines() if x.startswith("mtf")).split()
    assert 1 < float(low) < float(high)


def test_refusals(cli):
    assert cli(f"{SMALLEST} --csv --json").refused("either --csv or --json")
    assert cli(f"{SMALLEST} --plot ratios.txt").refused(".svg, .png or .pdf")


def test_chosen_algorithms_and_a_users_file(cli):
    """Never moving pays 2 3 3 3 1, and COUNTER with two values is BIT."""
    Path("mine.py").write_text("def stay(order, index, memory):\n    return index\n")
    answer = cli(f"{SMALLEST} --json --algorithms counter(2,0),mtf --algorithm mine.py:stay")
    assert answer.json["costs"] == {"counter(2,0)": 10.5, "mtf": 10, "mine.py:stay": 12}


def test_what_a_users_function_prints_stays_out_of_the_result(cli):
    Path("mine.py").write_text("def loud(order, index, memory):\n    print('hi')\n    return 0\n")
    answer = cli(f"{SMALLEST} --json --algorithms mine.py:loud")
    assert (answer.json["costs"], answer.err[:3]) == ({"mine.py:loud": 10}, "hi\n")


@pytest.mark.parametrize(
    ("source", "cause"),
    [
        ("def f(order, index, memory):\n    return 1 // 0", "mine.py, line 2: ZeroDivisionError"),
        ("def f(:", "mine.py: SyntaxError"),
        ("raise SystemExit(0)", "mine.py, line 1: SystemExit"),
        ("g = 1", "defines no function 'f'"),
        ("def f(order): ...", "a function of (order, index, memory)"),
    ],
)
def test_a_faulty_file_is_refused(cli, source, cause):
    Path("mine.py").write_text(source)
    assert cli(f"{SMALLEST} --algorithm mine.py:f").refused(cause)


def test_steps(cli):
    """MTF finds the first c third, having paid 2 for b."""
    words = f"{SMALLEST} --steps --algorithms mtf,bit"
    assert ["2", "c", "3", "0", "5", "c", "b", "a"] in [
        line.split() for line in cli(words).out.splitlines()
    ]
    assert "mtf,2,c,3,0,5,c b a" in cli(f"{words} --csv").out.splitlines()
    steps = cli(f"{words} --json --paid").json["steps"]
    assert steps["mtf"][1] == {
        "request": "c",
        "access_cost": 3,
        "reorder_cost": 2,
        "order": ["c", "b", "a"],
    }
    assert (steps["bit"][0]["reorder_cost"], steps["bit"][0]["order"]) == (0.5, None)


def test_everything_fits_80_columns(cli):
    cli("generate --items 40 --length 60 --out in.json")
    answer = cli("compare in.json --steps --partial --engine dp --threads 1")
    assert answer.code == 0
    assert "engine dp would need" in answer.err
    assert max(map(len, answer.out.splitlines())) <= 80


def test_a_certificate_is_a_starting_point(cli):
    cli("generate --items 7 --length 200 --seed 3 --out in.json")
    cli("solve in.json --certificate proof.json")
    assert cli("compare in.json --engine greedy --json").json["status"] == "bounded"
    assert cli("compare proof.json --engine greedy --json").json["status"] == "optimal"


def test_alice_against_greedys_bounds(cli):
    text = cli("compare --format bytes --engine greedy", shared_file("data/alice29.txt")).out
    assert re.search(r"^mtf +2027142 +1\.5\d+ to 1\.5793$", text, re.M)
    assert re.search(r"^Optimum bounded, from 1283628 to \d+ \(engine greedy\)$", text, re.M)


@pytest.fixture
def folder(cli):
    Path("in").mkdir()
    Path("in/a").write_text("bccca")
    Path("in", "=" + "long" * 20).write_text("cbcbaacb")
    return "in --format chars"


def test_a_grid_s_json_has_each_run_s_own_object(cli, folder):
    runs = cli(f"compare {folder} --swap-cost 1,5 --algorithms mtf,bit --json").json["runs"]
    alone = "compare in/a --format chars --paid --algorithms mtf,bit --json --swap-cost"
    assert runs[2:] == [cli(alone, price).json for price in (1, 5)]


def test_a_grid_s_csv_and_table(cli, folder):
    lines = cli(f"compare {folder} --swap-cost 1,9 --csv").out.splitlines()
    assert lines[0].startswith(cli(f"{SMALLEST} --csv").out.splitlines()[0] + ",file,items,")
    assert f"mtf,15,{15 / 9},{15 / 9},9,9,in/a,3,5,1,paid,optimal,,exact,0,15,15" in lines
    answer = cli(f"compare {folder} --swap-cost 1,9")
    assert max(map(len, answer.out.splitlines())) <= 80
    assert re.search(r"^a +9 +12 +4\.583 ", answer.out, re.M)
    assert "swaps are paid at d = 1 too" in answer.out and "counter(23)" in answer.out
    assert "Read in/a as chars: 3 items, 5 requests\n" in answer.err


def test_one_bad_file_does_not_end_the_grid(cli, folder):
    answer = cli(f"compare absent {folder} --json")
    assert (answer.code, len(answer.json["runs"]), *answer.json["errors"]) == (2, 2, "absent")
    assert answer.err.count("cannot read absent") == 1


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("--swap-cost 1,x", "such as 5 or 1,2,5"),
        ("--steps", "one input at one swap cost"),
        ("--keep in", "holds the input"),
        ("--csv --latex", "either --csv or --latex"),
    ],
)
def test_a_grid_s_refusals(cli, folder, words, cause):
    assert cli(f"compare {folder} {words}").refused(cause)


def test_one_run_with_dear_swaps_mentions_the_tuned_algorithms(cli):
    assert "also knows tuned-" in cli(f"{SMALLEST} --swap-cost 2").out
    assert list(cli(f"{SMALLEST} --swap-cost 2 --json").json["costs"]) == list(COSTS)


@pytest.mark.parametrize("form", ["", "--csv", "--json", "--latex"])
def test_every_output_marks_samples_and_shows_parameters(cli, form):
    Path("mine.py").write_text("def f(order, index, memory, rng):\n    return rng.randint(0, 2)\n")
    out = cli(f"{SMALLEST} --swap-cost 5 --algorithms mine.py:f,tuned-counter {form}").out
    assert "sampled" in out and "counter(12)" in out


def test_the_gap_and_the_time_limit_apply_to_each_run(cli, folder, before_solving):
    asked = []
    before_solving(lambda *_, **options: asked.append((options["gap"], options["time_limit"])))
    cli(f"compare {folder} --gap 20% --time-limit 1000")
    assert asked == [(Fraction(1, 5), pytest.approx(1000, abs=60))] * 2


def test_one_kept_run_with_a_time_limit_is_not_searched_again(cli, before_solving):
    cli("generate --items 7 --length 200 --seed 3 --out in.json")
    searches = []
    before_solving(lambda *_, **__: searches.append(1))
    for _ in range(2):
        answer = cli("compare in.json --engine greedy --time-limit 99 --keep runs --json")
    assert (answer.json["status"], len(searches)) == ("bounded", 1)


def test_a_certificate_starts_the_run_that_it_is_about(cli):
    cli("generate --items 7 --length 200 --seed 3 --out in.json")
    cli("solve in.json --swap-cost 2 --certificate proof.json")
    runs = cli("compare proof.json --swap-cost 1,2 --engine greedy --json").json["runs"]
    assert [run["status"] for run in runs] == ["bounded", "optimal"]


def test_csv_comes_with_the_note_on_what_is_left_out(cli):
    assert "deletes: static" in cli("compare --dynamic --csv --requests", "a +b b -a").err


def test_help_has_the_signature_and_the_input_options_last(cli):
    text = cli("compare --help").out
    assert "(order, index, memory, rng)" in text
    assert text.index("  --json") < text.index("Input:") < text.index("  --format")


@pytest.mark.slow
@pytest.mark.skipif(not Path("/proc/self/task").exists(), reason="needs Linux's /proc")
@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_while_the_workers_start_gives_no_traceback(folder, wait_for, number):
    """It goes to the whole group, as from a terminal, while the workers are importing."""
    line = command("listupdate", "compare", *folder.split(), "--swap-cost", "1,2,3", "--jobs", 2)
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    process = subprocess.Popen(line, start_new_session=True, **pipes)
    children = Path(f"/proc/{process.pid}/task/{process.pid}/children")
    wait_for(lambda: len(children.read_text().split()) >= 3)
    time.sleep(0.05)
    os.killpg(process.pid, number)
    _, err = process.communicate(timeout=60)
    assert process.returncode == 128 + number
    assert "Traceback" not in err and "died" not in err and "leaked" not in err
