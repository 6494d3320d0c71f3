"""`compare_grid`: its runs, its tables and figures, what it keeps, and its workers."""

import json
import os
import shutil
import signal
import subprocess
import threading
import time
from pathlib import Path

import pytest

import listverify
from listupdate import (
    ALGORITHMS,
    InputError,
    compare,
    compare_grid,
    generate,
    online_cost,
    write_instance,
)
from listupdate.experiments import run as one
from listupdate.online.tuning import TUNED
from listupdate.runtime.latex import standalone
from support import SAMPLES

INPUTS = {"first": "bccca", "second": "cbcbaacb"}
COIN = "def coin(order, index, memory, rng):\n    return 0 if rng.random() < {} else index\n"


@pytest.fixture(autouse=True)
def in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def work(monkeypatch):
    """Give the list of what is computed: algorithms by their names, and "search"."""
    done, measure, search = [], one.measure, one.Run.search
    monkeypatch.setattr(one, "measure", lambda *given: done.extend(given[1]) or measure(*given))
    monkeypatch.setattr(one.Run, "search", lambda *given: done.append("search") or search(*given))
    return done


def test_a_grid_has_one_cost_model():
    grid = compare_grid(INPUTS, [1, 3])
    cells = [(name, d) for name in INPUTS for d in (1, 3)]
    assert [(run.file, run.swap_cost) for run in grid.runs] == cells
    names = [*ALGORITHMS, *TUNED]
    assert grid.runs == [compare(INPUTS[name], None, names, d, paid=True) for name, d in cells]
    assert compare_grid(INPUTS).runs == [compare(requests) for requests in INPUTS.values()]


def test_a_file_s_own_swap_cost_makes_every_run_paid():
    Path("in/.hidden").mkdir(parents=True)
    write_instance("bccca", "in/t10.json", swap_cost=2)
    write_instance("bccca", "in/t9.json")
    Path("in/bad.json").write_text("{")
    with pytest.warns(UserWarning, match="bad.json"):
        grid = compare_grid("in", algorithms=["mtf"])
    assert [(Path(run.file).name, run.costs["mtf"]) for run in grid.runs] == [
        ("t9.json", 15),
        ("t10.json", 20),
    ]
    assert list(grid.errors) == [str(Path("in/bad.json"))]


def test_a_run_that_fails_does_not_end_the_grid():
    with pytest.warns(UserWarning, match="neither an index"):
        grid = compare_grid({"two": "ab", "three": "abc"}, algorithms={"last": lambda *_: 2})
    assert ([run.file for run in grid.runs], list(grid.errors)) == (["three"], ["two"])


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"swap_costs": [1, 0]}, "swap cost"),
        ({"swap_costs": []}, "at least one"),
        ({"swap_cost": [1, 2]}, "swap_costs="),
        ({"engine": "none"}, "unknown engine"),
        ({"gap": -1}, "gap"),
        ({"jobs": 0}, "jobs"),
        ({"format": "bytes"}, "applies to files"),
        ({"keep": os.devnull}, "cannot make the folder"),
    ],
)
def test_a_bad_option_is_refused_before_any_run(work, options, cause):
    with pytest.raises(InputError, match=cause):
        compare_grid(INPUTS, **options)
    assert work == []


def test_rows_are_plain_and_users_text_is_escaped():
    grid = compare_grid({"<b>&": "bccca"}, 2, {"<i>": "bit"})
    [row] = json.loads(json.dumps(grid.rows()))
    assert (row["file"], row["requests"], row["swap_cost"]) == ("<b>&", 5, 2)
    assert (row["model"], row["status"], row["kind"]) == ("paid", "optimal", "expectation")
    for html in grid._repr_html_(), grid.runs[0]._repr_html_():
        assert "&lt;i&gt;" in html and "<i>" not in html and "<b>" not in html


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is not installed")
def test_latex_compiles_and_fits_the_page():
    Path("my_a.py").write_text(COIN.format(0.5))
    names = ["a_b$^{&}%#~\\", "中" * 30, "x" * 200, "αβγ é", "[1]", *map(str, range(20))]
    algorithms = dict.fromkeys(names[:5], "bit") | {"my_a.py:coin": "my_a.py:coin"}
    inputs = dict.fromkeys(names, generate("uniform", 5, 20, 3))
    grid = compare_grid(inputs, [1, 2], algorithms, engine="greedy", samples=2)
    Path("t.tex").write_text(standalone(grid.latex()), "ascii")
    line = ["pdflatex", "-interaction=batchmode", "-halt-on-error", "t"]
    assert subprocess.run(line, capture_output=True).returncode == 0
    log = Path("t.log").read_text("latin-1")
    assert "Overfull" not in log and "Missing character" not in log


