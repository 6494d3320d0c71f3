"""`compare`: online algorithms against the optimum."""

from __future__ import annotations

import math
import os
import threading
from collections.abc import Callable, Hashable, Iterable, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from typing import TYPE_CHECKING, Any, Literal

from listupdate.figures.ratios import plot_ratios
from listupdate.online.catalog import ALGORITHMS, Algorithm, resolve_algorithm, start_algorithm
from listupdate.online.costs import Meter, OnlineStep
from listupdate.problem.instance import Instance, Requests, as_instance
from listupdate.problem.result import Result
from listupdate.runtime.control import Control, Progress
from listupdate.runtime.errors import EngineError, InputError, TooLarge
from listupdate.runtime.labels import counted, label
from listupdate.solver import solve
from listupdate.start import Start

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True, repr=False)
class Comparison:
    """Algorithms' `costs` by name, and the optimum in the same cost model.

    If the status is `bounded`, `optimum` is only the least cost found, and the true one lies
    between `lower_bound` and it. `paid` says whether forward moves were charged.

    `expectations` names the randomised algorithms, and `steps` holds each algorithm's steps if
    they were asked for. `refusal` is why the chosen engine could not run, if it could not.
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

    def plot(self, path: str | os.PathLike[str] | None = None) -> Figure:
        """Draw the ratios as bars, and return the figure.

        Args:
            path: An SVG, PNG or PDF file to save it in too.
        """
        model = f"{'paid' if self.paid else 'free'} forward moves"
        model += ", partial costs" if self.partial else ""
        return plot_ratios(self.ratios, f"Optimum {self._optimum_text()} ({model})", path)

    def __repr__(self) -> str:
        algorithms = counted(len(self.costs), "algorithm")
        return f"<Comparison of {algorithms}: optimum {self._optimum_text()}>"

    def _optimum_text(self) -> str:
        start = f"from {self.lower_bound:,} to " if self.status == "bounded" else ""
        return f"{start}{self.optimum:,}"


def compare(
    requests: Requests,
    initial: Iterable[Hashable] | None = None,
    algorithms: Iterable[Algorithm] | Mapping[str, Algorithm] = ALGORITHMS,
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
) -> Comparison:
    """Measure online algorithms against the true optimum.

    Their costs are always exact. If the search for the optimum is stopped, or refused for its
    size, the result is `bounded`.

    Args:
        requests: An `Instance`, or any hashable items.
        initial: The list at the start. By default the instance's, or the distinct items, sorted.
        algorithms: Each as for `online_cost`. A function goes by its name, or by its key in a dict.
        swap_cost: The price of swapping two neighbours. By default the instance's, or 1.
        paid: Charge for moving the item just accessed forward, as a swap cost above 1 always does.
        partial: Charge an access its position minus one, for the optimum too.
        steps: Also keep what `online_steps` returns, for each algorithm.
        engine: The one of `ENGINES` that searches for the optimum.
        time_limit: Seconds for the whole call. The search gets what the algorithms leave.
        progress: Called with a `Progress` several times a second during long work.
        stop: Set this event, from any thread, to end the search as a time limit does.
        start: An earlier `Result`, a certificate or its path, for the search to go on from.
        threads: The most threads to use. By default, the cores that the process may use.
    """
    control = Control(time_limit, stop, progress)
    instance = as_instance(requests, initial, swap_cost)
    resolved = {name: resolve_algorithm(each) for name, each in _named(algorithms).items()}

    online = Control(progress=progress)
    meter = Meter(instance, paid, partial, online)
    costs, runs, expectations = {}, {}, []
    for name, each in resolved.items():
        online.stage = f"running {label(name)}"
        algorithm = start_algorithm(each, instance)
        if steps:
            runs[name] = meter.steps(algorithm)
            costs[name] = meter.price(algorithm.counts, len(instance.ranks), algorithm.scale)
        else:
            costs[name] = meter.cost(algorithm)
        if algorithm.random:
            expectations.append(name)
    paid = meter.model.paid
    del meter  # its copy of the trace would crowd the search

    bounds, refusal = _search(instance, engine, control, start=start, threads=threads)
    rebate = len(instance.ranks) if partial else 0
    # Free moves do not lower the optimum, so every algorithm's cost bounds it from above too.
    optimum = min([bounds.cost - rebate, *map(math.floor, costs.values())])
    if optimum < (lower_bound := bounds.lower_bound - rebate):
        raise EngineError(f"an online algorithm beat the lower bound of engine {bounds.engine}")
    more = tuple(expectations), runs if steps else None, refusal, control.elapsed()
    return Comparison(costs, optimum, lower_bound, bounds.engine, paid, partial, *more)


def _search(
    instance: Instance, engine: str, control: Control, **options: Any
) -> tuple[Result, str | None]:
    """Bound the optimum with the engine, or else with `greedy`, or else by never moving.

    Also return why the engine was refused, if it was.
    """
    options |= {"cost_only": True, "stop": control.stop, "progress": control.progress}
    refusal = None
    for each in dict.fromkeys([engine, "greedy"]):
        left = None if control.remaining() == math.inf else control.remaining()
        try:
            return solve(instance, engine=each, time_limit=left, **options), refusal
        except (TooLarge, MemoryError) as error:
            refusal = refusal or str(error) or f"engine {each} ran out of memory"
    length = len(instance.ranks)
    return Result(sum(instance.ranks) + length, length, "none", "any"), refusal


def _named(algorithms: Iterable[Algorithm] | Mapping[str, Algorithm]) -> dict[str, Algorithm]:
    if isinstance(algorithms, str) or not isinstance(algorithms, Iterable):
        raise InputError('algorithms takes a list, such as ["mtf", my_function]')
    named: dict[str, Algorithm] = {}
    if isinstance(algorithms, Mapping):
        named.update(algorithms)
    else:
        for each in algorithms:
            name = each if isinstance(each, str) else getattr(each, "__name__", type(each).__name__)
            if name in named:
                raise InputError(f"two algorithms are called {name!r}; name them in a dict")
            named[name] = each
    return named


def _ratio(cost: int | Fraction, optimum: int) -> Fraction | None:
    if optimum:
        return Fraction(cost, optimum)
    return None if cost else Fraction(1)
