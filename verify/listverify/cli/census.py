"""`listverify census`."""

from decimal import Decimal
from typing import Annotated, Any

from typer import Option

import listverify
from listupdate.cli.shared.output import JsonFlag, print_json, print_table, print_text
from listupdate.cli.shared.progress import stoppable
from listupdate.cli.shared.saving import saved
from listupdate.figures.canvas import check_figure
from listverify.cli import options
from listverify.cli.options import Items, Jobs, Moves, Scheduler, Seed, State
from listverify.reference import ALGORITHM_A

_MOST_DIGITS = 70  # of a count that fits on a line


def census(
    items: Items,
    length: Annotated[int, Option(metavar="M", help="The number of requests.")],
    moves: Moves = ALGORITHM_A,
    samples: Annotated[
        int | None, Option(metavar="N", help="Estimate from N uniform sequences.")
    ] = None,
    seed: Seed = 0,
    plot: Annotated[
        str | None,
        Option(metavar="OUT", help="Draw the failure rate against length: .svg, .png or .pdf."),
    ] = None,
    jobs: Jobs = 1,
    scheduler: Scheduler = None,
    state: State = None,
    time_limit: options.SearchLimit = None,
    json: JsonFlag = False,
) -> None:
    """Count the sequences on which a rule misses the optimum.

    It counts all L^M sequences exactly, or with --samples gives a 95% confidence interval.
    Ctrl-C prints the result of the lengths, or the samples, so far.

    \b
    Examples:
      listverify census --items 3 --length 100 --plot rate.svg
      listverify census --items 26 --length 100 --samples 500 --state run.json
    """
    if plot is not None:
        check_figure(plot)
    options.check_campaign_outputs(state, moves, plot)
    asked: dict[str, Any] = {"samples": samples, "seed": seed, "time_limit": time_limit}
    asked |= {"jobs": jobs, "scheduler": scheduler, "state": state}
    with options.state_warnings():
        with stoppable() as hooks:
            result = listverify.census(items, length, moves, curve=bool(plot), **asked, **hooks)
        with saved((plot if result.total else None, result.plot, ""), announce=False):
            if json:
                print_json(_document(result) | ({} if result.exact else {"seed": seed}))
            else:
                _print(result, seed, samples or length)


def _print(result: "listverify.Census", seed: int, asked: int) -> None:
    print_text(f"{result.moves} on {result.items} items and {result.length} requests")
    if result.stopped:
        done, unit = (result.length, "requests") if result.exact else (result.total, "samples")
        print(f"Stopped after {done} of {asked} {unit}.")
    if not result.total:
        return
    total, failing = _count(result.total), _count(result.failing)
    which = f"all {total} sequences" if result.exact else f"{total} uniform samples"
    print_text(f"It misses the optimum on {failing} of {which} ({_percent(result.rate)}).")
    if not result.exact:
        low, high = map(_percent, result.interval)
        print_text(f"95% confidence interval: {low} to {high} (Wilson; seed {seed}).")
    print()
    print_table(("gap", "sequences"), ((gap, _count(n)) for gap, n in result.gaps.items()), ">>")
    if result.total >= 10**_MOST_DIGITS:
        print("The longest counts are rounded; --json gives every digit.")


def _count(number: int) -> str:
    return str(number) if number < 10**_MOST_DIGITS else f"{Decimal(number):.6e}"


def _percent(rate: float) -> str:
    return f"{100 * rate:.4g}%"


def _document(result: "listverify.Census") -> dict[str, Any]:
    keys = "moves", "items", "length", "exact", "failing", "total", "gaps", "interval", "stopped"
    rate = result.rate if result.total else None  # JSON has no NaN
    return {key: getattr(result, key) for key in keys} | {"rate": rate}
