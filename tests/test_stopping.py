"""Every command stops soon after its time limit or a signal, with what it has."""

import json
import os
import signal
import subprocess
import threading
from contextlib import contextmanager, suppress
from itertools import cycle

import pytest
import typer

import listverify
from listupdate import generate, solve, write_instance
from listupdate.cli.app import app as solver_app
from listverify.cli.app import app as verifier_app
from support import command

pty = pytest.importorskip("pty")

COMMANDS = {
    f"{app.info.name} {name}": each
    for app in (solver_app, verifier_app)
    for name, each in typer.main.get_command(app).commands.items()
}

# For each command, work of a minute or more, and some words of what it prints when stopped.
LONG_RUNS = {
    "listupdate solve": ("../hard.json --certificate out.json", "bounded"),
    "listupdate compare": ("../hard.json", "bounded"),
    "listupdate generate": ("zipf --items 1000 --length 20000000 --out out.json.xz", ""),
    "listverify suite": ("--examples 10000", "Theorem 2"),
    "listverify certify": ("../hard.json --certificate out.json", "bounded"),
    "listverify check": ("../wide.json", ""),
    "listverify hunt": ("--moves subset --items 6 --trials 1000000", "Searched"),
    "listverify explain": ("../hard.json", "stopped early"),
    "listverify census": ("--items 8 --length 40 --samples 1000000", "Stopped after"),
    "listverify prove": ("--items 6 --moves subset --max-states 200000", "Verdict"),
    "listverify family": ("../hard.json", "at least"),
    "listverify ratio": ("--best --items 5", "Lower bound"),
}
LIMITED = [name for name in COMMANDS if "time_limit" in {p.name for p in COMMANDS[name].params}]
SIGNALS = list(zip(COMMANDS, cycle((signal.SIGTERM, signal.SIGHUP, signal.SIGINT))))
PATIENCE = 15  # seconds, which allows for a busy machine
HIDE_CURSOR, SHOW_CURSOR = b"\x1b[?25l", b"\x1b[?25h"


@pytest.fixture(scope="module")
def inputs(tmp_path_factory):
    """A folder with a hard instance and a certificate that is slow to check."""
    folder = tmp_path_factory.mktemp("stopping")
    write_instance(generate("uniform", 150, 20_000), folder / "hard.json")
    items = list(range(20_000))
    claim = {"cost": sum(items) + len(items), "lower_bound": 0, "schedule": [], "parts": []}
    heading = {"format": "listupdate-certificate", "version": 1, "swap_cost": 1}
    wide = heading | claim | {"list": items, "requests": items}
    (folder / "wide.json").write_text(json.dumps(wide))
    for rule in ("any", "transfer-after"):  # a time limit does not cover compiling
        solve(generate("uniform", 20, 2000), moves=rule, certificate=True, time_limit=2)
    return folder


@pytest.fixture
def folder(inputs, tmp_path):
    (inputs / tmp_path.name).mkdir()
    return inputs / tmp_path.name


@contextmanager
def working(name, folder, *more):
    """Start a long run on a terminal. Give its process once it shows progress."""
    ours, theirs = pty.openpty()
    screen, showing = bytearray(), threading.Event()

    def watch():
        with suppress(OSError), os.fdopen(ours, "rb", 0) as terminal:
            while piece := terminal.read(4096):
                screen.extend(piece)
                if HIDE_CURSOR in screen:
                    showing.set()
        showing.set()

    line = command(*name.split(), *LONG_RUNS[name][0].split(), *more)
    names = os.environ | {"TERM": "xterm"}
    with subprocess.Popen(
        line, cwd=folder, env=names, stdout=subprocess.PIPE, stderr=theirs, text=True
    ) as process:
        os.close(theirs)
        (watcher := threading.Thread(target=watch)).start()
        try:
            assert showing.wait(120)
            yield process
        finally:
            process.kill()
            watcher.join(PATIENCE)
    assert screen.rfind(SHOW_CURSOR) > screen.rfind(HIDE_CURSOR) >= 0
    assert b"Traceback" not in screen


def assert_kept(name, process, folder):
    arguments, words = LONG_RUNS[name]
    assert words in process.communicate(timeout=PATIENCE)[0]
    certified = "--certificate" in arguments
    assert [each.name for each in folder.iterdir()] == ["out.json"] * certified
    if certified:
        verdict = listverify.check(folder / "out.json")
        assert verdict.lower_bound < verdict.cost


def test_every_command_has_a_long_run():
    assert LONG_RUNS.keys() == COMMANDS.keys()


@pytest.mark.slow
@pytest.mark.parametrize(("name", "number"), SIGNALS)
def test_a_signal_stops_it(name, number, folder):
    with working(name, folder) as process:
        process.send_signal(number)
        assert_kept(name, process, folder)
    assert process.returncode == 128 + number


@pytest.mark.slow
@pytest.mark.parametrize("name", LIMITED)
def test_a_time_limit_stops_it(name, folder):
    with working(name, folder, "--time-limit", 2) as process:
        assert_kept(name, process, folder)
    assert process.returncode == (2 if name == "listverify suite" else 0)  # its 0 means a pass
