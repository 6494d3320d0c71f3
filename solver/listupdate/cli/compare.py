"""`listupdate compare`."""

import os
import re
from dataclasses import replace
from functools import partial as bound
from typing import Annotated, Any

from typer import Argument, BadParameter, Exit, Option

from listupdate.cli.compare_output import show, show_accounts
from listupdate.cli.shared.inputs import read_aloud, takes_input_options
from listupdate.cli.shared.options import (
    Engine,
    Gap,
    Threads,
    TimeLimit,
    gap_hint,
    starting_point,
    time_left,
)
from listupdate.cli.shared.output import print_text, warn
from listupdate.cli.shared.progress import stoppable
from listupdate.cli.shared.saving import check_outputs, saved
from listupdate.experiments.measurement import SAMPLES, Settings
from listupdate.experiments.run import Run
from listupdate.experiments.runner import do_runs, list_files, plan_runs
from listupdate.figures.canvas import check_figure
from listupdate.online.catalog import ALGORITHMS
from listupdate.online.tuning import TUNED
from listupdate.reading import InputOptions, Reading
from listupdate.runtime.control import Control
from listupdate.runtime.errors import InputError
from listupdate.runtime.labels import printable

_Algorithms = bound(Option, rich_help_panel="Algorithms and costs")
_Grid = bound(Option, rich_help_panel="Long grids")
_Output = bound(Option, rich_help_panel="Output")


