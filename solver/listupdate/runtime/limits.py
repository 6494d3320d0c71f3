"""The largest inputs that are read or generated, and the checks on numbers given by a user."""

from __future__ import annotations

import re
from fractions import Fraction
from typing import Any

from listupdate.runtime.errors import InputError

MAX_ITEMS = 100_000
MAX_REQUESTS = 20_000_000
MAX_BYTES = 256 * 2**20  # of one file, unpacked
MAX_NESTED = 2_000_000  # arrays and objects in one JSON value that is no certificate
MAX_FIELDS = 1_000_000  # in one row of a table

_SHARE = re.compile(r"((?=\.?\d)\d{0,30}(?:\.\d{0,99})?(?:[eE][-+]?\d{1,3})?) *(%?)")


def check_whole(name: str, value: Any, least: int, most: int | None = None) -> None:
    """Refuse a value that is not a whole number from `least` to `most`."""
    if isinstance(value, bool) or not hasattr(value, "__index__") or value < least:
        raise InputError(f"{name} must be a whole number of at least {least}, not {value!r}")
    if most is not None and value > most:
        raise InputError(f"{name} must be at most {most:,}, not {value:,}")


def checked_gap(gap: object) -> Fraction:
    """Return a gap such as 0.001, "0.001" or "0.1%" as exactly 1/1000. None stands for 0."""
    if gap is None:
        return Fraction(0)
    if isinstance(gap, Fraction) and gap >= 0:
        return gap
    found = _SHARE.fullmatch(str(gap).strip())
    if not found:
        raise InputError(f"the gap must be a share of at least 0, like 0.001 or 0.1%, not {gap!r}")
    return Fraction(found[1]) / (100 if found[2] else 1)
