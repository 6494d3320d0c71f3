"""`listverify family`."""

import math
from fractions import Fraction
from typing import TYPE_CHECKING, Annotated, Any

from typer import Option

import listverify
from listupdate import write_instance
from listupdate.cli.shared.inputs import reads_instance
from listupdate.cli.shared.options import TimeLimit, time_left
from listupdate.cli.shared.output import JsonFlag, print_json, print_text
from listupdate.cli.shared.progress import stoppable
from listupdate.cli.shared.saving import check_outputs
from listupdate.reading import Reading
from listupdate.runtime.labels import counted, decimal, printable
from listverify import sizes
from listverify.cli.options import Moves, Refutation
from listverify.counterexamples.contrast import between, bounds_json
from listverify.reference import ALGORITHM_A

if TYPE_CHECKING:
    from listverify.counterexamples.family import Family


@reads_instance
def family(
    reading: Reading,
    moves: Moves = ALGORITHM_A,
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
        result = listverify.family(
            reading.instance,
            moves,
            blocks=blocks,
            repeat=repeat,
            time_limit=time_left(reading, time_limit),
            certificate=certificate is not None,
            **hooks,
        )
    lines = [
        str(reading),
        "",
        *_finite(result, moves, repeat),
        *_long_run(result, moves, blocks),
    ]
    try:
        if out is not None:
            write_instance(result.instance, out)
            lines.append(f"Saved as {printable(out)}")
        if certificate is not None:
            result.save_certificate(certificate)
            lines.append(f"Wrote the certificate of the finite ratio to {printable(certificate)}")
    finally:  # a full disk must not lose the result
        if json:
            asked = {"moves": moves, "blocks": blocks, "repeat": repeat}
            print_json({**asked, **_document(result), "input": reading.as_json()})
        else:
            print_text("\n".join(lines))


def _finite(result: "Family", moves: str, repeat: int) -> list[str]:
    bounds = result.optimum_bounds, result.restricted_bounds
    settled = all(low == high for low, high in bounds)
    items, length = len(result.instance.initial), len(result.instance.requests)
    return [
        f"Finite ratio: {_ratio(result.ratio, settled)}",
        f"  on {counted(items, 'item')} and {counted(length, 'request')}, "
        f"{counted(repeat, 'period')}",
        f"  {moves} costs {between(*bounds[1])}, and the optimum is {between(*bounds[0])}",
    ]


def _long_run(result: "Family", moves: str, blocks: int) -> list[str]:
    if result.period_costs is None or result.long_run_ratio is None:
        return [
            "Long-run ratio: not found",
            f"  it needs a period of at most {sizes.MAX_GRAPH_ITEMS} items, at swap cost 1",
        ]
    restricted, optimum = result.period_costs
    lines = [
        f"Long-run ratio: {_ratio(result.long_run_ratio, blocks == 1)}",
        f"  a period adds {'at least ' * (blocks > 1)}{restricted} to {moves}, "
        f"and {optimum} to the optimum",
    ]
    if result.limit is not None:
        lines.append(f"  as the blocks grow, that ratio tends to {result.limit}")
    return lines


def _ratio(ratio: Fraction, exact: bool) -> str:
    if exact:
        return f"exactly {ratio} = {decimal(ratio, 4)}"
    return f"at least {ratio} = {decimal(ratio, 4, math.floor)}"


def _document(result: "Family") -> dict[str, Any]:
    costs = result.period_costs
    return {
        "items": len(result.instance.initial),
        "length": len(result.instance.requests),
        **bounds_json(result.optimum_bounds, result.restricted_bounds),
        "ratio": str(result.ratio),
        "period_costs": costs and list(map(str, costs)),
        "long_run_ratio": result.long_run_ratio and str(result.long_run_ratio),
        "limit": result.limit and str(result.limit),
    }
