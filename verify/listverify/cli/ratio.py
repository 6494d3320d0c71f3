"""`listverify ratio`."""

import math
import textwrap
from fractions import Fraction
from itertools import groupby
from string import ascii_lowercase
from typing import Annotated, Any

from typer import Option

import listverify
from listupdate import InputError
from listupdate.cli.shared.output import JsonFlag, print_json, print_text, warn
from listupdate.cli.shared.progress import stoppable
from listupdate.cli.shared.saving import check_outputs, saved
from listupdate.runtime.labels import counted, decimal, printable
from listverify.cli.options import Items, SearchLimit, files_of

_LONGEST_RUN, _LONGEST_WORD = 5, 30  # of requests that are spelled out, and with no space


def ratio(
    items: Items,
    algorithm: Annotated[
        str | None,
        Option(metavar="NAME", help="A name such as mtf, file.py:function, or a strategy.json."),
    ] = None,
    best: Annotated[
        bool, Option("--best", help="Find the least ratio of any deterministic algorithm.")
    ] = False,
    stay_or_front: Annotated[
        bool, Option("--stay-or-front", help="The best may only move the item to the front.")
    ] = False,
    forward_only: Annotated[
        bool, Option("--forward-only", help="The best may only move the item forward.")
    ] = False,
    paid: Annotated[bool, Option("--paid", help="Charge the algorithm's forward moves.")] = False,
    partial: Annotated[
        bool, Option("--partial", help="Charge an access its position minus one.")
    ] = False,
    swap_cost: Annotated[
        int, Option(metavar="D", help="The price of a swap. Above 1, no move is free.")
    ] = 1,
    certificate: Annotated[
        str | None, Option(metavar="OUT.json", help="Write a proof, for listverify check.")
    ] = None,
    strategy: Annotated[
        str | None, Option(metavar="OUT.json", help="Save the best algorithm, for compare.")
    ] = None,
    max_states: Annotated[
        int | None, Option(metavar="N", help="List up to N states of the algorithm's memory.")
    ] = None,
    time_limit: SearchLimit = None,
    json: JsonFlag = False,
) -> None:
    """Find an exact competitive ratio on a short list.

    It is the long-run ratio over all request sequences, on up to 5 items: of one algorithm, or of
    the best possible. listupdate compare --help names the algorithms. One with unbounded memory
    gets only a lower bound. Ctrl-C prints the bounds so far.

    \b
    Examples:
      listverify ratio --algorithm mtf-even --items 4 --partial
      listverify ratio --algorithm mine.py:lazy --items 3 --certificate p.json
      listverify ratio --best --items 4 --paid --strategy best.json
    """
    if best == (algorithm is not None):
        raise InputError("give either --algorithm NAME or --best")
    if not best and (stay_or_front or forward_only or strategy is not None):
        raise InputError("--stay-or-front, --forward-only and --strategy need --best")
    if best and max_states is not None:
        raise InputError("--max-states needs --algorithm")
    if stay_or_front and forward_only:
        raise InputError("choose either --stay-or-front or --forward-only")
    if strategy is not None and not strategy.endswith(".json"):
        raise InputError("a strategy's name must end in .json, so that compare knows it for one")
    check_outputs(certificate, strategy, inputs=files_of(algorithm))
    options: dict[str, Any] = {"paid": paid, "partial": partial, "swap_cost": swap_cost}
    options |= {"certificate": certificate is not None, "time_limit": time_limit}
    with stoppable() as hooks:
        options |= hooks
        if algorithm is None:
            moves = "stay-or-front" if stay_or_front else "forward-only" if forward_only else "any"
            found = listverify.best_ratio(items, moves, strategy=bool(strategy), **options)
        else:
            found = listverify.competitive_ratio(algorithm, items, max_states=max_states, **options)
    outputs = []
    for what, path, made, save in (
        ("certificate", certificate, found.certificate, found.save_certificate),
        ("strategy", strategy, found.strategy, found.save_strategy),
    ):
        if made is not None:
            outputs.append((path, save, f"Wrote the {what} to"))
        elif path is not None:
            warn(printable(f"note: this result has no {what}, so {path} was not written"))
    with saved(*outputs, announce=not json):
        if json:
            print_json(_document(found))
        else:
            print_text("\n".join(_lines(found)))


def _lines(found: "listverify.Ratio") -> list[str]:
    kind = "" if found.moves == "any" else f"{found.moves} "
    name = printable(found.algorithm or f"the best deterministic {kind}algorithm")
    lines = [
        f"Algorithm: {name}, on {counted(found.items, 'item')}",
        f"Costs: {'partial' if found.partial else 'full'}, swap cost {found.swap_cost}, "
        f"forward moves {'paid' if found.paid else 'free'}",
    ]
    if found.status == "bounded":
        lines.append("Competitive ratio: not determined")
        lines.append(f"Lower bound: {_number(found.lower_bound)}")
        if found.upper_bound != math.inf:
            lines.append(f"Upper bound: {_number(found.upper_bound)}")
    else:
        exactly = "exactly " if found.status == "exact" else ""
        lines.append(f"Competitive ratio: {exactly}{_number(found.lower_bound)}")
    if found.additive_constant is not None:
        lines.append(f"Additive constant: {found.additive_constant}")
    if found.period is not None and found.period_costs is not None:
        start = f"{_spelled(found.prefix)}, and then " if found.prefix else ""
        sequence = f"{ascii_lowercase[: found.items]} / {start}{_spelled(found.period)}, repeated"
        lines.append(f"Worst sequence{' found' if found.status == 'bounded' else ''}: {sequence}")
        online, optimum = found.period_costs
        lines.append(f"In the long run a period costs it {online}, and the optimum {optimum}.")
    return [*lines, *filter(None, [found.note])]


def _number(value: Fraction | float) -> str:
    if not isinstance(value, Fraction):
        return "unbounded"
    return str(value) if value.denominator == 1 else f"{value} = {decimal(value, 4)}"


def _spelled(requests: str) -> str:
    """Write long runs as a^100, and leave spaces at which a line can break."""
    runs = ["".join(run) for _, run in groupby(requests)]
    text = "".join(f" {run[0]}^{len(run)} " if len(run) > _LONGEST_RUN else run for run in runs)
    return " ".join(part for word in text.split() for part in textwrap.wrap(word, _LONGEST_WORD))


def _document(found: "listverify.Ratio") -> dict[str, Any]:
    def text(value: Fraction | float | None) -> str | None:
        return None if value is None else "unbounded" if value == math.inf else str(value)

    witness = None
    if found.period is not None and found.prefix is not None:
        witness = {
            "list": list(ascii_lowercase[: found.items]),
            "prefix": list(found.prefix),
            "requests": list(found.period),
        }
    keys = "algorithm", "moves", "items", "swap_cost", "paid", "partial", "status", "states", "note"
    return {
        "ratio": text(found.ratio),
        "lower_bound": text(found.lower_bound),
        "upper_bound": None if found.upper_bound == math.inf else text(found.upper_bound),
        "additive_constant": text(found.additive_constant),
        "periodic_witness": witness,
        "period_costs": found.period_costs and list(map(text, found.period_costs)),
        **{key: getattr(found, key) for key in keys},
    }
