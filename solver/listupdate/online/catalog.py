"""From what a user calls an algorithm to a run of it."""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import dataclass

from listupdate.online import deterministic, randomised
from listupdate.online.base import OnlineAlgorithm
from listupdate.online.custom import Custom, CustomAlgorithm, check_signature
from listupdate.online.randomised import LONGEST_WAIT, MOST_WEIGHT
from listupdate.online.source import read_function
from listupdate.online.static import Static
from listupdate.online.strategy import Strategy, StrategyAlgorithm, read_strategy
from listupdate.problem.instance import Instance
from listupdate.runtime.errors import InputError

ALGORITHMS = ("mtf", "transpose", "frequency-count", "timestamp", "bit", "comb", "static")

# Each is called with the list's length, and then with any numbers that follow its name.
BUILT_IN: dict[str, Callable[..., OnlineAlgorithm]] = {
    "mtf": deterministic.MoveToFront,
    "transpose": deterministic.Transpose,
    "frequency-count": deterministic.FrequencyCount,
    "timestamp": deterministic.Timestamp,
    "bit": randomised.Bit,
    "comb": randomised.Comb,
    "static": Static,
    "mtf-even": lambda size: deterministic.DeterministicCounter(size, 2),
    "mtf-odd": lambda size: deterministic.DeterministicCounter(size, 2, start=1),
    "move-ahead": deterministic.MoveAhead,
    "move-fraction": deterministic.MoveFraction,
    "counter": randomised.Counter,
    "random-reset": randomised.RandomReset,
}
_USAGE = {  # of those that take numbers
    "move-ahead": "(k), where k is at least 1",
    "move-fraction": "(k), where k is at least 1",
    "counter": f"(s,v1,v2,...), where s is from 1 to {LONGEST_WAIT} and each value is below s",
    "random-reset": f"(w1,w2,...), where up to {LONGEST_WAIT} weights give w1 + 2 w2 + ... "
    f"from 1 to {MOST_WEIGHT:,}",
}
_NUMBERED = re.compile(r"(?P<name>[a-z-]+)(\((?P<inside>[0-9,{} ]*)\)|:(?P<after>[0-9:]*))?")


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
        return resolve_algorithm(read_function(path, function))
    if algorithm.endswith(".py"):
        raise InputError(f"name the function too, as in {algorithm}:my_algorithm")
    if algorithm.endswith(".json"):
        return read_strategy(algorithm)
    return _built_in(algorithm)


def start_algorithm(algorithm: Resolved, instance: Instance) -> OnlineAlgorithm:
    """Start an algorithm on an instance's list. Only `static` looks at the requests."""
    size = len(instance.initial)
    if isinstance(algorithm, Strategy):
        return StrategyAlgorithm(algorithm, size)
    if not isinstance(algorithm, BuiltIn):
        return CustomAlgorithm(algorithm, instance.initial)
    if algorithm.name == "static":
        return Static(size, instance.ranks, instance.swap_cost)
    return BUILT_IN[algorithm.name](size, *algorithm.numbers)


def _built_in(text: str) -> BuiltIn:
    spelled = _NUMBERED.fullmatch(text)
    if spelled is None or (name := spelled["name"]) not in BUILT_IN:
        raise InputError(
            f"unknown algorithm {text!r}; choose from {', '.join(BUILT_IN)}, "
            "or give file.py:function or strategy.json"
        )
    digits = re.findall("[0-9]+", spelled["inside"] or spelled["after"] or "")
    numbers = tuple(int(number[:100]) for number in digits)
    if name in _USAGE:
        try:
            BUILT_IN[name](1, *numbers)
        except (TypeError, ValueError):
            raise InputError(f"write the algorithm as {name}{_USAGE[name]}") from None
    elif numbers:
        raise InputError(f"the algorithm {name} takes no numbers")
    return BuiltIn(name, numbers)
