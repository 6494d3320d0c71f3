"""`compare_grid`: planning the runs of a grid, and doing them here or on workers."""

from __future__ import annotations

import logging
import os
import re
import threading
import warnings
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from pathlib import Path
from typing import Any

from listupdate.experiments.comparison import caveats
from listupdate.experiments.grid import Grid
from listupdate.experiments.kept import Kept
from listupdate.experiments.measurement import SAMPLES, Settings
from listupdate.experiments.run import Findings, Run
from listupdate.online.catalog import ALGORITHMS, Algorithms, resolve_all
from listupdate.online.tuning import DEAREST_SWAP, TUNED
from listupdate.problem.dynamic import DynamicInstance, as_either_instance, pays_forward_moves
from listupdate.problem.instance import Instance, Requests
from listupdate.reading import read_instance
from listupdate.runtime.control import Control, Progress
from listupdate.runtime.cores import usable_cores
from listupdate.runtime.errors import InputError
from listupdate.runtime.labels import label, shortened
from listupdate.runtime.limits import check_whole
from listupdate.solver import solve

_Path = str | os.PathLike[str]

_log = logging.getLogger(__name__)


def compare_grid(
    inputs: _Path | Iterable[_Path] | Mapping[str, Requests],
    swap_costs: int | Iterable[int] | None = None,
    algorithms: Algorithms | None = None,
    *,
    paid: bool = False,
    partial: bool = False,
    engine: str = "auto",
    time_limit: float | None = None,
    gap: float | Fraction | str | None = None,
    samples: int = SAMPLES,
    seed: int = 0,
    keep: _Path | None = None,
    jobs: int = 1,
    scheduler: str | None = None,
    threads: int | None = None,
    progress: Callable[[Progress], None] | None = None,
    stop: threading.Event | None = None,
    **reading: Any,
) -> Grid:
    """Run `compare` on each input at each swap cost. A bad input is left out, with a warning.

    Args:
        inputs: Files and folders of files, or a dict of requests or instances by their names.
        swap_costs: By default each input's own, or 1. If any is above 1, every run is `paid`.
        algorithms: As for `compare`. By default `ALGORITHMS`, and with paid swaps the tuned ones.
        paid: Charge for moving the item just accessed forward.
        partial: Charge an access its position minus one, for the optimum too.
        engine: The one of `ENGINES` that searches for the optimum.
        time_limit: Seconds for each run.
        gap: End each search once the optimum is known to within this share, such as 0.001.
        samples: How often to run a function that takes `rng`.
        seed: Decides the samples.
        keep: A folder in which to save each run's costs and certificate, and to go on from.
        jobs: The number of local processes.
        scheduler: The address of a Dask scheduler, in place of local processes.
        threads: The most threads of one run. By default its share of the cores, or 1 on a cluster.
        progress: Called with a `Progress`: the share of the runs done, and one run's bounds.
        stop: Set this event, from any thread, to return the runs so far.
        **reading: Keywords of `read_instance` for every file, such as `format="bytes"`.
    """
    settings = Settings(paid, partial, engine, time_limit, gap, threads, samples, seed)
    control = Control(None, stop, progress)
    if "swap_cost" in reading:  # `read_instance` would take it, or refuse it for every file
        raise InputError("give the swap costs as swap_costs=")
    instances, unread = {}, {}
    if isinstance(inputs, Mapping):
        if reading:
            raise InputError(f"{next(iter(reading))}= applies to files, and these inputs are none")
        for name, requests in inputs.items():
            kind = DynamicInstance if isinstance(requests, DynamicInstance) else Instance
            instances[str(name)] = kind(requests, name=str(name))
    else:
        for file in list_files([inputs] if isinstance(inputs, str | os.PathLike) else inputs, keep):
            if control.expired():
                unread[file] = "stopped before it was read"
                continue
            control.report(Progress("reading"))
            try:
                instances[file] = read_instance(file, **reading)
            except InputError as error:
                unread[file] = str(error)
    if swap_costs is not None and not isinstance(swap_costs, Iterable):
        swap_costs = [swap_costs]
    runs = plan_runs(instances, swap_costs, algorithms, settings)
    grid = do_runs(runs, keep, jobs, scheduler, control)
    grid = replace(grid, errors=unread | grid.errors)
    for warning in [*map(": ".join, grid.errors.items()), *caveats(grid.runs)]:
        warnings.warn(warning, stacklevel=2)
    return grid


def list_files(paths: Iterable[_Path], keep: _Path | None) -> list[str]:
    """Put a folder's files in its place, by name. Hidden files and subfolders are left out."""

    def by_name(path: Path) -> list[Any]:
        return [int(part) if part.isdecimal() else part for part in re.split(r"(\d+)", path.name)]

    files = []
    for path in paths:
        if not isinstance(path, str | os.PathLike):
            raise InputError("give paths, or else a dict of instances by their names")
        if not os.path.isdir(path):  # noqa: PTH112, since it never raises
            files.append(os.fspath(path))
            continue
        if keep is not None and Path(keep).resolve() == Path(path).resolve():
            raise InputError(f"{keep} holds the input; keep the runs in another folder")
        try:
            inside = [each for each in Path(path).iterdir() if not each.is_dir()]
        except OSError as error:
            raise InputError(f"cannot read {path}: {error.strerror}") from None
        if not (visible := [each for each in inside if not each.name.startswith(".")]):
            raise InputError(f"the folder {path} holds no files")
        files += map(str, sorted(visible, key=by_name))
    return list(dict.fromkeys(files))


