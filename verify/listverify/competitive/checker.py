"""Check a certificate of a competitive ratio: python checker.py CERTIFICATE.json [--json]

This file needs only Python's standard library, and may be copied out and run on its own. It
searches for nothing, and computes only with integers. Exit code 0 means that the ratio is
verified, 1 that the evidence falls short, and 2 that there is no verdict.

A *work function* gives, for each order, the least cost of serving the requests so far and ending in
it, less the least of these. It is computed here from that definition, and always names an item by
its place in the algorithm's list. A *move* is a new order of those places.

At the ratio p/q, a round gains q * the algorithm's cost - p * the optimum's growth. If potentials
from 0 up never lose less than a round gains, the gains of any sequence add up to at most the
start's potential: that is the upper bound. The lower bound is a periodic sequence, which is
replayed, or an adversary with potentials of its own. docs/ratios.md has the details.

For one algorithm, the table of its moves is taken as given, and so is a randomised one's table of
expected costs. Nothing here can know that they describe the algorithm that the file names.
"""

from __future__ import annotations

import argparse
import json
import os
import re
import signal
import sys
import textwrap
import time
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cache
from itertools import combinations, permutations
from operator import add
from pathlib import Path
from typing import Any, NamedTuple

FORMAT = "listupdate-ratio-certificate"
MOST_ITEMS = 4
MOST_BYTES = 2**28
MOST_REPLAYED = 10**6  # requests of a periodic sequence, before it comes round
MOVES = ("any", "forward-only", "stay-or-front")

_KEYS = "format version items swap_cost paid partial ratio additive_constant work_functions "
_TABLE_KEYS = "name following moves expected_costs scale"

Order = tuple[int, ...]
Work = tuple[int, ...]  # one entry for each order, the orders sorted


class Unreadable(ValueError):
    """The input is not a certificate of a ratio, or is beyond the limits."""


class FalseClaim(Exception):
    """The certificate does not prove what it claims."""


@dataclass(frozen=True)
class RatioVerdict:
    """What was proved about `subject`, and what was `assumed`. An unbounded `ratio` is None."""

    ratio: Fraction | None
    additive_constant: Fraction | None
    subject: str = field(repr=False)
    assumed: str = field(repr=False)
    seconds: float = field(default=0.0, compare=False, repr=False)

    def as_json(self) -> dict[str, Any]:
        """Return the object that `--json` prints."""
        constant = self.additive_constant
        return {
            "verified": True,
            "ratio": str(self.ratio or "unbounded"),
            "additive_constant": None if constant is None else str(constant),
            "subject": self.subject,
            "assumed": self.assumed,
        }

    def __str__(self) -> str:
        value = f"exactly {self.ratio}, with the additive constant {self.additive_constant}"
        claim = f"{self.subject} is {value if self.ratio else 'unbounded'}"
        return f"verified: {claim}.\nTaken as given: {self.assumed}."


class Rules:
    """The cost model, by its definitions."""

    def __init__(self, size: int, swap_cost: int, paid: bool, partial: bool) -> None:
        self.size, self.swap_cost, self.paid, self.partial = size, swap_cost, paid, partial
        self.orders = list(permutations(range(size)))
        pairs = [set(combinations(order, 2)) for order in self.orders]
        self.distances = [[swap_cost * len(a - b) for b in pairs] for a in pairs]
        self.start = tuple(self.distances[0])
        number = {order: index for index, order in enumerate(self.orders)}
        self.renamings = [
            [number[tuple(move[place] for place in order)] for order in self.orders]
            for move in self.orders
        ]
        self.serve = cache(self._serve)

    def access(self, place: int) -> int:
        """Return the cost of an access at a place, counted from 0."""
        return place if self.partial else place + 1

    def cost(self, place: int, move: int) -> int:
        """Return what the algorithm pays for an access, and for a move after it."""
        swapped = [(a, b) for a, b in combinations(self.orders[move], 2) if a > b]
        charged = [a for a, _ in swapped if self.paid or a != place]
        return self.access(place) + self.swap_cost * len(charged)

    def allowed(self, moves: str, place: int) -> Iterator[int]:
        """Yield the moves that may follow an access."""
        for move, order in enumerate(self.orders):
            others, target = [each for each in order if each != place], order.index(place)
            fits = target <= place if moves == "forward-only" else target in (0, place)
            if moves == "any" or (others == sorted(others) and fits):
                yield move

    def round(self, work: Work, place: int, move: int) -> tuple[Work, int]:
        """Return the work function after a request and a move, and the optimum's growth."""
        served, growth = self.serve(work, place)
        return tuple(map(served.__getitem__, self.renamings[move])), growth

    def _serve(self, work: Work, item: int) -> tuple[Work, int]:
        """Access the item in any order, and then swap to any other."""
        accessed = [w + self.access(o.index(item)) for w, o in zip(work, self.orders, strict=True)]
        served = [min(map(add, accessed, distances)) for distances in self.distances]
        growth = min(served)
        return tuple(entry - growth for entry in served), growth


