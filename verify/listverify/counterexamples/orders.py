"""Schedules as lists of orders, one for each access, with each item as its initial position."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator, Sequence
from typing import TypeVar

from listupdate import Instance, Schedule
from listupdate.problem.schedule import moves_through
from listupdate.runtime.control import Control
from listverify.reference import Order

_Item = TypeVar("_Item", bound=Hashable)
_Step = TypeVar("_Step")


def watched(steps: Iterable[_Step], control: Control) -> Iterator[_Step]:
    """Yield the steps, and raise `Stopped` in place of one if the work should end."""
    for step in steps:
        control.check()
        yield step


def orders_of(schedule: Schedule, control: Control) -> list[Order]:
    """Return the order at each access. Steps with no move between them share one tuple."""
    order = list(range(len(schedule.instance.initial)))
    orders: list[Order] = []
    for step, source, target in watched(schedule.moves(), control):
        if len(orders) < step:
            orders += [tuple(order)] * (step - len(orders))
        order.insert(target, order.pop(source))
    return orders + [tuple(order)] * (len(schedule) - len(orders))


def schedule_through(
    instance: Instance, orders: Sequence[Order], rule: str, control: Control
) -> Schedule:
    """Return the schedule with these orders, which replays them under the rule."""
    moves = moves_through(range(len(instance.initial)), watched(orders, control))
    return Schedule(instance, list(moves), rule)


def swaps_between(old: Sequence[_Item], new: Sequence[_Item]) -> list[tuple[_Item, _Item]]:
    """Return each pair (back, front) in which `front` passes `back`."""
    if old == new:
        return []
    rest, swaps = list(old), []
    for front in new:
        if place := rest.index(front):
            swaps += [(back, front) for back in rest[:place]]
        del rest[place]
    return swaps


def as_subset_transfers(instance: Instance, orders: Iterable[Order]) -> list[Order]:
    """Follow a schedule lazily, which makes subset transfers and, by Theorem 1, costs no more.

    Before each access, just those predecessors of the requested item that the schedule has behind
    it move behind it. Before an item's last access that would gain nothing, so nothing moves.
    """
    order, lazy = tuple(range(len(instance.initial))), []
    last = {request: step for step, request in enumerate(instance.ranks)}
    for step, (request, theirs) in enumerate(zip(instance.ranks, orders, strict=True)):
        place, ahead = order.index(request), set(theirs[: theirs.index(request)])
        moved = [item for item in order[:place] if item not in ahead]
        if moved and step < last[request]:
            stayed = [item for item in order[:place] if item in ahead]
            order = (*stayed, request, *moved, *order[place + 1 :])
        lazy.append(order)
    return lazy
