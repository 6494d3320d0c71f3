"""An instance, with the account of how it was read that every command prints."""

import os
from dataclasses import dataclass, field
from typing import Any

from listupdate.problem.instance import Instance
from listupdate.runtime.labels import counted, listed, printable, wrapped

_ORDER_WORDS = {
    "given": "as given",
    "extended": "as given, then the other items as first requested",
    "sorted": "no list given, so the distinct items, sorted",
    "first-seen": "no list given, so the distinct items, as first seen",
}


class Doubt(str):
    """A note on something that its author may not have meant. In Python it is a warning."""


@dataclass(frozen=True)
class Reading:
    """`order` is `given`, `extended`, `sorted` or `first-seen`. `notes` tell of each choice.

    `file` is None for `--requests`, and `began` is the `time.monotonic()` before the first byte.
    `certificate` is the parsed JSON, unchecked, if the input was one. Options such as `--limit`
    and `--swap-cost` can make `instance` another than the one that it is about. `warning` is for
    stderr: the source was empty.
    """

    instance: Instance
    source: str
    format: str
    order: str
    notes: tuple[str, ...]
    file: str | os.PathLike[str] | None
    began: float
    certificate: dict[str, Any] | None = field(default=None, repr=False)
    warning: str | None = None

    def __str__(self) -> str:
        items, requests = self.instance.initial, self.instance.requests
        lines = [
            f"Read {self.source} as {self.format}: {counted(len(items), 'item')}, "
            f"{counted(len(requests), 'request')}, swap cost {self.instance.swap_cost}",
            *(f"  {note}" for note in self.notes),
            f"Initial order ({_ORDER_WORDS[self.order]}): {listed(items) or 'empty'}",
        ]
        return wrapped("\n".join(map(printable, lines)))

    def as_json(self) -> dict[str, Any]:
        """Return the same account as a JSON object, which commands print under `input`."""
        return {
            "source": self.source,
            "format": self.format,
            "items": len(self.instance.initial),
            "requests": len(self.instance.requests),
            "swap_cost": self.instance.swap_cost,
            "order": self.order,
            "list": list(self.instance.initial),
            "notes": list(self.notes),
        }
