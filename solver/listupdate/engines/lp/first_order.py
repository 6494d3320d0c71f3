"""An approximate solver for the LP: coordinate ascent on its multipliers, with proximal steps.

Let `pull` be the cells' values less `rate` times their reduced costs. The values nearest to it in
[0, 1] solve the LP with a quadratic penalty on moving. An iteration sets each triangle's multiplier
and each link's flow, in turn, so that those values meet its constraint, and then moves the values
there. Floating point is enough: any multipliers give a bound, which `bounds` works out in integers.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from listupdate.engines.lp.model import Model
from listupdate.engines.lp.pool import ThreadPool
from listupdate.runtime.jit import Array, kernel

_BURST = 10  # iterations after which the threads wait for each other, and look at the clock
_STRIDE = 7  # neighbouring triangles share cells, and the processor would wait for each in turn

_TRIANGLE = np.dtype([("ab", np.uint32), ("bc", np.uint32), ("ac", np.uint32)])
_LINK = np.dtype(
    [
        ("left", np.uint32),
        ("right", np.uint32),
        ("low", np.float32),
        ("high", np.float32),
        ("flow", np.float32),
    ]
)


class Point(NamedTuple):
    """An iterate, in float32."""

    values: Array  # of the cells
    multipliers: Array  # of the triangles
    flows: Array  # from each cell to the next, within its link's low..high; NaN if not known yet


class Settings(NamedTuple):
    """How to iterate."""

    iterations: int  # a multiple of 20; the second half is averaged
    rate: float  # how far a value moves for each unit of its reduced cost
    slack: float  # by how much a triangle may be broken for free, which makes multipliers sparse


class _Work(NamedTuple):
    """The iterate with its cells in the order of time, so that threads can each take a stretch."""

    triangles: Array
    links: Array
    pull: Array
    values: Array
    multipliers: Array
    value_sums: Array
    multiplier_sums: Array


def iterate(
    model: Model, cost: Array, start: Point, settings: Settings, pool: ThreadPool
) -> tuple[Point, Point]:
    """Return the last iterate and an average one, with `cost` in place of the model's.

    Threads meet only in the few links and cells between their stretches. An update lost there
    disturbs the iterate a little, until the next call works out `pull` afresh.
    """
    low, high = model.terms.low, model.terms.high
    reduced = cost.astype(np.float64)
    flows = start.flows.copy()
    _price(model.sides, low, high, start.multipliers, flows, reduced)
    order, rank = _time_order(model.sides, len(cost))
    linked = order[(low < high)[order]]
    links = np.empty(len(linked), _LINK)
    links["left"], links["right"], links["flow"] = rank[linked], rank[linked + 1], flows[linked]
    links["low"], links["high"] = low[linked], high[linked]
    work = _Work(
        triangles=rank[model.sides].view(_TRIANGLE).ravel(),
        links=links,
        pull=(start.values - settings.rate * reduced).astype(np.float32)[order],
        values=start.values[order],
        multipliers=start.multipliers.copy(),
        value_sums=np.zeros_like(start.values),
        multiplier_sums=np.zeros_like(start.multipliers),
    )
    threads = pool.threads_for(_BURST * len(model.sides))
    for done in range(0, settings.iterations, _BURST):
        summing = 2 * done >= settings.iterations
        pool.map(lambda thread: _burst(work, settings, thread, threads, summing), range(threads))  # noqa: B023

    flows[linked] = links["flow"]
    share = np.float32(2 / settings.iterations)
    last = Point(work.values[rank], work.multipliers, flows)
    return last, Point(work.value_sums[rank] * share, work.multiplier_sums * share, flows)


@kernel
def _price(
    sides: Array, low: Array, high: Array, multipliers: Array, flows: Array, cost: Array
) -> None:
    """Turn `cost` into reduced costs. An unknown flow is set to cancel its cell's, if it can."""
    for row, multiplier in enumerate(multipliers):
        cost[sides[row, 0]] += multiplier
        cost[sides[row, 1]] += multiplier
        cost[sides[row, 2]] -= multiplier
    incoming = 0.0
    for cell in range(len(cost)):
        wanted = incoming - cost[cell] if np.isnan(flows[cell]) else flows[cell]
        flows[cell] = max(low[cell], min(high[cell], wanted))
        cost[cell] += flows[cell] - incoming
        incoming = flows[cell]


