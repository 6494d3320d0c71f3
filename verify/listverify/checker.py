"""Check a listupdate certificate: python checker.py CERTIFICATE.json [--json]

This file needs only Python's standard library, and may be copied out and run on its own. It
searches for nothing, and computes only with integers. Exit code 0 means that the claim is
verified, 1 that it is false or its evidence falls short, and 2 that there is no verdict.

The upper bound is a schedule, which is replayed under its move rule (`_replay`). For the lower
bound, a schedule costs 1 a request plus a share for each pair of items: the requests to one while
the other is in front, and their swaps. Call a pair a < b at access t a *cell*, with the value 1 if
a is in front. Given the values of some cells, the least total of the shares is a sum of small terms
(`_decompose`). No list has a cycle, so adding y * ([a<b] + [b<c] + [c<a] - 2) with y >= 0 makes no
schedule dearer, and the least value of the result is still easy to find (`_leaf_bound`).
With inserts and deletes, the lower bound is that of a static instance (`_reduce`), less a constant.
docs/certificates.md has the details.

Items are numbered by their place in the initial list. They, steps and positions count from 0.
"""

from __future__ import annotations

import argparse
import gc
import io
import json
import os
import re
import signal
import sys
import textwrap
import time
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from importlib import import_module
from itertools import chain
from pathlib import Path
from typing import IO, Any, NamedTuple

MOST_BYTES = 2**29
MOST_WORK = 10**9  # items times requests, and also a schedule's swaps
MOST_REDUCED = 2 * 10**7  # requests that the operations of a dynamic instance become
NUMBERS_BELOW = 10**100
DEEPEST = 100  # branches along one path of a tree
FORBIDDEN = 10**100  # the bound's price for a swap that the rule forbids; any price is sound

# The module that unpacks a file, by its first bytes. Before Python 3.14, zstd needs a package.
ZSTD = "compression.zstd" if sys.version_info >= (3, 14) else "backports.zstd"
PACKED = {b"\x1f\x8b": "gzip", b"BZh": "bz2", b"\xfd7z": "lzma", b"(\xb5/": ZSTD, b"P*M": ZSTD}

Cell = tuple[int, int, int]  # (a, b, t) with a < b
Rows = list[list[int]]  # moves [step, source, target], or triangles [step, a, b, c]
Source = dict[str, Any] | str | os.PathLike[str]
OnProgress = Callable[[float], None]


class Rule(NamedTuple):
    """What may happen between two accesses. In a transfer, only one item moves."""

    mover: str | None = None  # a transfer of the "previous" or of the "next" requested item
    opening: bool = True  # whether any paid reordering may come before the first access
    free: bool = False  # whether forward transfers are free
    backward: bool = True  # whether backward transfers are allowed


RULES = {
    "any": Rule(),
    "subset": Rule(),  # bounded as `any` is; `_subset_swaps` has what it allows
    "transfer-after": Rule("previous"),
    "transfer-before": Rule("next"),
    "transfer-free": Rule("previous", free=True),
    "free-only": Rule("previous", opening=False, free=True, backward=False),
}


class Unreadable(ValueError):
    """The input is not a certificate, or is beyond the limits."""


class FalseClaim(Exception):
    """The certificate does not prove what it claims."""


