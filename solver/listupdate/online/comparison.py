"""`compare`: online algorithms against the optimum."""

from __future__ import annotations

import math
import os
import threading
from collections.abc import Callable, Hashable, Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import Literal

from listupdate.engines.base import Progress
from listupdate.errors import EngineError, InputError
from listupdate.instance import Instance
from listupdate.online.algorithms import ALGORITHMS
from listupdate.online.costs import Algorithm, check_name, cost_on
from listupdate.plotting.ratios import plot_ratios
from listupdate.solver import solve


@dataclass(frozen=True)
class Comparison:
    """Algorithms' `costs` by name, and the optimum in the same cost model.

    If the status is `bounded`, `optimum` is only the least cost found, and the true one lies
    between `lower_bound` and it. `paid` says whether forward moves were charged.
    """

    costs: dict[str, int | Fraction]
    optimum: int
    lower_bound: int
    engine: str
    paid: bool
    partial: bool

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

    def plot(self, path: str | os.PathLike[str]) -> None:
        """Draw the ratios as bars, in an SVG, PNG or PDF file."""
        optimum = f"{self.optimum:,}"
        if self.status == "bounded":
            optimum = f"from {self.lower_bound:,} to {optimum}"
        model = f"{'paid' if self.paid else 'free'} forward moves"
        model += ", partial costs" if self.partial else ""
        plot_ratios(self.ratios, f"Optimum {optimum} ({model})", path)


def compare(
    requests: Iterable[Hashable],
    initial: Iterable[Hashable] | None = None,
    algorithms: Iterable[Algorithm] | Mapping[str, Algorithm] = ALGORITHMS,
    swap_cost: int = 1,
    *,
    paid: bool = False,
    partial: bool = False,
    engine: str = "auto",
    time_limit: float | None = None,
    progress: Callable[[Progress], None] | None = None,
    stop: threading.Event | None = None,
) -> Comparison:
    """Measure online algorithms against the true optimum.

    `algorithms` are as for `online_cost`; a function goes by its name, or by its key in a mapping.
    The last four options are those of `solve`, and concern the search for the optimum.
    """
    instance = Instance(requests, initial, swap_cost)
    named = _named(algorithms)
    # A user's function should fail before a long search, and the search be refused before the rest.
    own = {
        n: cost_on(instance, a, paid, partial) for n, a in named.items() if not isinstance(a, str)
    }
    result = solve(
        instance.requests,
        instance.initial,
        engine=engine,
        swap_cost=instance.swap_cost,
        time_limit=time_limit,
        cost_only=True,
        progress=progress,
        stop=stop,
    )
    costs: dict[str, int | Fraction] = {}
    for name, algorithm in named.items():
        if progress is not None:
            progress(Progress("online algorithms", len(costs) / len(named)))
        costs[name] = own[name] if name in own else cost_on(instance, algorithm, paid, partial)

    rebate = len(instance.requests) if partial else 0
    # Free moves do not lower the optimum, so every algorithm's cost bounds it from above too.
    optimum = min([result.cost - rebate, *map(math.floor, costs.values())])
    lower_bound = result.lower_bound - rebate
    if optimum < lower_bound:
        raise EngineError(f"an online algorithm beat the lower bound of engine {result.engine}")
    charged = paid or instance.swap_cost > 1
    return Comparison(costs, optimum, lower_bound, result.engine, charged, partial)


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
    for algorithm in named.values():
        check_name(algorithm)
    return named


def _ratio(cost: int | Fraction, optimum: int) -> Fraction | None:
    if optimum:
        return Fraction(cost, optimum)
    return None if cost else Fraction(1)
