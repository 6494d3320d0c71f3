"""Ratios to the optimum, as bars."""

from __future__ import annotations

import math
import os
from collections.abc import Mapping
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from listupdate.figures.canvas import COLOURS, as_text, drawing, ink, set_title
from listupdate.runtime.labels import distinct_labels, ratio_text

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_LONGEST_BAR = Fraction(10**9)  # a huge swap cost makes ratios that no float holds


def plot_ratios(
    ratios: Mapping[str, tuple[Fraction | None, Fraction | None]],
    title: str,
    path: str | os.PathLike[str] | None = None,
    ax: Any = None,
    subject: str = "",
) -> Figure:
    """Draw a bar to each least ratio, and a paler one on to the greatest. None is infinite."""
    finite = [end for ends in ratios.values() for end in ends if end is not None]
    edge = float(min(max(finite, default=Fraction(1)), _LONGEST_BAR))
    if any(None in ends for ends in ratios.values()):
        edge *= 1.5
    with drawing(path, ax, 6.5, 1.2 + 0.3 * len(ratios)) as (figure, [axes]):
        for row, ends in enumerate(ratios.values()):
            low, high = (float(min(math.inf if end is None else end, edge)) for end in ends)
            axes.barh(row, low, 0.65, color=COLOURS[0])
            pale = axes.barh(row, high - low, 0.65, left=low, color=COLOURS[5])
            axes.bar_label(pale, [as_text(ratio_text(*ends), 32)], padding=3)
        axes.axvline(1, color=ink(), linewidth=0.8, linestyle="--")
        names = distinct_labels([str(name) for name in ratios], 24)
        axes.set_yticks(range(len(ratios)), [as_text(name) for name in names])
        axes.invert_yaxis()
        axes.tick_params("y", length=0)
        axes.set_xlim(0, 1.05 * edge)
        axes.set_xlabel("cost / optimum")
        set_title(axes, title, subject)
    return figure
