"""How version 1 of the state file records an algorithm that is named as `file.py:function`.

That fingerprint covers the bytecode of the class which carried the function. This is that class.
It is never called, and a change to its name, fields or code would orphan every such state file.
"""

from dataclasses import dataclass
from typing import Any

_module: Any = None
_failure: Any = None


@dataclass(frozen=True)
class FileFunction:
    path: str
    name: str
    source: bytes

    def __call__(self, order: tuple[Any, ...], index: int, memory: dict[Any, Any]) -> Any:
        function = getattr(_module(self.path, self.source), self.name)
        try:
            return function(order, index, memory)
        except (Exception, SystemExit) as error:
            raise _failure(self.path, error) from error
