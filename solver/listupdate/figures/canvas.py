"""The one way in which a figure is made and saved."""

from __future__ import annotations

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TYPE_CHECKING

from listupdate.runtime.errors import InputError
from listupdate.runtime.files import check_writable, replacing
from listupdate.runtime.labels import printable, shortened

if TYPE_CHECKING:
    from matplotlib.figure import Figure

# Okabe and Ito's colours, which stay distinct for colour-blind readers, less the faint yellow.
COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#555555")

_UNDATED: dict[str, dict[str, None]] = {
    "svg": {"Date": None},
    "png": {},
    "pdf": {"CreationDate": None},
}


def check_figure(path: str | os.PathLike[str]) -> None:
    """Refuse a path where no figure can be saved. Call this before any long work."""
    if _kind(path) not in _UNDATED:
        raise InputError(f"cannot draw {os.fspath(path)}: the name must end in .svg, .png or .pdf")
    check_writable(path)


@contextmanager
def drawing(
    path: str | os.PathLike[str] | None = None, width: float = 6.0, height: float = 3.6
) -> Iterator[Figure]:
    """Give an empty figure of this size in inches, for the caller to fill and then return.

    With a `path` it is also saved, whole, when the block ends.
    """
    if path is not None:
        check_figure(path)
    _import_matplotlib()
    from matplotlib import rc_context

    from listupdate.figures.style import STYLE, StyledFigure

    with rc_context(STYLE):
        figure = StyledFigure((width, height), layout="constrained")
        yield figure
        if path is None:
            figure.draw_without_rendering()  # ticks take their style when first drawn
            return
        kind = _kind(path)
        with replacing(path) as draft:
            figure.savefig(draft, format=kind, dpi=200, metadata=_UNDATED[kind])


def _import_matplotlib() -> None:
    """Import Matplotlib, which fails if MPLBACKEND names a backend that it lacks. We need none."""
    if "matplotlib" in sys.modules or not (backend := os.environ.get("MPLBACKEND")):
        return
    del os.environ["MPLBACKEND"]
    try:
        import matplotlib
    finally:
        os.environ["MPLBACKEND"] = backend
    with suppress(ValueError):
        matplotlib.rcParams["backend"] = backend  # for the caller's own plots


def as_text(text: str, width: int = 150) -> str:
    """Keep a user's text from being read as a formula, and escape what the font lacks."""
    return shortened(drawable(text), width).replace("$", r"\$")


def drawable(text: str) -> str:
    """Write the characters that the font lacks as escapes."""
    _import_matplotlib()
    from matplotlib.font_manager import findfont, get_font

    from listupdate.figures.style import FONT

    font = get_font(findfont(FONT))
    shown = (c if font.get_char_index(ord(c)) else ascii(c)[1:-1] for c in printable(text))
    return "".join(shown)


def _kind(path: str | os.PathLike[str]) -> str:
    return Path(path).suffix.lower().removeprefix(".")