@dataclass(frozen=True)
class Verdict:
    """What was proved: the least cost under the rule `moves` is from `lower_bound` to `cost`.

    In a refutation, a schedule under `any` costs `counterexample_cost`, which is less. For the
    dynamic problem, `paid` says whether forward moves are, and `items` counts the initial list.
    """

    cost: int
    lower_bound: int
    items: int
    requests: int
    swap_cost: int
    moves: str = "any"
    counterexample_cost: int | None = None
    seconds: float = field(default=0.0, compare=False, repr=False)
    paid: bool | None = field(default=None, repr=False)

    @property
    def counterexample(self) -> bool:
        """Whether the rule is proved to miss the optimum on this instance."""
        return self.counterexample_cost is not None

    def as_json(self) -> dict[str, Any]:
        """Return the object that `--json` prints."""
        proved: dict[str, Any] = {"cost": self.cost, "lower_bound": self.lower_bound}
        if self.moves != "any":
            proved |= {"moves": self.moves, "counterexample": self.counterexample}
        if self.counterexample:
            proved["counterexample_cost"] = self.counterexample_cost
        if self.paid is not None:
            proved |= {"dynamic": True, "paid": self.paid}
        return {"verified": True, **proved}

    def __str__(self) -> str:
        claim = "the optimum" if self.moves == "any" else f"the least cost under {self.moves}"
        sizes = f"items: {self.items}, requests: {self.requests}, swap cost: {self.swap_cost}"
        if self.paid is not None:
            claim = f"the dynamic optimum, with forward moves {'paid' if self.paid else 'free'},"
            sizes = f"initial {sizes}".replace("requests", "operations")
        if self.lower_bound < self.cost:
            claim += f" lies in the interval [{self.lower_bound}, {self.cost}]"
        else:
            claim += f" is exactly {self.cost}"
        if self.counterexample:
            cheaper = f"a schedule under any costs {self.counterexample_cost}"
            claim = f"a counterexample: {cheaper}, but {claim}"
        return f"verified: {claim} ({sizes})"


class Leaf(NamedTuple):
    denominator: int
    multipliers: list[int]


class Branch(NamedTuple):
    step: int
    a: int
    b: int
    yes: Leaf | Branch  # for the schedules with a in front of b at that step
    no: Leaf | Branch


class Part(NamedTuple):
    triangles: Rows
    tree: Leaf | Branch


class Schedule(NamedTuple):
    cost: int  # as claimed
    moves: Rows


class Dynamic(NamedTuple):
    """The instance of a certificate with inserts and deletes."""

    initial: list[str | int]
    operations: list[list[Any]]  # each is [kind, item]
    paid: bool
    offset: int  # by which the optimum is below that of the static instance


class Certificate(NamedTuple):
    """A file of the right shape, of which nothing is believed yet.

    If it is `dynamic`, `items` and `requests` are the static instance that it reduces to.
    """

    items: list[str | int]
    requests: list[int]
    swap_cost: int
    rule: str
    schedule: Schedule
    lower_bound: int
    parts: list[Part]
    counterexample: Schedule | None
    dynamic: Dynamic | None = None

    def verdict(self, seconds: float) -> Verdict:
        """Return what the certificate claims, for a checker that has accepted it."""
        items, requests, paid, _ = self.dynamic or (self.items, self.requests, None, 0)
        claim = self.schedule.cost, self.lower_bound, len(items), len(requests), self.swap_cost
        cheaper = self.counterexample.cost if self.counterexample else None
        return Verdict(*claim, self.rule, cheaper, seconds, paid)


def check(certificate: Source, progress: OnProgress | None = None) -> Verdict:
    """Verify a certificate. Raises `FalseClaim` or `Unreadable`.

    Args:
        certificate: The JSON object, or the path of a file that holds it; - is stdin.
        progress: Called often with the fraction that is done. It may raise, to stop the check.
    """
    return verify(read(certificate), progress)


def verify(proof: Certificate, progress: OnProgress | None = None) -> Verdict:
    """Return the verdict on a certificate that has been read, or raise `FalseClaim`."""
    started, cost, claimed = time.monotonic(), proof.schedule.cost, proof.lower_bound
    progress = progress or (lambda _: None)
    if proof.dynamic:
        replayed = _replay_dynamic(proof.dynamic, proof.swap_cost, proof.schedule.moves, progress)
    else:
        replayed = _replay(proof, proof.rule, proof.schedule.moves, progress)
    if replayed != cost:
        raise FalseClaim(f"the schedule costs {replayed}, not {cost}")
    if cheaper := proof.counterexample:
        if (replayed := _replay(proof, "any", cheaper.moves, progress)) != cheaper.cost:
            raise FalseClaim(f"the counterexample costs {replayed}, not {cheaper.cost}")
        if cheaper.cost >= claimed:
            raise FalseClaim(f"the counterexample costs {replayed}, which is not below {claimed}")
    constant, terms = _decompose(proof, progress)
    bound = len(proof.requests) + constant - (proof.dynamic.offset if proof.dynamic else 0)
    for part, own in zip(proof.parts, terms, strict=True):
        bound += _tree_bound(part.triangles, own, part.tree, {}, progress)
    if not 0 <= claimed <= min(bound, cost):
        raise FalseClaim(f"the evidence proves the lower bound {bound}, not {claimed}")
    return proof.verdict(time.monotonic() - started)


