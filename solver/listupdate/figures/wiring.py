"""Wiring diagrams: a line for each item, its position against time."""

from __future__ import annotations

import math
import os
from collections.abc import Collection, Hashable, Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations, pairwise
from typing import TYPE_CHECKING, Any

from listupdate.figures.canvas import COLOURS, as_text, drawable, drawing, ink, set_title
from listupdate.figures.windows import FEW_ITEMS
from listupdate.runtime.labels import LONGEST_NAME, distinct_labels, label

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_MOST_POSITIONS = 80
_FEW_SWAPS = 60  # more get smaller symbols
_NAME_WIDTH = 16
_REST = 0.2  # a line is level for this long on each side of an access, and crosses others between
_DASHES = ("-", "--", "-.", ":")


@dataclass(frozen=True)
class Wiring:
    """The part of a schedule that is drawn. An order need not hold every item."""

    title: str
    subject: str  # names the input
    steps: range  # counted from 0
    length: int  # of the whole schedule
    orders: Sequence[Sequence[Hashable]]  # the list before these steps, and at each one's access
    requests: Sequence[Hashable]  # the item of each of these steps
    free: Sequence[Collection[Hashable]]  # for each, the items that come forward for free before it
    marked: Collection[int]  # the steps whose reordering is shaded
    signs: Sequence[str] = ()  # for each step, what stands before its item's name, such as "+"


def plot_wirings(
    wirings: Sequence[Wiring], path: str | os.PathLike[str] | None, ax: Any, mark_label: str
) -> Figure:
    """Draw the diagrams one above another, with one legend."""
    views = [_View(each) for each in wirings]
    width = max(view.width for view in views)
    with drawing(path, ax, width, *(view.height for view in views)) as (figure, panels):
        key: dict[str, Any] = {}
        for axes, view in zip(panels, views, strict=True):
            _draw_frame(axes, view)
            key |= _draw_wires(axes, view) | _draw_swaps(axes, view)
            for time, step in enumerate(view.wiring.steps):
                if step in view.wiring.marked:
                    band = axes.axvspan(time + _REST, time + 1 - _REST, color="#f7e07a", lw=0)
                    key[as_text(mark_label)] = band
        if key:
            names = sorted(key, key=lambda name: name == as_text(mark_label))
            panels[-1].legend(
                [key[name] for name in names],
                names,
                loc="upper center",
                bbox_to_anchor=(0.5, 0),
                borderaxespad=3.6 + 0.65 * views[-1].longest_name,  # below the axis's labels
                ncols=len(key),
                frameon=False,
                fontsize="small",
                handletextpad=0.4,
            )
    return figure


def item_names(items: Sequence[Hashable]) -> dict[Hashable, str]:
    """Return short names, no two alike."""
    names = distinct_labels([drawable(label(item, LONGEST_NAME)) for item in items], _NAME_WIDTH)
    return dict(zip(items, names, strict=True))


class _View:
    """A diagram's layout. `orders[t]` gives each item's position, from 1, at the t-th access."""

    def __init__(self, wiring: Wiring) -> None:
        self.wiring, self.requests = wiring, wiring.requests
        self.orders = [{item: at for at, item in enumerate(order, 1)} for order in wiring.orders]
        self.size = max(map(len, wiring.orders))
        self.depth = min(self.size, _MOST_POSITIONS, max(FEW_ITEMS, self._deepest_event() + 1))
        front = (item for order in wiring.orders for item in order[: self.depth])
        self.items = list(dict.fromkeys(front))  # those that have a line
        self.names = item_names(list(dict.fromkeys([*self.items, *self.requests])))

    def _deepest_event(self) -> int:
        """Return the last position at which an item is accessed, or to which one moves."""
        return max(
            (
                position
                for (old, new), request in zip(pairwise(self.orders), self.requests, strict=True)
                for item, position in new.items()
                if item == request or old.get(item) != position
            ),
            default=0,
        )

    @property
    def width(self) -> float:
        """In inches, with room for the title and for the names at both ends."""
        names = max(map(len, self.names.values()), default=0)
        title = min(11.0, 0.095 * len(self.wiring.title))
        wires = min(11.0, max(4.0, 0.42 * len(self.orders)))
        return 0.9 + 0.16 * names + max(wires, title, 0.16 * len(self.orders))

    @property
    def height(self) -> float:
        """In inches."""
        return 1.35 + max(0.14 * self.depth, min(0.3 * self.depth, 3.0)) + 0.07 * self.longest_name

    @property
    def longest_name(self) -> int:
        """The length of the longest request's name, or 0 if all fit upright below the axis."""
        longest = max((len(self.names[item]) for item in self.requests), default=0)
        return longest if longest > (2 if len(self.requests) > 12 else 4) else 0

    def swaps(self) -> Iterator[tuple[str, float, float]]:
        """Yield the kind, time and position of each crossing of two lines."""
        for time, (old, new) in enumerate(pairwise(self.orders)):
            staying = (item for item in old if item in new)
            shown = [item for item in staying if min(old[item], new[item]) <= self.depth]
            for passed, passer in combinations(shown, 2):
                if new[passer] < new[passed]:
                    lead = old[passer] - old[passed]
                    part = lead / (lead + new[passed] - new[passer])
                    yield (
                        "free swap" if passer in self.wiring.free[time] else "paid swap",
                        time + _REST + part * (1 - 2 * _REST),
                        old[passed] + part * (new[passed] - old[passed]),
                    )


