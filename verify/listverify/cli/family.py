"""`listverify family`."""

import math
from fractions import Fraction
from functools import partial
from typing import Annotated, Any

from typer import Option

import listverify
from listupdate import write_instance
from listupdate.cli.shared.inputs import reads_instance
from listupdate.cli.shared.options import TimeLimit, time_left
from listupdate.cli.shared.output import JsonFlag, print_json, print_text
from listupdate.cli.shared.progress import stoppable
from listupdate.cli.shared.saving import check_outputs, saved
from listupdate.reading import Reading
from listupdate.runtime.control import Control
from listupdate.runtime.labels import counted, decimal
from listverify.cli.options import BUILT_IN_RULES, Refutation
from listverify.counterexamples.bounds import between, bounds_json
from listverify.reference import ALGORITHM_A
from listverify.sizes import MAX_GRAPH_ITEMS


@reads_instance
def family(
    reading: Reading,
    moves: Annotated[str, Option(metavar="RULE", help=BUILT_IN_RULES)] = ALGORITHM_A,
    blocks: Annotated[int, Option(metavar="K", help="Replace each item by K items.")] = 1,
    repeat: Annotated[int, Option(metavar="N", help="Solve N periods.")] = 1,
    time_limit: TimeLimit = None,
    out: Annotated[str | None, Option(metavar="FILE", help="Save the instance as JSON.")] = None,
    certificate: Refutation = None,
    json: JsonFlag = False,
) -> None:
    """Measure a rule on a periodic sequence, as the list grows.

    The input is one period. It prints the rule's ratio to the optimum on one finite instance, and
    in the long run.

    \b
    Example:
      listverify family --requests abbbccbaaacc --blocks 4 --certificate p.json
    """
    check_outputs(out, certificate, inputs=[reading.file])
    with stoppable() as hooks:
        control = Control(time_left(reading, time_limit), hooks["stop"])
        result = listverify.family(
            reading.instance,
            moves,
            blocks=blocks,
            repeat=repeat,
            time_limit=time_left(reading, time_limit),
            certificate=certificate is not None,
            resume=certificate,
            **hooks,
        )
    certify = partial(result._save_certificate, control=control)
    with saved(
        (out, partial(write_instance, result.instance), "Saved as"),
        (certificate, certify, "Wrote the certificate of the finite ratio to"),
        announce=not json,
    ):
        if json:
            asked = {"moves": moves, "blocks": blocks, "repeat": repeat}
            print_json({**asked, **_document(result), "input": reading.as_json()})
        else:
            print_text(f"{reading}\n")
            _print_finite(result, moves, repeat)
            _print_long_run(result, moves, blocks)


def _print_finite(result: "listverify.Family", moves: str, repeat: int) -> None:
    items, length = len(result.instance.initial), len(result.instance.requests)
    optimum, restricted = between(*result.optimum_bounds), between(*result.restricted_bounds)
    print_text(
        f"Finite ratio: {_ratio(result.ratio, result.status == 'optimal')}\n"
        f"  on {counted(items, 'item')} and {counted(length, 'request')}, "
        f"{counted(repeat, 'period')}\n"
        f"  {moves} costs {restricted}, and the optimum is {optimum}"
    )


def _print_long_run(result: "listverify.Family", moves: str, blocks: int) -> None:
    if result.period_costs is None or result.long_run_ratio is None:
        print("Long-run ratio: not found")
        print(f"  it needs a period of at most {MAX_GRAPH_ITEMS} items, swap cost 1, and time")
        return
    restricted, optimum = result.period_costs
    added = f"at least {restricted}" if blocks > 1 else restricted
    print_text(
        f"Long-run ratio: {_ratio(result.long_run_ratio, blocks == 1)}\n"
        f"  a period adds {added} to {moves}, and {optimum} to the optimum\n"
        f"  as the blocks grow, that ratio tends to {result.limit}"
    )


def _ratio(ratio: Fraction, exact: bool) -> str:
    if exact:
        return f"exactly {ratio} = {decimal(ratio, 4)}"
    return f"at least {ratio} = {decimal(ratio, 4, math.floor)}"


def _document(result: "listverify.Family") -> dict[str, Any]:
    costs = result.period_costs
    return {
        "items": len(result.instance.initial),
        "length": len(result.instance.requests),
        **bounds_json(result),
        "ratio": str(result.ratio),
        "period_costs": costs and list(map(str, costs)),
        "long_run_ratio": result.long_run_ratio and str(result.long_run_ratio),
        "limit": result.limit and str(result.limit),
    }
