"""Check a listupdate certificate: python checker.py CERTIFICATE.json [--json]

This file needs only Python's standard library, and may be copied out and run on its own. It
searches for nothing, and computes only with integers. Exit code 0 means that the claim is
verified, 1 that it is false or its evidence falls short, and 2 that the file cannot be read.

The upper bound is a schedule, which is replayed. For the lower bound, a schedule costs 1 a request
plus a share for each pair of items: the requests to one while the other is in front, and their
swaps. Call a pair a < b at access t a *cell*, with the value 1 if a is in front. Given the values
of some cells, the least total of the shares is a sum of small terms (`_decompose`). No list has a
cycle, so adding y * ([a<b] + [b<c] + [c<a] - 2) with y >= 0 makes no schedule dearer, and the least
value of the result is still easy to find (`_leaf_bound`). docs/certificates.md has the details.

Items are numbered by their place in the initial list. They, steps and positions count from 0.
"""

from __future__ import annotations

import argparse
import json
import os
import sys
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

MOST_BYTES = 2**29
MOST_WORK = 10**9  # items times requests, and also the schedule's swaps
NUMBERS_BELOW = 10**100
DEEPEST = 100  # branches along one path of a tree

_KEYS = "format version list requests swap_cost cost lower_bound schedule parts"
Cell = tuple[int, int, int]  # (a, b, t) with a < b


class Unreadable(ValueError):
    """The input is not a certificate, or is beyond the limits."""


class FalseClaim(Exception):
    """The certificate does not prove what it claims."""


@dataclass(frozen=True)
class Verdict:
    """What was proved: the optimum lies between `lower_bound` and `cost`."""

    cost: int
    lower_bound: int
    items: int
    requests: int
    swap_cost: int

    def __str__(self) -> str:
        claim = f"is exactly {self.cost}"
        if self.lower_bound < self.cost:
            claim = f"lies in the interval [{self.lower_bound}, {self.cost}]"
        sizes = f"items: {self.items}, requests: {self.requests}, swap cost: {self.swap_cost}"
        return f"verified: the optimum {claim} ({sizes})"


@dataclass
class _Part:
    """The term sum(unary[c] * x[c] + link[c] * x[c] * (1 - x[the next cell])), and its proof."""

    triangles: list[list[int]]
    tree: Any
    unary: dict[Cell, int] = field(default_factory=dict)  # each pair's cells together, by time
    link: dict[Cell, int] = field(default_factory=dict)


def check(certificate: dict[str, Any] | str | os.PathLike[str]) -> Verdict:
    """Verify a certificate, or the file that holds one. Raises `FalseClaim` or `Unreadable`."""
    data = _load(certificate) if isinstance(certificate, str | os.PathLike) else certificate
    if not isinstance(data, dict) or data.get("format") != "listupdate-certificate":
        raise Unreadable('not a certificate: "format" must be "listupdate-certificate"')
    if _integer(data.get("version"), "version") != 1:
        raise Unreadable(f"this checker reads version 1, not version {data['version']}")
    _object(data, _KEYS, "the certificate")
    size, requests = _instance(data["list"], data["requests"])
    price, cost, claimed = (_integer(data[k], k) for k in ("swap_cost", "cost", "lower_bound"))
    if price < 1:
        raise Unreadable("swap_cost must be at least 1")
    parts = [_part(each, size, len(requests)) for each in _array(data["parts"], "parts")]

    replayed = _replay(size, requests, price, _array(data["schedule"], "schedule"))
    if replayed != cost:
        raise FalseClaim(f"the schedule costs {replayed}, not {cost}")
    bound = len(requests) + _decompose(size, requests, price, parts)
    bound += sum(_tree_bound(part, part.tree, {}) for part in parts)
    if not 0 <= claimed <= min(bound, cost):
        raise FalseClaim(f"the evidence proves the lower bound {bound}, not {claimed}")
    return Verdict(cost, claimed, size, len(requests), price)


def _replay(size: int, requests: list[int], price: int, moves: list[Any]) -> int:
    """Return the schedule's cost. A move (step, source, target) comes before that step's access."""
    swaps = latest = 0
    for move in moves:
        step, source, target = _integers(move, 3, "a move")
        if not (latest <= step < len(requests) and 0 <= source < size and 0 <= target < size):
            raise FalseClaim(f"the move {move} is out of range or out of order")
        swaps, latest = swaps + abs(source - target), step
    if swaps > MOST_WORK:
        raise Unreadable(f"the schedule has more than {MOST_WORK:,} swaps")

    order, cost, done = list(range(size)), price * swaps, 0
    for step, item in enumerate(requests):
        while done < len(moves) and moves[done][0] == step:
            _, source, target = moves[done]
            if source < target:
                order[source : target + 1] = [*order[source + 1 : target + 1], order[source]]
            else:
                order[target : source + 1] = [order[source], *order[target:source]]
            done += 1
        cost += order.index(item) + 1
    return cost


