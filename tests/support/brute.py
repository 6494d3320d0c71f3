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


def dynamic_optimum(operations, initial, swap_cost, paid):
    """Return the least cost and its moves, by trying every order and every free move."""
    best = {tuple(initial): (0, [])}
    for step, (kind, item) in enumerate(operations):
        before, best = best, {}
        for old, (cost, moves) in before.items():
            for new in permutations(old):
                order, own = list(old), []
                for target, each in enumerate(new):
                    if (source := order.index(each)) != target:
                        order.insert(target, order.pop(source))
                        own.append([step, source, target])
                place = len(order) if kind == "insert" else order.index(item)
                total = cost + swap_cost * sum(source - to for _, source, to in own) + place + 1
                rest = [each for each in order if each != item]
                stays = paid or kind == "delete" or step + 1 == len(operations)
                for target in [place] if stays else range(place + 1):
                    kept = [] if kind == "delete" else [item]
                    after = (*rest[:target], *kept, *rest[target:])
                    way = total, moves + own + [[step + 1, place, target]] * (target < place)
                    best[after] = min(best.get(after, way), way)
    return min(best.values())
