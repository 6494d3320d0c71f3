"""What `solve` returns."""

from __future__ import annotations

import os
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

from listupdate.problem.certificate import Draft, certificate_text
from listupdate.problem.evidence import Part
from listupdate.problem.schedule import Schedule
from listupdate.runtime.errors import InputError
from listupdate.runtime.files import replacing


class _BuiltOnUse:
    """The field `certificate`. A `Draft` becomes the JSON object only when that is looked at."""

    def __get__(self, result: Result | None, _: type | None = None) -> dict[str, Any] | None:
        fields = {} if result is None else vars(result)
        if isinstance(fields.get("certificate"), Draft):
            fields["certificate"] = fields["certificate"].as_json()
        return fields.get("certificate")

    def __set__(self, result: Result, value: dict[str, Any] | Draft | None) -> None:
        vars(result)["certificate"] = value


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
    certificate: dict[str, Any] | None = field(default=None, repr=False, compare=False)
    seconds: float = field(default=0.0, repr=False, compare=False)
    # Only `solve` sets this, to go on from later. A result that was built or altered has None.
    evidence: Sequence[Part] | None = field(default=None, init=False, repr=False, compare=False)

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
        text = held.as_text() if isinstance(held, Draft) else certificate_text(held)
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


# Set here, since a descriptor given in the class could not also be left out of `==` and `repr`.
Result.certificate = _BuiltOnUse()  # type: ignore[assignment]
