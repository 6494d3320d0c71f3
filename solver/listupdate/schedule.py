"""Schedules: compact moves, replayed and costed in plain Python."""

from __future__ import annotations

from array import array
from collections.abc import Hashable, Iterable, Iterator, MutableSequence, Sequence
from dataclasses import dataclass

from listupdate.errors import InputError
from listupdate.instance import Instance
from listupdate.rules import find_rule


@dataclass(frozen=True)
class Step:
    """One access: the order at that moment, and what it cost to get there and to look."""

    request: Hashable
    order: tuple[Hashable, ...]
    access_cost: int
    reorder_cost: int


class Schedule:
    """A way to serve an instance under a move rule. Making one replays it, so it is always legal.

    A move `(step, source, target)` happens before access number `step`, and takes the item at
    position `source` to position `target` by neighbour swaps. All three count from 0. Iterating
    gives one `Step` for each request.
    """

    def __init__(
        self, instance: Instance, moves: Iterable[Sequence[int]] = (), rule: str = "any"
    ) -> None:
        self.instance = instance
        self.rule = find_rule(rule, instance.swap_cost).name
        self._moves = array("q")
        self.access_cost = self.paid_swaps = 0
        for _, position, swaps in self._replay(self._recorded(moves)):
            self.access_cost += position
            self.paid_swaps += swaps

    @classmethod
    def from_orders(
        cls, instance: Instance, orders: Iterable[Sequence[Hashable]], rule: str = "any"
    ) -> Schedule:
        """Build the schedule that has the given order at each access."""
        orders = list(orders)
        if len(orders) != len(instance.requests):
            raise InputError(f"{len(instance.requests)} requests need as many orders")
        items = set(instance.initial)
        if any(len(order) != len(items) or set(order) != items for order in orders):
            raise InputError("each order must hold every item of the list once")
        return cls(instance, moves_through(instance.initial, orders), rule)

    @property
    def reorder_cost(self) -> int:
        """The price of all paid swaps."""
        return self.paid_swaps * self.instance.swap_cost

    @property
    def cost(self) -> int:
        """The price of all accesses and paid swaps."""
        return self.access_cost + self.reorder_cost

    def moves(self) -> Iterator[tuple[int, int, int]]:
        """Yield the moves in the order in which they happen."""
        numbers = iter(self._moves)
        return zip(numbers, numbers, numbers, strict=True)

    def __len__(self) -> int:
        return len(self.instance.requests)

    def __iter__(self) -> Iterator[Step]:
        items, price = self.instance.initial, self.instance.swap_cost
        for order, position, swaps in self._replay(self.moves()):
            named = tuple(items[rank] for rank in order)
            yield Step(named[position - 1], named, position, swaps * price)

    def __repr__(self) -> str:
        return (
            f"<Schedule under {self.rule}: {len(self)} requests, "
            f"{self.paid_swaps} paid swaps, cost {self.cost}>"
        )

    def _recorded(self, moves: Iterable[Sequence[int]]) -> Iterator[Sequence[int]]:
        size, length, latest = len(self.instance.initial), len(self), 0
        for move in moves:
            step, source, target = move
            if not (latest <= step < length and 0 <= source < size and 0 <= target < size):
                raise InputError(f"the move {tuple(move)} is out of range or out of order")
            latest = step
            self._moves.extend(move)
            yield move

    def _replay(self, moves: Iterator[Sequence[int]]) -> Iterator[tuple[Sequence[int], int, int]]:
        """Yield each access's order (reused: copy it to keep it), position and paid swaps."""
        rule, ranks = find_rule(self.rule), self.instance.ranks
        size = len(self.instance.initial)
        order: MutableSequence[int] = bytearray(range(size)) if size <= 256 else list(range(size))
        restricted = rule.shape != "any"
        done = (-1, 0, 0)
        due, source, target = next(moves, done)
        for step, rank in enumerate(ranks):
            swaps = 0
            if due == step:
                old = list(order) if restricted else order
                while due == step:
                    order.insert(target, order.pop(source))
                    swaps += abs(source - target)
                    due, source, target = next(moves, done)
                if restricted:
                    paid = rule.paid_swaps(old, order, ranks[step - 1] if step else None, rank)
                    if paid is None:
                        raise InputError(f"{rule.name} forbids the move before request {step + 1}")
                    swaps = paid
            yield order, order.index(rank) + 1, swaps


def moves_through(
    initial: Iterable[Hashable], orders: Iterable[Sequence[Hashable]]
) -> Iterator[tuple[int, int, int]]:
    """Yield moves that reach each order in turn with the fewest swaps."""
    current = list(initial)
    for step, order in enumerate(orders):
        for target, item in enumerate(order):
            if current[target] != item:
                source = current.index(item, target)
                current.insert(target, current.pop(source))
                yield step, source, target
