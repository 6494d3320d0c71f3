"""The optimum and the pairwise bound straight from their definitions, for tiny instances."""

from itertools import combinations, permutations


def optimum(requests, initial, swap_cost=1):
    """Try every order at every access."""
    orders = list(permutations(initial))
    pairs = {order: set(combinations(order, 2)) for order in orders}
    best = {tuple(initial): 0}
    for item in requests:
        best = {
            new: new.index(item)
            + 1
            + min(cost + swap_cost * len(pairs[old] - pairs[new]) for old, cost in best.items())
            for new in orders
        }
    return min(best.values())


def pairwise(requests, initial, swap_cost=1):
    """Solve each two-item list on its own."""
    total = len(requests)
    for pair in combinations(initial, 2):
        own = [item for item in requests if item in pair]
        total += optimum(own, pair, swap_cost) - len(own)
    return total
