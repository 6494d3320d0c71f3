"""The largest inputs that are read or generated, and the check on a count given by a user."""

from __future__ import annotations

from typing import Any

from listupdate.runtime.errors import InputError

MAX_ITEMS = 100_000
MAX_REQUESTS = 20_000_000
MAX_BYTES = 256 * 2**20  # of one file, unpacked
MAX_NESTED = 2_000_000  # arrays and objects in one JSON value that is no certificate
MAX_FIELDS = 1_000_000  # in one row of a table


def check_whole(name: str, value: Any, least: int, most: int | None = None) -> None:
    """Refuse a value that is not a whole number from `least` to `most`."""
    if isinstance(value, bool) or not hasattr(value, "__index__") or value < least:
        raise InputError(f"{name} must be a whole number of at least {least}, not {value!r}")
    if most is not None and value > most:
        raise InputError(f"{name} must be at most {most:,}, not {value:,}")
