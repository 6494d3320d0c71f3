"""From a timeline to a schedule. A timeline that is a legal schedule stays as it is."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from listupdate.engines.lp.prices import AFTER, ANYTIME, Prices
from listupdate.engines.lp.timeline import WHOLE, Timeline, apply_changes, first_values
from listupdate.runtime.jit import Array, kernel

_INERTIA = WHOLE // 4  # by how much an item's score must exceed its neighbour's for them to swap


def rounded(timeline: Timeline, requests: Array, size: int, prices: Prices) -> Array:
    """Return the tape of a schedule that keeps to the rule, and close to the timeline."""
    if prices.timing == ANYTIME:
        return sorted_by_score(timeline, requests, size)
    return _written(lambda tape: _transfer(timeline, requests, size, prices, tape), timeline)


def sorted_by_score(timeline: Timeline, requests: Array, size: int) -> Array:
    """Return the tape that keeps the list sorted by how many items each precedes."""
    return _written(lambda tape: _sort(timeline, requests, size, tape), timeline)


def _written(write: Callable[[Array], int], timeline: Timeline) -> Array:
    """`write` fills a tape as far as it fits, and returns the length that it needs."""
    room, count = 0, len(timeline.first) + 2 * len(timeline.changes)
    while count > room:
        room, tape = count, np.empty(count, np.int32)
        count = write(tape)
    return tape[:count]


@kernel
def _sort(timeline: Timeline, requests: Array, size: int, tape: Array) -> int:
    first, changes = timeline
    score, order, count = np.empty(size, np.int64), np.arange(size), 0
    for item in range(size):
        score[item] = (size - 1 - item) * WHOLE
    for step, request in enumerate(requests):
        for change in changes[first[step] : first[step + 1]]:
            score[change["front"]] += change["amount"]
            score[change["back"]] -= change["amount"]
        for place in range(1, size if first[step] < first[step + 1] else 0):
            while place and score[order[place]] > score[order[place - 1]] + _INERTIA:
                count, place = _shift(order, place, place - 1, tape, count), place - 1
        count = _write(tape, count, 2 * _place_of(order, request) + 1)
    return count


@kernel
def _transfer(timeline: Timeline, requests: Array, size: int, prices: Prices, tape: Array) -> int:
    """Take each item that may move to the place that agrees best with the timeline."""
    first, changes = timeline
    value, order, count = first_values(size), np.arange(size), 0
    backward = prices.backward < prices.forbidden
    for step, request in enumerate(requests):
        apply_changes(value, changes, first[step], first[step + 1])
        if step:
            source = _place_of(order, requests[step - 1] if prices.timing == AFTER else request)
            count = _shift(order, source, _best_place(value, order, source, backward), tape, count)
        elif prices.opening < prices.forbidden:
            for source in range(1, size):
                count = _shift(order, source, _best_place(value, order, source, False), tape, count)
        count = _write(tape, count, 2 * _place_of(order, request) + 1)
    return count


@kernel(inline=True)
def _best_place(value: Array, order: Array, source: int, backward: bool) -> int:
    """Return where the item at `source` disagrees least with `value`. On a tie it moves least."""
    item, target, best, gain = order[source], source, 0, 0
    for place in range(source - 1, -1, -1):
        gain += value[item, order[place]] - WHOLE // 2
        if gain > best:
            target, best = place, gain
    gain = 0
    for place in range(source + 1, len(order) if backward else 0):
        gain += WHOLE // 2 - value[item, order[place]]
        if gain > best:
            target, best = place, gain
    return target


@kernel(inline=True)
def _place_of(order: Array, item: int) -> int:
    place = 0
    while order[place] != item:
        place += 1
    return place


@kernel(inline=True)
def _shift(order: Array, source: int, target: int, tape: Array, count: int) -> int:
    """Move an item by swaps, and write them."""
    while source != target:
        place = source if source < target else source - 1
        order[place], order[place + 1] = order[place + 1], order[place]
        count = _write(tape, count, 2 * place)
        source += 1 if source < target else -1
    return count


@kernel(inline=True)
def _write(tape: Array, count: int, event: int) -> int:
    if count < len(tape):
        tape[count] = event
    return count + 1