def plan_runs(
    instances: Mapping[str, Instance],
    swap_costs: Iterable[int] | None,
    algorithms: Algorithms | None,
    settings: Settings,
) -> list[Run]:
    """Return a run for each input and swap cost, all in one cost model."""
    options = {name: getattr(settings, name) for name in ("engine", "time_limit", "gap", "threads")}
    solve((), **options)  # refuses a bad option once, and not in every run
    prices = [] if swap_costs is None else list(swap_costs)
    if swap_costs is not None and not prices:
        raise InputError("give at least one swap cost")
    for price in prices:
        check_whole("the swap cost", price, 1)
    cells = [
        (file, as_either_instance(given, None, None if price == given.swap_cost else price))
        for file, given in instances.items()
        for price in dict.fromkeys(prices or [given.swap_cost])
    ]
    paid = any(pays_forward_moves(instance, settings.paid) for _, instance in cells)
    if algorithms is None:
        tunable = all(instance.swap_cost <= DEAREST_SWAP for _, instance in cells)
        algorithms = [*ALGORITHMS, *TUNED] if paid and tunable else ALGORITHMS
    resolved, settings = resolve_all(algorithms), replace(settings, paid=paid)
    return [
        Run(file, as_either_instance(instance, None, None, paid), resolved, settings)
        for file, instance in cells
    ]


def do_runs(
    runs: Sequence[Run], keep: _Path | None, jobs: int, scheduler: str | None, control: Control
) -> Grid:
    """Take what is kept, do the rest, and keep each run as it ends."""
    from listupdate.runtime.executors import WorkersLost, check_workers
    from listupdate.runtime.spread import spread

    check_workers(jobs, scheduler)
    # These three go by the run's index. A run that could not be kept has both ended and failed.
    kept, failed = ({}, {}) if keep is None else _open(Path(keep), runs)
    finished = {index: each.finished() for index, each in kept.items()}
    ended = {index: runs[index].comparison(found) for index, found in finished.items() if found}
    if ended and len(runs) > 1:
        _log.info("%d of the %d runs are kept in %s", len(ended), len(runs), keep)
    waiting = [index for index in range(len(runs)) if index not in ended and index not in failed]

    def job(index: int) -> tuple[Run, bool]:
        run = kept[index].job(remote=scheduler is not None) if kept else runs[index]
        if run.settings.threads is None:
            threads = max(1, usable_cores() // jobs) if scheduler is None else 1
            run = replace(run, settings=replace(run.settings, threads=threads))
        return run, len(runs) > 1

    def report(progress: Progress) -> None:
        if len(runs) > 1:
            done = len(ended.keys() | failed.keys())
            stage = shortened(f"{done} of {len(runs)} runs; {progress.engine}", 46)
            progress = replace(progress, engine=stage, fraction=done / len(runs))
        control.report(progress)

    counting = Control(None, control.stop, report)
    results = spread(_perform, map(job, waiting), jobs, scheduler, counting) if waiting else ()
    try:
        for number, findings in results:
            index = waiting[number]
            try:
                if isinstance(findings, InputError):
                    raise findings
                ended[index] = runs[index].comparison(findings)
                if kept:
                    kept[index].save(findings, stopped=control.expired())
            except InputError as error:
                failed[index] = error
    except WorkersLost as error:
        failed = {index: error for index in waiting if index not in ended} | failed

    errors = {}
    several_prices = len(runs) > len({run.file for run in runs})
    for index in sorted(failed):
        price = f" at swap cost {runs[index].instance.swap_cost}" if several_prices else ""
        errors[f"{runs[index].file}{price}"] = str(failed[index])
    not_run = len(runs) - len(ended.keys() | failed.keys())
    return Grid([ended[index] for index in sorted(ended)], errors, not_run)


def _perform(job: tuple[Run, bool], outer: Control) -> Findings | InputError:
    """Do a run, whose time limit begins here. One of several names itself in its progress."""
    run, one_of_several = job

    def report(progress: Progress) -> None:
        if one_of_several:
            name, swap_cost = label(run.instance.name or run.file, 14), run.instance.swap_cost
            progress = replace(progress, engine=f"{name}, d = {swap_cost}: {progress.engine}")
        outer.report(progress)

    try:
        return run.perform(Control(run.settings.time_limit, outer.stop, report))
    except InputError as error:
        return error
    except MemoryError:
        return InputError("out of memory")


def _open(folder: Path, runs: Sequence[Run]) -> tuple[dict[int, Kept], dict[int, InputError]]:
    """Return by its index each run's files in the folder, or else why they cannot be used."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"cannot make the folder {folder}: {error.strerror}") from None
    if not os.access(folder, os.W_OK):
        raise InputError(f"cannot write in {folder}: permission denied")
    kept, failed = {}, {}
    for index, run in enumerate(runs):
        try:
            kept[index] = Kept(folder, run)
        except InputError as error:
            failed[index] = error
    return kept, failed
