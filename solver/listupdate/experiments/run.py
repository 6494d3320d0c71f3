"""`compare`: one run, which measures the algorithms and then searches for the optimum."""

from __future__ import annotations

import threading
import warnings
from collections.abc import Callable, Hashable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from fractions import Fraction
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

from listupdate.experiments.comparison import Comparison, caveats
from listupdate.experiments.measurement import SAMPLES, Measurement, Settings, measure
from listupdate.figures.canvas import caption
from listupdate.online.catalog import (
    ALGORITHMS,
    Algorithms,
    Resolved,
    applies_to,
    resolve_all,
    tuned_choice,
)
from listupdate.problem.dynamic import as_either_instance, pays_forward_moves
from listupdate.problem.instance import Instance, Requests
from listupdate.problem.reduction import reduction_of
from listupdate.problem.result import Result
from listupdate.runtime.control import Control, Progress
from listupdate.runtime.errors import EngineError, TooLarge
from listupdate.solver import solve
from listupdate.start import Start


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
    run = Run(instance.name, instance, resolve_all(algorithms), settings, start)
    comparison = run.comparison(run.perform(control))
    for caveat in caveats([comparison]):
        warnings.warn(caveat, stacklevel=2)
    return comparison


class Search(NamedTuple):
    """The bounds on the optimum, and why the chosen engine could not run, if it could not."""

    result: Result
    refusal: str | None


class Findings(NamedTuple):
    """What a run has found out."""

    costs: Mapping[str, Measurement]
    search: Search
    seconds: float = 0.0


@dataclass(frozen=True)
class Run:
    """One instance at one swap cost. It holds all that a worker needs, since that may see no file.

    `start` and `checkpoint` are those of `solve`. A worker on a cluster gets `checkpoint_copy` in
    place of the file. With either, the result has a certificate. What is known is not done again.
    """

    file: str | None
    instance: Instance
    algorithms: Mapping[str, Resolved]
    settings: Settings
    start: Start | None = None
    checkpoint: Path | None = None
    checkpoint_copy: bytes | None = None
    known_costs: Mapping[str, Measurement] = field(default_factory=dict)
    known_search: Search | None = None

    def unmeasured(self) -> dict[str, Resolved]:
        """Return the algorithms that have a meaning here, and no known cost."""
        return {
            name: each
            for name, each in self.algorithms.items()
            if applies_to(self.instance, each) and name not in self.known_costs
        }

    def perform(self, control: Control) -> Findings:
        """Measure the algorithms. The search gets the time that they leave."""
        if self.checkpoint_copy is not None:
            with TemporaryDirectory() as folder:
                path = Path(folder, "certificate.json")
                path.write_bytes(self.checkpoint_copy)
                return replace(self, checkpoint=path, checkpoint_copy=None).perform(control)
        reduction_of(self.instance, "any")  # refuses one that is too large before any work
        costs = measure(self.instance, self.unmeasured(), self.settings, control)
        search = self.known_search or self.search(control)
        return Findings({**self.known_costs, **costs}, search, control.elapsed())

    def search(self, control: Control) -> Search:
        """Bound the optimum with the engine, or else with `greedy`, or else by never moving."""
        settings, refusal = self.settings, None
        control.report(Progress("searching"))
        for engine in dict.fromkeys([settings.engine, "greedy"]):
            try:
                result = solve(
                    self.instance,
                    engine=engine,
                    time_limit=None if settings.time_limit is None else control.remaining(),
                    cost_only=True,
                    certificate=self.checkpoint is not None,
                    progress=control.progress,
                    stop=control.stop,
                    start=self.start,
                    threads=settings.threads,
                    checkpoint=self.checkpoint,
                    gap=settings.gap,
                )
                return Search(result, refusal)
            except (TooLarge, MemoryError) as error:
                refusal = refusal or str(error) or f"engine {engine} ran out of memory"
        length = len(self.instance.ranks)
        return Search(Result(sum(self.instance.ranks) + length, length, "none", "any"), refusal)

    def comparison(self, findings: Findings) -> Comparison:
        """Set the algorithms' costs against the bounds on the optimum."""
        instance, settings, result = self.instance, self.settings, findings.search.result
        found = {name: findings.costs[name] for name in self.algorithms if name in findings.costs}
        rebate = len(instance.ranks) if settings.partial else 0
        lower_bound = result.lower_bound - rebate
        # The optimum is the least cost in the algorithms' model, so each of theirs bounds it too.
        optimum = min([result.cost - rebate, *(int(each.cost) for each in found.values())])
        if optimum < lower_bound:
            raise EngineError(f"an online algorithm beat the lower bound of engine {result.engine}")
        costless = [name for name in self.algorithms if name not in found]
        choices = {name: tuned_choice(self.algorithms[name], instance.swap_cost) for name in found}
        steps = {name: each.steps or [] for name, each in found.items()}
        return Comparison(
            costs={name: each.cost for name, each in found.items()},
            optimum=optimum,
            lower_bound=lower_bound,
            engine=result.engine,
            paid=pays_forward_moves(instance, settings.paid),
            partial=bool(settings.partial),
            expectations=tuple(name for name in found if found[name].kind == "expectation"),
            steps=steps if settings.steps else None,
            refusal=findings.search.refusal,
            seconds=findings.seconds,
            parameters={name: choice for name, choice in choices.items() if choice},
            sampled={name: each.sample for name, each in found.items() if each.sample},
            varying=tuple(name for name in found if found[name].kind == "varying"),
            unfinished=tuple(name for name in costless if name in self.unmeasured()),
            left_out=tuple(name for name in costless if name not in self.unmeasured()),
            file=self.file,
            items=len(instance.initial),
            requests=len(instance.ranks),
            swap_cost=instance.swap_cost,
            caption=caption(instance),
        )
