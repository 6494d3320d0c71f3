"""Signals, crashes, and standard streams that are closed or full."""

import os
import shlex
import signal
import subprocess
import time

import pytest

from listupdate.cli.shared import signals
from support import SAMPLES, command

pytestmark = pytest.mark.skipif(not os.access("/dev/full", os.W_OK), reason="this needs Linux")

SOLVE = "solve --requests dbccdad --certificate c.json"


@pytest.fixture
def while_solving(before_solving):
    """Give a function that takes what happens as the solver starts: signals, and pauses."""

    def happen(events):
        for event in events:
            (signal.raise_signal if isinstance(event, signal.Signals) else time.sleep)(event)

    return lambda *events: before_solving(lambda *_, **__: happen(events))


@pytest.mark.parametrize("name", ["SIGINT", "SIGTERM", "SIGHUP"])
def test_a_signal_keeps_the_work_even_if_sent_twice(cli, while_solving, tmp_path, name):
    number = signal.Signals[name]
    handler = signal.getsignal(number)
    while_solving(number, number)
    answer = cli(SOLVE)
    assert (answer.code, "bounded" in answer.out) == (128 + number, True)
    assert (tmp_path / "c.json").exists()
    assert signal.getsignal(number) == handler


def test_a_second_ctrl_c_leaves_at_once(cli, while_solving):
    while_solving(signal.SIGINT, 0.15, signal.SIGINT)
    answer = cli(SOLVE)
    assert (answer.code, answer.out, answer.err) == (130, "", "listupdate: interrupted\n")


@pytest.mark.slow
def test_work_that_ignores_sigterm_is_left_after_a_while(cli, while_solving, monkeypatch):
    monkeypatch.setattr(signals, "_GRACE_SECONDS", 3)
    while_solving(signal.SIGTERM, 60)
    answer = cli(SOLVE)
    assert (answer.code, answer.out) == (143, "")


def test_nohup_is_respected(cli, while_solving):
    while_solving(signal.SIGHUP)
    previous = signal.signal(signal.SIGHUP, signal.SIG_IGN)
    try:
        assert cli(SOLVE).code == 0
    finally:
        signal.signal(signal.SIGHUP, previous)


def test_a_crash_is_one_line_and_not_exit_1(cli, before_solving):
    before_solving(lambda *_, **__: 1 // 0)
    assert cli(SOLVE).refused("internal error: ZeroDivisionError")


@pytest.mark.parametrize(
    ("line", "code", "cause"),
    [
        ("ulimit -f 8; {listupdate} generate --length 9000 >cut.json", 2, "too large"),
        ("{listupdate} generate >/dev/full", 2, "No space"),
        ("{listupdate} compare --requests= --csv >&-", 2, "standard output is closed"),
        ("{listupdate} solve - <&-", 2, "standard input"),
        ("{listupdate} solve /dev/null --format chars 2>/dev/full", 0, ""),
        ("{listupdate} solve absent.json 2>/dev/full", 2, ""),
        ("{listverify} check - <&-", 2, ""),
        ("{listverify} check absent.json 2>/dev/full", 2, ""),
        ("{listverify} check {proof} >/dev/full", 2, "No space"),
        ("{listverify} check {proof} <&- 2>&-", 0, ""),
    ],
)
def test_streams_that_are_closed_or_full(tmp_path, line, code, cause):
    words = {name: shlex.join(command(name)) for name in ("listupdate", "listverify")}
    line = line.format(proof=shlex.quote(str(SAMPLES / "certificate-v1.json")), **words)
    names = os.environ | {"PYTHONUNBUFFERED": "1", "PYTHONDONTWRITEBYTECODE": "1"}
    done = subprocess.run(line, shell=True, cwd=tmp_path, env=names, capture_output=True, text=True)
    assert done.returncode == code
    assert cause in done.stderr
    assert "Traceback" not in done.stderr


@pytest.mark.parametrize("program", ["listupdate", "listverify"])
@pytest.mark.parametrize(
    ("event", "code"),
    [("raise MemoryError", 2), ("import signal; signal.raise_signal(signal.SIGINT)", 130)],
)
def test_a_crash_or_ctrl_c_during_the_imports(tmp_path, program, event, code):
    (tmp_path / "typer.py").write_text(event)
    done = subprocess.run(command(program), cwd=tmp_path, capture_output=True, text=True)
    assert (done.returncode, done.stderr.count("\n")) == (code, 1)
