"""Users' items and file names as text that is safe to show."""

from __future__ import annotations

from collections.abc import Hashable, Sequence


def printable(text: str) -> str:
    """Write line breaks and control characters as escapes, so that none acts on a terminal."""
    return "".join(char if char.isprintable() else ascii(char)[1:-1] for char in text)


def label(item: Hashable, width: int = 40) -> str:
    """Name an item in at most `width` characters, in quotes if it is blank or holds a space."""
    text = str(item)
    text = printable(text) if text and " " not in text else repr(text)
    return text if len(text) <= width else f"{text[: width - 3]}..."


def listed(items: Sequence[Hashable], most: int = 30) -> str:
    """Name the first `most` items, and count the rest."""
    rest = f" ... and {len(items) - most} more" if len(items) > most else ""
    return " ".join(map(label, items[:most])) + rest


def counted(number: int, noun: str) -> str:
    """Return "1 item" or "2 items"."""
    return f"{number} {noun}{'' if number == 1 else 's'}"
