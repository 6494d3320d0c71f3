"""The dynamic problem, in which items are also inserted and deleted: its instances and schedules.

This is the definition alone. It knows nothing of `reduction`, whose answers it replays.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field

from listupdate.problem.instance import (
    Instance,
    Requests,
    as_instance,
    refuse_non_items,
    refuse_non_sequences,
)
from listupdate.problem.moves import Moves
from listupdate.problem.operations import Insert, Kind, kind_and_item
from listupdate.problem.schedule import Schedule, bad_move, by_step
from listupdate.runtime.errors import InputError
from listupdate.runtime.labels import label


class BadOperation(InputError):
    """The operation at `index`, from 0, cannot be done. `fault` says why, but not where."""

    def __init__(self, index: int, fault: str) -> None:
        super().__init__(index, fault)
        self.index, self.fault = index, fault

    def __str__(self) -> str:
        return f"operation {self.index + 1} {self.fault}"


@dataclass(frozen=True, init=False, repr=False)
class DynamicInstance(Instance):
    """Accesses, inserts and deletes on a list.

    For each operation, `ranks` holds its item's index in `items`, and `kinds` what it does.

    Args:
        requests: The operations: `Insert(x)`, `Delete(x)`, or the item `x` for an access.
        initial: The list at the start. By default, the items whose first operation is no insert,
            sorted; with `insert_misses`, no item.
        swap_cost: The price of swapping two neighbours; by default 1.
        paid: Charge for moving the item just accessed or inserted forward, as a swap cost above 1
            always does.
        insert_misses: Take an access to an absent item as its insert, as a cache does.
        name: What figures call the instance.
    """

    paid: bool
    kinds: tuple[Kind, ...] = field(compare=False)
    _items: tuple[Hashable, ...] = field(compare=False)

    def __init__(
        self,
        requests: Requests,
        initial: Iterable[Hashable] | None = None,
        swap_cost: int | None = None,
        *,
        paid: bool = False,
        insert_misses: bool = False,
        name: str | None = None,
    ) -> None:
        paid = paid or (isinstance(requests, DynamicInstance) and requests.paid)
        if isinstance(requests, Instance):
            name = name or requests.name
            initial = requests.initial if initial is None else initial
            swap_cost = requests.swap_cost if swap_cost is None else swap_cost
            requests = requests.requests
        refuse_non_sequences(requests, initial)
        try:
            operations = list(requests)
            first_kinds = {item: kind for kind, item in map(kind_and_item, reversed(operations))}
        except TypeError as error:
            raise InputError(
                f"expected a sequence of operations on hashable items: {error}"
            ) from None
        refuse_non_items(first_kinds)
        if initial is None:
            needed = {item for item, kind in first_kinds.items() if kind != "insert"}
            initial = () if insert_misses else needed
        super().__init__((), initial, swap_cost, name=name)

        items, ranks, kinds = list(self.initial), [], []
        rank_of = {item: rank for rank, item in enumerate(items)}  # the items now on the list
        for index, (kind, item) in enumerate(map(kind_and_item, operations)):
            if insert_misses and kind == "access" and item not in rank_of:
                kind, operations[index] = "insert", Insert(item)
            if (kind == "insert") == (item in rank_of):
                raise BadOperation(index, _FAULTS[kind].format(label(item)))
            if kind == "insert":
                rank_of[item] = len(items)
                items.append(item)
            kinds.append(kind)
            ranks.append(rank_of.pop(item) if kind == "delete" else rank_of[item])
        object.__setattr__(self, "requests", tuple(operations))
        object.__setattr__(self, "paid", bool(paid) or self.swap_cost > 1)
        object.__setattr__(self, "_items", tuple(items))
        object.__setattr__(self, "kinds", tuple(kinds))
        object.__setattr__(self, "ranks", tuple(ranks))

    @property
    def items(self) -> tuple[Hashable, ...]:
        """The initial list, and then the item of each insert: one that comes back is here twice."""
        return self._items

    def __repr__(self) -> str:
        return f"Dynamic{super().__repr__().removesuffix(')')}, paid={self.paid})"


def as_either_instance(
    requests: Requests,
    initial: Iterable[Hashable] | None,
    swap_cost: int | None,
    paid: bool = False,
) -> Instance:
    """Do as `as_instance`, for a function that also takes a `DynamicInstance`."""
    if not isinstance(requests, DynamicInstance):
        return as_instance(requests, initial, swap_cost)
    if initial is None and swap_cost is None and (requests.paid or not paid):
        return requests
    return DynamicInstance(requests, initial, swap_cost, paid=paid)


def pays_forward_moves(instance: Instance, paid: bool) -> bool:
    """Say whether moving the requested item forward is charged: if asked, or by the instance."""
    own = instance.paid if isinstance(instance, DynamicInstance) else instance.swap_cost > 1
    return bool(paid) or own


_FAULTS = {
    "access": "accesses {}, which is not on the list",
    "insert": "inserts {}, which is on the list already",
    "delete": "deletes {}, which is not on the list",
}


class DynamicSchedule(Schedule):
    """A way to serve a `DynamicInstance`. Each `Step` has the order that includes its item.

    A move `(step, source, target)` happens before operation `step`, on the list as it is then.
    Unless the instance is `paid`, a step's first move is free if it takes the item just accessed
    or inserted forward.
    """

    instance: DynamicInstance

    def __init__(self, instance: DynamicInstance, moves: Iterable[Sequence[int]] = ()) -> None:
        self.instance, self.rule, self.packed = instance, "any", Moves.of(moves)
        self.free_moves = not instance.paid
        self.access_cost, self.paid_swaps = self._plain_totals()

    def _replay(self) -> Iterator[tuple[Iterable[int], int, int]]:
        # The order is a string of chr(rank), since a string is searched far faster than a list.
        instance = self.instance
        order = "".join(map(chr, range(len(instance.initial))))
        free_source = None  # where the item is that may move forward for nothing
        for step, moves in enumerate(by_step(self.packed, len(self))):
            kind, item, swaps = instance.kinds[step], chr(instance.ranks[step]), 0
            for _, source, target in moves:
                if not (0 <= source < len(order) and 0 <= target < len(order)):
                    raise bad_move((step, source, target))
                order = moved(order, source, target)
                if not (source == free_source and target < source):
                    swaps += abs(source - target)
                free_source = None
            if kind == "insert":
                order += item
            index = order.index(item)
            yield map(ord, order), index + 1, swaps
            if kind == "delete":
                order = order[:index] + order[index + 1 :]
            free_source = None if instance.paid or kind == "delete" else index


def moved(order: str, source: int, target: int) -> str:
    """Return an order with the item at `source` taken to `target`."""
    rest = order[:source] + order[source + 1 :]
    return rest[:target] + order[source] + rest[target:]
