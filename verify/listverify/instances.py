"""Small instances on the list a, b, c...: spelling, enumerating, drawing and shrinking them."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import asdict, dataclass
from functools import cache
from itertools import product
from typing import Any

from listupdate import Instance, generate
from listupdate.runtime.control import Stopped
from listverify import sizes

_KINDS = ("uniform", "bursty", "periodic")
_LONGEST_WORD = 60


def lettered(ranks: Iterable[int], items: int, swap_cost: int = 1) -> Instance:
    """Return the instance with these requests, where item 0 is a, item 1 is b, and so on."""
    names = _names(items)
    return Instance((names[rank] for rank in ranks), names, swap_cost)


@cache
def _names(items: int) -> tuple[Hashable, ...]:
    """Return the generators' list: letters, or x01, x02... past 26 items."""
    return generate("uniform", items, 0).initial if items else ()


def every_instance(items: int, length: int) -> Iterator[Instance]:
    """Yield all request sequences of one length, in dictionary order."""
    return (lettered(ranks, items) for ranks in product(range(items), repeat=length))


@dataclass(frozen=True)
class RandomInstances:
    """An endless series of random instances, one for each numbered trial, fixed by the seed."""

    items: int
    length: int
    seed: int

    def __post_init__(self) -> None:
        sizes.require(1, items=self.items, length=self.length)
        sizes.require(0, seed=self.seed)

    def seed_of(self, trial: int) -> int:
        """Return a trial's own seed, which no other trial of any campaign has."""
        return self.seed << 64 | trial

    def instance(self, trial: int, kind: str | None = None) -> Instance:
        """Return a trial's instance. Unless `kind` is given, the kinds take turns."""
        kind = kind or _KINDS[trial % len(_KINDS)]
        return generate(kind, self.items, self.length, self.seed_of(trial))

    def settings(self, experiment: str, **more: Any) -> dict[str, Any]:
        """Return the settings of an experiment on these instances, for its state file."""
        return {"experiment": experiment, **asdict(self), **more}

    def __str__(self) -> str:
        return f"{self.length:,} requests on {self.items} items, seed {self.seed}"


def item_name(item: Hashable) -> str:
    """Name an item in full, in quotes if it is blank, holds a space or cannot be printed."""
    name = str(item)
    return name if name and " " not in name and name.isprintable() else repr(name)


def describe(instance: Instance) -> str:
    """Write an instance as `abc / bccca`, with spaces after long names and in long words."""
    names = [item_name(item) for item in instance.initial]
    space = "" if all(len(name) == 1 for name in names) else " "

    def spelled(ranks: Sequence[int]) -> str:
        step = 10 if len(ranks) > _LONGEST_WORD else _LONGEST_WORD
        words = (ranks[start : start + step] for start in range(0, len(ranks), step))
        return " ".join(space.join(names[rank] for rank in word) for word in words)

    price = f", swap cost {instance.swap_cost}" if instance.swap_cost != 1 else ""
    return f"{spelled(range(len(names)))} / {spelled(instance.ranks)}{price}"


def as_json(instance: Instance | None) -> dict[str, list[Hashable] | None]:
    """Return the keys `list` and `requests` of an instance file, null if there is no instance."""
    if instance is None:
        return {"list": None, "requests": None}
    return {"list": list(instance.initial), "requests": list(instance.requests)}


def shrink(instance: Instance, fails: Callable[[Instance], bool]) -> Instance:
    """Shrink a failing instance until no request or item can be dropped, or `fails` is stopped."""
    with suppress(Stopped):
        while True:
            candidates = (each for each in _smaller(instance) if each.requests)
            if (smaller := next(filter(fails, candidates), None)) is None:
                break
            instance = smaller
    return instance


def _smaller(instance: Instance) -> Iterator[Instance]:
    """Yield it without an item, a stretch or its start; then cheaper to swap; then renamed."""
    requests, initial, price = instance.requests, instance.initial, instance.swap_cost
    for item in reversed(initial):
        kept = [other for other in initial if other != item]
        yield Instance((request for request in requests if request != item), kept, price)
    span = len(requests)
    while span := span // 2:
        for end in range(len(requests), 0, -span):
            yield Instance(requests[: max(0, end - span)] + requests[end:], initial, price)
    for end in range(1, len(requests)):  # a start often only sets up an order: begin there instead
        recent_first = dict.fromkeys([*reversed(requests[:end]), *initial])
        yield Instance(requests[end:], recent_first, price)
    if price > 1:
        yield Instance(requests, initial, price - 1)
    if (renamed := lettered(instance.ranks, len(initial), price)) != instance:
        yield renamed
