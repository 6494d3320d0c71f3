"""`listverify hunt`."""

import shlex
from typing import Annotated, Any

from typer import Option

import listverify
from listupdate import InputError, Instance, write_instance
from listupdate.cli.shared.output import JsonFlag, print_json, print_text
from listupdate.cli.shared.progress import stoppable
from listupdate.cli.shared.saving import Output, saved
from listupdate.runtime.control import Control
from listupdate.runtime.labels import printable
from listverify import sizes
from listverify.cli import options
from listverify.cli.options import Items, Jobs, OptionalMoves, Refutation, Scheduler, Seed, State
from listverify.costs import with_grace
from listverify.counterexamples.bounds import Bounds, check_certifiable, solve_both
from listverify.instances import as_json, describe
from listverify.reference import ALGORITHM_A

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
    time_limit: options.SearchLimit = None,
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
    if certificate is not None:
        check_certifiable(moves)
    options.check_campaign_outputs(state, out, certificate)
    moves = ALGORITHM_A if moves is None else moves
    asked: dict[str, Any] = {"items": items, "length": length, "seed": seed, "trials": trials}
    asked |= {"swap_cost": swap_cost, "jobs": jobs, "scheduler": scheduler, "state": state}
    asked["time_limit"] = time_limit
    asked = {name: value for name, value in asked.items() if value is not None}
    find: RuleFind | RatioFind
    with options.state_warnings():
        with stoppable() as hooks:
            control = Control(time_limit, hooks["stop"])
            if algorithm is None:
                find = listverify.hunt(moves, smallest=smallest, **asked, **hooks)
                costs, lines = _rule_report(find, moves)
            else:
                find = listverify.hunt_ratio(
                    algorithm, paid=paid, partial=partial, **asked, **hooks
                )
                costs, lines = _ratio_report(find, algorithm, {"paid": paid, "partial": partial})
        outputs = (
            []
            if find.instance is None
            else _outputs(find.instance, moves, out, certificate, control)
        )
        with saved(*outputs, announce=not json):
            if json:
                print_json(
                    {
                        **as_json(find.instance),
                        **costs,
                        "searched": find.searched,
                        "stopped": find.stopped,
                    }
                )
            else:
                print_text("\n".join(lines + [options.STOPPED] * find.stopped))
    if find.instance is None and certificate is not None:
        raise InputError("no counterexample was found, so no certificate is written")


def _outputs(
    found: Instance, moves: str, out: str | None, certificate: str | None, control: Control
) -> list[Output]:
    def certify(path: str) -> None:
        finishing = with_grace(control)
        results = solve_both(found, moves, True, finishing, resume=path)
        Bounds(_results=results)._save_certificate(path, finishing)

    return [
        (out, lambda path: write_instance(found, path), "Saved as"),
        (certificate, certify, "Wrote the certificate to"),
    ]


def _rule_report(find: "listverify.RuleFind", moves: str) -> _Report:
    costs = {"optimum": find.optimum, "restricted": find.restricted, "moves": moves}
    searched = f"Searched {find.searched}."
    if find.instance is None:
        return costs | {"found": False}, [f"No counterexample to {moves} was found.", searched]
    lines = [f"Counterexample: {describe(find.instance)}"]
    if find.confirmed is None:
        lines += ["No time was left to confirm its costs; listverify explain finds them."]
    else:
        lines += [
            f"The optimum is {find.optimum}, but {moves} costs {find.restricted}.",
            find.confirmed,
        ]
    return costs | {"found": True}, [*lines, searched]


def _ratio_report(find: "listverify.RatioFind", algorithm: str, model: dict[str, bool]) -> _Report:
    costs = {"optimum": find.optimum, "online": float(find.online), "ratio": str(find.ratio)}
    name, items = printable(algorithm), min(len(find.instance.initial), 4)
    flags = "".join(f" --{flag}" for flag, given in model.items() if given)
    if find.instance.swap_cost != 1:
        flags += f" --swap-cost {find.instance.swap_cost}"
    return costs | {"algorithm": algorithm, **model, "swap_cost": find.instance.swap_cost}, [
        f"Worst instance found: {describe(find.instance)}",
        f"The optimum is {find.optimum}, and {name} costs {find.online}: "
        f"a ratio of {find.ratio} = {float(find.ratio):.4f}.",
        f"Searched {find.searched}.",
        "That is one instance, start-up included, and not the competitive ratio.",
        "For the exact long-run ratio, use",
        f"  listverify ratio --algorithm {shlex.quote(name)} --items {items}{flags}",
    ]
