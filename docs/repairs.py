"""Natural repairs to Theorem 2, as move rules. findings.md has their verdicts.

Try one with `listverify prove --items 4 --moves repairs.py:one_transfer`. Each says whether the
list may go from `old` to `new`, after the request to `previous` and before that to `current`.
"""

from functools import cache


def only_moves(items, old, new):
    """Say whether all other items keep their order."""
    return [x for x in old if x not in items] == [x for x in new if x not in items]


@cache
def transfers(old, new):
    """Count the fewest items that must move: all but a longest common subsequence."""
    longest = []  # for each item of `new`, the longest such subsequence that ends in it
    for item in new:
        earlier = (n for x, n in zip(new, longest, strict=False) if old.index(x) < old.index(item))
        longest.append(1 + max(earlier, default=0))
    return len(new) - max(longest)


def algorithm_a(old, new, previous, current):
    """Any opening order; then the item just accessed may move. This is `transfer-after`."""
    return previous is None or only_moves([previous], old, new)


def forward_before(old, new, previous, current):
    """No opening; the item about to be accessed may move forward."""
    return only_moves([current], old, new) and new.index(current) <= old.index(current)


def either_neighbour(old, new, previous, current):
    """Any opening order; then the item just accessed may move, or else the next one."""
    return previous is None or only_moves([previous], old, new) or only_moves([current], old, new)


def both_neighbours(old, new, previous, current):
    """Any opening order; then the item just accessed may move, and the next one too."""
    return previous is None or only_moves([previous, current], old, new)


def one_transfer(old, new, previous, current):
    """Any opening order; then any one item may move between two accesses."""
    return previous is None or transfers(old, new) <= 1


def two_transfers(old, new, previous, current):
    """The same, with any two items."""
    return previous is None or transfers(old, new) <= 2


def three_transfers(old, new, previous, current):
    """The same, with any three items."""
    return previous is None or transfers(old, new) <= 3
