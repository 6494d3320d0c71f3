"""An instance of list update: an initial order, requests, and the price of a swap."""

from __future__ import annotations

import operator
import reprlib
from collections import Counter
from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass, field
from numbers import Real
from typing import Any

from listupdate.problem.operations import Delete, Insert
from listupdate.runtime.errors import InputError
from listupdate.runtime.labels import label
from listupdate.runtime.limits import check_whole


@dataclass(frozen=True, init=False, repr=False)
class Instance:
    """Requests to a list of distinct hashable items.

    `ranks` holds each request as its item's index in `initial`, which is all that an algorithm
    needs.

    Args:
        requests: Any hashable items, or an `Instance` to take the defaults from. A string is a
            sequence of its characters.
        initial: The list at the start. By default, the distinct requested items, sorted. A set is
            sorted too.
        swap_cost: The price of swapping two neighbours; by default 1.
        name: What figures call the instance. `read_instance` gives it its file's name.
    """

    requests: tuple[Hashable, ...]
    initial: tuple[Hashable, ...]
    swap_cost: int
    ranks: tuple[int, ...] = field(compare=False)
    name: str | None = field(compare=False)

    def __init__(
        self,
        requests: Requests,
        initial: Iterable[Hashable] | None = None,
        swap_cost: int | None = None,
        *,
        name: str | None = None,
    ) -> None:
        if isinstance(requests, Instance):
            name = name or requests.name
            initial = requests.initial if initial is None else initial
            swap_cost = requests.swap_cost if swap_cost is None else swap_cost
            requests = requests.requests
        swap_cost = 1 if swap_cost is None else swap_cost
        refuse_non_sequences(requests, initial)
        try:
            requests = tuple(requests)
            if initial is None or isinstance(initial, set | frozenset):
                initial = sorted_items(requests if initial is None else initial)
            initial = tuple(initial)
            index = {item: rank for rank, item in enumerate(initial)}
            refuse_non_items(initial)
            ranks = tuple(map(index.__getitem__, requests))
        except TypeError as error:
            raise InputError(f"expected sequences of hashable items: {error}") from None
        except KeyError as error:
            refuse_non_items(error.args)
            number = next(at for at, item in enumerate(requests, 1) if item not in index)
            raise InputError(
                f"request {number} is for {error.args[0]!r}, not in the list"
            ) from None
        if len(index) < len(initial):
            repeated = Counter(initial).most_common(1)[0][0]
            raise InputError(f"duplicate item {repeated!r} in the list")
        check_whole("the swap cost", swap_cost, 1)
        object.__setattr__(self, "requests", requests)
        object.__setattr__(self, "initial", initial)
        object.__setattr__(self, "swap_cost", operator.index(swap_cost))
        object.__setattr__(self, "ranks", ranks)
        object.__setattr__(self, "name", name)

    @property
    def items(self) -> tuple[Hashable, ...]:
        """All that is ever on the list, as `ranks` numbers it."""
        return self.initial

    def __repr__(self) -> str:
        requests, initial = reprlib.repr(self.requests), reprlib.repr(self.initial)
        return f"Instance(requests={requests}, initial={initial}, swap_cost={self.swap_cost})"


Requests = Instance | Iterable[Hashable]


def as_instance(
    requests: Requests, initial: Iterable[Hashable] | None = None, swap_cost: int | None = None
) -> Instance:
    """Return the instance that a public function's arguments describe.

    An `Instance` brings its own list and swap cost, which an explicit argument replaces.
    """
    if type(requests) is Instance and initial is None and swap_cost is None:
        return requests
    return Instance(requests, initial, swap_cost)


def sorted_items(requests: Iterable[Hashable]) -> list[Hashable]:
    """Return the distinct items, sorted. Where types do not compare, numbers come first."""
    distinct: list[Any] = list(dict.fromkeys(requests))
    try:
        return sorted(distinct)
    except (TypeError, ArithmeticError):  # the second is Decimal's answer to NaN
        numbers: list[Any] = sorted(item for item in distinct if isinstance(item, Real))
        return [*numbers, *sorted((i for i in distinct if not isinstance(i, Real)), key=str)]


def refuse_non_sequences(requests: Any, initial: Any) -> None:
    """Refuse what can be iterated over, but would not give the items that the caller means."""
    for name, value in (("requests", requests), ("list", initial)):
        if hasattr(type(value), "columns"):
            raise InputError(
                f"a {type(value).__name__} cannot be the {name}; "
                'give one of its columns, such as table["page"]'
            )
        if _is_column_of_objects(value) and any(item is None for item in value):
            raise InputError(
                f"None in a {type(value).__name__} is a missing value, not an item; drop such "
                "values or name them"
            )
    if isinstance(requests, Mapping):
        raise InputError(
            f"a {type(requests).__name__} cannot be the requests, since only its keys would count; "
            "give a sequence, such as one of its values"
        )
    if isinstance(requests, set | frozenset):
        raise InputError("a set has no order, so it cannot be the requests; give a sequence")


def _is_column_of_objects(value: Any) -> bool:
    """Whether this is an array of NumPy, pandas or their like that can hold None."""
    flat = hasattr(value, "dtype") and getattr(value, "ndim", 1) == 1
    return flat and getattr(value.dtype, "kind", "O") == "O"


def refuse_non_items(items: Iterable[Hashable]) -> None:
    """Refuse operations, and NaN and its like: these differ from themselves, so each is new."""
    for item in items:
        if isinstance(item, Insert | Delete):
            raise InputError(
                f"{label(item)} is an operation, not an item: only solve, certify and compare take "
                "inserts and deletes, and in Python they need a DynamicInstance"
            )
        if isinstance(item, tuple):
            refuse_non_items(item)
        elif not _equals_itself(item):
            raise InputError(
                f"{item!r} is a missing value (NaN), not an item; drop such values or name them"
            )


def _equals_itself(item: object) -> bool:
    try:
        return bool(item == item)
    except TypeError:  # pandas.NA is neither true nor false
        return False
