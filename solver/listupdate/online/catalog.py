"""From what a user calls an algorithm to its `OnlineAlgorithm`."""

from __future__ import annotations

import math
import re
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass

from listupdate.online import algorithms
from listupdate.online.base import OnlineAlgorithm
from listupdate.online.custom import Custom, CustomPlayer, check_signature
from listupdate.online.source import read_function
from listupdate.online.static import Static
from listupdate.online.strategy import Strategy, StrategyPlayer, read_strategy
from listupdate.problem.instance import Instance
from listupdate.runtime.errors import InputError

ALGORITHMS = ("mtf", "transpose", "frequency-count", "timestamp", "bit", "comb", "static")

_LONGEST_WAIT = 100
_MOST_WEIGHT = 10**6  # of one item's stamps, which keeps the kernels' sums in 64 bits
_NUMBERED = re.compile(r"(?P<name>[a-z-]+)(\((?P<inside>[0-9,{} ]*)\)|:(?P<after>[0-9:]*))?")

_Maker = Callable[[int], OnlineAlgorithm]


@dataclass(frozen=True)
class BuiltIn:
    """A built-in algorithm's name, and its numbers if it takes any."""

    name: str
    numbers: tuple[int, ...]


Algorithm = str | Strategy | Custom
Resolved = BuiltIn | Strategy | Custom


def resolve_algorithm(algorithm: Algorithm | Resolved) -> Resolved:
    """Read any file that the algorithm names, and refuse what is no algorithm.

    The result can be sent to another process, and be used in the algorithm's place.
    """
    if isinstance(algorithm, BuiltIn | Strategy):
        return algorithm
    if not isinstance(algorithm, str):
        check_signature(algorithm)
        return algorithm
    path, _, function = algorithm.rpartition(":")
    if path.endswith(".py"):
        return read_function(path, function)
    if algorithm.endswith(".py"):
        raise InputError(f"name the function too, as in {algorithm}:my_algorithm")
    if algorithm.endswith(".json"):
        return read_strategy(algorithm)
    spelled = _NUMBERED.fullmatch(algorithm)
    if spelled is None or spelled["name"] not in (*ALGORITHMS, *_PLAIN, *_FAMILIES):
        names = [*dict.fromkeys([*ALGORITHMS, *_PLAIN]), *(each[0] for each in _FAMILIES.values())]
        raise InputError(
            f"unknown algorithm {algorithm!r}; choose from {', '.join(names)}, "
            "or give file.py:function or strategy.json"
        )
    numbers = re.findall("[0-9]+", spelled["inside"] or spelled["after"] or "")
    found = BuiltIn(spelled["name"], tuple(int(number[:100]) for number in numbers))
    if found.name in _FAMILIES:
        _maker(found)
    elif numbers:
        raise InputError(f"the algorithm {found.name} takes no numbers")
    return found


def start_algorithm(algorithm: Resolved, instance: Instance) -> OnlineAlgorithm:
    """Start an algorithm on an instance's list. Only `static` looks at the requests."""
    size = len(instance.initial)
    if isinstance(algorithm, Strategy):
        return StrategyPlayer(algorithm, size)
    if not isinstance(algorithm, BuiltIn):
        return CustomPlayer(algorithm, instance.initial)
    if algorithm.name == "static":
        return Static(instance.ranks, size, instance.swap_cost)
    return _maker(algorithm)(size)


def _maker(algorithm: BuiltIn) -> _Maker:
    if algorithm.name in _PLAIN:
        return _PLAIN[algorithm.name]
    form, rule, family = _FAMILIES[algorithm.name]
    if (maker := family(*algorithm.numbers)) is None:
        raise InputError(f"write the algorithm as {form}, where {rule}")
    return maker


def _move_ahead(step: int = 0, *more: int) -> _Maker | None:
    return None if more or step < 1 else lambda size: algorithms.MoveAhead(size, step)


def _move_fraction(divisor: int = 0, *more: int) -> _Maker | None:
    return None if more or divisor < 1 else lambda size: algorithms.MoveFraction(size, divisor)


def _counter(*numbers: int) -> _Maker | None:
    """The waits between moves are the gaps between the chosen values, round the circle."""
    modulus, *values = numbers or (7, 0, 2, 4)
    chosen = sorted(set(values or [0]))
    if not chosen[-1] < modulus <= _LONGEST_WAIT:
        return None
    gaps = Counter(b - a for a, b in zip(chosen, [*chosen[1:], chosen[0] + modulus], strict=True))
    return _random_reset(*(gaps[wait] for wait in range(1, max(gaps) + 1)))


def _random_reset(*numbers: int) -> _Maker | None:
    weights = numbers or (0, 26, 15)  # 15/41 is within 0.0002 of (sqrt(3) - 1) / 2
    if not any(weights):
        return None
    longest = max(wait for wait, weight in enumerate(weights, 1) if weight)
    waits = [weight // math.gcd(*weights) for weight in weights[:longest]]
    if longest > _LONGEST_WAIT or sum(j * w for j, w in enumerate(waits, 1)) > _MOST_WEIGHT:
        return None
    return lambda size: algorithms.RandomWaits(size, waits)


_PLAIN: dict[str, _Maker] = {
    "mtf": lambda size: algorithms.MoveFraction(size, 1),
    "transpose": lambda size: algorithms.MoveAhead(size, 1),
    "frequency-count": algorithms.FrequencyCount,
    "timestamp": algorithms.Timestamp,
    "bit": lambda size: algorithms.RandomWaits(size, algorithms.BIT_WAITS),
    "comb": algorithms.Comb,
    "mtf-even": lambda size: algorithms.EveryOther(size, 0),
    "mtf-odd": lambda size: algorithms.EveryOther(size, 1),
}

# How each family is written, what its numbers must be, and what makes it or returns None.
_FAMILIES: dict[str, tuple[str, str, Callable[..., _Maker | None]]] = {
    "move-ahead": ("move-ahead(k)", "k is at least 1", _move_ahead),
    "move-fraction": ("move-fraction(k)", "k is at least 1", _move_fraction),
    "counter": (
        "counter(s,v1,v2,...)",
        f"s is from 1 to {_LONGEST_WAIT} and each value is below s",
        _counter,
    ),
    "random-reset": (
        "random-reset(w1,w2,...)",
        f"up to {_LONGEST_WAIT} weights give w1 + 2 w2 + ... from 1 to {_MOST_WEIGHT:,}",
        _random_reset,
    ),
}
