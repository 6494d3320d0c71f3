"""Standard streams that may be closed, full or unbuffered, and must not make an exit code lie."""

import io
import os
import sys
from typing import TextIO


def prepare_streams() -> None:
    """Make every failure to write stdout an `OSError`, and let stderr be written even if closed."""
    # A closed descriptor is filled, or the next file to be opened would take its place.
    # Writing to stdout then fails, since it is open for reading.
    for number, mode in enumerate((os.O_RDONLY, os.O_RDONLY, os.O_WRONLY)):
        try:
            os.fstat(number)
        except OSError:
            os.set_inheritable(os.open(os.devnull, mode), True)
    sys.stderr = sys.stderr or _writer(2, "utf-8")
    sys.stdout = sys.stdout or _writer(1, "utf-8")
    if isinstance(sys.stdout.buffer, io.FileIO):
        # With PYTHONUNBUFFERED, Python drops whatever a write leaves over, as on a full disk.
        sys.stdout = _writer(1, sys.stdout.encoding)


def _writer(number: int, encoding: str) -> TextIO:
    return open(number, "w", 1, encoding, "backslashreplace", closefd=False)


def flush_or_discard(stream: TextIO) -> None:
    """Flush a stream, or else drop what it holds, which would fail again as Python exits."""
    try:
        stream.flush()
    except OSError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
