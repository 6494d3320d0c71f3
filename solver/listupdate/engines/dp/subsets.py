"""Reingold and Westbrook's algorithm: every subset transfer from every order, at every request.

It runs backward over the requests, in plain 64-bit values, so that nothing here rests on the
theorem that it is used to test. An order's index adds b! for each pair a < b with b in front, and
so changes by a fixed amount when a pair swaps.
"""

from __future__ import annotations

import math

import numpy as np

from listupdate.engines.base import Outcome, Task
from listupdate.engines.dp.checkpoints import Sweep, levels_and_width
from listupdate.problem.schedule import moves_through
from listupdate.runtime.control import Control, Progress
from listupdate.runtime.jit import Array, kernel
from listupdate.runtime.threads import run_jobs


def memory_needed(task: Task) -> int:
    """Estimate the peak in bytes."""
    layer = 8 * math.factorial(task.size)
    stored = 0 if task.cost_only else math.prod(levels_and_width(len(task.requests), layer))
    return (2 + stored) * layer


def run(task: Task, control: Control) -> Outcome:
    """Return the least cost under the rule `subset`."""
    threads = 0 if math.factorial(task.size) * len(task.requests) < 5000 else 1
    price = task.swap_cost
    weights = np.array([math.factorial(item) for item in range(task.size)])
    back = Sweep(
        np.zeros(math.factorial(task.size), np.int64),
        np.array(task.requests[::-1]),
        lambda layer, steps, saved: _advance(layer, steps, weights, price, saved, control.halt),
        lambda saved, steps, states: _retrace(saved, steps, weights, price, states),
        control,
        traced=not task.cost_only,
    )

    def progress() -> Progress:
        return Progress("dp", back.fraction)

    run_jobs([back.run], control, progress, threads)
    if control.expired():
        return Outcome(0)
    cost = int(back.layer[0])
    if task.cost_only:
        return Outcome(cost, cost)
    [states] = run_jobs([lambda: back.trace(0)], control, progress, threads)
    if control.expired():
        return Outcome(cost)
    path = (_decode(state, weights, np.empty_like(weights)).tolist() for state in states[-2::-1])
    return Outcome(cost, cost, moves_through(range(task.size), path))


@kernel
def _decode(index: int, weights: Array, order: Array) -> Array:
    """Fill `order` with the order of this index, and return it."""
    for item in range(len(weights)):
        index, behind = divmod(index, item + 1)
        for place in range(item, item - behind, -1):
            order[place] = order[place - 1]
        order[item - behind] = item
    return order


@kernel
def _best_transfer(
    later: Array, index: int, order: Array, item: int, weights: Array, price: int, work: Array
) -> tuple[int, int]:
    """Return the least of swaps + access + later[new order] over all subsets, and that order.

    The items in front of `item` are decided from the nearest on, each doubling the subsets. One
    that moves passes `item` and those that stay; one that stays adds 1 to the access. A subset is
    a number, with a bit set for each item that stays. For each, `targets` has the new order's
    index, `costs` the swaps and the access, `passed` how many items the next one to move must
    pass, and `shifts` what that adds to the index.
    """
    targets, costs, passed, shifts = work[0], work[1], work[2], work[3]
    place = 0
    while order[place] != item:
        place += 1
    targets[0], costs[0], passed[0] = index, 1, 1
    for decided in range(place):
        mover, count = order[place - 1 - decided], 1 << decided
        shifts[0] = weights[item] if item > mover else -weights[mover]
        for bit in range(decided):
            other = order[place - 1 - bit]
            shift = weights[other] if other > mover else -weights[mover]
            for stay in range(1 << bit):
                shifts[(1 << bit) + stay] = shifts[stay] + shift
        for stay in range(count):
            targets[count + stay], costs[count + stay] = targets[stay], costs[stay] + 1
            passed[count + stay] = passed[stay] + 1
            targets[stay] += shifts[stay]
            costs[stay] += price * passed[stay]
    best, target = costs[0] + later[targets[0]], targets[0]
    for stay in range(1, 1 << place):
        if costs[stay] + later[targets[stay]] <= best:
            best, target = costs[stay] + later[targets[stay]], targets[stay]
    return best, target


@kernel
def _advance(
    layer: Array, steps: Array, weights: Array, price: int, saved: Array, halt: bytearray
) -> int:
    """Put each request before those that `layer` already serves. No offset is taken out."""
    later, order = np.empty_like(layer), np.empty_like(weights)
    work = np.empty((4, 1 << len(weights)), np.int64)
    for step in range(len(steps)):
        for index in range(len(layer)):
            later[index] = layer[index]
            if step < len(saved):
                saved[step, index] = layer[index]
        for index in range(len(layer)):
            if halt[0]:
                return 0
            _decode(index, weights, order)
            layer[index] = _best_transfer(later, index, order, steps[step], weights, price, work)[0]
    return 0


@kernel
def _retrace(saved: Array, steps: Array, weights: Array, price: int, states: Array) -> None:
    order, work = np.empty_like(weights), np.empty((4, 1 << len(weights)), np.int64)
    for step in range(len(steps) - 1, -1, -1):
        index = states[step + 1]
        _decode(index, weights, order)
        _, states[step] = _best_transfer(
            saved[step], index, order, steps[step], weights, price, work
        )
