"""Engine `auto`: the choice of an engine. docs/performance.md has the figures behind it."""

from __future__ import annotations

import math

from listupdate.engines import dp
from listupdate.engines.base import Task
from listupdate.runtime.control import Control
from listupdate.runtime.memory import memory_limit

_QUICK = 0.2  # seconds of DP that are not worth loading another engine for
_DP_MOST_ITEMS = 13  # beyond, even the size of its table is slow to compute


def choose(task: Task, control: Control, certificate: bool) -> tuple[str, float]:
    """Return an engine, and the seconds for which to try `lp` before it."""
    if certificate or task.size > _DP_MOST_ITEMS or dp.memory_needed(task) > memory_limit():
        return "lp", 0
    seconds = _dp_seconds(task)
    if seconds <= _QUICK:
        return "dp", 0
    if 3 * seconds > control.remaining():
        return "lp", 0
    return "dp", max(seconds, 2)  # the LP is nearly always faster, but its time has no bound


def _dp_seconds(task: Task) -> float:
    each_order = {  # seconds for one request
        "any": 1e-11 * math.comb(task.size, 2),
        "transfer": 1.5e-10,
        "subset": 5e-8 + 2e-9 * 2**task.size / task.size,
    }[task.rule.shape]
    passes = 1 if task.cost_only else 2
    return float(passes * len(task.requests) * math.factorial(task.size) * each_order)
