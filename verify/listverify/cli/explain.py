"""`listverify explain`."""

from collections.abc import Hashable
from dataclasses import asdict
from functools import partial
from typing import Annotated, Any

from typer import Option

import listverify
from listupdate import InputError, Schedule
from listupdate.cli.shared.inputs import reads_instance
from listupdate.cli.shared.options import TimeLimit, Window, time_left
from listupdate.cli.shared.output import JsonFlag, print_json, print_table, print_text
from listupdate.cli.shared.progress import stoppable
from listupdate.cli.shared.saving import check_outputs, saved
from listupdate.figures.canvas import check_figure
from listupdate.figures.wiring import window_steps
from listupdate.reading import Reading
from listupdate.runtime.control import Control
from listupdate.runtime.labels import listed
from listupdate.runtime.latex import standalone
from listverify.cli.options import Moves, Refutation
from listverify.counterexamples.bounds import bounds_json
from listverify.counterexamples.construction import Breakdown
from listverify.counterexamples.table import short_names, totalled
from listverify.instances import as_json
from listverify.reference import ALGORITHM_A

_MOST_SWAPS, _MOST_STRETCHES, _MOST_NAMES = 12, 10, 20
_NEAR = 4  # requests after a breakdown whose swaps are still listed


@reads_instance
def explain(
    reading: Reading,
    moves: Moves = ALGORITHM_A,
    time_limit: TimeLimit = None,
    window: Window = None,
    certificate: Refutation = None,
    plot: Annotated[
        str | None, Option(metavar="OUT", help="Draw both schedules: .svg, .png or .pdf.")
    ] = None,
    latex: Annotated[bool, Option("--latex", help="Print the table as LaTeX.")] = False,
    json: JsonFlag = False,
) -> None:
    """Show why a rule misses the optimum on an instance.

    It puts the optimal and the best restricted schedule side by side, marks the move that the rule
    cannot make, and carries out the construction in the paper's proof until it breaks. On a long
    trace it lists the stretches where the rule loses, and shows the worst.

    \b
    Examples:
      listverify explain --list abc --requests bccca --certificate proof.json
      listverify explain found.json --moves transfer-free --latex
      listverify explain book.txt --format letters --time-limit 60
      listverify explain trace.json --window 101:130 --plot wiring.svg
    """
    if latex and json:
        raise InputError("choose either --latex or --json")
    if plot is not None:
        check_figure(plot)
    check_outputs(certificate, plot, inputs=[reading.file])
    steps = window and window_steps(window, len(reading.instance.requests))
    with stoppable() as hooks:
        control = Control(time_left(reading, time_limit), hooks["stop"])
        result = listverify.explain(
            reading.instance,
            moves,
            time_limit=time_left(reading, time_limit),
            certificate=certificate is not None,
            resume=certificate,
            **hooks,
        )
    if not result.compared:  # then there is no time to list every step either
        steps = steps or result.focus
    certify = partial(result._save_certificate, control=control)
    with saved(
        (certificate, certify, "Wrote the certificate to"),
        (plot, lambda path: result.plot(path, window=steps), "Wrote the plot to"),
        announce=not (json or latex),
    ):
        if json:
            print_json({**_document(result, steps), "input": reading.as_json()})
        elif latex:
            comments = [*str(reading).splitlines(), str(result)]
            print(*(f"% {line}" for line in comments), sep="\n")
            print(standalone(result.latex(window=steps)))
        else:
            print_text(f"{reading}\n{result}")
            _print_comparison(result, steps)


def _print_comparison(result: "listverify.Explanation", window: range | None) -> None:
    length, steps = len(result.optimal), window or result.focus
    if not result.compared:
        print("It was stopped early, before the schedules were compared, so no move is marked.")
    elif result.status == "bounded":
        print_text(
            "The search was stopped early. What follows compares the best schedules found, "
            "and a loss may be the search's and not the rule's."
        )
    print()
    if len(result.focus) < length and result.stretches:
        _print_stretches(result)
    if len(steps) < length:
        shown = f"Requests {steps.start + 1} to {steps.stop} of {length}"
        print_text(f"{shown}; --window FROM:TO shows others.")
    table = result._table(steps)
    print_table(
        [column.heading for column in table.columns],
        (row for rows in table.rows for row in rows),
        "".join(">" if column.numeric else "<" for column in table.columns),
    )
    for note in table.notes:
        print_text(note)
    if result.compared:
        _print_construction(result)


