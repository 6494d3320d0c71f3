"""Long campaigns: local processes, state files, and being killed."""

import json
import math
import os
import shutil
import signal
import subprocess
import sys
import threading
from functools import partial
from pathlib import Path

import pytest

import listupdate
from listupdate import InputError
from listverify import census, hunt, hunt_conjecture, hunt_ratio, sizes
from support import SAMPLES, command

CENSUS = "census --items 4 --length 30 --seed 5"
SAMPLE = SAMPLES / "campaign-v1.json"  # the first 40 trials of CENSUS


@pytest.fixture
def small_batches(monkeypatch):
    monkeypatch.setattr(sizes, "batch", lambda effort: 7)


@pytest.mark.slow
def test_results_depend_on_neither_jobs_nor_batches(monkeypatch):
    alone = census(4, 30, samples=60), hunt("transfer-after", 3, 7)
    monkeypatch.setattr(sizes, "batch", lambda effort: 7)
    assert (census(4, 30, samples=60, jobs=2), hunt("transfer-after", 3, 7, jobs=2)) == alone
    assert census(4, 30, samples=60, seed=1) != alone[0]


def test_a_resumed_hunt_tries_each_instance_once(tmp_path, small_batches):
    def interrupt(progress):
        raise KeyboardInterrupt

    TRIED.clear()
    run = partial(hunt_conjecture, noted, trials=20, state=tmp_path / "run.json")
    with pytest.raises(KeyboardInterrupt):
        run(progress=interrupt)
    assert len(TRIED) == 7
    assert run().instance is run().instance is None
    assert len(TRIED) == len(set(TRIED)) == 20


TRIED = []


def noted(instance):
    TRIED.append(instance)
    return True


@pytest.mark.parametrize(
    "run", [partial(hunt, "transfer-after", 3, 7), partial(hunt_ratio, "mtf", 3, 6, trials=1)]
)
def test_a_finished_campaign_gives_its_result_again(tmp_path, run):
    assert run(state=tmp_path / "run.json") == run(state=tmp_path / "run.json")


@pytest.mark.slow
@pytest.mark.parametrize(("ending", "code"), [(signal.SIGKILL, -9), (signal.SIGINT, 130)])
def test_a_killed_campaign_leaves_no_worker_and_resumes(cli, wait_for, ending, code):
    """The pipes close only when the last worker has ended too."""
    words = f"{CENSUS} --samples 1000000 --jobs 2 --state run.json".split()
    process = subprocess.Popen(
        command("listverify", *words), stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True
    )
    try:
        wait_for(Path("run.json").exists)
    finally:
        process.send_signal(ending)
        out, err = process.communicate(timeout=60)
    assert process.returncode == code and "Traceback" not in err
    done = json.loads(Path("run.json").read_text())["done"]
    assert (f"of {done} uniform samples" in out) == (ending == signal.SIGINT)
    finish = f"{CENSUS} --samples {done + 30} --json"
    assert cli(f"{finish} --state run.json").json == cli(finish).json


def test_a_stopped_campaign_returns_the_trials_so_far(small_batches):
    stop = threading.Event()
    options = {"stop": stop, "progress": lambda progress: stop.set()}
    assert census(4, 30, samples=60, **options) == census(4, 30, samples=7)
    stop.clear()
    assert hunt("subset", 3, 7, **options) == hunt("subset", 3, 7, trials=7)


def test_a_batch_that_is_cut_short_is_not_counted(monkeypatch):
    """A stopped solve may be only bounded, and its cost must not pass for an exact one."""
    stop, sound = threading.Event(), listupdate.solve

    def solve(*arguments, **options):
        stop.set()
        return sound(*arguments, **options)

    monkeypatch.setattr(listupdate, "solve", solve)
    result = census(4, 30, samples=60, stop=stop)
    assert (result.total, result.interval) == (0, (0, 1)) and math.isnan(result.rate)


