"""The disk cache of compiled kernels. Whatever goes wrong here costs only a compilation.

An entry is one file, named by a digest of all that its machine code depends on. So there is no
index to fall out of step, and different sources can share a folder. A file appears whole or not at
all, and starts with a checksum: a damaged one counts as missing, and is written again.
"""

from __future__ import annotations

import os
import re
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import cache
from hashlib import sha256
from importlib.util import resolve_name
from pathlib import Path

from listupdate.runtime import IMPORTED_AT
from listupdate.runtime.errors import InputError
from listupdate.runtime.files import replacing

MOST_BYTES = 256 * 2**20  # of one folder; all the kernels together take a few megabytes
LOCK_SECONDS = 20  # then compile regardless, since the run that holds the lock may be suspended

_BLOCK_BYTES = 4096  # what even an empty file counts for
_CHECKSUM_BYTES = sha256().digest_size
_IMPORT = re.compile(r"(?m)^[ \t]*(?:from +([\w.]+) +)?import +(\([^)]*\)|.*)")


class Entry:
    """The place of one kernel's machine code, for one set of argument types."""

    def __init__(self, name: str, key: str) -> None:
        self._key = sha256(key.encode(errors="backslashreplace")).digest()
        self._name = f"{name.strip('<>')}-{self._key.hex()[:32]}"

    def exists(self) -> bool:
        """Say whether something was written under this key, without reading it."""
        paths = (folder / f"{self._name}.kernel" for folder in _folders())
        return any(os.access(path, os.R_OK) for path in paths)

    def read(self) -> bytes | None:
        """Return what was written under this key, or None if no sound copy is found."""
        for folder in _folders():
            path = folder / f"{self._name}.kernel"
            with suppress(OSError):
                content = path.read_bytes()
                checksum, data = content[:_CHECKSUM_BYTES], content[_CHECKSUM_BYTES:]
                if checksum == self._checksum(data):
                    with suppress(OSError):
                        os.utime(path)  # in use, so the last to be evicted
                    return data
        return None

    def write(self, data: bytes) -> None:
        """Keep the data in the first folder that takes it, if any does."""
        for folder in _folders():
            with suppress(OSError, InputError):
                folder.mkdir(parents=True, exist_ok=True)
                with replacing(folder / f"{self._name}.kernel") as draft:
                    draft.write_bytes(self._checksum(data) + data)
                _evict(folder)
                return

    @contextmanager
    def locked(self, wait: bool = True) -> Iterator[bool]:
        """Keep other processes from compiling this entry too. Gives False if one is at it."""
        from filelock import FileLock, Timeout

        with ExitStack() as held:
            alone = True
            for folder in _folders():
                try:
                    lock = FileLock(folder / f"{self._name}.lock", LOCK_SECONDS if wait else 0)
                    held.enter_context(lock)
                except Timeout:
                    alone = False
                except (OSError, NotImplementedError):  # not writable, or it has no locks
                    continue
                break
            yield alone

    def _checksum(self, data: bytes) -> bytes:
        return sha256(self._key + data).digest()


def can_write() -> bool:
    """Say whether any folder would keep an entry."""
    for folder in _folders():
        with suppress(OSError):
            folder.mkdir(parents=True, exist_ok=True)
            if os.access(folder, os.W_OK):
                return True
    return False


def _folders() -> list[Path]:
    """Return the folders to try: the one asked for, or else the package's and then the user's."""
    if chosen := os.environ.get("NUMBA_CACHE_DIR"):
        return [Path(chosen, "listupdate-kernels")]
    folders = [Path(__file__).parent / "__pycache__"]
    with suppress(RuntimeError):  # a user with no home
        folders.append(Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache"))
    return [folder / "listupdate-kernels" for folder in folders]


def _evict(folder: Path) -> None:
    """Delete the files that have gone unused for longest, until the rest fit in `MOST_BYTES`."""
    files = []
    for path in folder.iterdir():
        with suppress(OSError):  # another run may be evicting too
            status = path.stat()
            files.append((status.st_mtime, max(status.st_size, _BLOCK_BYTES), path))
    total = 0
    for _, size, path in sorted(files, reverse=True):
        total += size
        if total > MOST_BYTES:
            with suppress(OSError):
                path.unlink()


def source_digest(module: str) -> str | None:
    """Digest a module's source, and all that it imports from its package and ours, directly or not.

    Return None if that may not be the code that is running: there is no source file, or one has
    changed since this process began to import them.
    """
    packages = {module.partition(".")[0], "listupdate"}
    if _source_file(module) is None:
        return None
    digests: dict[str, str] = {}
    waiting = [module]
    while waiting:
        name = waiting.pop()
        if name in digests or name.partition(".")[0] not in packages:
            continue
        if (path := _source_file(name)) is None:  # a name within a module
            continue
        try:
            if path.stat().st_ctime > IMPORTED_AT:
                return None
            digests[name], imported = _scanned(name, path)
        except (OSError, ImportError):
            return None
        waiting += imported
    return sha256(repr(sorted(digests.items())).encode()).hexdigest()


@cache
def _source_file(module: str) -> Path | None:
    """Find the source of a module whose package is loaded, without importing it."""
    package, *inner = module.split(".")
    top = getattr(sys.modules.get(package), "__file__", None)
    if top is None:
        return None
    stem = Path(top).parent.joinpath(*inner)
    candidates = (stem / "__init__.py", stem.with_suffix(".py")) if inner else (Path(top),)
    return next((path for path in candidates if path.suffix == ".py" and path.is_file()), None)


@cache
def _scanned(module: str, path: Path) -> tuple[str, list[str]]:
    """Return a source's digest, and every dotted name that it may import.

    A regular expression finds them, since parsing would slow every start. For `from a import b` it
    gives both `a` and `a.b`, and the caller drops those names that are not modules.
    """
    source = path.read_bytes()
    package = module if path.stem == "__init__" else module.rpartition(".")[0]
    imported = []
    for origin, listing in _IMPORT.findall(re.sub("#.*", "", source.decode(errors="replace"))):
        names = re.findall(r"\w[\w.]*", listing)
        if origin:
            origin = resolve_name(origin, package)
            names = [origin, *(f"{origin}.{name}" for name in names)]
        imported += names
    return sha256(source).hexdigest(), imported