def _print_stretches(result: "listverify.Explanation") -> None:
    losing = [each for each in result.stretches if each.loss > 0]
    lost = sum(each.loss for each in losing)
    won = sum(min(0, each.loss) for each in result.stretches)
    where = f"{len(losing)} stretch{'' if len(losing) == 1 else 'es'}"
    print_text(
        f"{result.moves} loses {lost} in {where}"
        + (f", and wins {-won} back in others" if won else "")
        + (f". The worst {_MOST_STRETCHES}:" if len(losing) > _MOST_STRETCHES else ":")
    )
    worst = sorted(losing, key=lambda each: -each.loss)[:_MOST_STRETCHES]
    rows = (
        (f"{each.steps.start + 1}:{each.steps.stop}", each.loss, listed(each.items, _MOST_NAMES))
        for each in worst
    )
    print_table(("requests", "loss", "among the items"), rows, ">><")
    print()


def _print_construction(result: "listverify.Explanation") -> None:
    construction = result.construction
    name, broken = short_names(result.optimal.instance.initial), construction.breakdown
    swaps = list(construction.swaps)
    source = "an optimal" if construction.source.cost == result.optimum_bounds[0] else "a"
    print(f"\nThe proof takes {source} subset-transfer schedule, and moves each swap to just")
    print("after the previous request to the item that goes back:")
    if broken is not None and len(swaps) > _MOST_SWAPS:
        swaps = [
            swap
            for swap in swaps
            if {swap.back, swap.front} <= set(broken.items)
            and swap.after < broken.request <= swap.before + _NEAR
        ]
    for swap in swaps[:_MOST_SWAPS]:
        when = f"after request {swap.after}" if swap.after else "the initial permutation"
        pair = f"{name[swap.back]} behind {name[swap.front]}"
        print_text(f"  {pair}: from before request {swap.before} to {when}")
    if hidden := len(construction.swaps) - len(swaps[:_MOST_SWAPS]):
        print(f"  ... and {hidden} more")
    elif not swaps:
        print("  there is no swap to move")
    print_text(_outcome(broken, name, source, result.moves))
    if broken and result.is_counterexample is False:
        print("That is a fault in the proof alone: the rule still reaches the optimum here.")


def _outcome(broken: Breakdown | None, name: dict[Hashable, str], source: str, moves: str) -> str:
    if broken is None:
        ending = "." if moves == ALGORITHM_A else f"; it promises none under {moves}."
        return f"Here that gives {source} {ALGORITHM_A} schedule{ending}"
    x, y, *third = (name[item] for item in broken.items)
    if broken.kind == "repeat":
        return f"It breaks before request {broken.request}: {x} is already behind {y}."
    return (
        f"It breaks at request {broken.request}: {x} precedes {y}, {y} precedes {third[0]} "
        f"and {third[0]} precedes {x}, a cycle."
    )


def _document(result: "listverify.Explanation", window: range | None) -> dict[str, Any]:
    construction, instance = result.construction, result.optimal.instance
    steps = window or range(len(result.optimal))
    return {
        **as_json(instance),
        "swap_cost": instance.swap_cost,
        "moves": result.moves,
        "counterexample": result.is_counterexample,
        "status": result.status,
        "compared": result.compared,
        **bounds_json(result),
        "window": [steps.start + 1, steps.stop],
        "optimal_schedule": _steps(result.optimal, steps),
        "restricted_schedule": _steps(result.restricted, steps),
        "forbidden": [step + 1 for step in result.forbidden],
        "stretches": [
            {"from": s.steps.start + 1, "to": s.steps.stop, "loss": s.loss, "items": s.items}
            for s in result.stretches
        ],
        "construction": {
            "swaps": [asdict(swap) for swap in construction.swaps],
            "breakdown": construction.breakdown and asdict(construction.breakdown),
        },
    }


def _steps(schedule: Schedule, steps: range) -> list[dict[str, Any]]:
    return [{**vars(step), "total": total} for step, total in totalled(schedule, steps)]
