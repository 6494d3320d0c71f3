"""A move rule that the user gives as a function, tabulated and checked on short lists."""

from __future__ import annotations

import hashlib
from collections import deque
from collections.abc import Callable, Iterator
from itertools import permutations
from string import ascii_lowercase
from typing import Any

from listupdate import InputError, Progress
from listupdate.online.source import read_function
from listupdate.problem.rules import distance
from listupdate.runtime.control import Control
from listupdate.runtime.labels import label

Order = tuple[int, ...]
Names = tuple[str, ...]
RuleFunction = Callable[[Names, Names, str | None, str], bool]
Allowed = dict[tuple[int | None, int], dict[Order, int]]
"""For each `previous` and `current`, the orders allowed after 0, 1, 2..., each with its swaps."""

MAX_ITEMS = 5  # the check of the names makes 432,000 calls here, and 22 million on 6 items

_checked: deque[tuple[RuleFunction, Allowed]] = deque(maxlen=64)  # these passed that check


def is_user_rule(moves: object) -> bool:
    """Say whether `moves` is a function, or names one as `file.py:function`."""
    return callable(moves) or str(moves).rpartition(":")[0].endswith(".py")


class UserRule:
    """The rule of `function(old, new, previous, current)`, or of the text `file.py:function`.

    The function may not look at names. So its answers for the order a, b, c... decide all others.
    """

    def __init__(self, function: RuleFunction | str, control: Control) -> None:
        if isinstance(function, str):
            path, _, self.name = function.rpartition(":")
            function = read_function(path, self.name)
        else:
            self.name = getattr(function, "__name__", "the rule")
        self._function, self._control = function, control
        self._tables: dict[int, Allowed] = {}

    def __str__(self) -> str:
        return self.name

    def __getstate__(self) -> dict[str, Any]:
        """Send a worker the tables made so far, so that it never needs the function."""
        return {"name": self.name, "_tables": self._tables}

    def table(self, size: int) -> Allowed:
        """Return what the rule allows on a list of this length, or refuse the rule."""
        if size > MAX_ITEMS:
            raise InputError(f"a rule of your own takes at most {MAX_ITEMS} items, not {size}")
        if size not in self._tables:
            allowed = self._tabulate(size)
            if size > 1 and (self._function, allowed) not in _checked:
                self._check_names(size, allowed)
            self._tables[size] = allowed
        return self._tables[size]

    def works_on(self, size: int) -> bool:
        """Say whether the rule has a meaning on a list that is shorter than the one asked for."""
        try:
            self.table(size)
        except InputError:
            return False
        return True

    def moves(self, previous: int | None, old: Order, current: int) -> Iterator[tuple[Order, int]]:
        """Yield each order that is allowed after `old`, with its swaps."""
        places = None if previous is None else old.index(previous), old.index(current)
        for new, swaps in self.table(len(old)).get(places, {}).items():
            yield tuple(old[place] for place in new), swaps

    def allows(self, old: Order, new: Order, previous: int | None, current: int) -> bool:
        """Say whether the rule can make this move."""
        places = None if previous is None else old.index(previous), old.index(current)
        return tuple(map(old.index, new)) in self.table(len(old)).get(places, {})

    def fingerprint(self, size: int) -> str:
        """Name the rule for a state file, by what it allows and not by how it is written."""
        digest = hashlib.sha256(repr(self.table(size)).encode()).hexdigest()
        return f"{self.name} ({digest[:12]})"

    def _tabulate(self, size: int) -> Allowed:
        """Ask about the start, and then about each place at which an access can happen."""
        old, first = tuple(ascii_lowercase[:size]), tuple(range(size))
        allowed: Allowed = {}
        places: list[int | None] = [None]
        for previous in places:  # which grows meanwhile
            for current in range(size):
                answers = self._answers(old, previous, current) if size > 1 else [True]
                orders = [new for new, yes in zip(permutations(first), answers, strict=True) if yes]
                if not orders:
                    case = self._call(old, None, previous, current)
                    raise InputError(f"the rule leaves no legal move: {case} is always False")
                allowed[previous, current] = {new: distance(first, new) for new in orders}
                places += sorted({new.index(current) for new in orders}.difference(places))
        return allowed

    def _check_names(self, size: int, allowed: Allowed) -> None:
        """Ask each question again under every renaming. Stopped work skips the rest."""
        every = list(permutations(ascii_lowercase[:size]))
        for number, (places, orders) in enumerate(allowed.items()):
            self._control.report(Progress("checking the rule", number / len(allowed)))
            expected = [new in orders for new in permutations(range(size))]
            for old in every:
                if self._control.expired():
                    return
                if (answers := self._answers(old, *places)) != expected:
                    index = next(i for i, yes in enumerate(answers) if yes != expected[i])
                    renamed = list(permutations(old))[index]
                    raise InputError(
                        "the rule depends on the items' names, or on earlier calls: "
                        f"{self._call(every[0], every[index], *places)} is {expected[index]}, "
                        f"but {self._call(old, renamed, *places)} is {answers[index]}"
                    )
        _checked.append((self._function, allowed))

    def _answers(self, old: Names, previous: int | None, current: int) -> list[bool]:
        """Ask about each of `permutations(old)`. The two requests are given by their places."""
        requests = None if previous is None else old[previous], old[current]
        answers = []
        for new in permutations(old):
            try:
                answer = self._function(old, new, *requests)
                if answer not in (True, False):
                    raise InputError(f"it returned {label(answer)}, and not True or False")
            except Exception as error:
                kind = "" if isinstance(error, InputError) else f"{type(error).__name__}: "
                case = self._call(old, new, previous, current)
                raise InputError(f"the rule fails on {case}: {kind}{error}") from error
            answers.append(bool(answer))
        return answers

    def _call(self, old: Names, new: Names | None, previous: int | None, current: int) -> str:
        return (
            f"{self.name}(old={''.join(old)}, new={''.join(new or '...')}, "
            f"previous={None if previous is None else old[previous]}, current={old[current]})"
        )
