"""An instance, with the account of how it was read that every command prints."""

import os
from dataclasses import dataclass, field
from typing import Any

from listupdate.problem.dynamic import DynamicInstance
from listupdate.problem.instance import Instance
from listupdate.problem.operations import written
from listupdate.runtime.labels import counted, listed, printable, wrapped

_ORDER_WORDS = {
    "given": "as given",
    "extended": "as given, then the other items as first requested",
    "sorted": "no list given, so {}, sorted",
    "text": "no list given, so {}, sorted as text",
    "first-seen": "no list given, so {}, as first seen",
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
        instance = self.instance
        items, requests = instance.initial, instance.requests
        split = f" (split at {delimiter_name(self.delimiter)})" if self.delimiter else ""
        size = f"{counted(len(items), 'item')}, {counted(len(requests), 'request')}"
        which, notes = "the distinct items", self.notes
        if isinstance(instance, DynamicInstance):
            size = f"{counted(len(items), 'item')} at first, {counted(len(requests), 'operation')}"
            which = "the items used before an insert"
            changes = (counted(instance.kinds.count(kind), kind) for kind in ("insert", "delete"))
            notes = (*notes, f"with {' and '.join(changes)}")
        order = _ORDER_WORDS[self.order].format(which)
        more = " ..." if len(requests) > _FIRST else ""
        lines = [
            f"Read {self.source} as {self.format}: {size}, swap cost {instance.swap_cost}",
            *(f"  {note}" for note in notes),
            f"Initial order ({order}): {listed(items) or 'empty'}",
            f"First requests{split}: {listed(requests[:_FIRST]) or 'none'}{more}",
        ]
        return wrapped("\n".join(map(printable, lines)))

    def as_json(self) -> dict[str, Any]:
        """Return the same account as a JSON object, which commands print under `input`."""
        first = self.instance.requests[:_FIRST]
        return {
            "source": self.source,
            "format": self.format,
            "items": len(self.instance.initial),
            "requests": len(self.instance.requests),
            "swap_cost": self.instance.swap_cost,
            "order": self.order,
            "list": list(self.instance.initial),
            "delimiter": self.delimiter,
            "first_requests": list(map(written, first)),
            "dynamic": isinstance(self.instance, DynamicInstance),
            "notes": list(self.notes),
        }
