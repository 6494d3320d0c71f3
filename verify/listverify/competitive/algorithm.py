"""`competitive_ratio`: the exact ratio of one online algorithm."""

from __future__ import annotations

import math
import threading
from collections.abc import Callable, Iterator
from dataclasses import asdict, replace
from fractions import Fraction
from random import Random

from listupdate import EngineError, InputError, Progress, online_cost
from listupdate.online.base import OnlineAlgorithm
from listupdate.online.catalog import Algorithm, BuiltIn, resolve_algorithm, start_algorithm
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
from listverify.competitive.periods import MEASURED, Periods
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
    player = start_algorithm(found, lettered([], items))
    if player.scale > _FINEST_SCALE:
        raise InputError("those weights are too fine for an exact ratio; use smaller ones")
    if isinstance(states := player.states(), int):
        check_states(model, states, limit)
    unknown = Ratio(_name(algorithm), **asdict(model))
    study = _Study(algorithm if isinstance(found, BuiltIn) else found, model, control, certificate)
    return last_result(unknown, study.results(unknown, player, limit), control)


class _Study:
    """Each of its generators yields ever better results, so that a stop can keep the last."""

    def __init__(self, algorithm: Algorithm, model: Model, control: Control, certify: bool) -> None:
        self._algorithm, self._model, self._control, self._certify = (
            algorithm,
            model,
            control,
            certify,
        )

    def results(self, result: Ratio, player: OnlineAlgorithm, limit: int) -> Iterator[Ratio]:
        model, control = self._model, self._control
        control.stage = "listing the algorithm's states"
        table = None if player.states() == math.inf else tabulate(player, model, limit, control)
        if table is None:
            note = (
                f"The algorithm's memory takes more than {limit:,} values. To make it finite, keep "
                "only what decides a move: a count modulo 2 or up to a cap, or the order of the "
                "last requests and not their times."
            )
            yield from self._bounds(result, player, Positions(model, control), note)
            return
        check_states(model, len(table), limit)
        rng = Random(0)
        for _ in range(_TRIAL_RUNS):
            self._compare(table, [int(rng.random() * model.items) for _ in range(_TRIAL_LENGTH)])
        result = replace(result, states=len(table))
        positions = Positions(model, control)
        if (graph := build_product(positions, table, control)) is None:
            note = "The graph would not fit in memory. Fewer items give an exact ratio."
            yield from self._bounds(result, player, positions, note)
        else:
            yield from self._exact(result, graph)

    def _exact(self, result: Ratio, graph: Product) -> Iterator[Ratio]:
        table, control = graph.table, self._control
        front = Fraction(1 - self._model.rebate)
        witness, value = Witness((), (0,), front, front), None  # the worst on a list of one item
        while value is None and isinstance(ratio := witness.ratio, Fraction):
            control.stage = f"ratio at least {ratio}"
            found = cycle_or_potentials(graph, ratio * table.scale, control.tick)
            if isinstance(found, Cycle):
                witness = graph.witness(found)
                yield (result := _witnessed(result, witness))
            else:
                value = found
        self._compare(table, [*witness.prefix, *witness.period * _TRIAL_RUNS])
        audit = Audit(graph.positions, control)
        audit.witness(table, witness)
        result = replace(_witnessed(result, witness), status="unbounded")
        if value is not None:
            audit.algorithm(graph, ratio := Fraction(witness.ratio), value)
            constant = additive_constant(value, ratio, table.scale)
            result = replace(result, status="exact", upper_bound=ratio, additive_constant=constant)
        if self._certify:
            proof = algorithm_certificate(str(result.algorithm), graph, witness, value)
            note = None if proof else "The graph is too large for a certificate."
            result = replace(result, certificate=proof, note=note)
        yield result

    def _bounds(
        self, result: Ratio, player: OnlineAlgorithm, positions: Positions, note: str
    ) -> Iterator[Ratio]:
        periods = Periods(player, positions, self._control)
        yield replace(result, note=note)
        for witness in periods.search():
            caveat = (
                f" The bound is measured over {MEASURED:,} requests or more: the costs repeat, "
                "but the memory does not."
            )
            told = note if periods.recurs(witness) else note + caveat
            yield replace(_witnessed(result, witness), note=told)

    def _compare(self, table: Table, requests: list[int]) -> None:
        """Refuse a table that does not cost what a fresh run of the algorithm does."""
        model = self._model
        instance = lettered(requests, model.items, model.swap_cost)
        cost = online_cost(self._algorithm, instance, paid=model.paid, partial=model.partial)
        if cost * table.scale == table.run(requests)[0]:
            return
        if not callable(self._algorithm):
            raise EngineError("the algorithm's table does not cost what the algorithm does")
        raise InputError(
            "the algorithm answered differently from the same order and memory; an exact ratio "
            "needs a deterministic function that keeps all that it remembers in memory"
        )


def _witnessed(result: Ratio, witness: Witness) -> Ratio:
    prefix, period = (
        "".join(map(str, lettered(ranks, result.items).requests)) for ranks in witness[:2]
    )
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
