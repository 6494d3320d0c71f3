"""A long schedule at a glance: where its most requested items stand as time goes on."""

from __future__ import annotations

import os
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from listupdate.figures.canvas import as_text, drawing, set_title
from listupdate.figures.wiring import item_names

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_MOST_COLUMNS = 100


@dataclass(frozen=True)
class Overview:
    """Some items' positions, from 1, at evenly spaced requests. NaN stands for an absent item."""

    title: str
    subject: str  # names the input
    length: int  # of the schedule
    size: int  # of the list
    positions: Mapping[Hashable, Sequence[float]]


def plot_overviews(
    overviews: Sequence[Overview], path: str | os.PathLike[str] | None, ax: Any
) -> Figure:
    """Draw a row for each item, coloured by its mean position in each stretch of the requests."""
    heights = [1.6 + 0.17 * len(each.positions) for each in overviews]
    with drawing(path, ax, 8.0, *heights) as (figure, panels):
        import numpy as np
        from matplotlib.ticker import LogLocator, NullLocator

        for axes, overview in zip(panels, overviews, strict=True):
            rows = np.array(list(overview.positions.values()), float)
            stretches = np.array_split(rows, min(_MOST_COLUMNS, rows.shape[1]), axis=1)
            mesh = axes.pcolormesh(
                np.linspace(0, overview.length, len(stretches) + 1),
                np.arange(len(rows) + 1) - 0.5,
                np.column_stack([each.mean(axis=1) for each in stretches]),
                cmap="viridis_r",
                norm="log",
                vmin=1,
                vmax=max(2, np.nanmax(rows, initial=0)),
            )
            scale = axes.figure.colorbar(mesh, ax=axes, ticks=LogLocator(2), format="{x:,.0f}")
            scale.set_label("position in the list (1 is the front)")
            scale.ax.yaxis.set_minor_locator(NullLocator())
            scale.ax.invert_yaxis()
            names = map(as_text, item_names(list(overview.positions)).values())
            axes.set_yticks(range(len(rows)), list(names), fontsize="small")
            axes.set_ylim(len(rows) - 0.5, -0.5)
            axes.set_ylabel("items" if len(rows) == overview.size else "the most requested items")
            axes.set_xlabel("request")
            axes.xaxis.set_major_formatter("{x:,.0f}")
            set_title(axes, overview.title, overview.subject)
    return figure
