"""Walks from the start: the shortest that opens a gap, and the count of all by their gap."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from listverify.graph.states import Graph
from listverify.graph.work import Array


@dataclass(frozen=True)
class Search:
    """No sequence of up to `cleared` requests has a gap, and `witness`, if any, is one longer.

    If `cleared` is None, no sequence of any length has one.
    """

    cleared: int | None
    witness: list[int] | None = None


def shortest_gap(graph: Graph, longest: int | None = None) -> Search:
    """Search breadth first for requests that the two costs differ on, as far as the limits allow.

    Each state is visited once, by the first sequence in dictionary order that reaches it.
    """
    states, names = np.array([0]), np.arange(graph.size)[None]  # and its items' original names
    words = np.zeros((1, 0), np.int8)  # for each state, the requests that lead to it
    seen = states
    while len(states):
        if words.shape[1] == longest or not graph.expand(states):
            return Search(words.shape[1])
        requests = np.argsort(names, axis=1)  # what each state calls the items 0, 1, 2...
        arcs = states[:, None], requests
        if len(gaps := np.argwhere(graph.lower[arcs] != graph.upper[arcs])):
            parent, item = gaps[0].tolist()
            return Search(words.shape[1], [*words[parent].tolist(), item])
        reached, first = np.unique(graph.successor[arcs], return_index=True)
        parents, items = np.divmod(np.sort(first[~np.isin(reached, seen)]), graph.size)
        taken = states[parents], requests[parents, items]
        names = np.take_along_axis(names[parents], graph.renaming(*taken), axis=1)
        words = np.column_stack([words[parents], items.astype(np.int8)])
        states = graph.successor[taken]
        seen = np.concatenate([seen, states])
    return Search(None)


def arcs_to(successor: Array, goal: int) -> list[tuple[int, int]]:
    """Return arcs (state, request) from state 0 to another, if states are numbered as found."""
    states, first_arcs = np.unique(successor, return_index=True)
    arcs = []
    while goal:  # the first arc into a state comes from an older one
        goal, request = divmod(int(first_arcs[np.searchsorted(states, goal)]), successor.shape[1])
        arcs.append((goal, request))
    return arcs[::-1]


def requests_through(graph: Graph, arcs: Sequence[tuple[int, int]]) -> list[int]:
    """Return requests that lead from the start to the first of these arcs, and then along them."""
    names, requests = np.arange(graph.size), []
    for state, request in [*arcs_to(graph.successor, arcs[0][0]), *arcs]:
        requests.append(int(names[request]))
        names = names[graph.renaming(state, request)]
    return requests


def gap_counts(graph: Graph) -> Iterator[tuple[dict[int, int], int]]:
    """Yield, for lengths 1, 2, 3... until the state limit, how many sequences have each gap.

    With each comes the number of pairs (state, gap) that all those sequences merged into.
    """
    states, gaps = np.array([0]), np.array([0])
    counts = np.array([1], object)  # Python's integers, since counts outgrow 64 bits
    while graph.expand(np.unique(states)):
        keys = (gaps[:, None] + graph.upper[states] - graph.lower[states]) * len(graph)
        keys = (keys + graph.successor[states]).ravel()
        order = np.argsort(keys)
        keys, first = np.unique(keys[order], return_index=True)
        counts = np.add.reduceat(counts[order // graph.size], first)
        gaps, states = np.divmod(keys, len(graph))
        values, first = np.unique(gaps, return_index=True)
        yield dict(zip(values.tolist(), np.add.reduceat(counts, first), strict=True)), len(keys)
