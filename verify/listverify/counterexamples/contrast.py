"""Solving one instance twice, for the optimum and under a rule, and proving that the two differ."""

from __future__ import annotations

import os
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass, replace
from numbers import Real
from typing import Any

import listupdate
from listupdate import EngineError, InputError, Instance, Progress, Result, Schedule
from listverify import checker
from listverify.reference import check_price, restricted_rule

_OPTIMUM_SHARE = 0.4  # of a time limit; the rule's bound is the harder one, and gets the rest


@dataclass(frozen=True)
class Contrast:
    """The best that was found under `any`, which is `general`, and under a `restricted` rule."""

    general: Result
    restricted: Result

    def save_certificate(self, path: str | os.PathLike[str]) -> None:
        """Write a refutation: the rule's certificate, and a schedule that beats its lower bound."""
        general, restricted = self.general, self.restricted
        if general.lower_bound >= restricted.cost:
            raise InputError(
                f"{restricted.moves} reaches the optimum here, so there is no counterexample to "
                "certify, and no certificate is written"
            )
        if general.cost >= restricted.lower_bound:
            raise InputError(
                f"no counterexample is proved, so no certificate is written: the best schedule "
                f"costs {general.cost}, and the bound under {restricted.moves} is only "
                f"{restricted.lower_bound}; allow more time"
            )
        if restricted.certificate is None:
            raise InputError("this result has no certificate; ask for it with certificate=True")
        moves = list(map(list, schedule_of(general).moves()))
        cheaper = {"cost": general.cost, "schedule": moves}
        refutation = restricted.certificate | {"counterexample": cheaper}
        try:
            checker.check(refutation)
        except checker.Unreadable as error:
            raise InputError(f"the checker could not read this certificate: {error}") from None
        except checker.FalseClaim as error:
            raise EngineError(f"the checker rejects the counterexample: {error}") from None
        replace(restricted, certificate=refutation).save_certificate(path)


def contrast(
    instance: Instance,
    moves: str,
    time_limit: float | None = None,
    certificate: bool = False,
    progress: Callable[[Progress], None] | None = None,
    stop: threading.Event | None = None,
) -> Contrast:
    """Solve under `any` and then under a restricted rule, both within one time limit."""
    restricted_rule(moves)
    check_price(moves, instance.swap_cost)
    started = time.monotonic()

    def solve(rule: str, share: float, proof: bool) -> Result:
        limit = time_limit
        if isinstance(limit, Real) and limit > 0:  # `solve` refuses what is no time
            limit = max(0, share * limit - (time.monotonic() - started))
        return listupdate.solve(
            instance,
            moves=rule,
            time_limit=limit,
            certificate=proof,
            progress=progress,
            stop=stop,
        )

    general, restricted = solve("any", _OPTIMUM_SHARE, False), solve(moves, 1, certificate)
    if restricted.cost < general.lower_bound:
        raise EngineError(
            f"{moves} costs {restricted.cost}, below the optimum's bound {general.lower_bound}"
        )
    return Contrast(general, restricted)


def schedule_of(result: Result) -> Schedule:
    """Return the schedule of a result for which more than the cost was asked."""
    assert result.schedule is not None
    return result.schedule


def between(low: int, high: int) -> str:
    """Write a cost, or the bounds on one that is not settled."""
    return str(low) if low == high else f"from {low} to {high}"


def bounds_json(optimum: tuple[int, int], restricted: tuple[int, int]) -> dict[str, Any]:
    """Return the JSON keys of both costs, each null unless it is settled, and of their bounds."""
    document: dict[str, Any] = {}
    for key, (low, high) in ("optimum", optimum), ("restricted", restricted):
        document |= {key: high if low == high else None, f"{key}_bounds": [low, high]}
    return document
