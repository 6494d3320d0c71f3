"""The first run: tiny tasks need no compiler, and others compile on all cores, off the clock."""

import inspect
import os
import pkgutil
import subprocess
import sys
import threading
import time
from importlib import import_module

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import signatures
from listupdate import MOVE_RULES, generate, solve
from listupdate.engines import greedy, lp, precompile
from listupdate.runtime.control import Control, search_clock
from listupdate.runtime.dispatcher import read_signature, signature_text
from listupdate.runtime.jit import Kernel, interpreted
from support import run

REWRITE = "run `python tests/support/signatures.py`"

TOY = """
from listupdate.runtime.jit import kernel

@kernel
def double(x):
    return 2 * x

@kernel
def square(x):
    return x * x
"""


def test_the_counterexample_needs_no_numba():
    script = """
import sys, listupdate
for rule in listupdate.MOVE_RULES:
    print(listupdate.solve("bccca", moves=rule).cost, end=" ")
print(listupdate.solve("bccca", certificate=True), "numba" in sys.modules)
"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert done.stdout == "9 9 10 9 9 9 cost 9, optimal (engine lp) False\n", done.stderr


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("engine", ["dp", "greedy"])
@pytest.mark.parametrize("rule", MOVE_RULES)
@settings(max_examples=12)
@given(st.integers(2, 6), st.integers(0, 99), st.sampled_from([1, 2, 5, 100]))
def test_plain_python_gives_what_the_compiled_kernels_do(engine, rule, items, seed, price):
    length = {2: 150, 3: 40, 4: 15, 5: 5, 6: 2}[items]
    instance = generate("bursty", items, length, seed, swap_cost=1 if "free" in rule else price)
    compiled = solve(instance, moves=rule, engine=engine)
    with interpreted():
        plain = solve(instance, moves=rule, engine=engine)
    assert repr(plain) == repr(compiled)
    assert list(plain.schedule.moves()) == list(compiled.schedule.moves())


def test_every_listed_call_fits_its_kernel():
    for name, _, text in precompile.listed():
        types = read_signature(text)
        inspect.signature(pkgutil.resolve_name(name).py_func).bind(*types)
        assert signature_text(types) == text, REWRITE


def test_every_kernel_of_the_search_is_listed_or_called_by_another():
    kernels = {
        each
        for package in (greedy, lp)
        for module in pkgutil.iter_modules(package.__path__, f"{package.__name__}.")
        for each in vars(import_module(module.name)).values()
        if isinstance(each, Kernel)
    }
    inner = {name for each in kernels for name in each.py_func.__code__.co_names}
    outer = {signatures.name_of(each) for each in kernels if each.py_func.__name__ not in inner}
    assert outer <= {name for name, _, _ in precompile.listed()}, REWRITE


@pytest.mark.slow
def test_the_search_makes_no_call_that_is_not_listed():
    listed = {(name, text) for name, _, text in precompile.listed()}
    assert signatures.recorded().keys() <= listed, REWRITE


def test_a_deadline_stands_still_while_kernels_compile(monkeypatch):
    now = [time.monotonic()]
    monkeypatch.setattr(time, "monotonic", lambda: now[0])
    monkeypatch.setattr(search_clock, "_lost", 0.0)
    control = Control(10)
    now[0] += 1
    with search_clock.paused():
        with search_clock.paused():
            now[0] += 30
        now[0] += 30
        assert not control.expired()
    now[0] += 2
    assert (control.remaining(), control.elapsed()) == pytest.approx((7, 63))


@pytest.fixture
def compile_toy(tmp_path, monkeypatch):
    """Give a function that compiles a made-up list, and returns what is then missing from it."""
    (tmp_path / "toy_kernels.py").write_text(TOY)
    calls = ("double kind int64", "square other,kind float64", "gone kind int64")
    (tmp_path / "list.txt").write_text("".join(f"toy_kernels:{call}\n" for call in calls))
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(precompile, "SIGNATURES", tmp_path / "list.txt")
    monkeypatch.setattr(precompile, "_ready", set())
    monkeypatch.setattr("listupdate.runtime.kernel_cache.IMPORTED_AT", float("inf"))
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "cache"))

    def call(control, cores=1):
        precompile._compile_on_all_cores("kind", cores, control)
        return [dispatcher.py_func.__name__ for dispatcher, _ in precompile._missing("kind")]

    yield call
    sys.modules.pop("toy_kernels", None)


def test_even_with_no_time_left_one_run_compiles_all_and_the_next_nothing(compile_toy):
    first, second = [], []
    assert compile_toy(Control(0, progress=first.append)) == []
    assert compile_toy(Control(0, progress=second.append)) == []
    assert ({each.engine for each in first}, second) == ({"compiling"}, [])


def test_a_stop_ends_the_compiling_and_its_helpers(compile_toy, monkeypatch):
    stop, helpers, start = threading.Event(), [], subprocess.Popen
    monkeypatch.setattr(
        subprocess, "Popen", lambda *a, **k: helpers.append(start(*a, **k)) or helpers[-1]
    )
    assert compile_toy(Control(None, stop, lambda _: stop.set()), cores=2) == ["square"]
    assert [helper.returncode is not None for helper in helpers] == [True]


def test_with_nowhere_to_keep_them_kernels_wait_until_they_are_called(compile_toy, tmp_path):
    (tmp_path / "cache").write_text("a file in the folder's place")
    assert compile_toy(Control(), cores=2) == ["double", "square"]
    assert sys.modules["toy_kernels"].double(4) == 8


@pytest.mark.slow
def test_a_helper_fills_the_cache_and_a_command_says_once_that_it_compiles(tmp_path):
    cold = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)}
    helper = [sys.executable, "-m", precompile.__name__, "greedy/any/narrow"]
    subprocess.run(helper, env=cold, check=True)
    words = ("solve", "--requests", "abcdefgh" * 9, "--engine", "greedy", "--time-limit", 0.1)
    assert run("listupdate", *words, env=cold).stderr == ""
    first, second = (run("listupdate", *words, "--moves", "subset", env=cold) for _ in "12")
    assert (first.stderr.count("compiling"), second.stderr) == (1, "")
