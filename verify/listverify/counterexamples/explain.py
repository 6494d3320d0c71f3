"""Why an instance is a counterexample: two schedules side by side, and where the proof breaks."""

from __future__ import annotations

import os
import threading
from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any

import listupdate
from listupdate import InputError, Progress, Result, Schedule
from listupdate.figures.wiring import window_steps
from listupdate.problem.instance import Requests, as_instance
from listupdate.runtime.control import Control, Stopped
from listupdate.runtime.labels import rule_name
from listverify.costs import with_grace
from listverify.counterexamples.bounds import (
    Bounds,
    between,
    check_certifiable,
    schedule_of,
    solve_both,
)
from listverify.counterexamples.construction import Construction, construct
from listverify.counterexamples.latex import latex_table
from listverify.counterexamples.orders import (
    as_subset_transfers,
    orders_of,
    schedule_through,
    watched,
)
from listverify.counterexamples.stretches import Stretch, stretches
from listverify.counterexamples.table import ScheduleTable
from listverify.counterexamples.tie_breaking import break_ties
from listverify.reference import ALGORITHM_A, RULES, restricted_rule
from listverify.user_rules import RuleFunction, UserRule

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_MOST_STEPS = 60  # that are shown without a window
_MOST_ITEMS = 1000  # `break_ties` keeps a bit for each pair
_CONTEXT = 4  # steps shown on each side of the worst stretch
_COMPARING = 4e-6  # seconds that comparing takes, roughly, for each request and item


@dataclass(frozen=True, repr=False)
class Explanation(Bounds):
    """The best schedule found under `any`, which is `optimal`, and the best `restricted` one.

    Both are the cheapest there are if `status` is "optimal". A time limit can leave it "bounded".
    `forbidden` holds the steps, from 0, before which `optimal` makes a move that the rule cannot.
    `stretches` says where the rule loses. `construction` is what the paper's proof makes of the
    subset-transfer form of an optimal schedule. If no time was left to have the schedules
    `compared`, those three are empty, which says nothing about the instance.
    """

    optimal: Schedule
    restricted: Schedule
    forbidden: tuple[int, ...]
    construction: Construction
    stretches: tuple[Stretch, ...]
    seconds: float = field(default=0.0, compare=False)
    compared: bool = True

    @property
    def moves(self) -> str:
        """The rule's name. Under a user's rule, `restricted` is replayed as one under `any`."""
        return self._results[1].moves

    @property
    def is_counterexample(self) -> bool | None:
        """Whether the rule misses the optimum, or None if the bounds leave that open."""
        if self.restricted_bounds[0] > self.optimal.cost:
            return True
        return False if self.restricted.cost == self.optimum_bounds[0] else None

    @property
    def focus(self) -> range:
        """The steps to show: all if they are few, and otherwise those around the worst stretch."""
        steps = range(len(self.optimal))
        if len(steps) <= _MOST_STEPS:
            return steps
        if not self.stretches:
            return steps[: 3 * _CONTEXT]
        worst = max(self.stretches, key=lambda stretch: stretch.loss).steps
        return steps[max(0, worst.start - _CONTEXT) : worst.stop + _CONTEXT]

    def latex(self, *, window: range | tuple[int, int] | None = None) -> str:
        """Return both schedules as LaTeX tables that need no package and fit the line.

        Args:
            window: The requests to list, as for `listupdate.plot_schedules`. By default, all.
        """
        length = len(self.optimal)
        steps = range(length) if window is None else window_steps(window, length)
        return latex_table(self._table(steps))

    def plot(
        self,
        path: str | os.PathLike[str] | None = None,
        *,
        window: range | tuple[int, int] | None = None,
        ax: Any = None,
    ) -> Figure:
        """Draw both schedules as wiring diagrams, and return the Matplotlib figure.

        Args:
            path: A file in which to save the figure too, in any format that Matplotlib knows.
            window: The requests to draw, as for `listupdate.plot_schedules`. By default, `focus`.
            ax: Two Matplotlib axes to draw in, or one to be divided. By default, a new figure's.
        """
        (bound, cost), (their_bound, their_cost) = self.optimum_bounds, self.restricted_bounds
        titles = [
            f"{'Optimal' if bound == cost else 'Best found'}: cost {cost}",
            f"{'Best' if their_bound == their_cost else 'Best found'} under "
            f"{rule_name(self.moves)}: cost {their_cost}",
        ]
        window = (self.focus or None) if window is None else window
        schedules, marks = [self.optimal, self.restricted], [self.forbidden, ()]
        return listupdate.plot_schedules(schedules, path, titles, marks, window=window, ax=ax)

    def _table(self, steps: range) -> ScheduleTable:
        settled = self.optimum_bounds[0] == self.optimal.cost
        return ScheduleTable(
            self.optimal, self.restricted, self.moves, self.forbidden, settled, steps
        )

    def __str__(self) -> str:
        moves = self.moves
        optimum, restricted = between(*self.optimum_bounds), between(*self.restricted_bounds)
        if self.is_counterexample is None:
            return f"Undecided: the optimum is {optimum}, and {moves} costs {restricted}."
        if self.is_counterexample:
            return f"A counterexample: the optimum is {optimum}, but {moves} costs {restricted}."
        return f"Not a counterexample: {moves} reaches the optimum, {optimum}."

    def __repr__(self) -> str:
        optimum, restricted = between(*self.optimum_bounds), between(*self.restricted_bounds)
        return f"<Explanation: optimum {optimum}, {self.moves} {restricted}>"


