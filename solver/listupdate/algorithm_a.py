"""Algorithm A, as Section 3 of the paper gives it, and in the paper's notation.

S. Divakaran, *An Optimal Offline Algorithm for List Update*, arXiv:1404.7638. The list L has l
items and starts in the order rho_0; sigma is the m requests, and P the set of all l! orders. The
action network has a node (i, rho) for each request i and order rho, between a source s and a
destination t. A path from s to t is a schedule that makes access i in the order rho of its node
in layer i. The comments marked "Erratum" are explained in docs/paper.md.

This module is for reading. `solve(..., moves="transfer-after")` finds the same cost much faster.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from itertools import combinations, permutations
from math import factorial, inf

from listupdate.problem.instance import Requests, as_instance
from listupdate.problem.schedule import Schedule
from listupdate.runtime.errors import TooLarge

Order = tuple[Hashable, ...]

_MOST_ITEMS = 8
_MOST_ARCS = 10**7  # some ten seconds of Python


def algorithm_a(requests: Requests, initial: Iterable[Hashable] | None = None) -> Schedule:
    """Return the schedule that the paper's Algorithm A finds.

    It is the cheapest that permutes the list once, and then moves only the item just accessed.
    Erratum: Theorem 3 calls it optimal, but that rests on Theorem 2, which is false. On the list
    abc it serves bccca for 10, and `solve` for 9.

    Args:
        requests: Any hashable items, or an `Instance`, which brings its list and swap cost.
        initial: The list at the start. By default the instance's, or the distinct items, sorted.

    Raises:
        InputError: The input cannot be used, or its network is too large for plain Python.
    """
    instance = as_instance(requests, initial)
    rho_0, sigma = instance.initial, instance.requests
    d = instance.swap_cost  # 1 in the paper
    l, m = len(rho_0), len(sigma)  # noqa: E741
    if l > _MOST_ITEMS or m * l * factorial(l) > _MOST_ARCS:
        raise TooLarge(
            f"algorithm_a takes at most {_MOST_ITEMS} items and {_MOST_ARCS:,} arcs (m l l!), "
            f"not {l:,} items with {m:,} requests; "
            'solve(requests, initial, moves="transfer-after") finds the same cost'
        )
    if m == 0:
        return Schedule(instance, rule="transfer-after")

    # Step 1: the nodes. We visit the layers in turn, and find the shortest path (step 5) as we go:
    # length[rho] is that of the shortest path from s to the node of rho in the present layer.
    P = list(permutations(rho_0))

    # Step 2: an arc from s to each node of layer 1, for the initial permutation.
    # Erratum: as printed, an arc costs only its swaps, so the path that never reorders would have
    # length 0. Here and in step 3, an arc also pays for the access at the node that it enters.
    length = {rho: d * inversions(rho_0, rho) + pos(sigma[0], rho) for rho in P}

    # Step 3: an arc from layer i to layer i + 1 for each element transfer of sigma_i. That is
    # l l! arcs a layer. Erratum: Theorem 3 states the time as O(m l!); its proof has O(m l l!).
    # Erratum: i ends at m - 1, not m, since layer m + 1 holds only t.
    predecessors: list[dict[Order, Order]] = []
    for i in range(1, m):
        sigma_i, sigma_next = sigma[i - 1], sigma[i]  # the paper counts from 1
        next_length: dict[Order, int] = {}
        predecessor: dict[Order, Order] = {}
        for rho in P:
            k = pos(sigma_i, rho)
            for j in range(1, l + 1):
                rho_next = config(sigma_i, j, rho)
                cost = d * abs(k - j) + pos(sigma_next, rho_next)  # |k - j| inversions
                if length[rho] + cost < next_length.get(rho_next, inf):
                    next_length[rho_next] = length[rho] + cost
                    predecessor[rho_next] = rho
        length = next_length
        predecessors.append(predecessor)

    # Step 4: an arc of cost 0 to t from each node of layer m (erratum: printed as m + 1).
    path = [min(P, key=lambda rho: length[rho])]

    # Step 5: follow the shortest path back from t. Its actions are the schedule.
    for predecessor in reversed(predecessors):
        path.append(predecessor[path[-1]])
    return Schedule.from_orders(instance, path[::-1], "transfer-after")


def pos(a: Hashable, rho: Order) -> int:
    """Return the position of the item a in rho, counted from 1."""
    return rho.index(a) + 1


def config(a: Hashable, j: int, rho: Order) -> Order:
    """Return rho after the element transfer that moves the item a to position j."""
    others = list(rho)
    others.remove(a)
    others.insert(j - 1, a)
    return tuple(others)


def inversions(rho: Order, other: Order) -> int:
    """Count the pairs that two orders put differently: the fewest swaps from one to the other."""
    return sum(pos(a, other) > pos(b, other) for a, b in combinations(rho, 2))