# The upper bound.


def _replay(proof: Certificate, rule: str, moves: Rows, progress: OnProgress) -> int:
    """Return a schedule's cost. A move [step, source, target] comes before that step's access."""
    order, cost, requests = list(range(len(proof.items))), 0, proof.requests
    for step, own in _by_step(moves, len(requests), progress):
        if own:
            old, swaps = order if rule == "any" else order.copy(), 0
            for move in own:
                swaps += _move(order, move)
            paid = swaps if rule == "any" else _paid_swaps(rule, old, order, requests, step)
            if paid is None:
                raise FalseClaim(f"the rule {rule} forbids the moves of step {step}")
            cost += proof.swap_cost * paid
        cost += order.index(requests[step]) + 1
    return cost


def _replay_dynamic(instance: Dynamic, swap_cost: int, moves: Rows, progress: OnProgress) -> int:
    """Return a schedule's cost by the definition of the dynamic problem, with no reduction."""
    order, cost = instance.initial.copy(), 0
    free = None  # the place of the item that the next move may take forward for nothing
    for step, own in _by_step(moves, len(instance.operations), progress):
        for move in own:
            swaps, (_, source, target) = _move(order, move), move
            cost += 0 if source == free and target < source else swap_cost * swaps
            free = None
        kind, item = instance.operations[step]
        if kind == "insert":
            order.append(item)
        place = order.index(item)
        cost += place + 1
        if kind == "delete":
            del order[place]
        free = None if instance.paid or kind == "delete" else place
    return cost


def _by_step(moves: Rows, length: int, progress: OnProgress) -> Iterator[tuple[int, Rows]]:
    """Yield each step with its moves."""
    waiting = moves[::-1]
    for step in range(length):
        own = []
        while waiting and waiting[-1][0] == step:
            own.append(waiting.pop())
        yield step, own
        if step % 256 == 0:
            progress(0)
    if waiting:
        raise FalseClaim(f"a move's step {waiting[-1][0]} is out of range or out of order")


def _move(order: list[Any], move: list[int]) -> int:
    """Make a move, and return its number of swaps."""
    _, source, target = move
    if not (0 <= source < len(order) and 0 <= target < len(order)):
        raise FalseClaim(f"the move {move} is out of range")
    order.insert(target, order.pop(source))
    return abs(source - target)


def _paid_swaps(
    name: str, old: list[int], new: list[int], requests: list[int], step: int
) -> int | None:
    """Price one step's change of order under a restricted rule. None means that it is illegal."""
    rule = RULES[name]
    if name == "subset":
        return _subset_swaps(old, new, requests[step])
    if step == 0:
        return _distance(old, new) if rule.opening or old == new else None
    mover = requests[step if rule.mover == "next" else step - 1]
    source, target, moved = old.index(mover), new.index(mover), old.copy()
    moved.insert(target, moved.pop(source))
    if moved != new or (target > source and not rule.backward):
        return None
    return 0 if rule.free and target < source else abs(target - source)


def _subset_swaps(old: list[int], new: list[int], requested: int) -> int | None:
    """Some items in front of the requested one may move just behind it, keeping their order."""
    place, in_front = old.index(requested), set(new[: new.index(requested)])
    stayed = [item for item in old[:place] if item in in_front]
    moved = [item for item in old[:place] if item not in in_front]
    if new != [*stayed, requested, *moved, *old[place + 1 :]]:
        return None
    return _distance(old[: place + 1], new[: place + 1])


def _distance(old: list[int], new: list[int]) -> int:
    """Count the fewest swaps from one order to another, by bringing each item forward in turn."""
    rest, swaps = old.copy(), 0
    for item in new:
        swaps += rest.index(item)
        rest.remove(item)
    return swaps


# The lower bound.

