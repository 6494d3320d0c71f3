"""The cost model of a ratio, and the sizes that can finish."""

from __future__ import annotations

from dataclasses import dataclass

from listupdate import InputError
from listupdate.online.base import CostModel
from listverify import sizes

# By the number of items. Work functions number about 1.2 * D**4 on 3 items at swap cost D, and
# 1.3 million on 4 items at swap cost 2. There are 196,301 on 5 items at swap cost 1.
_DEAREST_SWAP = {1: 100, 2: 100, 3: 20, 4: 2, 5: 1}
_DEAREST_CERTIFIED = {1: 100, 2: 100, 3: 10, 4: 1, 5: 0}
_POSITIONS = {3: 7, 4: 2 * 10**6}  # roughly, times the fourth power of a swap cost above 1
_MOST_PAIRS = 10**8  # of a position and a state, reachable or not


@dataclass(frozen=True)
class Model:
    """A list's length, and what accesses and swaps cost. With `paid`, no swap is free."""

    items: int
    swap_cost: int
    paid: bool
    partial: bool

    @property
    def front_cost(self) -> int:
        """What an access to the front item costs."""
        return 0 if self.partial else 1

    @property
    def costs(self) -> CostModel:
        """What prices an algorithm's work."""
        return CostModel(self.swap_cost, self.paid, self.partial)

    @property
    def large(self) -> bool:
        """Whether there are a million positions or more, too many for a certificate."""
        return self.swap_cost > _DEAREST_CERTIFIED[self.items]


def checked_model(items: int, swap_cost: int, paid: bool, partial: bool) -> Model:
    """Return the model, or refuse one whose work functions are too many to list."""
    sizes.require(1, items=items, swap_cost=swap_cost)
    if items not in _DEAREST_SWAP:
        raise InputError(
            f"the work functions on {items} items are too many to list; "
            f"use at most {max(_DEAREST_SWAP)} items"
        )
    if swap_cost > (most := _DEAREST_SWAP[items]):
        raise InputError(
            f"the swap cost {swap_cost} is out of reach on {items} items; use at most {most}"
            + _or_fewer(items)
        )
    return Model(items, swap_cost, bool(paid) or swap_cost > 1, bool(partial))


def check_states(model: Model, states: int, limit: int) -> None:
    """Refuse an algorithm with more states than the limit, or than memory can pair with positions.

    At swap cost 1 the last few requests nearly determine both the state and the position, so few
    pairs of them occur. Above it, most do.
    """
    positions = _POSITIONS[model.items] * model.swap_cost**4 if model.items in _POSITIONS else 1
    if model.swap_cost > 1 and states * positions > _MOST_PAIRS:
        raise InputError(
            f"the algorithm's {states:,} states are too many at swap cost {model.swap_cost}; "
            f"use a lower swap cost{_or_fewer(model.items)}"
        )
    if states > limit:
        raise InputError(
            f"the algorithm has {states:,} states on {model.items} items, above the limit of "
            f"{limit:,}; use --max-states {states}{_or_fewer(model.items)}"
        )


def _or_fewer(items: int) -> str:
    return ", or fewer items" if items > 2 else ""
