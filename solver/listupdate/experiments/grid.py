"""What `compare_grid` returns: many runs, as one table and one figure."""

from __future__ import annotations

import math
import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

from listupdate.experiments.comparison import (
    Comparison,
    caveats,
    estimate,
    marked,
    model_text,
    notes,
)
from listupdate.experiments.tables import Table
from listupdate.figures.ratios import Series, Titles, plot_bars, plot_by_swap_cost
from listupdate.runtime.errors import InputError
from listupdate.runtime.labels import counted, decimal, shortened

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_PLACES = 3  # of a ratio in the table


@dataclass(frozen=True, repr=False)
class Grid:
    """The `runs`, file by file, each a `Comparison`. They share one cost model.

    `errors` says what went wrong, by file or by run. `not_run` counts the runs left out by a stop.
    """

    runs: list[Comparison]
    errors: dict[str, str] = field(default_factory=dict)
    not_run: int = 0

    def rows(self) -> list[dict[str, Any]]:
        """Return the rows of `compare --csv` in plain numbers, as `pandas.DataFrame` takes them."""
        return [row for run in self.runs for row in run.rows()]

    def latex(self) -> str:
        """Return the ratios as LaTeX tables that need no package and fit the page."""
        return ratio_table(self).as_latex()

    def plot(self, path: str | os.PathLike[str] | None = None, *, ax: Axes | None = None) -> Figure:
        """Draw the ratios, and return the figure.

        With several swap costs, it has each algorithm's total cost over the total optimum, against
        the swap cost. With one, it has bars by file.

        Args:
            path: A file to save it in too, in any format that Matplotlib knows.
            ax: Draw in these axes, and not in a new figure.
        """
        if not self.runs:
            raise InputError("no run has ended, so there is nothing to draw")
        files, model = _short_names(self.runs), model_text(self.runs[0])
        swap_costs = sorted({run.swap_cost for run in self.runs})
        subject = self.runs[0].caption if len(files) == 1 else _subject(files)
        if len(swap_costs) == 1:
            title = f"Ratios at swap cost {swap_costs[0]}"
            bars = {files[run.file]: [run] for run in self.runs}
        elif len(self.runs) < len(files) * len(swap_costs):  # so totals could not be compared
            title = "Ratios"
            bars = {f"{files[run.file]}, d = {run.swap_cost}": [run] for run in self.runs}
        else:
            title = "Ratios" if len(files) == 1 else "Ratios of the totals"
            groups = {d: [run for run in self.runs if run.swap_cost == d] for d in swap_costs}
            return plot_by_swap_cost(self._series(groups), Titles(title, subject, model), path, ax)
        if len(series := self._series(bars)) == 1:  # which has no legend
            title += f": {shortened(next(iter(series)), 40)}"
        return plot_bars(series, Titles(title, subject, model), path, ax)

    def _series(self, groups: Mapping[Any, list[Comparison]]) -> Series:
        """Return each algorithm's ratio in each group of runs, if it has a cost in all of them."""
        return {
            marked(name, self.runs): {
                key: estimate(name, runs) if all(name in run.costs for run in runs) else None
                for key, runs in groups.items()
            }
            for name in _algorithms(self.runs)
        }

    def _repr_html_(self) -> str:
        return ratio_table(self).as_html([": ".join(error) for error in self.errors.items()])

    def __repr__(self) -> str:
        errors = f", {counted(len(self.errors), 'error')}" if self.errors else ""
        return f"<Grid of {counted(len(self.runs), 'run')}{errors}>"


def ratio_table(grid: Grid) -> Table:
    """Return a row for each run, with a column for each algorithm."""
    runs, names, files = grid.runs, _algorithms(grid.runs), _short_names(grid.runs)
    sizes = ["items", "requests"] if len(files) == len(runs) else []  # or they would repeat
    rows = [
        [
            files[run.file],
            str(run.swap_cost),
            *(str(getattr(run, size)) for size in sizes),
            f"{run.lower_bound}-{run.optimum}" if run.status == "bounded" else str(run.optimum),
            *(_ratio_cell(name, run) for name in names),
        ]
        for run in runs
    ]
    header = ["file", "d", *sizes, "optimum", *(marked(name, runs) for name in names)]
    return Table(header, rows, _notes(grid))


def _notes(grid: Grid) -> list[str]:
    runs, lines = grid.runs, []
    if runs:
        lines.append("Each ratio is an algorithm's cost over the optimum, at swap cost d.")
        if any(run.status == "bounded" for run in runs):
            lines.append(
                "Where the optimum is only bounded, its ratios are intervals, rounded outward."
            )
        if any(run.paid and run.swap_cost == 1 for run in runs):
            lines.append("The grid has one cost model, so swaps are paid at d = 1 too.")
        lines += notes(runs) + caveats(runs)
    if grid.errors:
        lines.append(f"An error came up in {', '.join(grid.errors)}.")
    if grid.not_run:
        lines.append(f"Stopped, with {counted(grid.not_run, 'run')} still to do.")
    return lines


def _ratio_cell(name: str, run: Comparison) -> str:
    if name not in run.costs:
        return "none"
    low, high, margin = estimate(name, [run])
    if low is None:
        return "inf"
    if low == high:
        cell = decimal(low, _PLACES)
    else:
        most = "inf" if high is None else decimal(high, _PLACES, math.ceil)
        cell = f"{decimal(low, _PLACES, math.floor)}-{most}"
    return f"{cell}±{decimal(margin, _PLACES, math.ceil)}" if name in run.sampled else cell


def _algorithms(runs: Sequence[Comparison]) -> list[str]:
    return list(dict.fromkeys(name for run in runs for name in run.costs))


def _short_names(runs: Sequence[Comparison]) -> dict[str | None, str]:
    """Return each file's name without the folder that all of them are in."""
    files = {run.file: str(run.file) for run in runs}
    shared = os.path.commonprefix(list(files.values())).rfind(os.sep) + 1  # noqa: RUF071
    return {file: name[shared:] or name for file, name in files.items()}


def _subject(files: Mapping[str | None, str]) -> str:
    """Name a figure's input: the folder, if there is one, and the first files."""
    first, short = next(iter(files.items()))
    folder = Path(str(first).removesuffix(short)).name
    names = list(files.values())
    listed = ", ".join(names if len(names) <= 4 else [*names[:4], "..."])
    inputs = f"{counted(len(names), 'input')} ({listed})"
    return f"{folder}: {inputs}" if folder else inputs