def _decompose(size: int, requests: list[int], price: int, parts: list[_Part]) -> int:
    """Fill in the parts' terms. With the constant returned, they bound the pairs' shares below."""
    owner: dict[Cell, _Part] = {}
    for part in parts:
        for triangle in part.triangles:
            for cell, _ in _sides(triangle):
                if owner.setdefault(cell, part) is not part:
                    raise FalseClaim(f"the triangle {triangle} shares a cell with another part")
    cells_of: dict[tuple[int, int], list[Cell]] = defaultdict(list)
    for cell in sorted(owner):
        cells_of[cell[:2]].append(cell)

    # A pair's events: 2t + 1 for a request to a at step t, and 2t for a request to b.
    even: list[list[int]] = [[] for _ in range(size)]
    for step, item in enumerate(requests):
        even[item].append(2 * step)
    odd = [[event + 1 for event in events] for events in even]

    constant = 0
    for a, b in _pairs(size, set(requests), cells_of):
        events = sorted(odd[a] + even[b])
        done, last = 0, None  # `last` is the previous cell; at the start, a is in front
        for cell in cells_of.get((a, b), ()):
            part, reached = owner[cell], bisect_left(events, 2 * cell[2])
            m10, m11 = _walk(events[done:reached], price, 0, price)
            m00, m01 = _walk(events[done:reached], 0, price, price) if last else (m10, m11)
            # From x at `last` to y at `cell`, the least cost is, for all four cases,
            # m00 + (m11 - m01) x + (m01 - m00) y + link x (1 - y).
            link = m01 + m10 - m00 - m11
            constant += m00
            part.unary[cell] = m01 - m00
            if last:
                owner[last].unary[last] += m11 - m01
                if owner[last] is part:
                    part.link[last] = link
                else:
                    constant += min(link, 0)
            requested = requests[cell[2]]  # the cell's own access costs 1 - y for a, and y for b
            constant += requested == a
            part.unary[cell] += (requested == b) - (requested == a)
            done, last = reached + (requested in (a, b)), cell
        from_one = min(_walk(events[done:], price, 0, price))
        from_zero = min(_walk(events[done:], 0, price, price)) if last else from_one
        constant += from_zero
        if last:
            owner[last].unary[last] += from_one - from_zero
    return constant


def _pairs(size: int, requested: set[int], named: dict[Any, Any]) -> Iterator[tuple[int, int]]:
    """Yield, once each, the pairs with a request or a cell. Any other's least share is 0."""
    for item in requested:
        yield from ((item, other) for other in range(item + 1, size))
        yield from ((other, item) for other in range(item) if other not in requested)
    yield from (pair for pair in named if requested.isdisjoint(pair))


def _walk(events: list[int], zero: int, one: int, price: int) -> tuple[int, int]:
    """Take the least costs of having b in front, and of having a in front, through the events."""
    for event in events:
        if event & 1:
            if zero < one + price:
                zero += 1
        elif one < zero + price:
            one += 1
    return zero, one


def _tree_bound(part: _Part, node: Any, fixed: dict[Cell, bool]) -> int:
    """Bound the part's term below, over the schedules that give the `fixed` cells those values."""
    if not isinstance(node, dict) or "branch" not in node:
        return _leaf_bound(part, _object(node, "denominator multipliers", "a leaf"), fixed)
    if len(fixed) == DEEPEST:
        raise Unreadable(f"a tree is more than {DEEPEST} branches deep")
    step, a, b = _integers(_object(node, "branch yes no", "a branch")["branch"], 3, "a branch")
    cell = (min(a, b), max(a, b), step)
    if cell not in part.unary or cell in fixed:
        raise FalseClaim(f"the branch {node['branch']} is not on an open cell of its part")
    return min(
        _tree_bound(part, node["yes"], {**fixed, cell: a < b}),
        _tree_bound(part, node["no"], {**fixed, cell: a > b}),
    )


