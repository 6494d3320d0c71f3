"""An explanation's table as LaTeX that needs no package, and no font beyond Computer Modern."""

from __future__ import annotations

import math
from collections.abc import Iterator

from listupdate.runtime.latex import (
    BEGIN,
    CHARACTER,
    GUTTER,
    LINE,
    MOST_LINES,
    character,
    text_width,
)
from listverify.counterexamples.table import INDENT, MARK, ScheduleTable

_MOST_REQUEST, _RULES = 9.0, 0.2  # widths, in ems
_STAR = r"$\ast$"


def latex_table(table: ScheduleTable) -> str:
    """Return one or more `tabular`s, each shorter than a page, and the notes below them."""
    widths = table.widths(text_width)
    room = LINE - sum(widths) - GUTTER * len(widths)
    kinds = ["r" if column.numeric else "l" for column in table.columns]
    orders = [index for index, column in enumerate(table.columns) if column.names][1:]
    if room < 0:  # the orders wrap, in what the other columns leave of the line
        widths[1] = min(widths[1], _MOST_REQUEST)
        others = sum(widths) - sum(widths[index] for index in orders) + GUTTER * len(widths)
        others += _RULES
        kinds[1] = f"p{{{widths[1]:.1f}em}}"
        for index in orders:
            widths[index] = max(LINE - others, _MOST_REQUEST) / len(orders)
            kinds[index] = rf"p{{\dimexpr(\linewidth-{others:.1f}em)/{len(orders)}\relax}}"
    ruled = "".join(("|" if index in orders else "") + kind for index, kind in enumerate(kinds))
    head = [
        rf"\noindent\begin{{tabular}}{{{ruled}}}",
        " & ".join(column.heading for column in table.columns) + r" \\",
        r"\hline",
    ]
    lines = [BEGIN]
    for page in _pages(table, widths):
        lines += head
        for row in page:
            cells = (
                _names(cell, kind != "l") if column.names and cell else cell
                for cell, column, kind in zip(row, table.columns, kinds, strict=True)
            )
            lines.append(" & ".join(cells) + r" \\")
        lines.append(r"\end{tabular}\par\medskip")
    lines += [rf"\noindent {note.replace(MARK, _STAR)}\par" for note in table.notes]
    return "\n".join([*lines, r"\endgroup"])


def _pages(table: ScheduleTable, widths: list[float]) -> Iterator[list[list[str]]]:
    page: list[list[str]] = []
    filled = 0
    for rows in table.rows:
        height = sum(max(map(_height, row, widths)) for row in rows)
        if page and filled + height > MOST_LINES:
            yield page
            page, filled = [], 0
        page += rows
        filled += height
    yield page


def _height(cell: str, width: float) -> int:
    """Count the lines of a cell that is broken at spaces, and within a word that is too wide."""
    lines, filled = 1, -CHARACTER
    for word in map(text_width, cell.split(" ")):
        filled += CHARACTER + word
        if filled > width + 1e-9:
            lines, filled = lines + math.ceil(word / width), word
    return lines


def _names(cell: str, wrapping: bool) -> str:
    prefix = {f"{MARK} ": f"{_STAR} ", INDENT: rf"\phantom{{{_STAR}}} "}.get(cell[:2], "")
    words = (cell[2:] if prefix else cell).split(" ")
    joint = r"\penalty5000{}" if wrapping else ""
    text = " ".join(
        (joint if text_width(word) > _MOST_REQUEST else "").join(character(c)[0] for c in word)
        for word in words
    )
    text = prefix + rf"\texttt{{{text}}}"
    return rf"\raggedright {text}" if wrapping else text
