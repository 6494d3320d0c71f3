"""Greedy and the pairwise bound on a list that is too long for a table of all pairs.

The bound is exact, and is summed over blocks of items. The schedule works out a lead when it needs
one, and on a long way through the list it looks only at a sample of the items that it passes.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

import numpy as np

from listupdate.engines.base import Task, finishing_seconds
from listupdate.engines.greedy.transfers import Policy, find, opening_moves, transfer
from listupdate.runtime.control import Control, Progress
from listupdate.runtime.jit import Array, kernel
from listupdate.runtime.threads import run_jobs

_GRACE = 2**26  # items times requests that are finished even when time is up
_BLOCK_ITEMS = 512
_BLOCK_COUNTS = 2**21  # items times requests of a block, so that its table stays in the cache
_SAMPLES = 2**26  # over all requests, for each factor of e in the distance moved
_FEWEST_SAMPLES, _MOST_SAMPLES = 16, 1024  # the same for one request
_HORIZON = 256  # of a pair's requests; of those beyond it, only the numbers count
_PIECE = 2**9  # requests in one call of a kernel
_SORTS = 32  # the list is sorted by the leads this often in as many requests as it has items
_MOST_SORTING = 2**21  # moves in all, or it is sorted less often


class Times(NamedTuple):
    """Item x is requested at the steps `steps[first[x] : end[x]]`, which ascend."""

    steps: Array
    first: Array
    end: Array

    @classmethod
    def of(cls, requests: Array, size: int) -> Times:
        """Sort the steps by item."""
        counts = np.bincount(requests, minlength=size)
        end = np.cumsum(counts)
        return cls(np.argsort(requests, kind="stable").astype(np.int32), end - counts, end)


def pairwise_bound(task: Task, control: Control) -> int:
    """Return m plus the sum of each pair's least cost, or of those pairs that there is time for."""
    requests = np.array(task.requests)
    return _bound(task, requests, Times.of(requests, task.size), control)


def schedule(task: Task, control: Control) -> tuple[int, int | None, Array]:
    """Return what `greedy.schedule` does."""
    requests = np.array(task.requests)
    times = Times.of(requests, task.size)
    if task.size * len(requests) <= _GRACE:
        control = Control()
    bound = _bound(task, requests, times, control.within(control.remaining() / 2))
    moves, count, cost = [], 0, 0
    for served, found, paid in _pieces(task, requests, times):
        moves.append(found)
        count, cost = count + len(found), cost + paid
        reserve = finishing_seconds(len(requests), count, cost)
        if served < len(requests) and control.remaining() <= reserve:
            return bound, None, np.concatenate(moves)
        control.report(Progress("greedy", (1 + served / len(requests)) / 2, bound))
    return bound, cost, np.concatenate(moves)


