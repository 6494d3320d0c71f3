"""Seeded random instances.

Every draw comes from `random.Random(seed).random()`, the one stream that Python promises never to
change, so a seed names the same instance on every version.
"""

from __future__ import annotations

import math
from bisect import bisect
from collections.abc import Callable
from itertools import accumulate, cycle, islice
from random import Random

from listupdate.problem.instance import Instance
from listupdate.runtime.errors import InputError
from listupdate.runtime.limits import MAX_ITEMS, MAX_REQUESTS, check_whole

GENERATORS = ("uniform", "zipf", "bursty", "periodic")

_ALPHABET = "abcdefghijklmnopqrstuvwxyz"
_Draw = Callable[[], float]


def generate(
    kind: str,
    items: int,
    length: int,
    seed: int = 0,
    *,
    swap_cost: int = 1,
    exponent: float | None = None,
    burst: float | None = None,
    period: int | None = None,
) -> Instance:
    """Draw a random instance. Its items are a, b, c..., or x01, x02... beyond 26.

    Args:
        kind: How requests are drawn. "uniform": each item has an equal chance. "zipf": by
            popularity, which the seed deals out, so that the initial order is not already the
            best. "bursty": in runs of one item. "periodic": as one uniform pattern, repeated.
        items: The length of the list.
        length: The number of requests.
        seed: The same seed gives the same instance, on every version of Python.
        swap_cost: The price of a swap.
        exponent: For "zipf": the k-th most popular item has weight 1 / k**exponent. By default 1.
        burst: For "bursty": the mean of a run's length, which is geometric. By default 2.
        period: For "periodic": the pattern's length. By default the seed picks one from `items`
            to 4 * `items`, and at most half of `length`.
    """
    if kind not in GENERATORS:
        raise InputError(f"unknown generator {kind!r}; choose from {', '.join(GENERATORS)}")
    check_whole("the number of items", items, 1, MAX_ITEMS)
    check_whole("the length", length, 0, MAX_REQUESTS)
    check_whole("the seed", seed, 0)
    for name, value, owner in (
        ("exponent", exponent, "zipf"),
        ("burst", burst, "bursty"),
        ("period", period, "periodic"),
    ):
        if value is not None and kind != owner:
            raise InputError(f"the {name} applies to {owner} instances, not to {kind} ones")

    draw = Random(int(seed)).random
    if kind == "zipf":
        ranks = _zipf(draw, items, length, 1 if exponent is None else exponent)
    elif kind == "bursty":
        ranks = _bursty(draw, items, length, 2 if burst is None else burst)
    elif kind == "periodic":
        ranks = _periodic(draw, items, length, period)
    else:
        ranks = _uniform(draw, items, length)
    names = _names(items)
    return Instance(map(names.__getitem__, ranks), names, swap_cost)


def _names(items: int) -> list[str]:
    if items <= len(_ALPHABET):
        return list(_ALPHABET[:items])
    width = len(str(items))
    return [f"x{number:0{width}}" for number in range(1, items + 1)]


def _uniform(draw: _Draw, items: int, length: int) -> list[int]:
    return [int(draw() * items) for _ in range(length)]


def _zipf(draw: _Draw, items: int, length: int, exponent: float) -> list[int]:
    if not 0 <= exponent < math.inf:
        raise InputError(f"the exponent must be a number of at least 0, not {exponent}")
    by_popularity = sorted(range(items), key=lambda _: draw())
    *edges, total = accumulate(math.pow(k, -exponent) for k in range(1, items + 1))
    return [by_popularity[bisect(edges, draw() * total)] for _ in range(length)]


def _bursty(draw: _Draw, items: int, length: int, burst: float) -> list[int]:
    if not 1 <= burst < math.inf:
        raise InputError(f"the mean burst length must be a number of at least 1, not {burst}")
    ranks = []
    current = int(draw() * items)
    for _ in range(length):
        ranks.append(current)
        if draw() * burst < 1:
            current = (current + 1 + int(draw() * (items - 1))) % items
    return ranks


def _periodic(draw: _Draw, items: int, length: int, period: int | None) -> list[int]:
    if period is None:
        longest = max(1, min(4 * items, length // 2))
        shortest = min(items, longest)
        period = shortest + int(draw() * (longest - shortest + 1))
    check_whole("the period", period, 1)
    return list(islice(cycle(_uniform(draw, items, min(period, length))), length))
