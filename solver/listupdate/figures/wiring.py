"""Wiring diagrams: a line for each item, its position against time."""

from __future__ import annotations

import os
from collections.abc import Collection, Hashable, Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations, pairwise
from typing import TYPE_CHECKING, Any

from listupdate.figures.canvas import COLOURS, as_text, drawable, drawing
from listupdate.figures.windows import window_steps
from listupdate.problem.rules import find_rule
from listupdate.problem.schedule import Schedule
from listupdate.runtime.errors import InputError
from listupdate.runtime.labels import LONGEST_NAME, distinct_labels, label

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_MOST_POSITIONS = 80
_NAME_WIDTH = 16
_REST = 0.2  # a line is level for this long on each side of an access, and crosses others between
_DASHES = ("-", "--", "-.", ":")
_SYMBOLS: dict[str, dict[str, Any]] = {
    "access": {"marker": "o", "markersize": 6.5, "color": "black"},
    "paid swap": {"marker": "D", "markersize": 3.5, "color": "black"},
    "free swap": {"marker": "D", "markersize": 3.5, "color": "black", "markerfacecolor": "white"},
}


def plot_schedules(
    schedules: Sequence[Schedule],
    path: str | os.PathLike[str] | None = None,
    titles: Sequence[str] | None = None,
    marks: Sequence[Collection[int]] | None = None,
    *,
    mark_label: str = "forbidden move",
    window: range | tuple[int, int] | None = None,
) -> Figure:
    """Draw schedules one above another, and return the Matplotlib figure.

    A list is cut to its front 80 positions. The figure says what it leaves out.

    Args:
        schedules: The schedules, such as `[result.schedule]`.
        path: An SVG, PNG or PDF file in which to save the figure too.
        titles: A title for each schedule. By default, its cost and rule.
        marks: For each schedule, the steps to shade, counted from 0: the reordering before that
            access is shaded.
        mark_label: What the legend calls a mark.
        window: The requests to draw, at most 200. `(101, 160)` counts from 1 and includes both
            ends, as the axis does; `range(100, 160)` is the same steps. By default, 60 requests:
            those around the first mark, or else the first.
    """
    if isinstance(schedules, Schedule) or not schedules or None in schedules:
        raise InputError("plot_schedules takes a list of schedules, such as [result.schedule]")
    if titles is None:
        titles = [f"Cost {schedule.cost} under the rule {schedule.rule}" for schedule in schedules]
    marks = [()] * len(schedules) if marks is None else marks
    if not len(schedules) == len(titles) == len(marks):
        raise InputError("titles and marks need one entry for each schedule")

    first_mark = min((step for steps in marks for step in steps), default=0)
    views = [_View.of(each, window_steps(window, len(each), first_mark)) for each in schedules]
    width = max(view.width(title) for view, title in zip(views, titles, strict=True))
    heights = [view.height for view in views]
    with drawing(path, width, sum(heights) + 0.3) as figure:
        panels = figure.subplots(len(views), squeeze=False, height_ratios=heights)[:, 0]
        key: dict[str, Any] = {}
        for axes, view, title, marked in zip(panels, views, titles, marks, strict=True):
            axes.set_title(as_text(title))
            _draw_frame(axes, view)
            key |= _draw_wires(axes, view) | _draw_swaps(axes, view)
            for time in range(1, len(view.orders)):
                if view.start + time - 1 in marked:
                    span = axes.axvspan(time - 1 + _REST, time - _REST, color="#f7e07a", lw=0)
                    key[as_text(mark_label)] = span
        if key:
            names = sorted(key, key=lambda name: name not in _SYMBOLS)
            handles = [key[name] for name in names]
            figure.legend(handles, names, loc="outside lower center", ncols=len(key))
    return figure


