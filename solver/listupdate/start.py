"""An earlier result or certificate, verified, as the point from which a search goes on."""

from __future__ import annotations

import json
import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from listupdate.engines.base import Outcome, Task
from listupdate.problem.certificate import check_shape, difference, read_parts
from listupdate.problem.evidence import Part
from listupdate.problem.instance import Instance
from listupdate.problem.result import Result
from listupdate.problem.schedule import Schedule
from listupdate.runtime.errors import InputError

Start = Result | Mapping[str, Any] | str | os.PathLike[str]


class Verified(NamedTuple):
    """`outcome.parts` proves `outcome.lower_bound`.

    `lower_bound` can be higher, where `solve` itself had it from an engine that gives no proof.
    """

    outcome: Outcome
    lower_bound: int


class _Claim(NamedTuple):
    """`vouched` says that `solve` made the claim, and that nothing has changed it since."""

    schedule: Schedule
    cost: int
    lower_bound: int
    parts: Sequence[Part]
    vouched: bool = False


def verify_start(start: Start, instance: Instance, rule: str, task: Task | None) -> Verified:
    """Return what `start` establishes. Refuse it if it is false or about another question."""
    if not isinstance(start, Result | Mapping | str | os.PathLike):
        raise InputError(f"start takes a result, a certificate or its path, not {type(start)}")
    try:
        if isinstance(start, Result):
            return _verified(_result_claim(start, instance, rule), task)
        document = start if isinstance(start, Mapping) else _load(start)
        return _verified(_certificate_claim(document, instance, rule), task)
    except InputError as error:
        kind = "result" if isinstance(start, Result) else "certificate"
        raise type(error)(f"cannot start from this {kind}: {error}") from None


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
    parts = result.evidence
    if parts is None and result.certificate is not None:
        parts = _certificate_claim(result.certificate, instance, rule).parts
    vouched = result.evidence is not None
    return _Claim(result.schedule, result.cost, result.lower_bound, parts or (), vouched)


def _verified(claim: _Claim, task: Task | None) -> Verified:
    schedule, parts = claim.schedule, claim.parts
    if schedule.cost != claim.cost:
        raise InputError(f"its schedule costs {schedule.cost}, not {claim.cost}")
    if task is None or task.swap_cost < schedule.instance.swap_cost:
        parts = ()  # no swap pays, so the pairwise bound is the least cost
    if task is None or (claim.vouched and not parts):
        proved = len(schedule)
    elif parts:
        from listupdate.engines import lp

        proved = lp.proved_bound(task, parts)
    else:
        from listupdate.engines import greedy

        proved = greedy.pairwise_bound(task)
    if not (claim.vouched or 0 <= claim.lower_bound <= proved):
        raise InputError(f"its evidence proves the lower bound {proved}, not {claim.lower_bound}")
    cost = schedule.access_cost + schedule.paid_swaps * (1 if task is None else task.swap_cost)
    return Verified(Outcome(proved, cost, schedule.packed, parts), max(proved, claim.lower_bound))
