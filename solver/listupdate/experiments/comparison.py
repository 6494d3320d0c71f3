"""What `compare` returns, and how its numbers are written and explained."""

from __future__ import annotations

import math
import os
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import TYPE_CHECKING, Any, Literal

from listupdate.experiments.measurement import Sample
from listupdate.experiments.tables import Table
from listupdate.figures.ratios import Estimate, Titles, plot_bars
from listupdate.online.costs import OnlineStep
from listupdate.runtime.labels import counted, decimal, label, ratio_text

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure


@dataclass(frozen=True, repr=False)
class Comparison:
    """Algorithms' `costs` by name, and the optimum in the same cost model.

    If the status is `bounded`, `optimum` is only the least cost found, and the true one lies
    between `lower_bound` and it. `paid` says whether forward moves were charged.

    `expectations` names the built-in randomised algorithms, and `parameters` says what each tuned
    one stood for. `sampled` has the number of `runs`, the `seed` and the 95% `margin` of each cost
    that is a mean. A function without `rng` is `varying` if it gave two different costs, and an
    algorithm that was stopped is `unfinished`, and has no cost. Nor has one that is `left_out`,
    since it has no meaning with inserts and deletes.

    `steps` holds each algorithm's steps if they were asked for. `refusal` is why the chosen engine
    could not run, if it could not. `items` and `requests` are counts.
    """

    costs: dict[str, int | Fraction]
    optimum: int
    lower_bound: int
    engine: str
    paid: bool
    partial: bool
    expectations: tuple[str, ...] = field(default=(), compare=False)
    steps: dict[str, list[OnlineStep]] | None = field(default=None, compare=False)
    refusal: str | None = field(default=None, compare=False)
    seconds: float = field(default=0.0, compare=False)
    parameters: dict[str, str] = field(default_factory=dict, compare=False)
    sampled: dict[str, Sample] = field(default_factory=dict, compare=False)
    varying: tuple[str, ...] = field(default=(), compare=False)
    unfinished: tuple[str, ...] = field(default=(), compare=False)
    left_out: tuple[str, ...] = field(default=(), compare=False)
    file: str | None = field(default=None, compare=False)
    items: int = field(default=0, compare=False)
    requests: int = field(default=0, compare=False)
    swap_cost: int = field(default=1, compare=False)
    caption: str = field(default="", compare=False)  # names the input in a figure

    @property
    def status(self) -> Literal["optimal", "bounded"]:
        """`optimal` if the bounds on the optimum meet."""
        return "optimal" if self.optimum == self.lower_bound else "bounded"

    @property
    def ratios(self) -> dict[str, tuple[Fraction | None, Fraction | None]]:
        """The least and the greatest that each ratio to the optimum can be; equal if `optimal`.

        0 / 0 counts as 1, and None stands for infinity: more than 0, over 0.
        """
        return {
            name: (_ratio(cost, self.optimum), _ratio(cost, self.lower_bound))
            for name, cost in self.costs.items()
        }

    def rows(self) -> list[dict[str, Any]]:
        """Return the rows of `compare --csv` in plain numbers, as `pandas.DataFrame` takes them."""
        model = ("paid" if self.paid else "free") + ("-partial" if self.partial else "")
        rows = []
        for name, (low, high) in self.ratios.items():
            cost, sample = self.costs[name], self.sampled.get(name, Sample(0, 0, Fraction(0)))
            row = {
                "algorithm": name,
                "cost": plain_number(cost),
                "ratio_low": plain_number(low),
                "ratio_high": plain_number(high),
                "optimum": self.optimum,
                "lower_bound": self.lower_bound,
                "file": self.file,
                "items": self.items,
                "requests": self.requests,
                "swap_cost": self.swap_cost,
                "model": model,
                "status": self.status,
                "parameters": self.parameters.get(name, ""),
                "kind": _kind(name, self),
                "samples": sample.runs,
                "cost_low": plain_number(cost - sample.margin),
                "cost_high": plain_number(cost + sample.margin),
            }
            rows.append(row)
        return rows

    def plot(self, path: str | os.PathLike[str] | None = None, *, ax: Axes | None = None) -> Figure:
        """Draw the ratios as bars, and return the figure.

        Args:
            path: A file to save it in too, in any format that Matplotlib knows.
            ax: Draw in these axes, and not in a new figure.
        """
        ratios = {marked(name, [self]): estimate(name, [self]) for name in self.costs}
        title, subject = f"Optimum {self._optimum_text()}", self.caption
        if self.swap_cost > 1:
            subject += f", swap cost {label(self.swap_cost, 12)}"
        return plot_bars({"ratios": ratios}, Titles(title, subject, model_text(self)), path, ax)

    def _repr_html_(self) -> str:
        return cost_table(self).as_html(caveats([self]))

    def __repr__(self) -> str:
        algorithms = counted(len(self.costs), "algorithm")
        return f"<Comparison of {algorithms}: optimum {self._optimum_text()}>"

    def _optimum_text(self) -> str:
        start = f"from {self.lower_bound:,} to " if self.status == "bounded" else ""
        return f"{start}{self.optimum:,}"


