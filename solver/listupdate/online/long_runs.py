"""The built-in algorithms on long traces and wide lists, where a request must take few steps."""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterator, Sequence

import numpy as np

from listupdate.online import algorithms, kernels
from listupdate.online.base import Counts, OnlineAlgorithm
from listupdate.runtime.jit import Array

_PIECE = 2**17  # requests between two reports


class LongRuns:
    """Tallies what a new player would do on one trace. `report` gets the fraction done of a run."""

    def __init__(self, ranks: Sequence[int], size: int, report: Callable[[float], None]) -> None:
        self._ranks, self._size, self._report = np.array(ranks, np.int32), size, report
        self._weighed: dict[tuple[int, ...], list[int]] = {}

    def counts(self, player: OnlineAlgorithm) -> Counts | None:
        """Return the player's tally, or None if it is no built-in one."""
        match player:
            case algorithms.MoveFraction(divisor=1):
                (passed,) = self._ahead((1,))
                return Counts(passed, passed)
            case algorithms.MoveFraction():
                return self._transfers(kernels.FRACTION, player.divisor)
            case algorithms.MoveAhead():
                return self._transfers(kernels.AHEAD, player.step)
            case algorithms.EveryOther():
                return self._transfers(kernels.EVERY_OTHER, player.parity)
            case algorithms.FrequencyCount():
                return self._transfers(kernels.FREQUENCY, 0)
            case algorithms.Timestamp():
                return self._timestamp()
            case algorithms.RandomWaits():
                return self._random_waits(player)
            case algorithms.Comb():
                return Counts(*map(operator.add, self._random_waits(player.bit), self._timestamp()))
        return None

    def _timestamp(self) -> Counts:
        """The list is sorted by the older stamps, and the newer one becomes the item's older."""
        newer, older = self._ahead((0, 1))
        return Counts(older, older - newer)

    def _random_waits(self, player: algorithms.RandomWaits) -> Counts:
        ahead = self._ahead(player.ages)
        return Counts(*(sum(map(operator.mul, ahead, by)) for by in (player.ages, player.waits)))

    def _ahead(self, ages: tuple[int, ...]) -> list[int]:
        """Return the sums of `kernels.weigh_stamps` over the whole trace."""
        if ages not in self._weighed:
            now = self._size * len(ages)
            stamps = np.arange(now, 0, -1).reshape(self._size, -1)
            tree = _fenwick(np.tile(ages[::-1], self._size), len(self._ranks))
            ahead = np.zeros(len(ages), np.int64)
            for piece in self._pieces():
                kernels.weigh_stamps(piece, now, np.array(ages), stamps, tree, ahead)
                now += len(piece)
            self._weighed[ages] = ahead.tolist()
        return self._weighed[ages]

    def _transfers(self, rule: int, number: int) -> Counts:
        shift = self._size.bit_length() // 2
        blocks = (self._size >> shift) + 1
        items, cells = (np.arange(blocks << shift, dtype=np.int32) for _ in range(2))
        heads, counts = np.zeros(blocks, np.int64), np.zeros(self._size, np.int32)
        reached = np.zeros(len(self._ranks) + 1, np.int32)
        done = [
            kernels.transfers(piece, rule, number, shift, items, cells, heads, counts, reached)
            for piece in self._pieces()
        ]
        return Counts(sum(passed for passed, _ in done), sum(advances for _, advances in done))

    def _pieces(self) -> Iterator[Array]:
        for first in range(0, len(self._ranks), _PIECE):
            self._report(first / len(self._ranks))
            yield self._ranks[first : first + _PIECE]


def _fenwick(weights: Array, room: int) -> Array:
    """Return the Fenwick tree of these weights, numbered from 1, and of `room` zeros after them."""
    tree = np.zeros(1 + len(weights) + room, np.int64)
    tree[1 : 1 + len(weights)] = weights
    for span in (2**level for level in range(len(tree).bit_length())):
        parents = tree[2 * span :: 2 * span]
        parents += tree[span :: 2 * span][: len(parents)]
    return tree
