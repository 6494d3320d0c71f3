"""What `solve` returns."""

from __future__ import annotations

import os
from dataclasses import dataclass, field
from typing import Any, Literal, cast

from listupdate.problem.certificate import Draft, certificate_text
from listupdate.problem.schedule import Schedule
from listupdate.runtime.errors import InputError
from listupdate.runtime.files import replacing


class _JsonOnDemand:
    """The field `certificate`, which may be given as a `Draft`, and is always read as JSON.

    A long trace's JSON object has millions of lists, and a run that only saves it needs none.
    """

    def __get__(self, result: Result | None, _: type | None = None) -> dict[str, Any] | None:
        if result is None:
            return None
        if isinstance(held := vars(result)["certificate"], Draft):
            held = vars(result)["certificate"] = held.as_json()
        return cast("dict[str, Any] | None", held)

    def __set__(self, result: Result, value: dict[str, Any] | Draft | None) -> None:
        vars(result)["certificate"] = None if isinstance(value, _JsonOnDemand) else value


@dataclass(frozen=True)
class Result:
    """The least cost under the rule `moves` lies between `lower_bound` and `cost`.

    `schedule` achieves `cost`; it is None only if `cost_only` was asked for. `certificate` is the
    JSON object that `listverify.check` verifies, if one was asked for. `seconds` is the run time.
    """

    cost: int
    lower_bound: int
    engine: str
    moves: str
    schedule: Schedule | None = field(default=None, repr=False, compare=False)
    certificate: _JsonOnDemand = field(default=_JsonOnDemand(), repr=False, compare=False)
    seconds: float = field(default=0.0, repr=False, compare=False)
    # Internal: the schedule, bound and proof as `solve` found them, certificate or not. `start`
    # goes on from them, and can tell by them whether the fields above have been altered.
    evidence: Draft | None = field(default=None, kw_only=True, repr=False, compare=False)

    @property
    def status(self) -> Literal["optimal", "bounded"]:
        """`optimal` if the bounds meet. That is the true optimum only under the rule `any`."""
        return "optimal" if self.cost == self.lower_bound else "bounded"

    def save_certificate(self, path: str | os.PathLike[str]) -> None:
        """Write the certificate as JSON, whole or not at all.

        Args:
            path: The file to write.
        """
        held = vars(self)["certificate"]
        if held is None:
            raise InputError("this result has no certificate; solve with certificate=True")
        text = certificate_text(held.as_json(packed=True) if isinstance(held, Draft) else held)
        with replacing(path) as file:
            file.write_text(text, encoding="ascii")

    def __str__(self) -> str:
        if self.status == "optimal":
            verdict = f"cost {self.cost}, optimal"
        else:
            verdict = f"cost {self.cost}, bounded below by {self.lower_bound}"
        if self.moves != "any":
            verdict += f" under the restricted rule {self.moves}"
        return f"{verdict} (engine {self.engine})"
