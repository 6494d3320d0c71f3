"""Schedules: compact moves, replayed and costed without the help of any engine."""

from __future__ import annotations

import operator
import os
from collections.abc import Hashable, Iterable, Iterator, MutableSequence, Sequence
from dataclasses import dataclass
from itertools import groupby, islice, repeat
from reprlib import repr as short_repr
from typing import TYPE_CHECKING, Any, overload

from listupdate.figures.schedules import plot_schedules
from listupdate.problem.instance import Requests, as_instance
from listupdate.problem.moves import Moves
from listupdate.problem.rules import find_rule
from listupdate.runtime.errors import InputError

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_MOST_PLAIN_WORK = 2_000_000  # about 0.02 s of replay in Python; more is left to `replay`


@dataclass(frozen=True, repr=False)
class Step:
    """One access: the order at that moment, and what it cost to get there and to look."""

    request: Hashable
    order: tuple[Hashable, ...]
    access_cost: int
    reorder_cost: int

    def __repr__(self) -> str:
        return (
            f"Step(request={self.request!r}, order={short_repr(self.order)}, "
            f"access_cost={self.access_cost}, reorder_cost={self.reorder_cost})"
        )


class Schedule:
    """A way to serve an instance under a move rule. Making one replays it, so it is always legal.

    It is a sequence with one `Step` for each request. An index or a slice replays the steps before
    it, so iterate to visit many.

    Args:
        instance: An `Instance`, or the requests.
        moves: A move `(step, source, target)` happens before access number `step`, and takes the
            item at position `source` to position `target` by neighbour swaps. All count from 0.
        rule: One of `MOVE_RULES`.
        initial: The list at the start, as for `Instance`.
        swap_cost: The price of swapping two neighbours, as for `Instance`.
    """

    def __init__(
        self,
        instance: Requests,
        moves: Iterable[Sequence[int]] = (),
        rule: str = "any",
        *,
        initial: Iterable[Hashable] | None = None,
        swap_cost: int | None = None,
    ) -> None:
        self.instance = as_instance(instance, initial, swap_cost)
        self.rule = find_rule(rule, self.instance.swap_cost).name
        self.free_moves = find_rule(rule).free
        self.packed = Moves.of(moves)
        self.access_cost, self.paid_swaps = self._totals()

    @classmethod
    def from_orders(
        cls,
        instance: Requests,
        orders: Iterable[Sequence[Hashable]],
        rule: str = "any",
        *,
        initial: Iterable[Hashable] | None = None,
        swap_cost: int | None = None,
    ) -> Schedule:
        """Build the schedule that has the given order at each access.

        Args:
            instance: An `Instance`, or the requests.
            orders: For each request, the whole list at its access.
            rule: One of `MOVE_RULES`.
            initial: The list at the start, as for `Instance`.
            swap_cost: The price of swapping two neighbours, as for `Instance`.
        """
        instance, orders = as_instance(instance, initial, swap_cost), list(orders)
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
        return iter(self.packed)

    def plot(
        self,
        path: str | os.PathLike[str] | None = None,
        *,
        window: range | tuple[int, int] | None = None,
        ax: Any = None,
    ) -> Figure:
        """Draw the schedule as `plot_schedules` does, and return the Matplotlib figure.

        Args:
            path: A file in which to save the figure too, in any format that Matplotlib knows.
            window: The requests to draw, as for `plot_schedules`.
            ax: The Matplotlib axes to draw in. By default, those of a new figure.
        """
        return plot_schedules([self], path, window=window, ax=ax)

    def __len__(self) -> int:
        return len(self.instance.requests)

    def __iter__(self) -> Iterator[Step]:
        return self._steps(range(len(self)))

    def __reversed__(self) -> Iterator[Step]:
        return iter(self[::-1])

    @overload
    def __getitem__(self, index: int) -> Step: ...
    @overload
    def __getitem__(self, index: slice) -> list[Step]: ...
    def __getitem__(self, index: int | slice) -> Step | list[Step]:
        if isinstance(index, slice):
            wanted = range(len(self))[index]
            if not wanted:
                return []
            if wanted.step > 0:
                return list(self._steps(wanted))
            return list(self._steps(wanted[::-1]))[::-1]
        if not -len(self) <= operator.index(index) < len(self):
            raise IndexError(f"there is no step {index} in a schedule of {len(self)}")
        return self[index % len(self) : index % len(self) + 1][0]

    def __repr__(self) -> str:
        return (
            f"<Schedule under {self.rule}: {len(self)} requests, "
            f"{self.paid_swaps} paid swaps, cost {self.cost}>"
        )

    def _steps(self, wanted: range) -> Iterator[Step]:
        items, requests, price = (
            self.instance.items,
            self.instance.requests,
            self.instance.swap_cost,
        )
        replay = islice(self._replay(), wanted.start, wanted.stop, wanted.step)
        for step, (order, position, swaps) in zip(wanted, replay, strict=True):
            named = tuple(items[rank] for rank in order)
            yield Step(requests[step], named, position, swaps * price)

    def _totals(self) -> tuple[int, int]:
        """Return the accesses' cost and the paid swaps, or refuse an illegal move."""
        size, length = len(self.instance.initial), len(self)
        if (length + len(self.packed)) * (size + 30) > _MOST_PLAIN_WORK:
            from listupdate.problem import replay

            found = replay.totals(size, self.instance.ranks, self.packed, find_rule(self.rule))
            if found is not None:  # otherwise, the plain replay finds and words the fault
                return found
        return self._plain_totals()

    def _plain_totals(self) -> tuple[int, int]:
        accesses = paid = 0
        for _, position, swaps in self._replay():
            accesses += position
            paid += swaps
        return accesses, paid

    def _replay(self) -> Iterator[tuple[Iterable[int], int, int]]:
        """Yield each access's order as ranks (use it before the next), position and paid swaps."""
        rule, ranks, size = find_rule(self.rule), self.instance.ranks, len(self.instance.initial)
        order: MutableSequence[int] = bytearray(range(size)) if size <= 256 else list(range(size))
        previous = None
        for step, moves in enumerate(by_step(self.packed, len(ranks))):
            rank, swaps = ranks[step], 0
            old = list(order) if moves and rule.shape != "any" else None
            for _, source, target in moves:
                if not (0 <= source < size and 0 <= target < size):
                    raise bad_move((step, source, target))
                order.insert(target, order.pop(source))
                swaps += abs(source - target)
            if old is not None:
                paid = rule.paid_swaps(old, order, previous, rank)
                if paid is None:
                    raise InputError(f"{rule.name} forbids the move before request {step + 1}")
                swaps = paid
            yield order, order.index(rank) + 1, swaps
            previous = rank


def by_step(moves: Moves, length: int) -> Iterator[Sequence[tuple[int, int, int]]]:
    """Yield the moves before each of `length` requests in turn. Refuse one that is out of order."""
    done = 0
    for step, group in groupby(moves, key=operator.itemgetter(0)):
        due = list(group)
        if not done <= step < length:
            raise bad_move(due[0])
        yield from repeat((), step - done)
        yield due
        done = step + 1
    yield from repeat((), length - done)


def bad_move(move: tuple[int, int, int]) -> InputError:
    """Return the refusal of a move that cannot be made."""
    return InputError(f"the move {move} is out of range or out of order")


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