def _leaf_bound(part: _Part, leaf: dict[str, Any], fixed: dict[Cell, bool]) -> int:
    """Minimise the part's term plus the weighted triangles over all values, and round up."""
    scale = _integer(leaf["denominator"], "a denominator")
    weights = _integers(leaf["multipliers"], len(part.triangles), "a leaf's multipliers")
    if scale < 1 or any(weight < 0 for weight in weights):
        raise FalseClaim("a multiplier is negative, or its denominator is not positive")
    unary, constant = {cell: scale * term for cell, term in part.unary.items()}, 0
    for weight, triangle in zip(weights, part.triangles, strict=True):
        constant -= 2 * weight
        for cell, forward in _sides(triangle):  # the side is x if forward, and otherwise 1 - x
            unary[cell] += weight if forward else -weight
            constant += 0 if forward else weight

    least, link = {False: 0}, 0  # by the latest cell's value
    for cell, term in unary.items():
        least = {
            y: term * y + min(so_far + link * (x and not y) for x, so_far in least.items())
            for y in ([fixed[cell]] if cell in fixed else [False, True])
        }
        link = scale * part.link.get(cell, 0)
    return -(-(constant + min(least.values())) // scale)


def _sides(triangle: list[int]) -> list[tuple[Cell, bool]]:
    step, a, b, c = triangle
    return [((min(p, q), max(p, q), step), p < q) for p, q in ((a, b), (b, c), (c, a))]


def _part(value: Any, size: int, length: int) -> _Part:
    triangles = _array(_object(value, "triangles tree", "a part")["triangles"], "triangles")
    for triangle in triangles:
        step, *items = _integers(triangle, 4, "a triangle")
        if not (
            0 <= step < length and len(set(items)) == 3 and 0 <= min(items) < max(items) < size
        ):
            raise FalseClaim(f"the triangle {triangle} is out of range or repeats an item")
    return _Part(triangles, value["tree"])


def _instance(items: Any, requests: Any) -> tuple[int, list[int]]:
    if len(_array(items, "list")) * len(_array(requests, "requests")) > MOST_WORK:
        raise Unreadable(f"items times requests is more than {MOST_WORK:,}")
    if not set(map(type, items + requests)) <= {str, int}:
        raise Unreadable("every item must be a string or an integer")
    index = {item: rank for rank, item in enumerate(items)}
    if len(index) < len(items):
        raise Unreadable("the list repeats an item")
    if not index.keys() >= set(requests):
        raise Unreadable("a requested item is not in the list")
    return len(items), [index[item] for item in requests]


def _object(value: Any, keys: str, what: str) -> dict[str, Any]:
    if not isinstance(value, dict) or value.keys() != set(keys.split()):
        raise Unreadable(f"{what} must have exactly the keys {', '.join(keys.split())}")
    return value


def _array(value: Any, what: str) -> list[Any]:
    if not isinstance(value, list):
        raise Unreadable(f"{what} must be an array")
    return value


def _integers(value: Any, count: int, what: str) -> list[int]:
    if len(_array(value, what)) != count:
        raise Unreadable(f"{what} must be an array of length {count}")
    return [_integer(each, what) for each in value]


def _integer(value: Any, what: str) -> int:
    if type(value) is not int or abs(value) >= NUMBERS_BELOW:
        raise Unreadable(f"{what}: expected an integer of at most 100 digits")
    return value


def _load(path: str | os.PathLike[str]) -> Any:
    def unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        if len(mapping := dict(pairs)) < len(pairs):
            raise ValueError("an object repeats a key")
        return mapping

    try:
        with sys.stdin.buffer if path == "-" else Path(path).open("rb") as file:
            if len(text := file.read(MOST_BYTES + 1)) > MOST_BYTES:
                raise ValueError(f"it has more than {MOST_BYTES:,} bytes")
        return json.loads(text, object_pairs_hook=unique)
    except (OSError, ValueError, RecursionError) as error:
        cause = "it is nested too deeply" if isinstance(error, RecursionError) else error
        raise Unreadable(
            f"cannot read {str(path)!r}: {getattr(cause, 'strerror', cause)}"
        ) from None


def report(path: str, as_json: bool) -> int:
    """Check a file, print the verdict, and return the exit code."""
    try:
        verdict = check(path)
    except (FalseClaim, Unreadable) as error:
        if as_json:
            unproved = {"cost": None, "lower_bound": None, "reason": str(error)}
            print(json.dumps({"verified": False, **unproved}))
        print(
            f"{'rejected' if isinstance(error, FalseClaim) else 'error'}: {error}", file=sys.stderr
        )
        return 1 if isinstance(error, FalseClaim) else 2
    proved = {"verified": True, "cost": verdict.cost, "lower_bound": verdict.lower_bound}
    print(json.dumps(proved) if as_json else verdict)
    return 0


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description="Check a listupdate certificate.")
    parser.add_argument("certificate", help="a JSON file, or - for stdin")
    parser.add_argument("--json", action="store_true", help="print one JSON object")
    arguments = parser.parse_args()
    sys.exit(report(arguments.certificate, arguments.json))
