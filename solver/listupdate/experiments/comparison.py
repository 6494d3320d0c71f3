"""`compare`: online algorithms against the optimum."""

from __future__ import annotations

import math
import os
import threading
import warnings
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

from listupdate.experiments.measurement import (
    SAMPLES,
    Algorithms,
    Measurement,
    Sample,
    Settings,
    measure,
    resolve_all,
)
from listupdate.experiments.tables import Table
from listupdate.figures.canvas import caption
from listupdate.figures.ratios import Estimate, Titles, plot_ratios
from listupdate.online.catalog import ALGORITHMS, Resolved, applies_to, tuned_choice
from listupdate.online.costs import OnlineStep
from listupdate.problem.dynamic import as_either_instance, pays_forward_moves
from listupdate.problem.instance import Instance, Requests
from listupdate.problem.result import Result
from listupdate.runtime.control import Control, Progress
from listupdate.runtime.errors import EngineError, TooLarge
from listupdate.runtime.labels import counted, decimal, label, ratio_text
from listupdate.solver import solve
from listupdate.start import Start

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
        kinds = {name: kind for kind, names in _kinds(self).items() for name in names}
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
                "model": ("paid" if self.paid else "free") + "-partial" * self.partial,
                "status": self.status,
                "parameters": self.parameters.get(name, ""),
                "kind": kinds.get(name, "exact"),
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
        price = f", swap cost {label(self.swap_cost, 12)}" * (self.swap_cost > 1)
        title = f"Optimum {self._optimum_text()}"
        return plot_ratios(ratios, Titles(title, self.caption + price, model_text(self)), path, ax)

    def _repr_html_(self) -> str:
        table = cost_table(self)
        return table._replace(notes=[*table.notes, *caveats([self])]).as_html()

    def __repr__(self) -> str:
        algorithms = counted(len(self.costs), "algorithm")
        return f"<Comparison of {algorithms}: optimum {self._optimum_text()}>"

    def _optimum_text(self) -> str:
        start = f"from {self.lower_bound:,} to " if self.status == "bounded" else ""
        return f"{start}{self.optimum:,}"


def compare(
    requests: Requests,
    initial: Iterable[Hashable] | None = None,
    algorithms: Algorithms = ALGORITHMS,
    swap_cost: int | None = None,
    *,
    paid: bool = False,
    partial: bool = False,
    steps: bool = False,
    engine: str = "auto",
    time_limit: float | None = None,
    progress: Callable[[Progress], None] | None = None,
    stop: threading.Event | None = None,
    start: Start | None = None,
    threads: int | None = None,
    gap: float | Fraction | str | None = None,
    samples: int = SAMPLES,
    seed: int = 0,
) -> Comparison:
    """Measure online algorithms against the true optimum.

    If the search for the optimum is stopped, or refused for its size, the result is `bounded`.

    Args:
        requests: An `Instance`, or any hashable items.
        initial: The list at the start. By default the instance's, or the distinct items, sorted.
        algorithms: Each as for `online_cost`. A function goes by its name, or by its key in a dict.
            With a fourth parameter `rng`, which gets a `random.Random`, its cost is sampled.
        swap_cost: The price of swapping two neighbours. By default the instance's, or 1.
        paid: Charge for moving the item just accessed forward, as a swap cost above 1 always does.
        partial: Charge an access its position minus one, for the optimum too.
        steps: Also keep what `online_steps` returns, for each algorithm.
        engine: The one of `ENGINES` that searches for the optimum.
        time_limit: Seconds for the whole call. The search gets what the algorithms leave.
        progress: Called with a `Progress` several times a second during long work.
        stop: Set this event, from any thread, to end the work as a time limit does.
        start: An earlier `Result`, a certificate or its path, for the search to go on from.
        threads: The most threads to use. By default, the cores that the process may use.
        gap: End the search once the optimum is known to within this share, such as 0.001.
        samples: How often to run a function that takes `rng`.
        seed: Decides the samples.
    """
    control = Control(time_limit, stop, progress)
    settings = Settings(paid, partial, engine, time_limit, gap, threads, samples, seed, steps)
    instance = as_either_instance(requests, initial, swap_cost, paid)
    resolved = resolve_all(algorithms)
    costs = measure(instance, resolved, settings, control)
    bounds, refusal = search(instance, settings, control, start)
    comparison = assemble(instance, resolved, settings, costs, bounds, refusal, control.elapsed())
    for caveat in caveats([comparison]):
        warnings.warn(caveat, stacklevel=2)
    return comparison


