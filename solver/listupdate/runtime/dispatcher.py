"""Numba's compiler, with machine code kept between runs by `kernel_cache`.

Numba's own cache is not used: it misses edits in other files, and a failed write can leave it
pointing at the machine code of an older source. This module subclasses undocumented parts of
Numba, which is why pyproject.toml caps its version.
"""

from __future__ import annotations

import logging
import os
import pickle
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cache
from pkgutil import resolve_name
from typing import Any

import llvmlite
import numba
import numpy
from numba import types
from numba.core import serialize, sigutils
from numba.core.caching import CompileResultCacheImpl
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler_lock import global_compiler_lock
from numba.core.registry import CPUDispatcher
from numba.core.runtime import rtsys

from listupdate.runtime.control import search_clock
from listupdate.runtime.kernel_cache import Entry, can_write, source_digest

_HARMLESS_SETTINGS = ("NUMBA_CACHE_DIR", "NUMBA_NUM_THREADS")  # they change no machine code
_BYTEARRAY = numba.typeof(bytearray())
_WRAPPER = "_ZN7cpython"  # starts the name of the code that unpacks a call from Python


class Dispatcher(CPUDispatcher):  # type: ignore[misc]
    """A compiled function that looks in the cache before it compiles."""

    def __init__(self, function: Any, options: dict[str, Any]) -> None:
        super().__init__(function, targetoptions=options)
        self.sources = None if function.__closure__ else source_digest(function.__module__)

    def get_call_template(self, arguments: Any, named: Any) -> Any:
        """Type a call from another kernel. Numba would compile once more for each constant."""
        return super().get_call_template(tuple(map(types.unliteral, arguments)), named)

    def compile(self, signature: Any, wait: bool = True) -> Any:
        """Return the entry point for these argument types. Numba calls this for each new set.

        If another process is compiling it, wait for that, or else return None.
        """
        arguments = tuple(sigutils.normalize_signature(signature)[0])
        with global_compiler_lock:
            if arguments in self.overloads:
                return self.overloads[arguments].entry_point
            if self.sources is None:
                with self._compiling():
                    return super().compile(signature)
            entry = self.entry(signature_text(arguments))
            if not self._load(entry):
                with self._compiling(), entry.locked(wait) as alone:
                    if not (alone or wait):
                        return None
                    if not self._load(entry):  # another process may have compiled it meanwhile
                        super().compile(signature)
                        self._save(entry, self.overloads[arguments])
            return self.overloads[arguments].entry_point

    def entry(self, signature: str) -> Entry:
        """Return the place in the cache, by a key of all that the machine code depends on."""
        function = self.py_func
        settings = [
            setting
            for setting in sorted(os.environ.items())
            if setting[0].startswith("NUMBA_") and setting[0] not in _HARMLESS_SETTINGS
        ]
        key = [
            self.sources,
            (function.__module__, function.__qualname__, function.__code__.co_firstlineno),
            self.targetoptions,
            signature,
            (sys.version, numba.__version__, llvmlite.__version__, numpy.__version__),
            self.targetctx.codegen().magic_tuple(),  # the processor and its features
            settings,
        ]
        return Entry(function.__name__, repr(key))

    @contextmanager
    def _compiling(self) -> Iterator[None]:
        announce_compiling()
        codegen = self.targetctx.codegen()  # shared with the caller's own use of Numba
        usual, codegen._library_class = codegen._library_class, _Library
        try:
            with search_clock.paused():
                yield
        finally:
            codegen._library_class = usual

    def _load(self, entry: Entry) -> bool:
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

    def _save(self, entry: Entry, code: Any) -> None:
        """Keep the machine code, unless it holds addresses or objects of this process."""
        if not (code.library.has_dynamic_globals or code.lifted):
            with suppress(pickle.PicklingError, TypeError):
                entry.write(serialize.dumps(_Codec().reduce(code)))


class _Codec(CompileResultCacheImpl):  # type: ignore[misc]
    """Numba's way to take compiled code apart and rebuild it, without its search for a folder."""

    def __init__(self) -> None:
        pass


class _Library(JITCodeLibrary):  # type: ignore[misc]
    """Optimises a kernel as Numba does, but not its wrapper, which is long and runs once a call."""

    def add_ir_module(self, module: Any) -> None:
        for function in module.functions:
            if function.name.startswith(_WRAPPER):
                function.attributes.add("noinline")
                function.attributes.add("optnone")
        super().add_ir_module(module)

    def _optimize_functions(self, module: Any) -> None:
        module.data_layout = self._codegen._data_layout
        for function in module.functions:
            if not (function.is_declaration or function.name.startswith(_WRAPPER)):
                passes, builder = self._codegen._function_pass_manager()
                passes.run(function, builder)


@cache
def announce_compiling() -> None:
    """Say, once in a process, why it is slow. The commands show this log on stderr."""
    later = "later runs need not" if can_write() else "set NUMBA_CACHE_DIR to a folder to keep them"
    logging.getLogger(__name__).info("compiling kernels, outside any time limit; %s", later)


def signature_text(arguments: Any) -> str:
    """Write argument types as Python, such as `Array(int64, 1, 'C'), bool`."""
    return ", ".join(map(_type_text, arguments))


def read_signature(text: str) -> tuple[Any, ...]:
    """Return the types of a `signature_text` that this package wrote itself."""
    names = vars(types) | {
        "bool": types.boolean,
        "bytearray": _BYTEARRAY,
        "record": lambda fields: numba.from_dtype(numpy.dtype(fields)),
        "plain": lambda *members: types.BaseTuple.from_types(members),
        "named": lambda of, **members: types.BaseTuple.from_types(
            list(members.values()), resolve_name(of)
        ),
    }
    return tuple(eval(f"[{text}]", names))


def _type_text(type: Any) -> str:
    if isinstance(type, types.BaseNamedTuple):
        of = f"{type.instance_class.__module__}:{type.instance_class.__qualname__}"
        members = map("{}={}".format, type.fields, map(_type_text, type))
        return f"named({of!r}, {', '.join(members)})"
    if isinstance(type, types.BaseTuple):
        return f"plain({signature_text(type)})"
    if isinstance(type, types.Array):
        array = f"{_type_text(type.dtype)}, {type.ndim}, {type.layout!r}"
        array += "" if type.mutable else ", readonly=True"
        return f"Array({array}{'' if type.aligned else ', aligned=False'})"
    if isinstance(type, types.Record):
        return f"record({type.dtype})"
    return "bytearray" if type == _BYTEARRAY else str(type)
