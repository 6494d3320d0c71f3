"""Options that several commands share."""

import os
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Annotated, Any

from typer import Option

from listupdate import InputError
from listupdate.cli.shared.output import warn
from listupdate.cli.shared.saving import check_outputs
from listverify import user_rules
from listverify.campaigns.state import Unsaved

BUILT_IN_RULES = (
    "transfer-after (Algorithm A), transfer-before, transfer-free, free-only or subset."
)
_RULES_HELP = (
    f"{BUILT_IN_RULES} Or, on up to {user_rules.MAX_ITEMS} items, file.py:function, where "
    "function(old, new, previous, current) says whether the list may go from old to new."
)
STOPPED = "Stopped early, with the result so far."

Moves = Annotated[str, Option(metavar="RULE", help=_RULES_HELP)]
OptionalMoves = Annotated[
    str | None, Option(metavar="RULE", help=f"{_RULES_HELP}  [default: transfer-after]")
]
SearchLimit = Annotated[
    float | None, Option(metavar="S", help="After S seconds, stop with the result so far.")
]
Items = Annotated[int, Option(metavar="L", help="The number of items in the list.")]
Seed = Annotated[int, Option(metavar="S", help="The same seed gives the same result.")]
Jobs = Annotated[int, Option(metavar="N", help="Run in N local processes.")]
Scheduler = Annotated[
    str | None, Option(metavar="ADDRESS", help="Run on the Dask cluster with this scheduler.")
]
State = Annotated[
    str | None, Option(metavar="FILE", help="Keep progress in this file, and resume from it.")
]
Refutation = Annotated[
    str | None,
    Option(metavar="OUT.json", help="Write a proof of the counterexample, for listverify check."),
]


def files_of(name: str | None) -> list[str]:
    """Return the file, if any, that holds the rule or algorithm of this name."""
    paths = [name, name.rpartition(":")[0]] if name else []
    return [path for path in paths if path.endswith((".py", ".json"))]


def check_campaign_outputs(state: str | None, subject: str, *outputs: str | None) -> None:
    """Refuse outputs that cannot be written, or would replace the state or the subject's file."""
    check_outputs(*outputs, inputs=files_of(subject))
    for output in filter(None, outputs):
        if state is not None and os.path.realpath(output) == os.path.realpath(state):
            raise InputError(f"{output} is the state file; give the output another name")


@contextmanager
def state_warnings() -> Iterator[None]:
    """Report at once that a state file cannot be written, and fail the command after the block."""
    unsaved, show_others = [], warnings.showwarning

    def show(message: Warning | str, *details: Any, **more: Any) -> None:
        if isinstance(message, Unsaved):
            unsaved.append(message)
            warn(f"listverify: warning: {message}; the campaign goes on")
        else:
            show_others(message, *details, **more)

    with warnings.catch_warnings():
        warnings.simplefilter("always", Unsaved)
        warnings.showwarning = show
        yield
    if unsaved:
        raise InputError(f"the state file may lack some trials: {unsaved[-1]}")
