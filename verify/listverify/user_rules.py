"""A move rule that the user gives as a function, tabulated and checked on short lists."""

from __future__ import annotations

import hashlib
import logging
from collections import deque
from collections.abc import Callable, Iterator
from itertools import compress, permutations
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
"""Maps the places of `previous` and `current` to the moves allowed, each with its number of swaps.

A move is written as the order that it makes of the list 0, 1, 2...
"""

MAX_ITEMS = 5  # the check of the names makes 432,000 calls here, and 22 million on 6 items

_LEAST_SECONDS = 1.0  # that a rule is given to answer, even if the work is stopped
_checked: deque[tuple[RuleFunction, Allowed]] = deque(maxlen=64)  # their names need no new check


def is_user_rule(moves: object) -> bool:
    """Say whether `moves` is a function, or names one as `file.py:function`."""
    return callable(moves) or str(moves).rpartition(":")[0].endswith(".py")


def is_defined(rule: str | UserRule, size: int) -> bool:
    """Say whether a rule has a meaning on a list that is shorter than the one asked for."""
    try:
        return isinstance(rule, str) or bool(rule.table(size))
    except InputError:
        return False


def recorded_name(rule: str | UserRule, size: int) -> str:
    """Name a rule for a state file. A user's is known by what it allows, and not by its code."""
    if isinstance(rule, str):
        return rule
    return f"{rule} ({hashlib.sha256(repr(rule.table(size)).encode()).hexdigest()[:12]})"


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
            self._least_time = Control(_LEAST_SECONDS)
            allowed = self._tabulate(size)
            if (self._function, allowed) not in _checked:
                self._check_names(size, allowed)
            self._tables[size] = allowed
        return self._tables[size]

    def moves(self, previous: int | None, old: Order, current: int) -> Iterator[tuple[Order, int]]:
        """Yield each order that is allowed after `old`, with its swaps."""
        for move, swaps in self._allowed(old, previous, current).items():
            yield tuple(old[place] for place in move), swaps

    def allows(self, old: Order, new: Order, previous: int | None, current: int) -> bool:
        """Say whether the rule can go from `old` to `new`."""
        return tuple(map(old.index, new)) in self._allowed(old, previous, current)

    def _allowed(self, old: Order, previous: int | None, current: int) -> dict[Order, int]:
        places = None if previous is None else old.index(previous), old.index(current)
        return self.table(len(old)).get(places, {})

    def _tabulate(self, size: int) -> Allowed:
        """Ask about the start, and then about `previous` at each place where an access can be."""
        old, unmoved = tuple(ascii_lowercase[:size]), tuple(range(size))
        allowed: Allowed = {}
        places: list[int | None] = [None]
        for previous in places:  # the loop appends the places that it finds
            for current in range(size):
                if self._control.expired() and self._least_time.expired():
                    raise TimeoutError(f"the work was stopped before {self} had given its moves")
                moves = list(compress(permutations(unmoved), self._answers(old, previous, current)))
                if not moves:
                    case = self._call(old, None, previous, current)
                    raise InputError(f"the rule leaves no legal move: {case} is always False")
                allowed[previous, current] = {move: distance(unmoved, move) for move in moves}
                places += sorted({move.index(current) for move in moves}.difference(places))
        return allowed

    def _check_names(self, size: int, allowed: Allowed) -> None:
        """Ask each question again under every renaming, and refuse a different answer."""
        every = list(permutations(ascii_lowercase[:size]))
        for number, (places, moves) in enumerate(allowed.items()):
            self._control.report(Progress("checking the rule", number / len(allowed)))
            expected = [move in moves for move in permutations(range(size))]
            for old in every:
                if self._control.expired() and self._least_time.expired():
                    note = f"no time was left to check that {self} ignores the items' names"
                    logging.getLogger("listupdate").info(note)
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
