"""`--requests` and `--list`: characters, names, or a pasted list."""

import re
from collections.abc import Collection, Hashable, Sequence

from listupdate.reading.decoding import cleaned
from listupdate.reading.formats import FORMATS
from listupdate.reading.names import as_integers, whole_floats
from listupdate.reading.pasted import pasted_list
from listupdate.reading.sequences import SEPARATOR, tokens
from listupdate.reading.source import Source
from listupdate.runtime.errors import InputError


def split_requests(source: Source) -> tuple[str, Sequence[Hashable]]:
    """Split `--requests` as a pasted list (`json`), `tokens` or `chars`, and say which.

    Text with no separator is characters, unless the list is made of longer names.
    """
    text, initial = source.options.requests or "", source.options.initial
    if (pasted := _pasted(text, "--requests")) is not None:
        return "json", pasted
    text, initial = cleaned(text).strip(), initial.strip() if isinstance(initial, str) else ""
    listed = _pasted(initial, "--list")
    if listed is None and SEPARATOR.search(initial):
        listed = list(tokens(initial))
    if SEPARATOR.search(text) or any(len(str(name)) > 1 for name in listed or ()):
        source.delimiter = " ,;"
        return "tokens", list(tokens(text))
    if re.fullmatch(r"[\[({<⟨]\w+[\])}>⟩]", text):
        source.doubt("the brackets were read as requests; leave them out if they are not")
    return "chars", list(text)


def split_list(text: str, requested: Collection[Hashable], format: str) -> list[Hashable]:
    """Split `--list`, and spell its items as the requests of this format are spelled."""
    known = {cleaned(str(item)): item for item in requested}
    known |= {str(item): item for item in requested}
    bracketed = format == "chars" and text.strip()[:1] in known
    pasted = None if bracketed else _pasted(text, "--list")
    if format == "bytes":
        return _byte_values(text if pasted is None else ",".join(map(str, pasted)))
    integers = all(isinstance(item, int) for item in requested)
    numeric = bool(known) and (integers or whole_floats(known) is not None)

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


def _pasted(text: str, option: str) -> list[Hashable] | None:
    if (items := pasted_list(text, option)) is not None:
        return list(items)
    if re.fullmatch(r"(?s)\[.*[\s,;].*\]", text.strip()):
        raise InputError(
            f"{option} is in brackets, but is no flat list of strings and numbers; mend it, "
            "or take the brackets as part of the requests with --format tokens"
        )
    return None
