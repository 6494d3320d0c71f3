"""Items that arrive as text: which are numbers, how cells join, and how they sort."""

import re
import unicodedata
from collections.abc import Collection, Hashable, Iterable, Sequence
from decimal import Decimal
from typing import Any

from listupdate.reading.decoding import cleaned
from listupdate.reading.options import InputOptions

_INTEGER = re.compile(r"0|-?[1-9][0-9]{0,17}")
_WHOLE_FLOAT = re.compile(r"-?[0-9]{1,18}\.(0*|[0-9]{1,30}[eE]\+?[0-9]{1,2})")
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


def whole_floats(names: Iterable[Hashable]) -> dict[Hashable, int] | None:
    """Map each name to an int, if all are whole numbers written as `2.0` or `2.000e+00`."""
    numbers: dict[Hashable, int] = {}
    for name in names:
        value = Decimal(str(name)) if _WHOLE_FLOAT.fullmatch(str(name)) else None
        if value is None or value != int(value):
            return None
        numbers[name] = int(value)
    return numbers


def joined(cells: Iterable[Hashable]) -> str:
    """Make one name of several cells, as `0|800`. Different cells give different names."""
    return "|".join(str(cell).replace("\\", "\\\\").replace("|", "\\|") for cell in cells)


def cells_of(name: Hashable) -> list[str]:
    """Return the parts of a name that `joined` may have made."""
    return str(name).replace("\\\\", "\\").split("|")


def in_order(items: Collection[Hashable], options: InputOptions) -> list[Hashable]:
    """Sort distinct items as text for `--order text`, and else by value, cell by cell."""
    if options.order == "text":
        return sorted(items, key=lambda item: (str(item), repr(item)))
    if len(options.keys) < 2:
        return _by_value(items)
    cells = _by_value({cell for item in items for cell in cells_of(item)})
    rank = {cell: number for number, cell in enumerate(cells)}
    return sorted(items, key=lambda item: [rank[cell] for cell in cells_of(item)])


def _by_value(items: Collection[Any]) -> list[Hashable]:
    """Sort numbers by value, even if written as text, and then the rest as text."""
    if all(isinstance(item, int) for item in items):
        return sorted(items)
    values = number_values(items)[0]
    numbers = sorted(values, key=lambda item: (values[item], repr(item)))
    return [*numbers, *sorted((item for item in items if item not in values), key=str)]


def number_values(items: Iterable[Hashable]) -> list[dict[Hashable, Decimal]]:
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
