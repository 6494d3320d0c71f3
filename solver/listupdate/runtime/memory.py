"""How much memory the process may use."""

from __future__ import annotations

import contextlib
import functools
import os
import re
from pathlib import Path

from listupdate.runtime.cgroups import group_folders, setting

_CEILING = 4 * 10**9
_LIMIT_FILES = ("memory.max", "memory.limit_in_bytes")  # of versions 2 and 1


def memory_limit() -> int:
    """Return the bytes that an engine may plan for: 4 GB, or less on a small machine."""
    totals = list(group_limits())
    with contextlib.suppress(AttributeError, ValueError, OSError):
        totals.append(os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES"))
    return min([_CEILING, *(total * 4 // 5 for total in totals if total > 0)])


@functools.cache  # reading the files takes longer than a small solve
def group_limits(root: Path = Path("/")) -> list[int]:
    """Return the memory limits of the control groups that hold this process, at every level."""
    words = []
    for folder in group_folders("memory", root):
        words += [setting(folder / name) for name in _LIMIT_FILES]
        # Version 1 also tells of groups above those that a container can see.
        words += re.findall(r"hierarchical_memory_limit (\d+)", setting(folder / "memory.stat"))
    return [int(word) for word in words if word.isdecimal()]  # "max" stands for no limit
