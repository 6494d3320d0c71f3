"""The search's parameters, tuned on the Calgary corpus. None bears on the truth of a result."""

from __future__ import annotations

from typing import NamedTuple

from listupdate.engines.lp.separation import Selection
from listupdate.engines.lp.simplex import Limits


class Tuning(NamedTuple):
    """Prices are given at swap cost 1. `search` says what a round, a cycle and a stall are."""

    rounds: int = 5  # of a cycle; a repair costs about as much
    iterations: int = 40  # of a round; the triangles change before more would pay
    rate: float = 4.0  # the proximal step size, see `first_order.Settings`
    rate_power: float = -0.75  # of the swap cost, since reduced costs grow with it

    # The price of a cell's leaving the incumbent, which decays with each round. A high one keeps
    # the LP small, and a low one reveals the improvements that take hundreds of cells.
    first_perturbation: float = 0.002
    last_perturbation: float = 0.0003
    perturbation_decay: float = 0.9
    perturbation_power: float = 0.5  # of the swap cost; it scales the penalties too

    # The price of a fractional value. Whole values round to a schedule without loss.
    penalty_step: float = 0.5  # in perturbations, added with each round of a cycle
    dive_penalties: tuple[float, float] = (0.0003, 0.03)  # the first and last of a dive
    dive_cycles: int = 4  # each of as many rounds
    proofs_before_diving: int = 3  # until then, it is mostly the bound that lags

    cuts: Selection = Selection(10, 2, 400_000)  # slight violations mostly go by themselves
    stalled_cuts: Selection = Selection(4, 2, 400_000)
    large_cuts: Selection = Selection(16, 1, 400_000)
    large: int = 500_000  # triangles of an LP that takes `large_cuts`, and half the iterations
    grain: int = 8  # values are rounded to eighths, which keeps a timeline short
    apart: float = 0.1  # a cell whose value is this far from the incumbent's is *open*

    sweep_share: float = 1.5  # the work of a repair's sweeps, over that of a cycle's rounds
    most_sweeps: int = 8

    proof_iterations: int = 200
    proof_interval: int = 3  # cycles, if a proof promises to halve the gap; else twice as many
    slack: float = 0.03  # this and the next make a proof sparse; two proofs in three use less
    least_multiplier: float = 0.005

    least_gain: float = 0.03  # of the gap; a cycle that closes less is a stall
    patience: int = 4  # stalls in a row before branching
    polishing: Limits = Limits(20_000, 2.0)  # these three grow with each attempt at branching
    branching: Limits = Limits(6000, 1.0)
    branching_steps: int = 4


TUNING = Tuning()
