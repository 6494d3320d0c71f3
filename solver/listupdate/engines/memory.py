"""Refusing, at once, a task that would not fit in memory."""

from __future__ import annotations

import contextlib
import math
import os
from pathlib import Path

from listupdate.engines.base import Task
from listupdate.errors import InputError

_CEILING = 4 * 10**9


def memory_limit() -> int:
    """Return the bytes that an engine may plan for: 4 GB, or less on a small machine."""
    totals = []
    with contextlib.suppress(AttributeError, ValueError, OSError):
        totals.append(os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES"))
    with contextlib.suppress(ValueError, OSError):  # a container's share; "max" if it has no limit
        totals.append(int(Path("/sys/fs/cgroup/memory.max").read_text()))
    return min([_CEILING, *(total * 4 // 5 for total in totals)])


def require_memory(engine: str, needed: int, task: Task, instead: str = "") -> None:
    """Refuse a task that needs more bytes than the limit, and say what to use `instead`."""
    if needed > (limit := memory_limit()):
        raise InputError(
            f"engine {engine} would need about {_gigabytes(needed)} GB of memory for "
            f"{task.size:,} items and {len(task.requests):,} requests, above the limit of "
            f"{_gigabytes(limit)} GB; use {instead}{', or ' if instead else ''}a smaller input "
            "(--top, --limit)"
        )


def _gigabytes(count: int) -> str:
    return f"{count / 10**9:,.1f}" if count < 10**18 else f"10^{math.log10(count) - 9:.0f}"
