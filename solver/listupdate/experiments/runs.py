"""Doing a grid's runs, here or on workers, and keeping each as it ends."""

from __future__ import annotations

import logging
import os
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

from listupdate.experiments.comparison import Comparison, assemble, search
from listupdate.experiments.kept import Kept
from listupdate.experiments.measurement import Measurement, Settings, measure
from listupdate.online.catalog import Resolved, applies_to
from listupdate.problem.certificate import check_certifiable
from listupdate.problem.instance import Instance
from listupdate.problem.reduction import reduction_of
from listupdate.problem.result import Result
from listupdate.runtime.control import Control, Progress
from listupdate.runtime.cores import usable_cores
from listupdate.runtime.errors import InputError
from listupdate.runtime.executors import WorkersLost
from listupdate.runtime.files import replacing
from listupdate.runtime.labels import label, shortened
from listupdate.runtime.spread import spread
from listupdate.start import Start

_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Run:
    """A run, and what is known of it. It holds all that a worker needs, since it may see no file.

    `certificate` is the file for one, or for a worker on a cluster the bytes of that file.
    """

    instance: Instance
    algorithms: Mapping[str, Resolved]
    settings: Settings
    start: Start | None = None
    costs: Mapping[str, Measurement] = field(default_factory=dict)
    bounds: tuple[Result, str | None] | None = None
    certificate: Path | bytes | None = None


class _Ended(NamedTuple):
    """`certificate` is a cluster worker's bytes, and `fault` why it could not be written."""

    costs: Mapping[str, Measurement]
    bounds: Result
    refusal: str | None
    seconds: float = 0.0
    stopped: bool = False
    certificate: bytes | None = None
    fault: InputError | None = None

    def comparison(self, run: Run) -> Comparison:
        found = self.costs, self.bounds, self.refusal, self.seconds
        return assemble(run.instance, run.algorithms, run.settings, *found)


class Workers(NamedTuple):
    """A number of local processes, or the address of a Dask scheduler."""

    jobs: int
    scheduler: str | None


def do_runs(
    runs: Sequence[Run], keep: str | os.PathLike[str] | None, workers: Workers, control: Control
) -> Iterator[tuple[int, Comparison | InputError]]:
    """Yield each run's index with its result, or its error, or both if it could not be kept."""
    folder = None if keep is None else _made(Path(keep))
    waiting: list[tuple[int, Run, Kept | None]] = []
    for index, run in enumerate(runs):
        try:
            kept = Kept(folder, run.instance, run.algorithms, run.settings) if folder else None
        except InputError as error:
            yield index, error
            continue
        if kept is not None:
            run = replace(run, costs=kept.costs(), bounds=kept.bounds())
        wanted = sum(applies_to(run.instance, each) for each in run.algorithms.values())
        if run.bounds is not None and len(run.costs) == wanted:
            yield index, _Ended(run.costs, *run.bounds).comparison(run)
        else:
            waiting.append((index, run, kept))
    if (done := len(runs) - len(waiting)) and len(runs) > 1:
        _log.info("%d of the %d runs are kept in %s", done, len(runs), folder)

    def report(progress: Progress) -> None:
        if len(runs) > 1:
            stage = shortened(f"{done} of {len(runs)} runs; {progress.engine}", 46)
            progress = replace(progress, engine=stage, fraction=done / len(runs))
        control.report(progress)

    if not waiting:
        return
    jobs = (_job(run, kept, workers) for _, run, kept in waiting)
    left = set(range(len(waiting)))
    work = partial(_perform, named=len(runs) > 1)
    try:
        for number, ended in spread(work, jobs, *workers, Control(None, control.stop, report)):
            index, run, kept = waiting[number]
            left.remove(number)
            done += 1
            if isinstance(ended, InputError):
                yield index, ended
                continue
            yield index, ended.comparison(run)
            try:
                if kept is not None:
                    _save(ended, kept)
            except InputError as error:
                yield index, error
    except WorkersLost as error:
        for number in left:
            yield waiting[number][0], error


def _made(folder: Path) -> Path:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"cannot make the folder {folder}: {error.strerror}") from None
    if not os.access(folder, os.W_OK):
        raise InputError(f"cannot write in {folder}: permission denied")
    return folder


def _job(run: Run, kept: Kept | None, workers: Workers) -> Run:
    """Give a run its share of the threads, and the place or the bytes of its certificate."""
    remote = workers.scheduler is not None
    if run.settings.threads is None:
        threads = 1 if remote else max(1, usable_cores() // workers.jobs)
        run = replace(run, settings=replace(run.settings, threads=threads))
    if kept is None or run.bounds is not None:
        return run
    try:
        check_certifiable(reduction_of(run.instance, "any"))
    except InputError:
        _log.info(
            "%s is too large for a certificate, so only its costs are kept", run.instance.name
        )
        return run
    if not remote:
        return replace(run, certificate=kept.certificate)
    with suppress(OSError):
        return replace(run, certificate=kept.certificate.read_bytes())
    return replace(run, certificate=b"")


def _perform(run: Run, outer: Control, named: bool) -> _Ended:
    """Find what is still unknown of a run. Its time limit begins here."""
    if isinstance(run.certificate, bytes):
        with TemporaryDirectory() as folder:
            (path := Path(folder, "certificate.json")).write_bytes(run.certificate)
            ended = _perform(replace(run, certificate=path), outer, named)
            return ended._replace(certificate=path.read_bytes())

    def report(progress: Progress) -> None:
        if named:
            name, swap_cost = label(run.instance.name, 14), run.instance.swap_cost
            progress = replace(progress, engine=f"{name}, d = {swap_cost}: {progress.engine}")
        outer.report(progress)

    control = Control(run.settings.time_limit, outer.stop, report)
    missing = {name: each for name, each in run.algorithms.items() if name not in run.costs}
    costs = {**run.costs, **measure(run.instance, missing, run.settings, control)}
    result, refusal = run.bounds or search(
        run.instance, run.settings, control, run.start, run.certificate
    )
    fault = None
    try:
        if run.certificate is not None and result.engine != "none":
            result.save_certificate(run.certificate)
    except InputError as error:  # a full disk must not lose the result
        fault = error
    bounds = Result(result.cost, result.lower_bound, result.engine, result.moves)
    stopped = run.bounds is None and outer.stop.is_set()
    return _Ended(costs, bounds, refusal, control.elapsed(), stopped, fault=fault)


def _save(ended: _Ended, kept: Kept) -> None:
    if ended.fault is not None:
        raise ended.fault
    if ended.certificate:
        with replacing(kept.certificate) as draft:
            draft.write_bytes(ended.certificate)
    kept.save(ended.costs, ended.bounds, ended.refusal, ended.stopped)