@takes_input_options
def compare(
    reading_options: dict[str, Any],
    paths: Annotated[
        list[str] | None,
        Argument(metavar="FILE", help="Instances, traces, or folders of them; - for stdin."),
    ] = None,
    algorithms: Annotated[
        list[str] | None,
        _Algorithms(
            "--algorithms",
            "--algorithm",
            metavar="A,B",
            help="Run these: names, file.py:function, or a saved strategy.json.",
        ),
    ] = None,
    swap_cost: Annotated[
        str | None,
        _Algorithms(metavar="D,...", help="The prices of a swap. Default: the file's, or 1."),
    ] = None,
    paid: Annotated[
        bool, _Algorithms("--paid", help="Charge forward moves too, as any swap cost above 1 does.")
    ] = False,
    partial: Annotated[
        bool, _Algorithms("--partial", help="Charge an access its position minus one.")
    ] = False,
    samples: Annotated[
        int, _Algorithms(metavar="N", help="Run a function that takes rng N times.")
    ] = SAMPLES,
    seed: Annotated[int, _Algorithms(metavar="S", help="Decides those samples.")] = 0,
    engine: Engine = "auto",
    time_limit: TimeLimit = None,
    gap: Gap = None,
    threads: Threads = None,
    keep: Annotated[
        str | None,
        _Grid(
            metavar="DIR", help="Save each run's costs and certificate here, and go on from them."
        ),
    ] = None,
    jobs: Annotated[int, _Grid(metavar="N", help="Do N runs at once, in local processes.")] = 1,
    scheduler: Annotated[
        str | None, _Grid(metavar="ADDRESS", help="Do the runs on this Dask cluster.")
    ] = None,
    steps: Annotated[
        bool, _Output("--steps", help="Show an algorithm's order and cost at each request.")
    ] = False,
    plot: Annotated[
        str | None, _Output(metavar="OUT", help="Draw the ratios: .svg, .png, .pdf, ...")
    ] = None,
    latex: Annotated[bool, _Output("--latex", help="Print the table as LaTeX.")] = False,
    csv: Annotated[bool, _Output("--csv", help="Print the table as CSV.")] = False,
    json: Annotated[
        bool, _Output("--json", help="Print one JSON object and nothing else.")
    ] = False,
) -> None:
    """Measure online algorithms against the optimum.

    It runs mtf, transpose, frequency-count, timestamp, bit, comb and static. Several files, a
    folder, or several swap costs make a grid, with a run for each file and swap cost. --time-limit
    and --gap apply to each run; if they or Ctrl-C end its search, its ratios are intervals.

    A grid with paid swaps adds tuned-deterministic-counter, tuned-counter, tuned-random-reset and
    tuned-timestamp, whose parameters suit the swap cost. --algorithms also knows mtf-even, mtf-odd,
    move-ahead(k), move-fraction(k), deterministic-counter(k), counter(s,v1,...),
    random-reset(w1,...), random-reset(k=K,p=P) and timestamp(k,p); move-ahead:2 needs no quotes.

    \b
    Your own algorithm, named as file.py:function, is called after each access:
      def function(order, index, memory):       # order[index] was requested
      def function(order, index, memory, rng):  # if it uses chance
    It returns the item's new index, or a whole new order. memory is a dict of
    its own, and rng a random.Random.

    \b
    Examples:
      listupdate compare --list abc --requests bccca
      listupdate compare --requests bccca --algorithms timestamp --steps
      listupdate compare trace.txt --format tokens --algorithms mtf,my.py:lazy
      listupdate compare log.csv --column page --top 20 --paid --plot bars.svg
      listupdate compare calgary/ --format bytes --swap-cost 1,5,20,100 \\
          --gap 0.1% --keep runs --latex
    """
    forms = [name for name, chosen in {"csv": csv, "json": json, "latex": latex}.items() if chosen]
    if len(forms) > 1:
        raise InputError(f"choose either --{forms[0]} or --{forms[1]}")
    form = forms[0] if forms else "text"
    prices, files = _swap_costs(swap_cost), list_files(paths or [], keep)
    single = len(files) <= 1 and len(prices or []) <= 1 and not any(map(os.path.isdir, paths or []))
    if steps and (latex or keep is not None or not single):
        raise InputError("--steps takes one input at one swap cost, without --keep or --latex")
    if plot is not None:
        check_figure(plot)
    check_outputs(plot, inputs=files)

    options = reading_options | {"swap_cost": prices[0] if prices else None}
    readings, unread = _read(files, options, single)
    if not single and not json:
        show_accounts(readings.values(), prices)
    for file, message in unread.items():
        _report(message if file in message else f"{file}: {message}")
    if single and keep is None:  # a kept search is known again by its limit
        time_limit = time_left(next(iter(readings.values())), time_limit)
    default = ALGORITHMS if single else None
    settings = Settings(paid, partial, engine, time_limit, gap, threads, samples, seed, steps)
    instances = {file: reading.instance for file, reading in readings.items()}
    with stoppable(gap_hint(time_limit, gap)) as hooks:
        runs = plan_runs(instances, prices, _names(algorithms or []) or default, settings)
        runs = [_from_certificate(run, readings[str(run.file)]) for run in runs]
        grid = do_runs(runs, keep, jobs, scheduler, Control(**hooks))
    if single and grid.not_run:
        raise KeyboardInterrupt
    if single and not grid.runs:
        raise InputError(*grid.errors.values())

    draw = grid.runs[0].plot if single else grid.plot
    try:
        with saved((plot if grid.runs else None, draw, "Wrote the plot to"), announce=not forms):
            show(replace(grid, errors=unread | grid.errors), readings, form, single)
            if single and not forms and not algorithms and grid.runs[0].swap_cost > 1:
                print_text(f"For paid swaps, --algorithms also knows {', '.join(TUNED)}.")
    finally:
        for message in dict.fromkeys(grid.errors.values()):
            first, *more = (where for where, what in grid.errors.items() if what == message)
            _report(f"{first} and {len(more)} more: {message}" if more else f"{first}: {message}")
    if unread or grid.errors:
        raise Exit(2)


def _from_certificate(run: Run, reading: Reading) -> Run:
    """Let the search go on from the input, if that is a certificate about this very run."""
    return replace(run, start=starting_point(replace(reading, instance=run.instance)))


def _read(
    files: list[str], options: dict[str, Any], single: bool
) -> tuple[dict[str, Reading], dict[str, str]]:
    """Return the inputs, and why the others could not be read. A grid goes on without those."""
    readings, unread = {}, {}
    for each in [InputOptions(file, **options) for file in files] or [InputOptions(**options)]:
        try:
            reading = read_aloud(each)
            readings[reading.source] = reading
        except InputError as error:
            if single or each.file is None:
                raise
            unread[str(each.file)] = str(error)
    return readings, unread


def _report(error: str) -> None:
    warn(printable(f"listupdate: error: {error}"))


def _swap_costs(text: str | None) -> list[int] | None:
    if text is None:
        return None
    try:
        return list(dict.fromkeys(map(int, text.split(","))))
    except ValueError:
        message = f"give whole numbers, such as 5 or 1,2,5, not {text!r}"
        raise BadParameter(message, param_hint="'--swap-cost'") from None


def _names(lists: list[str]) -> list[str]:
    """Split at the commas that are outside parentheses."""
    return [*dict.fromkeys(n.strip() for each in lists for n in re.split(r",(?![^(]*\))", each))]
