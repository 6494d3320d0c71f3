"""The bytes of a file or of standard input, unpacked and limited in size."""

from __future__ import annotations

import io
import os
import sys
import zlib
from contextlib import nullcontext
from dataclasses import dataclass
from pathlib import Path
from typing import IO

from listupdate import limits
from listupdate.errors import InputError

_GZIP_MARK = b"\x1f\x8b\x08"


@dataclass(frozen=True)
class Source:
    """`suffix` is the extension before any `.gz`. If `cut`, `data` is only the beginning."""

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


def load(file: str | os.PathLike[str], exact: bool, notes: list[str]) -> Source:
    """Read a file, or standard input for `-`. If `exact`, a file is gzip only if named `.gz`."""
    piped, path = file == "-", Path(file)
    name = "standard input" if piped else os.fspath(file)
    named_gzip = path.suffix.lower() == ".gz"
    if piped and sys.stdin is None:
        raise InputError("cannot read standard input: it is closed")
    try:
        with nullcontext(sys.stdin.buffer) if piped else path.open("rb") as stream:
            data = _beginning(stream)
    except OSError as error:
        raise InputError(f"cannot read {name}: {error.strerror or error}") from None
    cut = len(data) > limits.MAX_BYTES
    if data.startswith(_GZIP_MARK) and (named_gzip or piped or not exact):
        data = _unpacked(data, name, cut)
        cut = cut or len(data) > limits.MAX_BYTES
        notes.append("unpacked from gzip")
    return Source(name, data, Path(path.stem if named_gzip else path).suffix.lower(), cut)


def _beginning(stream: IO[bytes] | io.BufferedIOBase) -> bytes:
    """Read up to one byte past the limit, without asking for that much memory at once."""
    pieces, room = [], limits.MAX_BYTES + 1
    while room and (piece := stream.read(min(room, 2**22))):
        pieces.append(piece)
        room -= len(piece)
    return b"".join(pieces)


def _unpacked(data: bytes, name: str, cut: bool) -> bytes:
    import gzip

    try:
        return _beginning(gzip.GzipFile(fileobj=io.BytesIO(data)))
    except (OSError, EOFError, zlib.error) as error:
        if cut:
            raise Source(name, data).too_large() from None
        raise InputError(f"cannot unpack {name}: the gzip data is damaged ({error})") from None
