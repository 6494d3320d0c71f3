"""Figures. Matplotlib is imported only when one is drawn."""

from listupdate.plotting.figures import check_figure, drawing
from listupdate.plotting.wiring import plot_schedules

__all__ = ["check_figure", "drawing", "plot_schedules"]
