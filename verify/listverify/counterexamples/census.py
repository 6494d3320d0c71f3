"""How often a restricted rule misses the optimum: counted exactly, or estimated from samples."""

from __future__ import annotations

import math
import os
import threading
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace
from statistics import NormalDist
from typing import TYPE_CHECKING, Any

from listupdate import InputError, Instance, Progress
from listupdate.figures.canvas import drawing, set_title
from listupdate.runtime.control import Control, Stopped
from listupdate.runtime.labels import rule_name
from listverify import sizes
from listverify.campaigns.runner import Campaign, Experiment
from listverify.costs import Costs
from listverify.graph.states import Graph
from listverify.graph.walks import gap_counts
from listverify.instances import RandomInstances, every_instance
from listverify.reference import ALGORITHM_A, restricted_rule
from listverify.user_rules import RuleFunction, UserRule, recorded_name

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_CONFIDENCE = 0.95
_MAX_LENGTH = 5_000  # Python refuses to print the counts of much longer ones
_MAX_MERGED = 10**8  # pairs (state, gap) over all lengths: a few minutes
_CURVE_POINTS = 10
_MOST_DOTS = 40  # on a plotted curve


@dataclass(frozen=True)
class Census:
    """How many sequences of `length` requests have each gap, the rule's cost above the optimum.

    If `exact`, all sequences were counted; otherwise uniform samples. `curve` holds the censuses
    of shorter lengths. If it was `stopped`, an exact census is that of the longest length that it
    finished, and a sampled one has fewer samples; with none, its `rate` is NaN.
    """

    moves: str
    items: int
    length: int
    exact: bool
    gaps: dict[int, int]
    curve: tuple[Census, ...] = field(default=(), repr=False)
    seconds: float = field(default=0.0, compare=False)
    stopped: bool = field(default=False, compare=False)

    def __repr__(self) -> str:
        among = "all sequences" if self.exact else f"{self.total} samples"
        return (
            f"<Census: {self.moves} misses on {self.rate:.2%} of {among}, "
            f"{self.items} items x {self.length}>"
        )

    @property
    def total(self) -> int:
        return sum(self.gaps.values())

    @property
    def failing(self) -> int:
        return self.total - self.gaps.get(0, 0)

    @property
    def rate(self) -> float:
        return self.failing / self.total if self.total else math.nan

    @property
    def interval(self) -> tuple[float, float]:
        """Wilson's 95% confidence interval for the rate. An exact census has no doubt."""
        if self.exact:
            return self.rate, self.rate
        if not self.total:
            return 0.0, 1.0
        weight = NormalDist().inv_cdf((1 + _CONFIDENCE) / 2) ** 2 / self.total
        centre = (self.rate + weight / 2) / (1 + weight)
        reach = math.sqrt(weight * self.rate * (1 - self.rate) + weight**2 / 4) / (1 + weight)
        return (
            centre - reach if self.failing > 0 else 0.0,
            centre + reach if self.failing < self.total else 1.0,
        )

    def plot(self, path: str | os.PathLike[str] | None = None, *, ax: Any = None) -> Figure:
        """Draw the failure rate against length, and return the Matplotlib figure.

        Args:
            path: A file in which to save the figure too, in any format that Matplotlib knows.
            ax: The Matplotlib axes to draw in. By default, those of a new figure.
        """
        points = [*self.curve, self]
        lengths, rates = [each.length for each in points], [each.rate for each in points]
        with drawing(path, ax, 6.0, 3.8) as (figure, [axes]):
            from matplotlib.ticker import MaxNLocator, PercentFormatter

            if self.exact:
                source, style = "all sequences", "o-" if len(rates) <= _MOST_DOTS else "-"
                axes.plot(lengths, rates, style, ms=3, clip_on=False)
            else:
                source = f"{self.total:,} uniform samples, 95% intervals"
                reach = [[abs(each.interval[end] - each.rate) for each in points] for end in (0, 1)]
                axes.errorbar(lengths, rates, reach, fmt="o-", ms=3, capsize=2, clip_on=False)
            top = min(1, 1.05 * max(each.interval[1] for each in points)) or 1
            axes.set(xlim=(0, 1.02 * max(1, self.length)), ylim=(0, top))
            axes.set(xlabel="requests", ylabel="sequences that miss the optimum")
            set_title(axes, f"{rule_name(self.moves)} on {self.items} items", source)
            axes.xaxis.set_major_locator(MaxNLocator(integer=True, steps=[1, 2, 5, 10]))
            axes.yaxis.set_major_formatter(PercentFormatter(1))
            axes.grid(axis="y", color="#cccccc", linewidth=0.3)
        return figure


