"""The operations of the dynamic problem, beside the access, for which the item itself stands."""

from __future__ import annotations

from collections.abc import Hashable
from dataclasses import dataclass
from typing import Literal

Kind = Literal["access", "insert", "delete"]


@dataclass(frozen=True)
class Insert:
    """Put a new item at the back of the list, at the cost of its position there."""

    item: Hashable

    def __str__(self) -> str:
        return f"+{self.item}"


@dataclass(frozen=True)
class Delete:
    """Take an item off the list, at the cost of its position."""

    item: Hashable

    def __str__(self) -> str:
        return f"-{self.item}"


def written(operation: Hashable) -> Hashable:
    """Return an insert or a delete as text, for JSON or CSV. An item stays as it is."""
    return str(operation) if isinstance(operation, Insert | Delete) else operation


def sign(operation: Hashable) -> str:
    """Return what is written before the item: +, -, or nothing for an access."""
    return {"insert": "+", "delete": "-", "access": ""}[kind_and_item(operation)[0]]


def kind_and_item(operation: Hashable) -> tuple[Kind, Hashable]:
    """Return what an operation does, and to which item."""
    if isinstance(operation, Insert):
        return "insert", operation.item
    if isinstance(operation, Delete):
        return "delete", operation.item
    return "access", operation
