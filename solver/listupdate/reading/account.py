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
    "text": "no list given, so the distinct items, sorted as text",
    "first-seen": "no list given, so the distinct items, as first seen",
}
_DELIMITER_WORDS = {
    " ": "white space",
    "\t": "tabs",
    "\n": "line ends",
    " ,;": "white space, commas and semicolons",
}
_FIRST = 8  # requests that the account shows


def delimiter_name(delimiter: str) -> str:
    """Put a delimiter in words."""
    return _DELIMITER_WORDS.get(delimiter, repr(delimiter))


class Doubt(str):
    """A note on something that its author may not have meant. In Python it is a warning."""


@dataclass(frozen=True)
class Reading:
    """`order` is `given`, `extended`, or a value of `--order`. `notes` tell of each choice.

    `file` is the path, if one was read, and `began` the `time.monotonic()` before the first byte.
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
    delimiter: str | None = None

    def __str__(self) -> str:
        items, requests = self.instance.initial, self.instance.requests
        split = f" (split at {delimiter_name(self.delimiter)})" if self.delimiter else ""
        lines = [
            f"Read {self.source} as {self.format}: {counted(len(items), 'item')}, "
            f"{counted(len(requests), 'request')}, swap cost {self.instance.swap_cost}",
            *(f"  {note}" for note in self.notes),
            f"Initial order ({_ORDER_WORDS[self.order]}): {listed(items) or 'empty'}",
            f"First requests{split}: {listed(requests[:_FIRST]) or 'none'}"
            + " ..." * (len(requests) > _FIRST),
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
            "delimiter": self.delimiter,
            "first_requests": list(self.instance.requests[:_FIRST]),
            "notes": list(self.notes),
        }
