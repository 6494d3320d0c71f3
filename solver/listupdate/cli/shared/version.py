"""`--version`."""

from __future__ import annotations

import sys

import typer

_LIBRARIES = ("highspy", "ortools", "numba", "numpy")


def show_version(wanted: bool) -> None:
    """Print the versions of the product and of the libraries that compute its answers."""
    if not wanted:
        return
    from importlib.metadata import PackageNotFoundError, version

    for name in ("listupdate", *_LIBRARIES):
        try:
            print(name, version(name))
        except PackageNotFoundError:
            print(name, "is not installed")
    print("Python", sys.version.split()[0])
    raise typer.Exit
