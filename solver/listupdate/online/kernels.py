"""The inner loops of `long_trace`. Each goes on from its arrays, so it can be run in pieces."""

from __future__ import annotations

import numpy as np

from listupdate.runtime.jit import Array, kernel

RULES = ("ahead", "fraction", "counter", "frequency")
_AHEAD, _FRACTION, _COUNTER = range(3)
BITS, LEVELS = 6, 5  # the tree of `weigh` has 2**6 children to a node, and room for 2**30 moments


@kernel
def transfers(
    requests: Array,
    rule: int,
    k: int,
    shift: int,
    items: Array,
    cells: Array,
    heads: Array,
    counts: Array,
    reached: Array,
) -> tuple[int, int]:
    """Serve requests by one of the `RULES`. Return the items passed and the advances.

    The list lies in `items` as blocks of 2**shift cells, each a ring that starts at its `heads`
    entry, so a move passes a whole block by turning it one cell. `cells` says where each item is.
    `counts` holds each item's requests, and `reached[c]` how many items have had c or more.
    """
    mask = (1 << shift) - 1
    passed = advances = 0
    for item in requests:
        cell = cells[item]
        index = (cell & ~mask) | ((cell - heads[cell >> shift]) & mask)
        counts[item] += 1
        if rule == _AHEAD:
            target = max(0, index - k)
        elif rule == _FRACTION:
            target = index - index // k
        elif rule == _COUNTER:
            target = index if counts[item] % k else 0
        else:
            target = reached[counts[item]]
            reached[counts[item]] += 1
        passed += index
        advances += index - target
        while index > target:  # `cell`, at `index`, is a hole that travels forward
            if index & mask == mask and index - mask >= target:
                heads[index >> shift] -= 1
                index -= mask
            else:
                index -= 1
                source = (index & ~mask) | ((index + heads[index >> shift]) & mask)
                items[cell] = items[source]
                cells[items[cell]] = cell
                cell = source
        items[cell], cells[item] = item, cell
    return passed, advances


@kernel
def weigh(
    requests: Array,
    now: int,
    weights: Array,
    changes: Array,
    history: Array,
    first: Array,
    last: Array,
    tree: Array,
    starts: tuple[int, ...],
    sums: Array,
) -> None:
    """Add to `sums[0, j]` the other items' weight that is later than the item's j-th last request.

    `history[first[item] : last[item] + 1]` holds the moments of an item's initial place and of its
    requests before `now`. The j-th latest weighs `weights[j]`, which ends in 0. The initial place
    stands for all that are missing, from some j on, and is added to `sums[1, j]` alone. `changes`
    lists each j whose weight differs from the next.

    A node of `tree` holds the weight of its later siblings, and level l begins at `starts[l]`. So
    the weight after a moment is one sum along a path, and a change touches a run in each level.
    A request that is still to come is there already, with `weights[0]`, which saves a change.
    """
    for item in requests:
        latest, had = last[item], last[item] - first[item]
        ignored = weights[0] * (len(history) - now)  # the future, and then the item's own weight
        for j in range(min(had, len(weights) - 1)):
            sums[0, j] += _later(tree, starts, history[np.uint64(latest - j)]) - ignored
            ignored += weights[j]
        if had < len(weights) - 1:
            sums[1, had] += _later(tree, starts, history[first[item]]) - ignored
            _add(tree, starts, history[first[item]], -weights[had])
        for j in changes:  # each request grows one older
            if j < had:
                _add(tree, starts, history[latest - j], weights[j + 1] - weights[j])
        last[item] += 1
        history[last[item]] = now
        now += 1


@kernel
def _later(tree: Array, starts: tuple[int, ...], moment: int) -> int:
    weight = 0
    for level in range(LEVELS):
        weight += tree[np.uint64(starts[level] + (moment >> BITS * level))]
    return weight


@kernel(inline=True)
def _add(tree: Array, starts: tuple[int, ...], moment: int, change: int) -> None:
    for level in range(LEVELS):
        node = moment >> BITS * level
        for sibling in range(node >> BITS << BITS, node):
            tree[np.uint64(starts[level] + sibling)] += change  # unsigned, so it is vectorised
