"""The operations of the dynamic problem, beside the access, for which the item itself stands."""

from __future__ import annotations

from collections.abc import Hashable
from dataclasses import dataclass
from typing import ClassVar, Literal

Kind = Literal["access", "insert", "delete"]


@dataclass(frozen=True)
class _Operation:
    item: Hashable
    SIGN: ClassVar[str]

    def __str__(self) -> str:
        return f"{self.SIGN}{self.item}"


class Insert(_Operation):
    """Put a new item at the back of the list, at the cost of its position there."""

    SIGN = "+"


class Delete(_Operation):
    """Take an item off the list, at the cost of its position."""

    SIGN = "-"


def written(operation: Hashable) -> Hashable:
    """Return an insert or a delete as text, for JSON or CSV. An item stays as it is."""
    return str(operation) if isinstance(operation, Insert | Delete) else operation


def kind_and_item(operation: Hashable) -> tuple[Kind, Hashable]:
    """Return what an operation does, and to which item."""
    if isinstance(operation, Insert):
        return "insert", operation.item
    if isinstance(operation, Delete):
        return "delete", operation.item
    return "access", operation
