"""Wiring diagrams: a line for each item, its position against time."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Collection, Hashable, Iterator, Sequence
from itertools import combinations, pairwise
from typing import TYPE_CHECKING, Any, Protocol

from listupdate.figures.canvas import COLOURS, as_text, drawable, ink
from listupdate.runtime.errors import InputError
from listupdate.runtime.labels import LONGEST_NAME, distinct_labels, label
from listupdate.runtime.limits import check_whole

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_USUAL_STEPS, _MOST_STEPS = 60, 200
_MOST_POSITIONS = 80
_FEW_ITEMS = 12  # whose lines can all be told apart
_FEW_SWAPS = 60  # more get smaller symbols
_NAME_WIDTH = 16
_REST = 0.2  # a line is level for this long on each side of an access, and crosses others between
_DASHES = ("-", "--", "-.", ":")


class ScheduleLike(Protocol):
    """What a figure needs of a `Schedule`, which is defined in the layer above."""

    instance: Any
    rule: str
    free_moves: bool

    @property
    def cost(self) -> int: ...
    def __len__(self) -> int: ...
    def __getitem__(self, index: slice) -> Sequence[Any]: ...


def is_long(schedule: ScheduleLike) -> bool:
    """Say whether a schedule is too large for a wiring diagram of its start to tell much."""
    few_items = len(schedule.instance.items) <= _FEW_ITEMS
    return len(schedule) > (_MOST_STEPS if few_items else _USUAL_STEPS)


def window_steps(window: range | tuple[int, int] | None, length: int, focus: int = 0) -> range:
    """Return the steps to draw of `length` requests: the window's, or else some around `focus`."""
    if window is None:
        start = 0 if focus < _USUAL_STEPS else focus - _USUAL_STEPS // 2
        start = max(0, min(start, length - _USUAL_STEPS))
        return range(length)[start : start + _USUAL_STEPS]
    if isinstance(window, range) and window.step == 1:
        window = window.start + 1, window.stop
    if not isinstance(window, tuple | list) or len(window) != 2:
        raise InputError(f"a window is two request numbers, such as (101, 160), not {window!r}")
    first, last = window
    check_whole("the window's first request", first, 1)
    check_whole("the window's last request", last, first)
    if first > length:
        raise InputError(f"the window starts at request {first:,}, and there are only {length:,}")
    steps = range(length)[first - 1 : last]
    if len(steps) > _MOST_STEPS:
        raise InputError(
            f"a window holds at most {_MOST_STEPS} requests, and this one has {len(steps):,}"
        )
    return steps


def item_names(items: Sequence[Hashable]) -> dict[Hashable, str]:
    """Return short names, no two alike."""
    names = distinct_labels([drawable(label(item, LONGEST_NAME)) for item in items], _NAME_WIDTH)
    return dict(zip(items, names, strict=True))


