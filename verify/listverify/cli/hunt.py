"""`listverify hunt`."""

import shlex
from typing import TYPE_CHECKING, Annotated, Any

from typer import Option

import listupdate
import listverify
from listupdate import InputError
from listupdate.cli.shared.output import JsonFlag, print_json, print_text
from listupdate.cli.shared.progress import progress_display
from listupdate.runtime.files import check_writable
from listupdate.runtime.labels import printable
from listverify import sizes
from listverify.cli.options import (
    Items,
    Jobs,
    OptionalMoves,
    Refutation,
    Scheduler,
    Seed,
    State,
    campaign_stop,
    keep_apart,
)
from listverify.counterexamples.contrast import contrast
from listverify.instances import as_json, describe
from listverify.reference import ALGORITHM_A

if TYPE_CHECKING:
    from listverify.competitive.hunt import RatioFind
    from listverify.counterexamples.hunt import RuleFind

_Report = tuple[dict[str, Any], list[str]]


def hunt(
    moves: OptionalMoves = None,
    items: Items = sizes.ITEMS,
    length: Annotated[
        int | None,
        Option(
            metavar="M",
            help=f"The number of requests.  [default: {sizes.LENGTH}, or any with --smallest]",
        ),
    ] = None,
    seed: Seed = 0,
    trials: Annotated[
        int | None,
        Option(
            metavar="N",
            help=f"Give up after N.  [default: {sizes.TRIALS}, or {sizes.CLIMBS} with --algorithm]",
        ),
    ] = None,
    smallest: Annotated[
        bool, Option("--smallest", help="Search everything up to L and M for a shortest.")
    ] = False,
    algorithm: Annotated[
        str | None,
        Option(
            metavar="NAME",
            help="Seek a bad instance for an online algorithm: a name such as mtf, or "
            "file.py:function.",
        ),
    ] = None,
    paid: Annotated[bool, Option("--paid", help="Charge that algorithm's forward moves.")] = False,
    partial: Annotated[
        bool, Option("--partial", help="With --algorithm: an access costs its position minus one.")
    ] = False,
    swap_cost: Annotated[
        int | None, Option(metavar="D", help="With --algorithm: the price of a swap.  [default: 1]")
    ] = None,
    out: Annotated[str | None, Option(metavar="FILE", help="Save the find as JSON.")] = None,
    certificate: Refutation = None,
    jobs: Jobs = 1,
    scheduler: Scheduler = None,
    state: State = None,
    json: JsonFlag = False,
) -> None:
    """Find an instance on which a rule misses the optimum.

    It tries uniform, bursty and periodic instances, and shrinks the first failure until no request
    or item can be dropped. The reference DP and CP-SAT confirm the find. Ctrl-C prints the result
    so far.

    \b
    Examples:
      listverify hunt --items 26 --out found.json --certificate proof.json
      listverify hunt --smallest --moves transfer-free
      listverify hunt --algorithm timestamp --items 4
    """
    if algorithm is not None and (moves is not None or smallest or certificate is not None):
        raise InputError("--algorithm goes with none of --moves, --smallest and --certificate")
    if algorithm is None and (paid or partial or swap_cost is not None):
        flag = "--paid" if paid else "--partial" if partial else "--swap-cost"
        raise InputError(f"{flag} needs --algorithm")
    if smallest and trials is not None:
        raise InputError("--smallest searches everything, so it takes no --trials")
    for path in (out, certificate):
        if path is not None:
            check_writable(path)
    keep_apart(state, out, certificate)
    moves = ALGORITHM_A if moves is None else moves
    options: dict[str, Any] = {"items": items, "length": length, "seed": seed, "trials": trials}
    options |= {"jobs": jobs, "scheduler": scheduler, "state": state}
    options = {name: value for name, value in options.items() if value is not None}
    find: RuleFind | RatioFind
    with campaign_stop(not smallest) as stop:
        with progress_display() as progress:
            options |= {"progress": progress, "stop": stop}
            if algorithm is None:
                find = listverify.hunt(moves, smallest=smallest, **options)
                costs, lines = _rule_report(find, moves)
            else:
                model = {"paid": paid, "partial": partial}
                options |= model | {"swap_cost": 1 if swap_cost is None else swap_cost}
                find = listverify.hunt_ratio(algorithm, **options)
                costs, lines = _ratio_report(find, algorithm, model)
                costs |= model | {"swap_cost": find.instance.swap_cost}
        try:
            if find.instance is not None and out is not None:
                listupdate.write_instance(find.instance, out)
                lines.append(f"Saved as {printable(out)}")
            if find.instance is not None and certificate is not None:
                contrast(find.instance, moves, certificate=True).save_certificate(certificate)
                lines.append(f"Wrote the certificate to {printable(certificate)}")
        finally:  # a full disk must not lose the result
            if json:
                print_json({**as_json(find.instance), **costs, "searched": find.searched})
            else:
                print_text("\n".join(lines))
    if find.instance is None and certificate is not None:
        raise InputError("no counterexample was found, so no certificate is written")


def _rule_report(find: "RuleFind", moves: str) -> _Report:
    costs = {"optimum": find.optimum, "restricted": find.restricted, "moves": moves}
    searched = f"Searched {find.searched}."
    if find.instance is None:
        return costs | {"found": False}, [f"No counterexample to {moves} was found.", searched]
    return costs | {"found": True}, [
        f"Counterexample: {describe(find.instance)}",
        f"The optimum is {find.optimum}, but {moves} costs {find.restricted}.",
        str(find.confirmed),
        searched,
    ]


def _ratio_report(find: "RatioFind", algorithm: str, model: dict[str, bool]) -> _Report:
    costs = {"optimum": find.optimum, "online": float(find.online), "ratio": str(find.ratio)}
    name, items = printable(algorithm), min(len(find.instance.initial), 4)
    flags = "".join(f" --{flag}" for flag, given in model.items() if given)
    if find.instance.swap_cost != 1:
        flags += f" --swap-cost {find.instance.swap_cost}"
    return costs | {"algorithm": algorithm}, [
        f"Worst instance found: {describe(find.instance)}",
        f"The optimum is {find.optimum}, and {name} costs {find.online}: "
        f"a ratio of {find.ratio} = {float(find.ratio):.4f}.",
        f"Searched {find.searched}.",
        "That is one instance, start-up included, and not the competitive ratio.",
        "For the exact long-run ratio, use",
        f"  listverify ratio --algorithm {shlex.quote(name)} --items {items}{flags}",
    ]
