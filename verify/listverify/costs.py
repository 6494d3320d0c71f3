"""Asking the engines for a least cost, and for a second opinion on it."""

from __future__ import annotations

from typing import Any

import listupdate
from listupdate import EngineError, Instance, Result
from listverify.instances import describe
from listverify.reference import reference_cost


def solved(instance: Instance, moves: str = "any", engine: str = "dp", **options: Any) -> Result:
    """Solve an instance to the end. An engine that stops short of that is at fault."""
    result = listupdate.solve(
        instance.requests, instance.initial, moves, engine, instance.swap_cost, **options
    )
    if (result.status, result.engine) != ("optimal", engine):
        raise EngineError(f"engine {engine} proved no optimum for {describe(instance)}")
    return result


def dp_cost(instance: Instance, moves: str = "any") -> int:
    """Return the least cost under a rule, as fast as the DP can."""
    return solved(instance, moves, cost_only=True).cost


def gap(instance: Instance, moves: str) -> int:
    """Return what a restricted rule pays above the optimum."""
    return dp_cost(instance, moves) - dp_cost(instance)


class Costs:
    """The engines' least costs, each from a replayed schedule and computed only once."""

    def __init__(self) -> None:
        self._known: dict[tuple[Instance, str, str, bool], int] = {}

    def dp(self, instance: Instance, moves: str) -> int:
        """Return the DP's cost."""
        return self._cost(instance, moves, "dp")

    def cpsat(self, instance: Instance, moves: str, expected: int) -> int:
        """Return CP-SAT's cost. Its presolve can lose an optimum, so a surprise is run without."""
        cost = self._cost(instance, moves, "cpsat")
        return cost if cost == expected else self._cost(instance, moves, "cpsat", presolve=False)

    def disagreement(self, instance: Instance, moves: str) -> str | None:
        """Return None if the DP, CP-SAT and the reference DP agree, and otherwise their costs."""
        dp, hurried = self.dp(instance, moves), dp_cost(instance, moves)
        cpsat, reference = self.cpsat(instance, moves, dp), reference_cost(instance, moves)
        if dp == hurried == cpsat == reference:
            return None
        return f"DP {dp} (cost only: {hurried}), CP-SAT {cpsat}, reference {reference}"

    def _cost(self, instance: Instance, moves: str, engine: str, presolve: bool = True) -> int:
        key = instance, moves, engine, presolve
        if key not in self._known:
            self._known[key] = solved(instance, moves, engine, presolve=presolve).cost
        return self._known[key]
