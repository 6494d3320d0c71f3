"""From bytes to clean text, however the file was saved."""

import codecs
import re
import unicodedata

from listupdate.reading.account import Doubt
from listupdate.runtime.errors import InputError

_MARKS = (
    (codecs.BOM_UTF32_LE, "UTF-32"),  # before UTF-16, whose mark begins this one
    (codecs.BOM_UTF32_BE, "UTF-32"),
    (codecs.BOM_UTF16_LE, "UTF-16"),
    (codecs.BOM_UTF16_BE, "UTF-16"),
    (codecs.BOM_UTF8, "UTF-8"),
)
_REPLACEMENTS = {
    "\u00a0": " ",
    "\u202f": " ",
    "\ufeff": "",  # a byte-order mark, also in the middle where files were joined
    "\u200b": "",
}
# Signs that text is not Windows-1252: a long run of high bytes (another script), a piece of UTF-8,
# or a byte that is rare there but a common letter in the DOS, Mac and Asian code pages.
_NOT_WESTERN = (
    rb"[\x80-\xff]{4}|[\xc2\xc3][\x80-\xbf]|\xe2[\x80-\xbf]{2}"
    rb"|[\x81-\x83\x86-\x90\x98\x9a\x9b\x9d-\x9f]"
)


def decode(data: bytes, name: str, encoding: str | None, cut: bool, notes: list[str]) -> str:
    """Return the text, with `\\n` line ends. A byte-order mark outranks `encoding`."""
    marked = next((codec for mark, codec in _MARKS if data.startswith(mark)), None)
    known = marked or encoding or _unmarked_utf16(data)
    try:
        "a".encode(known or "UTF-8")  # refuses codecs such as base64, which are not for text
        text = codecs.getincrementaldecoder(known or "UTF-8")().decode(data, final=not cut)
    except UnicodeDecodeError as error:
        if not known and b"\0" in data:
            raise _not_text(name) from None
        if known or re.search(_NOT_WESTERN, data):
            line = data.count(b"\n", 0, error.start) + 1
            raise InputError(
                f"{name} is not valid {known or 'UTF-8'} (line {line}, byte "
                f"{data[error.start]:#04x}); name its encoding with --encoding, such as cp1252, "
                "cp1251 or shift_jis"
            ) from None
        text = data.decode("cp1252")
        notes.append(Doubt("not UTF-8, so decoded as Windows-1252; --encoding names another"))
    except LookupError:
        raise InputError(f"unknown encoding {known!r}; try utf-8, utf-16 or cp1252") from None
    except ValueError as error:
        raise InputError(f"cannot decode {name} as {known}: {error}") from None
    if known and known != "UTF-8":
        notes.append(f"decoded as {known}")
    if "\0" in text:
        raise _not_text(name)
    return _plain_line_ends(text.removeprefix("\ufeff").removesuffix("\x1a"))


def cleaned(text: str) -> str:
    """Give text `\\n` line ends, plain spaces and composed accents, and drop invisible marks."""
    for old, new in _REPLACEMENTS.items():
        text = text.replace(old, new)
    return unicodedata.normalize("NFC", _plain_line_ends(text))


def _plain_line_ends(text: str) -> str:
    return text.replace("\r\n", "\n").replace("\r", "\n")


def _unmarked_utf16(data: bytes) -> str | None:
    """Recognise UTF-16 by the zero that is half of each ASCII character."""
    even, odd = data[:4096:2], data[1:4096:2]
    for name, high, low in (("UTF-16-LE", odd, even), ("UTF-16-BE", even, odd)):
        if 2 * high.count(0) > len(high) and 0 not in low:
            return name
    return None


def _not_text(name: str) -> InputError:
    return InputError(
        f"{name} holds zero bytes, so it is not plain text; unpack or export it, "
        "read it with --format bytes, or name its --encoding"
    )
