"""The loop that brings a schedule's cost and a proved bound together.

A *round* adds the triangles that the LP's solution breaks, and iterates. A *cycle* makes rounds
while they raise the bound, and then dives for a better schedule. Each cycle works more finely than
the last. When the gap is small and cycles no longer close it, the search branches.
"""

from __future__ import annotations

from collections.abc import Callable
from copy import copy
from itertools import count

from listupdate.engines.lp.branching import SearchTree
from listupdate.engines.lp.plan import RANDOM_TIES
from listupdate.engines.lp.proof import Prover, first_multipliers
from listupdate.engines.lp.relaxation import Relaxation
from listupdate.engines.lp.rounds import Rounds
from listupdate.engines.lp.tuning import TUNING


def search(rounds: Rounds, prover: Prover, is_open: Callable[[], bool]) -> None:
    """Improve the incumbent and the proof for as long as `is_open` says, or raise `Stopped`."""
    pairs, incumbent = rounds.pairs, rounds.incumbent
    lp = Relaxation(pairs, rounds.pool)
    if prover.proof.lift:  # go on from an earlier run
        triangles, multipliers = first_multipliers(pairs, prover.proof.parts())
        lp.add(triangles, incumbent.flips(), multipliers)

    def gap() -> int:
        return incumbent.best.cost - prover.lower_bound

    def prove() -> None:
        if gap() > TUNING.parts_gap:  # a tree of one leaf is quicker
            prover.offer(SearchTree(lp, rounds, prover).proof())
        else:
            prover.prove(pairs, lp.model.triangles, lp.average.multipliers, rounds.pool)

    def prove_by_small_parts() -> None:
        """With few multipliers, a place where the LP falls short may be rounded up on its own."""
        sparse = copy(lp)
        for slack in TUNING.slacks:
            if is_open():
                rounds.iterate(sparse, TUNING.root_effort, slack=slack)
                prover.prove(pairs, sparse.model.triangles, sparse.average.multipliers, rounds.pool)

    def tighten(effort: float, tolerance: int, least_gain: float) -> None:
        while True:
            before = gap()
            for number in range(1, TUNING.rounds + 1):
                if not is_open():
                    return
                rounds.cut(lp, tolerance)
                rounds.iterate(lp, effort)
                if number % TUNING.proof_interval == 0:
                    prove()
            if before - gap() <= least_gain * before:
                return

    for number in count():
        cycle = TUNING.cycles[min(number, len(TUNING.cycles) - 1)]
        tighten(cycle.effort, cycle.tolerance, cycle.least_gain)
        if not is_open():
            return
        if not number and lp.fractionality() > TUNING.most_fractionality:
            continue
        before = gap()
        rounds.dive(lp, cycle.dive)
        if number and gap() > TUNING.parts_gap and is_open():
            incumbent.sweep(RANDOM_TIES)
        if gap() > TUNING.branching_gap * pairs.prices.swap_cost**TUNING.price_power:
            continue
        prove_by_small_parts()
        if number >= TUNING.cycles_before_branching and 2 * gap() > before:
            tighten(TUNING.root_effort, TUNING.node_tolerance, 1.0)
            prove_by_small_parts()
            tree = SearchTree(lp, rounds, prover)
            while is_open() and tree.grow():
                pass
