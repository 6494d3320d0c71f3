"""The value of the game, by trying fractions between a lower and an upper bound until they meet.

A fraction is an upper bound if the algorithm has potentials for it, and a lower bound if the
adversary has (`Game.settle`). One of them always has, and at the value both do.
"""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterator
from fractions import Fraction
from itertools import islice

import numpy as np

from listupdate import EngineError
from listupdate.runtime.control import Control
from listupdate.runtime.labels import ratio_text
from listverify.competitive.game import EITHER_WAY, FALLING, RISING, Game
from listverify.graph.work import Array

_PLAYS = 24  # games that are played out, to guess the next fraction
_DRIFT_TESTS, _SWEEPS = 3, 6  # and the sweeps in each test


class Bracket:
    """Bounds on the value of a game. A `high` of None is no bound."""

    def __init__(self, game: Game, low: Fraction, control: Control) -> None:
        self._game, self._control = game, control
        self._low = low
        self._high = low if game.model.items == 1 else None
        self._value = np.zeros(len(game.positions), np.int32)

    def narrow(self) -> Iterator[tuple[Fraction, Fraction | None]]:
        """Yield the bounds each time that they move, until they meet."""
        ratio = self._low
        while self._low != self._high:
            self._control.stage = f"ratio {ratio_text(self._low, self._high)}, trying {ratio}"
            yield from self._try(ratio)
            if self._low != self._high:
                tried, ratio = ratio, self._next(ratio)
                # Potentials count in units of 1 / denominator, so rescale them as a first guess.
                factor = np.float32(ratio.denominator / tried.denominator)
                self._value = ((self._value - self._value[0]) * factor).astype(np.int32)

    def potentials(self) -> tuple[Array, Array]:
        """Return the algorithm's potentials and the adversary's, once the bounds have met.

        The algorithm's are the least from 0 up, so the start's gives the least additive constant.
        """
        self._control.stage = f"ratio {self._low}, the additive constant"
        upper = self._game.settle(np.zeros_like(self._value), self._low, RISING)
        if upper is None:
            raise EngineError(f"the ratio {self._low} both holds and fails")
        return upper, self._value

    def _try(self, ratio: Fraction) -> Iterator[tuple[Fraction, Fraction | None]]:
        """Move a bound to the ratio. If both move, keep the adversary's potentials."""
        drift = self._drift(ratio)
        if drift == FALLING or (
            drift == EITHER_WAY and self._game.settle(self._value, ratio, RISING) is not None
        ):
            self._high = ratio
        else:
            self._low = ratio
        yield self._low, self._high
        if drift != EITHER_WAY or self._high != ratio:
            return
        if (lower := self._game.settle(self._value, ratio, FALLING)) is not None:
            self._low, self._value = ratio, lower
            yield self._low, self._high

    def _drift(self, ratio: Fraction) -> int:
        """Run a few sweeps of plain value iteration, and say if all potentials rise or all fall.

        If they rise the ratio is too low, and if they fall it is too high. Otherwise the sweeps
        have at least brought them near to where `settle` will end, which saves it many more.
        """
        value = self._value
        sweeps = self._game.sweeps(value, ratio, EITHER_WAY)
        for _ in range(_DRIFT_TESTS):
            before = value.copy()
            for _ in islice(sweeps, _SWEEPS):
                if (value > before).all():
                    return RISING
                if (value < before).all():
                    return FALLING
        return EITHER_WAY

    def _next(self, tried: Fraction) -> Fraction:
        """Return a fraction strictly between the bounds: that of a played game, if one fits."""
        starts = np.linspace(0, len(self._value) - 1, _PLAYS).astype(int).tolist()
        played = Counter(self._game.played_ratio(self._value, tried, start) for start in starts)
        for ratio, _ in played.most_common():
            if ratio is not None and self._low < ratio < (self._high or math.inf):
                return ratio
        return simplest_between(self._low, self._high)


def simplest_between(low: Fraction, high: Fraction | None) -> Fraction:
    """Return the fraction of least denominator strictly between two. None is infinite."""
    whole = math.floor(low)
    if high is None or whole + 1 < high:
        return Fraction(whole + 1)
    far = 1 / (low - whole) if low > whole else None
    return whole + 1 / simplest_between(1 / (high - whole), far)