Terms = dict[Cell, tuple[int, int]]
"""A part's cells, by pair and then by step. With the value x, a cell's (unary, link) stands for
unary * x + link * w * (1 - x), where w is the value of the cell before it."""


def _reduce(
    initial: list[Any], operations: list[list[Any]], swap_cost: int, paid: bool
) -> tuple[list[Any], list[int], int]:
    """Return a static list and requests whose optimum is the dynamic one plus the offset returned.

    Each insert makes a new item, and each item ends with a run of `swap_cost` requests, after
    which it can go to the back. docs/reduction.md has the proof.
    """
    items, runs, left_out = initial.copy(), [], 0  # a run is (item, number of requests)
    live = {item: number for number, item in enumerate(initial)}
    for step, (kind, item) in enumerate(operations):
        if (kind == "insert") == (item in live):
            where = "already on" if item in live else "not on"
            raise Unreadable(f"the {kind} at step {step} is of an item that is {where} the list")
        if kind == "access":
            runs.append((live[item], 1))
        elif kind == "delete":
            runs.append((live.pop(item), swap_cost + 1))
        else:
            live[item] = len(items)
            items.append(item)
            runs.append((live[item], 0 if paid else 1))
            left_out += len(live) if paid else 0
    runs += [(number, swap_cost) for number in sorted(live.values())]
    size, length = len(items), sum(count for _, count in runs)
    if length > MOST_REDUCED or size * length > MOST_WORK:
        raise Unreadable(f"it reduces to {size:,} items and {length:,} requests: too many")
    requests = [number for number, count in runs for _ in range(count)]
    return items, requests, swap_cost * size * (size + 1) // 2 - left_out


def _decompose(proof: Certificate, progress: OnProgress) -> tuple[int, list[Terms]]:
    """Return a constant and each part's terms, whose sum bounds the pairs' shares below."""
    steps: list[list[int]] = [[] for _ in proof.items]  # at which each item is requested
    for step, item in enumerate(proof.requests):
        steps[item].append(step)
    # Each list ends with a step past the last. Copies of the numbers lie together, so read faster.
    steps = [[step + 0 for step in own] + [len(proof.requests)] for own in steps]
    owners, constant = _owners(proof, progress), 0
    terms: list[Terms] = [{} for _ in proof.parts]
    # If b is never requested and has no cell, a can stay in front of it for nothing.
    later = sorted({*proof.requests, *(b for _, b in owners)})
    for done, b in enumerate(later):
        for a in range(b):
            if (a, b) not in owners:
                constant += _pair_optimum(steps[a], steps[b], proof.swap_cost)
                continue
            owner = owners[a, b]
            share, cells = _pair_terms(proof, _Pair(a, b, steps[a], steps[b]), owner)
            constant += share
            for step, unary, link in cells:
                terms[owner[step]][a, b, step] = unary, link
            progress(done / len(later))
        progress((done + 1) / len(later))
    return constant, terms


def _pair_optimum(of_a: list[int], of_b: list[int], price: int) -> int:
    """Return the least share of a pair that has no cell. It is the same under every rule.

    `a_behind` and `b_behind` are the least costs so far of ending in each order. A request adds 1
    to that of its item, but a swap keeps the two within `price` of each other. Once an item is at
    that limit, more requests to it change nothing, so the rest of its run is skipped.
    """
    a_behind, b_behind, i, j = price, 0, 0, 0
    next_a, next_b = of_a[0], of_b[0]
    while True:
        if next_a < next_b:
            i += 1
            if a_behind < b_behind + price:
                a_behind += 1
            elif of_a[i] < next_b:
                i = bisect_left(of_a, next_b, i)
            next_a = of_a[i]
        elif next_b < next_a:
            j += 1
            if b_behind < a_behind + price:
                b_behind += 1
            elif of_b[j] < next_a:
                j = bisect_left(of_b, next_a, j)
            next_b = of_b[j]
        else:  # both are at the step past the last
            return a_behind if a_behind < b_behind else b_behind


