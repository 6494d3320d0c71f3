"""Ratios to the optimum: bars for one run or for several, and lines against the swap cost."""

from __future__ import annotations

import math
import os
from collections.abc import Iterable, Mapping
from fractions import Fraction
from typing import TYPE_CHECKING, Any, NamedTuple

from listupdate.figures.canvas import COLOURS, as_text, drawing, ink, set_title
from listupdate.runtime.labels import decimal, distinct_labels, ratio_text

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_Path = str | os.PathLike[str] | None
_LARGEST = Fraction(10**9)  # a huge swap cost makes ratios that no float holds
_PALE = 0.35  # the opacity of an interval
_MARKERS = "os^Dv<>pXh*"


class Estimate(NamedTuple):
    """A ratio lies from `low` to `high`, where None is infinite. Sampling adds `margin` to each."""

    low: Fraction | None
    high: Fraction | None
    margin: Fraction


class Titles(NamedTuple):
    """`subject` names the input, above the title, and `model` the cost model, by the axis."""

    title: str
    subject: str
    model: str


Series = Mapping[str, Mapping[Any, Estimate | None]]  # by algorithm, and then by the same keys


def plot_bars(series: Series, titles: Titles, path: _Path, ax: Axes | None) -> Figure:
    """Draw a group of bars for each key, with one for each series. A lone one shows its numbers."""
    groups = list(next(iter(series.values()), ()))
    edge, quantity = _edge(series), _quantity(series, titles)
    height = 1.4 + max((0.2 + 0.1 * len(series)) * len(groups), 0.2 * len(series))
    with drawing(path, ax, 7.5, min(height, 40)) as (figure, [axes]):
        step, handles = 1 / (len(series) + 0.7), {}
        for number, (name, ratios) in enumerate(series.items()):
            hatch = None if number < len(COLOURS) else "////"
            style = {"color": COLOURS[number % len(COLOURS)], "hatch": hatch}
            for row, ratio in enumerate(ratios.values()):
                if ratio is not None:
                    place = row + step * (number - (len(series) - 1) / 2)
                    handles[name] = _bar(axes, place, step, ratio, edge, **style)
                    if len(series) == 1:
                        _write_beside(axes, place, ratio)
        axes.axvline(1, color=ink(), linewidth=0.8, linestyle="--")
        axes.set_yticks(range(len(groups)), _labels(groups))
        axes.tick_params("y", length=0)
        axes.set(xlim=(0, 1.05 * edge), ylim=(max(1, len(groups)) - 0.5, -0.5), xlabel=quantity)
        if len(series) > 1:
            _legend(axes, handles)
        set_title(axes, titles.title, titles.subject)
    return figure


def plot_by_swap_cost(series: Series, titles: Titles, path: _Path, ax: Axes | None) -> Figure:
    """Draw a line for each algorithm, within a band that is its interval."""
    edge, quantity = _edge(series), _quantity(series, titles)
    with drawing(path, ax, 7.5, max(4.2, 1.2 + 0.22 * len(series))) as (figure, [axes]):
        handles = {}
        for number, (name, ratios) in enumerate(series.items()):
            colour, marker = COLOURS[number % len(COLOURS)], _MARKERS[number % len(_MARKERS)]
            points = {float(min(d, _LARGEST)): each for d, each in ratios.items() if each}
            ends = [_ends(ratio, edge) for ratio in points.values()]
            style = marker + ("-" if number < len(COLOURS) else "--")
            [handles[name]] = axes.plot(
                list(points), [each.low for each in ends], style, color=colour, ms=4, clip_on=False
            )
            least, most = [each.least for each in ends], [each.most for each in ends]
            axes.fill_between(list(points), least, most, color=colour, alpha=_PALE, linewidth=0)
        axes.set_xscale("log")
        swap_costs = [float(min(d, _LARGEST)) for d in next(iter(series.values()), ())]
        axes.set_xticks(swap_costs, [f"{d:g}" for d in swap_costs])
        if edge > 4:  # MTF's ratio grows with the swap cost, and would flatten the others
            axes.set_yscale("log")
            steps = (1, 1.5, 2, 3, 5) if edge < 200 else (1,)
            ticks = [n * 10**power for power in range(10) for n in steps if n * 10**power <= edge]
            axes.set_yticks(ticks, [f"{tick:g}" for tick in ticks])
        axes.minorticks_off()
        axes.set(xlabel="swap cost", ylabel=quantity)
        axes.set_ylim(bottom=1)
        _legend(axes, handles)
        set_title(axes, titles.title, titles.subject)
    return figure


def _known(series: Series) -> list[Estimate]:
    return [ratio for each in series.values() for ratio in each.values() if ratio]


def _edge(series: Series) -> float:
    """Return the greatest ratio that is drawn. An infinite one reaches half as far again."""
    ends = [(end, each.margin) for each in _known(series) for end in (each.low, each.high)]
    finite = [end + margin for end, margin in ends if end is not None]
    greatest = float(min(max(finite, default=Fraction(1)), _LARGEST))
    return greatest if len(finite) == len(ends) else 1.5 * greatest


def _quantity(series: Series, titles: Titles) -> str:
    exact = all(each.low == each.high for each in _known(series))
    return f"cost / optimum{'' if exact else ' (intervals are pale)'}\n{titles.model}"


class _Ends(NamedTuple):
    """An `Estimate` as it is drawn: `least` and `most` include its margin."""

    least: float
    low: float
    high: float
    most: float


def _ends(ratio: Estimate, edge: float) -> _Ends:
    low, high = (Fraction(edge) if end is None else end for end in (ratio.low, ratio.high))
    ends = low - ratio.margin, low, high, high + ratio.margin
    return _Ends(*(float(min(max(end, Fraction(0)), Fraction(edge))) for end in ends))


def _bar(axes: Axes, row: float, width: float, ratio: Estimate, edge: float, **style: Any) -> Any:
    """Draw a bar to `low`, a paler one on to `high`, and whiskers for the margin."""
    least, low, high, most = _ends(ratio, edge)
    bar = axes.barh(row, low, width, **style)
    axes.barh(row, high - low, width, left=low, color=style["color"], alpha=_PALE)
    if ratio.margin:
        axes.plot([least, most], [row, row], "|-", color=ink(), linewidth=0.8, markersize=4)
    return bar


def _write_beside(axes: Axes, row: float, ratio: Estimate) -> None:
    text = ratio_text(ratio.low, ratio.high)
    if ratio.margin:
        text += f" ± {decimal(ratio.margin, 4, math.ceil)}"
    axes.text(1.01, row, as_text(text, 32), va="center", transform=axes.get_yaxis_transform())


def _labels(names: Iterable[str]) -> list[str]:
    """Cut names in the middle, since their ends tell functions apart and say "(sampled)"."""
    cut = [name if len(name) <= 32 else f"{name[:9]}...{name[-20:]}" for name in names]
    return [as_text(name) for name in distinct_labels(cut, 32)]


def _legend(axes: Axes, handles: Mapping[str, Any]) -> None:
    place: dict[str, Any] = {"loc": "upper left", "bbox_to_anchor": (1, 1), "frameon": False}
    legend = axes.legend(list(handles.values()), ["name"] * len(handles), fontsize="small", **place)
    for text, name in zip(legend.get_texts(), _labels(handles), strict=True):
        text.set_text(name)  # `legend` would leave out a name that starts with an underscore
