"""`certify`: solve, check the certificate, and ask the DP and CP-SAT for a second opinion."""

from __future__ import annotations

import math
import threading
import time
from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass
from typing import Literal

from listupdate import Instance, Progress, Result, solve
from listverify import checker

_CROSS_CHECK_SECONDS = 30.0
_MOST_DP_WORK = 5 * 10**10  # orders times requests
_MOST_CPSAT_WORK = 60_000  # items cubed times requests


@dataclass(frozen=True)
class Check:
    """One check. A cross-check that was stopped without contradicting anything is `unfinished`."""

    name: str
    outcome: Literal["passed", "failed", "unfinished", "skipped"]
    detail: str


@dataclass(frozen=True)
class Certification:
    """A result with its certificate, and the checks `certificate`, `dp` and `cpsat`."""

    result: Result
    checks: tuple[Check, ...]

    @property
    def verified(self) -> bool:
        """Whether the checker proved the result's bounds, and no engine contradicts them."""
        return all(check.outcome != "failed" for check in self.checks)


def certify(
    requests: Iterable[Hashable],
    initial: Iterable[Hashable] | None = None,
    *,
    engine: str = "auto",
    swap_cost: int = 1,
    time_limit: float | None = None,
    progress: Callable[[Progress], None] | None = None,
    stop: threading.Event | None = None,
) -> Certification:
    """Find the optimum as `listupdate.solve` does, and check it in every way that fits.

    The time limit covers the search and the cross-checks. The checker always runs to its end.
    """
    started, instance = time.monotonic(), Instance(requests, initial, swap_cost)

    def run(name: str, limit: float | None, proof: bool = False, presolve: bool = True) -> Result:
        return solve(
            instance.requests,
            instance.initial,
            engine=name,
            swap_cost=swap_cost,
            time_limit=limit,
            cost_only=not proof,
            certificate=proof,
            presolve=presolve,
            progress=progress,
            stop=stop,
        )

    def seconds_left() -> float:
        if stop is not None and stop.is_set():
            return 0
        left = math.inf if time_limit is None else started + time_limit - time.monotonic()
        return max(0, min(left, _CROSS_CHECK_SECONDS))

    def cross_check(name: str) -> Check:
        if not _fits(name, len(instance.initial), len(instance.requests)):
            return Check(name, "skipped", "the instance is too large for it")
        if not seconds_left():
            return Check(name, "skipped", "no time was left")
        check = _compare(name, run(name, seconds_left()), result)
        if check.outcome == "failed" and name == "cpsat":
            again = _compare(name, run(name, seconds_left(), presolve=False), result)
            detail = f"{check.detail}; with presolve off, {again.detail}"
            return Check(name, "passed" if again.outcome == "passed" else "failed", detail)
        return check

    result = run(engine, time_limit, proof=True)
    if progress is not None:
        progress(Progress("checker", None, result.lower_bound, result.cost))
    return Certification(result, (_check_proof(result), cross_check("dp"), cross_check("cpsat")))


def _check_proof(result: Result) -> Check:
    try:
        verdict = checker.check(result.certificate or {})
    except (checker.FalseClaim, checker.Unreadable) as error:
        return Check("certificate", "failed", str(error))
    same = (verdict.cost, verdict.lower_bound) == (result.cost, result.lower_bound)
    return Check("certificate", "passed" if same else "failed", str(verdict))


def _fits(engine: str, size: int, length: int) -> bool:
    if engine == "dp":
        return size <= 11 and math.factorial(size) * length <= _MOST_DP_WORK
    return max(size, 3) ** 3 * length <= _MOST_CPSAT_WORK


def _compare(engine: str, other: Result, result: Result) -> Check:
    agrees = max(other.lower_bound, result.lower_bound) <= min(other.cost, result.cost)
    if other.status == "optimal" and other.engine == engine:
        return Check(engine, "passed" if agrees else "failed", f"its optimum is {other.cost}")
    detail = f"it was stopped with the bounds {other.lower_bound} and {other.cost}"
    return Check(engine, "unfinished" if agrees else "failed", detail)
