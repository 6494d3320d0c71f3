"""`competitive_ratio`: the exact ratio of one online algorithm."""

from __future__ import annotations

import math
import threading
from collections.abc import Callable, Iterator
from dataclasses import asdict, dataclass, replace
from fractions import Fraction
from random import Random
from string import ascii_lowercase

from listupdate import EngineError, InputError, Progress
from listupdate.online.base import OnlineAlgorithm
from listupdate.online.catalog import (
    Algorithm,
    BuiltIn,
    Resolved,
    resolve_algorithm,
    start_algorithm,
)
from listupdate.online.costs import Meter
from listupdate.online.strategy import Strategy
from listupdate.runtime.control import Control
from listverify import sizes
from listverify.competitive.audit import Audit
from listverify.competitive.certificates import (
    additive_constant,
    algorithm_certificate,
    check_certifiable,
)
from listverify.competitive.model import Model, check_states, checked_model
from listverify.competitive.periods import LONG_RUN, PeriodSearch
from listverify.competitive.positions import Positions
from listverify.competitive.product import Product, Witness, build_product
from listverify.competitive.result import Ratio, last_result
from listverify.competitive.table import Table, tabulate
from listverify.graph.cycles import Cycle, cycle_or_potentials
from listverify.instances import lettered

_FINEST_SCALE = 10**8  # of expected costs, which keeps the potentials in 64 bits
_TRIAL_RUNS, _TRIAL_LENGTH = 4, 500  # on which the table is compared with the algorithm itself


def competitive_ratio(
    algorithm: Algorithm,
    items: int,
    *,
    paid: bool = False,
    partial: bool = False,
    swap_cost: int = 1,
    certificate: bool = False,
    max_states: int | None = None,
    time_limit: float | None = None,
    progress: Callable[[Progress], None] | None = None,
    stop: threading.Event | None = None,
) -> Ratio:
    """Find an online algorithm's exact competitive ratio on a short list, over all sequences.

    A randomised built-in is measured in expectation, against an oblivious adversary. If the
    algorithm's states do not close, the result is only a lower bound, from a periodic sequence.

    Args:
        algorithm: As for `listupdate.online_cost`. A function gets the items "a", "b", "c"...,
            and must keep all that it remembers in `memory`.
        items: The length of the list, up to 5.
        paid: Charge the algorithm for moving the item just accessed forward.
        partial: Charge an access its position minus one.
        swap_cost: The price of swapping two neighbours. Above 1, no move is free.
        certificate: Also make the proof that `check_ratio` verifies, on up to 4 items.
        max_states: The most states of the algorithm to list. By default 30,000 on up to 3 items,
            and 100,000 on more.
        time_limit: Seconds after which the bounds so far are returned.
        progress: Called with a `Progress` several times a second during long work.
        stop: Set this event, from any thread, to end the work as a time limit does.
    """
    control = Control(time_limit, stop, progress)
    model = checked_model(items, swap_cost, paid, partial)
    if certificate:
        check_certifiable(model)
    limit = (30_000 if items <= 3 else 100_000) if max_states is None else max_states
    sizes.require(1, max_states=limit)
    found = resolve_algorithm(algorithm)
    if found == BuiltIn("static", ()):
        raise InputError("static knows the requests in advance, so it has no competitive ratio")
    start = start_algorithm(found, lettered([], items, swap_cost))
    if start.scale > _FINEST_SCALE:
        raise InputError("those weights are too fine for an exact ratio; use smaller ones")
    if isinstance(states := start.states(), int):
        check_states(model, states, limit)
    unknown = Ratio(_name(algorithm), **asdict(model))
    search = _Search(found, start, model, control)
    return last_result(unknown, search.results(unknown, limit, certificate), control)


