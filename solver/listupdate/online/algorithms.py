"""The built-in algorithms. Each serves requests to the list 0..size-1, and tallies its work."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import NamedTuple

from listupdate.instance import Instance
from listupdate.online.static import best_static


class Tally(NamedTuple):
    """What an algorithm did, or is expected to do, whatever the cost model.

    `passed` counts the items in front of each requested one. `advances` counts the swaps that move
    the item just accessed forward, which are free in the standard model, and `swaps` the others.
    """

    passed: int | Fraction
    advances: int | Fraction = 0
    swaps: int = 0


def _transfers(
    requests: Sequence[int], size: int, choose: Callable[[list[int], int], int]
) -> Tally:
    """After each access, move the item forward from its index to `choose(order, index)`."""
    order = list(range(size))
    passed = advances = 0
    for item in requests:
        index = order.index(item)
        target = choose(order, index)
        passed += index
        if target < index:
            advances += index - target
            order.insert(target, order.pop(index))
    return Tally(passed, advances)


def _mtf(requests: Sequence[int], size: int) -> Tally:
    return _transfers(requests, size, lambda order, index: 0)


def _transpose(requests: Sequence[int], size: int) -> Tally:
    return _transfers(requests, size, lambda order, index: max(0, index - 1))


def _frequency_count(requests: Sequence[int], size: int) -> Tally:
    """Pass the items with a strictly smaller count. The list is always sorted by count."""
    minus_count = [0] * size

    def choose(order: list[int], index: int) -> int:
        item = order[index]
        minus_count[item] -= 1
        return bisect_right(order, minus_count[item], 0, index, key=minus_count.__getitem__)

    return _transfers(requests, size, choose)


def _timestamp(requests: Sequence[int], size: int) -> Tally:
    """Pass the frontmost item requested at most once since this one's previous request.

    Those are the items whose last request but one came earlier. Time 0 is "never", so no item
    qualifies on a first request, and otherwise the requested item itself ends the search.
    """
    last, last_but_one, now = [0] * size, [0] * size, 0

    def choose(order: list[int], index: int) -> int:
        nonlocal now
        now += 1
        item = order[index]
        previous, target = last[item], index
        if previous:
            target = 0
            while last_but_one[order[target]] >= previous:
                target += 1
        last[item], last_but_one[item] = now, previous
        return target

    return _transfers(requests, size, choose)


def _bit(requests: Sequence[int], size: int) -> Tally:
    """Return the exact expectation over the initial bits.

    An item last went to the front at its last request or at the one before, with equal chance and
    independently of the others; its initial place stands in for a request that it has not had.
    `stamps` holds those two moments of every item, latest first. So y precedes x in as many of
    four cases as there are pairs of their stamps with y's first. And x moves now just if it did
    not move last time, which is the case of its older stamp.
    """
    stamps = [item for item in range(size) for _ in range(2)]
    before_newer = before_older = 0
    for item in requests:
        newer = stamps.index(item)
        older = stamps.index(item, newer + 1)
        before_newer += newer
        before_older += older - 1
        stamps.insert(0, stamps.pop(older))
    return Tally(Fraction(before_newer + before_older, 4), Fraction(before_older, 4))


def _comb(requests: Sequence[int], size: int) -> Tally:
    """Run BIT with chance 4/5, and otherwise TIMESTAMP."""
    bit, timestamp = _bit(requests, size), _timestamp(requests, size)
    return Tally(
        Fraction(4 * bit.passed + timestamp.passed, 5),
        Fraction(4 * bit.advances + timestamp.advances, 5),
    )


_ONLINE = {
    "mtf": _mtf,
    "transpose": _transpose,
    "frequency-count": _frequency_count,
    "timestamp": _timestamp,
    "bit": _bit,
    "comb": _comb,
}

ALGORITHMS = (*_ONLINE, "static")


def run_built_in(name: str, instance: Instance) -> Tally:
    """Run one of `ALGORITHMS`."""
    if name in _ONLINE:
        return _ONLINE[name](instance.ranks, len(instance.initial))
    passed, swaps = best_static(instance.ranks, len(instance.initial), instance.swap_cost)
    return Tally(passed, swaps=swaps)
