"""What every command shares: help, version, exit codes and progress."""

import io
import re
import subprocess
import sys
import threading
from importlib.metadata import version

import pytest

from listupdate import EngineError, Progress
from listupdate.cli.shared import progress
from listupdate.cli.shared.output import print_table
from listupdate.cli.shared.progress import progress_display
from support import command


@pytest.mark.parametrize("words", ["", "--help", "solve -h", "compare --help", "generate --help"])
def test_help_shows_examples(cli, words):
    answer = cli(words)
    assert answer.code == 0
    assert "Examples:" in answer.out


@pytest.mark.parametrize("name", ["solve", "compare", "generate"])
def test_help_fits_80_columns_and_breaks_no_word(cli, monkeypatch, name):
    monkeypatch.setenv("COLUMNS", "80")
    text = cli(f"{name} --help").out
    assert max(map(len, text.splitlines())) <= 80
    assert not re.search(r"\w-\n|\N{NON-BREAKING HYPHEN}", text)


def test_long_names_stay_apart_in_the_account_of_the_input(cli):
    stem = "https://example.org/" + "long/" * 10
    out = cli("solve --cost-only --requests", f"{stem}a {stem}b").out
    assert re.findall(r"\.\.\.\S+/(\w)\s", out) == ["a", "b"] * 2  # the list, and the requests


@pytest.mark.parametrize(
    ("window", "cause"), [("3", "two request numbers"), ("3:2", "at most TO"), ("9:", "only 5")]
)
def test_a_bad_window_is_refused(cli, window, cause):
    assert cli(f"solve --requests bccca --plot w.svg --window {window}").refused(cause)


def test_help_loads_no_heavy_library():
    line = [sys.executable, "-X", "importtime", "-m", "listupdate", "solve", "--help"]
    log = subprocess.run(line, capture_output=True, text=True, check=True).stderr
    loaded = {row.split("|")[-1].strip() for row in log.splitlines()}
    assert "typer" in loaded
    assert not loaded & {"numpy", "numba", "rich", "matplotlib", "ortools"}


def test_version_names_the_solver_libraries(cli):
    lines = cli("--version").out.splitlines()
    for name in ("listupdate", "ortools", "numba"):
        assert f"{name} {version(name)}" in lines


def test_a_failed_check_is_exit_1(cli, before_solving):
    def fail(*_, **__):
        raise EngineError("the costs differ")

    before_solving(fail)
    answer = cli("solve --requests ab")
    assert (answer.code, answer.err) == (1, "listupdate: internal error: the costs differ\n")


def test_a_closed_pipe_is_quiet():
    line = command("listupdate", "generate", "--length", 100_000)
    with subprocess.Popen(line, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        process.stdout.close()
        assert process.stderr.read() == b""
    assert process.returncode == 141


def test_columns_align_around_wide_characters(capsys):
    print_table(("item", "n"), [("日本語", 1), ("a", 22)], "<>")
    assert capsys.readouterr().out == "item     n\n日本語   1\na       22\n"


def test_a_wide_table_wraps_at_words(capsys):
    sentence = "the well-known schedule was replayed " * 5
    print_table(("check", "detail", "n"), [("first", sentence, 1), ("second", "short", 22)], "<<>")
    lines = capsys.readouterr().out.splitlines()
    assert max(map(len, lines)) == 80
    assert " ".join(line[8:76] for line in lines[1:-1]).split() == sentence.split()
    assert lines[-1].split() == ["second", "short", "22"]


def test_words_too_long_for_columns_stand_below_each_other(capsys):
    print_table(("a", "b"), [("x" * 50, "y" * 50), (1, 2)], "<<")
    assert capsys.readouterr().out == f"a: {'x' * 50}\nb: {'y' * 50}\n\na: 1\nb: 2\n"


def test_an_empty_file_costs_0_with_a_warning(cli, tmp_path):
    (tmp_path / "t.csv").touch()
    answer = cli("solve t.csv --json")
    assert (answer.code, answer.json["cost"]) == (0, 0)
    assert answer.err == "warning: t.csv is empty, so there are no requests\n"


def test_a_terminal_shows_both_bounds(monkeypatch):
    shown = threading.Event()

    class Terminal(io.StringIO):
        def isatty(self):
            return True

        def write(self, text):
            if "lower bound 17  cost 19" in text:
                shown.set()
            return super().write(text)

    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.setenv("COLUMNS", "100")
    monkeypatch.setattr(sys, "stderr", Terminal())
    monkeypatch.setattr(progress, "_QUIET_SECONDS", 0)
    with progress_display() as report:
        report(Progress("lp", None, 17, 19))
        assert shown.wait(60)
