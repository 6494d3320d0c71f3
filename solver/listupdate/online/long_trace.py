"""Whole runs of the built-in algorithms in kernels, for long traces and wide lists."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np

from listupdate.online import kernels
from listupdate.runtime.control import Control
from listupdate.runtime.jit import Array

_PIECE = 2**16  # the most requests between two looks at the control
_PIECE_WORK = 2**24  # and the most past requests that are weighed meanwhile


class LongTrace:
    """Each method returns the items that a run passes, and its advances: see `base.Counts`."""

    def __init__(self, ranks: Sequence[int], size: int, control: Control) -> None:
        self._ranks, self._size, self._control = np.array(ranks, np.int32), size, control
        self._known: dict[tuple[int, ...], tuple[int, int]] = {}  # COMB repeats two others

    def by_transfers(self, rule: str, k: int = 0, start: int = 0) -> tuple[int, int]:
        """Follow one of `kernels.RULES`, with each item's count of requests from `start`."""
        shift = self._size.bit_length() // 2
        blocks = (self._size >> shift) + 1
        items, cells = (np.arange(blocks << shift, dtype=np.int32) for _ in range(2))
        heads, counts = np.zeros(blocks, np.int64), np.full(self._size, start, np.int32)
        reached = np.zeros(len(self._ranks) + 1, np.int32)
        state = kernels.RULES.index(rule), k, shift, items, cells, heads, counts, reached
        done = [kernels.transfers(piece, *state) for _, piece in self._pieces(_PIECE)]
        return sum(passed for passed, _ in done), sum(advances for _, advances in done)

    def by_critical_request(self, weights: tuple[int, ...]) -> tuple[int, int]:
        """Do what `randomised.CriticalRequests` does with these weights."""
        if weights not in self._known:
            self._known[weights] = self._weigh(weights)
        return self._known[weights]

    def _weigh(self, weights: tuple[int, ...]) -> tuple[int, int]:
        size, total = self._size, sum(weights)
        requested = np.bincount(self._ranks, minlength=size)
        if (most := requested.max()) < len(weights):  # the rest always fall on the initial place
            weights = (*weights[:most], sum(weights[most:]))
        first = np.cumsum(requested + 1) - (requested + 1)
        history = np.empty(size + len(self._ranks), np.int32)
        history[first] = np.arange(size)[::-1]
        padded = np.array([*weights, 0])
        falls = -np.diff(padded)
        state = padded, np.flatnonzero(falls), history, first, first.copy()
        tree = _tree(np.repeat([total, weights[0]], [size, len(self._ranks)]))

        sums = np.zeros((2, len(weights)), object)  # Python's integers, which cannot overflow
        length = min(_PIECE, _PIECE_WORK // len(weights), 2**62 // (size * total))
        for done, piece in self._pieces(length):
            part = np.zeros(sums.shape, np.int64)
            kernels.weigh(piece, size + done, *state, *tree, part)
            sums += part
        ahead = sums[0] + sums[1].cumsum()
        return ahead.dot(np.array(weights, object)), ahead.dot(falls.astype(object))

    def _pieces(self, length: int) -> Iterator[tuple[int, Array]]:
        for first in range(0, len(self._ranks), length):
            self._control.tick(first / len(self._ranks))
            yield first, self._ranks[first : first + length]


def _tree(weights: Array) -> tuple[Array, tuple[int, ...]]:
    """Return the tree of `kernels.weigh` for these weights by moment, and its levels' starts."""
    width, levels, starts = 1 << kernels.BITS, [], [0]
    for _ in range(kernels.LEVELS):
        sums = np.pad(weights, (0, -len(weights) % width)).reshape(-1, width).cumsum(axis=1)
        weights = sums[:, -1].copy()
        levels.append(np.subtract(weights[:, None], sums, out=sums).ravel())
        starts.append(starts[-1] + sums.size)
    return np.concatenate(levels), tuple(starts)
