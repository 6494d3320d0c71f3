"""Take one item out of a schedule, and put it back along its best path, under a transfer rule.

Such a schedule is an opening order and a *transfer* for each request: a row (source, target) of
positions. With the other items' transfers fixed, the item's best path is a shortest path over its l
*slots*: slot s has s other items in front. The item changes its slot freely at its own requests.
At another's, it can only choose its side of the mover, and only if that lands next to it.
"""

from __future__ import annotations

import numpy as np

from listupdate.engines.greedy.transfers import move_item
from listupdate.engines.lp.plan import Plan
from listupdate.engines.lp.prices import AFTER, Prices
from listupdate.runtime.jit import Array, kernel

_NEVER = 2**61  # the cost of a slot that cannot be reached; twice this still fits
_OWN = -1  # in place of a source: a request to the item


@kernel
def from_tape(tape: Array, prices: Prices, opening: Array, transfers: Array) -> None:
    """Make the tape's first swaps in `opening`, and fill in the transfers."""
    step = 0
    for index, event in enumerate(tape):
        place = event >> 1
        if event & 1:
            direction = 1 if prices.timing == AFTER else -1
            moved, near = place, index + direction
            while (step or direction > 0) and near < len(tape) and not tape[near] & 1:
                moved += 1 if tape[near] >> 1 == moved else -1
                near += direction
            transfers[step, 0] = place if direction > 0 else moved
            transfers[step, 1] = moved if direction > 0 else place
            step += 1
        elif not step:
            opening[place], opening[place + 1] = opening[place + 1], opening[place]


@kernel
def to_tape(opening: Array, transfers: Array, prices: Prices) -> Array:
    """Return the tape of an opening order and transfers, up to the last access."""
    size, after = len(opening), prices.timing == AFTER
    room = len(transfers) + size * (size - 1) // 2
    for step in range(len(transfers)):
        room += abs(transfers[step, 0] - transfers[step, 1])
    tape, order, count = np.empty(room, np.int32), np.arange(size), 0
    for target, item in enumerate(opening):
        source = target
        while order[source] != item:
            source += 1
        count = _write_move(tape, count, source, target)
        move_item(order, source, target)
    for step in range(len(transfers)):
        source, target = transfers[step, 0], transfers[step, 1]
        if not after:
            count = _write_move(tape, count, source, target)
        tape[count] = 2 * (source if after else target) + 1
        count += 1
        if after and step + 1 < len(transfers):
            count = _write_move(tape, count, source, target)
    return tape[:count]


@kernel
def play(transfers: Array, order: Array) -> None:
    """Make the transfers in `order`."""
    for step in range(len(transfers)):
        move_item(order, transfers[step, 0], transfers[step, 1])


@kernel
def reroute(order: Array, transfers: Array, prices: Prices, plan: Plan) -> None:
    """Give the plan's items, in turn, their best paths. Both `order` and `transfers` are changed.

    Among equal paths an item keeps closest to its old one, or with any randomness, farthest.
    """
    size, sides = len(order), np.empty(len(transfers), np.int8)
    cost, origins = np.empty(size, np.int64), np.empty((plan.most_requests, size), np.int16)
    unit = 2 * len(transfers) + 1  # a cost of 1, against which all the tie-breaks weigh less
    opening = plan.first_piece and prices.opening < prices.forbidden
    for item, randomness in zip(plan.items, plan.randomness):  # noqa: B905 (Numba has no `strict`)
        start = _first_costs(order, item, unit * prices.opening if opening else _NEVER, cost)
        end, requests = _forward(
            transfers, start, prices, unit, randomness > 0, cost, sides, origins
        )
        if plan.last_piece:
            for slot in range(size):
                end = slot if cost[slot] < cost[end] else end
        move_item(order, start, _backward(transfers, end, sides, origins[:requests]))


@kernel
def _first_costs(order: Array, item: int, price: int, cost: Array) -> int:
    """Price each slot by the swaps that it adds to the opening, and return the item's own."""
    start = 0
    while order[start] != item:
        start += 1
    cost[start] = 0
    for slot in range(start + 1, len(order)):
        added = price if order[slot] > item else -price
        cost[slot] = _NEVER if price == _NEVER else cost[slot - 1] + added
    for slot in range(start - 1, -1, -1):
        added = price if order[slot] < item else -price
        cost[slot] = _NEVER if price == _NEVER else cost[slot + 1] + added
    return start


