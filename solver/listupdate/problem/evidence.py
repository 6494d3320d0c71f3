"""The evidence for a bound above the pairwise one. docs/certificates.md says what it proves."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple


class Leaf(NamedTuple):
    """One multiplier for each triangle of the part, over a common denominator."""

    denominator: int
    multipliers: Sequence[int]


class Branch(NamedTuple):
    """Two cases: `yes` where `front` precedes `back` at access `step`, and `no` otherwise."""

    step: int
    front: int
    back: int
    yes: Tree
    no: Tree


Tree = Leaf | Branch


class Part(NamedTuple):
    """Triangles `[step, a, b, c]` that share no cell with another part, and their proof."""

    triangles: Sequence[Sequence[int]]
    tree: Tree
