"""The dynamic problem as a static one, so that every engine serves it.

The static list holds every item that is ever on the dynamic one. Each item's life ends with a *run*
of d requests to it, at its delete or after the last operation. From the first of a pair's two runs
on, the pair costs at least d, and just d if that item then moves behind the other. So in a best
static schedule a deleted item is out of everyone's way, and the two optima differ by a constant.
docs/reduction.md has the proof.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import accumulate

from listupdate.problem.dynamic import DynamicInstance, DynamicSchedule, moved
from listupdate.problem.instance import Instance
from listupdate.problem.rules import find_rule
from listupdate.problem.schedule import Schedule, by_step
from listupdate.runtime.errors import InputError, TooLarge
from listupdate.runtime.limits import MAX_ITEMS, MAX_REQUESTS

_Move = tuple[int, int, int]


class Reduction:
    """The optimum of `instance` is that of `static`, less `offset`. Here the two are the same."""

    def __init__(self, instance: Instance) -> None:
        self.instance, self.static, self.offset = instance, instance, 0

    def from_static(self, schedule: Schedule) -> Schedule:
        """Return a schedule for `instance` that costs at most as much as this, less `offset`."""
        return schedule

    def to_static(self, schedule: Schedule) -> Schedule:
        """Return a schedule for `static` that costs as much as this, plus `offset`."""
        return schedule


def reduction_of(instance: Instance, rule: str) -> Reduction:
    """Return the static problem that answers an instance. Refuse one that is past the limits."""
    if not isinstance(instance, DynamicInstance):
        return Reduction(instance)
    if find_rule(rule).name != "any":
        raise InputError(f"the rule {rule} is for a static list; inserts and deletes need any")
    return _DynamicReduction(instance)


class _DynamicReduction(Reduction):
    instance: DynamicInstance

    def __init__(self, dynamic: DynamicInstance) -> None:
        size, price = len(dynamic.items), dynamic.swap_cost
        copies = {"access": 1, "insert": 0 if dynamic.paid else 1, "delete": price + 1}
        # Operation t becomes the static requests from _starts[t] up to _starts[t + 1].
        self._starts = [0, *accumulate(copies[kind] for kind in dynamic.kinds)]
        _check_size(size, self._starts[-1] + price * (size - dynamic.kinds.count("delete")))

        requests: list[int] = []
        listed = set(range(len(dynamic.initial)))
        self.offset = price * size * (size + 1) // 2
        for kind, rank in zip(dynamic.kinds, dynamic.ranks, strict=True):
            requests += [rank] * copies[kind]
            if kind == "delete":
                listed.remove(rank)
            elif kind == "insert":
                listed.add(rank)
                if dynamic.paid:  # no static request pays for it
                    self.offset -= len(listed)
        self._survivors = listed
        for rank in sorted(listed):
            requests += [rank] * price
        self.instance, self.static = dynamic, Instance(requests, range(size), price)

    def from_static(self, schedule: Schedule) -> Schedule:
        return DynamicSchedule(self.instance, _real(self._among_listed(schedule)))

    def to_static(self, schedule: Schedule) -> Schedule:
        return Schedule(self.static, _real(self._with_deleted_last(schedule)))

    def _among_listed(self, schedule: Schedule) -> Iterator[_Move]:
        """Yield each static move as it looks among the items that are then on the dynamic list.

        After its insert, an item goes from the back to where the static schedule has it.
        """
        dynamic, moves = self.instance, schedule.moves()
        ranks = range(len(dynamic.items))
        order = "".join(map(chr, ranks))  # as in `DynamicSchedule`
        listed = bytearray(rank < len(dynamic.initial) for rank in ranks)  # 1 or 0, by place
        move = next(moves, None)
        for step, (kind, rank) in enumerate(zip(dynamic.kinds, dynamic.ranks, strict=True)):
            while move is not None and move[0] <= self._starts[step]:
                _, source, target = move
                before = listed.count(1, 0, source)
                order = moved(order, source, target)
                listed.insert(target, listed.pop(source))
                if listed[target]:
                    yield step, before, listed.count(1, 0, target)
                move = next(moves, None)
            if kind == "access":
                continue
            place = order.index(chr(rank))
            listed[place] = kind == "insert"
            if kind == "insert" and step + 1 < len(dynamic.kinds):
                yield step + 1, listed.count(1) - 1, listed.count(1, 0, place)

    def _with_deleted_last(self, schedule: Schedule) -> Iterator[_Move]:
        """Yield moves that keep the listed items first, then those to come, then the deleted."""
        dynamic, starts = self.instance, self._starts
        undeleted = len(dynamic.items)
        order: Iterable[int] = range(len(dynamic.initial))
        free_source = None
        steps = zip(by_step(schedule.packed, len(schedule)), schedule._replay(), strict=True)
        for step, (moves, (order, position, _)) in enumerate(steps):  # noqa: B007
            for _, source, target in moves:
                # A free move is made before the last request, where each swap saves what it costs.
                free = source == free_source and target < source
                yield starts[step] - 1 if free else starts[step], source, target
                free_source = None
            deleted = dynamic.kinds[step] == "delete"
            if deleted:
                undeleted -= 1
                yield starts[step + 1], position - 1, undeleted
            free_source = None if dynamic.paid or deleted else position - 1
        # Each item that is left goes to the back of the others after its closing run.
        left = [rank for rank in order if rank in self._survivors]
        for runs, rank in enumerate(sorted(left), 1):
            yield starts[-1] + runs * dynamic.swap_cost, left.index(rank), len(left) - 1
            left.remove(rank)


def _real(moves: Iterator[_Move]) -> Iterator[_Move]:
    """Leave out the moves that go nowhere."""
    return (move for move in moves if move[1] != move[2])


def _check_size(items: int, requests: int) -> None:
    if items > MAX_ITEMS:
        raise TooLarge(
            f"the list and the inserts make {items:,} items, since each insert counts as a new "
            f"one, and the limit is {MAX_ITEMS:,}"
        )
    if requests > MAX_REQUESTS:
        raise TooLarge(
            "each item that is ever on the list counts as d more requests, at swap cost d, which "
            f"takes this instance past the limit of {MAX_REQUESTS:,} requests"
        )
