"""Items that arrive as text: which are numbers, how they sort, and which look like slips."""

import re
import unicodedata
from collections import Counter
from collections.abc import Collection, Hashable, Iterable, Iterator, Sequence
from decimal import Decimal
from itertools import pairwise

from listupdate.reading.account import Doubt
from listupdate.reading.decoding import cleaned
from listupdate.runtime.labels import counted, listed

_INTEGER = re.compile(r"0|-?[1-9][0-9]{0,17}")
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
    values, rival = _number_values(items)
    numbers = sorted(values, key=lambda item: (values[item], repr(item)))
    if rival.keys() == values.keys():
        for a, b in pairwise(numbers):
            if rival[a] > rival[b]:
                doubt = f"sorted {a!r} before {b!r}, which is wrong if the decimal mark is a comma"
                notes.append(Doubt(f"{doubt}; --list gives the order"))
                break
    return [*numbers, *sorted((item for item in items if item not in values), key=str)]


def _number_values(items: Collection[Hashable]) -> list[dict[Hashable, Decimal]]:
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


def oddities(requests: Sequence[Hashable]) -> Iterator[str]:
    """Point out two spellings of one name, words among numbers, and a leading # or [."""
    counts = Counter(requests)
    if not any(isinstance(item, str) for item in counts):
        return
    values = _number_values(counts)[0]
    spellings: dict[object, Hashable] = {}
    for item in counts:
        key = values[item] if item in values else _folded(str(item))
        if (other := spellings.setdefault(key, item)) != item:
            yield f"{other!r:.40} and {item!r:.40} are spelled differently, so they are two items"
            break
    words = [item for item in counts if item not in values]
    if str(requests[0]).startswith("#"):
        yield f"the first request is {requests[0]!r:.40}: # starts no comment in this format"
    elif "[" in str(requests[0]) and "]" not in str(requests[0]):
        yield f"the first request is {requests[0]!r:.40}: [ starts no list in this format"
    elif words and 2 * sum(counts[word] for word in words) < len(requests):
        yield f"kept {counted(len(words), 'other item')} among the numbers: {listed(words, 5)}"


def _folded(name: str) -> str:
    folded = " ".join(unicodedata.normalize("NFKC", cleaned(name)).casefold().split())
    return folded.strip(".\"'") or folded