def _owners(proof: Certificate, progress: OnProgress) -> dict[tuple[int, int], dict[int, int]]:
    """Map each pair to the steps of its cells, and each of those to the number of its part."""
    size, length = len(proof.items), len(proof.requests)
    owners: dict[tuple[int, int], dict[int, int]] = defaultdict(dict)
    for number, part in enumerate(proof.parts):
        for done, triangle in enumerate(part.triangles):
            if done % 4096 == 0:
                progress(0)
            step, (a, b, c) = triangle[0], sorted(triangle[1:])
            if not (0 <= step < length and 0 <= a < b < c < size):
                raise FalseClaim(f"the triangle {triangle} is out of range or repeats an item")
            for pair in (a, b), (b, c), (a, c):
                if owners[pair].setdefault(step, number) != number:
                    raise FalseClaim(f"the triangle {triangle} shares a cell with another part")
    return owners


class _Pair(NamedTuple):
    a: int
    b: int
    steps_a: list[int]
    steps_b: list[int]


def _pair_terms(
    proof: Certificate, pair: _Pair, owner: dict[int, int]
) -> tuple[int, list[list[int]]]:
    """Return one pair's constant, and [step, unary, link] for each of its cells."""
    constant, last = 0, -1
    cells: list[list[int]] = []
    for step in sorted(owner):
        # From x at `last` to y at `step`, the least cost is, for all four cases,
        # m00 + (m11 - m01) x + (m01 - m00) y + link x (1 - y).
        m00, m01, m10, m11 = _stretch(proof, pair, last, step)
        link = m01 + m10 - m00 - m11
        if cells:
            cells[-1][1] += m11 - m01
        if owner.get(last) != owner[step]:
            constant, link = constant + min(link, 0), 0
        requested = proof.requests[step]  # the cell's own access costs 1 - y for a, and y for b
        constant += m00 + (requested == pair.a)
        cells.append([step, m01 - m00 + (requested == pair.b) - (requested == pair.a), link])
        last = step
    m00, m01, m10, m11 = _stretch(proof, pair, last, len(proof.requests))
    if cells:
        cells[-1][1] += min(m10, m11) - min(m00, m01)
    return constant + min(m00, m01), cells


def _stretch(proof: Certificate, pair: _Pair, last: int, step: int) -> tuple[int, int, int, int]:
    """Return m00, m01, m10, m11: the pair's least cost from x at access `last` to y at `step`.

    Neither access is counted. At `last` = -1, the start, a is in front whatever x says.
    """
    rule, price = RULES[proof.rule], proof.swap_cost
    forward, backward = 0 if rule.free else price, price if rule.backward else FORBIDDEN

    def prices(t: int) -> tuple[int, int]:
        """What it costs a to pass b, and b to pass a, between the accesses t - 1 and t."""
        if rule.mover is None or (t == 0 and rule.opening):
            return price, price
        at = t if rule.mover == "next" else t - 1
        mover = proof.requests[at] if 0 <= at < len(proof.requests) else None
        if mover == pair.a:
            return forward, backward
        return (backward, forward) if mover == pair.b else (FORBIDDEN, FORBIDDEN)

    # A mover that is behind pays for one access if it can only leave after it, or must arrive
    # before it.
    leave, arrive = forward + (rule.mover == "previous"), backward + (rule.mover == "next")
    runs = _runs(pair, last + 1, step)
    up, down = prices(last + 1)  # of taking the value from 0 to 1, and from 1 to 0
    m10, m11 = _walk(runs, down, 0, leave, arrive)
    m00, m01 = _walk(runs, 0, up, leave, arrive) if last >= 0 else (m10, m11)
    up, down = prices(step)
    return min(m00, m01 + down), min(m01, m00 + up), min(m10, m11 + down), min(m11, m10 + up)


def _runs(pair: _Pair, start: int, end: int) -> list[tuple[int, int]]:
    """List the pair's requests in start <= step < end as (so many to a, then so many to b)."""
    of_a, of_b, runs = pair.steps_a, pair.steps_b, []
    i, i_end = bisect_left(of_a, start), bisect_left(of_a, end)
    j, j_end = bisect_left(of_b, start), bisect_left(of_b, end)
    while i < i_end or j < j_end:
        i_next = bisect_left(of_a, of_b[j], i, i_end)
        j_next = bisect_left(of_b, of_a[i_next], j, j_end)
        runs.append((i_next - i, j_next - j))
        i, j = i_next, j_next
    return runs


