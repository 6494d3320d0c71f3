"""The style of every figure. This imports Matplotlib, so `figures` loads it only to draw."""

from __future__ import annotations

from io import BytesIO
from typing import Any

from matplotlib import rc_context
from matplotlib.figure import Figure

FONT = "DejaVu Sans"  # ships with Matplotlib
STYLE: dict[Any, Any] = {
    "font.family": FONT,
    "font.size": 9,
    "axes.titlesize": 10,
    "axes.titlelocation": "left",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "legend.frameon": False,
    "legend.handletextpad": 0.4,
    "legend.columnspacing": 1.2,
    "text.usetex": False,
    "text.parse_math": True,  # `as_text` relies on it
    "pdf.fonttype": 42,  # publishers reject the default, Type 3
    "svg.hashsalt": "listupdate",  # the same figure is the same file
}


class StyledFigure(Figure):
    """A figure that keeps its style when saved later, and shows in a notebook without pyplot."""

    def savefig(self, *arguments: Any, **options: Any) -> None:
        """Save the figure, as Matplotlib's own method does."""
        with rc_context(STYLE):
            super().savefig(*arguments, **options)

    def _repr_png_(self) -> bytes:
        picture = BytesIO()
        self.savefig(picture, format="png")
        return picture.getvalue()
