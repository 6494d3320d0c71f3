"""How much memory the process may use."""

from __future__ import annotations

import contextlib
import functools
import os
import re
import sys
from pathlib import Path

from listupdate.runtime.cgroups import group_folders, setting

_CEILING = 4 * 10**9
_LIMIT_FILES = ("memory.max", "memory.limit_in_bytes")  # of versions 2 and 1
_LEAST_ROOM = 20 * 10**6  # a small task is always worth a try
_LIBRARIES = 350 * 10**6  # address space that Python, NumPy, Numba and a few threads' stacks take
_M_ARENA_MAX = -8  # from glibc's malloc.h


def memory_limit() -> int:
    """Return the bytes that an engine may plan for: 4 GB, or less on a small machine."""
    totals = list(group_limits())
    with contextlib.suppress(AttributeError, ValueError, OSError):
        totals.append(os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES"))
    if (limit := address_limit()) is not None:
        totals.append(max(_LEAST_ROOM, limit - max(_LIBRARIES, _reserved())))
    return min([_CEILING, *(total * 4 // 5 for total in totals if total > 0)])


def address_limit() -> int | None:
    """Return the bytes of address space that `ulimit -v` allows, if it is set."""
    if sys.platform == "win32":
        return None
    import resource

    limit, _ = resource.getrlimit(resource.RLIMIT_AS)
    return None if limit == resource.RLIM_INFINITY else limit


def spare_address_space() -> None:
    """Under `ulimit -v`, keep libraries from reserving what they will not use. Call this first.

    Each thread would get a malloc arena of 64 MB, and OpenBLAS 40 MB for each core. This changes
    the whole process, so it is for the commands only.
    """
    if address_limit() is not None:
        os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
        with contextlib.suppress(ImportError, OSError, AttributeError):  # not glibc
            import ctypes

            ctypes.CDLL(None).mallopt(_M_ARENA_MAX, 1)


def is_out_of_memory(error: Exception) -> bool:
    """Also know the errors of a thread or a library for which no address space is left."""
    unmapped = re.search("can't start new thread|failed to map segment|bad_alloc", str(error))
    return isinstance(error, MemoryError) or unmapped is not None


def _reserved() -> int:
    """Return the address space that is taken but holds no data: code, stacks and arenas."""
    sizes = dict(re.findall(r"(\w+):\s+(\d+) kB", setting(Path("/proc/self/status"))))
    return 1024 * (int(sizes.get("VmSize", 0)) - int(sizes.get("RssAnon", 0)))


@functools.cache  # reading the files takes longer than a small solve
def group_limits(root: Path = Path("/")) -> list[int]:
    """Return the memory limits of the control groups that hold this process, at every level."""
    words = []
    for folder in group_folders("memory", root):
        words += [setting(folder / name) for name in _LIMIT_FILES]
        # Version 1 also tells of groups above those that a container can see.
        words += re.findall(r"hierarchical_memory_limit (\d+)", setting(folder / "memory.stat"))
    return [int(word) for word in words if word.isdecimal()]  # "max" stands for no limit
