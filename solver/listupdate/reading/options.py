"""What to read and how: the options, and the mixes of them that make no sense."""

import operator
import os
import re
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass, fields
from typing import IO, Any

from listupdate.runtime.errors import InputError
from listupdate.runtime.limits import check_whole

TABLE_OPTIONS = ("column", "header", "delimiter", "quotes", "skip", "ragged", "operations")
ORDERS = ("sorted", "text", "first-seen")
UNLISTED = ("append", "drop")
_SWITCHES = ("header", "quotes", "ragged", "bwt", "dynamic", "insert_misses")

File = str | os.PathLike[str] | IO[bytes] | IO[str]
Column = str | int


@dataclass(frozen=True)
class InputOptions:
    """The input options of the commands. `initial` is `--list`, as text or as the items."""

    file: File | None = None
    initial: str | Iterable[Hashable] | None = None
    requests: str | None = None
    format: str | None = None
    column: Column | Sequence[Column] | None = None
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
    dynamic: bool = False
    operations: Column | None = None
    insert_misses: bool = False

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
        if self.encoding is not None and self.file is None:
            raise InputError("--encoding applies to text files, not to --requests")
        if self.operations is not None and not self.keys:
            raise InputError("--operations needs --column too, for the items")

    def refuse_transforms(self) -> None:
        """Refuse the options that would part an item's accesses from its inserts and deletes."""
        for name in ("bwt", "top", "unlisted"):
            if getattr(self, name):
                cure = "; --insert-misses inserts such items" if name == "unlisted" else ""
                raise InputError(f"--{name} has no meaning with inserts and deletes{cure}")

    @property
    def is_dynamic(self) -> bool:
        """Whether any option asks for the dynamic problem."""
        return self.dynamic or self.insert_misses or self.operations is not None

    @property
    def keys(self) -> list[Column]:
        """The columns that make up an item."""
        several = isinstance(self.column, Iterable) and not isinstance(self.column, str)
        given: Any = self.column if several else [] if self.column is None else [self.column]
        return list(map(_checked_column, given))

    @property
    def columns(self) -> list[Column]:
        """The keys, then that of the operations. Of several, a reader gives tuples of cells."""
        return self.keys + ([] if self.operations is None else [_checked_column(self.operations)])

    @property
    def for_table(self) -> list[str]:
        """The names of those `TABLE_OPTIONS` that differ from their defaults."""
        return [
            name for name in TABLE_OPTIONS if getattr(self, name) is not getattr(InputOptions, name)
        ]


def _checked_column(column: Any) -> Column:
    try:
        return column if isinstance(column, str) else operator.index(column)
    except TypeError:
        raise InputError(f"a column is a name or a number, not {column!r}") from None


def as_flags(changes: dict[str, Any]) -> str:
    """Write options as they are typed on the command line."""
    flags = []
    for name, values in changes.items():
        for value in values if isinstance(values, list) else [values]:
            if isinstance(value, bool):
                flags.append(f"--{name}" if value else f"--no-{name}")
            elif name == "format" or value in ("space", "tab"):
                flags.append(f"--{name} {value}")
            else:
                flags.append(f"--{name} {value!r}")
    return " ".join(flags)


def in_keywords(message: str, formats: Iterable[str]) -> str:
    """Reword the flags in a message as the keywords of `read_instance`."""

    def keyword(found: re.Match[str]) -> str:
        name = "initial" if found["name"] == "list" else found["name"].replace("-", "_")
        value = found["value"]
        if name in _SWITCHES:
            return f"{name}={not found['no']}{f' {value}' if value else ''}"
        return f"{name}={repr(value) if value in words else value or ''}"

    names = "|".join(["list", *(field.name.replace("_", "-") for field in fields(InputOptions))])
    words = ["space", "tab", *formats, *ORDERS, *UNLISTED]
    values = "|".join(["'[^']*'", *(rf"{each}\b" for each in ["[A-Z]+", "[0-9]+", *words])])
    return re.sub(
        rf"(?<!\S)--(?P<no>no-)?(?P<name>{names})\b( (?P<value>{values}))?", keyword, message
    )
