"""Take one item out of a tape, and put it back along its best path, under the rule `any`.

With the other items' events fixed, the item can be in any of l *slots*: slot s has s other items in
front. Let cost[s] be the least that its pairs have paid so far, if it is now in slot s.

    a request to the item       slot s pays s
    a request to another item   the slots in front of that item pay 1
    a swap of two other items   the slot between them must be left, and entered again
    at any time                 a move to the next slot costs d

Here c is rerouted in the list abc, on the requests bccca at d = 1, while a and b stay put:

    after     start   b   c   c   c   a
    cost[0]   2       2   2   2   2   3
    cost[1]   1       1   2   3   3   3
    cost[2]   0       0   2   4   4   4

A forward pass works this out, and a backward pass undoes it event by event and reads off a path.
Both keep only `rise[s] = cost[s] - cost[s - 1]`. It lies in -d..d, and most events change it in
just one or two places.

The *frontier* is the last slot up to which every rise is -d: slot 2, until c is requested. A slot
in front of the frontier is best reached by waiting at the frontier and moving at the last moment.
So events there change no rise, and both passes just copy them. For a rare item that is nearly all.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from listupdate.engines.lp.plan import Plan
from listupdate.runtime.jit import Array, kernel

_OWN, _END = -1, -2  # among the other items' events: a request to the item, and the tape's end

# An event as it is without the item, and what undoes its effect on `rise`. Just before it, `passed`
# events were passed over in front of `frontier`.
_ENTRY = np.dtype([(field, np.int32) for field in ("event", "undo", "passed", "frontier")])


class _Trail(NamedTuple):
    """What the forward pass leaves for the backward one."""

    entries: Array
    passed: Array  # the events passed over
    own: Array  # `rise` before each request to the item, one after another


def reroute(tape: Array, places: Array, price: int, plan: Plan) -> Array:
    """Return the tape on which the plan's items take, in turn, their best paths.

    `places` gives each item's position where the tape begins.
    """
    size, room = len(places), 2 * len(tape) + 8 * len(places)
    own = np.empty(plan.most_requests * size, np.int32)
    trail = _Trail(np.empty(room + 1, _ENTRY), np.empty(room, np.int32), own)
    old, new = np.empty((2, room), np.int32)
    old[room - len(tape) :] = tape
    rise = np.zeros(size + 1, np.int64)  # both ends stay 0
    swapped, free = _reroute(old, new, room - len(tape), places, price, plan, rise, trail)
    return (new if swapped else old)[free:].copy()


@kernel(allocates=False)
def _reroute(
    old: Array,
    new: Array,
    free: int,
    places: Array,
    price: int,
    plan: Plan,
    rise: Array,
    room: _Trail,
) -> tuple[bool, int]:
    """The tape is `old[free:]`. Return whether it has ended up in `new`, and where it begins."""
    swapped = False
    for number, item in enumerate(plan.items):
        start = places[item]
        for slot in range(1, len(places)):
            rise[slot] = price if slot > start else -price
        count, passed, own, end = _forward(old[free:], rise, start, price, room)
        if plan.last_piece:
            end = _cheapest_slot(rise, end)
        trail = _Trail(room.entries[:count], room.passed[:passed], room.own[:own])
        randomness, seed = plan.randomness[number], plan.seed + item
        begins = _backward(trail, rise, start, end, price, randomness, seed, new)
        if begins >= 0:
            old, new, free, swapped = new, old, begins, not swapped
    return swapped, free


@kernel(allocates=False)
def _cheapest_slot(rise: Array, usual: int) -> int:
    """Return the slot of least cost, which is `usual` if that ties."""
    cheapest = least = total = 0
    for slot in range(1, len(rise) - 1):
        total += rise[slot]
        if total < least or (total == least and slot == usual):
            cheapest, least = slot, total
    return cheapest


@kernel(allocates=False)
def _forward(
    tape: Array, rise: Array, here: int, price: int, room: _Trail
) -> tuple[int, int, int, int]:
    """Take `rise` through the tape. Return the lengths in use of `room`, and the item's last slot.

    `here` follows the item's old path, which tells what each event is without the item.
    """
    entries, passed, own = room
    size, frontier = len(rise) - 1, here
    count = passed_count = passed_before = own_count = 0
    unread = 2 * here - 2  # smaller events lie in front of both the item and the frontier
    for event in tape:
        if event < unread:
            passed[passed_count] = event
            passed_count += 1
            continue
        place = event >> 1
        if not event & 1 and here - 1 <= place <= here:  # a swap of the item itself
            here = 2 * place + 1 - here
        else:
            entry, count = entries[count], count + 1
            entry["passed"], entry["frontier"] = passed_count - passed_before, frontier
            passed_before = passed_count
            slot = place + (place < here)
            if place == here:
                entry["event"], frontier = _OWN, 0
                _own_request(rise, price, own[own_count : own_count + size])
                own_count += size
            elif event & 1:  # the slots in front pay 1, so the last rise there above -d falls
                entry["event"] = 2 * slot - 1
                slot *= slot > frontier
                while rise[slot] == -price:
                    slot -= 1
                rise[slot] -= slot > 0
                entry["undo"] = slot
            else:  # the slot between two items that swap must be left, and entered again
                entry["event"], entry["undo"] = 2 * slot - 2, rise[slot]
                both = rise[slot] + rise[slot + 1]
                rise[slot] = min(both, 0) + price
                rise[slot + 1] = both - rise[slot]
                frontier = frontier if rise[slot] == -price else min(frontier, slot - 1)
            while rise[frontier + 1] == -price:
                frontier += 1
        unread = 2 * min(here, frontier) - 2
    entry = entries[count]
    entry["event"], entry["frontier"] = _END, frontier
    entry["passed"] = passed_count - passed_before
    return count + 1, passed_count, own_count, here


@kernel(inline=True)
def _own_request(rise: Array, price: int, saved: Array) -> None:
    """Add 1 to each rise. A move caps it at d, and what is cut off goes to the next rise."""
    excess = 0
    for slot in range(1, len(saved)):
        saved[slot] = rise[slot]
        excess += rise[slot] + 1
        rise[slot] = min(excess, price)
        excess -= rise[slot]


@kernel(allocates=False)
def _backward(
    trail: _Trail,
    rise: Array,
    start: int,
    here: int,
    price: int,
    randomness: int,
    seed: int,
    result: Array,
) -> int:
    """Undo the events and write the new tape from its end. Return its start, or -1 if too long.

    `here` is the new path's slot just after an event, and `goal` its slot at the event. They differ
    where `rise` shows that `here` was best reached by a move.
    """
    entries, passed, own = trail
    size, passed_count, own_count, free = len(rise) - 1, len(passed), len(own), len(result)
    state = np.uint64(seed)
    for index in range(len(entries) - 1, -1, -1):
        entry = entries[index]
        if free <= 3 * size + entry["passed"]:
            return -1
        event, undo, goal = entry["event"], entry["undo"], here
        place = event >> 1
        state = state * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)
        coin = np.int64(state >> np.uint64(55))
        if coin >> 1 < randomness and event != _END:  # take a move that is a tie now, not earlier
            while coin & 1 and rise[goal + 1] == -price:
                goal += 1
            while not coin & 1 and rise[goal] == price:
                goal -= 1
        if event == _OWN:
            own_count -= size
            goal = _undo_own_request(rise, price, own[own_count : own_count + size], goal)
        elif event >= 0 and event & 1:
            goal = place + 1 if undo <= goal <= place else goal
            rise[undo] += undo > 0
        elif event >= 0:
            both = rise[place + 1] + rise[place + 2]
            if goal == place + 1:
                goal += 1 if both < 0 or (both == 0 and coin & 1) else -1
            rise[place + 1], rise[place + 2] = undo, both - undo
        if event != _END:
            free, here = _walk(result, free, here, goal) - 1, goal
            result[free] = 2 * here + 1 if event == _OWN else event + 2 * (here <= place)
        if entry["passed"]:
            goal = max(here, entry["frontier"])
            free, here = _walk(result, free, here, goal) - entry["passed"], goal
            passed_count -= entry["passed"]
            for offset in range(entry["passed"]):
                result[np.uint64(free + offset)] = passed[np.uint64(passed_count + offset)]
    return _walk(result, free, here, start)


@kernel(inline=True)
def _undo_own_request(rise: Array, price: int, saved: Array, goal: int) -> int:
    """Restore `rise`, and return the slot at which a best path to `goal` serves the request."""
    excess = served = 0
    for slot in range(1, len(saved)):
        rise[slot] = saved[slot]
        excess = max(0, excess + rise[slot] + 1 - price)
        if slot <= goal and excess == 0:
            served = slot
    return served


@kernel(inline=True)
def _walk(result: Array, free: int, here: int, goal: int) -> int:
    """Write, backward in time, the swaps that lead from `goal` to `here`."""
    while here != goal:
        free -= 1
        result[free] = 2 * (here if goal > here else here - 1)
        here += 1 if goal > here else -1
    return free
