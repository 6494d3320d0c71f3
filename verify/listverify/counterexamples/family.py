"""Families of bad instances: a period, repeated, with each item replaced by a block of items.

docs/findings.md proves what blocks do to the two costs.
"""

from __future__ import annotations

import math
import os
import threading
from collections.abc import Callable, Hashable, Iterable
from contextlib import suppress
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import groupby, pairwise

import numpy as np

from listupdate import InputError, Instance, Progress
from listupdate.problem.instance import Requests, as_instance
from listupdate.runtime.control import Control, Stopped
from listverify import sizes
from listverify.costs import with_grace
from listverify.counterexamples.bounds import Bounds, solve_both
from listverify.counterexamples.orders import watched
from listverify.graph.cycles import cycle_mean
from listverify.graph.work import rule_work
from listverify.instances import lettered
from listverify.reference import ALGORITHM_A, restricted_rule
from listverify.user_rules import is_user_rule

_MOST_ITEMS, _MOST_REQUESTS = 1000, 10**6


@dataclass(frozen=True, repr=False)
class Family(Bounds):
    """One member of a family, its `instance`, and what holds if its period is repeated for ever.

    In the long run each period adds `period_costs` to the rule's cost and to the optimum. With
    blocks the first is a lower bound. `limit` is what their ratio tends to as the blocks grow. Both
    are None unless the period has at most 6 items and swap cost 1, and there was time.
    """

    instance: Instance
    period_costs: tuple[Fraction, Fraction] | None
    limit: Fraction | None
    seconds: float = field(default=0.0, compare=False)

    @property
    def ratio(self) -> Fraction:
        """The ratio on this finite instance, or a lower bound on it if the costs are bounded."""
        return max(Fraction(1), Fraction(self.restricted_bounds[0], self.optimum_bounds[1]))

    @property
    def long_run_ratio(self) -> Fraction | None:
        """The ratio of `period_costs`, which no additive constant can explain away."""
        return None if self.period_costs is None else Fraction(*self.period_costs)

    def __repr__(self) -> str:
        size = f"{len(self.instance.initial)} items x {len(self.instance.requests)}"
        return f"<Family: {size}, ratio {self.ratio}, long run {self.long_run_ratio}>"


def family(
    period: Requests,
    moves: str = ALGORITHM_A,
    *,
    initial: Iterable[Hashable] | None = None,
    swap_cost: int | None = None,
    blocks: int = 1,
    repeat: int = 1,
    time_limit: float | None = None,
    certificate: bool = False,
    progress: Callable[[Progress], None] | None = None,
    stop: threading.Event | None = None,
    resume: str | os.PathLike[str] | None = None,
) -> Family:
    """Measure a restricted rule against the optimum on a periodic sequence, on a list of any size.

    Args:
        period: An `Instance`, or the requests, of one period.
        moves: A built-in restricted rule.
        initial: The list at the start. By default the instance's, or the requested items, sorted.
        swap_cost: The price of swapping two neighbours. By default the instance's, or 1.
        blocks: Replace each item by this many, which needs swap cost 1.
        repeat: The number of periods in the instance that is solved.
        time_limit: Seconds after which the bounds so far are returned.
        certificate: Also prove the rule's lower bound, for `Family.save_certificate`.
        progress: Called with a `Progress` as the work goes on.
        stop: Set this event, from any thread, to end the solving as a time limit does.
        resume: A file to go on from, if it holds a valid certificate of this instance and rule.
    """
    control, period = Control(time_limit, stop, progress), as_instance(period, initial, swap_cost)
    sizes.require(1, blocks=blocks, repeat=repeat, the_number_of_requests=len(period.requests))
    if is_user_rule(moves):
        raise InputError("a family takes a built-in rule; prove finds the worst ratio of your own")
    restricted_rule(moves, len(period.initial), control, period.swap_cost)
    if blocks > 1 and period.swap_cost != 1:
        raise InputError("blocks need swap cost 1")
    items, length = len(period.initial) * blocks, len(period.requests) * blocks * repeat
    if items > _MOST_ITEMS or length > _MOST_REQUESTS:
        raise InputError(
            f"that makes {items:,} items and {length:,} requests, and a family takes at most "
            f"{_MOST_ITEMS:,} and {_MOST_REQUESTS:,}"
        )
    repeated = Instance(period.requests * repeat, period.initial, period.swap_cost)
    instance = in_blocks(repeated, blocks)
    results = solve_both(instance, moves, certificate, control, resume)
    control.report(Progress("long run"))
    costs = limit = None
    with suppress(Stopped):
        costs, limit = _long_run(period, moves, blocks, with_grace(control))
    return Family(instance, costs, limit, control.elapsed(), _results=results)


def in_blocks(instance: Instance, size: int) -> Instance:
    """Replace each item by a block, and each run of n requests by n to each of the block's items.

    A block is visited front to back and back to front in turn, so that each visit costs a pair
    within the block just 1.
    """
    if size == 1:
        return instance
    blocks = [list(range(rank * size, (rank + 1) * size)) for rank in range(len(instance.initial))]
    ranks = []
    for rank, run in groupby(instance.ranks):
        count = len(list(run))
        ranks += [item for item in blocks[rank] for _ in range(count)]
        blocks[rank].reverse()
    return lettered(ranks, size * len(blocks))


def _long_run(
    period: Instance, moves: str, blocks: int, control: Control
) -> tuple[tuple[Fraction, Fraction] | None, Fraction | None]:
    """Return a `Family`'s `period_costs` and `limit`."""
    if len(period.initial) > sizes.MAX_GRAPH_ITEMS or period.swap_cost != 1:
        return None, None
    length = len(period.ranks)  # the formulas are those of the theorem on blocks
    runs = sum(a != b for a, b in pairwise(period.ranks + period.ranks[:1]))
    restricted = _cost_per_period(period, moves, control) - length
    optimum = _cost_per_period(period, "any", control) - length
    shared = blocks * length + runs * math.comb(blocks, 2)
    costs = shared + blocks**2 * restricted, shared + blocks**2 * optimum
    return costs, (2 * restricted + runs) / (2 * optimum + runs) if runs else Fraction(1)


def _cost_per_period(period: Instance, moves: str, control: Control) -> Fraction:
    """Serve periods until the work function repeats but for a constant. Then so does all else."""
    work = rule_work(moves, len(period.initial))

    def serve_period(row: bytes) -> tuple[int, bytes]:
        rows, cost = np.frombuffer(row, work.start.dtype)[None], 0
        for request in watched(period.ranks, control):
            rows, growth = work.serve(rows, request)
            cost += int(growth[0])
        return cost, rows.tobytes()

    return cycle_mean(serve_period, work.start.tobytes())
