"""What is known before a search: an earlier result or certificate, once it is verified."""

from __future__ import annotations

import json
import logging
import os
from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from listupdate.engines.base import Task
from listupdate.problem.certificate import FORMAT, Draft, check_shape, difference, read_parts
from listupdate.problem.dynamic import DynamicInstance, DynamicSchedule
from listupdate.problem.evidence import Part
from listupdate.problem.reduction import Reduction
from listupdate.problem.result import Result
from listupdate.problem.schedule import Schedule
from listupdate.reading import InputOptions
from listupdate.reading.compression import by_content
from listupdate.reading.source import Source
from listupdate.runtime.control import Control
from listupdate.runtime.errors import InputError, TooLarge
from listupdate.runtime.files import is_stream

Start = Result | Mapping[str, Any] | str | os.PathLike[str]

_MOST_BYTES = 2**29  # of a certificate that the checker reads

_log = logging.getLogger(__name__)


class Verifier:
    """Verifies what earlier runs found about one question, and returns it as a `Draft`.

    It reports its progress but is never cut short, since that would lose the earlier work.
    """

    def __init__(self, reduction: Reduction, task: Task, control: Control) -> None:
        self._reduction, self._task = reduction, task
        self._instance, self._rule = reduction.instance, task.rule.name
        self._control = Control(progress=control.progress)

    def start(self, start: Start, needs_proof: bool) -> Draft:
        """Verify `solve`'s `start`. Refuse it if it is false or about another question."""
        if not isinstance(start, Result | Mapping | str | os.PathLike):
            raise InputError(f"start takes a result, a certificate or its path, not {type(start)}")
        try:
            if isinstance(start, Result):
                return self._result(start, needs_proof)
            return self._certificate(start if isinstance(start, Mapping) else _load(start))
        except InputError as error:
            kind = "result" if isinstance(start, Result) else "certificate"
            raise type(error)(f"cannot start from this {kind}: {error}") from None

    def saved(self, path: str | os.PathLike[str], start: Start | None = None) -> Draft | None:
        """Verify the certificate in an output file, unless that is `start`. Any file may be there.

        A note says whether the search goes on from it, or will replace it.
        """
        try:
            if is_stream(path) or Path(path).stat().st_size > _MOST_BYTES:
                return None
            document = _load(path)
        except (OSError, InputError):
            return None
        if not isinstance(document, dict) or document.get("format") != FORMAT or document == start:
            return None
        try:
            draft = self._certificate(document)
        except TooLarge as error:  # it may well be true, and better than this run could find
            raise TooLarge(f"cannot go on from {path}: {error}") from None
        except InputError as error:
            _log.info("%s will be replaced: %s", path, error)
            return None
        note = "going on from %s, with the lower bound %d and the cost %d"
        _log.info(note, path, document["lower_bound"], document["cost"])
        return draft

    def _certificate(self, document: Any) -> Draft:
        instance, static = self._instance, self._reduction.static
        check_shape(document)
        if (other := difference(document, instance, self._rule)) is not None:
            raise InputError(f"it is about {other}")
        schedule = (
            DynamicSchedule(instance, document["schedule"])
            if isinstance(instance, DynamicInstance)
            else Schedule(instance, document["schedule"], self._rule)
        )
        _require_cost(schedule, document["cost"])
        parts = read_parts(document["parts"], len(static.initial), len(static.ranks))
        draft = self._proved(schedule, parts)
        _require_bound(draft, document["lower_bound"])
        with suppress(InputError, LookupError, TypeError):  # only a refutation has one
            cheaper = Schedule(instance, document["counterexample"]["schedule"])
            draft = draft._replace(counterexample=cheaper)
        return draft

    def _result(self, result: Result, needs_proof: bool) -> Draft:
        schedule, found = result.schedule, result.evidence
        if schedule is None:
            raise InputError("it has no schedule, since it was solved with cost_only")
        if schedule.instance != self._instance:
            raise InputError("it is about another list, other requests or another swap cost")
        if schedule.rule != self._rule:
            raise InputError(f"it is about the rule {schedule.rule}, not {self._rule}")
        _require_cost(schedule, result.cost)
        if found and found.schedule is schedule and found.lower_bound == result.lower_bound:
            # It is as `solve` returned it, so its bound stands even with no proof, as the DP's.
            return self._proved(schedule, found.parts) if needs_proof else found
        if result.certificate is None:
            draft = self._proved(schedule, ())
        else:
            draft = self._certificate(result.certificate)._replace(schedule=schedule)
        _require_bound(draft, result.lower_bound)
        return draft

    def _proved(self, schedule: Schedule, parts: Sequence[Part]) -> Draft:
        """Return the schedule with the bound that the parts prove."""
        from listupdate.engines import lp

        task = self._task
        if task.trivial or task.swap_cost < self._instance.swap_cost:
            parts = ()  # no swap pays, so the pairwise bound is the least cost
        bound = len(task.requests) if task.trivial else lp.proved_bound(task, parts, self._control)
        return Draft(schedule, bound - self._reduction.offset, parts)


def best_of(one: Draft | None, other: Draft | None) -> Draft | None:
    """Return the higher bound and its proof, with the cheaper schedule."""
    if one is None or other is None:
        return one or other
    higher = one if one.lower_bound >= other.lower_bound else other
    cheaper = one if one.schedule.cost <= other.schedule.cost else other
    counterexample = one.counterexample or other.counterexample
    return Draft(cheaper.schedule, higher.lower_bound, higher.parts, counterexample)


def _require_cost(schedule: Schedule, claimed: int) -> None:
    if schedule.cost != claimed:
        raise InputError(f"its schedule costs {schedule.cost}, not {claimed}")


def _require_bound(draft: Draft, claimed: int) -> None:
    if not 0 <= claimed <= draft.lower_bound:
        raise InputError(f"its evidence proves the lower bound {draft.lower_bound}, not {claimed}")


def _load(path: str | os.PathLike[str]) -> Any:
    """Return the JSON value in a file, compressed or not."""
    try:
        data = Path(path).read_bytes()
        return json.loads(Source(InputOptions(file=path)).data if by_content(data) else data)
    except OSError as error:
        raise InputError(f"cannot read {os.fspath(path)}: {error.strerror}") from None
    except (ValueError, RecursionError):
        raise InputError(f"{os.fspath(path)} is not valid JSON") from None
