"""A user's function, named as `file.py:function`."""

from __future__ import annotations

import os
import sys
import traceback
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from types import ModuleType
from typing import Any

from listupdate.runtime.errors import InputError


@dataclass(frozen=True)
class FileFunction:
    """Carries the file's text, so that it runs on a worker too. Its errors are `InputError`s."""

    path: str
    name: str
    source: bytes

    @property
    def __wrapped__(self) -> Any:
        """The function itself. `inspect.signature` looks here."""
        return getattr(_module(self.path, self.source), self.name, None)

    def __call__(self, *arguments: Any, **keywords: Any) -> Any:
        function = self.__wrapped__
        try:
            return function(*arguments, **keywords)
        except (Exception, SystemExit) as error:
            raise _failure(self.path, error) from error


def read_function(path: str, name: str) -> FileFunction:
    """Run a Python file, and return the function of this name in it."""
    try:
        source = Path(path).read_bytes()
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None
    function = FileFunction(path, name, source)
    if not callable(function.__wrapped__):
        raise InputError(f"{path} defines no function {name!r}")
    return function


@lru_cache(maxsize=32)
def _module(path: str, source: bytes) -> ModuleType:
    """Run the file as Python runs a script, with its folder importable, but not as `__main__`."""
    module = ModuleType(f"listupdate_algorithm_{os.urandom(4).hex()}")
    module.__file__ = path
    sys.modules[module.__name__] = module  # dataclasses look for it there
    sys.path.append(folder := str(Path(path).absolute().parent))
    try:
        exec(compile(source, path, "exec", dont_inherit=True), vars(module))
    except (Exception, SystemExit) as error:
        raise _failure(path, error) from error
    finally:
        sys.path.remove(folder)
    return module


def _failure(path: str, error: BaseException) -> InputError:
    frames = traceback.extract_tb(error.__traceback__)
    lines = [f", line {frame.lineno}" for frame in frames if frame.filename == path]
    return InputError(f"{path}{''.join(lines[-1:])}: {type(error).__name__}: {error}")
