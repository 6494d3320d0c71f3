"""Items, file names and numbers as text that is safe to show."""

from __future__ import annotations

import math
import textwrap
from collections import defaultdict
from collections.abc import Callable, Hashable, Sequence
from decimal import Context, Decimal
from fractions import Fraction
from itertools import chain
from typing import Any

LINE_WIDTH = 80
LONGEST_NAME = 2000  # how much of a name is searched for a part that tells it from the others

_LABEL_WIDTH = 40
_AT_SPACES: dict[str, Any] = {"break_long_words": False, "break_on_hyphens": False}
_FILLER = "\0"


def printable(text: str) -> str:
    """Write line breaks and control characters as escapes, so that none acts on a terminal."""
    return "".join(char if char.isprintable() else ascii(char)[1:-1] for char in text)


def label(item: Hashable, width: int = _LABEL_WIDTH) -> str:
    """Name an item in at most `width` characters, in quotes if it is blank or holds a space."""
    text = str(item)
    return shortened(printable(text) if text and " " not in text else repr(text), width)


def shortened(text: str, width: int) -> str:
    """Cut text to `width` characters, and show the cut."""
    return text if len(text) <= width else f"{text[: width - 3]}..."


def distinct_labels(names: Sequence[str], width: int) -> list[str]:
    """Cut names to `width` characters, at least 12, so that no two look the same.

    Names that would be cut alike show where they part. If that fails too, they are numbered.
    """
    labels = [shortened(name, width) for name in names]
    for group in _clashes(labels):
        for index in group:
            name = names[index]
            others = (names[other] for other in group if other != index)
            parting = max(_common_length(name, other) for other in others)
            start = min(parting - width // 4, len(name) - width + len("..."))
            if len(name) > width and start > 0:
                labels[index] = shortened(f"...{name[start:]}", width)
    while groups := _clashes(labels):
        for index in chain.from_iterable(groups):
            number = f" #{index + 1}"
            labels[index] = shortened(labels[index], width - len(number)) + number
    return labels


def _common_length(one: str, other: str) -> int:
    shorter = min(len(one), len(other))
    return next((at for at in range(shorter) if one[at] != other[at]), shorter)


def _clashes(labels: Sequence[str]) -> list[list[int]]:
    """Return the groups of indices at which the labels are equal."""
    places = defaultdict(list)
    for index, text in enumerate(labels):
        places[text].append(index)
    return [group for group in places.values() if len(group) > 1]


def columns(text: str) -> int:
    """Return the width of text on a terminal, where East Asian characters take two columns."""
    if text.isascii():
        return len(text)
    from rich.cells import cell_len

    return cell_len(text)


def wrapped(text: str, width: int = LINE_WIDTH, hang: str = "  ") -> str:
    """Break each line at spaces, never within a word. Its rest is indented by `hang` more."""
    lines = []
    for line in text.split("\n"):
        indent = line[: len(line) - len(line.lstrip(" "))] + hang
        # `textwrap` counts characters, so a wide one is followed by a filler while it works.
        filled = "".join(char.ljust(columns(char), _FILLER) for char in line)
        lines.append(textwrap.fill(filled, width, subsequent_indent=indent, **_AT_SPACES))
    return "\n".join(lines).replace(_FILLER, "")


def listed(items: Sequence[Hashable], most: int = 30) -> str:
    """Name the first `most` items, and count the rest."""
    rest = f" ... and {len(items) - most} more" if len(items) > most else ""
    names = [label(item, LONGEST_NAME) for item in items[:most]]
    long = list(dict.fromkeys(name for name in names if len(name) > _LABEL_WIDTH))
    cut = dict(zip(long, distinct_labels(long, _LABEL_WIDTH), strict=True))
    return " ".join(cut.get(name, name) for name in names) + rest


def rule_name(rule: str) -> str:
    """Name a move rule in a figure, which must make sense to a reader of the paper."""
    return f"{rule} (Algorithm A)" if rule == "transfer-after" else rule


def counted(number: int, noun: str) -> str:
    """Return "1 item" or "2 items"."""
    return f"{number} {noun}{'' if number == 1 else 's'}"


def decimal(value: Fraction, places: int, rounding: Callable[[Fraction], int] = round) -> str:
    """Write a fraction of any size, at least 0, to this many places."""
    whole, rest = divmod(rounding(value * 10**places), 10**places)
    return f"{whole}.{rest:0{places}}"


def gap_text(lower_bound: int, cost: int) -> str:
    """Return the cost's excess over the bound as a percentage, to three digits."""
    percent = Decimal(100 * (cost - lower_bound)) / max(1, lower_bound)
    return f"{Context(prec=3).normalize(percent):f}%"


def ratio_text(low: Fraction | None, high: Fraction | None) -> str:
    """Write a ratio, or an interval rounded outward. None is infinite."""
    if low is None:
        return "infinite"
    if low == high:
        return decimal(low, 4)
    least = decimal(low, 4, math.floor)
    return f"at least {least}" if high is None else f"{least} to {decimal(high, 4, math.ceil)}"