@kernel
def _time_order(sides: Array, count: int) -> tuple[Array, Array]:
    """Return the cells in the order in which the triangles first use them, and each one's rank."""
    order, rank = np.empty(count, np.int64), np.empty(count, np.uint32)
    seen, ranked = np.zeros(count, np.bool_), 0
    for row in range(len(sides)):
        for side in range(3):
            cell = sides[row, side]
            if not seen[cell]:
                seen[cell], order[ranked], rank[cell] = True, cell, ranked
                ranked += 1
    return order, rank


@kernel(fastmath=True)
def _burst(work: _Work, settings: Settings, thread: int, threads: int, summing: bool) -> None:
    """Iterate on one thread's stretch of the triangles, the links and the cells."""
    rows, links = _stretch(work.triangles, thread, threads), _stretch(work.links, thread, threads)
    cells = _stretch(work.values, thread, threads)
    multipliers, values = work.multipliers[rows], work.values[cells]
    rate, slack = np.float32(settings.rate), np.float32(settings.slack)
    for _ in range(_BURST):
        _update_triangles(work.triangles[rows], multipliers, work.pull, rate, slack)
        _update_links(work.links[links], work.pull, rate)
        _move(values, work.pull[cells])
        if summing:
            _add(values, work.value_sums[cells])
            _add(multipliers, work.multiplier_sums[rows])


@kernel(inline=True)
def _stretch(array: Array, thread: int, threads: int) -> slice:
    return slice(len(array) * thread // threads, len(array) * (thread + 1) // threads)


@kernel(inline=True)
def _clip(value: np.float32) -> np.float32:
    return min(max(value, np.float32(0)), np.float32(1))


@kernel(fastmath=True)
def _update_triangles(
    triangles: Array, multipliers: Array, pull: Array, rate: np.float32, slack: np.float32
) -> None:
    """Make an exact ascent step on each multiplier in turn, and keep `pull` up to date."""
    zero, gain = np.float32(0), np.float32(1 / (3 * rate))
    above, below = (np.float32(1) + slack) * gain, slack * gain
    for block in range(0, len(triangles), _STRIDE * 64):
        stop = min(block + _STRIDE * 64, len(triangles))
        for offset in range(_STRIDE):
            for signed in range(block + offset, stop, _STRIDE):
                row = np.uint64(signed)  # an unsigned index needs no test for wrapping round
                triangle = triangles[row]
                ab, bc, ac = pull[triangle["ab"]], pull[triangle["bc"]], pull[triangle["ac"]]
                wanted = multipliers[row] + gain * (_clip(ab) + _clip(bc) - _clip(ac))
                multiplier = max(wanted - above, zero) + min(wanted + below, zero)
                shift = rate * (multiplier - multipliers[row])
                multipliers[row] = multiplier
                pull[triangle["ab"]], pull[triangle["bc"]] = ab - shift, bc - shift
                pull[triangle["ac"]] = ac + shift


@kernel(fastmath=True)
def _update_links(links: Array, pull: Array, rate: np.float32) -> None:
    """Do the same for each link's flow, which pulls the link's two values together."""
    gain = np.float32(1 / (2 * rate))
    for link in links:
        left, right = pull[link["left"]], pull[link["right"]]
        flow = min(
            max(link["flow"] + gain * (_clip(left) - _clip(right)), link["low"]), link["high"]
        )
        shift = rate * (flow - link["flow"])
        link["flow"] = flow
        pull[link["left"]], pull[link["right"]] = left - shift, right + shift


@kernel(fastmath=True)
def _move(values: Array, pull: Array) -> None:
    """Make the proximal step. `pull` is values less reduced costs, so it moves with them."""
    for cell in range(len(values)):
        value = _clip(pull[cell])
        pull[cell] += value - values[cell]
        values[cell] = value


@kernel(fastmath=True)
def _add(terms: Array, sums: Array) -> None:
    for index in range(len(terms)):
        sums[index] += terms[index]