def test_the_figure_has_lines_of_totals_or_bars_by_file():
    grid = compare_grid(INPUTS, [1, 3], {"_mtf": "mtf"})
    [axes] = grid.plot().axes
    totals = [
        sum(run.costs["_mtf"] for run in both) / sum(run.optimum for run in both)
        for both in (grid.runs[0::2], grid.runs[1::2])
    ]
    assert list(axes.lines[0].get_ydata()) == totals
    assert [text.get_text() for text in axes.get_legend().get_texts()] == ["_mtf"]
    axes.clear()
    assert compare_grid(INPUTS).plot(ax=axes) is axes.figure
    assert [text.get_text() for text in axes.get_yticklabels()] == list(INPUTS)


def test_a_rerun_does_only_what_has_changed(work):
    def again(requests="bccca", algorithms=("mtf", "mine.py:coin"), **options):
        work.clear()
        kept = compare_grid({"t": requests}, None, algorithms, keep="runs", **options)
        did = work.copy()
        fresh = compare_grid({"t": requests}, None, algorithms, **options)
        assert kept.rows() == fresh.rows()
        return did

    Path("mine.py").write_text(COIN.format(0.5))
    assert again() == ["mtf", "mine.py:coin", "search"]
    assert again() == again(time_limit=99) == []
    assert again(algorithms=["bit", "MTF"]) == ["bit"]
    assert again(seed=1) == again(samples=5) == ["mine.py:coin"]
    assert again(paid=True) == again(partial=True) == ["mtf", "mine.py:coin"]
    Path("mine.py").write_text(COIN.format(0.6))
    assert again() == ["mine.py:coin"]
    [certificate] = Path("runs").glob("*.certificate.json")
    assert listverify.check(certificate).lower_bound == 9
    certificate.write_text("{")
    assert again() == ["search"]
    [record] = Path("runs").glob("*.run.json")
    record.write_text(record.read_text().replace('"10"', '"9"'))
    assert again() == again("bccac") == ["mtf", "mine.py:coin", "search"]


TARGET = 0


def to_target(order, index, memory):
    return min(index, *(TARGET for _ in order))


def test_a_changed_global_is_a_changed_algorithm(monkeypatch):
    assert compare_grid(INPUTS, 1, [to_target], keep="runs").runs[0].costs == {"to_target": 10}
    monkeypatch.setitem(globals(), "TARGET", 2)
    assert compare_grid(INPUTS, 1, [to_target], keep="runs").runs[0].costs == {"to_target": 12}


def test_bounds_are_kept_only_for_the_same_search(work):
    inputs = {"t": generate("uniform", 7, 200, 3)}
    for _ in range(2):
        assert compare_grid(inputs, 1, [], engine="greedy", keep="runs").runs[0].status == "bounded"
    assert compare_grid(inputs, 1, [], keep="runs").runs[0].status == "optimal"
    assert work == ["search"] * 2


def test_a_stopped_grid_has_its_runs_so_far_and_goes_on(work):
    stop, stages = threading.Event(), []

    def progress(report):
        stages.append(report.engine)
        if report.fraction:
            stop.set()

    grid = compare_grid(INPUTS, [1, 2], ["mtf"], keep="runs", stop=stop, progress=progress)
    assert (len(grid.runs), grid.not_run) == (2, 2)
    assert "1 of 4 runs; first, d = 2: running mtf" in stages
    assert compare_grid(INPUTS, [1, 2], ["mtf"], keep="runs").not_run == 0
    assert work.count("mtf") == 4


