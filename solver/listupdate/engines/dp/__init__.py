"""Engine `dp`: dynamic programming over all l! orders."""

from __future__ import annotations

from listupdate.engines.base import Outcome, Task, require_memory
from listupdate.engines.dp import subsets, vectors
from listupdate.runtime.control import Control


def memory_needed(task: Task) -> int:
    """Estimate the peak in bytes."""
    return (subsets.memory_needed if task.rule.shape == "subset" else vectors.memory_needed)(task)


def run(task: Task, control: Control) -> Outcome:
    """Return the least cost under the task's rule, or refuse a task that does not fit."""
    require_memory("dp", memory_needed(task), task, "engine auto")
    return (subsets.run if task.rule.shape == "subset" else vectors.run)(task, control)
