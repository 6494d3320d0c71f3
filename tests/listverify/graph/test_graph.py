"""The graph of work functions, on which every "holds" and every exact count rests."""

from fractions import Fraction

import numpy as np
import pytest

from listupdate import MOVE_RULES, generate, pairwise_bound
from listupdate.runtime.control import Control
from listverify.costs import Costs
from listverify.graph.cycles import Cycle, worst_cycle
from listverify.graph.states import PAIRWISE, Graph
from listverify.graph.work import rule_work

dp_cost = Costs().cost_only
CLAIMS = [moves for moves in MOVE_RULES if moves != "any"] + [PAIRWISE]


def walk(graph, ranks):
    """Return the two costs that the graph's arcs add up to."""
    state, names, lower, upper = 0, np.arange(graph.size), 0, 0
    for rank in ranks:
        assert graph.expand(np.array([state]))
        arc = state, names.tolist().index(rank)
        lower, upper = lower + int(graph.lower[arc]), upper + int(graph.upper[arc])
        state, names = graph.successor[arc], names[graph.renaming(*arc)]
    return lower, upper


@pytest.mark.parametrize("claim", CLAIMS)
@pytest.mark.parametrize(("items", "length"), [(2, 100), (3, 300), (4, 300), (5, 150), (6, 15)])
def test_walks_cost_what_the_dp_says(claim, items, length):
    """Capping entries and merging renamed states must change no cost, however long the walk."""
    graph = Graph(claim, items, 10**6, Control())
    for kind in ("uniform", "bursty") if items < 6 else ("uniform",):
        instance = generate(kind, items, length, seed=items)
        if claim == PAIRWISE:
            expected = pairwise_bound(instance.requests, instance.initial), dp_cost(instance)
        else:
            expected = dp_cost(instance), dp_cost(instance, claim)
        assert walk(graph, instance.ranks) == expected


@pytest.mark.parametrize(("items", "count"), [(3, 19), (4, 1587)])
def test_number_of_true_work_functions(items, count):
    work = rule_work("any", items)
    seen, rows = {work.start.tobytes()}, work.start[None]
    while len(rows):
        reached = np.unique(np.vstack([work.serve(rows, r)[0] for r in range(items)]), axis=0)
        rows = reached[[row.tobytes() not in seen for row in reached]]
        seen.update(row.tobytes() for row in rows)
    assert len(seen) == count


@pytest.mark.parametrize("moves", CLAIMS[:-1])
def test_entries_fit_in_a_byte_on_the_longest_list(moves):
    """A row's entries are at most a step's, and `serve` adds one of each."""
    work = rule_work(moves, 6)
    assert max(work.start.max(), *(step.max() for step in work._steps)) < 128


@pytest.mark.parametrize("claim", ["transfer-after", "transfer-before", "free-only"])
def test_worst_cycle_is_the_worst_of_all_closed_walks(claim):
    """By Floyd and Warshall: some cycle breaks even at that ratio, and none gains."""
    graph = Graph(claim, 3, 1000, Control())
    assert graph.close()
    ratio = worst_cycle(graph, Cycle()).ratio
    gain = np.full((len(graph), len(graph)), -(10**6))
    for arc, successor in np.ndenumerate(graph.successor):
        earned = ratio.denominator * graph.upper[arc] - ratio.numerator * graph.lower[arc]
        gain[arc[0], successor] = max(gain[arc[0], successor], earned)
    for via in range(len(graph)):
        gain = np.maximum(gain, gain[:, via, None] + gain[via])
    assert (gain.diagonal().max(), ratio) == (0, Fraction(11, 10))
