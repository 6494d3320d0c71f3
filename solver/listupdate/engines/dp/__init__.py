"""Engine `dp`: dynamic programming over all l! orders."""

from __future__ import annotations

from listupdate.engines.base import Control, Outcome, Task
from listupdate.engines.dp import subsets, vectors


def run(task: Task, control: Control) -> Outcome:
    """Return the least cost under the task's rule, or refuse a task that does not fit."""
    method = subsets if task.rule.shape == "subset" else vectors
    return method.run(task, control)  # type: ignore[no-any-return]
