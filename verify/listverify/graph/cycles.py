"""Cycles of the graph: periodic request sequences, and the worst ratio of their two costs."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from itertools import count

import numpy as np

from listverify.graph.states import Graph
from listverify.graph.work import Array


@dataclass(frozen=True)
class Cycle:
    """Repeated for ever from any order, `requests` costs `upper` a period against `lower`."""

    requests: tuple[int, ...] = (0,)
    lower: int = 1
    upper: int = 1

    @property
    def ratio(self) -> Fraction:
        return Fraction(self.upper, self.lower)


def worst_cycle(graph: Graph, known: Cycle) -> Cycle:
    """Return the cycle of greatest ratio among the expanded states, or `known` if none beats it.

    With p/q the best ratio so far, an arc gains q * upper - p * lower. Bellman-Ford either closes
    a gaining cycle, which raises p/q, or ends with integers such that no arc has
    gain + value[successor] > value[state]. Summed round any cycle, that proves p/q the greatest.
    """
    states = np.flatnonzero(graph.successor[:, 0] >= 0)
    successor = graph.successor[states]
    while True:
        gain = _gains(graph, states, known.ratio)
        value = np.zeros(len(graph), np.int64)
        choice = np.full(len(graph), -1)
        for sweep in count(1):
            offers = gain + value[successor]
            better = np.flatnonzero(offers.max(axis=1) > value[states])
            if not len(better):
                return known
            value[states[better]] = offers[better].max(axis=1)
            choice[states[better]] = offers[better].argmax(axis=1)
            if sweep % 16 == 0 and (found := list(_cycles(graph, choice))):
                known = max(found, key=lambda cycle: (cycle.ratio, -len(cycle.requests)))
                break


def search_cycles(graph: Graph, known: Cycle) -> Cycle:
    """Grow the graph where it looks worst, until it closes or is full. Return its worst cycle."""
    width = 64
    while _beam(graph, known.ratio, width) and width < len(graph):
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


def _gains(graph: Graph, states: Array, ratio: Fraction) -> Array:
    upper, lower = graph.upper[states].astype(np.int64), graph.lower[states].astype(np.int64)
    gains: Array = ratio.denominator * upper - ratio.numerator * lower
    return gains


def _cycles(graph: Graph, choice: Array) -> Iterator[Cycle]:
    """Yield the cycles made by following each state's chosen request (-1 for none)."""
    everyone = np.arange(len(graph))
    ahead = np.where(choice < 0, everyone, graph.successor[everyone, choice])
    for _ in range(len(graph).bit_length()):
        ahead = ahead[ahead]
    seen: set[int] = set()
    for state in np.unique(ahead[choice[ahead] >= 0]).tolist():
        arcs = []
        while state not in seen:
            seen.add(state)
            arcs.append((state, int(choice[state])))
            state = int(graph.successor[arcs[-1]])
        if arcs:
            yield _spelled(graph, arcs)


def _spelled(graph: Graph, arcs: list[tuple[int, int]]) -> Cycle:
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
    return Cycle(tuple(map(appearing.index, requests)), lower, upper)
