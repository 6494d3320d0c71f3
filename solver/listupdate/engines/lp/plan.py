"""What local search is to do on one piece of a schedule."""

from __future__ import annotations

from typing import NamedTuple

from listupdate.runtime.jit import Array

# An item's *habit* breaks ties between its best paths. With 0 it keeps to a fixed choice, and the
# nearer to 256, the further it wanders, which opens new ways for the other items.
STEADY, WANDERING = (0,), (0, 4, 32, 256)


class Plan(NamedTuple):
    """The items to reroute in turn. The orders at a piece's ends stay, where it meets another."""

    items: Array
    habits: Array
    seed: int
    most_requests: int  # to any one item in the piece
    first_piece: bool
    last_piece: bool
