"""The best fixed order, counting the swaps that reach it from the list 0..size-1."""

from __future__ import annotations

import heapq
from bisect import bisect
from collections import Counter
from collections.abc import Sequence

from listupdate.online.base import Counts, OnlineAlgorithm

_EFFORT = 4 * 10**6  # sets kept on a level, times size squared: every set up to 16 items


class Static(OnlineAlgorithm):
    """Pays at the start for the best order for `requests`, and keeps it. `total` is its work."""

    def __init__(self, size: int, requests: Sequence[int], swap_cost: int) -> None:
        super().__init__(size)
        counts = Counter(requests)
        by_count = sorted(range(size), key=lambda item: -counts[item])
        orders = [by_count]  # at swap cost 1, this gives every pair its cheaper order
        if swap_cost > 1:
            orders.append(list(range(size)))
            if size**2 <= _EFFORT:
                orders.append(_search(by_count, counts, swap_cost))
        self.order, self.total = min(
            ((order, _work(order, counts)) for order in orders),
            key=lambda choice: choice[1].passed + swap_cost * choice[1].swaps,
        )
        self.swaps = self.total.swaps

    def _target(self, index: int) -> int:
        return index


def _work(order: list[int], counts: Counter[int]) -> Counts:
    earlier: list[int] = []
    swaps = 0
    for item in order:
        place = bisect(earlier, item)
        swaps += len(earlier) - place
        earlier.insert(place, item)
    return Counts(sum(place * counts[item] for place, item in enumerate(order)), swaps=swaps)


def _search(by_count: list[int], counts: Counter[int], price: int) -> list[int]:
    """Fill the list from the front, keeping the cheapest way to place each set of items.

    In a best order, x precedes y if it starts in front and has at least y's count, or has 2 * price
    more: otherwise exchanging them gains. Few sets respect that. If they are still too many, the
    dearest are dropped, and the order may not be the best.
    """
    size = len(by_count)
    level: dict[int, tuple[int, list[int]]] = {2**size - 1: (0, [])}  # by the set still to place
    for _ in range(size):
        following: dict[int, tuple[int, list[int]]] = {}
        for left, (cost, order) in level.items():
            waiting = [item for item in by_count if left >> item & 1]
            behind, earliest = sum(map(counts.__getitem__, waiting)), size
            for item in waiting:
                if counts[waiting[0]] - counts[item] >= 2 * price:
                    break
                if item < earliest:
                    earliest, rest = item, left ^ 1 << item
                    passed = (left & (1 << item) - 1).bit_count()
                    total = cost + behind - counts[item] + price * passed
                    if rest not in following or total < following[rest][0]:
                        following[rest] = total, [*order, item]
        kept = heapq.nsmallest(_EFFORT // size**2, following.items(), key=lambda way: way[1][0])
        level = dict(kept)
    return level[0][1]
