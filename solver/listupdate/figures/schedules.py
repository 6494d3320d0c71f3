"""Drawing schedules: as wiring diagrams, or as an overview if they are long."""

from __future__ import annotations

import math
import os
from collections import Counter
from collections.abc import Collection, Sequence
from typing import TYPE_CHECKING, Any

from listupdate.figures.canvas import as_text, caption, drawing, set_title
from listupdate.figures.wiring import ScheduleLike, Wiring, is_long, item_names, window_steps
from listupdate.runtime.errors import InputError
from listupdate.runtime.labels import rule_name

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_ROWS, _COLUMNS = 20, 100  # of an overview
_SAMPLES = 2000  # steps that it looks at, unless their orders would hold too many items in all
_MOST_SAMPLED_ITEMS = 10**7


def plot_schedules(
    schedules: Sequence[ScheduleLike],
    path: str | os.PathLike[str] | None = None,
    titles: Sequence[str] | None = None,
    marks: Sequence[Collection[int]] | None = None,
    *,
    mark_label: str = "forbidden move",
    window: range | tuple[int, int] | None = None,
    ax: Any = None,
) -> Figure:
    """Draw schedules one above another, and return the Matplotlib figure.

    A wiring diagram shows every move, among the front 80 positions. With no window and no mark, a
    long schedule gets an overview instead: where its 20 most requested items stand over time.

    Args:
        schedules: The schedules, such as `[result.schedule]`.
        path: A file in which to save the figure too, in any format that Matplotlib knows.
        titles: A title for each schedule. By default, its cost and rule.
        marks: For each schedule, the steps to shade, counted from 0: the reordering before that
            access is shaded.
        mark_label: What the legend calls a mark.
        window: The requests to draw, at most 200. `(101, 160)` counts from 1 and includes both
            ends, as the axis does; `range(100, 160)` is the same steps. By default, 60 requests:
            those around the first mark, or else the first.
        ax: The Matplotlib axes to draw in: one for each schedule, or one to be divided.
    """
    if hasattr(schedules, "instance") or not schedules or None in schedules:
        raise InputError("plot_schedules takes a list of schedules, such as [result.schedule]")
    if titles is None:
        titles = [f"Cost {each.cost} under the rule {rule_name(each.rule)}" for each in schedules]
    marks = [()] * len(schedules) if marks is None else marks
    if not len(schedules) == len(titles) == len(marks):
        raise InputError("titles and marks need one entry for each schedule")

    marked = [step for steps in marks for step in steps]
    panels: list[_Overview | Wiring] = []
    if window is None and not marked and all(map(is_long, schedules)):
        panels += map(_Overview, schedules)
    else:
        for each, title, own_marks in zip(schedules, titles, marks, strict=True):
            steps = window_steps(window, len(each), focus=min(marked, default=0))
            panels.append(Wiring(each, steps, own_marks, mark_label, len(title)))

    width = max(panel.width for panel in panels)
    with drawing(path, ax, width, *(panel.height for panel in panels)) as (figure, column):
        legend: dict[str, Any] = {}
        above = None  # the input of the panel above, which need not be named again
        for axes, panel, title, each in zip(column, panels, titles, schedules, strict=True):
            set_title(axes, title, "" if each.instance == above else caption(each.instance))
            legend |= panel.draw(axes)
            above = each.instance
        if isinstance(panels[-1], Wiring) and legend:
            panels[-1].draw_legend(column[-1], legend)
    return figure


class _Overview:
    """A row for each of the most requested items, coloured by its mean position as time goes on."""

    def __init__(self, schedule: ScheduleLike) -> None:
        items, ranks = schedule.instance.items, schedule.instance.ranks
        counts = Counter(map(items.__getitem__, ranks))
        self.items = [item for item, _ in counts.most_common(_ROWS)]
        self.has_all = len(self.items) == len(set(items))
        self.length = len(schedule)
        stride = 1 + self.length // min(_SAMPLES, _MOST_SAMPLED_ITEMS // len(items))
        orders = [step.order for step in schedule[::stride]]
        self.positions = [
            [order.index(item) + 1 if item in order else math.nan for order in orders]
            for item in self.items
        ]
        self.width, self.height = 8.0, 1.6 + 0.17 * len(self.items)  # in inches

    def draw(self, axes: Axes) -> dict[str, Any]:
        """Draw it with a colour bar, so that it adds nothing to the legend."""
        import numpy as np
        from matplotlib.ticker import LogLocator, NullLocator

        rows = np.ma.masked_invalid(self.positions)  # blank while an item is not on the list
        stretches = np.array_split(rows, min(_COLUMNS, rows.shape[1]), axis=1)
        mesh = axes.pcolormesh(
            np.linspace(0, self.length, len(stretches) + 1),
            np.arange(len(rows) + 1) - 0.5,
            np.ma.column_stack([each.mean(axis=1) for each in stretches]),
            cmap="viridis_r",
            norm="log",
            vmin=1,
            vmax=rows.filled(0).max(initial=2),
        )
        scale = axes.figure.colorbar(mesh, ax=axes, ticks=LogLocator(2), format="{x:,.0f}")
        scale.set_label("position in the list (1 is the front)")
        scale.ax.yaxis.set_minor_locator(NullLocator())
        scale.ax.invert_yaxis()
        names = [as_text(name) for name in item_names(self.items).values()]
        axes.set_yticks(range(len(rows)), names, fontsize="small")
        axes.set_ylim(len(rows) - 0.5, -0.5)
        axes.set_ylabel("items" if self.has_all else "the most requested items")
        axes.set_xlabel("request")
        axes.xaxis.set_major_formatter("{x:,.0f}")
        return {}
