"""A file, standard input or `--requests`: its bytes, unpacked and limited in size, and its text."""

import io
import os
import sys
from collections.abc import Iterable
from contextlib import nullcontext
from functools import cached_property
from itertools import islice
from pathlib import Path

from listupdate.reading import compression
from listupdate.reading.account import Doubt
from listupdate.reading.decoding import decode
from listupdate.reading.options import InputOptions
from listupdate.reading.sequences import lines
from listupdate.runtime import limits
from listupdate.runtime.errors import InputError


class Source:
    """All that a format's reader is given. It adds to `notes` each choice that it makes."""

    def __init__(self, options: InputOptions) -> None:
        self.options = options
        self.name = "--requests"
        self.data = os.fsencode(options.requests or "")
        self.suffix = ""  # the extension, before that of a compression
        self.cut = False  # whether `data` is only the beginning
        self.notes: list[str] = []
        self._noted: set[str] = set()
        if options.file is not None:
            self._load(options.file)

    @cached_property
    def text(self) -> str:
        """The decoded data, with `\\n` line ends."""
        return decode(self.data, self.name, self.options.encoding, self.cut, self.notes)

    def note_first(self, what: str, *lines: int, kind: type[str] = Doubt) -> None:
        """Make a note only the first time that it is called for. `what` has {} for each line."""
        if what not in self._noted:
            self._noted.add(what)
            self.notes.append(kind(what.format(*lines)))

    def check_line_count(self, spare: int = 0) -> None:
        """Refuse, without parsing, more lines than there may be requests, `spare` ones aside."""
        most = limits.MAX_REQUESTS + spare
        many = self.options.limit is None and self.text.count("\n") >= most
        if many and next(islice(lines(self.text), most, None), None):
            raise self.too_many("requests, at one a line")

    def too_many(self, things: str = "requests") -> InputError:
        """Return the refusal of a source with too many requests."""
        return InputError(
            f"{self.name} is over the limit of {limits.MAX_REQUESTS:,} {things}; "
            "read a prefix with --limit N"
        )

    def too_large(self) -> InputError:
        """Return the refusal of a source that was cut."""
        return InputError(
            f"{self.name} is over the limit of {limits.MAX_BYTES // 2**20} MiB unpacked; "
            "--limit N reads requests from that much of it, in any format but json"
        )

    def _load(self, file: str | os.PathLike[str]) -> None:
        piped, path = file == "-", Path(file)
        self.name = "standard input" if piped else os.fspath(file)
        if piped and sys.stdin is None:
            raise InputError("cannot read standard input: it is closed")
        try:
            with nullcontext(sys.stdin.buffer) if piped else path.open("rb") as stream:
                self._take(iter(lambda: stream.read(compression.PIECE_BYTES), b""))
        except OSError as error:
            raise InputError(f"cannot read {self.name}: {error.strerror or error}") from None
        named_packed = compression.by_suffix(path.suffix) is not None
        self.suffix = Path(path.stem if named_packed else path).suffix.lower()
        may_unpack = named_packed or piped or self.options.format != "bytes"
        if may_unpack and (packing := compression.by_content(self.data)):
            try:
                self._take(packing.pieces(self.data, self.name))
            except InputError as error:
                raise (self.too_large() if self.cut else error) from None
            self.notes.append(f"unpacked from {packing.name}")
        if self.cut and self.options.limit is None:
            raise self.too_large()

    def _take(self, pieces: Iterable[bytes]) -> None:
        """Join the pieces as `data`, up to one byte past the limit."""
        joined = io.BytesIO()
        for piece in pieces:
            joined.write(piece[: limits.MAX_BYTES + 1 - joined.tell()])
            if joined.tell() > limits.MAX_BYTES:
                self.cut = True
                break
        self.data = joined.getvalue()
