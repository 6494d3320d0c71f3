"""Recognising a user's function, so that saved results are never taken for those of another."""

from __future__ import annotations

import hashlib
import inspect
import sys
from functools import partial
from pathlib import Path
from types import CodeType
from typing import Any


def fingerprint(function: Any) -> str:
    """Name a function, class or callable object, with a digest of its code and captured values.

    The globals that it uses, other functions among them, are not looked at. A name stays as it is.
    """
    if isinstance(function, str):
        return function
    named = function.func if isinstance(function, partial) else function
    name = getattr(named, "__qualname__", type(named).__qualname__)
    return f"{name} ({hashlib.sha256(_text(function, ()).encode()).hexdigest()[:12]})"


def deep_fingerprint(function: Any) -> str:
    """Return a fingerprint that also covers the globals that the user's own code reaches.

    Those are values, other functions, and the source of modules. Installed libraries are left out.
    """
    seen: dict[int, Any] = {}  # holds on to each value, so that its id is not used again
    waiting, found = [function], []
    while waiting:
        if id(value := waiting.pop()) in seen:
            continue
        seen[id(value)] = value
        if inspect.ismodule(value):
            if _is_users(file := getattr(value, "__file__", None)):
                found.append(Path(str(file)).read_bytes())
            continue
        if inspect.isfunction(value) and _is_users(value.__code__.co_filename):
            used = [value.__globals__.get(name) for name in _names(value.__code__)]
            found.append(_text(used, ()).encode())
            waiting += used
        if not isinstance(value, set | frozenset):  # whose order varies
            waiting += _parts(value) or ()
    return f"{fingerprint(function)} {hashlib.sha256(b''.join(found)).hexdigest()[:12]}"


def _is_users(file: str | None) -> bool:
    libraries = (str(Path(prefix, "lib")) for prefix in (sys.prefix, sys.base_prefix))
    return file is not None and not file.lower().startswith(tuple(map(str.lower, libraries)))


def _names(code: CodeType) -> list[str]:
    inner = (each for each in code.co_consts if isinstance(each, CodeType))
    return [*code.co_names, *(name for each in inner for name in _names(each))]


def _text(value: Any, within: tuple[int, ...]) -> str:
    """Write a value so that it reads the same in every process: no addresses, and sets sorted."""
    if id(value) in within:
        return "..."
    parts = _parts(value)
    if parts is None:
        return repr(value)
    texts = [_text(part, (*within, id(value))) for part in parts]
    return f"({', '.join(sorted(texts) if isinstance(value, set | frozenset) else texts)})"


def _parts(value: Any) -> list[Any] | None:
    """Return what a value is made of, or None if its `repr` says it all."""
    if isinstance(value, list | tuple | set | frozenset):
        return list(value)
    if isinstance(value, dict):
        return list(value.items())
    if isinstance(value, CodeType):
        return [value.co_code, value.co_consts, value.co_names]
    if isinstance(value, partial):
        return [value.func, value.args, value.keywords]
    if inspect.ismethod(value):
        return [value.__func__, value.__self__]
    if inspect.isfunction(value):
        captured = inspect.getclosurevars(value).nonlocals
        return [value.__code__, value.__defaults__, value.__kwdefaults__, dict(captured)]
    if inspect.isclass(value):
        return [value.__qualname__, *filter(inspect.isfunction, vars(value).values())]
    if callable(value) or " at 0x" in repr(value):
        return [type(value), getattr(value, "__name__", None), getattr(value, "__dict__", None)]
    return None
