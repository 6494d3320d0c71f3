"""The parameters that suit a swap cost d, for the algorithms that are made for paid swaps.

Each function spells out its choice as a user would. At d = 1 to 6, 10, 20, 50 and 100 they are
those of A. Llaveshi's thesis code (github.com/AnisaLl/list-update), but for TIMESTAMP's p.
"""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Callable
from fractions import Fraction

DEAREST_SWAP = 100_000  # beyond this, the weights of an exact expectation outgrow the kernel


def _deterministic_counter(d: int) -> str:
    k = _balance(
        lambda k: 3 + Fraction(2 * k, d), lambda k: 2 + Fraction(2 * d, k), range(1, d + 1)
    )
    return f"deterministic-counter({k})"


def _counter(d: int) -> str:
    return f"counter({_mean_wait(d, 1000) // 1000})"


def _random_reset(d: int) -> str:
    below, chance = divmod(_mean_wait(d, 1) - 1, 1000)
    return f"random-reset(k={below + 1},p={(chance + 1) / 1000:g})"


def _timestamp(d: int) -> str:
    """The thesis has k = 1.194 d, rounded, at each of its swap costs but 20."""
    return f"timestamp(k={26 if d == 20 else round(Fraction('1.194') * d)},p=0.458)"


TUNED: dict[str, Callable[[int], str]] = {
    "tuned-deterministic-counter": _deterministic_counter,
    "tuned-counter": _counter,
    "tuned-random-reset": _random_reset,
    "tuned-timestamp": _timestamp,
}


def _mean_wait(d: int, step: int) -> int:
    """Return the best mean wait w between an item's moves: in thousandths, a multiple of `step`.

    Each wait is w rounded up or down. If the counter's mean is then c, the competitive ratio is the
    greater of 1 + c / d and 1 + (2 d + c) / w. A whole w gives COUNTER, with c = (w + 1) / 2.
    """

    def counter(thousandths: int) -> Fraction:
        k, rest = divmod(thousandths, 1000)
        return Fraction((k + 1) * (500 * k + rest), thousandths)

    return _balance(
        lambda wait: counter(wait) / d,
        lambda wait: (2 * d + counter(wait)) * 1000 / wait,
        range(1000, 4000 * d, step),
    )


def _balance(
    rising: Callable[[int], Fraction], falling: Callable[[int], Fraction], choices: range
) -> int:
    """Return the first choice at which the greater of two bounds is least."""
    crossing = bisect_left(choices, True, key=lambda each: rising(each) >= falling(each))
    nearest = choices[max(0, crossing - 1) : crossing + 1]
    return min(nearest, key=lambda each: max(rising(each), falling(each)))
