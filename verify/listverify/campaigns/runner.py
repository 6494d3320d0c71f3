"""Running trials in batches, and tallying them in order whoever ran them."""

from __future__ import annotations

import os
import warnings
from contextlib import closing, suppress
from dataclasses import dataclass
from typing import Any, Protocol

from listupdate import InputError, Progress
from listupdate.runtime.control import Control, Stopped
from listupdate.runtime.executors import WorkersLost, check_workers
from listupdate.runtime.spread import spread
from listverify import sizes
from listverify.campaigns import state


class Experiment(Protocol):
    """Numbered trials, each fixed by its number and the `settings`. Tallies are JSON values."""

    def settings(self) -> dict[str, Any]:
        """Return all that a trial depends on, but for its number."""

    def effort(self) -> int:
        """Estimate one trial's work, in the units of `sizes.effort`."""

    def run(self, trials: range, control: Control) -> Any:
        """Return the tally of these trials, or raise `Stopped`."""

    def merge(self, earlier: Any, later: Any) -> Any:
        """Return the tally of two runs, one right after the other."""

    def settled(self, tally: Any) -> bool:
        """Say whether further trials are needless."""
        return False


@dataclass(frozen=True)
class Campaign:
    """How to run an experiment. None of this changes the result of a finished campaign."""

    control: Control
    jobs: int
    scheduler: str | None
    state: str | os.PathLike[str] | None

    def __post_init__(self) -> None:
        check_workers(self.jobs, self.scheduler)

    def refuse(self, reason: str) -> None:
        """Refuse jobs, a scheduler and a state file, for work that is no campaign."""
        if (self.jobs, self.scheduler, self.state) != (1, None, None):
            raise InputError(f"jobs, a scheduler and a state file {reason}")

    def tally(self, experiment: Experiment, trials: int) -> tuple[int, Any]:
        """Return `done`, and the tally of trials 0..done-1.

        That is all `trials`, unless fewer settle the experiment or it is stopped. Batches are
        merged strictly in order, and the state holds only that merged prefix. So a batch that is
        lost, repeated or early can never be missed or counted twice.
        """
        sizes.check_campaign(experiment.effort(), trials)
        settings = {} if self.state is None else experiment.settings()
        saved = None if self.state is None else state.load(self.state, settings)
        done, tally = saved or (0, experiment.run(range(0), self.control))
        if done > trials:
            raise InputError(f"{self.state} already holds {done} trials; ask for at least as many")
        if done == trials or experiment.settled(tally):
            return done, tally
        step = sizes.batch(experiment.effort())
        batches = (range(first, min(first + step, trials)) for first in range(done, trials, step))
        tallies = spread(
            experiment.run, batches, self.jobs, self.scheduler, self.control, in_order=True
        )
        saving = True
        try:
            with closing(tallies), suppress(Stopped):
                for _, later in tallies:
                    done, tally = min(done + step, trials), experiment.merge(tally, later)
                    saving = self._save(settings, done, tally, warn=saving)
                    self.control.report(Progress("trials", done / trials))
                    if experiment.settled(tally):
                        break
        except WorkersLost as error:
            advice = "a campaign with a state file resumes when run again"
            raise WorkersLost(f"{error}; {advice}") from None
        return done, tally

    def _save(self, settings: dict[str, Any], done: int, tally: Any, warn: bool) -> bool:
        """Write the state file, if there is one, and say whether all went well."""
        try:
            if self.state is not None:
                state.save(self.state, settings, done, tally)
        except InputError as error:
            if warn:
                warnings.warn(state.Unsaved(error), stacklevel=2)
            return False
        return True
