"""Kernels: the functions that Numba compiles. Numba itself is loaded when one is first called."""

from __future__ import annotations

import os
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import partial
from typing import Any, TypeVar, overload

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]
_Function = TypeVar("_Function", bound=Callable[..., Any])

interpreting = ContextVar("interpreting", default=os.environ.get("NUMBA_DISABLE_JIT") == "1")
_interpreter_seconds = 0.5  # what is left of the time that loading Numba would have taken


@overload
def kernel(function: _Function, /) -> _Function: ...
@overload
def kernel(
    *, fastmath: bool = False, inline: bool = False, allocates: bool = True
) -> Callable[[_Function], _Function]: ...
def kernel(
    function: Any = None, /, *, fastmath: bool = False, inline: bool = False, allocates: bool = True
) -> Any:
    """Compile a function on first use. It releases the GIL, so threads can run it side by side.

    A kernel may use the kernels and constants of any module that its own module imports. One that
    is made inside a function and uses its variables is compiled anew in every run.
    Ctrl-C waits for a kernel: call it on pieces that take well under a second.

    Args:
        function: The function, when `@kernel` stands bare.
        fastmath: Let floating-point sums be reordered, and assume no NaN and no infinity.
        inline: Paste the body into each kernel that calls it, under that kernel's options.
        allocates: If False, the kernel may neither make nor return an array. It then does without
            reference counts, which can take most of the time where arrays are sliced or passed on.
    """
    if function is None:
        return partial(kernel, fastmath=fastmath, inline=inline, allocates=allocates)
    return Kernel(function, fastmath, inline, allocates)


class Kernel:
    """Stands for a Numba dispatcher, and has those of its attributes that the compiler reads."""

    def __init__(
        self, function: Callable[..., Any], fastmath: bool, inline: bool, allocates: bool
    ) -> None:
        self.py_func = function
        self.targetoptions = {
            "nopython": True,
            "nogil": True,
            "no_cfunc_wrapper": True,
            "error_model": "numpy",
            "fastmath": fastmath,  # always stated, or a kernel would inherit its first caller's
            "_nrt": allocates,
            "inline": "always" if inline else "never",
        }
        self._dispatchers: list[Any] = []  # if two threads each make one, both use the first

    @property
    def dispatcher(self) -> Any:
        if not self._dispatchers:
            from listupdate.runtime.dispatcher import Dispatcher

            self._dispatchers.append(Dispatcher(self.py_func, self.targetoptions))
        return self._dispatchers[0]

    @property
    def _numba_type_(self) -> Any:
        return self.dispatcher._numba_type_

    def __call__(self, *arguments: Any, **named: Any) -> Any:
        if interpreting.get():
            return _plain(self.py_func(*arguments, **named))
        return self.dispatcher(*arguments, **named)


def worth_interpreting() -> bool:
    """Say whether tiny work should do without Numba. A process that does much of it should not."""
    return "numba" not in sys.modules and _interpreter_seconds > 0


@contextmanager
def interpreted() -> Iterator[None]:
    """Run this thread's kernels as ordinary Python, which is hundreds of times slower."""
    global _interpreter_seconds
    token, began = interpreting.set(True), time.thread_time()
    try:
        yield
    finally:
        interpreting.reset(token)
        _interpreter_seconds -= time.thread_time() - began


def _plain(value: Any) -> Any:
    """Turn NumPy's scalars into Python's, as a compiled kernel's return does."""
    if type(value) is tuple:
        return tuple(map(_plain, value))
    return value.item() if isinstance(value, np.number | np.bool_) else value
