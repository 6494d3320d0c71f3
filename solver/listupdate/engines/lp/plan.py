"""What local search is to do on one piece of a schedule."""

from __future__ import annotations

from typing import NamedTuple

from listupdate.runtime.jit import Array

# An item usually has many best paths. Its *randomness* is the chance, in 256ths, that it breaks a
# tie at random. That leaves the cost as it is, but may open a cheaper path for another item.
FIXED_TIES, RANDOM_TIES = (0,), (0, 4, 32, 256)


class Plan(NamedTuple):
    """The items to reroute in turn. The orders at a piece's ends stay, where it meets another."""

    items: Array
    randomness: Array  # of each of the items
    seed: int
    most_requests: int  # to any one item in the piece
    first_piece: bool
    last_piece: bool
