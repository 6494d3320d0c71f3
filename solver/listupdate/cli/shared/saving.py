"""The files that `solve` and `certify` write: a certificate and a plot."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Annotated, NamedTuple

from typer import Option

from listupdate.cli.shared.options import check_outputs
from listupdate.cli.shared.output import print_text
from listupdate.cli.shared.window import check_window
from listupdate.figures.canvas import check_figure
from listupdate.problem.certificate import difference
from listupdate.problem.result import Result
from listupdate.problem.schedule import plot_schedules
from listupdate.reading import Reading
from listupdate.runtime.labels import printable

Plot = Annotated[str | None, Option(metavar="OUT", help="Draw the schedule: .svg, .png or .pdf.")]


class Outputs(NamedTuple):
    """The options `--certificate`, `--plot` and `--window`."""

    certificate: str | None
    plot: str | None
    window: range | None

    def check(self, reading: Reading, rule: str) -> None:
        """Refuse, before any work, what could not be written or would destroy something."""
        if self.plot is not None:
            check_figure(self.plot)
        check_window(self.window, len(reading.instance.requests), self.plot)
        renewable = self.certificate if _would_improve(reading, rule) else None
        check_outputs(reading, self.certificate, self.plot, renewable=renewable)

    @contextmanager
    def written(self, result: Result, announce: bool) -> Iterator[None]:
        """Write the files, and then run the block that prints the result.

        A failure is raised only after the rest is done: a full disk must not lose the result or
        the other file, nor a closed pipe the files.
        """
        done = []
        try:
            try:
                if self.certificate is not None:
                    result.save_certificate(self.certificate)
                    done.append(f"Wrote the certificate to {printable(self.certificate)}")
            finally:
                if self.plot is not None and result.schedule is not None:
                    title = str(result).capitalize()
                    plot_schedules([result.schedule], self.plot, [title], window=self.window)
                    done.append(f"Wrote the plot to {printable(self.plot)}")
        finally:
            yield
            if announce and done:
                print_text("\n".join(done))


def _would_improve(reading: Reading, rule: str) -> bool:
    """Say whether the input is a certificate of which the new one loses nothing."""
    old = reading.certificate
    if old is None or "counterexample" in old:
        return False
    return difference(old, reading.instance, rule) is None
