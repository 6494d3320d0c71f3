"""`--window FROM:TO`, which every command that draws a schedule shares."""

import re
from typing import Annotated

from typer import BadParameter, Option

from listupdate.figures.windows import window_steps
from listupdate.runtime.errors import InputError

_ENDLESS = 10**18  # stands for a TO that is left out


def _parse(text: str) -> range:
    """Turn requests FROM to TO, counted from 1, into the range of their steps, counted from 0."""
    found = re.fullmatch(r"\s*([0-9]{0,18})\s*:\s*([0-9]{0,18})\s*", text)
    if not found:
        raise BadParameter(f"give two request numbers, such as 101:160, not {text!r}")
    first, last = int(found[1] or 1), int(found[2] or _ENDLESS)
    if not 1 <= first <= last:
        raise BadParameter(f"FROM must be at least 1 and at most TO, and this is {text}")
    return range(first - 1, last)


Window = Annotated[
    range | None,
    Option(metavar="FROM:TO", parser=_parse, help="Show these requests, counted from 1."),
]


def check_window(window: range | None, length: int, plot: str | None) -> None:
    """Refuse a window with no plot, or one that `length` requests cannot fill, before any work."""
    if window is not None and plot is None:
        raise InputError("--window chooses what --plot draws; give --plot FILE too")
    window_steps(window, length)
