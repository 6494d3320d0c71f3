"""`certify`: solve, check the certificate, and ask the DP and CP-SAT for a second opinion."""

from __future__ import annotations

import math
import os
import threading
from collections.abc import Callable, Hashable, Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cache, partial
from numbers import Integral
from pathlib import Path
from typing import Any, Literal

from listupdate import DynamicInstance, EngineError, InputError, Instance, Progress, Result, solve
from listupdate.problem.dynamic import as_either_instance
from listupdate.problem.operations import kind_and_item
from listupdate.problem.reduction import reduction_of
from listupdate.runtime.control import Control, Stopped
from listupdate.runtime.files import is_stream
from listverify import checker

_CROSS_CHECK_SECONDS = 30.0
_CHECKER_OVERTIME = 10.0  # seconds past the time limit
_CHECKED_A_SECOND = 3 * 10**6  # items times requests, roughly
_MOST_DP_WORK = 5 * 10**10  # orders times requests
_MOST_SUBSET_WORK = 10**8  # the same, where the DP tries every subset
_MOST_CPSAT_WORK = 60_000  # items cubed times requests


@dataclass(frozen=True)
class Check:
    """One check. One that was stopped without contradicting anything is `unfinished`."""

    name: str
    outcome: Literal["passed", "failed", "unfinished", "skipped"]
    detail: str


@dataclass(frozen=True, repr=False)
class Certification:
    """A certified result, and the checks `certificate`, `dp`, `cpsat` and perhaps `formal`."""

    result: Result
    checks: tuple[Check, ...]
    seconds: float = field(default=0.0, compare=False)

    @property
    def verified(self) -> bool:
        """Whether the checker proved the result's bounds, and no engine contradicts them."""
        proofs = (check for check in self.checks if check.name in ("certificate", "formal"))
        return not self.failed and all(check.outcome == "passed" for check in proofs)

    @property
    def failed(self) -> bool:
        """Whether a check found a fault, which is not so if it was only stopped."""
        return any(check.outcome == "failed" for check in self.checks)

    def __repr__(self) -> str:
        return f"<Certification, {'' if self.verified else 'NOT '}verified: {self.result}>"


def certify(
    requests: Instance | Iterable[Hashable],
    initial: Iterable[Hashable] | None = None,
    *,
    moves: str = "any",
    engine: str = "auto",
    swap_cost: int | None = None,
    time_limit: float | None = None,
    progress: Callable[[Progress], None] | None = None,
    stop: threading.Event | None = None,
    start: Result | Mapping[str, Any] | str | os.PathLike[str] | None = None,
    threads: int | None = None,
    checkpoint: str | os.PathLike[str] | None = None,
    formal: bool = False,
    gap: float | Fraction | str | None = None,
) -> Certification:
    """Find the least cost as `listupdate.solve` does, and check it in every way that fits.

    Args:
        requests: An `Instance` or a `DynamicInstance`, or any hashable items.
        initial: The list at the start. By default the instance's, or the distinct items, sorted.
        moves: One of `MOVE_RULES`. Only `any` gives the true optimum.
        engine: One of `ENGINES`.
        swap_cost: The price of swapping two neighbours. By default the instance's, or 1.
        time_limit: Seconds for all the work, of which the checker may take ten more.
        progress: Called with a `Progress` several times a second during long work.
        stop: Set this event, from any thread, to end the work as a time limit does.
        start: An earlier `Result`, a certificate or its path, to go on from, as for `solve`.
        threads: The most threads to use. By default, the cores that the process may use.
        checkpoint: A file in which to save the best certificate so far, as for `solve`. The
            final one is saved before it is checked, and taken back if a check fails.
        formal: Also run the checker that is proved in Coq, which is built first if need be.
        gap: End the search at this share of the lower bound, as for `solve`.
    """
    instance = as_either_instance(requests, initial, swap_cost)
    static = reduction_of(instance, moves).static  # its size decides how long each check takes
    checkers = {"certificate": checker.verify}
    if formal:
        from listverify import formal as proved

        building = Control(stop=stop, progress=progress)  # done once, so outside the time limit
        building.stage = "checking the Coq proofs, once"
        with suppress(Stopped):  # the search and the checks then end at once too
            proved.prepare(building.tick)
        checkers["formal"] = proved.verify
    control = Control(time_limit, stop, progress)
    run = partial(solve, instance, moves=moves, progress=progress, stop=stop, threads=threads)

    # What a stream has been sent cannot be taken back, so that is left to the caller.
    file = None if checkpoint is None or is_stream(checkpoint) else Path(checkpoint).resolve()
    old_content = file.read_bytes() if file and os.access(file, os.R_OK) else None
    result = run(
        engine=engine,
        time_limit=None if time_limit is None else _search_seconds(time_limit, static),
        certificate=True,
        start=start,
        checkpoint=checkpoint,
        gap=gap,
    )
    if file:
        with suppress(InputError):  # a full disk must not lose the result
            result.save_certificate(file)

    overtime = Control(control.remaining() + _CHECKER_OVERTIME, stop, progress)
    proofs = _check_proof(result, instance, moves, checkers, overtime)
    others = [
        _cross_check(name, run, result, control)
        if _fits(name, static, moves)
        else Check(name, "skipped", "the instance is too large for it")
        for name in ("dp", "cpsat")
    ]
    done = Certification(result, (proofs[0], *others, *proofs[1:]), control.elapsed())
    if file and done.failed:
        file.unlink(missing_ok=True)
        if old_content is not None:
            file.write_bytes(old_content)
    return done


