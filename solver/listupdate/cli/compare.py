"""`listupdate compare`."""

import csv
import re
import sys
from collections.abc import Iterator
from fractions import Fraction
from typing import Annotated, Any

from typer import Option

from listupdate.cli.shared.inputs import reads_instance
from listupdate.cli.shared.options import (
    Engine,
    Threads,
    TimeLimit,
    starting_point,
    time_left,
)
from listupdate.cli.shared.output import JsonFlag, print_json, print_table, print_text, warn
from listupdate.cli.shared.progress import stoppable
from listupdate.cli.shared.saving import check_outputs, saved
from listupdate.experiments import comparison as experiments
from listupdate.experiments.comparison import Comparison
from listupdate.figures.canvas import check_figure
from listupdate.online.catalog import ALGORITHMS
from listupdate.online.costs import OnlineStep
from listupdate.reading import Reading
from listupdate.runtime.errors import InputError
from listupdate.runtime.labels import decimal, label, printable, ratio_text

_STEP_COSTS = ("access_cost", "reorder_cost")


@reads_instance
def compare(
    reading: Reading,
    algorithms: Annotated[
        list[str] | None,
        Option(
            "--algorithms",
            "--algorithm",
            metavar="A,B",
            help="Run these: names, file.py:function, or a saved strategy.json.",
        ),
    ] = None,
    steps: Annotated[
        bool, Option("--steps", help="Show an algorithm's order and cost at each request.")
    ] = False,
    paid: Annotated[
        bool, Option("--paid", help="Charge forward moves too, as a swap cost above 1 does.")
    ] = False,
    partial: Annotated[
        bool, Option("--partial", help="Charge an access its position minus one.")
    ] = False,
    engine: Engine = "auto",
    time_limit: TimeLimit = None,
    threads: Threads = None,
    plot: Annotated[
        str | None, Option(metavar="OUT", help="Draw the ratios: .svg, .png or .pdf.")
    ] = None,
    as_csv: Annotated[bool, Option("--csv", help="Print the table as CSV.")] = False,
    json: JsonFlag = False,
) -> None:
    """Measure online algorithms against the optimum.

    It runs mtf, transpose, frequency-count, timestamp, bit and comb (as exact expectations), and
    the best static order. --algorithms also knows mtf-even, mtf-odd, move-ahead(k),
    move-fraction(k), counter(s,v1,...) and random-reset(w1,...); move-ahead:2 needs no quotes.

    If --time-limit or Ctrl-C ends the search for the optimum, the ratios are intervals. Given a
    certificate, the search goes on from it.

    \b
    Examples:
      listupdate compare --list abc --requests bccca
      listupdate compare --requests bccca --algorithms timestamp --steps
      listupdate compare trace.txt --format tokens --algorithms mtf,my.py:lazy
      listupdate compare book.txt --format bytes --time-limit 60 --plot bars.svg
      listupdate compare log.csv --column page --top 20 --paid --csv
    """
    if as_csv and json:
        raise InputError("choose either --csv or --json")
    if plot is not None:
        check_figure(plot)
    check_outputs(plot, inputs=[reading.file])
    with stoppable() as hooks:
        comparison = experiments.compare(
            reading.instance,
            algorithms=ALGORITHMS if algorithms is None else _names(algorithms),
            paid=paid,
            partial=partial,
            steps=steps,
            engine=engine,
            start=starting_point(reading),
            time_limit=time_left(reading, time_limit),
            threads=threads,
            **hooks,
        )
    if comparison.refusal is not None:
        warn(printable(f"note: {comparison.refusal}"))
    with saved((plot, comparison.plot, "Wrote the plot to"), announce=not (json or as_csv)):
        if json:
            print_json({**_document(comparison), "input": reading.as_json()})
        elif as_csv:
            warn(str(reading))
            _print_csv(comparison)
        else:
            print_text(f"{reading}\n")
            _print_text(comparison)


def _names(lists: list[str]) -> list[str]:
    """Split at the commas that are outside parentheses."""
    return [*dict.fromkeys(n.strip() for each in lists for n in re.split(r",(?![^(]*\))", each))]


