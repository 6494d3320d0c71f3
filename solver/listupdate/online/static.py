"""The best fixed order, counting the swaps that reach it from the list 0..size-1."""

from __future__ import annotations

import heapq
from collections import Counter
from collections.abc import Sequence

from listupdate.rules import distance

_EFFORT = 4 * 10**6  # sets kept on a level, times size squared: every set up to 16 items


def best_static(requests: Sequence[int], size: int, swap_cost: int) -> tuple[int, int]:
    """Return how many items the accesses pass in the best order, and the swaps that reach it."""
    counts = Counter(requests)
    by_count = sorted(range(size), key=lambda item: -counts[item])
    orders = [by_count]  # at swap cost 1, this gives every pair its cheaper order
    if swap_cost > 1:
        orders.append(list(range(size)))
        if size**2 <= _EFFORT:
            orders.append(_search(by_count, counts, swap_cost))
    tallies = (
        (
            sum(place * counts[item] for place, item in enumerate(order)),
            distance(range(size), order),
        )
        for order in orders
    )
    return min(tallies, key=lambda tally: tally[0] + swap_cost * tally[1])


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
