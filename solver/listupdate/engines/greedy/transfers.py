"""The transfers that greedy makes of the requested item, and what each is worth."""

from __future__ import annotations

from typing import NamedTuple

from numpy import uint64  # an unsigned index cannot count from the end, so its loop vectorises

from listupdate.engines.base import Task
from listupdate.runtime.jit import Array, kernel

_CHUNK = 64  # positions that are searched at once


class Policy(NamedTuple):
    """How an item moves at its request.

    Passing another item gains the lead over it, less the price. Where a paid move must come before
    the next access of either item or not at all, that access counts in full, so `most_lead` is
    d + 1. A backward move always follows the access, and a forward one does if `after`.
    """

    price: int  # d, that of a backward swap
    forward_price: int
    net_forward_price: int  # the price, less the 1 that a move before the access saves
    most_lead: int
    after: bool
    backward: bool  # if so, moves that break even are made too, which clears the way for others

    @classmethod
    def of(cls, task: Task, moving_back: bool = False) -> Policy:
        """Return the policy for each request. Under `any`, moving back is optional."""
        rule, price = task.rule, task.swap_cost
        forward = 0 if rule.free else price
        most = price + (rule.after and not rule.free)
        backward = rule.backward if rule.after else moving_back and rule.shape == "any"
        return cls(price, forward, forward - (not rule.after), most, rule.after, backward)

    def opening(self) -> Policy | None:
        """Return the policy that puts each item in turn forward before the first access.

        That pays only where a request cannot be prepared for when it comes.
        """
        if self.most_lead == self.price:
            return None
        return self._replace(after=False, backward=False)


@kernel
def find(order: Array, item: int) -> int:
    """Return the item's position. Whole chunks are tested with vector instructions."""
    first = 0
    while first + _CHUNK <= len(order):
        chunk, hits = order[first : first + _CHUNK], 0
        for place in range(_CHUNK):
            hits += chunk[place] == item
        if hits:
            break
        first += _CHUNK
    while order[first] != item:
        first += 1
    return first


@kernel(inline=True)
def transfer(order: Array, step: int, source: int, target: int, policy: Policy, move: Array) -> int:
    """Move the requested item and write down that `move`. Return its price plus the access's."""
    after = policy.after or source < target
    move_item(order, source, target)
    move[0], move[1], move[2] = step + after, source, target
    price = policy.forward_price if target < source else policy.price
    return 1 + (source if after else target) + price * abs(source - target)


@kernel(inline=True)
def move_item(order: Array, source: int, target: int) -> None:
    """Take the item at `source` out, and put it back at `target`."""
    item = order[source]
    for passed in range(source - target):
        order[uint64(source - passed)] = order[uint64(source - passed - 1)]
    for passed in range(target - source):
        order[uint64(source + passed)] = order[uint64(source + passed + 1)]
    order[target] = item


def opening_moves(moves: Array, policy: Policy) -> tuple[Array, int]:
    """Return the moves of `Policy.opening` as those of step 0, and their price."""
    moves[:, 0] = 0
    return moves, policy.price * int((moves[:, 1] - moves[:, 2]).sum())
