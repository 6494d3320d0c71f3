"""Wiring diagrams: a line for each item, its position against time."""

from __future__ import annotations

import os
from collections.abc import Collection, Hashable, Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations, pairwise
from typing import TYPE_CHECKING, Any

from listupdate.figures.canvas import COLOURS, as_text, drawable, drawing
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


@dataclass(frozen=True)
class Wiring:
    """The part of a schedule that is drawn. Steps count from 0."""

    title: str
    initial: Sequence[Hashable]
    requests: Sequence[Hashable]  # of the whole schedule
    steps: range
    orders: Sequence[Sequence[Hashable]]  # the list before these steps, and at each one's access
    free: bool  # whether an item moves forward for free just after its access
    marked: Collection[int]  # the steps whose reordering is shaded


def plot_wirings(
    wirings: Sequence[Wiring], path: str | os.PathLike[str] | None, mark_label: str
) -> Figure:
    """Draw the diagrams one above another, with one legend."""
    views = [_View(each) for each in wirings]
    width = max(view.width for view in views)
    heights = [view.height for view in views]
    with drawing(path, width, sum(heights) + 0.3) as figure:
        panels = figure.subplots(len(views), squeeze=False, height_ratios=heights)[:, 0]
        key: dict[str, Any] = {}
        for axes, view in zip(panels, views, strict=True):
            axes.set_title(view.title)
            _draw_frame(axes, view)
            key |= _draw_wires(axes, view) | _draw_swaps(axes, view)
            for time in range(1, len(view.orders)):
                if view.start + time - 1 in view.wiring.marked:
                    span = axes.axvspan(time - 1 + _REST, time - _REST, color="#f7e07a", lw=0)
                    key[as_text(mark_label)] = span
        if key:
            names = sorted(key, key=lambda name: name not in _SYMBOLS)
            handles = [key[name] for name in names]
            figure.legend(handles, names, loc="outside lower center", ncols=len(key))
    return figure


class _View:
    """A diagram's layout. `orders[t]` gives each item's position, from 1, at the t-th access."""

    def __init__(self, wiring: Wiring) -> None:
        self.wiring, self.title, self.start = wiring, as_text(wiring.title), wiring.steps.start
        self.requests = wiring.requests[self.start : wiring.steps.stop]
        self.orders = [{item: at for at, item in enumerate(order, 1)} for order in wiring.orders]
        self.depth = min(len(wiring.initial), _MOST_POSITIONS)
        front = {item for order in wiring.orders for item in order[: self.depth]}
        self.names = _names(front.union(self.requests), wiring.initial)

    @property
    def width(self) -> float:
        """In inches, with room for the title and for the names at both ends."""
        names = max(map(len, self.names.values()), default=0)
        wires = min(11.0, max(3.5, 0.42 * len(self.orders), 0.075 * len(self.title)))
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
        free, requests = self.wiring.free, self.wiring.requests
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
    count, total, size = len(view.requests), len(view.wiring.requests), len(view.orders[0])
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
    for rank, item in enumerate(view.wiring.initial):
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
