"""Finding the control groups, of version 1 or 2, that limit this process on Linux."""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path, PurePosixPath


def group_folders(controller: str, root: Path = Path("/")) -> Iterator[Path]:
    """Yield the folders of the process's own group and of all above it. Not all need exist.

    A container may see its own group at the top of the mount, so the top is always among them.
    """
    mount = root / "sys/fs/cgroup"
    for line in setting(root / "proc/self/cgroup").splitlines() or ["0::/"]:
        _, controllers, group = line.split(":", 2)
        if not controllers:  # version 2
            tops = [mount, mount / "unified"]
        elif controller in controllers.split(","):
            tops = [mount / controllers, mount / controller]
        else:
            continue
        own = PurePosixPath(group.lstrip("/"))
        yield from (top / level for top in tops for level in (own, *own.parents))


def setting(path: Path) -> str:
    """Return the text of a file that need not exist."""
    try:
        return path.read_text(errors="replace").strip()
    except OSError:
        return ""