class Table(NamedTuple):
    """An algorithm, by its state and the place requested. It pays `costs` / `scale`."""

    following: list[list[int]]
    moves: list[list[int]]
    costs: list[list[int]]
    scale: int


def check(certificate: dict[str, Any] | str | os.PathLike[str]) -> RatioVerdict:
    """Verify a certificate, or the file that holds one. Raises `FalseClaim` or `Unreadable`."""
    began = time.monotonic()
    data = _load(certificate) if isinstance(certificate, str | os.PathLike) else certificate
    if not isinstance(data, dict) or data.get("format") != FORMAT:
        raise Unreadable(f'not a certificate of a ratio: "format" must be "{FORMAT}"')
    if _integer(data.get("version"), "version") != 1:
        raise Unreadable(f"this checker reads version 1, not version {data['version']}")
    own = (
        "algorithm potentials prefix period"
        if "algorithm" in data
        else "moves potentials adversary"
    )
    _object(data, _KEYS + own, "the certificate")
    rules = _rules(data)
    unbounded = data["ratio"] == "unbounded" and data["additive_constant"] is None
    ratio = None if unbounded else _fraction(data["ratio"], "ratio")
    if ratio is not None and ratio < 1:
        raise FalseClaim("no ratio is below 1")
    works = [
        tuple(row) for row in _rows(data["work_functions"], len(rules.orders), "work_functions")
    ]
    verify = _check_algorithm if "algorithm" in data else _check_game
    constant, subject, assumed = verify(data, rules, ratio, works)
    if not unbounded and constant != _fraction(data["additive_constant"], "additive_constant"):
        raise FalseClaim(f"the potentials give the additive constant {constant}")
    model = f"swap cost {rules.swap_cost}, forward moves {'paid' if rules.paid else 'free'}"
    subject += f" on {rules.size} items ({model}, {'partial' if rules.partial else 'full'} costs)"
    return RatioVerdict(ratio, constant, subject, assumed, time.monotonic() - began)


def _check_algorithm(
    data: dict[str, Any], rules: Rules, ratio: Fraction | None, works: list[Work]
) -> tuple[Fraction | None, str, str]:
    table = _table(_object(data["algorithm"], _TABLE_KEYS, "the algorithm"), rules)
    prefix, period = (_integers(data[key], key, rules.size) for key in ("prefix", "period"))
    online, optimum = long_run_costs(rules, table, prefix, period)
    shown: Fraction | None = online / optimum if optimum else Fraction(1)
    if online and not optimum:
        shown = None  # unbounded
    if shown != ratio:
        raise FalseClaim(f"the periodic sequence has the ratio {shown or 'unbounded'}")
    name = ascii(data["algorithm"]["name"])
    given = "moves" if data["algorithm"]["expected_costs"] is None else "states and expected costs"
    claim = f"the competitive ratio of {name}", f"that the table of {given} in the file is {name}"
    if ratio is None:
        return None, *claim

    rows = _rows(data["potentials"], 3, "potentials")
    _integers([work for work, _, _ in rows], "the potentials' work functions", len(works))
    _integers([state for _, state, _ in rows], "the potentials' states", len(table.moves))
    value = _Potentials({(works[work], state): potential for work, state, potential in rows})
    p, q = (ratio * table.scale).as_integer_ratio()
    after = cache(rules.round)
    for (work, state), potential in value.items():
        for place, move in enumerate(table.moves[state]):
            new, growth = after(work, place, move)
            gain = q * table.costs[state][place] - p * growth
            if potential < max(0, gain + value[new, table.following[state][place]]):
                raise FalseClaim(f"a potential of state {state} is too low for place {place}")
    return Fraction(value[rules.start, 0], q * table.scale), *claim