def census(
    items: int,
    length: int,
    moves: str | RuleFunction = ALGORITHM_A,
    *,
    samples: int | None = None,
    seed: int = 0,
    curve: bool = False,
    jobs: int = 1,
    scheduler: str | None = None,
    state: str | os.PathLike[str] | None = None,
    progress: Callable[[Progress], None] | None = None,
    stop: threading.Event | None = None,
    time_limit: float | None = None,
) -> Census:
    """Count the sequences on which a restricted rule misses the optimum.

    It counts all `items ** length` of them, and those of each shorter length on the way.

    Args:
        items: The number of items in the list.
        length: The number of requests.
        moves: A restricted rule, as for `reference_cost`.
        samples: Count this many uniform sequences instead of all.
        seed: Chooses the samples.
        curve: Also count nine prefixes of each sample, for the plot.
        jobs: The number of local processes.
        scheduler: The address of a Dask scheduler, on whose workers to run.
        state: A file in which to keep the progress, and from which to resume.
        progress: Called with a `Progress` as the work goes on.
        stop: Set this event, from any thread, to end the work as a time limit does.
        time_limit: Seconds after which the result so far is returned.
    """
    control = Control(time_limit, stop, progress)
    sizes.require(1, items=items)
    sizes.require(0, length=length)
    rule = restricted_rule(moves, items, control)
    campaign = Campaign(control, jobs, scheduler, state)
    if samples is None:
        campaign.refuse("belong to a sampled census; give a number of samples")
        count = _merged if items <= sizes.MAX_GRAPH_ITEMS else _enumerated
        gaps = {}
        with suppress(Stopped):
            for each, counts in enumerate(count(rule, items, length, control), 1):
                gaps[each] = counts
        stopped = len(gaps) < length
        gaps = gaps or {0: {0: 1}}  # the one sequence of length 0 has no gap
    else:
        sizes.require(1, samples=samples)
        points = _CURVE_POINTS if curve else 1
        lengths = sorted({math.ceil(length * point / points) for point in range(1, points + 1)})
        gaps = {each: {} for each in lengths}
        experiment = _Samples(RandomInstances(items, length, seed), rule, lengths)
        done, rows = campaign.tally(experiment, samples)
        stopped = done < samples
        for each, excess, number in rows:
            gaps[each][excess] = number
    *shorter, last = (Census(str(rule), items, each, samples is None, gaps[each]) for each in gaps)
    return replace(last, curve=tuple(shorter), seconds=control.elapsed(), stopped=stopped)


def _merged(
    moves: str | UserRule, items: int, length: int, control: Control
) -> Iterator[dict[int, int]]:
    """Count each length by merging equal states. Give up as soon as the trend is out of reach."""
    if length > _MAX_LENGTH:
        raise _too_large(items, length, f"its counts are kept up to length {_MAX_LENGTH:,}")
    graph = Graph(moves, items, 4 * sizes.graph_states(items), control)
    layers = gap_counts(graph)
    work, width, states = 0, 1, 1
    for left in reversed(range(length)):
        layer = next(layers, None)
        control.check()
        # Extrapolate: the graph grows by the last factor for four more lengths, and the number of
        # merged counts by the last difference to the end.
        if layer is None or len(graph) * (len(graph) / states) ** min(left, 4) > 2 * graph.limit:
            raise _too_large(items, length, "its work functions grow too many")
        gaps, merged = layer
        work += merged
        ahead = left * merged + left**2 * max(0, merged - width) // 2
        if work + ahead > _MAX_MERGED:
            raise _too_large(items, length, f"it heads for over {_MAX_MERGED:,} merged counts")
        width, states = merged, len(graph)
        control.report(Progress("census", work / (work + ahead)))
        yield gaps


def _enumerated(
    moves: str | UserRule, items: int, length: int, control: Control
) -> Iterator[dict[int, int]]:
    """Count each length one sequence at a time, where work functions are too long to merge."""
    if length > 20 or items**length * sizes.gap_effort(items, length) > 300 * sizes.SECOND:
        reason = f"past {sizes.MAX_GRAPH_ITEMS} items it solves all {items}^{length} sequences"
        raise _too_large(items, length, reason)
    for each in range(1, length + 1):
        gaps: Counter[int] = Counter()
        for instance in every_instance(items, each):
            gaps[Costs(control).gap(instance, moves)] += 1
            control.report(Progress("census", gaps.total() / items**length))
        yield dict(sorted(gaps.items()))


def _too_large(items: int, length: int, reason: str) -> InputError:
    return InputError(
        f"an exact census of {items} items at length {length:,} cannot finish: {reason}; "
        "estimate it from a number of samples"
    )


@dataclass(frozen=True)
class _Samples(Experiment):
    """The experiment whose tally is the sorted rows [length, gap, count]."""

    series: RandomInstances
    moves: str | UserRule
    lengths: list[int]

    def settings(self) -> dict[str, Any]:
        claim = recorded_name(self.moves, self.series.items)
        return self.series.settings("census", claim=claim, lengths=self.lengths)

    def effort(self) -> int:
        return sum(sizes.gap_effort(self.series.items, length) for length in self.lengths)

    def run(self, trials: range, control: Control) -> list[list[int]]:
        rows = []
        for trial in trials:
            sample = self.series.instance(trial, "uniform")
            for length in self.lengths:
                prefix = Instance(sample.requests[:length], sample.initial)
                rows.append([length, Costs(control).gap(prefix, self.moves), 1])
        return self.merge([], rows)

    def merge(self, earlier: list[list[int]], later: list[list[int]]) -> list[list[int]]:
        counts: Counter[tuple[int, int]] = Counter()
        for length, excess, number in earlier + later:
            counts[length, excess] += number
        return [[*key, number] for key, number in sorted(counts.items())]
