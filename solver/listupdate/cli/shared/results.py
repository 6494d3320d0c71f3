"""What `solve` found, as text, as JSON and in files."""

from __future__ import annotations

import json
from contextlib import AbstractContextManager
from typing import Any, NamedTuple

from listupdate.cli.shared.output import print_table, print_text
from listupdate.cli.shared.saving import check_outputs, saved
from listupdate.figures.canvas import check_figure
from listupdate.figures.schedules import plot_schedules
from listupdate.figures.wiring import window_steps
from listupdate.problem.certificate import difference
from listupdate.problem.dynamic import DynamicInstance
from listupdate.problem.result import Result
from listupdate.problem.schedule import Schedule
from listupdate.reading import Reading
from listupdate.runtime.errors import InputError
from listupdate.runtime.labels import counted, gap_text, label, rule_name

_MOST_STEPS, _MOST_ITEMS = 40, 30  # of a schedule that is printed step by step
_PAID = "every swap is paid"
_FREE = "an item just accessed or inserted moves forward for free; --paid charges that"


class ResultFiles(NamedTuple):
    """The options `--certificate`, `--plot` and `--window`."""

    certificate: str | None
    plot: str | None
    window: range | None

    def check(self, reading: Reading, rule: str) -> None:
        """Refuse, before any work, what could not be written or would destroy something."""
        if self.plot is not None:
            check_figure(self.plot)
        elif self.window is not None:
            raise InputError("--window chooses what --plot draws; give --plot FILE too")
        window_steps(self.window, len(reading.instance.requests))
        old = reading.certificate
        if old and not difference(old, reading.instance, rule):
            check_outputs(self.certificate, self.plot)  # the new certificate may replace the old
            check_outputs(self.plot, inputs=[reading.file])
        else:
            check_outputs(self.certificate, self.plot, inputs=[reading.file])

    def saved(self, result: Result, announce: bool) -> AbstractContextManager[None]:
        """Write the files, and then run the block that prints the result."""

        def draw(path: str) -> None:
            assert result.schedule is not None
            title = str(result).capitalize().replace(result.moves, rule_name(result.moves))
            plot_schedules([result.schedule], path, [title], window=self.window)

        return saved(
            (self.certificate, result.save_certificate, "Wrote the certificate to"),
            (self.plot, draw, "Wrote the plot to"),
            announce=announce,
        )


def _result_document(reading: Reading, result: Result) -> dict[str, Any]:
    """Return the object that `solve --json` prints, but for its key `schedule`."""
    document: dict[str, Any] = {
        "cost": result.cost,
        "lower_bound": result.lower_bound,
        "status": result.status,
        "engine": result.engine,
        "moves": result.moves,
        "restricted": result.moves != "any",
        "input": reading.as_json(),
    }
    if isinstance(reading.instance, DynamicInstance):
        document |= {"dynamic": True, "paid": reading.instance.paid}
    if (schedule := result.schedule) is not None:
        document["access_cost"] = schedule.access_cost
        document["reorder_cost"] = schedule.reorder_cost
        document["paid_swaps"] = schedule.paid_swaps
    return document


def print_result_json(reading: Reading, result: Result, **more: Any) -> None:
    """Print the object of `solve --json`, with `more` keys. `schedule` lists `Schedule.moves()`."""
    text = json.dumps(_result_document(reading, result) | more)
    if result.schedule is not None:
        text = f'{text.removesuffix("}")}, "schedule": {result.schedule.packed.as_text(", ")}}}'
    print(text)


def print_result(reading: Reading, result: Result, steps: bool = True) -> None:
    """Print how the input was read, the schedule if `steps` and it is short, and the verdict."""
    print(reading, end="\n\n")
    schedule = result.schedule
    short = (
        len(reading.instance.requests) <= _MOST_STEPS and len(reading.instance.items) <= _MOST_ITEMS
    )
    if steps and schedule and short:
        _print_steps(schedule)
        print()
    print_text(f"Cost {result.cost}: {_status(result)} (engine {result.engine})")
    served = "accesses"
    if isinstance(reading.instance, DynamicInstance):
        served = "operations"
        print_text(f"  {_PAID if reading.instance.paid else _FREE}")
    if schedule is not None:
        swaps = counted(schedule.paid_swaps, "paid swap")
        price = schedule.instance.swap_cost
        price_note = "" if price == 1 else f" ({swaps} at {price})"
        print_text(f"  {served} {schedule.access_cost} + swaps {schedule.reorder_cost}{price_note}")
    if result.status == "bounded":
        least = "optimum" if result.moves == "any" else "least cost under that rule"
        gap = gap_text(result.lower_bound, result.cost)
        print_text(f"  the {least} is from {result.lower_bound} to {result.cost}, a gap of {gap}")
    if result.moves != "any":
        print_text("  this is that rule's cost, not the true optimum, which --moves any finds")
    if steps and schedule and not short:
        print_text("  the schedule is too long to print; --json lists its moves")


def _status(result: Result) -> str:
    rule = "" if result.moves == "any" else f" under the restricted rule {result.moves}"
    return result.status + rule


def _print_steps(schedule: Schedule) -> None:
    rows, total = [], 0
    for number, step in enumerate(schedule, 1):
        total += step.reorder_cost + step.access_cost
        order = " ".join(map(label, step.order))
        rows.append(
            (number, label(step.request), order, step.reorder_cost, step.access_cost, total)
        )
    print_table(("step", "request", "order", "swaps", "access", "total"), rows, "><<>>>")
