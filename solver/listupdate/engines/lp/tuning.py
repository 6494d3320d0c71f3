"""The search's parameters, tuned on the Calgary corpus. None bears on the truth of a result."""

from __future__ import annotations

from typing import NamedTuple


class Dive(NamedTuple):
    """High prices reach whole values in few rounds; low ones find gains that take many cells."""

    rounds: int
    effort: float  # see `Rounds.iterate`
    tolerance: int  # see `Selection`; slight violations seldom matter, and there are many
    perturbation: float  # the price of a cell's leaving the incumbent
    first_penalty: float  # the price of a fractional value, which grows to `last_penalty`


class Cycle(NamedTuple):
    """Rounds go on while a proof closes more than `least_gain` of the gap. Then comes the dive.

    With a `least_gain` of 1, there is one set of rounds.
    """

    effort: float
    tolerance: int
    least_gain: float
    dive: Dive


class Tuning(NamedTuple):
    """Prices are given at swap cost 1."""

    least_speed: float = 5  # heights are searched if a sweep over them is this many times as fast
    tape_gain: float = 0.25  # the share of the gap that two sweeps over a tape would close
    most_speed: float = 50  # beyond it, the LP comes next, and otherwise sweeps over the tape...
    sweep_gain: float = 0.6  # ...for as long as each closes this share of the gap
    wide: int = 1024  # items of a list that has a tape only if a sweep takes at most...
    longest_wide_sweep: float = 60  # ...this many seconds
    most_wide_work: int = 10**9  # and only up to this many items times requests
    least_wide_gain: float = 0.005  # of the gap in two sweeps, or a search with no limit ends

    cycles: tuple[Cycle, ...] = (  # the last one repeats
        Cycle(1, 8, 1.0, Dive(2, 1, 12, 0.003, 0.02)),
        Cycle(1.4, 8, 0.25, Dive(11, 1, 8, 0.003, 0.015)),
        Cycle(2, 6, 0.1, Dive(14, 1.5, 6, 0.0005, 0.002)),
        Cycle(4, 3, 0.1, Dive(20, 2.5, 6, 0.0001, 0.0003)),
    )
    rounds: int = 4  # between two looks at the gain
    proof_interval: int = 2  # rounds
    parts_gap: int = 300  # below it, a proof looks for independent parts, to round each one up
    slacks: tuple[float, ...] = (0.03, 0.01)  # in turn, for a sparse proof; see `Settings`
    most_fractionality: float = 0.17  # above it, the first cycle's short dive would gain nothing
    repair_rounds: float = 3  # that take as long as a repair
    patience: int = 3  # idle rounds after which a triangle is dropped
    per_change: int = 2  # see `Selection`
    most_cuts: int = 2_000_000  # of a round
    grain: int = 8  # values are rounded to eighths, which keeps a timeline short
    iteration_share: float = 2  # updates of triangles that take as long as `cut` takes for a run
    least_work: int = 60_000  # runs that the overhead of a round is worth
    iterations: tuple[int, int] = (15, 100)  # the fewest and the most of a round, at effort 1
    rate: float = 2  # the proximal step size, see `first_order.Settings`
    rate_power: float = -0.75  # of the swap cost, since reduced costs grow with it
    price_power: float = 0.75  # of the swap cost, by which a dive's prices grow
    last_penalty: float = 0.07
    sweep_share: float = 6  # events times items that a repair may sweep, for each run and round
    most_sweeps: int = 8
    apart: float = 0.1  # a repair works where a value is this far from the incumbent's
    least_multiplier: float = 0.001  # a smaller one is left out of a proof

    cycles_before_branching: int = 2
    branching_gap: int = 10  # a wider gap would need too large a tree; it grows like a price
    root_effort: float = 8  # of the last rounds before branching, on which all leaves build
    node_rounds: int = 6  # at most
    node_gain: float = 0.15  # of what a leaf lacks; after a round that gains less, it is split
    node_effort: float = 3
    node_tolerance: int = 3
    probes: int = 4  # branches that are tried for a split, at most
    good_gain: float = 0.25  # the geometric mean over the two children, at which a branch is taken
    dive_interval: int = 6  # splits before the first dive; it grows by half as many with each
    root_dive_interval: int = 3  # dives
    node_dive: Dive = Dive(8, 1.5, 6, 0.0003, 0.001)


TUNING = Tuning()