def estimate(name: str, runs: Sequence[Comparison]) -> Estimate:
    """Return an algorithm's total cost in these runs, over their total optimum."""
    cost = sum(run.costs[name] for run in runs)
    margin = sum(run.sampled[name].margin for run in runs if name in run.sampled)
    optimum, lower_bound = sum(run.optimum for run in runs), sum(run.lower_bound for run in runs)
    spread = Fraction(margin, max(1, lower_bound))
    return Estimate(_ratio(cost, optimum), _ratio(cost, lower_bound), spread)


def _ratio(cost: int | Fraction, optimum: int) -> Fraction | None:
    if optimum:
        return Fraction(cost, optimum)
    return None if cost else Fraction(1)


def _kind(name: str, run: Comparison) -> str:
    if name in run.sampled:
        return "sampled"
    if name in run.varying:
        return "varying"
    return "expectation" if name in run.expectations else "exact"


def plain_number(value: int | Fraction | None) -> int | float | None:
    """Return a float, unless an int is at least as near."""
    if value is None:
        return None
    return round(value) if value.denominator == 1 or abs(int(value)) > 2**53 else float(value)


def cost_text(cost: int | Fraction) -> str:
    """Write a cost: whole, or to two places."""
    return str(cost) if cost.denominator == 1 else decimal(Fraction(cost), 2)


def cost_table(run: Comparison) -> Table:
    """Return one run's costs and ratios."""
    rows = []
    for name, cost in run.costs.items():
        low, high, margin = estimate(name, [run])
        cells = [cost_text(cost), ratio_text(low, high)]
        if name in run.sampled:
            cells[0] += f" ± {decimal(run.sampled[name].margin, 2, math.ceil)}"
            cells[1] += f" ± {decimal(margin, 4, math.ceil)}"
        rows.append([marked(name, [run]), *cells])
    start = f"bounded, from {run.lower_bound} to " if run.status == "bounded" else ""
    verdict = f"Optimum {start}{run.optimum} (engine {run.engine})"
    return Table(["algorithm", "cost", "ratio"], rows, [verdict, *notes([run])])


def marked(name: str, runs: Sequence[Comparison]) -> str:
    """Return an algorithm's name, and say so if its cost depends on chance."""
    if any(name in run.sampled for run in runs):
        return f"{name} (sampled)"
    return f"{name} (varying)" if any(name in run.varying for run in runs) else str(name)


def model_text(run: Comparison) -> str:
    """Name the cost model, in a figure."""
    moves = f"{'paid' if run.paid else 'free'} forward moves"
    return f"{moves}, partial costs" if run.partial else moves


def notes(runs: Sequence[Comparison]) -> list[str]:
    """Say what the numbers of these runs, which share their cost model, mean."""
    moves = "paid" if runs[0].paid else "free"
    access = "its position minus one" if runs[0].partial else "its position"
    lines = [f"Forward moves are {moves}, and an access costs {access}."]
    if expected := _names(run.expectations for run in runs):
        are = "is an expectation" if len(expected) == 1 else "are expectations"
        lines.append(f"{_and(expected)} {are}.")
    if left_out := _names(run.left_out for run in runs):
        lines.append(f"Left out, with no meaning for inserts and deletes: {_and(left_out)}.")
    for name in _names(run.sampled for run in runs):
        samples = [run.sampled[name] for run in runs if name in run.sampled]
        fewest, most = min(samples).runs, max(samples).runs
        count = f"{fewest} to {most}" if fewest < most else most
        lines.append(
            f"{label(name)} is sampled: the mean of {count} runs from seed {samples[0].seed}, "
            "± its 95% interval."
        )
    for swap_cost, chosen in {run.swap_cost: run.parameters for run in runs}.items():
        if chosen:
            lines.append(f"Tuned for swap cost {swap_cost}: {', '.join(chosen.values())}.")
    return lines


def caveats(runs: Sequence[Comparison]) -> list[str]:
    """Say which costs cannot be trusted, and which are missing."""
    lines = [
        f"{label(name)} gave two different costs on the same input, and only the first is shown. "
        "If it uses chance, give it a fourth parameter, rng, and draw from that to be sampled."
        for name in _names(run.varying for run in runs)
    ]
    if unfinished := _names(run.unfinished for run in runs):
        lines.append(f"Stopped before the end, and so without a cost: {_and(unfinished)}.")
    return lines


def _names(groups: Iterable[Iterable[str]]) -> list[str]:
    return list(dict.fromkeys(name for group in groups for name in group))


def _and(names: Sequence[str]) -> str:
    *others, last = map(label, names)
    return f"{', '.join(others)} and {last}" if others else last
