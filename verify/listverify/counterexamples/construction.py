"""The construction in the paper's proof of Theorem 2, carried out on a subset-transfer schedule.

The proof charges each swap to the item that moves back, and makes it right after that item's
previous request, or in the initial permutation if there is none.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable, Iterator
from dataclasses import dataclass, field
from itertools import combinations, permutations
from typing import Literal

from listupdate import Schedule
from listupdate.runtime.control import Control
from listverify.counterexamples.orders import swaps_between, watched


@dataclass(frozen=True)
class Swap:
    """`back` goes behind `front` just before request number `before`, counted from 1.

    The proof makes this swap right after request number `after` instead, where 0 is the start.
    """

    back: Hashable
    front: Hashable
    before: int
    after: int


@dataclass(frozen=True)
class Breakdown:
    """Why no list can serve request number `request` as the construction says.

    In a `cycle`, each of the three `items` precedes the next, and the last precedes the first.
    In a `repeat`, the first of two items is to go behind the second, where it already is.
    """

    kind: Literal["cycle", "repeat"]
    request: int
    items: tuple[Hashable, ...]


@dataclass(frozen=True)
class Construction:
    """The swaps of `source`, and either the `schedule` that the proof makes or its `breakdown`."""

    source: Schedule = field(repr=False)
    swaps: tuple[Swap, ...] = field(repr=False)
    schedule: Schedule | None = None
    breakdown: Breakdown | None = None


def construct(source: Schedule, control: Control) -> Construction:
    """Move each swap to where the proof puts it, and see whether the pairs still form a list."""
    instance, swaps = source.instance, tuple(_swaps(source, control))
    due = defaultdict(list)
    for swap in swaps:
        due[swap.after].append(swap)
    precedes = set(combinations(instance.initial, 2))
    order, orders = instance.initial, []
    for served in watched(range(len(instance.requests)), control):
        for swap in due[served]:
            if (swap.back, swap.front) not in precedes:
                repeat = Breakdown("repeat", served + 1, (swap.back, swap.front))
                return Construction(source, swaps, breakdown=repeat)
            precedes ^= {(swap.back, swap.front), (swap.front, swap.back)}
        if due[served]:
            ahead = {item: sum((other, item) in precedes for other in order) for item in order}
            order = tuple(sorted(order, key=ahead.__getitem__))
            if len(set(ahead.values())) < len(order):  # in a list, no two have as many ahead
                triples = watched(permutations(instance.initial, 3), control)
                cycle = next(t for t in triples if precedes >= {t[:2], t[1:], (t[2], t[0])})
                return Construction(source, swaps, breakdown=Breakdown("cycle", served + 1, cycle))
        orders.append(order)
    return Construction(source, swaps, Schedule.from_orders(instance, orders, "transfer-after"))


def _swaps(source: Schedule, control: Control) -> Iterator[Swap]:
    old = source.instance.initial
    latest: dict[Hashable, int] = {}
    for number, step in enumerate(watched(source, control), 1):
        if swaps := swaps_between(old, step.order):
            for back, front in sorted(swaps, key=lambda pair: tuple(map(old.index, pair))):
                yield Swap(back, front, number, latest.get(back, 0))
        old, latest[step.request] = step.order, number
