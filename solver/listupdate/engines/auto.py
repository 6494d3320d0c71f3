"""Engine `auto`: the choice of an engine. docs/performance.md has the figures behind it."""

from __future__ import annotations

import math

from listupdate.engines import cpsat, dp
from listupdate.engines.base import Control, Task
from listupdate.engines.memory import memory_limit

_QUICK = 0.2  # seconds of DP that are not worth loading another engine for
_FEW_CLAUSES = 200_000


def choose(task: Task, control: Control, certificate: bool) -> tuple[str, float]:
    """Return an engine, and the seconds for which to try `lp` before it."""
    dp_fits = dp.memory_needed(task) <= memory_limit()
    if task.rule.shape != "any":
        if not dp_fits and cpsat.clauses(task) <= _FEW_CLAUSES:
            return "cpsat", 0
        # With no time limit the caller wants an exact answer, so the DP's refusal is the reply.
        return "dp" if dp_fits or control.remaining() == math.inf else "greedy", 0
    if certificate or not dp_fits:
        return "lp", 0
    seconds = _dp_seconds(task)
    if seconds <= _QUICK:
        return "dp", 0
    if 3 * seconds > control.remaining():
        return "lp", 0
    return "dp", max(seconds, 2)  # the LP is nearly always faster, but its time has no bound


def _dp_seconds(task: Task) -> float:
    passes = math.comb(task.size, 2) * len(task.requests) * (1 if task.cost_only else 2)
    return 1e-11 * passes * math.factorial(task.size)