@dataclass
class _Search:
    """Each of its generators yields ever better results, so that a stop can keep the last."""

    algorithm: Resolved
    start: OnlineAlgorithm  # the algorithm before its first request
    model: Model
    control: Control

    def results(self, result: Ratio, limit: int, certificate: bool) -> Iterator[Ratio]:
        """Tabulate the algorithm, pair its states with work functions, and find the worst cycle."""
        start, model, control = self.start, self.model, self.control
        control.stage = "listing the algorithm's states"
        table = None if start.states() == math.inf else tabulate(start, model, limit, control)
        if table is None:
            note = (
                f"The algorithm's memory takes more than {limit:,} values. To make it finite, keep "
                "only what decides a move: a count modulo 2 or up to a cap, or the order of the "
                "last requests and not their times."
            )
            if start.states() is None:
                note += " If it is finite already, raise --max-states."
            yield from self._lower_bounds(result, Positions(model, control), note)
            return
        check_states(model, len(table), limit)
        rng = Random(0)
        for _ in range(_TRIAL_RUNS):
            self._test_table(table, rng.choices(range(model.items), k=_TRIAL_LENGTH))
        result, positions = replace(result, states=len(table)), Positions(model, control)
        if (graph := build_product(positions, table, control)) is None:
            note = "The graph would not fit in memory. Fewer states or items give an exact ratio."
            yield from self._lower_bounds(result, positions, note)
        else:
            yield from self._exact(result, graph, certificate)

    def _exact(self, result: Ratio, graph: Product, certificate: bool) -> Iterator[Ratio]:
        """Look for a worse cycle, until potentials show that there is none or the ratio is inf."""
        table, control = graph.table, self.control
        front = Fraction(self.model.front_cost)
        witness, potentials = Witness((), (0,), front, front), None  # a, a, a... has the ratio 1
        while potentials is None and isinstance(ratio := witness.ratio, Fraction):
            control.stage = f"ratio at least {ratio}"
            found = cycle_or_potentials(graph, ratio * table.scale, control.tick)
            if isinstance(found, Cycle):
                witness = graph.witness(found)
                yield (result := _witnessed(result, witness))
            else:
                potentials = found
        self._test_table(table, [*witness.prefix, *witness.period * _TRIAL_RUNS])
        audit = Audit(graph.positions, control)
        audit.witness(table, witness)
        result = replace(_witnessed(result, witness), status="unbounded")
        if potentials is not None:
            audit.algorithm(graph, ratio := Fraction(witness.ratio), potentials)
            constant = additive_constant(potentials, ratio, table.scale)
            result = replace(result, status="exact", upper_bound=ratio, additive_constant=constant)
        if certificate:
            yield result
            control.stage = "writing down the certificate"
            name = str(result.algorithm)
            proof = algorithm_certificate(name, graph, witness, potentials, control)
            note = None if proof else "The graph is too large for a certificate."
            result = replace(result, certificate=proof, note=note)
        yield result

    def _lower_bounds(self, result: Ratio, positions: Positions, note: str) -> Iterator[Ratio]:
        search = PeriodSearch(self.start, positions, self.control)
        caveat = (
            f" The bound is measured over {LONG_RUN:,} requests or more: the costs repeat, "
            "but the memory does not."
        )
        yield replace(result, note=note)
        for witness in search.witnesses():
            proved = search.is_proved(witness)
            yield replace(_witnessed(result, witness), note=note if proved else note + caveat)

    def _test_table(self, table: Table, requests: list[int]) -> None:
        """Refuse a table that does not cost what a fresh run of the algorithm does."""
        model = self.model
        instance = lettered(requests, model.items, model.swap_cost)
        meter = Meter(instance, model.paid, model.partial, self.control)
        cost = meter.cost(start_algorithm(self.algorithm, instance))
        if cost * table.scale == table.run(requests)[0]:
            return
        if not callable(self.algorithm):
            raise EngineError("the algorithm's table does not cost what the algorithm does")
        raise InputError(
            "the algorithm answered differently from the same order and memory; an exact ratio "
            "needs a deterministic function that keeps all that it remembers in memory"
        )


def _witnessed(result: Ratio, witness: Witness) -> Ratio:
    prefix = "".join(ascii_lowercase[item] for item in witness.prefix)
    period = "".join(ascii_lowercase[item] for item in witness.period)
    costs = witness.online, witness.optimum
    return replace(
        result, lower_bound=witness.ratio, prefix=prefix, period=period, period_costs=costs
    )


def _name(algorithm: Algorithm) -> str:
    if isinstance(algorithm, str):
        return algorithm
    if isinstance(algorithm, Strategy):
        return "a strategy"
    return str(getattr(algorithm, "__name__", type(algorithm).__name__))
