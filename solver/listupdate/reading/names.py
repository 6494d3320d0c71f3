"""Items that arrive as text: how a typed list splits, and how numbers among them sort."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Collection, Hashable, Iterable, Sequence
from decimal import Decimal
from itertools import pairwise

from listupdate.reading.decoding import cleaned
from listupdate.reading.pasted import pasted_list
from listupdate.reading.sequences import SEPARATOR, tokens
from listupdate.reading.summary import Doubt
from listupdate.runtime.errors import InputError

_INTEGER = re.compile(r"0|-?[1-9][0-9]{0,17}")
_CASES = {"fasta": str.upper, "fastq": str.upper, "letters": str.lower}
EXACT = ("json", "jsonl")  # the formats that are parsed before any name is cleaned
_HEXADECIMAL = re.compile(r"(?i)0x[0-9a-f]{1,64}")
_NOTATIONS = [  # a decimal point, then a decimal comma, each with its marks between thousands
    (
        re.compile(
            rf"[-+]?(?=\{point}?[0-9])([1-9][0-9]{{0,2}}([{marks}][0-9]{{3}})+|[0-9]*)"
            rf"(\{point}[0-9]*)?([eE][-+]?[0-9]{{1,4}})?"
        ),
        str.maketrans(point, ".", marks),
    )
    for point, marks in ((".", ",' "), (",", ".' "))
]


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
        written = str(name) if format in EXACT else cleaned(str(name))
        written = _CASES.get(format, str)(written)
        if written in known:
            return known[written]
        if isinstance(name, str):
            return int(written) if numeric and _INTEGER.fullmatch(written) else written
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


def cleaned_unless_merged(requests: Sequence[Hashable]) -> Sequence[Hashable]:
    """Clean names as text is cleaned, so that they sort alike, if they all stay distinct."""
    clean = {item: cleaned(item) if isinstance(item, str) else item for item in set(requests)}
    spellings = set(clean.values())
    if len(spellings) < len(clean) or spellings == clean.keys():
        return requests
    return list(map(clean.__getitem__, requests))


def as_integers(names: Iterable[Hashable]) -> dict[Hashable, Hashable] | None:
    """Map each name to an int, if all are whole numbers written plainly."""
    numbers: dict[Hashable, Hashable] = {}
    for name in names:
        if not (isinstance(name, str) and _INTEGER.fullmatch(name)):
            return None
        numbers[name] = int(name)
    return numbers


def in_sorted_order(items: Collection[Hashable], notes: list[str]) -> list[Hashable]:
    """Sort distinct items: numbers by value, even if written as text, then the rest as text."""
    values, rival = number_values(items)
    numbers = sorted(values, key=lambda item: (values[item], repr(item)))
    if rival.keys() == values.keys():
        for a, b in pairwise(numbers):
            if rival[a] > rival[b]:
                doubt = f"sorted {a!r} before {b!r}, which is wrong if the decimal mark is a comma"
                notes.append(Doubt(f"{doubt}; --list gives the order"))
                break
    return [*numbers, *sorted((item for item in items if item not in values), key=str)]


def number_values(items: Collection[Hashable]) -> list[dict[Hashable, Decimal]]:
    """Return the numbers' values in both notations, first in the one that fits more items."""
    return sorted((_values(items, *notation) for notation in _NOTATIONS), key=len, reverse=True)


def _values(
    items: Iterable[Hashable], notation: re.Pattern[str], to_plain: dict[int, int | None]
) -> dict[Hashable, Decimal]:
    """Return the value of each item that is a number in this notation."""
    values: dict[Hashable, Decimal] = {}
    for item in items:
        if isinstance(item, int | float):
            values[item] = Decimal(item)
            continue
        text = unicodedata.normalize("NFKC", str(item)).replace("\u2212", "-")
        if notation.fullmatch(text):
            values[item] = Decimal(text.translate(to_plain))
        elif _HEXADECIMAL.fullmatch(text):
            values[item] = Decimal(int(text, 16))
    return values