def search(
    instance: Instance,
    settings: Settings,
    control: Control,
    start: Start | None,
    checkpoint: Path | None = None,
) -> tuple[Result, str | None]:
    """Bound the optimum with the engine, or else with `greedy`, or else by never moving.

    Also return why the engine was refused, if it was. With a `checkpoint`, there is a certificate.
    """
    refusal = None
    for engine in dict.fromkeys([settings.engine, "greedy"]):
        try:
            return solve(
                instance,
                engine=engine,
                time_limit=None if settings.time_limit is None else control.remaining(),
                cost_only=True,
                certificate=checkpoint is not None,
                progress=control.progress,
                stop=control.stop,
                start=start,
                threads=settings.threads,
                checkpoint=checkpoint,
                gap=settings.gap,
            ), refusal
        except (TooLarge, MemoryError) as error:
            refusal = refusal or str(error) or f"engine {engine} ran out of memory"
    length = len(instance.ranks)
    return Result(sum(instance.ranks) + length, length, "none", "any"), refusal


def assemble(
    instance: Instance,
    algorithms: Mapping[str, Resolved],
    settings: Settings,
    measured: Mapping[str, Measurement],
    bounds: Result,
    refusal: str | None,
    seconds: float,
) -> Comparison:
    """Set the algorithms' costs against the bounds on the optimum."""
    found = {name: measured[name] for name in algorithms if name in measured}
    rebate = len(instance.ranks) if settings.partial else 0
    # The optimum is the least cost in the algorithms' model, so each of theirs bounds it too.
    optimum = min([bounds.cost - rebate, *(int(each.cost) for each in found.values())])
    if optimum < (lower_bound := bounds.lower_bound - rebate):
        raise EngineError(f"an online algorithm beat the lower bound of engine {bounds.engine}")
    left_out = tuple(name for name, each in algorithms.items() if not applies_to(instance, each))
    choices = {name: tuned_choice(algorithms[name], instance.swap_cost) for name in found}
    return Comparison(
        costs={name: each.cost for name, each in found.items()},
        optimum=optimum,
        lower_bound=lower_bound,
        engine=bounds.engine,
        paid=pays_forward_moves(instance, settings.paid),
        partial=bool(settings.partial),
        expectations=tuple(name for name, each in found.items() if each.kind == "expectation"),
        steps={name: each.steps or [] for name, each in found.items()} if settings.steps else None,
        refusal=refusal,
        seconds=seconds,
        parameters={name: choice for name, choice in choices.items() if choice},
        sampled={name: each.sample for name, each in found.items() if each.sample},
        varying=tuple(name for name, each in found.items() if each.kind == "varying"),
        unfinished=tuple(name for name in algorithms if name not in (*found, *left_out)),
        left_out=left_out,
        file=instance.name,
        items=len(instance.initial),
        requests=len(instance.ranks),
        swap_cost=instance.swap_cost,
        caption=caption(instance.name, instance.initial, instance.requests),
    )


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


def _kinds(run: Comparison) -> dict[str, Iterable[str]]:
    return {"expectation": run.expectations, "sampled": run.sampled, "varying": run.varying}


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
    start = f"bounded, from {run.lower_bound} to " * (run.status == "bounded")
    verdict = f"Optimum {start}{run.optimum} (engine {run.engine})"
    return Table(["algorithm", "cost", "ratio"], rows, 1, [verdict, *notes([run])])


def marked(name: str, runs: Sequence[Comparison]) -> str:
    """Return an algorithm's name, and say so if its cost depends on chance."""
    if any(name in run.sampled for run in runs):
        return f"{name} (sampled)"
    return f"{name} (varying)" if any(name in run.varying for run in runs) else str(name)


def model_text(run: Comparison) -> str:
    """Name the cost model, in a figure."""
    return f"{'paid' if run.paid else 'free'} forward moves" + ", partial costs" * run.partial


def notes(runs: Sequence[Comparison]) -> list[str]:
    """Say what the numbers of these runs, which share their cost model, mean."""
    lines = [
        f"Forward moves are {'paid' if run.paid else 'free'}, and an access costs its "
        f"position{' minus one' * run.partial}."
        for run in runs[:1]
    ]
    if expected := _names(run.expectations for run in runs):
        are = "is an expectation" if len(expected) == 1 else "are expectations"
        lines.append(f"{_and(expected)} {are}.")
    if left_out := _names(run.left_out for run in runs):
        lines.append(f"Left out, with no meaning for inserts and deletes: {_and(left_out)}.")
    for name in _names(run.sampled for run in runs):
        samples = [run.sampled[name] for run in runs if name in run.sampled]
        fewest, most = min(samples).runs, max(samples).runs
        lines.append(
            f"{label(name)} is sampled: the mean of {f'{fewest} to ' * (fewest < most)}{most} runs "
            f"from seed {samples[0].seed}, ± its 95% interval."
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
