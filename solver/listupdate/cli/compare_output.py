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
    plain_number,
)
from listupdate.experiments.grid import Grid, ratio_table
from listupdate.online.costs import OnlineStep
from listupdate.online.tuning import TUNED
from listupdate.problem.operations import written
from listupdate.reading import Reading
from listupdate.runtime.labels import counted, label, printable
from listupdate.runtime.latex import standalone

# The CSV of one run whose costs need no explaining has only these.
_PLAIN_COLUMNS = ("algorithm", "cost", "ratio_low", "ratio_high", "optimum", "lower_bound")
_STEP_COSTS = ("access_cost", "reorder_cost")


def show_accounts(readings: Iterable[Reading], swap_costs: list[int] | None) -> None:
    """Say on stderr how each input of a grid was read, without a swap cost that is not its own."""
    for account in map(str, readings):
        warn(re.sub(r",\s+swap\s+cost\s+\d+\n", "\n", account, count=1) if swap_costs else account)


def show(
    grid: Grid,
    readings: Mapping[str, Reading],
    form: str,
    single: bool,
    by_default: bool,
) -> None:
    """Print the results as `form` says: "csv", "json", "latex", or else as text."""
    notes = [run.refusal for run in grid.runs if run.refusal is not None]
    if form or single:  # a grid's table has these below it
        notes += caveats(grid.runs)
        notes += [f"stopped, with {counted(grid.not_run, 'run')} to do"] * bool(grid.not_run)
    if form == "csv" and not single and any(run.paid for run in grid.runs):
        notes.append("forward moves are paid in every run")
    if single and form in ("csv", "latex"):
        warn(str(*readings.values()))
    for note in dict.fromkeys(notes):
        warn(printable(f"note: {note}"))

    if form == "json":
        runs = [_document(run, readings[str(run.file)]) for run in grid.runs]
        more = {"errors": grid.errors, "not_run": grid.not_run}
        print_json(runs[0] if single else {"runs": runs, **_unless_empty(more)})
    elif form == "csv":
        _print_csv(grid, single)
    elif form == "latex":
        print(standalone(grid.latex()))
    elif single:
        _print_run(grid.runs[0], next(iter(readings.values())), by_default)
    else:
        table = ratio_table(grid)
        for header, *rows in table.as_text():
            print_table(header, rows, "<".ljust(len(header), ">"))
            print()
        for note in table.notes:
            print_text(printable(note))


def _print_run(run: Comparison, reading: Reading, by_default: bool) -> None:
    print_text(f"{reading}\n")
    for name, steps in (run.steps or {}).items():
        _print_steps(name, steps, run)
    table = cost_table(run)
    print_table(table.header, table.rows, "<>>")
    print_text("\n".join(["", *table.notes]))
    if by_default and run.swap_cost > 1:
        print_text(f"For paid swaps, --algorithms also knows {', '.join(TUNED)}.")


def _print_steps(name: str, steps: list[OnlineStep], run: Comparison) -> None:
    random = name in run.expectations
    which = ", in expectation" * random + ", in its first sample" * (name in run.sampled)
    print_text(f"{printable(name)}{which}:")
    rows = [
        (
            number,
            label(step.request),
            *map(cost_text, costs),
            " ".join(map(label, step.order or ())),
        )
        for number, step, costs in _with_totals(steps)
    ]
    header = ["step", "request", "access", "swaps", "total", "order after" * (not random)]
    print_table(header, rows, "><>>><")
    print()


def _with_totals(
    steps: list[OnlineStep],
) -> Iterator[tuple[int, OnlineStep, tuple[int | Fraction, ...]]]:
    """Yield each step with its number, its two costs and the total so far."""
    total: int | Fraction = 0
    for number, step in enumerate(steps, 1):
        total += step.access_cost + step.reorder_cost
        yield number, step, (step.access_cost, step.reorder_cost, total)


def _print_csv(grid: Grid, single: bool) -> None:
    writer = csv.writer(sys.stdout, lineterminator="\n")
    if single and (run := grid.runs[0]).steps is not None:
        writer.writerow(("algorithm", "step", "request", "access", "swaps", "total", "order"))
        for name, steps in run.steps.items():
            for number, step, costs in _with_totals(steps):
                order = " ".join(map(str, step.order or ()))
                cells = (
                    marked(name, [run]),
                    number,
                    written(step.request),
                    *map(plain_number, costs),
                    order,
                )
                writer.writerow(map(_inert, cells))
        return
    plain = single and not any(run.parameters or run.sampled or run.varying for run in grid.runs)
    rows = grid.rows()
    columns = _PLAIN_COLUMNS if plain or not rows else tuple(rows[0])
    writer.writerow(columns)
    writer.writerows([_inert(row[column]) for column in columns] for row in rows)


def _inert(cell: object) -> object:
    """Keep a spreadsheet from running a user's text as a formula."""
    if not isinstance(cell, str):
        return cell
    return "'" * cell.startswith(("=", "+", "-", "@")) + printable(cell)


def _document(run: Comparison, reading: Reading) -> dict[str, Any]:
    document: dict[str, Any] = {
        "costs": {name: plain_number(cost) for name, cost in run.costs.items()},
        "ratios": {name: list(map(plain_number, ends)) for name, ends in run.ratios.items()},
    }
    for key in ("optimum", "lower_bound", "status", "engine", "paid", "partial", "refusal"):
        document[key] = getattr(run, key)
    if run.steps is not None:
        document["steps"] = {
            name: [
                vars(step)
                | {"request": written(step.request)}
                | {key: plain_number(vars(step)[key]) for key in _STEP_COSTS}
                for step in steps
            ]
            for name, steps in run.steps.items()
        }
    more = {
        "parameters": run.parameters,
        "sampled": {name: _sample_document(name, run) for name in run.sampled},
        "varying": run.varying,
        "unfinished": run.unfinished,
        "left_out": run.left_out,
    }
    account = reading.as_json() | {"swap_cost": run.swap_cost}
    return {**document, **_unless_empty(more), "input": account}


def _sample_document(name: str, run: Comparison) -> dict[str, Any]:
    (runs, seed, margin), cost = run.sampled[name], run.costs[name]
    low, high, spread = estimate(name, [run])
    return {
        "samples": runs,
        "seed": seed,
        "cost": [plain_number(cost - margin), plain_number(cost + margin)],
        "ratio": [plain_number(low and low - spread), plain_number(high and high + spread)],
    }


def _unless_empty(values: Mapping[str, object]) -> dict[str, object]:
    return {key: value for key, value in values.items() if value}
