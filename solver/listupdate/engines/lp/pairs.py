"""Each pair of items on its own: a chain of nodes, along which its order is a two-state path.

A *cell* is a pair a < b at an access t, numbered `(a * l + b) * m + t`. Its value is 1 if a is in
front, as at the start. A *run* is a longest series of a pair's requests that go to one item. A best
path changes only between runs, so a pair's *chain* has a node for each run, cut at the cells that
the LP holds. All pairs together have as many runs as move-to-front's cost, far fewer than l m.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from listupdate.engines.base import Task
from listupdate.engines.lp.prices import AFTER, ANYTIME, Prices, prices_of
from listupdate.runtime.control import Control
from listupdate.runtime.jit import Array, kernel

# A node covers the accesses `step` to `last`. Its `votes` are its requests to a, or minus those to
# b. `index` is where a run's requests begin in `Pairs.times`.
NODE = np.dtype([(field, np.int32) for field in ("step", "last", "votes", "index")])


class Pairs(NamedTuple):
    """The requests, arranged by item and by pair."""

    size: int
    length: int
    prices: Prices
    times: Array  # int32[m]: item after item, the steps at which it is requested
    first_time: Array  # int64[l + 1]: where each item's steps begin
    runs: Array  # NODE[]: pair after pair
    first_run: Array  # int64[l * l + 1]: where each pair's runs begin
    most_runs: int  # of one pair


def count_runs(requests: Array, size: int, control: Control) -> Array:
    """Return `Pairs.first_run`, whose last entry says how much memory `arrange` needs."""
    counts = np.zeros(size * size + 1, np.int64)
    _visit_runs(requests, np.zeros(size + 1, np.int64), counts[1:], np.empty(0, NODE), control.halt)
    control.check()
    return counts.cumsum()


def arrange(task: Task, requests: Array, first_run: Array, control: Control) -> Pairs:
    """Sort the requests by item, and list each pair's runs."""
    size = task.size
    narrow = requests.astype(np.min_scalar_type(size))  # NumPy sorts these in linear time
    times = np.argsort(narrow, kind="stable").astype(np.int32)
    first_time = np.append(0, np.bincount(requests, minlength=size).cumsum())
    runs = np.empty(first_run[-1], NODE)
    _visit_runs(requests, first_time, first_run[:-1].copy(), runs, control.halt)
    control.check()
    _measure_runs(runs, first_run, times, first_time, control.halt)
    control.check()
    most_runs = int(np.diff(first_run).max())
    return Pairs(
        size, len(requests), prices_of(task), times, first_time, runs, first_run, most_runs
    )


@kernel
def _visit_runs(
    requests: Array, first_time: Array, cursor: Array, runs: Array, halt: bytearray
) -> None:
    """Advance each pair's cursor over its runs, and give `runs` their `index` if there is room.

    A request starts a run with each item requested since its last, which are those in front of it
    under move-to-front. An item's first request starts a run with every other.
    """
    size = len(first_time) - 1
    recent, served = np.arange(size), np.zeros(size, np.int64)
    for item in requests:
        if halt[0]:
            return
        depth = 0
        while recent[depth] != item:
            depth += 1
        for place in range(depth if served[item] else size):
            other = recent[place]
            if other != item:
                pair = min(item, other) * size + max(item, other)
                if len(runs):
                    runs[cursor[pair]]["index"] = first_time[item] + served[item]
                cursor[pair] += 1
        for place in range(depth, 0, -1):
            recent[place] = recent[place - 1]
        recent[0] = item
        served[item] += 1


@kernel(allocates=False)
def _measure_runs(
    runs: Array, first_run: Array, times: Array, first_time: Array, halt: bytearray
) -> None:
    """Fill in the other fields. A run's requests end where those of the next but one begin."""
    size = len(first_time) - 1
    for a in range(size):
        if halt[0]:
            return
        for b in range(a + 1, size):
            stop = first_run[a * size + b + 1]
            for number in range(first_run[a * size + b], stop):
                run = runs[number]
                to_a = run["index"] < first_time[a + 1]
                end = first_time[a + 1] if to_a else first_time[b + 1]
                if number + 2 < stop:
                    end = runs[number + 2]["index"]
                run["step"], run["last"] = times[run["index"]], times[end - 1]
                run["votes"] = end - run["index"] if to_a else run["index"] - end


