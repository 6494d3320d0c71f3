"""From what a user calls an algorithm to a run of it."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from random import Random
from typing import Any

from listupdate.online import deterministic, randomised
from listupdate.online.base import OnlineAlgorithm
from listupdate.online.custom import Custom, CustomAlgorithm, check_signature
from listupdate.online.randomised import LONGEST_WAIT, MOST_WEIGHT
from listupdate.online.source import read_function
from listupdate.online.static import Static
from listupdate.online.strategy import Strategy, StrategyAlgorithm, read_strategy
from listupdate.online.tuning import DEAREST_SWAP, TUNED
from listupdate.problem.dynamic import DynamicInstance
from listupdate.problem.instance import Instance
from listupdate.runtime.errors import InputError

ALGORITHMS = ("mtf", "transpose", "frequency-count", "timestamp", "bit", "comb", "static")


def _timestamp(size: int, *numbers: Any, **named: Any) -> OnlineAlgorithm:
    kind = randomised.RandomTimestamp if numbers or named else deterministic.Timestamp
    return kind(size, *numbers, **named)


# Each is called with the list's length, and then with any numbers that follow its name.
BUILT_IN: dict[str, Callable[..., OnlineAlgorithm]] = {
    "mtf": deterministic.MoveToFront,
    "transpose": deterministic.Transpose,
    "frequency-count": deterministic.FrequencyCount,
    "timestamp": _timestamp,
    "bit": randomised.Bit,
    "comb": randomised.Comb,
    "static": Static,
    "mtf-even": partial(deterministic.DeterministicCounter, k=2),
    "mtf-odd": partial(deterministic.DeterministicCounter, k=2, start=1),
    "move-ahead": deterministic.MoveAhead,
    "move-fraction": deterministic.MoveFraction,
    "deterministic-counter": deterministic.DeterministicCounter,
    "counter": randomised.Counter,
    "random-reset": randomised.RandomReset,
}
_USAGE = {  # of those that take numbers: their names, and what they must be
    "timestamp": ("(k,p)", f"k is from 1 to {LONGEST_WAIT} and p is a chance, such as 0.458"),
    "move-ahead": ("(k)", "k is at least 1"),
    "move-fraction": ("(k)", "k is at least 1"),
    "deterministic-counter": ("(k)", "k is at least 1"),
    "counter": ("(s,v1,v2,...)", f"s is from 1 to {LONGEST_WAIT} and each value is below s"),
    "random-reset": (
        "(w1,w2,...)",
        f"whole weights give w1 + 2 w2 + ... from 1 to {MOST_WEIGHT}, "
        "or with a chance as random-reset(k=3,p=0.215)",
    ),
}
_SPELLED = re.compile(r"(?P<name>[a-z-]+)(\((?P<inside>[^()]*)\)|:(?P<after>.*))?")
_NUMBER = re.compile(r"(?:([kp])=)?([0-9]+|[0-9]?\.[0-9]{1,9})")


@dataclass(frozen=True)
class BuiltIn:
    """A built-in algorithm's name, and any numbers that follow it, bare or as in `k=2`."""

    name: str
    numbers: tuple[int | Fraction, ...] = ()
    named: tuple[tuple[str, int | Fraction], ...] = ()

    def start(self, size: int) -> OnlineAlgorithm:
        """Return a new run on a list of this length."""
        return BUILT_IN[self.name](size, *self.numbers, **dict(self.named))

    def __str__(self) -> str:
        named = (f"{key}={value}" for key, value in self.named)
        return ":".join([self.name, *map(str, self.numbers), *named])


Algorithm = str | Strategy | Custom
Algorithms = Iterable[Algorithm] | Mapping[str, Algorithm]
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


def resolve_all(algorithms: Algorithms) -> dict[str, Resolved]:
    """Return the algorithms by their names."""
    if isinstance(algorithms, str) or not isinstance(algorithms, Iterable):
        raise InputError('algorithms takes a list, such as ["mtf", my_function]')
    if isinstance(algorithms, Mapping):
        return {name: resolve_algorithm(each) for name, each in algorithms.items()}
    named = {}
    for each in algorithms:
        name = each if isinstance(each, str) else getattr(each, "__name__", type(each).__name__)
        if name in named:
            raise InputError(f"two algorithms are called {name!r}; name them in a dict")
        named[name] = resolve_algorithm(each)
    return named


def start_algorithm(
    algorithm: Resolved, instance: Instance, rng: Random | None = None
) -> OnlineAlgorithm:
    """Start an algorithm on an instance's list. Only `static` looks at the requests."""
    if not applies_to(instance, algorithm):
        raise InputError("static and saved strategies have no meaning with inserts and deletes")
    size = len(instance.items)
    if isinstance(algorithm, Strategy):
        return StrategyAlgorithm(algorithm, size)
    if not isinstance(algorithm, BuiltIn):
        return CustomAlgorithm(algorithm, instance, rng)
    if algorithm.name == "static":
        return Static(size, instance.ranks, instance.swap_cost)
    choice = tuned_choice(algorithm, instance.swap_cost)
    return (algorithm if choice is None else _built_in(choice)).start(size)


def applies_to(instance: Instance, algorithm: Resolved) -> bool:
    """Say whether an algorithm has a meaning there. Some need a list that keeps its items."""
    needs_static = isinstance(algorithm, Strategy) or algorithm == BuiltIn("static")
    return not (needs_static and isinstance(instance, DynamicInstance))


def tuned_choice(algorithm: Resolved, swap_cost: int) -> str | None:
    """Return what a `tuned-` name stands for at this swap cost, or None for another algorithm."""
    if not isinstance(algorithm, BuiltIn) or algorithm.name not in TUNED:
        return None
    if swap_cost > DEAREST_SWAP:
        raise InputError(f"{algorithm.name} takes a swap cost of at most {DEAREST_SWAP:,}")
    return TUNED[algorithm.name](swap_cost)


def _built_in(text: str) -> BuiltIn:
    """Read a name such as `mtf`, `counter(7,0,2)`, `counter:7` or `timestamp(k=2,p=0.5)`."""
    spelled = _SPELLED.fullmatch(text.lower())
    if spelled is None or (name := spelled["name"]) not in BUILT_IN | TUNED:
        raise _unknown(text)
    listed = re.sub(" *= *", "=", spelled["inside"] or spelled["after"] or "")
    numbers, named = [], []
    for word in re.findall("[^,:{} ]+", listed):
        if (match := _NUMBER.fullmatch(word)) is None:
            raise _unknown(text)
        key, digits = match.groups()
        value = Fraction(digits) if "." in digits else int(digits[:100])
        if key is None:
            numbers.append(value)
        else:
            named.append((key, value))
    algorithm = BuiltIn(name, tuple(numbers), tuple(named))
    if name in _USAGE:
        try:
            algorithm.start(1)
        except (TypeError, ValueError):
            usage = ", where ".join(_USAGE[name])
            raise InputError(f"write the algorithm as {name}{usage}") from None
    elif numbers or named:
        raise InputError(f"the algorithm {name} takes no numbers")
    return algorithm


def _unknown(text: str) -> InputError:
    plain = [name for name in BUILT_IN if name in ALGORITHMS or name not in _USAGE]
    numbered = [name + numbers for name, (numbers, _) in _USAGE.items()]
    return InputError(
        f"unknown algorithm {text!r}; choose from {', '.join([*plain, *numbered, *TUNED])}, "
        "or give file.py:function or strategy.json"
    )
