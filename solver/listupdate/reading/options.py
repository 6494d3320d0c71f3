"""What to read and how: the options, and the mixes of them that make no sense."""

import os
import re
from collections.abc import Hashable, Iterable
from dataclasses import dataclass, fields

from listupdate.runtime.errors import InputError
from listupdate.runtime.limits import check_whole

TABLE_OPTIONS = ("column", "header", "delimiter", "quotes", "skip", "ragged")
ORDERS = ("sorted", "first-seen")
UNLISTED = ("append", "drop")


@dataclass(frozen=True)
class InputOptions:
    """The input options of the commands. `initial` is `--list`, as text or as the items."""

    file: str | os.PathLike[str] | None = None
    initial: str | Iterable[Hashable] | None = None
    requests: str | None = None
    format: str | None = None
    column: str | int | None = None
    header: bool | None = None
    encoding: str | None = None
    limit: int | None = None
    top: int | None = None
    bwt: bool = False
    order: str | None = None
    swap_cost: int | None = None
    delimiter: str | None = None
    quotes: bool | None = None
    skip: int | None = None
    ragged: bool = False
    unlisted: str | None = None

    def __post_init__(self) -> None:
        if self.file is None and self.requests is None:
            raise InputError("no input: give a FILE, - for standard input, or --requests")
        if self.file is not None and self.requests is not None:
            raise InputError("give either a FILE or --requests, not both")
        for name, value, choices in (
            ("order", self.order, ORDERS),
            ("--unlisted", self.unlisted, UNLISTED),
        ):
            if value not in (None, *choices):
                raise InputError(f"unknown {name} {value!r}; choose from {', '.join(choices)}")
        for name, count, least in (
            ("--limit", self.limit, 0),
            ("--top", self.top, 1),
            ("--skip", self.skip, 0),
            ("the swap cost", self.swap_cost, 1),
        ):
            if count is not None:
                check_whole(name, count, least)
        if self.encoding is not None and (self.format == "bytes" or self.file is None):
            raise InputError("--encoding applies to text files, not to bytes or --requests")

    @property
    def for_table(self) -> list[str]:
        """The names of those `TABLE_OPTIONS` that differ from their defaults."""
        return [
            name for name in TABLE_OPTIONS if getattr(self, name) is not getattr(InputOptions, name)
        ]


def in_keywords(message: str, formats: Iterable[str]) -> str:
    """Reword the flags in a message as the keywords of `read_instance`."""

    def keyword(found: re.Match[str]) -> str:
        name, value = "initial" if found["name"] == "list" else found["name"], found["value"]
        if name in ("header", "quotes", "ragged"):
            return f"{name}={not found['no']}{f' {value}' if value else ''}"
        if value is None:
            return f"{name}="
        return f"{name}={value if value.isupper() or value.isdecimal() else repr(value)}"

    names = "|".join(["list", *(field.name for field in fields(InputOptions))])
    values = "|".join(["[A-Z]+", "[0-9]+", "space", *formats, *UNLISTED])
    return re.sub(
        rf"(?<!\S)--(?P<no>no-)?(?P<name>{names})\b( (?P<value>{values})\b)?", keyword, message
    )
