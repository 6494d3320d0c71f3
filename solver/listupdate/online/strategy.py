"""A deterministic algorithm as a table, and its file. docs/ratios.md has the format."""

from __future__ import annotations

import json
import os
from collections.abc import Hashable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from listupdate.online.base import OnlineAlgorithm
from listupdate.runtime.errors import InputError
from listupdate.runtime.files import replacing
from listupdate.runtime.limits import MAX_BYTES

_FORMAT, _VERSION = "listupdate-strategy", 1


@dataclass(frozen=True, repr=False)
class Strategy:
    """In state s, from 0, a request for the item at index i leads to the state `following[s][i]`.

    The list then takes the order `orders[moves[s][i]]`, which names the items by their old indices.
    """

    items: int
    about: str
    orders: list[list[int]]
    moves: list[list[int]]
    following: list[list[int]]

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the strategy as JSON, whole or not at all."""
        document = {"format": _FORMAT, "version": _VERSION, **vars(self)}
        with replacing(path) as draft:
            draft.write_text(json.dumps(document, separators=(",", ":")) + "\n", encoding="ascii")


class StrategyAlgorithm(OnlineAlgorithm):
    """Follows a `Strategy`."""

    def __init__(self, strategy: Strategy, size: int) -> None:
        if size != strategy.items:
            raise InputError(f"the strategy is for a list of {strategy.items} items, not {size}")
        super().__init__(size)
        self.strategy, self._state = strategy, 0

    def serve(self, item: int) -> None:
        index, strategy = self.order.index(item), self.strategy
        self.passed += index
        move = strategy.orders[strategy.moves[self._state][index]]
        self._reorder(index, [self.order[old] for old in move])
        self._state = strategy.following[self._state][index]

    def memory(self) -> Hashable:
        return self._state


def read_strategy(path: str) -> Strategy:
    """Read a strategy's file, and refuse one that could not be followed."""
    try:
        with Path(path).open("rb") as file:
            data = json.loads(file.read(MAX_BYTES))
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None
    except (ValueError, RecursionError):
        raise InputError(f"{path} is not valid JSON") from None
    if not isinstance(data, dict) or data.get("format") != _FORMAT:
        raise InputError(f'{path} is not a strategy: "format" must be "{_FORMAT}"')
    if data.get("version") != _VERSION:
        raise InputError(f"{path} is a strategy of version {data.get('version')}, not {_VERSION}")
    items, orders, moves, following = map(data.get, ("items", "orders", "moves", "following"))
    if not (
        type(items) is int
        and _is_table(orders, items, items)
        and all(len(set(order)) == items for order in data["orders"])
        and _is_table(moves, items, len(data["orders"]))
        and _is_table(following, items, len(data["moves"]))
        and len(data["following"]) == len(data["moves"])
    ):
        raise InputError(f"{path} is a damaged strategy: its tables do not fit together")
    about = str(data.get("about", ""))
    return Strategy(items, about, data["orders"], data["moves"], data["following"])


def _is_table(rows: Any, width: int, below: int) -> bool:
    return (
        isinstance(rows, list)
        and len(rows) > 0
        and all(isinstance(row, list) and len(row) == width for row in rows)
        and all(type(entry) is int and 0 <= entry < below for row in rows for entry in row)
    )