def long_run_costs(
    rules: Rules, table: Table, prefix: list[int], period: list[int]
) -> tuple[Fraction, Fraction]:
    """Replay requests to items until all comes round. Return a period's two mean costs."""
    order, state, work = rules.orders[0], 0, rules.start
    online = optimum = 0
    seen: dict[tuple[Order, int, Work], tuple[int, int, int]] = {}
    requests = prefix
    while len(seen) * len(period) <= MOST_REPLAYED:
        for item in requests:
            place = order.index(item)
            move = table.moves[state][place]
            work, growth = rules.round(work, place, move)
            online, optimum = online + table.costs[state][place], optimum + growth
            order = tuple(order[each] for each in rules.orders[move])
            state = table.following[state][place]
        if (order, state, work) in seen:
            old_online, old_optimum, old_rounds = seen[order, state, work]
            rounds = len(seen) - old_rounds
            mean = Fraction(online - old_online, rounds * table.scale)
            return mean, Fraction(optimum - old_optimum, rounds)
        seen[order, state, work], requests = (online, optimum, len(seen)), period
    raise Unreadable(f"the periodic sequence does not come round in {MOST_REPLAYED:,} requests")


def _check_game(
    data: dict[str, Any], rules: Rules, ratio: Fraction | None, works: list[Work]
) -> tuple[Fraction, str, str]:
    moves, potentials = data["moves"], _integers(data["potentials"], "potentials")
    adversary = _rows(data["adversary"], 2, "adversary")
    _integers([place for place, _ in adversary], "the adversary's places", rules.size)
    if moves not in MOVES or ratio is None or not len(works) == len(potentials) == len(adversary):
        raise Unreadable(
            f"a game needs moves from {', '.join(MOVES)}, a finite ratio, and a potential and an "
            "entry of the adversary for each work function"
        )
    upper = _Potentials(zip(works, potentials, strict=True))
    lower = _Potentials(zip(works, (potential for _, potential in adversary), strict=True))
    if rules.start not in upper or len(upper) < len(works):
        raise FalseClaim("the work functions lack the start, or one of them is repeated")
    p, q = ratio.as_integer_ratio()
    options = [
        [(move, rules.cost(place, move)) for move in rules.allowed(moves, place)]
        for place in range(rules.size)
    ]

    def least(value: _Potentials, work: Work, place: int) -> int:
        rounds = ((cost, *rules.round(work, place, move)) for move, cost in options[place])
        return min(q * cost - p * growth + value[new] for cost, new, growth in rounds)

    for number, (work, (chosen, _)) in enumerate(zip(works, adversary, strict=True)):
        if upper[work] < max(0, *(least(upper, work, place) for place in range(rules.size))):
            raise FalseClaim(f"the algorithm's potential is too low at work function {number}")
        # Every request must cost something, or the adversary could wait for ever and prove nothing.
        if ratio > 1 and (rules.access(chosen) < 1 or least(lower, work, chosen) < lower[work]):
            raise FalseClaim(f"the adversary's request falls short at work function {number}")
    kind = "" if moves == "any" else f"{moves} "
    subject = f"the least competitive ratio of a deterministic {kind}algorithm"
    return Fraction(upper[rules.start], q), subject, "only the cost model"


class _Potentials(dict[Any, int]):
    """Looked up by whole work functions, so no two are ever confused."""

    def __missing__(self, key: Any) -> int:
        raise FalseClaim("requests reach a state that has no potential")


def _rules(data: dict[str, Any]) -> Rules:
    size, swap_cost = _integer(data["items"], "items"), _integer(data["swap_cost"], "swap_cost")
    if not (1 <= size <= MOST_ITEMS and swap_cost >= 1):
        raise Unreadable(f"items must be from 1 to {MOST_ITEMS}, and swap_cost at least 1")
    paid, partial = data["paid"], data["partial"]
    if type(paid) is not bool or type(partial) is not bool or (swap_cost > 1 and not paid):
        raise Unreadable("paid and partial must be true or false, and paid true above swap cost 1")
    return Rules(size, swap_cost, paid, partial)


def _table(data: dict[str, Any], rules: Rules) -> Table:
    moves = _rows(data["moves"], rules.size, "moves", len(rules.orders))
    following = _rows(data["following"], rules.size, "following", len(moves))
    scale = _integer(data["scale"], "scale")
    if data["expected_costs"] is None:
        cost = cache(rules.cost)
        costs = [[scale * cost(place, move) for place, move in enumerate(row)] for row in moves]
    else:
        costs = _rows(data["expected_costs"], rules.size, "expected_costs")
        if any(min(row) < scale * rules.access(0) for row in costs):
            raise Unreadable("expected_costs: an entry is below the cost of the cheapest access")
    if scale < 1 or not 0 < len(moves) == len(following) == len(costs):
        raise Unreadable("the algorithm needs a positive scale, and tables of one length")
    return Table(following, moves, costs, scale)


