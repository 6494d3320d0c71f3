"""Solving one instance twice, for the optimum and under a rule, and proving that the two differ."""

from __future__ import annotations

import logging
import os
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

from listupdate import EngineError, InputError, Instance, Result, Schedule
from listupdate.runtime.control import Control, Stopped
from listupdate.solver import saved_certificate
from listverify import checker
from listverify.costs import solve_within, with_grace
from listverify.user_rules import UserRule, is_user_rule

_OPTIMUM_SHARE = 0.4  # of a time limit; the rule's bound is the harder one, and gets the rest
_DP_ITEMS = 13  # up to here, `solve` may choose the DP unless it is asked for a certificate


@dataclass(frozen=True, repr=False)
class Bounds:
    """What is known of an instance's least cost: under `any`, and under a restricted rule."""

    _results: tuple[Result, Result] = field(kw_only=True)

    @property
    def optimum_bounds(self) -> tuple[int, int]:
        """The least and the most that the optimum can be."""
        return self._results[0].lower_bound, self._results[0].cost

    @property
    def restricted_bounds(self) -> tuple[int, int]:
        """The least and the most that the rule's least cost can be."""
        return self._results[1].lower_bound, self._results[1].cost

    @property
    def status(self) -> str:
        """`optimal` if both costs are settled, and otherwise `bounded`."""
        return "optimal" if all(each.status == "optimal" for each in self._results) else "bounded"

    def save_certificate(self, path: str | os.PathLike[str]) -> None:
        """Check and write the proof that this is a counterexample, for `listverify.check`.

        That is the rule's certificate, and a schedule that beats its lower bound. It raises
        `InputError` unless a counterexample was proved, with `certificate=True`.

        Args:
            path: The file to write.
        """
        self._save_certificate(path, Control())

    def _save_certificate(self, path: str | os.PathLike[str], control: Control) -> None:
        """If the control cuts the check short, the certificate is written all the same."""
        control = with_grace(control)
        general, restricted = self._results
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
        cheaper = {"cost": general.cost, "schedule": list(map(list, schedule_of(general).moves()))}
        refutation = restricted.certificate | {"counterexample": cheaper}
        try:
            checker.check(refutation, lambda _: control.check())
        except Stopped:
            logging.getLogger("listupdate").info("no time was left to check the certificate")
        except checker.Unreadable as error:
            raise InputError(f"the checker could not read this certificate: {error}") from None
        except checker.FalseClaim as error:
            raise EngineError(f"the checker rejects the counterexample: {error}") from None
        replace(restricted, certificate=refutation).save_certificate(path)


def check_certifiable(moves: object) -> None:
    """Refuse a certificate for a user's rule."""
    if is_user_rule(moves):
        raise InputError("the checker knows only the built-in rules, so yours has no certificate")


def solve_both(
    instance: Instance,
    rule: str | UserRule,
    certificate: bool,
    control: Control,
    resume: str | os.PathLike[str] | None = None,
) -> tuple[Result, Result]:
    """Solve under `any`, and then under a restricted rule. Both go on from the file `resume`."""
    saved = start = None
    if resume is not None and isinstance(rule, str):
        saved = saved_certificate(resume, instance, rule, control)
    if saved is not None and (cheaper := saved.counterexample) is not None:
        start = Result(cheaper.cost, 0, "lp", "any", cheaper)
    first = control.within(_OPTIMUM_SHARE * control.remaining())
    general = _solve(first, instance, "any", False, start)
    restricted = _solve(control, instance, rule, certificate, saved and saved.as_json())
    if restricted.cost < general.lower_bound:
        raise EngineError(
            f"{rule} costs {restricted.cost}, below the optimum's bound {general.lower_bound}"
        )
    return general, restricted


def _solve(
    control: Control, instance: Instance, moves: str | UserRule, certificate: bool, start: Any
) -> Result:
    """Solve so that neither a certificate nor a start changes which of several ties is chosen."""
    solve = partial(solve_within, control, instance, moves, progress=control.progress)
    if len(instance.initial) > _DP_ITEMS or not (certificate or start):
        return solve(certificate=certificate, start=start)
    plain = solve()
    result = solve(certificate=certificate, start=start or plain)
    return replace(result, schedule=plain.schedule) if plain.cost == result.cost else result


def schedule_of(result: Result) -> Schedule:
    """Return the schedule of a result for which more than the cost was asked."""
    assert result.schedule is not None
    return result.schedule


def between(low: int, high: int) -> str:
    """Write a cost, or the bounds on one that is not settled."""
    return str(low) if low == high else f"from {low} to {high}"


def bounds_json(found: Bounds) -> dict[str, Any]:
    """Return the JSON keys of both costs, each null unless it is settled, and of their bounds."""
    document: dict[str, Any] = {}
    for key, bounds in ("optimum", found.optimum_bounds), ("restricted", found.restricted_bounds):
        document |= {key: bounds[0] if bounds[0] == bounds[1] else None, f"{key}_bounds": bounds}
    return document
