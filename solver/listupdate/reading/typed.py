"""`--requests` and `--list`: characters, names, or a list pasted from Python, NumPy or JSON."""

import json
import re
import warnings
from collections.abc import Collection, Hashable, Sequence
from contextlib import suppress

from listupdate.reading.decoding import cleaned
from listupdate.reading.formats import FORMATS
from listupdate.reading.json_text import is_item
from listupdate.reading.names import as_integers
from listupdate.reading.sequences import SEPARATOR, tokens
from listupdate.runtime.errors import InputError

_QUOTED = r""""(?:[^"\\]|\\.)*+"|'(?:[^'\\]|\\.)*+'"""
_BARE = r"""[^\s,;'"()\[\]{}]++"""
_ENTRY = re.compile(f"{_QUOTED}|{_BARE}")
# NumPy separates by spaces, so Python's parser would not do: it joins 'a' 'b' into 'ab'.
_ENTRIES = re.compile(rf"\s*(?:(?:{_ENTRY.pattern})(?:\s*[,;]\s*|\s+|$))*+")
_NO_ITEMS = ("None", "null", "True", "true", "False", "false", "nan", "NaN", "inf", "...")


def split_requests(text: str, initial: str | None) -> tuple[str, Sequence[Hashable]]:
    """Split `--requests` as a pasted list (`json`), `tokens` or `chars`, and say which.

    Text with no separator is characters, unless the list is made of longer names.
    """
    if (pasted := pasted_list(text, "--requests")) is not None:
        return "json", pasted
    text = cleaned(text).strip()
    listed = pasted_list(initial or "", "--list")
    if listed is None and initial and SEPARATOR.search(initial.strip()):
        listed = list(tokens(initial))
    if SEPARATOR.search(text) or any(len(str(name)) > 1 for name in listed or ()):
        return "tokens", list(tokens(text))
    return "chars", list(text)


def split_list(text: str, requested: Collection[Hashable], format: str) -> list[Hashable]:
    """Split `--list`, and spell its items as the requests of this format are spelled."""
    known = {cleaned(str(item)): item for item in requested}
    known |= {str(item): item for item in requested}
    bracketed = format == "chars" and text.strip()[:1] in known
    pasted = None if bracketed else pasted_list(text, "--list")
    if format == "bytes":
        return _byte_values(text if pasted is None else ",".join(map(str, pasted)))
    numeric = bool(known) and all(isinstance(item, int) for item in requested)

    def spelled(name: Hashable) -> Hashable:
        if name in requested:
            return name
        written = str(name) if FORMATS[format].items == "values" else cleaned(str(name))
        written = FORMATS[format].case(written)
        if written in known:
            return known[written]
        if isinstance(name, str):
            return int(written) if numeric and as_integers([written]) else written
        return name

    return list(map(spelled, _typed_names(cleaned(text), known) if pasted is None else pasted))


def _typed_names(text: str, known: Collection[str]) -> Sequence[str]:
    """Split a typed list where the names of the requests suggest."""
    if any(separator in known for separator in SEPARATOR.findall(text)):
        return text  # a space or a comma is itself an item
    pieces = [piece.strip() for piece in re.split("[,;]", text)]
    if any(" " in piece and piece in known for piece in pieces):
        return list(filter(None, pieces))
    text = text.strip()
    one_name = any(len(name) > 1 for name in known) and not any(char in known for char in text)
    return list(tokens(text)) if SEPARATOR.search(text) or text in known or one_name else text


def _byte_values(text: str) -> list[Hashable]:
    """Read "97,98,99" or "abc" as byte values."""
    names = list(tokens(text))
    if names and all(re.fullmatch("[0-9]{1,3}", name) for name in names):
        values = [int(name) for name in names]
    else:
        values = [ord(char) if char.isascii() else 256 for char in text]
        if len(names) > 1 and all(len(name) == 1 for name in names):
            values = [value for value in values if not SEPARATOR.match(chr(value))]
    if max(values, default=0) > 255:
        raise InputError("with bytes, --list takes numbers from 0 to 255 or ASCII characters")
    return list(values)


def pasted_list(text: str, option: str) -> list[Hashable] | None:
    """Return the items of `[3, 1]`, `('a', 'b')` or `[a b]`, or None if the text is no such list.

    Brackets can also be requests, as in `[ab]` and `( ) ( )`.
    """
    text = text.strip()
    brackets, inner = text[:1] + text[-1:], text[1:-1]
    several = SEPARATOR.search(inner) is not None
    if brackets != "[]" and not (brackets in ("()", "{}") and "," in inner):
        return None
    if not _ENTRIES.fullmatch(inner):
        if brackets == "[]" and several:
            raise InputError(
                f"{option} is in brackets, but is no flat list of strings and numbers; mend it, "
                "or take the brackets as part of the requests with --format tokens"
            )
        return None
    entries = _ENTRY.findall(inner)
    items = [_item(entry, option) for entry in entries]
    return None if not several and items and items == entries else items


def _item(entry: str, option: str) -> Hashable:
    if entry not in _NO_ITEMS:
        with suppress(ValueError):
            if is_item(value := json.loads(entry)):
                return value  # type: ignore[no-any-return]
        if entry[0] not in "'\"":
            return cleaned(entry)
        from ast import literal_eval

        with suppress(ValueError, SyntaxError), warnings.catch_warnings(action="ignore"):
            return str(literal_eval(entry))
    raise InputError(f"{option} holds {entry:.40}, which is not a string or a number")
