"""What to read and how: the options, and the mixes of them that make no sense."""

from __future__ import annotations

import os
from collections.abc import Hashable, Iterable
from dataclasses import dataclass

from listupdate.errors import InputError
from listupdate.limits import check_whole

FORMATS = ("json", "fasta", "bytes", "chars", "letters", "tokens", "lines", "csv")
ORDERS = ("sorted", "first-seen")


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

    def __post_init__(self) -> None:
        if self.file is None and self.requests is None:
            raise InputError("no input: give a FILE, - for standard input, or --requests")
        if self.file is not None and self.requests is not None:
            raise InputError("give either a FILE or --requests, not both")
        for name, value, choices in (
            ("format", self.format, FORMATS),
            ("order", self.order, ORDERS),
        ):
            if value not in (None, *choices):
                raise InputError(f"unknown {name} {value!r}; choose from {', '.join(choices)}")
        for name, count, least in (
            ("--limit", self.limit, 0),
            ("--top", self.top, 1),
            ("the swap cost", self.swap_cost, 1),
        ):
            if count is not None:
                check_whole(name, count, least)
        if self.encoding is not None and (self.format == "bytes" or self.file is None):
            raise InputError("--encoding applies to text files, not to bytes or --requests")

    @property
    def for_table(self) -> bool:
        """Whether an option was given that only CSV has."""
        return self.column is not None or self.header is not None
