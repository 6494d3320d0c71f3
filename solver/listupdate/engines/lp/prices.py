"""When a move rule lets a pair of items change its order, and at what price.

This is all that the LP knows of the rules. Two orders that differ only in the pairs of one item are
one transfer apart, so a transfer rule only limits each pair to changing at its own requests.
"""

from __future__ import annotations

from typing import NamedTuple

from listupdate.engines.base import Task
from listupdate.runtime.jit import kernel

ANYTIME, AFTER, BEFORE = range(3)  # a pair changes at any step, or just after or before a request


class Prices(NamedTuple):
    """The price of a change before the first access, and of the moving item passing the other."""

    timing: int
    opening: int
    forward: int
    backward: int
    forbidden: int  # the price of what the rule forbids: more than a pair's requests can cost
    swap_cost: int


def prices_of(task: Task) -> Prices:
    """Return the prices under the task's rule, which is `any` or a transfer rule."""
    rule, price = task.rule, task.swap_cost
    forbidden = 2 * len(task.requests) + 1000
    return Prices(
        timing=ANYTIME if rule.shape != "transfer" else AFTER if rule.after else BEFORE,
        opening=price if rule.opening or rule.shape != "transfer" else forbidden,
        forward=0 if rule.free else price,
        backward=price if rule.backward else forbidden,
        forbidden=forbidden,
        swap_cost=price,
    )


@kernel(inline=True)
def change_prices(prices: Prices, votes: int) -> tuple[int, int]:
    """Return the prices of a getting in front of b, and of b getting in front of a.

    `votes` is positive if the pair's latest request was to a. Prices differ by direction only
    under rules in which that item is the one that moves.
    """
    if votes > 0:
        return prices.forward, prices.backward
    return prices.backward, prices.forward


@kernel(inline=True)
def change_step(prices: Prices, earliest: int, latest: int, eager: bool) -> int:
    """Choose a legal step for a change between two neighbouring nodes of a pair's chain."""
    if prices.timing == ANYTIME:
        return earliest if eager else latest
    return earliest if prices.timing == AFTER else latest
