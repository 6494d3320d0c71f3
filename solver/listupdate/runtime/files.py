"""Writing files whole or not at all, and adding to streams without replacing them."""

from __future__ import annotations

import os
import re
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from listupdate.runtime.errors import InputError

_DESCRIPTOR_FOLDER = re.compile(r"/dev/fd|/proc/(?P<process>\d+)(/task/\d+)?/fd")
_MOST_LINKS = 40  # in a chain of symbolic links, as in Linux


def check_writable(path: str | os.PathLike[str]) -> None:
    """Refuse an output path that cannot be written. Call this before any long work."""
    try:
        obstacle = _obstacle(Path(path))
    except OSError as error:
        obstacle = error.strerror or str(error)
    except ValueError as error:
        obstacle = str(error)
    if obstacle is not None:
        raise InputError(f"cannot write {Path(path)}: {obstacle}")


def _obstacle(path: Path) -> str | None:
    if path.is_dir():
        return "it is a folder"
    if _own_descriptor(path) is not None:
        return None
    needed = [path] if path.exists() else []
    if not is_stream(path):
        folder = Path(os.path.realpath(path)).parent if path.is_symlink() else path.parent
        if not folder.is_dir():
            return f"there is no folder {folder}"
        needed.append(folder)  # for the draft
    return None if all(os.access(each, os.W_OK) for each in needed) else "permission denied"


def is_stream(path: str | os.PathLike[str]) -> bool:
    """Whether writing adds to `path`: a device, a pipe, or a file that is open as a stream."""
    path = Path(path)
    if not path.exists():
        return False
    return not path.is_file() or bool(_descriptor_link(path)) or _own_descriptor(path) is not None


@contextmanager
def replacing(path: str | os.PathLike[str]) -> Iterator[Path]:
    """Give a draft file to write, which takes the place of `path` only if all goes well.

    A file keeps its mode. A stream is never replaced: it is sent the finished draft.
    """
    check_writable(path)
    try:
        with (_sending if is_stream(path) else _renaming)(Path(path)) as draft:
            yield draft
    except BrokenPipeError:
        raise
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror or error}") from None


@contextmanager
def _renaming(path: Path) -> Iterator[Path]:
    target = Path(os.path.realpath(path))
    old = target.stat() if target.exists() else None
    draft = target.with_name(f".{os.urandom(8).hex()}{target.suffix[:16]}")
    try:
        draft.touch(0o666 if old is None else 0o600, exist_ok=False)
        yield draft
        if old is not None:
            with suppress(OSError, AttributeError):  # only some users and systems may
                os.chown(draft, -1, old.st_gid)
                os.chown(draft, old.st_uid, -1)
            with suppress(PermissionError):  # a file system without modes
                draft.chmod(old.st_mode & 0o7777)
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)


@contextmanager
def _sending(path: Path) -> Iterator[Path]:
    from shutil import copyfileobj
    from tempfile import TemporaryDirectory

    with TemporaryDirectory() as folder:
        draft = Path(folder, path.name)
        yield draft
        for printed in filter(None, (sys.stdout, sys.stderr)):
            printed.flush()
        descriptor = _own_descriptor(path)  # shared, so that what is printed next comes after
        with (
            draft.open("rb") as finished,
            path.open("ab") if descriptor is None else os.fdopen(os.dup(descriptor), "wb") as out,
        ):
            copyfileobj(finished, out)


def _descriptor_link(path: Path) -> tuple[int, int] | None:
    """Return the process and descriptor that a name such as /dev/stdout or /dev/fd/3 stands for."""
    for _ in range(_MOST_LINKS):
        folder = _DESCRIPTOR_FOLDER.fullmatch(os.path.realpath(path.parent))
        if folder and path.name.isdecimal():
            return int(folder["process"] or os.getpid()), int(path.name)
        if not path.is_symlink():
            break
        path = path.parent / path.readlink()
    return None


def _own_descriptor(path: Path) -> int | None:
    """Return the descriptor of this process that `path` names, or that prints to it."""
    if not path.exists():
        return None
    if (link := _descriptor_link(path)) and link[0] == os.getpid():
        return link[1]
    for descriptor in (1, 2):
        with suppress(OSError):
            if os.path.samestat(os.fstat(descriptor), path.stat()):
                return descriptor
    return None
