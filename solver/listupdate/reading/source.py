"""The bytes of a file or of standard input, unpacked and limited in size."""

from __future__ import annotations

import io
import os
import sys
from collections.abc import Iterable
from contextlib import nullcontext
from dataclasses import dataclass
from pathlib import Path

from listupdate.reading import compression
from listupdate.runtime import limits
from listupdate.runtime.errors import InputError


@dataclass(frozen=True)
class Source:
    """`suffix` is the extension before that of a compression. If `cut`, `data` only begins it."""

    name: str
    data: bytes
    suffix: str = ""
    cut: bool = False

    def too_large(self) -> InputError:
        """Return the refusal of a source that was cut."""
        return InputError(
            f"{self.name} is over the limit of {limits.MAX_BYTES // 2**20} MiB unpacked; "
            "--limit N reads requests from that much of it, in any format but json"
        )


def too_many(name: str, things: str) -> InputError:
    """Return the refusal of a source with too many requests, or rows that could hold one."""
    return InputError(
        f"{name} is over the limit of {limits.MAX_REQUESTS:,} {things}; "
        "read a prefix with --limit N"
    )


def load(file: str | os.PathLike[str], exact: bool, notes: list[str]) -> Source:
    """Read a file, or standard input for `-`. If `exact`, only its name says that it is packed."""
    piped, path = file == "-", Path(file)
    name = "standard input" if piped else os.fspath(file)
    named_packed = compression.by_suffix(path.suffix) is not None
    if piped and sys.stdin is None:
        raise InputError("cannot read standard input: it is closed")
    try:
        with nullcontext(sys.stdin.buffer) if piped else path.open("rb") as stream:
            data = _beginning(iter(lambda: stream.read(compression.PIECE_BYTES), b""))
    except OSError as error:
        raise InputError(f"cannot read {name}: {error.strerror or error}") from None
    cut = len(data) > limits.MAX_BYTES
    if (named_packed or piped or not exact) and (packing := compression.by_content(data)):
        try:
            data = _beginning(packing.pieces(data, name))
        except InputError:
            if cut:
                raise Source(name, data).too_large() from None
            raise
        cut = cut or len(data) > limits.MAX_BYTES
        notes.append(f"unpacked from {packing.name}")
    return Source(name, data, Path(path.stem if named_packed else path).suffix.lower(), cut)


def _beginning(pieces: Iterable[bytes]) -> bytes:
    """Join the pieces, up to one byte past the limit."""
    joined = io.BytesIO()
    for piece in pieces:
        joined.write(piece[: limits.MAX_BYTES + 1 - joined.tell()])
        if joined.tell() > limits.MAX_BYTES:
            break
    return joined.getvalue()
