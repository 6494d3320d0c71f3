"""What `competitive_ratio` and `best_ratio` return."""

from __future__ import annotations

import json
import math
import os
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import Any, Literal

from listupdate import InputError
from listupdate.online.strategy import Strategy
from listupdate.runtime.control import Control, Stopped
from listupdate.runtime.files import replacing
from listupdate.runtime.labels import counted


@dataclass(frozen=True, repr=False)
class Ratio:
    """The competitive ratio of `algorithm` on a list of `items` items, or bounds on it.

    For the best algorithm, `algorithm` is None and `moves` says which it may make. The ratio is
    from `lower_bound` to `upper_bound`, either of which may be `math.inf`. If the status is
    `bounded`, `note` says why. On every sequence, the cost is at most `ratio` times the optimum
    plus `additive_constant`, and no smaller constant will do.

    One algorithm reaches `lower_bound` on the list a, b, c... with the requests `prefix`, and then
    `period` for ever. In the long run a period adds `period_costs` to its cost and the optimum.
    `states` counts the states of its minimised table, or of the saved `strategy`.
    """

    algorithm: str | None
    items: int
    swap_cost: int
    paid: bool
    partial: bool
    status: Literal["exact", "unbounded", "bounded"] = "bounded"
    lower_bound: Fraction | float = Fraction(1)
    upper_bound: Fraction | float = math.inf
    additive_constant: Fraction | None = None
    moves: str | None = None
    prefix: str | None = None
    period: str | None = None
    period_costs: tuple[Fraction, Fraction] | None = None
    states: int | None = None
    note: str | None = None
    certificate: dict[str, Any] | None = field(default=None, compare=False)
    strategy: Strategy | None = field(default=None, compare=False)
    seconds: float = field(default=0.0, compare=False)

    @property
    def ratio(self) -> Fraction | float | None:
        """The exact ratio, `math.inf` if it is unbounded, or None if there are only bounds."""
        return None if self.status == "bounded" else self.lower_bound

    def save_certificate(self, path: str | os.PathLike[str]) -> None:
        """Write the certificate as JSON, whole or not at all.

        Args:
            path: The file to write.
        """
        if self.certificate is None:
            raise InputError(
                "this result has no certificate; it needs certificate=True and a ratio"
            )
        with replacing(path) as draft:
            draft.write_text(json.dumps(self.certificate, separators=(",", ":")) + "\n", "ascii")

    def save_strategy(self, path: str | os.PathLike[str]) -> None:
        """Write the best algorithm as a file that `listupdate.compare` can run.

        Args:
            path: The file to write. It is taken for a strategy if its name ends in `.json`.
        """
        if self.strategy is None:
            raise InputError("this result has no strategy; it needs strategy=True and a ratio")
        self.strategy.save(path)

    def __repr__(self) -> str:
        value = "unbounded" if self.status == "unbounded" else str(self.lower_bound)
        if self.status == "bounded":
            high = self.upper_bound
            value = f"at least {value}" if high == math.inf else f"from {value} to {high}"
        subject = self.algorithm or "the best algorithm"
        return f"<Ratio of {subject} on {counted(self.items, 'item')}: {value}>"


def last_result(first: Ratio, better: Iterator[Ratio], control: Control) -> Ratio:
    """Return the last of some ever better results that comes before a stop, with its time."""
    result = first
    try:
        for result in better:  # noqa: B007
            pass
    except Stopped:
        result = replace(result, note=f"The work was stopped early. {result.note or ''}".strip())
    return replace(result, seconds=control.elapsed())
