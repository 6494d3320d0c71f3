"""Moves `(step, source, target)` in one flat array, since a schedule may have millions."""

from __future__ import annotations

import gc
from array import array
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain
from typing import Any

from listupdate.runtime.errors import InputError

_PIECE = 3 * 2**14  # numbers that are formatted at once


class Moves:
    """`numbers` holds three 64-bit integers for each move. Iterating gives them as tuples."""

    def __init__(self, numbers: array[int]) -> None:
        self.numbers = numbers

    @classmethod
    def of(cls, moves: Iterable[Sequence[int]]) -> Moves:
        """Pack any moves. Those that are packed already are returned as they are."""
        if isinstance(moves, Moves):
            return moves
        try:
            rows = list(moves)
            if set(map(len, rows)) <= {3}:
                return cls(array("q", chain.from_iterable(rows)))
        except TypeError:
            pass
        except OverflowError:
            raise InputError("a move is out of range or out of order") from None
        raise InputError("each move must be three whole numbers: step, source and target")

    def __iter__(self) -> Iterator[tuple[int, int, int]]:
        numbers = iter(self.numbers)
        return zip(numbers, numbers, numbers, strict=True)

    def __len__(self) -> int:
        return len(self.numbers) // 3

    def as_text(self, comma: str) -> str:
        """Return the moves as JSON, ten times as fast as `json` writes them."""
        pieces = (self.numbers[at : at + _PIECE] for at in range(0, len(self.numbers), _PIECE))
        return f"[{''.join(_written(piece, comma) for piece in pieces).removesuffix(comma)}]"

    def as_lists(self) -> list[list[int]]:
        """Return the moves as JSON holds them."""
        if not self.numbers:
            return []
        table = memoryview(self.numbers).cast("B").cast("q", (len(self), 3))
        collecting = gc.isenabled()
        gc.disable()  # the new lists hold no cycle, and searching them would triple the time
        try:
            return table.tolist()  # type: ignore[return-value]
        finally:
            if collecting:
                gc.enable()


def _written(numbers: array[int], comma: str) -> str:
    """Write each move and a comma, in columns of characters whose padding is then removed."""
    import numpy as np

    moves = np.array(numbers, np.uint32).reshape(-1, 3)
    columns: list[Any] = [ord("[")]
    for values, end in zip(moves.T.copy(), (comma, comma, f"]{comma}"), strict=True):
        for power in reversed(range(len(str(values.max())))):
            leading = values // 10**power
            digit = leading - leading // 10 * 10 + ord("0")
            columns.append(digit * (leading > 0) if power else digit)
        columns += end.encode()
    text = np.empty((len(moves), len(columns)), np.uint8)
    for index, column in enumerate(columns):
        text[:, index] = column
    return text.tobytes().translate(None, b"\0").decode()
