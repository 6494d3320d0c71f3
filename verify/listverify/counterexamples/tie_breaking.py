"""Choosing, among the many optimal schedules, one that seldom breaks a rule.

A set of ordered pairs is an integer here, in which bit x * size + y stands for "x precedes y".
So `old & ~new` is the set of pairs that a move reverses, and its `bit_count` the number of swaps.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cache
from itertools import pairwise

from listupdate import Instance
from listupdate.runtime.control import Control
from listverify.counterexamples.orders import swaps_between, watched
from listverify.reference import Order, Rule, mixed_transfers, paid_transfers
from listverify.user_rules import UserRule


def break_ties(
    instance: Instance,
    rule: Rule | UserRule,
    optimal: Sequence[Order],
    restricted: Sequence[Order],
    control: Control,
) -> tuple[list[Order], tuple[int, ...]]:
    """Merge two schedules into one no dearer than either, and return its forbidden steps too.

    Most optimal schedules break the rule where they need not. So this takes a shortest path
    through the orders that either schedule has at each step or the next: by cost, then by
    forbidden moves, then by swaps unlike the restricted schedule's.
    """
    size, price = len(instance.initial), instance.swap_cost
    if not instance.ranks:
        return [], ()
    first = tuple(range(size))
    start = sum(((1 << size) - (2 << x)) << x * size for x in first)  # all pairs with x < y
    choices = zip(_two_steps(restricted, start), _two_steps(optimal, start), strict=True)
    # For each candidate order: the three totals of its best path, the order, and its pairs.
    reached, their_last, previous = [(0, 0, 0, first, start)], start, None
    layers: list[list[tuple[Order, int, bool]]] = []  # an order, its source's index, and a mark
    for request, (theirs, ours) in zip(watched(instance.ranks, control), choices, strict=True):
        their_swaps, their_last = their_last & ~theirs[0][1], theirs[0][1]
        forbidden = ~swappable_pairs(rule, size, previous, request) if isinstance(rule, Rule) else 0
        sources, reached, layer = reached, [], []
        for order, pairs in dict(theirs + ours).items():
            offers = []
            for index, (cost, breaks, unlike, source, old) in enumerate(sources):
                swaps = old & ~pairs
                broken = bool(swaps & forbidden)
                if isinstance(rule, UserRule):
                    broken = not rule.allows(source, order, previous, request)
                cost += swaps.bit_count() * price
                unlike += (swaps ^ their_swaps).bit_count()
                offers.append((cost, breaks + broken, unlike, index, broken))
            cost, breaks, unlike, index, broken = min(offers)
            reached.append((cost + order.index(request), breaks, unlike, order, pairs))
            layer.append((order, index, broken))
        layers.append(layer)
        previous = request

    index, orders, marks = reached.index(min(reached)), [], []
    for step in reversed(range(len(layers))):
        order, index, broken = layers[step][index]
        orders.append(order)
        if broken:
            marks.append(step)
    return orders[::-1], tuple(marks[::-1])


def swappable_pairs(rule: Rule, size: int, previous: int | None, request: int) -> int:
    """Return the pairs that a transfer rule can reverse between two accesses.

    A rule with free moves also matches a paid advance of the requested item: it pays as much more
    for the access, and then advances the item for free.
    """
    if previous is None and rule.opening:
        return -1  # all bits
    mover = request if rule.before is paid_transfers else previous
    pairs = _before_first(size) << request if rule.free else 0
    if mover is not None:
        pairs |= _before_first(size) << mover  # it moves forward
        if not rule.free or rule.after is mixed_transfers:
            pairs |= ((1 << size) - 1) << mover * size  # it moves back
    return pairs


@cache
def _before_first(size: int) -> int:
    """Return the pairs (x, 0). A shift by y makes them the pairs (x, y)."""
    return sum(1 << x * size for x in range(size))


def _two_steps(orders: Sequence[Order], pairs: int) -> Iterator[list[tuple[Order, int]]]:
    """Yield for each step its order and the next step's, each with its set of pairs."""
    size = len(orders[0])
    latest = None
    for old, new in pairwise([tuple(range(size)), *orders, orders[-1]]):
        for back, front in swaps_between(old, new):
            pairs ^= 1 << back * size + front | 1 << front * size + back
        if latest is not None:
            yield [latest, (new, pairs)]
        latest = new, pairs