@kernel
def _forward(
    transfers: Array,
    here: int,
    prices: Prices,
    unit: int,
    explore: bool,
    cost: Array,
    sides: Array,
    origins: Array,
) -> tuple[int, int]:
    """Take the slots' costs through the transfers, and take the item out of those.

    cost[s] is the least cost so far of a path that ends in slot s, in `unit`s. For the way back,
    `origins[request, slot]` and `sides[step]` get the choices made. Returns the item's old last
    slot, and its number of requests.
    """
    after, requests = prices.timing == AFTER, 0
    forward = unit * prices.forward
    backward = unit * prices.backward if prices.backward < prices.forbidden else _NEVER
    for step in range(len(transfers)):
        source, target = int(transfers[step, 0]), int(transfers[step, 1])
        if source == here:
            transfers[step, 0], here = _OWN, target
            if after:
                for slot in range(len(cost)):
                    cost[slot] += unit * slot
            _own_transfer(cost, forward, backward, origins[requests])
            if not after:
                for slot in range(len(cost)):
                    cost[slot] += unit * slot
            requests += 1
        else:
            source, here = source - (here < source), here - (source < here)
            here += target <= here
            target -= here < target
            transfers[step, 0], transfers[step, 1] = source, target
            if after:
                for slot in range(source + 1):
                    cost[slot] += unit
            sides[step] = _other_transfer(cost, source, target, forward, backward)
            if not after:
                for slot in range(target + 1):
                    cost[slot] += unit
        cost[here] += 1 if explore else -1
    return here, requests


@kernel(inline=True)
def _own_transfer(cost: Array, forward: int, backward: int, origin: Array) -> None:
    """Let the item move anywhere, and note from where it best reaches each slot."""
    for slot in range(len(cost)):
        origin[slot], cost[slot] = slot, min(cost[slot], _NEVER)
        if slot and cost[slot - 1] + backward < cost[slot]:
            origin[slot], cost[slot] = origin[slot - 1], cost[slot - 1] + backward
    for slot in range(len(cost) - 2, -1, -1):
        if cost[slot + 1] + forward < cost[slot]:
            origin[slot], cost[slot] = origin[slot + 1], cost[slot + 1] + forward


@kernel(inline=True)
def _other_transfer(cost: Array, source: int, target: int, forward: int, backward: int) -> int:
    """Let another item move. The slots that it passes pay for that, and shift by one.

    The two slots beside its source become one place among the rest. Bit 0 of the answer says that
    the item was behind the mover if it ends there in front of it, and bit 1 if it ends behind it.
    """
    in_front, behind = cost[source], cost[source + 1]
    for slot in range(source, target, -1):
        cost[slot] = cost[slot - 1] + forward
    for slot in range(source + 1, target + 1):
        cost[slot] = min(cost[slot + 1] + backward, _NEVER)
    if target >= source:
        cost[source] = min(in_front, behind + backward)
    if target <= source:
        cost[source + 1] = min(behind, in_front + forward)
    return int(behind + backward < in_front) + 2 * int(behind <= in_front + forward)


@kernel
def _backward(transfers: Array, here: int, sides: Array, origins: Array) -> int:
    """Put the item back into the transfers, from its last slot `here`. Return its first."""
    requests = len(origins)
    for step in range(len(transfers) - 1, -1, -1):
        source, target, later = int(transfers[step, 0]), int(transfers[step, 1]), here
        if source == _OWN:
            requests -= 1
            here = int(origins[requests, later])
            transfers[step, 0], transfers[step, 1] = here, later
        else:
            behind = int(later > target)
            here = later - behind
            here += (sides[step] >> behind) & 1 if here == source else int(here > source)
            transfers[step, 0], transfers[step, 1] = source + (here <= source), target + 1 - behind
    return here


@kernel(inline=True)
def _write_move(tape: Array, count: int, source: int, target: int) -> int:
    for gone in range(abs(source - target)):
        tape[count + gone] = 2 * (source + gone if source < target else source - gone - 1)
    return count + abs(source - target)
