"""What `listupdate compare` prints: text, CSV, JSON or LaTeX, for one run or for a grid."""

import csv
import re
import sys
from collections.abc import Iterable, Iterator, Mapping
from fractions import Fraction
from typing import Any

from listupdate.cli.shared.output import print_json, print_table, print_text, warn
from listupdate.experiments.comparison import (
    Comparison,
    caveats,
    cost_table,
    cost_text,
    estimate,
    marked,
    notes,
    plain_number,
)
from listupdate.experiments.grid import Grid, ratio_table
from listupdate.online.costs import OnlineStep
from listupdate.problem.operations import written
from listupdate.reading import Reading
from listupdate.runtime.labels import counted, label, printable
from listupdate.runtime.latex import standalone

# The CSV of one run whose costs need no explaining has only these.
_PLAIN_COLUMNS = ("algorithm", "cost", "ratio_low", "ratio_high", "optimum", "lower_bound")


def show_accounts(readings: Iterable[Reading], swap_costs: list[int] | None) -> None:
    """Say on stderr how each input of a grid was read, without a swap cost that is not its own."""
    for account in map(str, readings):
        warn(re.sub(r",\s+swap\s+cost\s+\d+\n", "\n", account, count=1) if swap_costs else account)


def show(grid: Grid, readings: Mapping[str, Reading], form: str, single: bool) -> None:
    """Print the results as "text", "csv", "json" or "latex". A `single` run was asked for alone."""
    if single and form in ("csv", "latex"):
        warn(str(*readings.values()))
    remarks = [run.refusal for run in grid.runs if run.refusal is not None]
    if form == "csv" and grid.runs and (not single or grid.runs[0].left_out):
        remarks += notes(grid.runs)
    if form != "text" or single:  # a grid's table has these below it
        remarks += caveats(grid.runs)
        if grid.not_run:
            remarks.append(f"stopped, with {counted(grid.not_run, 'run')} to do")
    for remark in dict.fromkeys(remarks):
        warn(printable(f"note: {remark}"))

    if form == "json":
        runs = [_document(run, readings[str(run.file)]) for run in grid.runs]
        more = _unless_empty(errors=grid.errors, not_run=grid.not_run)
        print_json(runs[0] if single else {"runs": runs, **more})
    elif form == "csv":
        rows = _step_rows(grid.runs[0]) if single and grid.runs[0].steps else _rows(grid, single)
        csv.writer(sys.stdout, lineterminator="\n").writerows(map(_inert, row) for row in rows)
    elif form == "latex":
        print(standalone(grid.latex()))
    elif single:
        _print_run(grid.runs[0], *readings.values())
    else:
        table = ratio_table(grid)
        for header, *lines in table.as_text():
            print_table(header, lines, "<".ljust(len(header), ">"))
            print()
        print_text("\n".join(map(printable, table.notes)))


def _print_run(run: Comparison, reading: Reading) -> None:
    print_text(f"{reading}\n")
    for name, steps in (run.steps or {}).items():
        _print_steps(name, steps, run)
    table = cost_table(run)
    print_table(table.header, table.rows, "<>>")
    print_text("\n".join(["", *table.notes]))


def _print_steps(name: str, steps: list[OnlineStep], run: Comparison) -> None:
    title, last_heading = printable(name), "order after"
    if name in run.expectations:
        title, last_heading = f"{title}, in expectation", ""
    elif name in run.sampled:
        title += ", in its first sample"
    rows = []
    for number, step, costs in _with_totals(steps):
        order = " ".join(map(label, step.order or ()))
        rows.append((number, label(step.request), *map(cost_text, costs), order))
    print_text(f"{title}:")
    print_table(["step", "request", "access", "swaps", "total", last_heading], rows, "><>>><")
    print()


def _with_totals(
    steps: list[OnlineStep],
) -> Iterator[tuple[int, OnlineStep, tuple[int | Fraction, ...]]]:
    """Yield each step with its number, its two costs and the total so far."""
    total: int | Fraction = 0
    for number, step in enumerate(steps, 1):
        total += step.access_cost + step.reorder_cost
        yield number, step, (step.access_cost, step.reorder_cost, total)


def _step_rows(run: Comparison) -> Iterator[Iterable[object]]:
    yield "algorithm", "step", "request", "access", "swaps", "total", "order"
    for name, steps in (run.steps or {}).items():
        for number, step, costs in _with_totals(steps):
            request, order = written(step.request), " ".join(map(str, step.order or ()))
            yield marked(name, [run]), number, request, *map(plain_number, costs), order


def _rows(grid: Grid, single: bool) -> list[Iterable[object]]:
    plain = single and not any(run.parameters or run.sampled or run.varying for run in grid.runs)
    rows = grid.rows()
    columns = _PLAIN_COLUMNS if plain or not rows else tuple(rows[0])
    return [columns, *([row[column] for column in columns] for row in rows)]


def _inert(cell: object) -> object:
    """Keep a spreadsheet from running a user's text as a formula."""
    if not isinstance(cell, str):
        return cell
    return printable(f"'{cell}" if cell.startswith(("=", "+", "-", "@")) else cell)


def _document(run: Comparison, reading: Reading) -> dict[str, Any]:
    document: dict[str, Any] = {
        "costs": {name: plain_number(cost) for name, cost in run.costs.items()},
        "ratios": {name: list(map(plain_number, ends)) for name, ends in run.ratios.items()},
    }
    for key in ("optimum", "lower_bound", "status", "engine", "paid", "partial", "refusal"):
        document[key] = getattr(run, key)
    if run.steps is not None:
        document["steps"] = {name: list(map(_step_document, run.steps[name])) for name in run.steps}
    more = _unless_empty(
        parameters=run.parameters,
        sampled={name: _sample_document(name, run) for name in run.sampled},
        varying=run.varying,
        unfinished=run.unfinished,
        left_out=run.left_out,
    )
    return {**document, **more, "input": reading.as_json() | {"swap_cost": run.swap_cost}}


def _step_document(step: OnlineStep) -> dict[str, Any]:
    return {
        "request": written(step.request),
        "access_cost": plain_number(step.access_cost),
        "reorder_cost": plain_number(step.reorder_cost),
        "order": step.order,
    }


def _sample_document(name: str, run: Comparison) -> dict[str, Any]:
    (runs, seed, margin), cost = run.sampled[name], run.costs[name]
    low, high, spread = estimate(name, [run])
    return {
        "samples": runs,
        "seed": seed,
        "cost": [plain_number(cost - margin), plain_number(cost + margin)],
        "ratio": [plain_number(low and low - spread), plain_number(high and high + spread)],
    }


def _unless_empty(**values: object) -> dict[str, object]:
    return {key: value for key, value in values.items() if value}