def _walk(
    runs: list[tuple[int, int]], zero: int, one: int, leave: int, arrive: int
) -> tuple[int, int]:
    """Take the least costs of having b in front, and of having a in front, through the runs.

    In a run, the requested item can `leave` the rear at once. To end in the rear, it either stays
    there and pays for the whole run, or waits in front and pays to `arrive` at the last moment.
    """
    for to_a, to_b in runs:
        if to_a:
            if one > zero + leave:
                one = zero + leave
            zero += to_a
            if zero > one + arrive:
                zero = one + arrive
        if to_b:
            if zero > one + leave:
                zero = one + leave
            one += to_b
            if one > zero + arrive:
                one = zero + arrive
    return zero, one


def _tree_bound(
    triangles: Rows,
    terms: Terms,
    node: Leaf | Branch,
    fixed: dict[Cell, bool],
    progress: OnProgress,
) -> int:
    """Bound a part's terms below, over the schedules that give the `fixed` cells those values."""
    progress(1)
    if isinstance(node, Leaf):
        return _leaf_bound(triangles, terms, node, fixed)
    cell = (min(node.a, node.b), max(node.a, node.b), node.step)
    if cell not in terms or cell in fixed:
        raise FalseClaim(f"the branch {list(node[:3])} is not on an open cell of its part")
    return min(
        _tree_bound(triangles, terms, node.yes, {**fixed, cell: node.a < node.b}, progress),
        _tree_bound(triangles, terms, node.no, {**fixed, cell: node.a > node.b}, progress),
    )


