"""What `solve` found, as text or as JSON."""

from __future__ import annotations

import json
from typing import Any

from listupdate.cli.shared.output import print_json, print_table, print_text
from listupdate.problem.dynamic import DynamicInstance
from listupdate.problem.result import Result
from listupdate.problem.schedule import Schedule
from listupdate.reading import Reading
from listupdate.runtime.labels import counted, gap_text, label

_MOST_STEPS, _MOST_ITEMS = 40, 30  # of a schedule that is printed step by step
_PAID = "every swap is paid"
_FREE = "an item just accessed or inserted moves forward for free; --paid charges that"


def print_result_json(reading: Reading, result: Result, **more: Any) -> None:
    """Print the object of `solve --json`, with `more` keys. `schedule` lists `Schedule.moves()`."""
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
    if (schedule := result.schedule) is None:
        print_json(document | more)
        return
    document["access_cost"] = schedule.access_cost
    document["reorder_cost"] = schedule.reorder_cost
    document["paid_swaps"] = schedule.paid_swaps
    unclosed = json.dumps(document | more).removesuffix("}")  # `json` is slow on millions of moves
    print(f'{unclosed}, "schedule": {schedule.packed.as_text(", ")}}}')


def print_result(reading: Reading, result: Result, steps: bool = True) -> None:
    """Print how the input was read, the schedule if `steps` and it is short, and the verdict."""
    print(reading, end="\n\n")
    instance, schedule = reading.instance, result.schedule
    short = len(instance.requests) <= _MOST_STEPS and len(instance.items) <= _MOST_ITEMS
    if steps and schedule and short:
        _print_steps(schedule)
        print()
    rule = "" if result.moves == "any" else f" under the restricted rule {result.moves}"
    print_text(f"Cost {result.cost}: {result.status}{rule} (engine {result.engine})")
    served = "accesses"
    if isinstance(instance, DynamicInstance):
        served = "operations"
        print_text(f"  {_PAID if instance.paid else _FREE}")
    if schedule is not None:
        swaps = counted(schedule.paid_swaps, "paid swap")
        price = instance.swap_cost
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


def _print_steps(schedule: Schedule) -> None:
    rows, total = [], 0
    for number, step in enumerate(schedule, 1):
        total += step.reorder_cost + step.access_cost
        order = " ".join(map(label, step.order))
        rows.append(
            (number, label(step.request), order, step.reorder_cost, step.access_cost, total)
        )
    print_table(("step", "request", "order", "swaps", "access", "total"), rows, "><<>>>")
