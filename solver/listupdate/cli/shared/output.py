"""Printing results: one JSON object, or text and aligned tables that fit 80 columns."""

from __future__ import annotations

import json
import logging
import sys
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from itertools import zip_longest
from typing import Annotated, Any

from typer import Option

from listupdate.runtime.labels import LINE_WIDTH, columns, printable, wrapped

JsonFlag = Annotated[bool, Option("--json", help="Print one JSON object and nothing else.")]

_GUTTER = "  "


def print_json(document: Mapping[str, Any]) -> None:
    """Print one object on one line."""
    print(json.dumps(document))


def print_text(text: object = "") -> None:
    """Print text, with each long line broken at spaces and its rest indented."""
    print(wrapped(str(text)))


def warn(message: str) -> None:
    """Print to stderr: wrapped on a terminal, and as one line for a log or a script."""
    with suppress(OSError):  # a full or lost stderr must not end the work
        print(wrapped(message) if sys.stderr.isatty() else message, file=sys.stderr, flush=True)


class _Notes(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        warn(printable(f"note: {record.getMessage()}"))


@contextmanager
def showing_notes() -> Iterator[None]:
    """Print what the library logs, such as that it goes on from a certificate."""
    logger, handler = logging.getLogger("listupdate"), _Notes()
    logger.setLevel(logging.INFO)
    logger.addHandler(handler)
    try:
        yield
    finally:
        logger.removeHandler(handler)


def print_table(header: Sequence[str], rows: Iterable[Sequence[object]], align: str) -> None:
    """Print columns, each aligned as its character of `align` says: `<` left or `>` right.

    In a table that is too wide, the widest cells wrap at spaces. If even single words do not fit
    side by side, each row is printed as a paragraph of "heading: cell" lines. rich's tables would
    cut those words, and importing them would add a third to the time of a small run.
    """
    table = [[printable(str(cell)) for cell in row] for row in (header, *rows)]
    widths = _fitted_widths(table)
    if widths is None:
        paragraphs = ("\n".join(map("{}: {}".format, table[0], row)) for row in table[1:])
        print_text("\n\n".join(paragraphs))
        return
    for row in table:
        cells = (
            wrapped(cell, width or 1, "").split("\n")
            for cell, width in zip(row, widths, strict=True)
        )
        for line in zip_longest(*cells, fillvalue=""):
            print(_GUTTER.join(map(_padded, line, align, widths)).rstrip())


def _padded(text: str, side: str, width: int) -> str:
    spaces = " " * (width - columns(text))
    return text + spaces if side == "<" else spaces + text


def _fitted_widths(table: list[list[str]]) -> list[int] | None:
    """Narrow the widest columns until a line fits, but none below its longest word."""
    by_column = list(zip(*table, strict=True))
    room = LINE_WIDTH - len(_GUTTER) * (len(by_column) - 1)
    least = [max(map(columns, " ".join(cells).split(" "))) for cells in by_column]
    if sum(least) > room:
        return None
    widths = [min(room, max(map(columns, cells))) for cells in by_column]
    while sum(widths) > room:
        loose = (index for index, width in enumerate(widths) if width > least[index])
        widths[max(loose, key=widths.__getitem__)] -= 1
    return widths