def explain(
    instance: Requests,
    moves: str | RuleFunction = ALGORITHM_A,
    *,
    initial: Iterable[Hashable] | None = None,
    swap_cost: int | None = None,
    time_limit: float | None = None,
    certificate: bool = False,
    progress: Callable[[Progress], None] | None = None,
    stop: threading.Event | None = None,
    resume: str | os.PathLike[str] | None = None,
) -> Explanation:
    """Compare the optimum with a restricted rule on one instance, and retrace the paper's proof.

    Args:
        instance: An `Instance`, or the requests.
        moves: A restricted rule, as for `reference_cost`.
        initial: The list at the start. By default the instance's, or the requested items, sorted.
        swap_cost: The price of swapping two neighbours. By default the instance's, or 1.
        time_limit: Seconds after which the bounds and schedules so far are returned.
        certificate: Also prove the rule's lower bound, for `Explanation.save_certificate`.
        progress: Called with a `Progress` as the work goes on.
        stop: Set this event, from any thread, to end the work as a time limit does.
        resume: A file to go on from, if it holds a valid certificate of this instance and rule.
    """
    control = Control(time_limit, stop, progress)
    instance = as_instance(instance, initial, swap_cost)
    if (size := len(instance.initial)) > _MOST_ITEMS:
        raise InputError(f"explain takes at most {_MOST_ITEMS:,} items, and this has {size:,}")
    if certificate:
        check_certifiable(moves)
    rule = restricted_rule(moves, size, control, instance.swap_cost)
    # Comparing gets its share of a time limit, unless that would leave the searches too little.
    needed = _COMPARING * size * len(instance.ranks)
    search = control.reserving(lambda: needed) if 2 * needed < control.remaining() else control
    results = solve_both(instance, rule, certificate, search, resume)
    control.report(Progress("comparing"))
    try:
        explanation = _compared(results, rule, with_grace(control))
    except Stopped:
        optimal, restricted = map(schedule_of, results)
        empty = Construction(optimal, ())
        explanation = Explanation(
            optimal, restricted, (), empty, (), compared=False, _results=results
        )
    return replace(explanation, seconds=control.elapsed())


def _compared(
    results: tuple[Result, Result], rule: str | UserRule, control: Control
) -> Explanation:
    """Bring the two schedules as close together as their costs allow, and say where they differ."""
    general, restricted = map(schedule_of, results)
    instance = general.instance
    lazy = as_subset_transfers(instance, watched(orders_of(general, control), control))
    subset = schedule_through(instance, lazy, "subset", control)
    definition = RULES[rule] if isinstance(rule, str) else rule
    forbidden: tuple[int, ...] = ()
    if rule == "subset":  # it loses nothing, so the cheaper schedule serves for both sides
        restricted = min(restricted, subset, key=lambda schedule: schedule.cost)
        ours = theirs = orders_of(restricted, control)
    else:
        theirs = orders_of(restricted, control)
        ours, forbidden = break_ties(instance, definition, lazy, theirs, control)
    optimal = schedule_through(instance, ours, "any", control)
    free = isinstance(rule, str) and RULES[rule].free
    return Explanation(
        optimal,
        restricted,
        forbidden,
        construct(subset, control),
        stretches(instance, free, ours, theirs, control),
        _results=(
            replace(results[0], cost=optimal.cost, schedule=optimal),
            replace(results[1], cost=restricted.cost, schedule=restricted),
        ),
    )
