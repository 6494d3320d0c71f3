"""A table of names and numbers: in blocks that fit a terminal, as LaTeX, and as HTML."""

from __future__ import annotations

import re
import textwrap
from collections.abc import Callable, Iterator, Sequence
from html import escape
from typing import NamedTuple

from listupdate.runtime import latex
from listupdate.runtime.labels import LINE_WIDTH, columns, distinct_labels, printable

_KEYS = [0, 1]  # the columns that each block repeats: the file and the swap cost
_LONGEST_NAME = 24
_NARROWEST_HEADING = 9  # a longer one is broken into lines, unless its column is wider anyway


class Table(NamedTuple):
    """The header, the first column and the notes may hold users' text. The rest are numbers.

    A table that is too wide is cut into blocks of columns.
    """

    header: list[str]
    rows: list[list[str]]
    notes: list[str]

    def as_text(self) -> Iterator[list[list[str]]]:
        """Yield the lines of each block of a terminal's width, as cells."""
        for head, rows in self._blocks(printable, lambda cell: columns(cell) + 2, LINE_WIDTH + 2):
            yield head + rows

    def as_latex(self) -> str:
        """Return `tabular`s that each fit an article's page, and the notes below them."""

        def line(cells: Sequence[str], names: int) -> str:
            numbers = (cell.replace("-", "--").replace("±", r"$\pm$") for cell in cells[names:])
            return " & ".join([*map(_typewriter, cells[:names]), *numbers]) + r" \\"

        def width(cell: str) -> float:
            return latex.text_width(cell.replace("±", "+-")) + latex.GUTTER

        lines = [latex.BEGIN]
        for head, rows in self._blocks(_settable, width, latex.LINE):
            height = latex.MOST_LINES - len(head)
            for first in range(0, len(rows), height):
                lines += [rf"\noindent\begin{{tabular}}{{l{'r' * (len(head[0]) - 1)}}}", r"\hline"]
                lines += [*(line(cells, len(cells)) for cells in head), r"\hline"]
                lines += [line(cells, 1) for cells in rows[first : first + height]]
                lines += [r"\hline", r"\end{tabular}\par\medskip"]
        lines += [rf"\noindent{{\raggedright {_prose(note)}\par}}" for note in self.notes]
        return "\n".join([*lines, r"\endgroup"])

    def as_html(self, more_notes: Sequence[str]) -> str:
        """Return the table for a notebook."""

        def tagged(tag: str, texts: Sequence[str]) -> str:
            return "".join(f"<{tag}>{escape(printable(text))}</{tag}>" for text in texts)

        body = "".join(f"<tr>{tagged('td', row)}</tr>" for row in self.rows)
        table = f"<thead><tr>{tagged('th', self.header)}</tr></thead><tbody>{body}</tbody>"
        plain = 'class="tex2jax_ignore mathjax_ignore"'  # or $...$ in a name would be a formula
        notes = tagged("div", [*self.notes, *more_notes])
        return f"<div {plain}><table>{table}</table>{notes}</div>"

    def _blocks(
        self, shown: Callable[[str], str], width: Callable[[str], float], room: float
    ) -> Iterator[tuple[list[list[str]], list[list[str]]]]:
        """Yield each block's lines of headings and its rows. `shown` makes a name safe."""
        if not self.rows:
            return
        cells = _transposed(self.rows)  # by column
        names = list(dict.fromkeys(cells[0]))
        labels = distinct_labels(list(map(shown, names)), _LONGEST_NAME)
        cells[0] = [labels[names.index(name)] for name in cells[0]]
        headings = distinct_labels(list(map(shown, self.header)), 2 * _LONGEST_NAME)
        heads = list(map(_broken, headings, cells))
        widths = [max(map(width, head + below)) for head, below in zip(heads, cells, strict=True)]

        blocks: list[list[int]] = []
        for column in range(len(_KEYS), len(cells)):
            if blocks and sum(widths[each] for each in [*blocks[-1], column]) <= room:
                blocks[-1].append(column)
            else:
                blocks.append([*_KEYS, column])
        for block in blocks:
            height = max(len(heads[each]) for each in block)
            padded = [[""] * (height - len(heads[each])) + heads[each] for each in block]
            yield _transposed(padded), _transposed([cells[each] for each in block])


def _broken(heading: str, cells: Sequence[str]) -> list[str]:
    """Break a heading into lines at hyphens and spaces, and within a word only if that is long."""
    longest_word = max(map(len, re.split("(?<=[- ])", heading)))
    width = max(_NARROWEST_HEADING, *map(len, cells), min(longest_word, _LONGEST_NAME))
    return textwrap.wrap(heading, width)


def _transposed(lines: Sequence[Sequence[str]]) -> list[list[str]]:
    return list(map(list, zip(*lines, strict=True)))


def _settable(text: str) -> str:
    """Write out the characters that LaTeX's fonts lack, so that a name is cut to its true width."""
    text = printable(text)
    return "".join(char if latex.text_width(char) < 1 else ascii(char)[1:-1] for char in text)


def _typewriter(text: str, joint: str = "") -> str:
    return rf"\texttt{{{joint.join(latex.character(char)[0] for char in text)}}}"


def _prose(text: str) -> str:
    """Set plain words in roman type, which lacks many signs, and the others so that they break."""
    words = (
        word.replace("%", r"\%").replace("±", r"$\pm$")
        if re.fullmatch(r"(?!.*--)[A-Za-z0-9.,;:()=/%±'-]{0,40}", word)
        else _typewriter(word, r"\penalty5000{}")
        for word in printable(text).split(" ")
    )
    return " ".join(words)
