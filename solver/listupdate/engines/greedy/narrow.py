"""Greedy on a table of all leads, in O(m l) time. The table is stored only at checkpoints."""

from __future__ import annotations

import math

import numpy as np

from listupdate.engines.base import Task, finishing_seconds
from listupdate.engines.greedy.transfers import Policy, opening_moves, transfer
from listupdate.runtime.control import Control
from listupdate.runtime.jit import Array, kernel

_GRACE = 2**26  # pair updates, under half a second's worth, that are finished even when time is up


def memory_needed(task: Task) -> int:
    """Estimate the peak in bytes."""
    width = _block_width(task)
    return 4 * task.size * (task.size * (len(task.requests) // width + 2) + width)


def pairwise_bound(task: Task, control: Control) -> int:
    """Return m plus the sum of each pair's least cost."""
    return _Leads(task, control).bound


def schedule(task: Task, control: Control) -> tuple[int, int | None, Array]:
    """Return what `greedy.schedule` does."""
    leads, policy = _Leads(task, control), Policy.of(task)
    order, moves, cost = np.arange(task.size, dtype=np.int32), [np.empty((0, 3), np.int64)], 0
    if (opening := policy.opening()) is not None:
        found, _ = _serve(order, np.arange(task.size), leads.first, opening)
        moves[0], cost = opening_moves(found, policy)
    for start, requests in leads.blocks:
        if leads.out_of_time(finishing_seconds(start, start // 2) - 1):
            return leads.bound, None, np.concatenate(moves)
        _look_back(leads.checkpoints.pop(), requests, policy, leads.seen)
        found, paid = _serve(order, requests, leads.seen, policy)
        found[:, 0] += start
        moves.append(found)
        cost += paid
    return leads.bound, cost, np.concatenate(moves)


def _block_width(task: Task) -> int:
    length = len(task.requests)
    return min(length, max(math.isqrt(length * task.size), 1024))


class _Leads:
    """The backward pass. It keeps the table at the end of each block, and `first` at the start."""

    def __init__(self, task: Task, control: Control) -> None:
        requests, size, width = np.array(task.requests), task.size, _block_width(task)
        self._control, self._long = control, len(requests) * size > _GRACE
        self.blocks = [(at, requests[at : at + width]) for at in range(0, len(requests), width)]
        self.seen = np.empty((width, size), np.int32)
        self.checkpoints: list[Array] = []
        self.bound, policy = len(requests), Policy.of(task)
        self.first = np.zeros((size, size | 1), np.int32)  # odd, to spread a column over the cache
        for _, block in reversed(self.blocks):
            if self.out_of_time():
                return
            self.checkpoints.append(self.first.copy())
            self.bound += _look_back(self.first, block, policy, self.seen)
        self.bound += _misplaced(self.first, task.swap_cost)

    def out_of_time(self, reserve: float = 0) -> bool:
        return self._long and self._control.remaining() <= max(reserve, 0)


@kernel
def _look_back(lead: Array, requests: Array, policy: Policy, seen: Array) -> int:
    """Put `requests` in front of those that `lead` covers; return the growth of the pairs' minima.

    seen[t] gets the requested item's lead over each other item just after access t.
    """
    growth, least, most = 0, np.int32(-policy.price), np.int32(policy.most_lead)
    for step in range(len(requests) - 1, -1, -1):
        item = requests[step]
        row, copy = lead[item], seen[step]
        for other in range(len(lead)):
            copy[other] = ahead = row[other]
            growth += ahead < 0
            row[other] = min(max(ahead, least) + 1, most)
        row[item] = 0
        for other in range(len(lead)):
            lead[other, item] = -row[other]
    return growth


@kernel
def _misplaced(lead: Array, price: int) -> int:
    """Return what the pairs pay, beyond their minima, for starting in the initial order."""
    total = 0
    for front in range(len(lead)):
        for back in range(front + 1, len(lead)):
            total += min(max(-lead[front, back], 0), price)
    return total


@kernel
def _serve(order: Array, requests: Array, seen: Array, policy: Policy) -> tuple[Array, int]:
    """Move each requested item to where it gains most. Return the moves, and the whole cost."""
    moves, count, cost = np.empty((len(requests), 3), np.int64), 0, 0
    for step in range(len(requests)):
        item, lead, source = requests[step], seen[step], 0
        while order[source] != item:
            source += 1
        target, best, gain = source, 0, 0
        for place in range(source - 1, -1, -1):
            gain += lead[order[place]] - policy.net_forward_price
            if gain + policy.backward > best:
                target, best = place, gain
        gain = 0
        for place in range(source + 1, len(order) if policy.backward else 0):
            gain -= lead[order[place]] + policy.price
            if gain >= best:
                target, best = place, gain
            elif policy.most_lead == policy.price:  # no further item can make up for this one
                break
        cost += transfer(order, step, source, target, policy, moves[count])
        count += target != source
    return moves[:count], cost
