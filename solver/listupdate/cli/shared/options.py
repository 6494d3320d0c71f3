"""The options of the commands that solve an instance or draw a schedule."""

import re
import time
from fractions import Fraction
from typing import Annotated, Any

from typer import BadParameter, Option

from listupdate.cli.shared.output import warn
from listupdate.problem.certificate import difference
from listupdate.reading import Reading
from listupdate.runtime.errors import InputError
from listupdate.runtime.labels import printable
from listupdate.runtime.limits import checked_gap
from listupdate.solver import ENGINES

_ENDLESS = 10**18  # stands for a TO that is left out


def _parse_window(text: str) -> range:
    """Turn requests FROM to TO, counted from 1, into the range of their steps, counted from 0."""
    found = re.fullmatch(r"\s*([0-9]{0,18})\s*:\s*([0-9]{0,18})\s*", text)
    if not found:
        raise BadParameter(f"give two request numbers, such as 101:160, not {text!r}")
    first, last = int(found[1] or 1), int(found[2] or _ENDLESS)
    if not 1 <= first <= last:
        raise BadParameter(f"FROM must be at least 1 and at most TO, and this is {text}")
    return range(first - 1, last)


def _parse_gap(text: str) -> Fraction:
    try:
        gap = checked_gap(text)
    except InputError as error:
        raise BadParameter(str(error)) from None
    if gap >= 1 and "%" not in text:
        raise BadParameter(f"a plain share must be below 1; for a percentage, write {text}%")
    return gap


Window = Annotated[
    range | None,
    Option(metavar="FROM:TO", parser=_parse_window, help="Show these requests, counted from 1."),
]
Plot = Annotated[
    str | None,
    Option(metavar="OUT", help="Draw the schedule, or an overview if it is long: .svg, .pdf, ..."),
]
Engine = Annotated[str, Option(metavar="E", help=f"{', '.join(ENGINES)}.")]
TimeLimit = Annotated[
    float | None,
    Option(metavar="S", help="After S seconds, stop with the best schedule and bound so far."),
]
Gap = Annotated[
    Fraction | None,
    Option(
        metavar="G",
        parser=_parse_gap,
        help="Stop once the cost is proved within G of the lower bound: 0.1% or 0.001.",
    ),
]
Paid = Annotated[
    bool,
    Option("--paid", help="With --dynamic: charge for moving an accessed or new item forward."),
]
Threads = Annotated[
    int | None,
    Option(metavar="N", help="Use at most N threads. Default: the cores that may be used."),
]
MoveRule = Annotated[
    str | None,
    Option(
        metavar="RULE",
        help="any (the true optimum), or a restricted rule: subset, transfer-after (Algorithm A), "
        "transfer-before, transfer-free, free-only. Default: a certificate's own rule, or any.",
    ),
]


def starting_point(reading: Reading, moves: str = "any") -> dict[str, Any] | None:
    """Return `start` for `solve`: the input, if it is a certificate about what is now asked."""
    if reading.certificate is None:
        return None
    if (other := difference(reading.certificate, reading.instance, moves)) is not None:
        warn(printable(f"note: the certificate is about {other}, so the search starts afresh"))
        return None
    return reading.certificate


def gap_hint(time_limit: float | None, gap: object) -> str:
    """Return the hint for `stoppable`, if nothing but the optimum would end the search."""
    unlimited = time_limit is None and gap is None
    return "With --gap 0.1%, a search ends once the gap is that small." if unlimited else ""


def time_left(reading: Reading, limit: float | None) -> float | None:
    """Return what remains of `--time-limit`, which runs from when the reading began."""
    if limit is None or not limit > 0:  # `solve` refuses what is no time
        return limit
    return max(limit - (time.monotonic() - reading.began), 0)
