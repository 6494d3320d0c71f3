"""The six move rules: which reorderings a schedule may make before each access."""

from __future__ import annotations

from bisect import bisect
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from listupdate.runtime.errors import InputError


@dataclass(frozen=True)
class Rule:
    """What may happen between one access and the next.

    `shape` is the kind of reordering. A transfer moves the item just accessed if `after`, and
    otherwise the item about to be accessed. `opening` allows any paid reordering before the first
    access. `free` makes forward transfers free, and `backward` allows the others.
    """

    name: str
    shape: Literal["any", "subset", "transfer"]
    opening: bool = True
    after: bool = False
    free: bool = False
    backward: bool = True

    def paid_swaps(
        self, old: Sequence[int], new: Sequence[int], previous: int | None, current: int
    ) -> int | None:
        """Count the paid swaps from order `old` to `new`, or return None if that is not allowed.

        The change happens after the request to `previous` (None at the start) and before the
        request to `current`.
        """
        if self.shape == "any" or (previous is None and self.opening):
            return distance(old, new)
        if self.shape == "subset":
            return distance(old, new) if _is_subset_transfer(old, new, current) else None
        mover = previous if self.after else current
        if [item for item in old if item != mover] != [item for item in new if item != mover]:
            return None
        shift = 0 if mover is None else new.index(mover) - old.index(mover)
        if shift > 0:
            return shift if self.backward else None
        return 0 if self.free else -shift


RULES = {
    rule.name: rule
    for rule in (
        Rule("any", "any"),
        Rule("subset", "subset", opening=False),
        Rule("transfer-after", "transfer", after=True),
        Rule("transfer-before", "transfer"),
        Rule("transfer-free", "transfer", after=True, free=True),
        Rule("free-only", "transfer", opening=False, after=True, free=True, backward=False),
    )
}

MOVE_RULES = tuple(RULES)


def find_rule(name: str, swap_cost: int = 1) -> Rule:
    """Return the rule of this name, if it exists at this swap cost."""
    if name not in RULES:
        raise InputError(f"unknown move rule {name!r}; choose from {', '.join(RULES)}")
    if RULES[name].free and swap_cost != 1:
        raise InputError(f"the rule {name} has free moves, so it needs swap cost 1")
    return RULES[name]


def distance(old: Sequence[int], new: Sequence[int]) -> int:
    """Count the pairs that two orders put differently: the fewest swaps from one to the other."""
    place_of = {item: place for place, item in enumerate(old)}
    placed: list[int] = []
    swaps = 0
    for item in new:
        index = bisect(placed, place_of[item])
        swaps += len(placed) - index
        placed.insert(index, place_of[item])
    return swaps


def _is_subset_transfer(old: Sequence[int], new: Sequence[int], requested: int) -> bool:
    place = old.index(requested)
    stayed = set(new[: new.index(requested)])
    front = [item for item in old[:place] if item in stayed]
    moved = [item for item in old[:place] if item not in stayed]
    return list(new) == [*front, requested, *moved, *old[place + 1 :]]