def test_version_1_is_taken_as_it_is(work):
    shutil.copytree(SAMPLES / "keep-v1", "runs")
    [run] = compare_grid({"bccca": "bccca"}, 2, ["mtf", "tuned-counter"], keep="runs").runs
    assert work == [] and run.rows()[1]["cost"] == float(online_cost("counter:5", "bccca", None, 2))
    assert (run.costs["mtf"], run.optimum, run.status) == (20, 11, "optimal")
    [record] = Path("runs").glob("*.run.json")
    record.write_text(text := record.read_text().replace('"version": 1', '"version": 2'))
    with pytest.warns(UserWarning, match="has version 2"):
        compare_grid({"bccca": "bccca"}, 2, keep="runs")
    assert record.read_text() == text


@pytest.mark.slow
def test_local_processes_give_the_same_grid_and_take_a_lambda():
    algorithms = {"bit": "bit", "coin": lambda order, index, memory, rng: rng.randint(0, index)}
    spread = compare_grid(INPUTS, [1, 2], algorithms, jobs=2, keep="runs")
    assert spread.rows() == compare_grid(INPUTS, [1, 2], algorithms).rows()
    assert len(list(Path("runs").iterdir())) == 8


@pytest.mark.slow
@pytest.mark.parametrize("remote", [False, True])
def test_workers_hand_back_what_they_have_at_a_stop(request, remote):
    workers = {"jobs": 2}
    if remote:
        cluster = request.getfixturevalue("cluster")
        cluster.add_workers("only")
        workers = {"scheduler": cluster.address}
    stop = threading.Event()

    def progress(report):
        if "running stall" in report.engine:
            stop.set()

    algorithms = {"mtf": "mtf", "stall": lambda *_: time.sleep(600)}
    with pytest.warns(UserWarning, match="without a cost: stall"):
        grid = compare_grid(INPUTS, [1, 2], algorithms, stop=stop, progress=progress, **workers)
    assert grid.runs[0].costs == {"mtf": 15} and grid.not_run >= 2


@pytest.mark.slow
def test_a_dead_local_worker_loses_no_finished_run():
    def fatal(order, index, memory):
        while len(order) == 4:
            if any(Path("runs").glob("*.run.json")):
                os.kill(os.getpid(), signal.SIGKILL)
            time.sleep(0.1)
        return 0

    with pytest.warns(UserWarning, match="a worker process died"):
        grid = compare_grid({"a": "bccca", "b": "abcd"}, 1, [fatal], jobs=2, keep="runs")
    assert ([run.file for run in grid.runs], list(grid.errors)) == (["a"], ["b"])


@pytest.mark.slow
def test_a_cluster_needs_no_files_and_survives_a_killed_worker(cluster, monkeypatch):
    """The workers run in another folder, and the inputs are deleted once they are read."""
    Path("client/in").mkdir(parents=True)
    monkeypatch.chdir("client")
    for seed in range(3):
        write_instance(generate("zipf", 5, 40, seed), f"in/{seed}.json")
    Path("mine.py").write_text("import time\ntime.sleep(1)\n" + COIN.format(0.5))
    options = {"swap_costs": [1, 2], "algorithms": ["tuned-counter", "mine.py:coin"]}
    expected = compare_grid("in", **options)
    cluster.add_workers("victim", "heir")
    killed = []

    def kill_once(progress):
        if progress.engine != "reading" and not killed:
            assert all(cluster.client.processing().values())
            shutil.rmtree("in")
            Path("mine.py").unlink()
            killed.append(cluster.kill("victim"))

    grid = compare_grid("in", **options, scheduler=cluster.address, keep="k", progress=kill_once)
    assert killed and grid.rows() == expected.rows()
    proved = sorted(listverify.check(each).lower_bound for each in Path("k").glob("*.cert*"))
    assert proved == sorted(run.optimum for run in grid.runs)
    assert not (cluster.folder / "k").exists()
