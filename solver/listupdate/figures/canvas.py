"""The one way in which a figure is made and saved.

A figure follows the user's Matplotlib style, and `rcParams` is only read: it is global, so to
change it for a while would leak into other threads' figures.
"""

from __future__ import annotations

import os
import re
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from functools import partial
from io import BytesIO
from pathlib import Path
from typing import TYPE_CHECKING, Any

from listupdate.runtime.errors import InputError
from listupdate.runtime.files import check_writable, replacing
from listupdate.runtime.labels import counted, printable, shortened

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

# Okabe and Ito's colours, which stay distinct for colour-blind readers, less the faint yellow.
COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#777777")

program_style: dict[Any, Any] = {}  # the rcParams of a command, which has its process to itself

_UNDATED: dict[str, Any] = {
    "svg": {"metadata": {"Date": None}},
    "pdf": {"metadata": {"CreationDate": None}},
}
_MOST_SPELLED = 30  # characters of a list and its requests that a caption spells out
_for_latex = ContextVar("for_latex", default=False)  # whether the text goes into a .pgf file


def check_figure(path: str | os.PathLike[str]) -> None:
    """Refuse a path where no figure can be saved. Call this before any long work."""
    _import_matplotlib()
    from matplotlib.backend_bases import FigureCanvasBase

    if _kind(path) not in (kinds := FigureCanvasBase.get_supported_filetypes()):
        others = ", ".join(sorted(kinds.keys() - {"svg", "png", "pdf"}))
        raise InputError(
            f"cannot draw {os.fspath(path)}: the name must end in .svg, .png or .pdf, "
            f"or in another of Matplotlib's formats: {others}"
        )
    check_writable(path)


@contextmanager
def drawing(
    path: str | os.PathLike[str] | None, ax: Any, width: float, *heights: float
) -> Iterator[tuple[Figure, list[Axes]]]:
    """Give a figure and a column of panels, one for each height, for the caller to fill.

    The panels are the user's `ax`, or else those of a new figure of this size in inches. With a
    `path` the figure is saved, whole, when the block ends.
    """
    if path is not None:
        check_figure(path)
    _import_matplotlib()
    from matplotlib import rcParams
    from matplotlib.text import Text

    rcParams.update(program_style)
    panels = _new_panels(width, heights) if ax is None else _given_panels(ax, heights)
    figure: Any = panels[0].figure.figure  # the whole figure, where that is a subfigure
    token = _for_latex.set(path is not None and _kind(path) == "pgf")
    try:
        yield figure, panels
    finally:
        _for_latex.reset(token)
    for owner in [figure] if ax is None else panels:
        for text in owner.findobj(Text):
            text.set(usetex=False, parse_math=True)  # which is what `as_text` escapes for
    if path is not None:
        _save(figure, path)


def _new_panels(width: float, heights: Sequence[float]) -> list[Axes]:
    from matplotlib.figure import Figure

    figure = Figure((width, sum(heights)), layout="constrained")
    vars(figure)["_repr_png_"] = partial(_picture, figure, "png")  # shows it in a notebook
    panels = list(figure.subplots(len(heights), squeeze=False, height_ratios=heights).flat)
    for axes in panels:
        axes.spines[["top", "right"]].set_visible(False)
    return panels


def _given_panels(ax: Any, heights: Sequence[float]) -> list[Axes]:
    """Return the user's axes. A single one is divided if several panels are needed."""
    import numpy as np
    from matplotlib.axes import Axes

    panels, needed = list(np.ravel(ax)), len(heights)
    if all(isinstance(each, Axes) for each in panels):
        if len(panels) == needed:
            return panels
        if len(panels) == 1 and (place := panels[0].get_subplotspec()):
            space = None if panels[0].figure.get_constrained_layout() else 0.9  # for the titles
            first, *others = place.subgridspec(needed, 1, height_ratios=heights, hspace=space)
            panels[0].set_subplotspec(first)
            return [panels[0], *map(panels[0].figure.add_subplot, others)]
    raise InputError(f"ax must be {needed} of Matplotlib's Axes, one for each panel")


def _save(figure: Figure, path: str | os.PathLike[str]) -> None:
    try:
        picture = _picture(figure, _kind(path))
    except Exception as error:  # some formats need LaTeX, or a codec that Pillow may lack
        raise InputError(f"cannot draw {os.fspath(path)}: {' '.join(str(error).split())}") from None
    with replacing(path) as draft:
        draft.write_bytes(picture)


def _picture(figure: Figure, kind: str) -> bytes:
    """Return a figure's file, which as SVG, PNG or PDF is the same every time."""
    from matplotlib import rcParams

    file = BytesIO()
    dpi = 200 if rcParams["savefig.dpi"] == "figure" else rcParams["savefig.dpi"]
    bounds = None if figure.get_layout_engine() else "tight"  # or a legend may be cut off
    figure.savefig(file, format=kind, dpi=dpi, bbox_inches=bounds, **_UNDATED.get(kind, {}))
    picture = file.getvalue()
    if kind == "svg":  # its identifiers are random
        for number, name in enumerate(re.findall(rb' id="([a-z]+[0-9a-f]{10})"', picture)):
            picture = picture.replace(name, b"shape%d" % number)
    return picture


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


def _kind(path: str | os.PathLike[str]) -> str:
    return Path(path).suffix.lower().removeprefix(".")


def ink() -> Any:
    """Return the colour of text, which is black unless the user's style is dark."""
    from matplotlib import rcParams

    return rcParams["text.color"]


def set_title(axes: Axes, title: str, subject: str = "") -> None:
    """Title a panel. Above that, in smaller type, `subject` says what the input was."""
    heading = axes.set_title(as_text(title), loc="left")
    if subject:
        axes.annotate(
            as_text(subject),
            (0, 1),
            (0, 3),
            xycoords=heading,
            textcoords="offset points",
            verticalalignment="bottom",
            fontsize="small",
        )


def caption(instance: Any) -> str:
    """Name an `Instance`: by its file if it has one, and by its content if short, or its size."""
    name, initial, requests = instance.name, instance.initial, instance.requests
    content = f"{counted(len(set(instance.items)), 'item')}, {counted(len(requests), 'request')}"
    if initial and 0 < len(requests) <= _MOST_SPELLED:
        space = "" if all(len(str(item)) == 1 for item in (*initial, *requests)) else " "
        items, asked = (space.join(map(str, each)) for each in (initial, requests))
        if len(items + asked) <= _MOST_SPELLED:
            content = f"list {items}, requests {asked}"
    return f"{shortened(name, 40)}: {content}" if name else content


def as_text(text: str, width: int = 150) -> str:
    """Keep a user's text from being read as a formula or as LaTeX. Call this inside `drawing`."""
    text = shortened(drawable(text), width)
    if _for_latex.get():  # Matplotlib itself escapes %, ^ and _
        return re.sub(r"[\\{}#&$~]", lambda special: rf"\char{ord(special[0])}{{}}", text)
    return text.replace("$", r"\$")


def drawable(text: str) -> str:
    """Write the characters that the user's fonts lack as escapes."""
    if (text := printable(text)).isascii():
        return text
    _import_matplotlib()
    from matplotlib.font_manager import FontProperties, findfont, get_font

    families = FontProperties().get_family()
    fonts = [get_font(findfont(FontProperties(family=[family]))) for family in families]
    known = {char for char in text if any(font.get_char_index(ord(char)) for font in fonts)}
    return "".join(char if char in known else ascii(char)[1:-1] for char in text)