def test_a_state_that_cannot_be_saved_does_not_lose_the_result(cli, monkeypatch, small_batches):
    def full(descriptor):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(os, "fsync", full)
    answer = cli(f"{CENSUS} --samples 20 --state run.json --json")
    assert answer.json == cli(f"{CENSUS} --samples 20 --json").json
    assert answer.code == 2 and answer.err.count("warning: cannot write run.json") == 1


@pytest.mark.slow
def test_a_script_with_its_own_conjecture_runs_in_several_jobs(tmp_path):
    (tmp_path / "mine.py").write_text(
        "import listverify\n"
        "def short(instance): return instance.requests.count('b') < 3\n"
        "if __name__ == '__main__':\n"
        "    print(*listverify.hunt_conjecture(short, jobs=2).instance.requests)\n"
    )
    done = subprocess.run([sys.executable, "mine.py"], cwd=tmp_path, capture_output=True, text=True)
    assert (done.returncode, done.stdout, done.stderr) == (0, "b b b\n", "")


def test_version_1_resumes(cli):
    shutil.copy(SAMPLE, "run.json")
    finish = f"{CENSUS} --samples 60 --json"
    assert cli(f"{finish} --state run.json").json == cli(finish).json


@pytest.mark.skipif(sys.version_info[:2] != (3, 11), reason="the samples digest 3.11's bytecode")
@pytest.mark.parametrize(
    ("algorithm", "sample"), [("halfway.py:halfway", "function"), ("strategy-v1.json", "strategy")]
)
def test_version_1_resumes_with_an_algorithm_from_a_file(cli, algorithm, sample):
    Path("halfway.py").write_text("def halfway(order, index, memory): return index // 2\n")
    shutil.copy(SAMPLES / "strategy-v1.json", ".")
    shutil.copy(SAMPLES / f"campaign-v1-{sample}.json", "run.json")
    finish = f"hunt --algorithm {algorithm} --items 3 --length 6 --trials 2 --json"
    assert cli(f"{finish} --state run.json").json == cli(finish).json


def test_version_1_is_what_is_written(cli):
    cli(f"{CENSUS} --samples 40 --state run.json")
    assert json.loads(Path("run.json").read_text()) == json.loads(SAMPLE.read_text())


@pytest.mark.parametrize(
    ("old", "new", "words", "cause"),
    [
        ('"done": 40', '"done": 39', CENSUS, "damaged"),
        ('"version": 1', '"version": 2', CENSUS, "version 2"),
        ("listverify-campaign", "something else", CENSUS, "not a campaign's state"),
        ("}", "", CENSUS, "not a campaign's state"),
        ("", "", f"{CENSUS} --seed 6", "seed 5, not 6"),
        ("", "", f"{CENSUS} --moves subset", "transfer-after, not subset"),
        ("", "", f"{CENSUS} --plot rate.svg", "lengths [30], not [3, 6, 9"),
        ("", "", f"{CENSUS} --samples 39", "already holds 40"),
    ],
)
def test_a_state_that_does_not_fit_is_refused_untouched(cli, old, new, words, cause):
    text = SAMPLE.read_text().replace(old, new)
    Path("run.json").write_text(text)
    samples = "" if "--samples" in words else "--samples 60"
    assert cli(f"{words} {samples} --state run.json").refused(cause)
    assert Path("run.json").read_text() == text


@pytest.mark.parametrize(
    ("more", "cause"),
    [
        (["--state", "missing/run.json"], "no folder"),
        (["--state", "."], "a folder"),
        (["--scheduler", "inproc://unused", "--jobs", "2"], "not both"),
    ],
)
def test_refusals(cli, more, cause):
    assert cli("hunt", *more).refused(cause)


def test_a_state_does_not_resume_with_another_conjecture(tmp_path):
    """It would pass the first one's trials off as the second one's."""
    hunt_conjecture(lambda instance: True, trials=5, state=tmp_path / "run.json")
    with pytest.raises(InputError, match="belongs to a campaign"):
        hunt_conjecture(lambda instance: False, trials=5, state=tmp_path / "run.json")
