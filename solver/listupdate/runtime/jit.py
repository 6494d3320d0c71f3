"""Numba compilation, with machine code kept between runs by `kernel_cache`.

Numba's own cache is not used: it misses edits in other files, and a failed write can leave it
pointing at the machine code of an older source.
"""

from __future__ import annotations

import os
import pickle
import sys
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Any, TypeVar, overload

import llvmlite
import numba
import numpy
from numba.core import serialize, sigutils
from numba.core.caching import CompileResultCacheImpl
from numba.core.compiler_lock import global_compiler_lock
from numba.core.registry import CPUDispatcher
from numba.core.runtime import rtsys
from numpy.typing import NDArray

from listupdate.runtime.kernel_cache import Entry, source_digest

Array = NDArray[Any]
_Function = TypeVar("_Function", bound=Callable[..., Any])

_HARMLESS_SETTINGS = ("NUMBA_CACHE_DIR", "NUMBA_NUM_THREADS")  # they change no machine code


@overload
def kernel(function: _Function, /) -> _Function: ...
@overload
def kernel(*, fastmath: bool = False, inline: bool = False) -> Callable[[_Function], _Function]: ...
def kernel(function: Any = None, /, *, fastmath: bool = False, inline: bool = False) -> Any:
    """Compile a function on first use. It releases the GIL, so threads can run it side by side.

    A kernel may use the kernels and constants of any module that its own module imports. One that
    is made inside a function and uses its variables is compiled anew in every run.
    Ctrl-C waits for a kernel: call it on pieces that take well under a second.

    Args:
        function: The function, when `@kernel` stands bare.
        fastmath: Let floating-point sums be reordered, and assume no NaN and no infinity.
        inline: Paste the body into each kernel that calls it, under that kernel's `fastmath`.
    """
    if function is None:
        return partial(kernel, fastmath=fastmath, inline=inline)
    if numba.config.DISABLE_JIT:
        return function
    options = {
        "nopython": True,
        "nogil": True,
        "error_model": "numpy",
        "fastmath": fastmath,  # always stated, or a kernel would inherit its first caller's
        "inline": "always" if inline else "never",
    }
    return _Kernel(function, targetoptions=options)


class _Codec(CompileResultCacheImpl):  # type: ignore[misc]
    """Numba's way to take compiled code apart and rebuild it, without its search for a folder."""

    def __init__(self) -> None:
        pass


class _Kernel(CPUDispatcher):  # type: ignore[misc]
    """A compiled function that looks in the cache before it compiles."""

    def __init__(self, function: Any, *arguments: Any, **options: Any) -> None:
        super().__init__(function, *arguments, **options)
        self.sources = None if function.__closure__ else source_digest(function.__module__)

    def compile(self, signature: Any) -> Any:
        """Return the entry point for these argument types. Numba calls this for each new set."""
        types = tuple(sigutils.normalize_signature(signature)[0])
        with global_compiler_lock:
            if self.sources is None or types in self.overloads:
                return super().compile(signature)
            entry = Entry(self.py_func.__name__, self.cache_key(types))
            if not self.load_from(entry):
                with entry.locked():
                    if not self.load_from(entry):  # another run may have compiled it meanwhile
                        super().compile(signature)
                        self.save_to(entry, self.overloads[types])
            return self.overloads[types].entry_point

    def cache_key(self, types: tuple[Any, ...]) -> str:
        """Spell out all that the machine code depends on."""
        function = self.py_func
        settings = [
            setting
            for setting in sorted(os.environ.items())
            if setting[0].startswith("NUMBA_") and setting[0] not in _HARMLESS_SETTINGS
        ]
        return repr(
            [
                self.sources,
                (function.__module__, function.__qualname__, function.__code__.co_firstlineno),
                self.targetoptions,
                list(map(_described, types)),
                (sys.version, numba.__version__, llvmlite.__version__, numpy.__version__),
                self.targetctx.codegen().magic_tuple(),  # the processor and its features
                settings,
            ]
        )

    def load_from(self, entry: Entry) -> bool:
        """Take the machine code from the cache, and say whether it was there."""
        if (data := entry.read()) is None:
            return False
        # Cached code needs only Numba's runtime. Its whole compiler is a third of a short run.
        rtsys.initialize(self.targetctx)
        try:
            code = _Codec().rebuild(self.targetctx, pickle.loads(data))
        except Exception:  # unpickling can raise anything, and compiling mends it all
            return False
        self.targetctx.insert_user_function(code.entry_point, code.fndesc, [code.library])
        self.add_overload(code)
        return True

    def save_to(self, entry: Entry, code: Any) -> None:
        """Keep the machine code, unless it holds addresses or objects of this process."""
        if not (code.library.has_dynamic_globals or code.lifted):
            with suppress(pickle.PicklingError, TypeError):
                entry.write(serialize.dumps(_Codec().reduce(code)))


def _described(type: Any) -> object:
    """Describe an argument's type. Numba's name for a named tuple leaves out its fields."""
    if not isinstance(type, numba.types.BaseTuple):
        return str(type)
    record = getattr(type, "instance_class", tuple)
    return repr(record), getattr(type, "fields", ()), list(map(_described, type))
