"""The dynamic problem by brute force, for the claim that tests its reduction to the static one."""

from __future__ import annotations

from collections.abc import Hashable

from listupdate import Delete, DynamicInstance, Insert, Instance
from listupdate.runtime.control import Control
from listverify.reference import STANDARD_MODEL, Tables, free_transfers


def dynamic_cost(instance: DynamicInstance, control: Control) -> int:
    """Return the optimum by its definition: every order of the listed items, at every operation."""
    tables = Tables(STANDARD_MODEL, instance.swap_cost, control)
    table = {tuple(range(len(instance.initial))): 0}
    for kind, item in zip(instance.kinds, instance.ranks, strict=True):
        table = tables.reorder(table)
        if kind == "insert":
            table = {(*order, item): cost for order, cost in table.items()}
        table = {order: cost + order.index(item) + 1 for order, cost in table.items()}
        if kind == "delete":
            dearest_first = sorted(table, key=table.__getitem__, reverse=True)
            table = {tuple(x for x in order if x != item): table[order] for order in dearest_first}
        elif not instance.paid:
            table = tables.move(table, free_transfers, item)
    return min(table.values())


def with_operations(instance: Instance, paid: bool) -> DynamicInstance:
    """Turn the suite's static instance into a dynamic one, which shrinks as that does.

    The first half of the list is there at the start. A request to an absent item inserts it, and
    about one in three of the others deletes its item.
    """
    initial = instance.initial[: len(instance.initial) // 2]
    listed = set(initial)
    operations: list[Hashable] = []
    for step, (item, rank) in enumerate(zip(instance.requests, instance.ranks, strict=True)):
        if item not in listed:
            listed.add(item)
            operations.append(Insert(item))
        elif (step + rank) % 3 == 0:
            listed.remove(item)
            operations.append(Delete(item))
        else:
            operations.append(item)
    return DynamicInstance(operations, initial, instance.swap_cost, paid=paid)