@kernel(allocates=False)
def move_step(pairs: Pairs, item: int, step: int) -> int:
    """Return one name for the whole stretch of steps around `step` in which the item cannot move.

    That is the step of its next request if items move after their requests, and of its latest if
    they move before. Under `any` they can always move, so each step is a stretch of its own.
    """
    if pairs.prices.timing == ANYTIME:
        return step
    low, high = pairs.first_time[item], pairs.first_time[item + 1]
    if pairs.prices.timing == AFTER:
        index = _first_from(pairs.times, low, high, step)
        return int(pairs.times[index]) if index < high else pairs.length - 1
    index = _first_from(pairs.times, low, high, step + 1)
    return int(pairs.times[index - 1]) if index > low else 0


def new_chain(pairs: Pairs, cells: Array) -> tuple[Array, Array]:
    """Return room for `unfold` to write any pair's chain, and the nodes of these cells."""
    most = min(len(cells), pairs.length)
    return np.empty(2 * pairs.most_runs + 4 * most + 2, NODE), np.empty_like(cells)


@kernel(allocates=False)
def unfold(pairs: Pairs, pair: int, cells: Array, chain: Array, nodes: Array) -> int:
    """Write the pair's chain, and in `nodes` the node of each of its sorted cells.

    A cell within a run cuts it in three: the requests before, the cell's own step, and the rest.
    Returns the length of the chain.
    """
    times, base, never = pairs.times, pair * pairs.length, pairs.length
    free = pairs.prices.forward < pairs.prices.backward
    count = done = 0
    due = cells[0] - base if len(cells) else never
    for run in pairs.runs[pairs.first_run[pair] : pairs.first_run[pair + 1]]:
        step, last, votes, index = run["step"], run["last"], run["votes"], run["index"]
        while due <= last and votes:
            sign = 1 if votes > 0 else -1
            reached = _first_from(times, index, index + abs(votes), due)
            if reached > index:
                before = sign * (reached - index)
                count = _append(chain, count, step, times[reached - 1], before, free)
            own = times[reached] == due
            nodes[done] = count
            count = _append(chain, count, due, due, sign * own, free)
            votes -= sign * (reached + own - index)
            index, done = reached + own, done + 1
            step = times[index] if votes else step
            due = cells[done] - base if done < len(cells) else never
        if votes:
            count = _append(chain, count, step, last, votes, free)
    for cell in range(done, len(cells)):
        nodes[cell] = count
        count = _append(chain, count, cells[cell] - base, cells[cell] - base, 0, free)
    if free and count and chain[count - 1]["last"] < never - 1:  # the last request's free move
        count = _append(chain, count, never - 1, never - 1, 0, free)
    return count


@kernel(inline=True)
def _append(chain: Array, count: int, step: int, last: int, votes: int, free: bool) -> int:
    """Add a node. If a `free` move may follow its first request, that is a node of its own."""
    if free and abs(votes) > 1:
        node, first = chain[count], 1 if votes > 0 else -1
        node["step"], node["last"], node["votes"] = step, step, first
        count, step, votes = count + 1, step + 1, votes - first
    node = chain[count]
    node["step"], node["last"], node["votes"] = step, last, votes
    return count + 1


@kernel(inline=True)
def _first_from(times: Array, low: int, high: int, step: int) -> int:
    """Return the first index from `low` whose time is at least `step`, or `high`."""
    while low < high:
        middle = (low + high) >> 1
        if times[middle] < step:
            low = middle + 1
        else:
            high = middle
    return low


def split_pairs(pairs: Pairs, cells: Array, shares: int) -> list[tuple[range, slice]]:
    """Cut the pairs into ranges with about as many runs each. Give each its slice of `cells`."""
    cuts = np.searchsorted(pairs.first_run, np.arange(shares) * len(pairs.runs) // shares)
    cuts = np.append(cuts, pairs.size**2)
    ends = np.searchsorted(cells, cuts * pairs.length)
    return [(range(cuts[k], cuts[k + 1]), slice(ends[k], ends[k + 1])) for k in range(shares)]
