"""From a timeline to a schedule. A timeline that is a legal schedule stays as it is.

Under `any`, two neighbours swap when the timeline clearly has them the other way round. Before an
access, the items that it has behind the requested one move there. If its values are whole and break
no triangle through a requested item, each swap undoes a disagreement that one of its own changes
made, and no access is dearer. So the schedule then costs no more than the timeline does.
"""

from __future__ import annotations

import numpy as np

from listupdate.engines.lp.prices import AFTER, ANYTIME, Prices
from listupdate.engines.lp.timeline import WHOLE, Timeline, apply_changes, first_values
from listupdate.runtime.jit import Array, kernel

_CLEARLY = 3 * WHOLE // 4


def rounded(timeline: Timeline, requests: Array, size: int, prices: Prices) -> Array:
    """Return the tape of a schedule that keeps to the rule, and close to the timeline."""
    write = _follow if prices.timing == ANYTIME else _transfer
    room, count = 0, len(requests) + 2 * len(timeline.changes)
    while count > room:  # the kernel fills the tape as far as it fits, and returns what it needs
        room, tape = count, np.empty(count, np.int32)
        count = write(timeline, requests, prices, first_values(size), np.arange(size), tape)
    return tape[:count]


@kernel(allocates=False)
def _follow(
    timeline: Timeline, requests: Array, prices: Prices, value: Array, order: Array, tape: Array
) -> int:
    first, changes = timeline
    count = 0
    for step, request in enumerate(requests):
        apply_changes(value, changes, first[step], first[step + 1])
        if first[step] < first[step + 1]:
            for source in range(1, len(order)):
                target = source
                while target and value[order[source], order[target - 1]] >= _CLEARLY:
                    target -= 1
                if target < source:
                    count = _shift(order, source, target, tape, count)
        kept = 0
        for source in range(_place_of(order, request) + 1):
            if value[request, order[source]] <= WHOLE // 2:
                if kept < source:
                    count = _shift(order, source, kept, tape, count)
                kept += 1
        count = _write(tape, count, 2 * kept - 1)
    return count


@kernel(allocates=False)
def _transfer(
    timeline: Timeline, requests: Array, prices: Prices, value: Array, order: Array, tape: Array
) -> int:
    """Take each item that may move to the place that agrees best with the timeline."""
    first, changes = timeline
    count, backward = 0, prices.backward < prices.forbidden
    for step, request in enumerate(requests):
        apply_changes(value, changes, first[step], first[step + 1])
        if step:
            source = _place_of(order, requests[step - 1] if prices.timing == AFTER else request)
            count = _shift(order, source, _best_place(value, order, source, backward), tape, count)
        elif prices.opening < prices.forbidden:
            for source in range(1, len(order)):
                count = _shift(order, source, _best_place(value, order, source, False), tape, count)
        count = _write(tape, count, 2 * _place_of(order, request) + 1)
    return count


@kernel(allocates=False)
def _best_place(value: Array, order: Array, source: int, backward: bool) -> int:
    """Return where the item at `source` disagrees least with `value`. On a tie it moves least."""
    item, target, best, gain = order[source], source, 0, 0
    for place in range(source - 1, -1, -1):
        gain += value[item, order[place]] - WHOLE // 2
        if gain > best:
            target, best = place, gain
    gain = 0
    if backward:
        for place in range(source + 1, len(order)):
            gain += WHOLE // 2 - value[item, order[place]]
            if gain > best:
                target, best = place, gain
    return target


@kernel(allocates=False)
def _place_of(order: Array, item: int) -> int:
    place = 0
    while order[place] != item:
        place += 1
    return place


@kernel(allocates=False)
def _shift(order: Array, source: int, target: int, tape: Array, count: int) -> int:
    """Move an item by swaps, and write them."""
    while source != target:
        place = source if source < target else source - 1
        order[place], order[place + 1] = order[place + 1], order[place]
        count = _write(tape, count, 2 * place)
        source += 1 if source < target else -1
    return count


@kernel(allocates=False)
def _write(tape: Array, count: int, event: int) -> int:
    if count < len(tape):
        tape[count] = event
    return count + 1
