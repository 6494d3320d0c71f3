"""The kernel cache never gives old machine code, and none of its failures fails a run."""

import errno
import importlib
import math
import os
import shutil
import subprocess
import sys
import threading
from pathlib import Path

import pytest
from numba.core import event

from listupdate.runtime import kernel_cache
from listupdate.runtime.kernel_cache import Entry, source_digest

SOURCES = {
    "__init__": "",
    "constants": "STEP = 1\n",
    "inner": """
from listupdate.runtime.jit import kernel
from . import (  # a comment (with brackets)
    constants,
)

@kernel(inline=True)
def step(x):
    return x + constants.STEP
""",
    "outer": """
from listupdate.runtime.jit import kernel
from toy.inner import step

@kernel
def twice(x):
    return step(step(x))

@kernel
def is_nan(x):
    return x != x

@kernel(fastmath=True)
def hasty(x):
    return is_nan(x)

@kernel
def first(record):
    return record.a

def adder(amount):
    return kernel(lambda x: x + amount)
""",
    "unrelated": "",
}


class Toy:
    """A package of kernels, which `load` imports afresh, as a new run would."""

    def __init__(self, root):
        self.root, self.cache = root, root / "cache" / "listupdate-kernels"
        (root / "toy").mkdir()
        for name, text in SOURCES.items():
            self.write(name, text)

    def write(self, name, text):
        (self.root / "toy" / f"{name}.py").write_text(text)

    def forget(self):
        for name in [name for name in sys.modules if name.partition(".")[0] == "toy"]:
            del sys.modules[name]
        kernel_cache._source_file.cache_clear()
        kernel_cache._scanned.cache_clear()

    def load(self):
        self.forget()
        return importlib.import_module("toy.outer")

    def run(self):
        """Return twice(0), which is twice the step, and whether anything was compiled."""
        with event.install_recorder("numba:compile") as compilations:
            return self.load().twice(0), bool(compilations.buffer)


@pytest.fixture
def toy(tmp_path, monkeypatch):
    toy = Toy(tmp_path)
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    monkeypatch.setattr(kernel_cache, "IMPORTED_AT", math.inf)
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(toy.cache.parent))
    yield toy
    toy.forget()


def fill_the_disk(patch):
    def write_half(path, data):
        with path.open("wb") as file:
            file.write(data[: len(data) // 2])
        raise OSError(errno.ENOSPC, "No space left on device")

    patch.setattr(Path, "write_bytes", write_half)


def test_only_an_edit_that_a_kernel_can_see_compiles_it_again(toy):
    assert toy.run() == (2, True)
    toy.write("unrelated", "STEP = 9\n")
    assert toy.run() == (2, False)
    toy.write("constants", "STEP = 5\n")  # two imports away
    assert toy.run() == (10, True)
    toy.write("constants", "STEP = 1\n")  # as a second checkout that shares the folder
    assert toy.run() == (2, False)


def test_the_digest_of_another_package_covers_what_it_imports_from_ours(toy, monkeypatch):
    toy.load()
    before, scanned = source_digest("toy.outer"), kernel_cache._scanned
    with monkeypatch.context() as patch:
        patch.setattr(
            kernel_cache,
            "_scanned",
            lambda name, path: (
                ("", []) if name == "listupdate.runtime.errors" else scanned(name, path)
            ),
        )
        assert source_digest("toy.outer") != before


def test_a_failed_save_after_an_upgrade_leaves_no_old_code_in_use(toy, monkeypatch):
    toy.run()
    toy.write("constants", "STEP = 5\n")
    with monkeypatch.context() as patch:
        fill_the_disk(patch)
        assert toy.run() == (10, True)
    assert {path.suffix for path in toy.cache.iterdir()} <= {".kernel", ".lock"}
    assert len(list(toy.cache.glob("*.kernel"))) == 1
    assert toy.run() == (10, True)


def test_an_upgrade_under_a_running_process_is_not_cached(toy, monkeypatch):
    monkeypatch.setattr(kernel_cache, "IMPORTED_AT", 0)
    assert toy.run() == (2, True)
    assert not toy.cache.exists()


@pytest.mark.parametrize(
    "damage",
    [
        lambda data: b"",
        lambda data: data[: len(data) // 2],
        lambda data: data[:999] + bytes([data[999] ^ 1]) + data[1000:],
    ],
    ids=["emptied", "cut", "one bit"],
)
def test_a_damaged_entry_heals(toy, damage):
    toy.run()
    (path,) = toy.cache.glob("*.kernel")
    path.write_bytes(damage(path.read_bytes()))
    assert [toy.run(), toy.run()] == [(2, True), (2, False)]


def test_an_entry_under_the_wrong_name_is_not_used(toy):
    Entry("old", "1").write(b"old code")
    Entry("new", "2").write(b"new code")
    shutil.copy(*toy.cache.glob("old*"), *toy.cache.glob("new*"))
    assert (Entry("old", "1").read(), Entry("new", "2").read()) == (b"old code", None)


def test_with_nowhere_to_write_every_run_compiles(toy):
    toy.cache.parent.write_text("a file in the folder's place stops even root")
    assert [toy.run(), toy.run()] == [(2, True), (2, True)]


@pytest.mark.slow
def test_of_two_first_runs_at_once_one_compiles(toy):
    script = """
import sys, toy.outer
from numba.core import event
print(flush=True), sys.stdin.read()
with event.install_recorder("numba:compile") as compilations:
    print(toy.outer.twice(0), bool(compilations.buffer))
"""
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    runs = [subprocess.Popen([sys.executable, "-c", script], cwd=toy.root, **pipes) for _ in "12"]
    for run in runs:
        run.stdout.readline()
    for run in runs:
        run.stdin.close()
    assert sorted(run.stdout.read() for run in runs) == ["2 False\n", "2 True\n"]
    assert [run.wait() for run in runs] == [0, 0]


def test_a_lock_that_is_never_released_only_delays(toy, monkeypatch):
    monkeypatch.setattr(kernel_cache, "LOCK_SECONDS", 0.05)
    entry = Entry("held", "")

    def write():
        with entry.locked():
            entry.write(b"code")

    with entry.locked():
        other = threading.Thread(target=write)
        other.start()
        other.join()
    assert entry.read() == b"code"


def test_a_full_folder_loses_what_has_gone_unused_for_longest(toy, monkeypatch):
    monkeypatch.setattr(kernel_cache, "MOST_BYTES", 25_000)  # room for two
    live, stale, new = (Entry(name, name) for name in ("live", "stale", "new"))
    for age, entry, name in ((1, live, "live"), (2, stale, "stale")):
        entry.write(bytes(10_000))
        os.utime(*toy.cache.glob(f"{name}*"), (age, age))
    live.read()
    new.write(bytes(10_000))
    assert [bool(entry.read()) for entry in (live, stale, new)] == [True, False, True]


def test_fastmath_stays_with_the_kernel_that_asks_for_it(toy):
    kernels = toy.load()
    kernels.hasty(1.0)
    assert kernels.is_nan(math.nan)
    assert kernels.hasty.targetoptions["fastmath"]


def test_closures_and_records_with_other_fields_get_their_own_code(toy):
    from collections import namedtuple

    assert [toy.load().adder(amount)(0) for amount in (1, 2)] == [1, 2]
    records = [namedtuple("Record", fields)(1, 2) for fields in ("a b", "b a")]
    assert [toy.load().first(record) for record in records] == [1, 2]
