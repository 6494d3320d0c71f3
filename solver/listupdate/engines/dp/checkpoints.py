"""Recovering a schedule from a few stored layers, by computing the others again.

A *layer* holds one value for each order. Tracing a best path back needs the layer of every step,
and they do not all fit. So of 10,000 steps, say, the way forward keeps every 100th layer. The way
back starts from the last of these, computes and keeps the 100 that follow it, and traces the path
through them. Where even that is too much, the same is done on more levels.
"""

from __future__ import annotations

import math
from collections.abc import Callable

import numpy as np

from listupdate.runtime.control import Control
from listupdate.runtime.jit import Array

_BUDGET = 300 * 2**20  # bytes of stored layers that a sweep may always use
_PIECES = 200  # progress is counted in about this many pieces of a sweep
_FEWEST_STEPS = 8  # of such a piece


def levels_and_width(steps: int, layer_bytes: int) -> tuple[int, int]:
    """Return how many levels of checkpoints to keep, and how many layers on each.

    Each level costs one more run over the steps. Two levels hold about 2 sqrt(steps) layers.
    """
    room = max(_BUDGET // layer_bytes, 24 if layer_bytes < 2**27 else 0)
    levels = 2
    while (width := max(2, math.ceil(steps ** (1 / levels)))) > 2 and levels * width > room:
        levels += 1
    return levels, width


def aligned_empty(*dimensions: int, dtype: np.dtype[np.generic]) -> Array:
    """Return an unfilled array that starts on a cache line."""
    size = math.prod(dimensions) * dtype.itemsize
    raw = np.empty(size + 64, np.uint8)
    start = -raw.ctypes.data % 64
    return raw[start : start + size].view(dtype).reshape(dimensions)


class Sweep:
    """A run of DP steps from one layer, and the way back through them.

    `advance(layer, steps, saved)` changes the layer in place, and fills `saved` with each step's
    layer as far as it has room. It may subtract a constant from all values to keep them small, and
    returns what it subtracted: the *offset*. `retrace(saved, steps, states)` fills in the states
    that lead to the last one, which is given. A state is the index of an order in a layer.
    """

    def __init__(
        self,
        layer: Array,
        steps: Array,
        advance: Callable[[Array, Array, Array], int],
        retrace: Callable[[Array, Array, Array], None],
        control: Control,
        traced: bool,
    ) -> None:
        self.layer, self.steps, self._traced = layer, steps, traced
        self._advance, self._retrace, self._control = advance, retrace, control
        self._levels, self._width = levels_and_width(len(steps), layer.nbytes) if traced else (1, 0)
        self._saved = aligned_empty(self._width, *layer.shape, dtype=layer.dtype)
        self._checkpoints: list[tuple[int, Array]] = []
        self._done = 0

    @property
    def fraction(self) -> float:
        """The share of the work that is done."""
        return min(1.0, self._done / max(1, self._levels * len(self.steps)))

    def run(self) -> int:
        """Take `layer` through all steps, and return the offset."""
        return self._forward(0, len(self.steps))

    def trace(self, state: int) -> Array:
        """Return the states before each step and after the last, on a best way to `state`."""
        states = np.full(len(self.steps) + 1, state)
        end = len(self.steps)
        while self._checkpoints and not self._control.expired():
            start, self.layer = self._checkpoints.pop()
            if end - start > self._width:
                self._forward(start, end)
                continue
            self._advance(self.layer, self.steps[start:end], self._saved)
            if not self._control.expired():
                self._retrace(self._saved, self.steps[start:end], states[start : end + 1])
            self._done += end - start
            end = start
        return states

    def _forward(self, start: int, end: int) -> int:
        """Advance `layer` piece by piece. A traced sweep keeps a checkpoint before each."""
        pieces, shortest = (self._width, self._width) if self._traced else (_PIECES, _FEWEST_STEPS)
        stride = max(math.ceil((end - start) / pieces), shortest)
        offset = 0
        for first in range(start, end, stride):
            if self._control.expired():
                break
            if self._traced:
                copy = aligned_empty(*self.layer.shape, dtype=self.layer.dtype)
                copy[:] = self.layer
                self._checkpoints.append((first, copy))
            steps = self.steps[first : min(end, first + stride)]
            offset += self._advance(self.layer, steps, self._saved[:0])
            self._done += len(steps)
        return offset