class Wiring:
    """The diagram of some steps of a schedule. Time t is the access of the t-th of them, from 1.

    `orders[t]` gives each item's position then, from 1, and `orders[0]` that before these steps.
    """

    def __init__(
        self,
        schedule: ScheduleLike,
        steps: range,
        marked: Collection[int],
        mark_label: str,
        title_length: int,
    ) -> None:
        self.schedule, self.steps = schedule, steps
        self.marked, self.mark_label = marked, mark_label
        orders = [each.order for each in schedule[max(0, steps.start - 1) : steps.stop]]
        if steps.start == 0:
            orders.insert(0, schedule.instance.initial)
        self.orders = [{item: at for at, item in enumerate(order, 1)} for order in orders]
        self.requests = [self._item(step) for step in steps]
        self.size = max(map(len, orders))
        self.depth = min(self.size, _MOST_POSITIONS, max(_FEW_ITEMS, self._deepest_event() + 1))
        front = (item for order in orders for item in order[: self.depth])
        self.items = list(dict.fromkeys(front))  # those that have a line
        self.names = item_names(list(dict.fromkeys([*self.items, *self.requests])))

        # The length of the names below the axis if they must be turned to fit, or else 0.
        longest = max((len(self.names[item]) for item in self.requests), default=0)
        self.turned = longest if longest > (2 if len(steps) > 12 else 4) else 0
        # The size in inches, with room for the title and for the names at both ends.
        middle = min(11.0, max(4.0, 0.42 * len(orders), 0.095 * title_length))
        ends = 0.9 + 0.16 * max(map(len, self.names.values()), default=0)
        self.width = ends + max(middle, 0.16 * len(orders))
        self.height = 1.35 + max(0.14 * self.depth, min(0.3 * self.depth, 3.0)) + 0.07 * self.turned

    def draw(self, axes: Axes) -> dict[str, Any]:
        """Draw the diagram, and return its entries for the legend."""
        self._draw_frame(axes)
        legend = self._draw_wires(axes) | self._draw_swaps(axes)
        for time, step in enumerate(self.steps):
            if step in self.marked:
                band = axes.axvspan(time + _REST, time + 1 - _REST, color="#f7e07a", lw=0)
                legend[as_text(self.mark_label)] = band
        return legend

    def draw_legend(self, axes: Axes, legend: dict[str, Any]) -> None:
        """Draw the legend below this diagram, with the mark last."""
        names = sorted(legend, key=lambda name: name == as_text(self.mark_label))
        axes.legend(
            [legend[name] for name in names],
            names,
            loc="upper center",
            bbox_to_anchor=(0.5, 0),
            borderaxespad=3.6 + 0.65 * self.turned,  # below the axis's labels
            ncols=len(names),
            frameon=False,
            fontsize="small",
            handletextpad=0.4,
        )

    def _item(self, step: int) -> Any:
        return self.schedule.instance.items[self.schedule.instance.ranks[step]]

    def _deepest_event(self) -> int:
        """Return the last position at which an item is accessed, or to which one moves."""
        deepest = 0
        for (old, new), request in zip(pairwise(self.orders), self.requests, strict=True):
            moved = [position for item, position in new.items() if old.get(item) != position]
            deepest = max(deepest, new[request], *moved)
        return deepest

    def _draw_frame(self, axes: Axes) -> None:
        steps, length = self.steps, len(self.schedule)
        part = f"requests {steps.start + 1:,} to {steps.stop:,} of {length:,}"
        axes.set_xlabel(part if len(steps) < length else "request")
        front = f"front positions, of {self.size:,}"
        axes.set_ylabel(front if self.depth < self.size else "position")
        axes.set_xlim(-_REST, len(steps) + 2 * _REST)
        axes.set_ylim(max(1, self.depth) + 0.5, 0.5)
        names = []
        for step, item in zip(steps, self.requests, strict=True):
            sign = getattr(self.schedule.instance.requests[step], "SIGN", "")  # of an operation
            names.append(as_text(sign + self.names[item]))
        axes.set_xticks(range(1, len(steps) + 1), names, rotation=90 if self.turned else 0)
        axes.set_yticks(range(1, self.depth + 1))
        axes.spines[:].set_visible(False)
        axes.tick_params(length=0, labelsize="small")
        axes.grid(axis="x", color="#cccccc", linewidth=0.3)
        axes.set_axisbelow(True)

    def _draw_wires(self, axes: Axes) -> dict[str, Any]:
        """Draw each item's line, its name at both ends, and a dot where it is accessed.

        On a long list, the items that are not requested are drawn faintly.
        """
        times = [time + side for time in range(len(self.orders)) for side in (-_REST, _REST)]
        dot: dict[str, Any] = {"ls": "", "marker": "o", "markersize": 6.5, "zorder": 3}
        bold = self.items if self.size <= _FEW_ITEMS else list(dict.fromkeys(self.requests))
        margin = 0
        for item in self.items:
            positions = [order.get(item, math.nan) for order in self.orders]
            colour, dashes, thickness = "#999999", "-", 0.5
            if item in bold:
                turn, shade = divmod(bold.index(item), len(COLOURS))
                colour, dashes, thickness = COLOURS[shade], _DASHES[turn % len(_DASHES)], 1.5
            ends = [position for position in positions for _side in range(2)]
            axes.plot(times, ends, color=colour, ls=dashes, lw=thickness)
            accesses = [time for time, request in enumerate(self.requests, 1) if request == item]
            axes.plot(accesses, [positions[time] for time in accesses], color=colour, **dot)
            for end, side, offset in ((0, "right", -3), (-1, "left", 3)):
                if positions[end] <= self.depth:
                    margin = max(margin, len(self.names[item]))
                    axes.annotate(
                        as_text(self.names[item]),
                        (times[end], positions[end]),
                        (offset, 0),
                        textcoords="offset points",
                        color=colour,
                        fontsize="small",
                        horizontalalignment=side,
                        verticalalignment="center",
                    )
        axes.tick_params("y", pad=10 + 6 * margin)
        return {"access": axes.plot([], [], color=ink(), **dot)[0]} if self.requests else {}

    def _draw_swaps(self, axes: Axes) -> dict[str, Any]:
        crossings = defaultdict(list)
        for kind, time, position in self._crossings():
            crossings[kind].append((time, position))
        size = 3.5 if sum(map(len, crossings.values())) <= _FEW_SWAPS else 1.2
        diamond = {"ls": "", "marker": "D", "markersize": size, "color": ink(), "zorder": 4}
        faces = {"paid swap": ink(), "free swap": "white" if ink() == "black" else "none"}
        return {
            kind: axes.plot(*zip(*points, strict=True), markerfacecolor=faces[kind], **diamond)[0]
            for kind, points in crossings.items()
        }

    def _crossings(self) -> Iterator[tuple[str, float, float]]:
        """Yield the kind, time and position of each crossing of two lines."""
        for time, (old, new) in enumerate(pairwise(self.orders)):
            step = self.steps[time]
            staying = (item for item in old if item in new)
            shown = [item for item in staying if min(old[item], new[item]) <= self.depth]
            for passed, passer in combinations(shown, 2):
                if new[passer] < new[passed]:
                    free = self.schedule.free_moves and step > 0 and passer == self._item(step - 1)
                    lead = old[passer] - old[passed]
                    part = lead / (lead + new[passed] - new[passer])  # of the way, when they meet
                    yield (
                        "free swap" if free else "paid swap",
                        time + _REST + part * (1 - 2 * _REST),
                        old[passed] + part * (new[passed] - old[passed]),
                    )
