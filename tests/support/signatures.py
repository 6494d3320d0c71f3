"""Record which kernels each kind of task calls. Run this file to rewrite `signatures.txt`."""

import sys
import time
from collections import defaultdict
from unittest.mock import patch

import numba

from listupdate import MOVE_RULES, generate, solve
from listupdate.engines.base import Task
from listupdate.engines.precompile import SIGNATURES, kind_of
from listupdate.problem.rules import RULES
from listupdate.runtime.dispatcher import signature_text
from listupdate.runtime.jit import Kernel

HEADER = (
    "# Written by `python tests/support/signatures.py`: kernel, kinds of task, argument types\n"
)


def runs():
    """Yield an engine, a rule, an instance and options. Together they reach every kernel."""
    hard, dear = generate("uniform", 20, 500), generate("uniform", 12, 400, swap_cost=5)
    long, wide = generate("zipf", 24, 30_000), generate("zipf", 1100, 3000)
    for rule in MOVE_RULES:
        for instance in (long, wide):
            yield "greedy", rule, instance, {}
    for rule in ("any", "transfer-after", "transfer-before", "transfer-free"):
        for instance in (hard, long, wide, *([] if RULES[rule].free else [dear])):
            seconds = 3 if rule == "any" else 1
            yield "lp", rule, instance, {"time_limit": seconds, "certificate": True}


def name_of(kernel):
    module = sys.modules[kernel.py_func.__module__]
    return next(
        f"{module.__name__}:{name}" for name, each in vars(module).items() if each is kernel
    )


def recorded():
    """Return the kinds of task that made each call, by the kernel's name and argument types."""
    calls, call = defaultdict(set), Kernel.__call__

    def spy(kernel, *arguments, **named):
        calls[kernel, tuple(map(numba.typeof, (*arguments, *named.values())))].add(kind)
        return call(kernel, *arguments, **named)

    # Limits count CPU time here, so that a busy machine reaches the same kernels.
    with patch.object(Kernel, "__call__", spy), patch("time.monotonic", time.process_time):
        for engine, rule, instance, options in runs():
            kind = kind_of(engine, Task(len(instance.initial), (), 1, RULES[rule]))
            solve(instance, moves=rule, engine=engine, **options)
    return {
        (name_of(kernel), signature_text(types)): kinds for (kernel, types), kinds in calls.items()
    }


if __name__ == "__main__":
    SIGNATURES.write_text(HEADER)  # so that nothing outdated is compiled
    lines = (
        f"{name} {','.join(sorted(kinds))} {types}\n"
        for (name, types), kinds in sorted(recorded().items())
    )
    SIGNATURES.write_text(HEADER + "".join(lines))