@dataclass(frozen=True)
class _View:
    """The part of a schedule that is drawn. Time 0 is the order before step `start`.

    `orders[t]` gives each item's position, from 1, at the access to `requests[t - 1]`.
    """

    schedule: Schedule
    start: int
    orders: list[dict[Hashable, int]]
    names: dict[Hashable, str]  # of the items that are drawn or requested

    @classmethod
    def of(cls, schedule: Schedule, steps: range) -> _View:
        orders = [each.order for each in schedule[max(0, steps.start - 1) : steps.stop]]
        if not steps.start:
            orders.insert(0, schedule.instance.initial)
        shown = [item for order in orders for item in order[:_MOST_POSITIONS]]
        shown += schedule.instance.requests[steps.start : steps.stop]
        positions = [{item: place for place, item in enumerate(order, 1)} for order in orders]
        return cls(schedule, steps.start, positions, _names(set(shown), schedule.instance.initial))

    @property
    def requests(self) -> Sequence[Hashable]:
        return self.schedule.instance.requests[self.start : self.start + len(self.orders) - 1]

    @property
    def depth(self) -> int:
        return min(len(self.orders[0]), _MOST_POSITIONS)

    def width(self, title: str) -> float:
        """In inches, with room for the title and for the names at both ends."""
        names = max(map(len, self.names.values()), default=0)
        wires = min(11.0, max(3.5, 0.42 * len(self.orders), 0.075 * len(as_text(title))))
        return 0.9 + 0.16 * names + max(wires, 0.16 * len(self.orders))

    @property
    def height(self) -> float:
        """In inches."""
        return 1.05 + max(0.14 * self.depth, min(0.3 * self.depth, 3.0)) + 0.07 * self.longest_name

    @property
    def longest_name(self) -> int:
        """The length of the longest request's name, or 0 if all fit upright below the axis."""
        longest = max((len(self.names[item]) for item in self.requests), default=0)
        return longest if longest > (2 if len(self.requests) > 26 else 4) else 0

    def swaps(self) -> Iterator[tuple[str, float, float]]:
        """Yield the kind, time and position of each crossing of two lines."""
        free, requests = find_rule(self.schedule.rule).free, self.schedule.instance.requests
        for time, (old, new) in enumerate(pairwise(self.orders)):
            step = self.start + time
            shown = [item for item in old if min(old[item], new[item]) <= self.depth]
            for passed, passer in combinations(shown, 2):
                if new[passer] < new[passed]:
                    lead = old[passer] - old[passed]
                    part = lead / (lead + new[passed] - new[passer])
                    yield (
                        "free swap"
                        if free and step and passer == requests[step - 1]
                        else "paid swap",
                        time + _REST + part * (1 - 2 * _REST),
                        old[passed] + part * (new[passed] - old[passed]),
                    )


def _names(shown: Collection[Hashable], initial: Sequence[Hashable]) -> dict[Hashable, str]:
    items = [item for item in initial if item in shown]
    names = distinct_labels([drawable(label(item, LONGEST_NAME)) for item in items], _NAME_WIDTH)
    return dict(zip(items, map(as_text, names), strict=True))


def _draw_frame(axes: Axes, view: _View) -> None:
    count, total, size = len(view.requests), len(view.schedule), len(view.orders[0])
    caption = "request"
    if count < total:
        caption = f"requests {view.start + 1:,} to {view.start + count:,} of {total:,}"
    axes.set_xlabel(caption)
    axes.set_ylabel("position" if view.depth == size else f"front positions, of {size:,}")
    axes.set_xlim(-_REST, count + 2 * _REST)
    axes.set_ylim(max(1, view.depth) + 0.5, 0.5)
    names = [view.names[item] for item in view.requests]
    axes.set_xticks(range(1, count + 1), names, rotation=90 if view.longest_name else 0)
    axes.set_yticks(range(1, view.depth + 1))
    axes.spines[["left", "bottom"]].set_visible(False)
    axes.tick_params(length=0)
    axes.tick_params("y", labelcolor="#777777")
    axes.grid(axis="x", color="#e8e8e8", linewidth=0.6)
    axes.set_axisbelow(True)


def _draw_wires(axes: Axes, view: _View) -> dict[str, Any]:
    """Draw each item's line, its name at both ends, and a dot where it is accessed."""
    times = [time + side for time in range(len(view.orders)) for side in (-_REST, _REST)]
    margin = 0
    for rank, item in enumerate(view.schedule.instance.initial):
        positions = [order[item] for order in view.orders]
        if min(positions) > view.depth:
            continue
        turn, shade = divmod(rank, len(COLOURS))
        colour, dashes = COLOURS[shade], _DASHES[turn % len(_DASHES)]
        axes.plot(times, [p for p in positions for _ in "lr"], color=colour, ls=dashes, lw=1.5)
        accesses = [time for time, request in enumerate(view.requests, 1) if request == item]
        dots: dict[str, Any] = _SYMBOLS["access"] | {"color": colour}
        axes.plot(accesses, [positions[time] for time in accesses], ls="", zorder=3, **dots)
        for end, side, offset in ((0, "right", -3), (-1, "left", 3)):
            if positions[end] <= view.depth:
                margin = max(margin, len(view.names[item]))
                axes.annotate(
                    view.names[item],
                    (times[end], positions[end]),
                    (offset, 0),
                    textcoords="offset points",
                    color=colour,
                    horizontalalignment=side,
                    verticalalignment="center",
                )
    axes.tick_params("y", pad=10 + 6 * margin)
    return {"access": axes.plot([], [], ls="", **_SYMBOLS["access"])[0]} if view.requests else {}


def _draw_swaps(axes: Axes, view: _View) -> dict[str, Any]:
    crossings: dict[str, list[tuple[float, float]]] = {}
    for kind, time, position in view.swaps():
        crossings.setdefault(kind, []).append((time, position))
    return {
        kind: axes.plot(*zip(*points, strict=True), ls="", zorder=4, **_SYMBOLS[kind])[0]
        for kind, points in crossings.items()
    }
