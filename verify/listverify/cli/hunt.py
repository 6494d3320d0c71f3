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

_WROTE = "Wrote the certificate to"
_Report = tuple[dict[str, Any], list[str]]  # a find as JSON keys, and as lines of text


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
    rule = ALGORITHM_A if moves is None else moves
    options.check_campaign_outputs(state, algorithm or rule, out, certificate)
    asked: dict[str, Any] = {"items": items, "seed": seed, "time_limit": time_limit}
    asked |= {"jobs": jobs, "scheduler": scheduler, "state": state}
    optional = {"length": length, "trials": trials, "swap_cost": swap_cost}
    asked |= {name: value for name, value in optional.items() if value is not None}
    find: listverify.RuleFind | listverify.RatioFind
    with options.state_warnings():
        with stoppable() as hooks:
            control = Control(time_limit, hooks["stop"])
            if algorithm is None:
                find = listverify.hunt(rule, smallest=smallest, **asked, **hooks)
                document, lines = _rule_report(find, rule)
            else:
                model: dict[str, Any] = {"paid": paid, "partial": partial}
                find = listverify.hunt_ratio(algorithm, **model, **asked, **hooks)
                document, lines = _ratio_report(find, algorithm, model)
        outputs: list[Output] = []
        if (found := find.instance) is not None:
            outputs = [
                (out, lambda path: write_instance(found, path), "Saved as"),
                (certificate, lambda path: _certify(found, rule, path, control), _WROTE),
            ]
        with saved(*outputs, announce=not json):
            if json:
                search = {"searched": find.searched, "stopped": find.stopped}
                print_json(as_json(found) | document | search)
            else:
                print_text("\n".join(lines))
                if find.stopped:
                    print(options.STOPPED)
    if found is None and certificate is not None:
        raise InputError("no counterexample was found, so no certificate is written")


def _certify(found: Instance, moves: str, path: str, control: Control) -> None:
    results = solve_both(found, moves, True, with_grace(control), resume=path)
    Bounds(_results=results)._save_certificate(path, control)


def _rule_report(find: "listverify.RuleFind", moves: str) -> _Report:
    document = {"optimum": find.optimum, "restricted": find.restricted, "moves": moves}
    if find.instance is None:
        lines = [f"No counterexample to {moves} was found."]
    else:
        costs = "No time was left to confirm its costs; listverify explain finds them."
        if find.confirmed is not None:
            costs = f"The optimum is {find.optimum}, but {moves} costs {find.restricted}."
            costs += f"\n{find.confirmed}"
        lines = [f"Counterexample: {describe(find.instance)}", costs]
    return document | {"found": find.instance is not None}, [*lines, f"Searched {find.searched}."]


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