def _leaf_bound(triangles: Rows, terms: Terms, leaf: Leaf, fixed: dict[Cell, bool]) -> int:
    """Minimise a part's terms plus its weighted triangles over all values, and round up."""
    scale = leaf.denominator
    if scale < 1 or min(leaf.multipliers, default=0) < 0:
        raise FalseClaim("a multiplier is negative, or its denominator is not positive")
    constant, added = -2 * sum(leaf.multipliers), dict.fromkeys(terms, 0)
    for weight, (step, a, b, c) in zip(leaf.multipliers, triangles, strict=True):
        for p, q in (a, b), (b, c), (c, a):
            if p < q:  # [p<q] is the cell's value x, and otherwise 1 - x
                added[p, q, step] += weight
            else:
                added[q, p, step] -= weight
                constant += weight

    zero = one = 0  # the least sum so far, by the latest cell's value
    before = None  # the value at which that cell is fixed, if it is
    for cell, (unary, link) in terms.items():
        if before is None:
            zero, one = min(zero, one + scale * link), min(zero, one)
        else:
            zero, one = (one + scale * link, one) if before else (zero, zero)
        one, before = one + scale * unary + added[cell], fixed.get(cell)
    least = min(zero, one) if before is None else one if before else zero
    return -(-(constant + least) // scale)


# Reading. Only the shape and the limits are checked here.


def read(certificate: Source) -> Certificate:
    """Return a certificate's content, or raise `Unreadable`."""
    data = load(certificate) if isinstance(certificate, str | os.PathLike) else certificate
    if not isinstance(data, dict) or data.get("format") != "listupdate-certificate":
        raise Unreadable('not a certificate: "format" must be "listupdate-certificate"')
    own_keys = {
        1: "requests",
        2: "requests moves counterexample" if "counterexample" in data else "requests moves",
        3: "operations paid",
    }
    if (version := _integer(data.get("version"), "version")) not in own_keys:
        raise Unreadable(f"this checker reads versions 1 to 3, not version {version}")
    keys = f"format version list swap_cost cost lower_bound schedule parts {own_keys[version]}"
    _object(data, keys, "the certificate")
    rule, price = data.get("moves", "any"), _integer(data["swap_cost"], "swap_cost")
    if not isinstance(rule, str) or rule not in RULES:
        raise Unreadable(f"moves must be one of {', '.join(RULES)}")
    if price < 1 or (price > 1 and (RULES[rule].free or data.get("paid") is False)):
        raise Unreadable("swap_cost must be at least 1, and exactly 1 with free moves")
    if len(set(items := _items(data["list"], "list"))) < len(items):
        raise Unreadable("the list repeats an item")
    dynamic = cheaper = None
    if version == 3:
        if not isinstance(paid := data["paid"], bool):
            raise Unreadable("paid must be true or false")
        operations = _operations(data["operations"])
        items, requests, offset = _reduce(items, operations, price, paid)
        dynamic = Dynamic(data["list"], operations, paid, offset)
    else:
        requests = _ranks(items, _items(data["requests"], "requests"))
    if "counterexample" in data:
        given = _object(data["counterexample"], "cost schedule", "a counterexample")
        cheaper = _schedule(given, len(items))
    parts = [_part(each) for each in _array(data["parts"], "parts")]
    schedule, bound = _schedule(data, len(items)), _integer(data["lower_bound"], "lower_bound")
    return Certificate(items, requests, price, rule, schedule, bound, parts, cheaper, dynamic)


def _items(value: Any, what: str) -> list[Any]:
    if not set(map(type, items := _array(value, what))) <= {str, int}:
        raise Unreadable("every item must be a string or an integer")
    if any(isinstance(item, int) and abs(item) >= NUMBERS_BELOW for item in set(items)):
        raise Unreadable("an item that is an integer may have at most 100 digits")
    return items


def _ranks(items: list[Any], requests: list[Any]) -> list[int]:
    if len(items) * len(requests) > MOST_WORK:
        raise Unreadable(f"items times requests is more than {MOST_WORK:,}")
    index = {item: rank for rank, item in enumerate(items)}
    try:
        return [index[item] for item in requests]
    except KeyError:
        raise Unreadable("a requested item is not in the list") from None


def _operations(value: Any) -> list[list[Any]]:
    for each in (operations := _array(value, "operations")):
        if len(_array(each, "an operation")) != 2 or each[0] not in ("access", "insert", "delete"):
            raise Unreadable('an operation must be "access", "insert" or "delete", and an item')
    _items([item for _, item in operations], "operations")
    return operations


def _schedule(data: dict[str, Any], size: int) -> Schedule:
    moves = _rows(_array(data["schedule"], "schedule"), 3, "a move")
    swaps = (min(abs(source - target), size) for _, source, target in moves)
    if len(moves) * size > MOST_WORK and sum(swaps) > MOST_WORK:
        raise Unreadable(f"the schedule has more than {MOST_WORK:,} swaps")
    return Schedule(_integer(data["cost"], "cost"), moves)


def _part(value: Any) -> Part:
    triangles = _array(_object(value, "triangles tree", "a part")["triangles"], "triangles")
    return Part(_rows(triangles, 4, "a triangle"), _tree(value["tree"], len(triangles), 0))


def _tree(node: Any, triangles: int, depth: int) -> Leaf | Branch:
    if not isinstance(node, dict) or "branch" not in node:
        _object(node, "denominator multipliers", "a leaf")
        [weights] = _rows([node["multipliers"]], triangles, "a leaf's multipliers")
        return Leaf(_integer(node["denominator"], "a denominator"), weights)
    if depth == DEEPEST:
        raise Unreadable(f"a tree is more than {DEEPEST} branches deep")
    [(step, a, b)] = _rows([_object(node, "branch yes no", "a branch")["branch"]], 3, "a branch")
    yes, no = (_tree(node[side], triangles, depth + 1) for side in ("yes", "no"))
    return Branch(step, a, b, yes, no)


def _object(value: Any, keys: str, what: str) -> dict[str, Any]:
    if not isinstance(value, dict) or value.keys() != set(keys.split()):
        raise Unreadable(f"{what} must have exactly the keys {', '.join(keys.split())}")
    return value


def _array(value: Any, what: str) -> list[Any]:
    if not isinstance(value, list):
        raise Unreadable(f"{what} must be an array")
    return value


def _rows(rows: list[Any], width: int, what: str) -> Rows:
    if not (set(map(type, rows)) <= {list} and set(map(len, rows)) <= {width}):
        raise Unreadable(f"{what} must be an array of length {width}")
    numbers = list(chain.from_iterable(rows))
    if set(map(type, numbers)) - {int} or max(map(abs, numbers), default=0) >= NUMBERS_BELOW:
        raise Unreadable(f"{what}: expected an integer of at most 100 digits")
    return rows


def _integer(value: Any, what: str) -> int:
    return _rows([[value]], 1, what)[0][0]


def load(path: str | os.PathLike[str]) -> Any:
    """Return the JSON value in a file, packed or not, or raise `Unreadable`. - is stdin."""

    def unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        if len(mapping := dict(pairs)) < len(pairs):
            raise ValueError("an object repeats a key")
        return mapping

    try:
        return json.loads(_text(path), object_pairs_hook=unique)
    except MemoryError:
        raise
    except Exception as error:  # each way of packing has errors of its own
        cause = "it is nested too deeply" if isinstance(error, RecursionError) else error
        raise Unreadable(
            f"cannot read {str(path)!r}: {getattr(cause, 'strerror', None) or cause}"
        ) from None


def _text(path: str | os.PathLike[str]) -> str:
    if path == "-" and sys.stdin is None:
        raise ValueError("standard input is closed")
    data = _bytes(sys.stdin.buffer if path == "-" else Path(path).open("rb"))  # noqa: SIM115
    for mark, module in PACKED.items():
        if data.startswith(mark):
            data = _bytes(import_module(module).open(io.BytesIO(data)))
            break
    text = data.decode(json.detect_encoding(data), "surrogatepass")
    # Arrays take much memory, and none in a certificate is shorter than "[0,0],", so count first.
    most = 1000 + (len(text) - text.count(" ") - text.count("\n")) // 6
    if sum(map(text.count, "[{")) > most:
        outside_strings = re.sub(r'"[^"\\]*(?:\\.[^"\\]*)*"?', "", text)
        if sum(map(outside_strings.count, "[{")) > most:
            raise ValueError("it has more arrays and objects than a certificate of its size")
    return text


def _bytes(file: IO[bytes]) -> bytearray:
    data = bytearray()
    with file:
        while piece := file.read(2**20):
            data += piece
            if len(data) > MOST_BYTES:
                raise ValueError(f"it has more than {MOST_BYTES:,} bytes")
    return data


# The command.


def failure(error: Exception) -> tuple[int, str, dict[str, Any]]:
    """Return the exit code, the message and the JSON object for a check that did not verify."""
    code, word = (1, "rejected") if isinstance(error, FalseClaim) else (2, "error")
    reason = "out of memory" if isinstance(error, MemoryError) else str(error)
    unproved = {"verified": False, "cost": None, "lower_bound": None, "reason": reason}
    return code, f"{word}: {reason}", unproved


def report(path: str, as_json: bool, check: Callable[[str], Verdict] = check) -> int:
    """Check a file, print the verdict, and return the exit code."""
    lines = textwrap.TextWrapper(80, break_long_words=False, break_on_hyphens=False)
    try:
        verdict = check(path)
    except (FalseClaim, Unreadable, MemoryError) as error:
        code, message, unproved = failure(error)
        if as_json:
            print(json.dumps(unproved), flush=True)
        with suppress(OSError, AttributeError):  # a full or closed stderr changes no verdict
            sys.stderr.write(f"{lines.fill(message) if sys.stderr.isatty() else message}\n")
        return code
    phrases = [str(verdict)] if len(str(verdict)) <= 80 else re.split(r" (?=but|\()", str(verdict))
    text = json.dumps(verdict.as_json()) if as_json else "\n".join(map(lines.fill, phrases))
    print(text, flush=True)
    return 0


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description="Check a listupdate certificate.")
    parser.add_argument("certificate", help="a JSON file, or - for stdin")
    parser.add_argument("--json", action="store_true", help="print one JSON object")
    arguments, code = parser.parse_args(), 2
    signal.signal(signal.SIGINT, signal.SIG_DFL)  # Ctrl-C ends it at once, with no traceback
    gc.disable()  # millions of small lists, and no cycle among them
    try:
        code = report(arguments.certificate, arguments.json)
    except Exception as error:
        os.write(2, f"error: {error!r}\n".encode())
    finally:
        os._exit(code)  # after a crash, Python's own code would be 1, which means "false"