def _object(value: Any, keys: str, what: str) -> dict[str, Any]:
    if not isinstance(value, dict) or value.keys() != set(keys.split()):
        raise Unreadable(f"{what} must have exactly the keys {', '.join(keys.split())}")
    return value


def _rows(value: Any, width: int, what: str, below: int | None = None) -> list[list[int]]:
    if not isinstance(value, list) or any(len(_integers(r, what, below)) != width for r in value):
        raise Unreadable(f"{what} must be an array of rows of {width} integers")
    return value


def _integers(value: Any, what: str, below: int | None = None) -> list[int]:
    if not isinstance(value, list) or not set(map(type, value)) <= {int}:
        raise Unreadable(f"{what}: expected an array of integers")
    if max(map(abs, value), default=0) >= 10**30:
        raise Unreadable(f"{what}: expected integers of at most 30 digits")
    if below is not None and not all(0 <= each < below for each in value):
        raise Unreadable(f"{what}: expected integers from 0 to {below - 1}")
    return value


def _integer(value: Any, what: str) -> int:
    if type(value) is not int or abs(value) >= 10**30:
        raise Unreadable(f"{what}: expected an integer of at most 30 digits")
    return value


def _fraction(value: Any, what: str) -> Fraction:
    if not isinstance(value, str) or not re.fullmatch("[0-9]{1,30}(/[1-9][0-9]{0,29})?", value):
        raise Unreadable(f'{what}: expected a fraction such as "8/5"')
    return Fraction(value)


def _load(path: str | os.PathLike[str]) -> Any:
    def unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        if len(dict(pairs)) < len(pairs):
            raise ValueError("an object repeats a key")
        return dict(pairs)

    try:
        return json.loads(_text(path), object_pairs_hook=unique)
    except (OSError, ValueError, RecursionError) as error:
        raise Unreadable(f"cannot read {str(path)!r}: {error}") from None


def _text(path: str | os.PathLike[str]) -> str:
    if path == "-" and sys.stdin is None:
        raise ValueError("standard input is closed")
    data = bytearray()
    with sys.stdin.buffer if path == "-" else Path(path).open("rb") as file:
        while piece := file.read(2**20):
            data += piece
            if len(data) > MOST_BYTES:
                raise ValueError(f"it has more than {MOST_BYTES:,} bytes")
    text = data.decode(json.detect_encoding(data), "surrogatepass")
    # Arrays take much memory, and none in a certificate is shorter than "[0,0],", so count first.
    if sum(map(text.count, "[{")) > 1000 + (len(text) - text.count(" ") - text.count("\n")) // 6:
        raise ValueError("it has more arrays and objects than a certificate of its size")
    return text


def report(certificate: dict[str, Any] | str, as_json: bool) -> int:
    """Check a certificate or its file, print the verdict, and return the exit code."""
    try:
        verdict = check(certificate)
    except (FalseClaim, Unreadable, MemoryError) as error:
        false, reason = isinstance(error, FalseClaim), str(error) or "out of memory"
        if as_json:
            print(json.dumps({"verified": False, "ratio": None, "reason": reason}), flush=True)
        with suppress(OSError, AttributeError):  # a full or closed stderr changes no verdict
            sys.stderr.write(f"{'rejected' if false else 'error'}: {reason}\n")
        return 1 if false else 2
    wrapper = textwrap.TextWrapper(80, break_long_words=False, break_on_hyphens=False)
    text = "\n".join(map(wrapper.fill, str(verdict).splitlines()))
    print(json.dumps(verdict.as_json()) if as_json else text, flush=True)
    return 0


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description="Check a certificate of a competitive ratio.")
    parser.add_argument("certificate", help="a JSON file, or - for stdin")
    parser.add_argument("--json", action="store_true", help="print one JSON object")
    arguments, code = parser.parse_args(), 2
    signal.signal(signal.SIGINT, signal.SIG_DFL)  # Ctrl-C ends it at once, with no traceback
    try:
        code = report(arguments.certificate, arguments.json)
    except Exception as error:
        os.write(2, f"error: {error!r}\n".encode())
    finally:
        os._exit(code)  # after a crash, Python's own code would be 1, which means "false"