def _draw_frame(axes: Axes, view: _View) -> None:
    wiring, count = view.wiring, len(view.requests)
    set_title(axes, wiring.title, wiring.subject)
    part = f"requests {wiring.steps.start + 1:,} to {wiring.steps.stop:,} of {wiring.length:,}"
    axes.set_xlabel(part if count < wiring.length else "request")
    axes.set_ylabel("position" if view.depth == view.size else f"front positions, of {view.size:,}")
    axes.set_xlim(-_REST, count + 2 * _REST)
    axes.set_ylim(max(1, view.depth) + 0.5, 0.5)
    signs = wiring.signs or [""] * count
    names = [as_text(sign + view.names[x]) for sign, x in zip(signs, view.requests, strict=True)]
    axes.set_xticks(range(1, count + 1), names, rotation=90 if view.longest_name else 0)
    axes.set_yticks(range(1, view.depth + 1))
    axes.spines[:].set_visible(False)
    axes.tick_params(length=0, labelsize="small")
    axes.grid(axis="x", color="#cccccc", linewidth=0.3)
    axes.set_axisbelow(True)


def _draw_wires(axes: Axes, view: _View) -> dict[str, Any]:
    """Draw each item's line, its name at both ends, and a dot where it is accessed.

    On a long list, the items that are not requested are drawn faintly.
    """
    times = [time + side for time in range(len(view.orders)) for side in (-_REST, _REST)]
    dot: dict[str, Any] = {"ls": "", "marker": "o", "markersize": 6.5, "zorder": 3}
    bold = view.items if view.size <= FEW_ITEMS else list(dict.fromkeys(view.requests))
    margin = 0
    for item in view.items:
        positions = [order.get(item, math.nan) for order in view.orders]
        colour, dashes, thickness = "#999999", "-", 0.5
        if item in bold:
            turn, shade = divmod(bold.index(item), len(COLOURS))
            colour, dashes, thickness = COLOURS[shade], _DASHES[turn % len(_DASHES)], 1.5
        ends = [position for position in positions for _side in range(2)]
        axes.plot(times, ends, color=colour, ls=dashes, lw=thickness)
        accesses = [time for time, request in enumerate(view.requests, 1) if request == item]
        axes.plot(accesses, [positions[time] for time in accesses], color=colour, **dot)
        for end, side, offset in ((0, "right", -3), (-1, "left", 3)):
            if positions[end] <= view.depth:
                margin = max(margin, len(view.names[item]))
                axes.annotate(
                    as_text(view.names[item]),
                    (times[end], positions[end]),
                    (offset, 0),
                    textcoords="offset points",
                    color=colour,
                    fontsize="small",
                    horizontalalignment=side,
                    verticalalignment="center",
                )
    axes.tick_params("y", pad=10 + 6 * margin)
    return {"access": axes.plot([], [], color=ink(), **dot)[0]} if view.requests else {}


def _draw_swaps(axes: Axes, view: _View) -> dict[str, Any]:
    crossings: dict[str, list[tuple[float, float]]] = {}
    for kind, time, position in view.swaps():
        crossings.setdefault(kind, []).append((time, position))
    size = 3.5 if sum(map(len, crossings.values())) <= _FEW_SWAPS else 1.2
    diamond = {"ls": "", "marker": "D", "markersize": size, "color": ink(), "zorder": 4}
    faces = {"paid swap": ink(), "free swap": "white" if ink() == "black" else "none"}
    return {
        kind: axes.plot(*zip(*points, strict=True), markerfacecolor=faces[kind], **diamond)[0]
        for kind, points in crossings.items()
    }
