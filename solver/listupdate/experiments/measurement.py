"""The algorithms' costs on one instance: exact where they can be, and otherwise sampled."""

from __future__ import annotations

import math
import statistics
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from random import Random
from typing import Literal, NamedTuple

from listupdate.online.catalog import Resolved, start_algorithm
from listupdate.online.costs import Meter, OnlineStep
from listupdate.online.custom import takes_rng
from listupdate.problem.instance import Instance
from listupdate.runtime.control import Control, Stopped
from listupdate.runtime.labels import label
from listupdate.runtime.limits import check_whole
from listupdate.runtime.threads import unless_stopped

SAMPLES = 30
Kind = Literal["exact", "expectation", "sampled", "varying"]

_GRACE_SECONDS = 2.0  # that the algorithms get after a stop, so that the quick ones still finish
# A function without `rng` runs twice, to see whether its cost varies. On a short trace two runs may
# agree by luck, so it runs up to this often, within the first seconds.
_REPEATS, _REPEAT_SECONDS = 20, 0.5


@dataclass(frozen=True)
class Settings:
    """The arguments of `compare` that all the runs of a grid share."""

    paid: bool
    partial: bool
    engine: str
    time_limit: float | None
    gap: float | Fraction | str | None
    threads: int | None
    samples: int
    seed: int
    steps: bool = False

    def __post_init__(self) -> None:
        check_whole("the number of samples", self.samples, 2)
        check_whole("the seed", self.seed, 0)


class Sample(NamedTuple):
    """The mean of these `runs` is within `margin` of the expected cost, with 95% confidence."""

    runs: int
    seed: int
    margin: Fraction


class Measurement(NamedTuple):
    """An algorithm's cost. If it is `varying` or `sampled`, the `steps` are the first run's."""

    cost: int | Fraction
    kind: Kind
    sample: Sample | None = None
    steps: list[OnlineStep] | None = None


def measure(
    instance: Instance, algorithms: Mapping[str, Resolved], settings: Settings, control: Control
) -> dict[str, Measurement]:
    """Return the costs that are known by the time that `control` has expired, or shortly after.

    The built-in algorithms go first. Then the functions take turns, so each gets some samples.
    """
    grace = _Grace(control)
    meter = Meter(instance, settings.paid, settings.partial, grace)
    turns: dict[str, list[Measurement]] = {name: [] for name in algorithms}

    def play(name: str) -> Measurement:
        turn = len(turns[name])
        grace.stage = f"running {label(name)}" + (f", run {turn + 1}" if turn else "")
        grace.check()
        algorithm = start_algorithm(algorithms[name], instance, Random(f"{settings.seed} {turn}"))
        kind: Kind = "expectation" if algorithm.random else "exact"
        if turn > 0 or not settings.steps:
            return Measurement(meter.cost(algorithm), kind)
        steps = meter.steps(algorithm)
        cost = meter.price(algorithm.counts, len(steps), algorithm.scale)
        return Measurement(cost, kind, steps=steps)

    def wants_another_turn(name: str) -> bool:
        if len(turns[name]) < 2:
            return True
        if takes_rng(algorithms[name]):
            return len(turns[name]) < settings.samples and not control.expired()
        return len(turns[name]) < _REPEATS and control.elapsed() < _REPEAT_SECONDS

    functions = [name for name, each in algorithms.items() if callable(each)]
    with suppress(Stopped):
        for name in algorithms:
            if name not in functions:
                turns[name].append(play(name))
        while waiting := list(filter(wants_another_turn, functions)):
            for name in waiting:  # in a thread, since a single call of theirs may never return
                done = unless_stopped(partial(play, name), grace, interrupt=grace.end)
                if done is None:
                    raise Stopped
                turns[name].append(done)

    found = {}
    for name, done_turns in turns.items():
        costs = [Fraction(each.cost) for each in done_turns]
        if takes_rng(algorithms[name]):
            if len(costs) >= 2:  # or there is no interval
                sample = Sample(len(costs), settings.seed, _margin(costs))
                mean = statistics.mean(costs)
                found[name] = Measurement(mean, "sampled", sample, done_turns[0].steps)
        elif len(set(costs)) > 1:
            found[name] = done_turns[0]._replace(kind="varying")
        elif costs:
            found[name] = done_turns[0]
    return found


class _Grace(Control):
    """Expires a little while after it first sees that another control has."""

    def __init__(self, other: Control) -> None:
        super().__init__(progress=other.progress)
        self._other = other
        self._overtime: Control | None = None

    def remaining(self) -> float:
        if self._overtime is None and self._other.expired():
            self._overtime = Control(_GRACE_SECONDS)
        return math.inf if self._overtime is None else self._overtime.remaining()

    def end(self) -> None:
        self._overtime = Control(0)


def _margin(costs: list[Fraction]) -> Fraction:
    """Return half the width of Student's 95% interval for the mean.

    From 4 degrees of freedom on, the quantile is Fisher's expansion, which is right to 0.001.
    """
    degrees = len(costs) - 1
    terms = enumerate((1.95996, 2.37227, 2.82250, 2.55585, 1.58953))
    expansion = sum(term / degrees**power for power, term in terms)
    quantile = {1: 12.706, 2: 4.303, 3: 3.182}.get(degrees, expansion)
    squared = Fraction(quantile) ** 2 * statistics.variance(costs) / len(costs)
    return Fraction(math.isqrt(math.ceil(squared * 10**12)), 10**6)  # of any size, unlike a float
