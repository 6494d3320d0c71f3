"""A file, standard input or `--requests`: its bytes, unpacked and limited in size, and its text."""

import io
import os
import sys
from collections.abc import Hashable, Iterable, Iterator, Sequence
from contextlib import nullcontext
from copy import copy
from dataclasses import replace
from functools import cached_property
from itertools import islice
from pathlib import Path
from typing import IO, Any, Self

from listupdate.problem.operations import Kind
from listupdate.reading import compression
from listupdate.reading.account import Doubt
from listupdate.reading.decoding import cleaned, decode
from listupdate.reading.options import File, InputOptions
from listupdate.reading.sequences import lines
from listupdate.runtime import limits
from listupdate.runtime.errors import InputError
from listupdate.runtime.labels import counted


class Source:
    """All that a format's reader is given, and all that it finds besides the requests."""

    def __init__(self, options: InputOptions) -> None:
        self.options = options
        self.name = "--requests"
        self.data = os.fsencode(options.requests or "")
        self.path = Path()  # without the extension of a compression
        self.packed_unnamed = False  # such a file is not unpacked for `--format bytes`
        self.cut = False  # whether `data` is only the beginning
        self.is_trial = False
        self._clear_findings()
        if options.file is not None:
            self._load(options.file)

    def _clear_findings(self) -> None:
        self.format = ""
        self.delimiter: str | None = None  # for the account; a space is any white space
        self.initial: Sequence[Hashable] | None = None  # these three are a JSON file's own
        self.swap_cost: int | None = None
        self.certificate: dict[str, Any] | None = None
        self.line = 0  # of the latest request, where a reader keeps track of it
        self.kinds: list[Kind] = []  # in the dynamic problem, what each request does
        self.lines: list[int] = []  # and where it stands
        self.notes: list[str] = []  # on each choice that was made
        self._noted: set[str] = set()

    @property
    def is_dynamic(self) -> bool:
        """Whether an option or a certificate calls for the dynamic problem."""
        return self.options.is_dynamic or "operations" in (self.certificate or {})

    @property
    def suffix(self) -> str:
        """The file's extension, in lower case."""
        return self.path.suffix.lower()

    @cached_property
    def text(self) -> str:
        """The decoded data, with `\\n` line ends. Lines that `--skip` passes over are blank."""
        text = decode(self.data, self.name, self.options.encoding, self.cut, self.notes)
        if not (skip := self.options.skip) or not text.strip():
            return text
        rest = text.split("\n", min(skip, len(text)))[skip:]
        if not rest or not rest[0].strip():
            raise InputError(f"--skip {skip} leaves no line of {self.name}, so no request")
        self.notes.append(f"skipped the first {counted(skip, 'line')}")
        return "\n" * skip + rest[0]

    @cached_property
    def clean(self) -> str:
        """The text, with plain spaces and composed accents."""
        return cleaned(self.text)

    def trial(self, changes: dict[str, Any], most: int) -> Self:
        """Return a copy with other options, which reads at most this many requests."""
        trial = copy(self)
        options = replace(self.options, **changes)
        trial.options = replace(options, limit=min(options.limit or most, most))
        trial.is_trial = True
        trial._clear_findings()
        if "skip" in changes:
            trial.forget_text()
        return trial

    def forget_text(self) -> None:
        """Drop the cached `text` and `clean`."""
        vars(self).pop("text", None)
        vars(self).pop("clean", None)

    def doubt(self, note: str) -> None:
        """Note something that the user may not have meant."""
        self.notes.append(Doubt(note))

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

    def check_item_count(self, count: int) -> None:
        """Refuse too many distinct items. That is no fault of an option on trial."""
        if count > limits.MAX_ITEMS and not self.is_trial:
            cure = (
                "a prefix with --limit N" if self.is_dynamic else "the most requested with --top K"
            )
            raise InputError(
                f"{self.name} is over the limit of {limits.MAX_ITEMS:,} items; keep {cure}"
            )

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

    def _load(self, file: File) -> None:
        named = isinstance(file, str | os.PathLike)
        if not named and not hasattr(file, "read"):
            raise InputError(f"expected a path or an open file, not {type(file).__name__}")
        name = file if named else getattr(file, "name", None)
        self.name = os.fspath(name) if isinstance(name, str | os.PathLike) else "the file"
        piped, path = file == "-", Path(self.name)
        if piped:
            self.name = "standard input"
            if sys.stdin is None:
                raise InputError("cannot read standard input: it is closed")
        stream: Any = sys.stdin.buffer if piped else file
        try:
            with path.open("rb") if named and not piped else nullcontext(stream) as opened:
                self._take(self._pieces(opened))
        except (OSError, ValueError, EOFError) as error:
            cause = getattr(error, "strerror", None) or error
            raise InputError(f"cannot read {self.name}: {cause}") from None
        named_packed = compression.by_suffix(path.suffix) is not None
        self.path = Path(path.stem) if named_packed else path
        packing = compression.by_content(self.data)
        self.packed_unnamed = packing is not None and not (named_packed or piped)
        if packing and not (self.packed_unnamed and self.options.format == "bytes"):
            try:
                self._take(packing.pieces(self.data, self.name))
            except InputError as error:
                raise (self.too_large() if self.cut else error) from None
            self.notes.append(f"unpacked from {packing.name}")
        if self.cut and self.options.limit is None:
            raise self.too_large()

    def _pieces(self, stream: IO[Any]) -> Iterator[bytes]:
        while piece := stream.read(compression.PIECE_BYTES):
            if isinstance(piece, str) and (self.options.format == "bytes" or self.options.encoding):
                raise ValueError('it is decoded already; open it in mode "rb"')
            yield piece.encode() if isinstance(piece, str) else piece

    def _take(self, pieces: Iterable[bytes]) -> None:
        """Join the pieces as `data`, up to one byte past the limit."""
        joined = io.BytesIO()
        for piece in pieces:
            joined.write(piece[: limits.MAX_BYTES + 1 - joined.tell()])
            if joined.tell() > limits.MAX_BYTES:
                self.cut = True
                break
        self.data = joined.getvalue()
