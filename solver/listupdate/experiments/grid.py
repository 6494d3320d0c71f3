"""`compare_grid`: online algorithms against the optimum, on many inputs and at many swap costs."""

from __future__ import annotations

import math
import os
import re
import threading
import warnings
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from pathlib import Path
from typing import TYPE_CHECKING, Any

from listupdate.experiments import comparison
from listupdate.experiments.comparison import Comparison, estimate, marked
from listupdate.experiments.measurement import SAMPLES, Algorithms, Settings, resolve_all
from listupdate.experiments.tables import Table
from listupdate.figures.ratios import Titles, plot_by_file, plot_by_swap_cost
from listupdate.online.catalog import ALGORITHMS
from listupdate.online.tuning import DEAREST_SWAP, TUNED
from listupdate.problem.dynamic import DynamicInstance, as_either_instance
from listupdate.problem.instance import Instance, Requests
from listupdate.reading import read_instance
from listupdate.runtime.control import Control, Progress
from listupdate.runtime.errors import InputError
from listupdate.runtime.labels import counted, decimal
from listupdate.runtime.limits import check_whole
from listupdate.solver import solve
from listupdate.start import Start

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_Path = str | os.PathLike[str]
_PLACES = 3  # of a ratio in the table


@dataclass(frozen=True, repr=False)
class Grid:
    """The `runs`, file by file, each a `Comparison`. They share one cost model.

    `errors` says what went wrong, by file or by run. `not_run` counts the runs left out by a stop.
    """

    runs: list[Comparison]
    errors: dict[str, str] = field(default_factory=dict)
    not_run: int = 0

    def rows(self) -> list[dict[str, Any]]:
        """Return the rows of `compare --csv` in plain numbers, as `pandas.DataFrame` takes them."""
        return [row for run in self.runs for row in run.rows()]

    def latex(self) -> str:
        """Return the ratios as LaTeX tables that need no package and fit the page."""
        return ratio_table(self).as_latex()

    def plot(self, path: _Path | None = None, *, ax: Axes | None = None) -> Figure:
        """Draw the ratios, and return the figure.

        With several swap costs, it has each algorithm's total cost over the total optimum, against
        the swap cost. With one, it has bars by file.

        Args:
            path: A file to save it in too, in any format that Matplotlib knows.
            ax: Draw in these axes, and not in a new figure.
        """
        if not self.runs:
            raise InputError("no run has ended, so there is nothing to draw")
        files, model = _short_names(self.runs), comparison.model_text(self.runs[0])
        swap_costs = sorted({run.swap_cost for run in self.runs})
        if len(self.runs) == len(files) * len(swap_costs) > len(files):
            groups = {d: [run for run in self.runs if run.swap_cost == d] for d in swap_costs}
            title = "Ratios of the totals" if len(files) > 1 else "Ratios"
            subject = self.runs[0].caption if len(files) == 1 else _subject(files)
            return plot_by_swap_cost(self._series(groups), Titles(title, subject, model), path, ax)
        several = len(swap_costs) > 1  # totals over different files could not be compared
        bars = {files[run.file] + f", d = {run.swap_cost}" * several: [run] for run in self.runs}
        title = "Ratios" if several else f"Ratios at swap cost {swap_costs[0]}"
        return plot_by_file(self._series(bars), Titles(title, _subject(files), model), path, ax)

    def _series(self, groups: Mapping[Any, list[Comparison]]) -> dict[str, dict[Any, Any]]:
        """Return each algorithm's ratio in each group of runs, if it has a cost in all of them."""
        return {
            marked(name, self.runs): {
                key: estimate(name, runs) if all(name in run.costs for run in runs) else None
                for key, runs in groups.items()
            }
            for name in _algorithms(self.runs)
        }

    def _repr_html_(self) -> str:
        table = ratio_table(self)
        errors = [f"{where}: {what}" for where, what in self.errors.items()]
        return table._replace(notes=[*table.notes, *errors]).as_html()

    def __repr__(self) -> str:
        errors = f", {counted(len(self.errors), 'error')}" * bool(self.errors)
        return f"<Grid of {counted(len(self.runs), 'run')}{errors}>"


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
    control, errors = Control(None, stop, progress), {}
    if isinstance(inputs, Mapping):
        if reading:
            raise InputError(f"{next(iter(reading))}= applies to files, and these inputs are none")
        instances = {str(name): _named(each, str(name)) for name, each in inputs.items()}
    else:
        instances = {}
        for file in list_files([inputs] if isinstance(inputs, str | os.PathLike) else inputs, keep):
            if control.expired():
                errors[file] = "stopped before it was read"
                continue
            control.report(Progress("reading"))
            try:
                instances[file] = read_instance(file, **reading)
            except InputError as error:
                errors[file] = str(error)
    if swap_costs is not None and not isinstance(swap_costs, Iterable):
        swap_costs = [swap_costs]
    grid = run_grid(instances, swap_costs, algorithms, settings, keep, jobs, scheduler, control)
    grid = replace(grid, errors=errors | grid.errors)
    for warning in [*map(": ".join, grid.errors.items()), *comparison.caveats(grid.runs)]:
        warnings.warn(warning, stacklevel=2)
    return grid


