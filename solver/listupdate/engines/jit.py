"""Numba compilation, with a disk cache wherever one can be written."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
from numpy.typing import NDArray

Array = NDArray[Any]
_Function = TypeVar("_Function", bound=Callable[..., Any])

_KNOWN_INTERNALS = ("0.68.",)  # the releases of Numba with which `_load_quickly` has been tested


def kernel(function: _Function) -> _Function:
    """Compile a function on first use. It releases the GIL, so threads can run it side by side.

    Numba's cache misses edits in other files, so a kernel calls only kernels of its own file.
    Ctrl-C waits for a kernel: call it on pieces that take well under a second.
    """
    try:
        compiled = numba.njit(nogil=True, cache=True, error_model="numpy")(function)
    except RuntimeError:  # neither the package's folder nor the user's cache is writable
        return cast(_Function, numba.njit(nogil=True, error_model="numpy")(function))
    if numba.__version__.startswith(_KNOWN_INTERNALS) and hasattr(compiled, "_cache"):
        _load_quickly(compiled._cache)
    return cast(_Function, compiled)


def _load_quickly(cache: Any) -> None:
    """Read the cache without first importing Numba's whole compiler, a third of a short run.

    Cached kernels need only its runtime. On a miss, the compiler imports the rest itself.
    """
    from numba.core.runtime import rtsys

    def load(signature: Any, context: Any) -> Any:
        rtsys.initialize(context)
        with cache._guard_against_spurious_io_errors():
            return cache._load_overload(signature, context)

    cache.load_overload = load
