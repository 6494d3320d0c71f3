"""The inner loops of `long_runs`. Each goes on from its arrays, so it can be run in pieces."""

from __future__ import annotations

from listupdate.runtime.jit import Array, kernel

AHEAD, FRACTION, EVERY_OTHER, FREQUENCY = range(4)


@kernel
def transfers(
    requests: Array,
    rule: int,
    number: int,
    shift: int,
    items: Array,
    cells: Array,
    heads: Array,
    counts: Array,
    reached: Array,
) -> tuple[int, int]:
    """Serve requests by a rule with one parameter. Return the items passed and the advances.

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
        if rule == AHEAD:
            target = max(0, index - number)
        elif rule == FRACTION:
            target = index - index // number
        elif rule == EVERY_OTHER:
            target = 0 if counts[item] & 1 == number else index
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
def weigh_stamps(
    requests: Array, now: int, ages: Array, stamps: Array, tree: Array, ahead: Array
) -> None:
    """Add to `ahead[k]`, at each request, the weight of other items' stamps later than its k-th.

    `stamps[item]` holds an item's moments, the latest first, and `now` is the latest of all. Its
    k-th has the weight `ages[k]`, kept in the Fenwick `tree` by moment. The sums stay below
    requests * items * the weight of one item, which the limits keep below 2**63.
    """
    total = len(stamps) * ages.sum()
    for item in requests:
        own = 0
        for k in range(len(ages)):
            moment, later = stamps[item, k], total
            while moment:
                later -= tree[moment]
                moment &= moment - 1
            ahead[k] += later - own
            own += ages[k]
        now += 1
        moment, weight = now, 0
        for k in range(len(ages) + 1):  # each stamp grows one older, and the oldest goes
            new = ages[k] if k < len(ages) else 0
            node = moment
            while new != weight and node < len(tree):
                tree[node] += new - weight
                node += node & -node
            if k < len(ages):
                moment, stamps[item, k] = stamps[item, k], moment
            weight = new
