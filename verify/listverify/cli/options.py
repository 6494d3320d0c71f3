"""Options that several commands share."""

import os
import threading
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Annotated, Any

from typer import Option

from listupdate import InputError
from listupdate.cli.shared.output import warn
from listupdate.cli.shared.signals import stop_event

RULES_HELP = "transfer-after (Algorithm A), transfer-before, transfer-free, free-only or subset."

Moves = Annotated[str, Option(metavar="RULE", help=RULES_HELP)]
OptionalMoves = Annotated[
    str | None, Option(metavar="RULE", help=f"{RULES_HELP}  [default: transfer-after]")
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


def keep_apart(state: str | None, *outputs: str | None) -> None:
    """Refuse output files that would overwrite the campaign's state, or each other."""
    taken = {} if state is None else {os.path.realpath(state): "the state file"}
    for output in outputs:
        if output is None:
            continue
        if (target := os.path.realpath(output)) in taken:
            raise InputError(f"{output} is {taken[target]}; give the output another name")
        taken[target] = "named for two outputs"


@contextmanager
def campaign_stop(campaign: bool) -> Iterator[threading.Event | None]:
    """Give the event by which Ctrl-C keeps a campaign's result. An exhaustive search just ends.

    A state file that cannot be written is reported at once, and fails the command after the block.
    """
    from listverify.campaigns.state import Unsaved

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
        yield stop_event() if campaign else None
    if unsaved:
        raise InputError(f"the state file may lack some trials: {unsaved[-1]}")
