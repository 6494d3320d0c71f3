"""Asking the engines for a least cost, and for a second opinion on it."""

from __future__ import annotations

import math
from functools import cache, partial
from typing import Any

import listupdate
from listupdate import EngineError, Instance, Result
from listupdate.runtime.control import Control, Stopped
from listverify import checker, sizes
from listverify.instances import describe
from listverify.reference import least_cost
from listverify.user_rules import UserRule

_GRACE = 2.0  # seconds


def with_grace(control: Control) -> Control:
    """Return a control for finishing a result, which has a moment even if the search has none."""
    return control if control.remaining() > _GRACE else Control(_GRACE, None, control.progress)


def solve_within(
    control: Control, instance: Instance, moves: str | UserRule, **options: Any
) -> Result:
    """Call `listupdate.solve` under a control. A user's rule has its own DP, with no options."""
    if isinstance(moves, UserRule):
        from listverify.graph.user_work import solve_under  # which loads NumPy

        return solve_under(moves, instance, control)
    seconds = None if control.remaining() == math.inf else control.remaining()
    return listupdate.solve(instance, moves=moves, time_limit=seconds, stop=control.stop, **options)


class Costs:
    """The engines' least costs. Each method gives an exact cost, or raises `Stopped`.

    `dp(instance, moves)` is the cost of the DP's schedule, and `certified(instance, moves)` the
    LP's, once the checker has verified its certificate. Both remember their answers.
    """

    def __init__(self, control: Control | None = None) -> None:
        self.control = control or Control()
        self._cost = cache(self._replayed_cost)
        self.dp = partial(self._cost, "dp")
        self.certified = cache(self._certified)

    def solved(
        self, instance: Instance, moves: str | UserRule, engine: str, **options: Any
    ) -> Result:
        """Solve to the end. An engine that stops short of that unasked is at fault."""
        result = solve_within(self.control, instance, moves, engine=engine, threads=1, **options)
        self.control.check()
        if (result.status, result.engine) == ("optimal", engine):
            return result
        if self.control.remaining() == math.inf:
            raise EngineError(f"engine {engine} proved no optimum for {describe(instance)}")
        self.control.halt[0] = 1  # an engine may give up a little before the deadline
        raise Stopped

    def cost_only(
        self, instance: Instance, moves: str | UserRule = "any", engine: str = "dp"
    ) -> int:
        """Return the least cost as fast as an engine can, with no schedule to replay."""
        return self.solved(instance, moves, engine, cost_only=True).cost

    def gap(self, instance: Instance, moves: str | UserRule) -> int:
        """Return what a rule pays above the optimum, by the engine that suits the list."""
        engine = "dp" if len(instance.initial) <= sizes.DP_TRIAL_ITEMS else "lp"
        return self.cost_only(instance, moves, engine) - self.cost_only(instance, "any", engine)

    def cpsat(self, instance: Instance, moves: str, expected: int) -> int:
        """Return CP-SAT's cost. Its presolve can lose an optimum, so a surprise is run without."""
        cost = self._cost("cpsat", instance, moves)
        return cost if cost == expected else self._cost("cpsat", instance, moves, presolve=False)

    def disagreement(self, instance: Instance, moves: str | UserRule) -> str | None:
        """Return None if the DP, the reference DP and CP-SAT agree, and otherwise their costs."""
        dp, cost_only = self.dp(instance, moves), self.cost_only(instance, moves)
        reference = least_cost(instance, moves, self.control)
        costs = f"DP {dp} (cost only: {cost_only})"
        if isinstance(moves, UserRule):  # which CP-SAT cannot model
            return None if dp == reference else f"{costs}, reference {reference}"
        cpsat = self.cpsat(instance, moves, dp)
        if dp == cost_only == cpsat == reference:
            return None
        return f"{costs}, CP-SAT {cpsat}, reference {reference}"

    def _replayed_cost(
        self, engine: str, instance: Instance, moves: str | UserRule, **options: Any
    ) -> int:
        return self.solved(instance, moves, engine, **options).cost

    def _certified(self, instance: Instance, moves: str) -> int:
        result = self.solved(instance, moves, "lp", certificate=True)
        verdict = checker.check(result.certificate or {}, lambda _: self.control.check())
        if verdict.moves != moves or not verdict.lower_bound == verdict.cost == result.cost:
            raise EngineError(f"engine lp claimed {result.cost} under {moves}, but {verdict}")
        return result.cost