def _named(requests: Requests, name: str) -> Instance:
    kind = DynamicInstance if isinstance(requests, DynamicInstance) else Instance
    return kind(requests, name=name)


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


def run_grid(
    instances: Mapping[str, Instance],
    swap_costs: Iterable[int] | None,
    algorithms: Algorithms | None,
    settings: Settings,
    keep: _Path | None,
    jobs: int,
    scheduler: str | None,
    control: Control,
    starts: Mapping[str, Start | None] | None = None,
) -> Grid:
    """Do the runs. `starts` has what an input's search at its own swap cost goes on from."""
    from listupdate.experiments.runs import Run, Workers, do_runs
    from listupdate.runtime.executors import check_workers

    check_workers(jobs, scheduler)
    options = {name: getattr(settings, name) for name in ("engine", "time_limit", "gap", "threads")}
    solve((), **options)  # refuses a bad option once, and not in every run
    prices = [] if swap_costs is None else _checked(swap_costs)
    dearest = max(prices or [each.swap_cost for each in instances.values()], default=1)
    own = any(isinstance(each, DynamicInstance) and each.paid for each in instances.values())
    settings = replace(settings, paid=settings.paid or own or dearest > 1)
    if algorithms is None:
        algorithms = [*ALGORITHMS, *(TUNED if settings.paid and dearest <= DEAREST_SWAP else ())]
    resolved = resolve_all(algorithms)

    files, runs = [], []
    for file, given in instances.items():
        for price in prices or [given.swap_cost]:
            other_price = None if price == given.swap_cost else price
            instance = as_either_instance(given, None, other_price, settings.paid)
            start = (starts or {}).get(file) if instance is given else None
            files.append(file)
            runs.append(Run(instance, resolved, settings, start))
    ended, errors, heard = {}, {}, set()
    for index, result in do_runs(runs, keep, Workers(jobs, scheduler), control):
        heard.add(index)
        if isinstance(result, Comparison):
            ended[index] = replace(result, file=files[index])
        else:
            at = f" at swap cost {runs[index].instance.swap_cost}" * (len(prices) > 1)
            errors[files[index] + at] = str(result)
    return Grid([ended[index] for index in sorted(ended)], errors, len(runs) - len(heard))


def _checked(swap_costs: Iterable[int]) -> list[int]:
    if not (prices := list(swap_costs)):
        raise InputError("give at least one swap cost")
    for price in prices:
        check_whole("the swap cost", price, 1)
    return list(dict.fromkeys(prices))


def ratio_table(grid: Grid) -> Table:
    """Return a row for each run, with a column for each algorithm."""
    runs, names, files = grid.runs, _algorithms(grid.runs), _short_names(grid.runs)
    sizes = ["items", "requests"] if len(files) == len(runs) else []
    rows = [
        [
            files[run.file],
            str(run.swap_cost),
            *(str(getattr(run, size)) for size in sizes),
            f"{run.lower_bound}-" * (run.status == "bounded") + str(run.optimum),
            *(_ratio_cell(name, run) for name in names),
        ]
        for run in runs
    ]
    notes = ["Each ratio is an algorithm's cost over the optimum, at swap cost d."] * bool(runs)
    if any(run.status == "bounded" for run in runs):
        notes.append(
            "Where the optimum is only bounded, its ratios are intervals, rounded outward."
        )
    if min((run.swap_cost for run in runs), default=2) == 1 and runs[0].paid:
        notes.append("The grid has one cost model, so swaps are paid at d = 1 too.")
    notes += comparison.notes(runs) + comparison.caveats(runs)
    if grid.errors:
        notes.append(f"An error came up in {', '.join(grid.errors)}.")
    if grid.not_run:
        notes.append(f"Stopped, with {counted(grid.not_run, 'run')} still to do.")
    header = ["file", "d", *sizes, "optimum", *(marked(name, runs) for name in names)]
    return Table(header, rows, 2, notes)


def _ratio_cell(name: str, run: Comparison) -> str:
    if name not in run.costs:
        return "none"
    low, high, margin = estimate(name, [run])
    if low is None:
        return "inf"
    if low == high:
        cell = decimal(low, _PLACES)
    else:
        most = "inf" if high is None else decimal(high, _PLACES, math.ceil)
        cell = f"{decimal(low, _PLACES, math.floor)}-{most}"
    return f"{cell}±{decimal(margin, _PLACES, math.ceil)}" if name in run.sampled else cell


def _algorithms(runs: Sequence[Comparison]) -> list[str]:
    return list(dict.fromkeys(name for run in runs for name in run.costs))


def _short_names(runs: Sequence[Comparison]) -> dict[str | None, str]:
    """Return each file's name without the folder that all of them are in."""
    files = {run.file: str(run.file) for run in runs}
    shared = os.path.commonprefix(list(files.values())).rfind(os.sep) + 1  # noqa: RUF071
    return {file: name[shared:] or name for file, name in files.items()}


def _subject(files: Mapping[str | None, str]) -> str:
    """Name a figure's input: the folder, if there is one, and the first files."""
    first, short = next(iter(files.items()))
    folder = Path(str(first).removesuffix(short)).name
    listed = ", ".join(list(files.values())[:4]) + ", ..." * (len(files) > 4)
    return f"{folder}: " * bool(folder) + f"{counted(len(files), 'input')} ({listed})"
