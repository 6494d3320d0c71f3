"""What `solve` and `certify` share: the question that their options ask, and their output files."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import AbstractContextManager
from dataclasses import replace
from fractions import Fraction
from typing import Any, TypeVar

from listupdate.cli.shared.options import gap_hint, starting_point, time_left
from listupdate.cli.shared.progress import stoppable
from listupdate.cli.shared.saving import check_outputs, saved
from listupdate.figures.canvas import check_figure
from listupdate.figures.schedules import plot_schedules
from listupdate.figures.wiring import window_steps
from listupdate.problem.certificate import difference, rule_of
from listupdate.problem.dynamic import DynamicInstance
from listupdate.problem.result import Result
from listupdate.reading import Reading
from listupdate.runtime.errors import InputError
from listupdate.runtime.labels import rule_name

_Answer = TypeVar("_Answer")


class Search:
    """One command's search. Making it refuses, before any work, what could not be written."""

    def __init__(
        self,
        reading: Reading,
        moves: str | None,
        paid: bool,
        certificate: str | None,
        plot: str | None,
        window: range | None,
    ) -> None:
        if paid:
            if not isinstance(reading.instance, DynamicInstance):
                raise InputError(
                    "--paid needs --dynamic; on a static list, --moves says what is paid"
                )
            reading = replace(reading, instance=DynamicInstance(reading.instance, paid=True))
        given = reading.certificate  # the input, if it is one
        self.rule = rule_of(given or {}) if moves is None else moves
        self.reading, self.certificate, self.plot, self.window = reading, certificate, plot, window

        if plot is not None:
            check_figure(plot)
        elif window is not None:
            raise InputError("--window chooses what --plot draws; give --plot FILE too")
        window_steps(window, len(reading.instance.requests))
        if given and not difference(given, reading.instance, self.rule):
            check_outputs(certificate, plot)  # the new certificate may replace the old
            check_outputs(plot, inputs=[reading.file])
        else:
            check_outputs(certificate, plot, inputs=[reading.file])

    def run(
        self,
        solve: Callable[..., _Answer],
        time_limit: float | None,
        gap: Fraction | None,
        **options: Any,
    ) -> _Answer:
        """Call the function `solve` or `certify`, so that it shows progress and obeys signals."""
        with stoppable(gap_hint(time_limit, gap)) as hooks:
            return solve(
                self.reading.instance,
                moves=self.rule,
                start=starting_point(self.reading, self.rule),
                checkpoint=self.certificate,
                time_limit=time_left(self.reading, time_limit),
                gap=gap,
                **options,
                **hooks,
            )

    def saved(self, result: Result, announce: bool) -> AbstractContextManager[None]:
        """Write the files, and then run the block that prints the result."""

        def draw(path: str) -> None:
            assert result.schedule is not None
            title = str(result).capitalize().replace(result.moves, rule_name(result.moves))
            plot_schedules([result.schedule], path, [title], window=self.window)

        return saved(
            (self.certificate, result.save_certificate, "Wrote the certificate to"),
            (self.plot, draw, "Wrote the plot to"),
            announce=announce,
        )