def _search_seconds(time_limit: float, instance: Instance) -> float:
    """Return the search's share of a limit: what the checker should not need, or else a quarter.

    The checker's time grows with the instance, and with the evidence that a long search gathers.
    """
    checking = len(instance.initial) * len(instance.ranks) / _CHECKED_A_SECOND
    enough = 0.9 * time_limit + _CHECKER_OVERTIME - checking
    return min(time_limit, max(time_limit / 4, enough))


def _check_proof(
    result: Result,
    instance: Instance,
    rule: str,
    checkers: Mapping[str, Callable[[checker.Certificate, checker.OnProgress], checker.Verdict]],
    control: Control,
) -> list[Check]:
    """Return each checker's finding on the certificate, provided that it is the caller's."""

    def progress(fraction: float) -> None:
        control.report(Progress("checker", fraction, result.lower_bound, result.cost))
        control.check()

    @cache
    def proof() -> checker.Certificate:
        progress(0)
        found = checker.read(result.certificate or {})
        _require_same_claim(found, result, instance, rule)
        return found

    def run(name: str) -> Check:
        try:
            return Check(name, "passed", str(checkers[name](proof(), progress)))
        except (checker.FalseClaim, checker.Unreadable) as error:
            return Check(name, "failed", str(error))
        except Stopped:
            return Check(name, "unfinished", "it was stopped")
        except (InputError, MemoryError) as error:  # raising would lose the result
            return Check(name, "unfinished", str(error) or "it ran out of memory")

    return list(map(run, checkers))


def _require_same_claim(
    proof: checker.Certificate, result: Result, instance: Instance, rule: str
) -> None:
    agreements = {
        **_same_input(proof, instance),
        "swap cost": proof.swap_cost == instance.swap_cost,
        "move rule": proof.rule == rule == result.moves,
        "bounds": (proof.schedule.cost, proof.lower_bound) == (result.cost, result.lower_bound),
    }
    if others := " and ".join(name for name, agrees in agreements.items() if not agrees):
        raise checker.FalseClaim(f"it makes another claim, differing in its {others}")


def _same_input(proof: checker.Certificate, instance: Instance) -> dict[str, bool]:
    if not isinstance(instance, DynamicInstance):
        return {
            "list": _same_names(proof.items, instance.initial),
            "requests": proof.dynamic is None and tuple(proof.requests) == instance.ranks,
        }
    if proof.dynamic is None:
        return {"operations": False}
    initial, operations = proof.dynamic.initial, proof.dynamic.operations
    names = list(dict.fromkeys([*initial, *(name for _, name in operations)]))
    items = tuple(dict.fromkeys(instance.items))
    item_of = dict(zip(names, items, strict=False))
    stated = [(kind, item_of.get(name)) for kind, name in operations]
    return {
        "list": _same_names(names, items) and len(initial) == len(instance.initial),
        "operations": stated == list(map(kind_and_item, instance.requests)),
        "cost model": proof.dynamic.paid == instance.paid,
    }


def _same_names(names: list[str | int], items: tuple[Hashable, ...]) -> bool:
    """Say whether the names are the items', as they are, as text, or as text with a number."""
    if len(names) != len(items):
        return False
    return all(
        name in (item, f"{rank}:{item}") or (name == str(item) and not _is_whole(item))
        for rank, (name, item) in enumerate(zip(names, items, strict=True))
    )


def _is_whole(item: object) -> bool:
    return isinstance(item, Integral) and not isinstance(item, bool)


def _fits(engine: str, instance: Instance, rule: str) -> bool:
    size, length = len(instance.initial), len(instance.requests)
    if engine == "dp":
        most = _MOST_SUBSET_WORK if rule == "subset" else _MOST_DP_WORK
        return size <= 11 and math.factorial(size) * length <= most
    return max(size, 3) ** 3 * length <= _MOST_CPSAT_WORK


def _cross_check(
    engine: str, run: Callable[..., Result], result: Result, control: Control
) -> Check:
    """Solve again with another engine. If CP-SAT disagrees, ask it again without its presolve."""

    def ask(presolve: bool) -> Check:
        seconds = min(control.remaining(), _CROSS_CHECK_SECONDS)
        try:
            other = run(engine=engine, time_limit=seconds, cost_only=True, presolve=presolve)
        except EngineError as error:
            return Check(engine, "failed", str(error))
        return _compare(engine, other, result)

    if control.expired():
        return Check(engine, "skipped", "no time was left")
    check = ask(presolve=True)
    if check.outcome != "failed" or engine != "cpsat":
        return check
    again = ask(presolve=False)
    detail = f"{check.detail}; with presolve off, {again.detail}"
    return Check(engine, "passed" if again.outcome == "passed" else "failed", detail)


def _compare(engine: str, other: Result, result: Result) -> Check:
    agrees = max(other.lower_bound, result.lower_bound) <= min(other.cost, result.cost)
    if other.status == "optimal" and other.engine == engine:
        least = "optimum" if result.moves == "any" else "least cost"
        return Check(engine, "passed" if agrees else "failed", f"its {least} is {other.cost}")
    detail = f"it was stopped with the bounds {other.lower_bound} and {other.cost}"
    return Check(engine, "unfinished" if agrees else "failed", detail)
