"""The random instances of numbered trials."""

from __future__ import annotations

from dataclasses import asdict, dataclass
from typing import Any

from listupdate import Instance, generate
from listverify import sizes

KINDS = ("uniform", "bursty", "periodic")


@dataclass(frozen=True)
class Draws:
    """An endless series of random instances, fixed by the seed."""

    items: int
    length: int
    seed: int

    def __post_init__(self) -> None:
        sizes.require(1, items=self.items, length=self.length)
        sizes.require(0, seed=self.seed)

    def seed_of(self, trial: int) -> int:
        """Return a trial's own seed, which no other trial of any campaign has."""
        return self.seed << 64 | trial

    def instance(self, trial: int, kind: str | None = None) -> Instance:
        """Return a trial's instance. Unless `kind` is given, the kinds take turns."""
        kind = kind or KINDS[trial % len(KINDS)]
        return generate(kind, self.items, self.length, self.seed_of(trial))

    def settings(self, experiment: str, **more: Any) -> dict[str, Any]:
        """Return the settings of an experiment on these instances, for its state file."""
        return {"experiment": experiment, **asdict(self), **more}

    def __str__(self) -> str:
        return f"{self.length:,} requests on {self.items} items, seed {self.seed}"
