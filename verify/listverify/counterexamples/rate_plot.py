"""A census as a figure: the failure rate against length."""

from __future__ import annotations

import os
from collections.abc import Sequence
from typing import TYPE_CHECKING

from listupdate.figures.canvas import drawing

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from listverify.counterexamples.census import Census

_MOST_DOTS = 40


def plot_rates(censuses: Sequence[Census], path: str | os.PathLike[str] | None) -> Figure:
    """Draw censuses of one rule and list, given in order of length."""
    last = censuses[-1]
    lengths, rates = [each.length for each in censuses], [each.rate for each in censuses]
    with drawing(path) as figure:
        from matplotlib.ticker import MaxNLocator, PercentFormatter

        axes = figure.subplots()
        if last.exact:
            source = "all sequences"
            style = "o-" if len(rates) <= _MOST_DOTS else "-"
            axes.plot(lengths, rates, style, ms=3, clip_on=False)
        else:
            source = f"{last.total:,} uniform samples, 95% intervals"
            below = [each.rate - each.interval[0] for each in censuses]
            above = [each.interval[1] - each.rate for each in censuses]
            axes.errorbar(lengths, rates, [below, above], fmt="o-", ms=3, capsize=2, clip_on=False)
        top = min(1, 1.05 * max(each.interval[1] for each in censuses)) or 1
        axes.set(xlim=(0, 1.02 * max(1, last.length)), ylim=(0, top))
        axes.set(xlabel="requests", ylabel="sequences that miss the optimum")
        axes.set_title(f"{last.moves} on {last.items} items ({source})")
        axes.xaxis.set_major_locator(MaxNLocator(integer=True, steps=[1, 2, 5, 10]))
        axes.yaxis.set_major_formatter(PercentFormatter(1))
        axes.grid(axis="y", color="#e8e8e8", linewidth=0.6)
    return figure