def _print_text(comparison: Comparison) -> None:
    for name, steps in (comparison.steps or {}).items():
        _print_steps(name, steps, name in comparison.expectations)
    ratios = comparison.ratios
    rows = [
        (name, _cost_text(cost), ratio_text(*ratios[name]))
        for name, cost in comparison.costs.items()
    ]
    print_table(("algorithm", "cost", "ratio"), rows, "<>>")
    optimum = str(comparison.optimum)
    if comparison.status == "bounded":
        optimum = f"bounded, from {comparison.lower_bound} to {optimum}"
    print_text(f"\nOptimum {optimum} (engine {comparison.engine})")
    print_text(
        f"Forward moves are {'paid' if comparison.paid else 'free'}, and an access costs its "
        f"position{' minus one' if comparison.partial else ''}."
    )
    if comparison.expectations:
        *others, last = comparison.expectations
        several = f"{', '.join(others)} and {last} are expectations."
        print_text(several if others else f"{last} is an expectation.")


def _print_steps(name: str, steps: list[OnlineStep], random: bool) -> None:
    print_text(f"{printable(name)}{', in expectation' if random else ''}:")
    rows = [
        (number, label(step.request), *map(_cost_text, costs), *_order_text(step))
        for number, step, costs in _with_totals(steps)
    ]
    header = ["step", "request", "access", "swaps", "total", *([] if random else ["order after"])]
    print_table(header, rows, "><>>><"[: len(header)])
    print()


def _with_totals(
    steps: list[OnlineStep],
) -> Iterator[tuple[int, OnlineStep, tuple[int | Fraction, ...]]]:
    """Yield each step with its number, its two costs and the total so far."""
    total: int | Fraction = 0
    for number, step in enumerate(steps, 1):
        total += step.access_cost + step.reorder_cost
        yield number, step, (step.access_cost, step.reorder_cost, total)


def _order_text(step: OnlineStep) -> list[str]:
    return [] if step.order is None else [" ".join(map(label, step.order))]


def _cost_text(cost: int | Fraction) -> str:
    return str(cost) if cost.denominator == 1 else decimal(Fraction(cost), 2)


def _print_csv(comparison: Comparison) -> None:
    writer = csv.writer(sys.stdout, lineterminator="\n")
    if comparison.steps is not None:
        writer.writerow(("algorithm", "step", "request", "access", "swaps", "total", "order"))
        for name, steps in comparison.steps.items():
            for number, step, costs in _with_totals(steps):
                order = " ".join(map(str, step.order or ()))
                row = name, number, step.request, *map(_number, costs), order
                writer.writerow(map(_inert, row))
        return
    writer.writerow(("algorithm", "cost", "ratio_low", "ratio_high", "optimum", "lower_bound"))
    for name, ends in comparison.ratios.items():
        numbers = map(_number, (comparison.costs[name], *ends))
        writer.writerow((_inert(name), *numbers, comparison.optimum, comparison.lower_bound))


def _inert(cell: object) -> object:
    """Keep a spreadsheet from running a user's text as a formula."""
    if not isinstance(cell, str):
        return cell
    return "'" * cell.startswith(("=", "+", "-", "@")) + printable(cell)


def _document(comparison: Comparison) -> dict[str, Any]:
    document: dict[str, Any] = {
        "costs": {name: _number(cost) for name, cost in comparison.costs.items()},
        "ratios": {name: list(map(_number, ends)) for name, ends in comparison.ratios.items()},
        "optimum": comparison.optimum,
        "lower_bound": comparison.lower_bound,
        "status": comparison.status,
        "engine": comparison.engine,
        "paid": comparison.paid,
        "partial": comparison.partial,
        "refusal": comparison.refusal,
    }
    if comparison.steps is not None:
        document["steps"] = {
            name: [
                vars(step) | {key: _number(vars(step)[key]) for key in _STEP_COSTS}
                for step in steps
            ]
            for name, steps in comparison.steps.items()
        }
    return document


def _number(value: int | Fraction | None) -> int | float | None:
    """Return a float, unless an int is at least as near."""
    if value is None:
        return None
    return round(value) if value.denominator == 1 or value > 2**53 else float(value)
