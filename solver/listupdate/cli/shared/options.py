"""The options of every command that solves an instance or writes files."""

import os
import stat
import time
from typing import Annotated, Any

from typer import Option

from listupdate.cli.shared.output import warn
from listupdate.problem.certificate import difference, rule_of
from listupdate.reading import Reading
from listupdate.runtime.errors import InputError
from listupdate.runtime.files import check_writable
from listupdate.runtime.labels import printable
from listupdate.solver import ENGINES

Engine = Annotated[str, Option(metavar="E", help=f"{', '.join(ENGINES)}.")]
TimeLimit = Annotated[
    float | None,
    Option(metavar="S", help="After S seconds, stop with the best schedule and bound so far."),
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


def chosen_rule(reading: Reading, moves: str | None) -> str:
    """Return the rule of `--moves`. Without it, a certificate brings its own, as its swap cost."""
    if moves is not None:
        return moves
    return "any" if reading.certificate is None else rule_of(reading.certificate)


def starting_point(reading: Reading, moves: str = "any") -> dict[str, Any] | None:
    """Return `start` for `solve`: the input, if it is a certificate about what is now asked."""
    if reading.certificate is None:
        return None
    if (other := difference(reading.certificate, reading.instance, moves)) is not None:
        warn(printable(f"note: the certificate is about {other}, so the search starts afresh"))
        return None
    return reading.certificate


def time_left(reading: Reading, limit: float | None) -> float | None:
    """Return what remains of `--time-limit`, which runs from when the reading began."""
    if limit is None or not limit > 0:  # `solve` refuses what is no time
        return limit
    return max(limit - (time.monotonic() - reading.began), 0)


def check_outputs(reading: Reading, *paths: str | None, renewable: str | None = None) -> None:
    """Refuse output files that cannot be written, or would replace the input or each other.

    The path `renewable` may replace the input.
    """
    taken = set()
    for path in paths:
        if path is None:
            continue
        if path == "-":
            raise InputError("- names standard input; give the output a file name")
        check_writable(path)
        if path != renewable and _is_input(reading, path):
            raise InputError(f"{path} is the input; give the output another name")
        if (target := os.path.realpath(path)) in taken:
            raise InputError(f"{path} is named for two outputs; give each its own file")
        taken.add(target)


def _is_input(reading: Reading, path: str) -> bool:
    if reading.file is None:
        return False
    try:
        source = os.stat(0 if reading.file == "-" else reading.file)  # noqa: PTH116
        return stat.S_ISREG(source.st_mode) and os.path.samestat(source, os.stat(path))  # noqa: PTH116
    except OSError:
        return False
