"""An explanation's two schedules as one table: side by side if that fits, or else in turns."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import dataclass
from itertools import chain, islice

from listupdate import Schedule, Step
from listupdate.runtime.labels import LINE_WIDTH, columns, distinct_labels
from listverify.instances import item_name

MARK, INDENT = "*", "  "

_COSTS = ("swaps", "access", "total")
_NAME_WIDTH = 16
_MOST_POSITIONS = 30  # of an order that are shown
_LONGEST_WORD = 26  # an order of more single letters than this gets spaces, so that it can wrap


@dataclass(frozen=True)
class Column:
    """A column's heading, and whether it holds the user's `names` or else is `numeric`."""

    heading: str
    names: bool = False
    numeric: bool = False


class ScheduleTable:
    """The `columns`, and for each step its `rows`: the orders, costs and running totals.

    The `general` schedule is called optimal if it is `settled`. Its order at a `forbidden` step
    starts with `MARK` and a space, which no name does.
    """

    def __init__(
        self,
        general: Schedule,
        restricted: Schedule,
        rule: str,
        forbidden: Sequence[int],
        settled: bool,
        steps: range,
    ) -> None:
        self._name = short_names(general.instance.initial)
        names = self._name.values()
        letters = len(names) <= _LONGEST_WORD and all(
            columns(name) == len(name) == 1 for name in names
        )
        self._space = "" if letters else " "

        marked = set(forbidden)
        here = len(marked.intersection(steps))
        indent = INDENT if here and letters else ""  # keeps the letters in line
        both = zip(steps, totalled(general, steps), totalled(restricted, steps), strict=True)
        cells = []
        for number, ours, theirs in both:
            start = [str(number + 1), self._name[ours[0].request]]
            mark = f"{MARK} " if number in marked else indent
            cells.append((start, self._cells(*ours, mark), self._cells(*theirs, indent)))

        first = "optimal" if settled else "general"
        opening = [Column("step", numeric=True), Column("request", names=True)]
        costs = [Column(heading, numeric=True) for heading in _COSTS]
        self.columns = [*opening, Column(first, True), *costs, Column("restricted", True), *costs]
        self.rows = [[[*start, *ours, *theirs]] for start, ours, theirs in cells]
        self.notes = []
        if sum(self.widths(columns)) + 2 * (len(self.columns) - 1) > LINE_WIDTH:
            self.columns = [*opening, Column("side"), Column("order", names=True), *costs]
            self.rows = [
                [[*start, first, *ours], ["", "", "rule", *theirs]] for start, ours, theirs in cells
            ]
        if here:
            count = f" ({len(marked)} in all)" if len(marked) > here else ""
            self.notes.append(f"{MARK} {rule} cannot make the move into this order{count}.")
        if len(names) > _MOST_POSITIONS:
            self.notes.append(f"Each order is cut to its front {_MOST_POSITIONS} items.")

    def _cells(self, step: Step, total: int, mark: str) -> list[str]:
        costs = step.reorder_cost, step.access_cost, total
        return [mark + self._spelled(step.order), *map(str, costs)]

    def _spelled(self, order: Sequence[Hashable]) -> str:
        cut = " ..." if len(order) > _MOST_POSITIONS else ""
        return self._space.join(self._name[item] for item in order[:_MOST_POSITIONS]) + cut

    def widths(self, measure: Callable[[str], float]) -> list[float]:
        """Return the width of each column's widest cell."""
        lines = [[column.heading for column in self.columns], *chain.from_iterable(self.rows)]
        return [max(map(measure, set(cells))) for cells in zip(*lines, strict=True)]


def short_names(items: Sequence[Hashable]) -> dict[Hashable, str]:
    """Give each item a short name of its own, which cannot be taken for the mark."""
    names = [repr(MARK) if item == MARK else item_name(item) for item in items]
    return dict(zip(items, distinct_labels(names, _NAME_WIDTH), strict=True))


def totalled(schedule: Schedule, steps: range) -> Iterator[tuple[Step, int]]:
    """Yield these steps, each with the schedule's cost up to and including it."""
    total = 0
    for number, step in enumerate(islice(schedule, steps.stop)):
        total += step.reorder_cost + step.access_cost
        if number >= steps.start:
            yield step, total
