"""Running a user's own online algorithm, which sees no request before its time."""

from __future__ import annotations

import inspect
import io
import pickle
from collections.abc import Callable, Hashable, Iterable
from functools import partial
from numbers import Integral
from random import Random
from types import FunctionType
from typing import Any, Self

from listupdate.online.base import OnlineAlgorithm
from listupdate.problem.instance import Instance
from listupdate.runtime.errors import InputError
from listupdate.runtime.labels import label

Custom = Callable[..., int | Iterable[Hashable]]  # of (order, index, memory), and perhaps rng


class CustomAlgorithm(OnlineAlgorithm):
    """Calls `algorithm(order, index, memory)` after each access, and carries out its answer."""

    def __init__(self, algorithm: Custom, instance: Instance, rng: Random | None) -> None:
        super().__init__(len(instance.initial))  # it must not see the items that are to come
        if rng is not None and takes_rng(algorithm):
            algorithm = partial(algorithm, rng=rng)
        elif not _accepts(algorithm):
            raise InputError("an algorithm that takes rng has no one cost; compare can sample it")
        self._algorithm, self._named, self._served = algorithm, list(instance.initial), 0
        self._rank = {item: number for number, item in enumerate(instance.initial)}
        self._items = instance.items
        self._memory: dict[Any, Any] = {}
        self._code: dict[int, object] = {}  # see `_Freezer`; all copies share it

    def serve(self, item: int) -> None:
        index = self.order.index(item)
        self.passed += index
        self._served += 1
        answer: Any = self._algorithm(tuple(self._named), index, self._memory)
        if type(answer) is int or (isinstance(answer, Integral) and not isinstance(answer, bool)):
            if not 0 <= (target := int(answer)) < len(self.order):
                raise self._refusal(answer)
            self._transfer(index, target)
            self._named.insert(target, self._named.pop(index))
            return
        try:
            new = [self._rank[each] for each in answer]
        except (TypeError, KeyError):
            raise self._refusal(answer) from None
        if sorted(new) != sorted(self.order):
            raise self._refusal(answer)
        names = dict(zip(self.order, self._named, strict=True))
        self._named = [names[each] for each in new]
        self._reorder(index, new)

    def insert(self, item: int) -> None:
        self.order.append(item)
        self._named.append(self._items[item])
        self._rank[self._items[item]] = item
        self.serve(item)

    def delete(self, item: int) -> None:
        self._served += 1
        del self._named[self.order.index(item)]
        super().delete(item)

    def memory(self) -> tuple[tuple[int, ...], bytes]:
        """A function may look at the items' names, so its whole order counts."""
        return tuple(self.order), self._frozen()

    def copy(self) -> Self:
        twin = super().copy()
        twin._memory = _Thawer(self._frozen(), self._code).load()
        return twin

    def _frozen(self) -> bytes:
        file = io.BytesIO()
        try:
            _Freezer(file, self._code).dump(self._memory)
        except (pickle.PicklingError, TypeError, AttributeError, RecursionError) as error:
            raise InputError(f"the algorithm's memory cannot be copied: {error}") from None
        return file.getvalue()

    def _refusal(self, answer: object) -> InputError:
        return InputError(
            f"at request {self._served} the algorithm returned {label(answer)}, which is neither "
            f"an index from 0 to {len(self.order) - 1} nor an order of all the items"
        )


class _Freezer(pickle.Pickler):
    """Keeps functions and classes aside in `code`, since pickle cannot name the local ones."""

    def __init__(self, file: io.BytesIO, code: dict[int, object]) -> None:
        super().__init__(file)
        self._code = code

    def persistent_id(self, value: object) -> int | None:
        if not isinstance(value, (FunctionType, type)):
            return None
        self._code[id(value)] = value
        return id(value)


class _Thawer(pickle.Unpickler):
    """Reads what a `_Freezer` of this process wrote."""

    def __init__(self, frozen: bytes, code: dict[int, object]) -> None:
        super().__init__(io.BytesIO(frozen))
        self._code = code

    def persistent_load(self, key: int) -> object:
        return self._code[key]


def takes_rng(algorithm: object) -> bool:
    """Say whether this is a function that declares its use of chance, by a fourth parameter."""
    return callable(algorithm) and list(inspect.signature(algorithm).parameters)[3:4] == ["rng"]


def check_signature(algorithm: Custom) -> None:
    """Refuse what cannot be called as an algorithm."""
    if not (_accepts(algorithm) or (_accepts(algorithm, rng=None) and takes_rng(algorithm))):
        raise InputError(
            "an algorithm is a built-in's name, or a function of (order, index, memory) "
            "or of (order, index, memory, rng)"
        )


def _accepts(algorithm: Custom, **more: None) -> bool:
    try:
        inspect.signature(algorithm).bind((), 0, {}, **more)
    except (TypeError, ValueError):
        return False
    return True
