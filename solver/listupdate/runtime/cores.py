"""How many cores the process may use."""

from __future__ import annotations

import math
import os
from functools import cache
from pathlib import Path

from listupdate.runtime.cgroups import group_folders, setting


def usable_cores(root: Path = Path("/")) -> int:
    """Return the cores that the process may run on, or fewer under a container's CPU quota."""
    allowed = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return max(1, min([allowed or 1, *_quotas(root)]))


@cache
def _quotas(root: Path) -> list[int]:
    """Return each quota in cores, rounded up. No limit is written `max`, or -1 in version 1."""
    quotas = []
    for folder in group_folders("cpu", root):
        older = [setting(folder / f"cpu.cfs_{name}_us") for name in ("quota", "period")]
        for numbers in (setting(folder / "cpu.max").split(), older):
            if len(numbers) == 2 and all(each.isdecimal() and int(each) for each in numbers):
                quotas.append(math.ceil(int(numbers[0]) / int(numbers[1])))
    return quotas
