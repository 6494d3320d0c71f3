"""An earlier result or certificate, verified, as the point from which a search goes on."""

from __future__ import annotations

import json
import os
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

from listupdate.engines.base import Outcome, Task
from listupdate.problem.certificate import check_shape, difference, read_parts
from listupdate.problem.evidence import Part
from listupdate.problem.instance import Instance
from listupdate.problem.result import Result
from listupdate.problem.schedule import Schedule
from listupdate.runtime.control import Control
from listupdate.runtime.errors import InputError

Start = Result | Mapping[str, Any] | str | os.PathLike[str]


class _Claim(NamedTuple):
    """What a start says of itself. It is `trusted` if its bound is one that `solve` returned."""

    schedule: Schedule
    cost: int
    lower_bound: int
    parts: Sequence[Part]
    trusted: bool = False


def verify_start(
    start: Start, instance: Instance, task: Task, certificate: bool, control: Control
) -> Outcome:
    """Return what `start` establishes. Refuse it if it is false or about another question.

    For a `certificate`, only a bound with a proof counts. The check reports its progress but is
    never cut short, since that would lose the start.
    """
    if not isinstance(start, Result | Mapping | str | os.PathLike):
        raise InputError(f"start takes a result, a certificate or its path, not {type(start)}")
    try:
        if isinstance(start, Result):
            claim = _result_claim(start, instance, task.rule.name)
        else:
            document = start if isinstance(start, Mapping) else _load(start)
            claim = _certificate_claim(document, instance, task.rule.name)
        proved = _verified(claim, task, Control(progress=control.progress))
    except InputError as error:
        kind = "result" if isinstance(start, Result) else "certificate"
        raise type(error)(f"cannot start from this {kind}: {error}") from None
    if certificate:
        return proved
    return replace(proved, lower_bound=max(proved.lower_bound, claim.lower_bound))


def _load(path: str | os.PathLike[str]) -> Any:
    try:
        return json.loads(Path(path).read_bytes())
    except OSError as error:
        raise InputError(f"cannot read {os.fspath(path)}: {error.strerror}") from None
    except (ValueError, RecursionError):
        raise InputError(f"{os.fspath(path)} is not valid JSON") from None


def _certificate_claim(document: Any, instance: Instance, rule: str) -> _Claim:
    check_shape(document)
    if (other := difference(document, instance, rule)) is not None:
        raise InputError(f"it is about {other}")
    schedule = Schedule(instance, document["schedule"], rule)
    parts = read_parts(document["parts"], len(instance.initial), len(instance.ranks))
    return _Claim(schedule, document["cost"], document["lower_bound"], parts)


def _result_claim(result: Result, instance: Instance, rule: str) -> _Claim:
    if result.schedule is None:
        raise InputError("it has no schedule, since it was solved with cost_only")
    if result.schedule.instance != instance:
        raise InputError("it is about another list, other requests or another swap cost")
    if result.schedule.rule != rule:
        raise InputError(f"it is about the rule {result.schedule.rule}, not {rule}")
    draft = result.evidence
    if draft is not None and draft[:2] == (result.schedule, result.lower_bound):
        return _Claim(result.schedule, result.cost, result.lower_bound, draft.parts, trusted=True)
    parts: Sequence[Part] = ()
    if result.certificate is not None:  # the result was built by hand, or altered
        parts = _certificate_claim(result.certificate, instance, rule).parts
    return _Claim(result.schedule, result.cost, result.lower_bound, parts)


def _verified(claim: _Claim, task: Task, control: Control) -> Outcome:
    """Return the claim's schedule, with the bound that its parts prove."""
    schedule, parts = claim.schedule, claim.parts
    if schedule.cost != claim.cost:
        raise InputError(f"its schedule costs {schedule.cost}, not {claim.cost}")
    if task.trivial or task.swap_cost < schedule.instance.swap_cost:
        parts = ()  # no swap pays, so the pairwise bound is the least cost
    if task.trivial or (claim.trusted and not parts):
        proved = len(schedule)
    else:
        from listupdate.engines import lp

        proved = lp.proved_bound(task, parts, control)
    if not (claim.trusted or 0 <= claim.lower_bound <= proved):
        raise InputError(f"its evidence proves the lower bound {proved}, not {claim.lower_bound}")
    cost = schedule.access_cost + schedule.paid_swaps * task.swap_cost
    return Outcome(proved, cost, schedule.packed, parts)
