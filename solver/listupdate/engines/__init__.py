"""The engines, and the table of what each can do.

An engine is a module of this package with a function `run(task, control) -> Outcome`; `base` has
both types. To add one, write that module and list it below. `solve`, the commands and the tests
of all engines then know it. `auto` chooses among the engines, and `stages` runs them.
"""

from __future__ import annotations

from typing import NamedTuple


class Engine(NamedTuple):
    """What an engine offers. `stages` makes up for whatever it lacks."""

    proves: bool = False  # it always has a schedule, and `Outcome.parts` proves its bound
    resumes: bool = False  # its `run` takes a third argument, an `Outcome` to go on from
    subset_transfers: bool = True  # it serves the rule `subset` itself, and not by way of `any`
    interpretable: bool = False  # on a tiny task, its kernels can run without being compiled


REGISTRY = {
    "dp": Engine(interpretable=True),
    "cpsat": Engine(),
    "lp": Engine(proves=True, resumes=True, subset_transfers=False),
    "greedy": Engine(proves=True, interpretable=True),
}
