"""The DP for the rule `any` and the transfer rules: two sweeps that meet in the middle.

One thread runs forward from the initial order, and one backward from the last request. With
`transfer-after` this is the shortest path in the network of the paper's Algorithm A, with each
access added to its arc.
"""

from __future__ import annotations

import math
from functools import partial
from typing import Any

import numpy as np

from listupdate.engines.base import Outcome, Task
from listupdate.engines.dp import kernels
from listupdate.engines.dp.checkpoints import Sweep, aligned_empty, levels_and_width
from listupdate.engines.dp.layout import LANES, Layout, layout, orders
from listupdate.problem.schedule import moves_through
from listupdate.runtime.control import Control, Progress
from listupdate.runtime.jit import Array, interpreting
from listupdate.runtime.threads import run_jobs, unless_stopped


def value_type(task: Task) -> np.dtype[Any]:
    """Return the narrowest type in which saturation cannot change the result.

    Starting from one order instead of another saves at most `advantage` on any requests. Under
    `any`, pay the distance. Under a transfer rule, copy the other schedule on the items requested
    so far and keep them in front: each item's first request then costs at most (1 + d)(l - 1)
    extra. A layer's minimum is at most l, so no best path runs through a saturated value.
    """
    pairs = math.comb(task.size, 2)
    advantage = pairs * (task.swap_cost if task.rule.shape == "any" else 2 + 2 * task.swap_cost)
    return np.min_scalar_type(advantage + task.size + 1)


def memory_needed(task: Task) -> int:
    """Estimate the peak in bytes."""
    rows = max(1, math.factorial(task.size) // 120)
    layer = rows * LANES * value_type(task).itemsize
    stored = 0 if task.cost_only else math.prod(levels_and_width(len(task.requests) // 2, layer))
    return 2 * (1 + stored) * layer + rows * 24 * task.size


def run(task: Task, control: Control) -> Outcome:
    """Return the least cost under the task's rule."""
    if not interpreting.get():
        kernels.load_simd()
    dtype = value_type(task)
    build = partial(layout, task.size, dtype)
    tables = build() if task.size <= 10 else unless_stopped(build, control)
    if tables is None:
        return Outcome(0)
    threads = 0 if len(tables.rows) * len(task.requests) < 5000 else task.threads
    requests, rule, infinite = np.array(task.requests), task.rule, np.iinfo(dtype).max
    middle = len(requests) // 2

    movers = requests[:-1] if rule.after else requests[1:]
    if rule.shape == "any":
        movers = np.full_like(movers, kernels.ANY_ITEM)
    # A step is a row (request, mover). The middle request is in neither half: `_meet` adds it.
    early = np.stack([requests[:middle], movers[:middle]], axis=1)
    late = np.stack([requests[middle + 1 :], movers[middle:]], axis=1)[::-1].copy()
    forward = 0 if rule.free else task.swap_cost
    backward = task.swap_cost if rule.backward else infinite

    def sweep(fill: int, steps: Array, *prices: int) -> Sweep:
        layer = aligned_empty(len(tables.rows), LANES, dtype=dtype)
        layer[:] = fill
        priced = np.array([*prices, infinite], dtype)

        def advance(layer: Array, steps: Array, saved: Array) -> int:
            return kernels.advance(layer, tables, steps, priced, saved, control.halt)

        def retrace(saved: Array, steps: Array, states: Array) -> None:
            kernels.retrace(saved, tables, steps, priced, states)

        return Sweep(layer, steps, advance, retrace, control, traced=not task.cost_only)

    def progress() -> Progress:
        return Progress("dp", (ahead.fraction + behind.fraction) / 2)

    def open_and_run() -> int:
        ahead.layer[0, 0] = 0
        if rule.opening:
            price = dtype.type(task.swap_cost)
            kernels.reorder(ahead.layer, tables.partner, tables.passes, price, control.halt)
        return ahead.run()

    ahead = sweep(infinite, early, forward, backward)
    behind = sweep(0, late, backward, forward)  # time runs backward, so the prices change places
    offsets = run_jobs([open_and_run, behind.run], control, progress, threads)
    if control.expired():
        return Outcome(0)
    least, state = _meet(ahead.layer, behind.layer, tables, requests[middle])
    cost = sum(offsets) + least
    if task.cost_only:
        return Outcome(cost, cost)
    first, second = run_jobs(
        [partial(half.trace, state) for half in (ahead, behind)], control, progress, threads
    )
    if control.expired():
        return Outcome(cost)
    path = orders(tables, np.concatenate([first, second[-2::-1]]))
    return Outcome(cost, cost, moves_through(range(task.size), map(bytes, path)))


def _meet(ahead: Array, behind: Array, tables: Layout, item: int) -> tuple[int, int]:
    """Return the least sum of both layers and the access between them, and its state."""
    best = []
    for first in range(0, len(ahead), 4096):
        rows = slice(first, first + 4096)
        access = tables.access_costs[tables.access_row[item, rows]]
        terms = (ahead[rows], behind[rows], access)
        total = sum(np.minimum(term.astype(np.uint64), 2**62) for term in terms)
        best.append((int(np.min(total)), first * LANES + int(np.argmin(total))))
    return min(best)
