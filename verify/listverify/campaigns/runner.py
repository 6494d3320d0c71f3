"""Running trials in batches, and tallying them in order whoever ran them."""

from __future__ import annotations

import os
import time
import warnings
from collections import deque
from collections.abc import Iterator
from concurrent.futures import Future, wait
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import partial
from itertools import islice
from typing import Any, Protocol

from listupdate import InputError, Progress
from listupdate.runtime.cluster import cluster_pool
from listupdate.runtime.control import Control, Stopped
from listupdate.runtime.executors import Pool, WorkersLost, check_workers, local_pool
from listverify import sizes
from listverify.campaigns import state

_POLL_SECONDS = 0.2  # between looks at the control and at the number of workers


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
        with self._pool(experiment) as pool, suppress(Stopped):
            running: deque[tuple[int, Future[Any]]] = deque()
            saving = True
            while done < trials and not experiment.settled(tally) and not self.control.expired():
                capacity = pool.capacity()
                for batch in islice(batches, max(0, capacity - len(running))):
                    running.append((batch.stop, pool.submit((batch, self.control.remaining()))))
                if not capacity:
                    self.control.report(Progress("no worker", done / trials))
                if not running:
                    time.sleep(_POLL_SECONDS)
                elif wait([running[0][1]], _POLL_SECONDS).done:
                    end, future = running.popleft()
                    done, tally = end, experiment.merge(tally, future.result())
                    saving = self._save(settings, done, tally, warn=saving)
                    self.control.report(Progress("trials", done / trials))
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

    @contextmanager
    def _pool(self, experiment: Experiment) -> Iterator[Pool]:
        alone = self.jobs == 1 and self.scheduler is None
        work = partial(_run, experiment, self.control if alone else None)
        try:
            with (
                local_pool(self.jobs, work)
                if self.scheduler is None
                else cluster_pool(self.scheduler, work)
            ) as pool:
                yield pool
        except WorkersLost as error:
            raise WorkersLost(
                f"{error}; a campaign with a state file resumes when run again"
            ) from None


def _run(experiment: Experiment, control: Control | None, job: tuple[range, float]) -> Any:
    """Run a batch. A control cannot be sent to another process, so a worker gets the time left."""
    trials, seconds = job
    return experiment.run(trials, control or Control(seconds))
