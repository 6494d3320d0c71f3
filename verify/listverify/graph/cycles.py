"""Cycles of the graph: periodic request sequences, and the worst ratio of their two costs."""

from __future__ import annotations

import math
from collections.abc import Callable, Hashable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from itertools import count
from typing import Protocol, TypeVar

import numpy as np

from listupdate.runtime.control import Stopped
from listverify.graph.states import Graph
from listverify.graph.work import Array

_BLOCK = 2**16  # states whose values are updated at once
_SWEEPS = 16  # of Bellman-Ford, between two searches for a cycle among its choices
_DIVERGING_BLOCKS = 300  # updates, or about a second, that a diverging graph is given

_State = TypeVar("_State", bound=Hashable)


class CostGraph(Protocol):
    """A graph with two costs on each arc. The members mean what those of `Graph` do."""

    size: int

    @property
    def successor(self) -> Array: ...
    @property
    def lower(self) -> Array: ...
    @property
    def upper(self) -> Array: ...
    def renaming(self, state: int, request: int) -> Array: ...


@dataclass(frozen=True)
class Cycle:
    """Repeated for ever, `requests` costs `upper` a period against `lower`.

    `arcs` holds the pairs (state, request) of the graph that one period passes. Under a built-in
    rule, the order at the start makes no difference in the long run.
    """

    requests: tuple[int, ...] = (0,)
    lower: int = 1
    upper: int = 1
    arcs: tuple[tuple[int, int], ...] = ()

    @property
    def ratio(self) -> Fraction:
        return Fraction(self.upper, self.lower)


def worst_cycle(graph: Graph, known: Cycle) -> Cycle:
    """Return the cycle of greatest ratio among the expanded states, or `known` if none beats it.

    If it is stopped, that is the worst so far. It also gives up on an open graph that is diverging,
    where ever longer cycles gain ever less, and the result is only a lower bound in any case.
    """
    diverging = graph.diverging and (graph.successor < 0).any()
    blocks = count()

    def tick() -> None:
        if graph.control.expired() or (diverging and next(blocks) > _DIVERGING_BLOCKS):
            raise Stopped

    with suppress(Stopped):
        while isinstance(found := cycle_or_potentials(graph, known.ratio, tick), Cycle):
            known = found
    return known


def cycle_or_potentials(
    graph: CostGraph, ratio: Fraction, tick: Callable[[], None]
) -> Cycle | Array:
    """Return a cycle of expanded states that beats the ratio p/q, or the proof that none does.

    An arc gains q * upper - p * lower. Bellman-Ford either closes a gaining cycle, whose `lower`
    may be 0, or ends with the least integers from 0 up such that no arc has
    gain + value[successor] > value[state]. Summed round any cycle, those show that it gains
    nothing. `tick` is called several times a second.
    """
    expanded = np.flatnonzero(graph.successor[:, 0] >= 0)
    value = np.zeros(len(graph.successor), np.int64)
    choice = np.full(len(value), -1, np.int8)
    for sweep in count(1):
        settled = True
        for first in range(0, len(expanded), _BLOCK):
            tick()
            states = expanded[first : first + _BLOCK]
            offers = _gains(graph, states, ratio) + value[graph.successor[states]]
            better = np.flatnonzero(offers.max(axis=1) > value[states])
            value[states[better]] = offers[better].max(axis=1)
            choice[states[better]] = offers[better].argmax(axis=1)
            settled = settled and not len(better)
        if settled:
            break
        if sweep % _SWEEPS == 0 and (found := list(_cycles(graph, choice, tick))):
            return max(found, key=_rank)
    return value


def _rank(cycle: Cycle) -> tuple[Fraction | float, int]:
    """Prefer the greater ratio, and then the shorter period."""
    return cycle.ratio if cycle.lower else math.inf, -len(cycle.requests)


def search_cycles(graph: Graph, known: Cycle) -> Cycle:
    """Grow the graph where it looks worst, until it closes or is full. Return its worst cycle."""
    width = 64
    while _beam(graph, known.ratio, width) and width < len(graph) and not graph.control.expired():
        known = worst_cycle(graph, known)
        width *= 2
    graph.close()
    return worst_cycle(graph, known)


def _beam(graph: Graph, ratio: Fraction, width: int) -> bool:
    """Follow the `width` walks that gain most over `ratio`. Return False at the state limit."""
    states, scores = np.array([0]), np.array([0])
    for _ in range(20 * graph.size):
        if not graph.expand(states):
            return False
        scores = (scores[:, None] + _gains(graph, states, ratio)).ravel()
        ranking = np.argsort(-scores, kind="stable")
        reached = graph.successor[states].ravel()[ranking]
        kept = np.sort(np.unique(reached, return_index=True)[1])[:width]
        states, scores = reached[kept], scores[ranking[kept]]
    return True


def _gains(graph: CostGraph, states: Array, ratio: Fraction) -> Array:
    upper, lower = graph.upper[states].astype(np.int64), graph.lower[states].astype(np.int64)
    gains: Array = ratio.denominator * upper - ratio.numerator * lower
    return gains


def _cycles(graph: CostGraph, choice: Array, tick: Callable[[], None]) -> Iterator[Cycle]:
    """Yield the cycles made by following each state's chosen request (-1 for none)."""
    everyone = np.arange(len(choice), dtype=np.int32)
    ahead = np.where(choice < 0, everyone, graph.successor[everyone, choice])
    for _ in range(len(choice).bit_length()):  # pointer doubling: each walk ends on its cycle
        tick()
        ahead = ahead[ahead]
    seen: set[int] = set()
    for state in np.unique(ahead[choice[ahead] >= 0]).tolist():
        arcs = []
        while state not in seen:
            seen.add(state)
            arcs.append((state, int(choice[state])))
            state = int(graph.successor[arcs[-1]])
        if arcs:
            yield _period(graph, arcs)


def _period(graph: CostGraph, arcs: list[tuple[int, int]]) -> Cycle:
    """Go round a cycle until every item has its own name again, and name them as they appear."""
    names = first = np.arange(graph.size)
    requests: list[int] = []
    lower = upper = 0
    while not requests or (names != first).any():
        for arc in arcs:
            requests.append(int(names[arc[1]]))
            lower += int(graph.lower[arc])
            upper += int(graph.upper[arc])
            names = names[graph.renaming(*arc)]
    appearing = list(dict.fromkeys(requests))
    rounds = len(requests) // len(arcs)
    return Cycle(tuple(map(appearing.index, requests)), lower, upper, tuple(arcs) * rounds)


def cycle_mean(step: Callable[[_State], tuple[int, _State]], state: _State) -> Fraction:
    """Take steps, each a cost and a new state, into a cycle. Return its mean cost."""
    total, seen = 0, dict[_State, tuple[int, int]]()
    while state not in seen:
        seen[state] = total, len(seen)
        cost, state = step(state)
        total += cost
    earlier, steps = seen[state]
    return Fraction(total - earlier, len(seen) - steps)
