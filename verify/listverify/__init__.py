"""Independent checks of listupdate, exact competitive ratios, and a laboratory for counterexamples.

`__init__.pyi` lists the public interface. Each name loads its libraries when it is first used.
"""

from importlib import import_module

import lazy_loader

_load, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
__all__ += ["__version__"]


def __getattr__(name: str) -> object:
    return import_module("listupdate").__version__ if name == "__version__" else _load(name)