def _pieces(task: Task, requests: Array, times: Times) -> Iterator[tuple[int, Array, int]]:
    """Yield the schedule bit by bit: the requests served so far, the new moves, and their cost."""
    order, policy = np.arange(task.size, dtype=np.int32), Policy.of(task, moving_back=True)
    samples = min(max(_SAMPLES // len(requests), _FEWEST_SAMPLES), _MOST_SAMPLES)
    if (opening := policy.opening()) is not None:
        for first in range(0, task.size, _PIECE):
            items = np.arange(first, min(first + _PIECE, task.size))
            found, _ = _serve(order, items, times, opening, samples, False)
            yield 0, *opening_moves(found, policy)
    next_sort = 0 if task.rule.shape == "any" else len(requests)
    for first in range(0, len(requests), _PIECE):
        if first >= next_sort:
            found = _sort(order, first, times, policy, samples)
            yield first, found, task.swap_cost * int((found[:, 1] - found[:, 2]).sum())
            rationed = len(found) * len(requests) // _MOST_SORTING
            next_sort = first + max(task.size // _SORTS, rationed)
        piece = requests[first : first + _PIECE]
        found, paid = _serve(order, piece, times, policy, samples, True)
        found[:, 0] += first
        yield first + len(piece), found, paid


def _bound(task: Task, requests: Array, times: Times, control: Control) -> int:
    counts = times.end - times.first
    items = np.argsort(-counts, kind="stable")
    blocks = list(_blocks(counts[items]))
    sums: list[int] = []

    def add(first: int, end: int) -> None:
        rest = items[first:]
        sums.append(_block_cost(requests, times, rest, end - first, task.swap_cost, control.halt))

    jobs = [partial(add, first, end) for first, end in blocks]
    run_jobs(jobs, control, lambda: Progress("greedy", len(sums) / len(blocks) / 2), task.threads)
    return len(requests) + sum(sums)


def _blocks(counts: Array) -> Iterator[tuple[int, int]]:
    """Cut the requested items, in falling order of their counts, into ranges."""
    first = 0
    while first < len(counts) and counts[first]:
        totals = np.cumsum(counts[first : first + _BLOCK_ITEMS])
        fitting = np.count_nonzero(totals * np.arange(1, len(totals) + 1) <= _BLOCK_COUNTS)
        yield first, (first := first + max(1, int(fitting)))


@kernel
def _block_cost(
    requests: Array, times: Times, items: Array, width: int, price: int, halt: bytearray
) -> int:
    """Sum the least costs of the pairs (x, y) with x among the first `width` items, and y later.

    Go back through y's requests, with y's lead over each x side by side. The k requests to x
    between two of them lower that lead by k, down to -d, and the cost with y in front rises by as
    much. No lead or cost exceeds m + 1, so 32 bits hold them.
    """
    if halt[0]:
        return 0
    block = items[:width].copy()
    before, row_at = _running_counts(requests, block, len(times.first))
    lead, paid = np.empty(width, np.int32), np.empty(width, np.int32)
    total, most = 0, np.int32(price)
    for rank in range(1, len(items)):
        if halt[0]:
            break
        y, lanes, later = items[rank], min(rank, width), before[-1]
        lead[:], paid[:] = 0, 0
        for index in range(times.end[y] - 1, times.first[y] - 1, -1):
            earlier = before[row_at[times.steps[index]]]
            for x in range(lanes):
                lowered = max(np.int32(lead[x] - later[x] + earlier[x]), np.int32(-most))
                paid[x] += lead[x] - lowered
                lead[x] = min(np.int32(lowered + 1), most)
            later = earlier
        for x in range(lanes):
            lowered = max(np.int32(lead[x] - later[x]), np.int32(-most))
            total += paid[x] + lead[x] - (lowered if y < block[x] else 0)
    return total


@kernel
def _running_counts(requests: Array, block: Array, size: int) -> tuple[Array, Array]:
    """Before step t, the block's item number i has been requested `before[row_at[t], i]` times."""
    lane = np.full(size, -1, np.int32)
    for index in range(len(block)):
        lane[block[index]] = index
    row_at, rows = np.empty(len(requests), np.int32), 0
    for step in range(len(requests)):
        row_at[step] = rows
        rows += lane[requests[step]] >= 0
    before = np.zeros((rows + 1, len(block)), np.int32)
    for step in range(len(requests)):
        if lane[requests[step]] >= 0:
            row = row_at[step]
            for index in range(len(block)):
                before[row + 1, index] = before[row, index]
            before[row + 1, lane[requests[step]]] += 1
    return before, row_at


@kernel
def _serve(
    order: Array, requests: Array, times: Times, policy: Policy, samples: int, accessing: bool
) -> tuple[Array, int]:
    """Move each requested item to where it gains most. Return the moves, and the whole cost.

    `times` holds the requests that are still to come, and loses each that is accessed.
    """
    moves, count, cost = np.empty((len(requests), 3), np.int64), 0, 0
    for step in range(len(requests)):
        item = requests[step]
        times.first[item] += accessing
        source = find(order, item)
        target, best = source, 0
        if times.end[item] - times.first[item] + policy.backward > policy.net_forward_price:
            target, best = _best_place(order, source, -1, times, policy, samples)
        if policy.backward:
            behind, gain = _best_place(order, source, 1, times, policy, samples)
            target = behind if behind != source and gain >= best else target
        cost += transfer(order, step, source, target, policy, moves[count])
        count += target != source
    return moves[:count], cost


@kernel
def _sort(order: Array, step: int, times: Times, policy: Policy, samples: int) -> Array:
    """From the front on, move each item forward as far as that breaks even. Return the moves.

    Items that will be requested together thus gather without passing each other. At their own
    requests they would come in another order, and stand in each other's way.
    """
    even = Policy(policy.price, policy.price, policy.price, policy.price, False, True)
    moves, count = np.empty((len(order), 3), np.int64), 0
    for source in range(1, len(order)):
        target, _ = _best_place(order, source, -1, times, even, samples)
        transfer(order, step, source, target, even, moves[count])
        count += target != source
    return moves[:count].copy()


@kernel
def _best_place(
    order: Array, source: int, direction: int, times: Times, policy: Policy, samples: int
) -> tuple[int, int]:
    """Return the place in that direction where the item at `source` gains most, and the gain.

    A sample finds the place roughly. It often lies at a sharp edge, such as that of the items that
    are no longer requested, so its surroundings are then looked at one by one.
    """
    item, last = order[source], 0 if direction < 0 else len(order) - 1
    target, gain = _scan(order, item, source, last, times, policy, samples)
    if abs(target - source) > samples:
        reach = max(samples // 2, 4 * min(target, abs(target - source)) // samples)
        near = target - direction * min(reach, abs(target - source))
        far = target + direction * min(reach, abs(last - target))
        target, _ = _scan(order, item, near, far, times, policy, len(order))
    return target, gain


@kernel
def _scan(
    order: Array, item: int, start: int, last: int, times: Times, policy: Policy, samples: int
) -> tuple[int, int]:
    """Take the item from `start` toward `last`. Return where it has gained most, and how much.

    The strides grow with the distance from both `start` and the front, where errors matter most.
    """
    direction, price = (-1, policy.net_forward_price) if last < start else (1, policy.price)
    place = target = start
    gain = best = 0
    while place != last:
        stride = min(1 + min(place, abs(place - start)) // samples, abs(last - place))
        place += direction * stride
        gain -= stride * (direction * _lead(times, item, order[place], policy) + price)
        if gain + policy.backward > best:
            target, best = place, gain
        elif price >= policy.most_lead:  # no further item can make up for this one
            break
    return target, best


@kernel(inline=True)
def _lead(times: Times, x: int, y: int, policy: Policy) -> int:
    """Return the lead of x over y, by reading the pair's next requests until it is certain.

    If the requests not yet read give x the lead z, the answer is z + `net`, kept within `low` and
    `high`. Once only one item's are left, z is their number.
    """
    i, j, x_end, y_end = times.first[x], times.first[y], times.end[x], times.end[y]
    net, low, high, horizon = 0, -policy.most_lead, policy.most_lead, i + j + _HORIZON
    while i < x_end and j < y_end and low < high and i + j < horizon:
        to_x = times.steps[i] < times.steps[j]
        i, j, net = i + to_x, j + 1 - to_x, net + 2 * to_x - 1
        low, high = min(max(net - policy.price, low), high), min(max(net + policy.price, low), high)
    return min(max(net + (x_end - i) - (y_end - j), low), high)
