"""An earlier result or certificate, verified, as the point from which a search goes on."""

from __future__ import annotations

import json
import logging
import os
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

from listupdate.engines.base import Outcome, Task
from listupdate.problem.certificate import FORMAT, check_shape, difference, read_parts
from listupdate.problem.evidence import Part
from listupdate.problem.instance import Instance
from listupdate.problem.reduction import Reduction
from listupdate.problem.result import Result
from listupdate.problem.schedule import Schedule
from listupdate.reading.compression import by_content
from listupdate.runtime.control import Control
from listupdate.runtime.errors import InputError
from listupdate.runtime.files import is_stream

_MOST_BYTES = 2**29  # of a certificate that the checker reads

_log = logging.getLogger(__name__)


class Saved(NamedTuple):
    """A certificate, not yet verified, that an earlier run left where this one will write its own.

    `counterexample` is its schedule under `any`, if it is a refutation.
    """

    path: str
    document: dict[str, Any]
    counterexample: Schedule | None


Start = Result | Mapping[str, Any] | str | os.PathLike[str]


class _Claim(NamedTuple):
    """What a start says of itself. It is `trusted` if its bound is one that `solve` returned."""

    schedule: Schedule
    cost: int
    lower_bound: int
    parts: Sequence[Part]
    trusted: bool = False


def verify_start(
    start: Start, reduction: Reduction, task: Task, certificate: bool, control: Control
) -> Outcome:
    """Return what `start` establishes. Refuse it if it is false or about another question.

    For a `certificate`, only a bound with a proof counts. The check reports its progress but is
    never cut short, since that would lose the start.
    """
    if not isinstance(start, Result | Mapping | str | os.PathLike):
        raise InputError(f"start takes a result, a certificate or its path, not {type(start)}")
    try:
        if isinstance(start, Result):
            claim = _result_claim(start, reduction, task.rule.name)
        else:
            document = start if isinstance(start, Mapping) else _load(start)
            claim = _certificate_claim(document, reduction, task.rule.name)
        proved = _verified(claim, reduction, task, Control(progress=control.progress))
    except InputError as error:
        kind = "result" if isinstance(start, Result) else "certificate"
        raise type(error)(f"cannot start from this {kind}: {error}") from None
    if certificate:
        return proved
    return replace(
        proved, lower_bound=max(proved.lower_bound, claim.lower_bound + reduction.offset)
    )


def find_saved(path: str | os.PathLike[str] | None, instance: Instance, rule: str) -> Saved | None:
    """Return what an output file holds, if that is a certificate about the same question."""
    document = None if path is None else _json_in(Path(path))
    if path is None or not isinstance(document, dict) or document.get("format") != FORMAT:
        return None
    if (other := difference(document, instance, rule)) is not None:
        _log.info("%s is a certificate about %s, so the new one will replace it", path, other)
        return None
    counterexample = None
    with suppress(InputError, LookupError, TypeError):
        counterexample = Schedule(instance, document["counterexample"]["schedule"])
    return Saved(os.fspath(path), document, counterexample)


def resumed(
    saved: Saved, known: Outcome | None, reduction: Reduction, task: Task, control: Control
) -> Outcome | None:
    """Return the cheaper schedule and the higher bound of the two. A false file is passed over."""
    try:
        found = verify_start(saved.document, reduction, task, True, control)
    except InputError as error:
        _log.info("%s will be replaced: %s", saved.path, error)
        return known
    claim = "going on from %s, with the lower bound %d and the cost %d"
    _log.info(claim, saved.path, saved.document["lower_bound"], saved.document["cost"])
    both = [found] if known is None else [found, known]
    proof = max(both, key=lambda each: each.lower_bound)
    cheaper = min(both, key=lambda each: each.cost or 0)
    return replace(proof, cost=cheaper.cost, moves=cheaper.moves)


def _json_in(path: Path) -> Any:
    """Return the value in an ordinary file, compressed or not, or None if it holds none."""
    try:
        if is_stream(path) or path.stat().st_size > _MOST_BYTES:
            return None
        data: bytes | bytearray = path.read_bytes()
        if compression := by_content(bytes(data)):
            pieces, data = compression.pieces(bytes(data), path.name), bytearray()
            while len(data) <= _MOST_BYTES and (piece := next(pieces, None)) is not None:
                data += piece
        return json.loads(data)
    except (OSError, ValueError, RecursionError):
        return None


def _load(path: str | os.PathLike[str]) -> Any:
    try:
        return json.loads(Path(path).read_bytes())
    except OSError as error:
        raise InputError(f"cannot read {os.fspath(path)}: {error.strerror}") from None
    except (ValueError, RecursionError):
        raise InputError(f"{os.fspath(path)} is not valid JSON") from None


def _certificate_claim(document: Any, reduction: Reduction, rule: str) -> _Claim:
    check_shape(document)
    if (other := difference(document, reduction.instance, rule)) is not None:
        raise InputError(f"it is about {other}")
    schedule = reduction.schedule(document["schedule"], rule)
    parts = read_parts(
        document["parts"], len(reduction.static.initial), len(reduction.static.ranks)
    )
    return _Claim(schedule, document["cost"], document["lower_bound"], parts)


def _result_claim(result: Result, reduction: Reduction, rule: str) -> _Claim:
    if result.schedule is None:
        raise InputError("it has no schedule, since it was solved with cost_only")
    if result.schedule.instance != reduction.instance:
        raise InputError("it is about another list, other requests or another swap cost")
    if result.schedule.rule != rule:
        raise InputError(f"it is about the rule {result.schedule.rule}, not {rule}")
    draft = result.evidence
    if draft is not None and draft[:2] == (result.schedule, result.lower_bound):
        return _Claim(result.schedule, result.cost, result.lower_bound, draft.parts, trusted=True)
    parts: Sequence[Part] = ()
    if result.certificate is not None:  # the result was built by hand, or altered
        parts = _certificate_claim(result.certificate, reduction, rule).parts
    return _Claim(result.schedule, result.cost, result.lower_bound, parts)


def _verified(claim: _Claim, reduction: Reduction, task: Task, control: Control) -> Outcome:
    """Return the claim's schedule, with the bound that its parts prove, as the engines see them."""
    schedule, parts = claim.schedule, claim.parts
    if schedule.cost != claim.cost:
        raise InputError(f"its schedule costs {schedule.cost}, not {claim.cost}")
    if task.trivial or task.swap_cost < schedule.instance.swap_cost:
        parts = ()  # no swap pays, so the pairwise bound is the least cost
    if task.trivial or (claim.trusted and not parts):
        proved = len(task.requests)
    else:
        from listupdate.engines import lp

        proved = lp.proved_bound(task, parts, control)
    most = proved - reduction.offset
    if not (claim.trusted or 0 <= claim.lower_bound <= most):
        raise InputError(f"its evidence proves the lower bound {most}, not {claim.lower_bound}")
    schedule = reduction.to_static(schedule)
    cost = schedule.access_cost + schedule.paid_swaps * task.swap_cost
    return Outcome(proved, cost, schedule.packed, parts)
