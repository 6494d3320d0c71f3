"""Options that several commands share."""

import os
from typing import Annotated

from typer import Option

from listupdate import InputError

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


def keep_apart(output: str, state: str | None) -> None:
    """Refuse an output file that would overwrite the campaign's state."""
    if state is not None and os.path.realpath(output) == os.path.realpath(state):
        raise InputError(f"{output} is the state file; give the output another name")
