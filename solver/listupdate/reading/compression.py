"""gzip, xz, bzip2 and zstd. Each library loads only when its format is met."""

import io
import re
import sys
import zlib
from collections.abc import Iterator
from importlib import import_module
from typing import Any, NamedTuple

from listupdate.runtime.errors import InputError

PIECE_BYTES = 2**22

_FEED_BYTES = 2**16
_WIDEST_WINDOW = 31  # zstd --long=31, which is how the largest traces are published


class Compression(NamedTuple):
    """A format: its name, its extensions, its first bytes, and the module that handles it."""

    name: str
    suffixes: tuple[str, ...]
    mark: bytes
    module: str

    def compress(self, data: bytes) -> bytes:
        """Return the compressed data, which is the same every time."""
        options = {"compresslevel": 6, "mtime": 0} if self.name == "gzip" else {}
        return bytes(import_module(self.module).compress(data, **options))

    def pieces(self, data: bytes, name: str) -> Iterator[bytes]:
        """Yield the unpacked data bit by bit, so that the caller can stop at its limit."""
        library = import_module(self.module)
        own_error = getattr(library, "LZMAError", None) or getattr(library, "ZstdError", zlib.error)
        try:
            if self.name == "gzip":
                stream = library.GzipFile(fileobj=io.BytesIO(data))
                yield from iter(lambda: stream.read(PIECE_BYTES), b"")
            else:
                yield from self._streams(library, io.BytesIO(data))
        except (OSError, EOFError, own_error) as error:
            raise InputError(
                f"cannot unpack {name}: the {self.name} data is damaged ({error})"
            ) from None

    def _streams(self, library: Any, packed: io.BytesIO) -> Iterator[bytes]:
        """Unpack streams that follow each other. `lzma.open` would ignore a damaged later one."""
        while feed := packed.read(_FEED_BYTES):
            if not (feed := feed.lstrip(b"\0")):  # padding between streams
                continue
            unpacker = self._unpacker(library)
            yield unpacker.decompress(feed, PIECE_BYTES)
            while not unpacker.eof:
                feed = packed.read(_FEED_BYTES) if unpacker.needs_input else b""
                if unpacker.needs_input and not feed:
                    raise EOFError("it ends too soon")
                yield unpacker.decompress(feed, PIECE_BYTES)
            packed.seek(-len(unpacker.unused_data), io.SEEK_CUR)

    def _unpacker(self, library: Any) -> Any:
        if self.name == "zstd":
            widest = {library.DecompressionParameter.window_log_max: _WIDEST_WINDOW}
            return library.ZstdDecompressor(options=widest)
        return library.LZMADecompressor() if self.name == "xz" else library.BZ2Decompressor()


_COMPRESSIONS = (
    Compression("gzip", (".gz",), rb"\x1f\x8b\x08", "gzip"),
    Compression("xz", (".xz",), rb"\xfd7zXZ\x00", "lzma"),
    Compression("bzip2", (".bz2",), rb"BZh[1-9](1AY&SY|\x17rE8P\x90)", "bz2"),
    Compression(
        "zstd",
        (".zst", ".zstd"),
        rb"\x28\xb5\x2f\xfd|[\x50-\x5f]\x2a\x4d\x18",
        "compression.zstd" if sys.version_info >= (3, 14) else "backports.zstd",
    ),
)


def by_suffix(suffix: str) -> Compression | None:
    """Return the format that an extension names, if any."""
    return next((each for each in _COMPRESSIONS if suffix.lower() in each.suffixes), None)


def by_content(data: bytes) -> Compression | None:
    """Return the format in which the data begins, if any."""
    return next((each for each in _COMPRESSIONS if re.match(each.mark, data)), None)
