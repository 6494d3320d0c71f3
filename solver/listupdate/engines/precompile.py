"""Getting an engine's kernels ready: not at all for a tiny task, and otherwise on every core.

Numba compiles one kernel at a time in a process, and learns its argument types only when it is
called. So `signatures.txt` lists the calls that each kind of task makes; a test keeps it true. If
some are not in the cache, this process and a few helpers each go through the list, and take what no
other has locked. Whatever is not listed is compiled when it is first called.
"""

from __future__ import annotations

import gc
import math
import os
import subprocess
import sys
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext, suppress
from pathlib import Path
from pkgutil import resolve_name
from typing import Any

from listupdate.engines import REGISTRY
from listupdate.engines.base import Task
from listupdate.runtime.control import Control, Progress, search_clock
from listupdate.runtime.jit import interpreted, interpreting, worth_interpreting
from listupdate.runtime.kernel_cache import can_write
from listupdate.runtime.memory import address_limit, memory_limit

SIGNATURES = Path(__file__).with_name("signatures.txt")

_WIDE = 1024  # items; a longer list has kernels of its own
_MOST_PROCESSES = 8  # with more, the slowest kernel alone would set the pace
_PROCESS_BYTES = 500 * 10**6
_ready: set[str] = set()


def needs_no_compiler(task: Task) -> bool:
    """Say whether plain Python solves the task sooner than Numba could be loaded."""
    length = len(task.requests)
    tiny = task.size <= 6 and length <= 200 and math.factorial(task.size) * length < 5000
    return tiny and worth_interpreting()


def kernels_ready(engine: str, task: Task, control: Control) -> AbstractContextManager[None]:
    """Compile what the engine lacks for such a task. Run it within the context that is returned."""
    if REGISTRY[engine].interpretable and needs_no_compiler(task):
        return interpreted()
    kind = kind_of(engine, task)
    if kind not in _ready and not interpreting.get():
        _compile_on_all_cores(kind, task.threads, control)
    return nullcontext()


def kind_of(engine: str, task: Task) -> str:
    """Name the tasks that need the same kernels as this one."""
    return f"{engine}/{task.rule.shape}/{'wide' if task.size > _WIDE else 'narrow'}"


def listed() -> Iterator[list[str]]:
    """Yield each line's kernel, the kinds of task that call it, and its argument types."""
    for line in SIGNATURES.read_text("utf-8").splitlines():
        if not line.startswith("#"):
            yield line.split(" ", 2)


def _calls(kind: str) -> Iterator[tuple[Any, str]]:
    """Yield the dispatcher and the argument types of each call that can be cached."""
    for name, kinds, signature in listed():
        if kind in kinds.split(","):
            with suppress(ImportError, AttributeError):  # an outdated line must not fail a run
                if (dispatcher := resolve_name(name).dispatcher).sources is not None:
                    yield dispatcher, signature


def _missing(kind: str) -> list[tuple[Any, str]]:
    return [(each, types) for each, types in _calls(kind) if not each.entry(types).exists()]


def _compile_on_all_cores(kind: str, cores: int, control: Control) -> None:
    """Only the stop event ends this early. A time limit does not count it."""
    calls = _missing(kind)
    if calls and can_write():
        processes = min(cores, len(calls), _MOST_PROCESSES, memory_limit() // _PROCESS_BYTES)
        with search_clock.paused(), _helpers(kind, processes - 1):
            # First skip what a helper is compiling. Then wait for that, or do it if it failed.
            for wait in (False, True):
                for number, call in enumerate(calls):
                    if control.stop.is_set():
                        return
                    control.report(Progress("compiling", 1.0 if wait else number / len(calls)))
                    _compile(*call, wait)
    if address_limit() is not None:  # load them now: LLVM aborts if it finds no memory later
        for call in _calls(kind):
            _compile(*call, wait=True)
    _ready.add(kind)


def _compile(dispatcher: Any, signature: str, wait: bool) -> None:
    from listupdate.runtime.dispatcher import read_signature

    with suppress(Exception):  # the line may be outdated; a real fault recurs at the first call
        dispatcher.compile(read_signature(signature), wait)


@contextmanager
def _helpers(kind: str, count: int) -> Iterator[None]:
    """Run this module in other processes. `multiprocessing` would rerun the user's script."""
    command = [sys.executable, "-P", "-m", __name__, kind]
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(map(str, sys.path))}
    silent: dict[str, Any] = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.DEVNULL)
    helpers = []
    try:
        with suppress(OSError):
            for _ in range(count if sys.executable else 0):
                helpers.append(subprocess.Popen(command, env=environment, **silent))
        yield
    finally:
        for helper in helpers:
            helper.kill()
            helper.wait()


if __name__ == "__main__":
    gc.disable()  # the compiler frees little, and this process is short-lived
    for missing in _missing(sys.argv[1]):
        _compile(*missing, wait=False)
