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
    history: Array,
    first: Array,
    last: Array,
    tree: Array,
    starts: Array,
    sums: Array,
) -> None:
    """Add to `sums[0, j]` the other items' weight that is later than the item's j-th last request.

    `history[first[item] : last[item] + 1]` holds the moments of an item's initial place and of its
    requests before `now`. The j-th latest weighs `weights[j]`, which ends in 0. The initial place
    stands for all that are missing, from some j on, and is added to `sums[1, j]` alone.

    A node of `tree` holds the weight of its later siblings, and level l begins at `starts[l]`. So
    the weight after a moment is one sum along a path, and a change touches a run in each level.
    """
    for item in requests:
        had, own = last[item] - first[item], 0
        for j in range(min(had + 1, len(weights) - 1)):
            moment, later = history[last[item] - j], 0
            for level in range(LEVELS):
                later += tree[np.uint64(starts[level] + (moment >> BITS * level))]
            sums[int(j == had), j] += later - own
            once_older = 0 if j == had else weights[j + 1]
            if once_older != weights[j]:
                _add(tree, starts, moment, once_older - weights[j])
            own += once_older
        if weights[0]:
            _add(tree, starts, now, weights[0])
        last[item] += 1
        history[last[item]] = now
        now += 1


@kernel(inline=True)
def _add(tree: Array, starts: Array, moment: int, change: int) -> None:
    for level in range(LEVELS):
        node = moment >> BITS * level
        for sibling in range(node >> BITS << BITS, node):
            tree[np.uint64(starts[level] + sibling)] += change  # unsigned, so it is vectorised
