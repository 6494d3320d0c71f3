"""What is still true for sequences of every length, and how bad it gets."""

from __future__ import annotations

import threading
from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Literal

from listupdate import InputError, Instance, Progress
from listupdate.runtime.control import Control
from listverify import sizes
from listverify.graph.cycles import Cycle, search_cycles
from listverify.graph.states import PAIRWISE, Graph
from listverify.graph.walks import requests_through, shortest_gap
from listverify.instances import lettered
from listverify.reference import ALGORITHM_A, restricted_rule
from listverify.user_rules import RuleFunction, UserRule


@dataclass(frozen=True, repr=False)
class Proof:
    """The verdict on "`claim` equals the optimum on every request sequence to `items` items".

    `witness` is a shortest refutation, and no sequence of up to `cleared` requests is one (None if
    the claim holds). After those of `prefix`, which only a user's rule needs, the requests of
    `period`, repeated for ever, cost `period_costs` each time round, the dearer first. If the graph
    `closed`, no sequence has a greater long-run ratio. If the search was `stopped`, it has not.
    """

    claim: str
    items: int
    states: int
    closed: bool
    cleared: int | None
    witness: Instance | None
    period: Instance
    period_costs: tuple[int, int]
    seconds: float = field(default=0.0, compare=False)
    prefix: tuple[Hashable, ...] = ()
    stopped: bool = False

    @property
    def verdict(self) -> Literal["holds", "refuted", "unknown"]:
        if self.witness is not None:
            return "refuted"
        return "holds" if self.cleared is None else "unknown"

    @property
    def ratio_lower_bound(self) -> Fraction:
        """The long-run ratio on `period`."""
        return Fraction(*self.period_costs)

    @property
    def worst_ratio(self) -> Fraction | None:
        """The exact worst long-run ratio, or None if the graph did not close."""
        return self.ratio_lower_bound if self.closed else None

    def __repr__(self) -> str:
        ratio = f"{'' if self.closed else 'at least '}{self.ratio_lower_bound}"
        return f"<Proof of {self.claim} on {self.items} items: {self.verdict}, ratio {ratio}>"


def prove(
    items: int,
    moves: str | RuleFunction | None = None,
    *,
    pairwise: bool = False,
    max_states: int | None = None,
    progress: Callable[[Progress], None] | None = None,
    time_limit: float | None = None,
    stop: threading.Event | None = None,
) -> Proof:
    """Decide whether a restricted rule reaches the optimum on sequences of every length.

    Args:
        items: The length of the list, up to 6, or 5 with a rule of your own.
        moves: A restricted rule, as for `reference_cost`. By default Algorithm A's.
        pairwise: Test the pairwise bound in place of a rule. Ratios are then of the optimum to it.
        max_states: The most pairs of work functions to list. By default, under a minute's worth.
        progress: Called with a `Progress` several times a second during long work.
        time_limit: Seconds after which the result so far is returned.
        stop: Set this event, from any thread, to end the work as a time limit does.
    """
    control = Control(time_limit, stop, progress)
    sizes.require(1, items=items)
    if pairwise and moves is not None:
        raise InputError("test either the pairwise bound or a move rule, not both")
    rule = ALGORITHM_A if moves is None else moves
    claim = PAIRWISE if pairwise else restricted_rule(rule, items, control)
    graph = Graph(claim, items, sizes.graph_states(items, max_states), control)
    search = shortest_gap(graph)
    witness = None if search.witness is None else lettered(search.witness, items)
    cycle = Cycle() if witness is None else _worst_cycle(graph)
    stopped = search.cleared is not None and control.expired()
    closed = not stopped and graph.close()
    requests = list(cycle.requests)
    if isinstance(claim, UserRule) and cycle.arcs:
        requests = requests_through(graph, cycle.arcs)
    start = len(requests) - len(cycle.requests)
    return Proof(
        claim=str(claim),
        items=items,
        states=len(graph),
        closed=closed,
        cleared=search.cleared,
        witness=witness,
        period=lettered(requests[start:], items),
        period_costs=(cycle.upper, cycle.lower),
        seconds=control.elapsed(),
        prefix=lettered(requests[:start], items).requests,
        stopped=stopped,
    )


def _worst_cycle(graph: Graph) -> Cycle:
    """Start from the worst cycle on one item fewer, since an item never requested costs nothing.

    That is so under the built-in rules only: a user's may depend on the length of the list.
    """
    known = Cycle()
    if isinstance(graph.claim, str) and graph.size > 1 and not graph.control.expired():
        known = _worst_cycle(Graph(graph.claim, graph.size - 1, graph.limit, graph.control))
    return search_cycles(graph, known)
