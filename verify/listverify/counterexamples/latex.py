"""An explanation's table as LaTeX that needs no package, and no font beyond Computer Modern."""

from __future__ import annotations

import math
import unicodedata
from collections.abc import Iterator

from listverify.counterexamples.table import INDENT, MARK, ScheduleTable

# Widths are in ems of \footnotesize, and rounded up.
_LINE = 38.5  # an article's text, at any of its type sizes
_CHARACTER, _GREEK_LETTER, _GUTTER = 0.54, 0.9, 0.7
_MOST_REQUEST, _RULES = 9.0, 0.2
_MOST_LINES = 44  # of one tabular, which cannot break across pages

_STAR = r"$\ast$"
_SIGNS = {char: rf"\char{ord(char)}{{}}" for char in "\\{}^~_$"}
_SIGNS |= {char: f"\\{char}" for char in "#%&"}
_SIGNS |= {char: f"{{}}{char}" for char in "`'-<>,"}  # these would join into ligatures
_ACCENTS = dict(
    zip("\u0300\u0301\u0302\u0303\u0304\u0306\u0308\u030c\u0327", "`'^~=u\"vc", strict=True)
)
_GREEK_NAMES = (
    "alpha beta gamma delta varepsilon zeta eta theta iota kappa lambda mu nu xi - pi rho varsigma "
    "sigma tau upsilon varphi chi psi omega"
)
_GREEK = {chr(0x3B1 + n): f"\\{name}" for n, name in enumerate(_GREEK_NAMES.split())}
_GREEK |= {
    letter.upper(): "\\" + name.removeprefix("\\").removeprefix("var").capitalize()
    for letter, name in _GREEK.items()
    if letter in "γδθλξπσυφψω"
}
# The rest look like Latin letters. In italics they stay apart from those, which are in typewriter.
_GREEK |= dict(zip("ΑΒΕΖΗΙΚΜΝΟΡΤΧο", "ABEZHIKMNOPTXo", strict=True))  # noqa: RUF001


def latex_table(table: ScheduleTable) -> str:
    """Return one or more `tabular`s, each shorter than a page, and the notes below them."""
    widths = table.widths(_width)
    room = _LINE - sum(widths) - _GUTTER * len(widths)
    kinds = ["r" if column.numeric else "l" for column in table.columns]
    orders = [index for index, column in enumerate(table.columns) if column.names][1:]
    if room < 0:  # the orders wrap, in what the other columns leave of the line
        widths[1] = min(widths[1], _MOST_REQUEST)
        others = sum(widths) - sum(widths[index] for index in orders) + _GUTTER * len(widths)
        others += _RULES
        kinds[1] = f"p{{{widths[1]:.1f}em}}"
        for index in orders:
            widths[index] = max(_LINE - others, _MOST_REQUEST) / len(orders)
            kinds[index] = rf"p{{\dimexpr(\linewidth-{others:.1f}em)/{len(orders)}\relax}}"
    ruled = "".join(("|" if index in orders else "") + kind for index, kind in enumerate(kinds))
    head = [
        rf"\noindent\begin{{tabular}}{{{ruled}}}",
        " & ".join(column.heading for column in table.columns) + r" \\",
        r"\hline",
    ]
    lines = [rf"\begingroup\footnotesize\setlength{{\tabcolsep}}{{{_GUTTER / 2}em}}"]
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


def standalone(body: str) -> str:
    """Wrap LaTeX so that it compiles by itself, and can still be input into a document."""
    return "\n".join(
        [
            r"\expandafter\ifx\csname @nodocument\endcsname\relax\else % not yet in a document",
            r"  \documentclass{article}\def\endoftable{\end{document}}\begin{document}\fi",
            body,
            r"\csname endoftable\endcsname",
        ]
    )


def _width(text: str) -> float:
    return sum(_character(char)[1] for char in text)


def _pages(table: ScheduleTable, widths: list[float]) -> Iterator[list[list[str]]]:
    page: list[list[str]] = []
    filled = 0
    for rows in table.rows:
        height = sum(max(map(_height, row, widths)) for row in rows)
        if page and filled + height > _MOST_LINES:
            yield page
            page, filled = [], 0
        page += rows
        filled += height
    yield page


def _height(cell: str, width: float) -> int:
    """Count the lines of a cell that is broken at spaces, and within a word that is too wide."""
    lines, filled = 1, -_CHARACTER
    for word in map(_width, cell.split(" ")):
        filled += _CHARACTER + word
        if filled > width + 1e-9:
            lines, filled = lines + math.ceil(word / width), word
    return lines


def _names(cell: str, wrapping: bool) -> str:
    prefix = {f"{MARK} ": f"{_STAR} ", INDENT: rf"\phantom{{{_STAR}}} "}.get(cell[:2], "")
    words = (cell[2:] if prefix else cell).split(" ")
    joint = r"\penalty5000{}" if wrapping else ""
    text = " ".join(
        (joint if _width(word) > _MOST_REQUEST else "").join(_character(c)[0] for c in word)
        for word in words
    )
    text = prefix + rf"\texttt{{{text}}}"
    return rf"\raggedright {text}" if wrapping else text


def _character(char: str) -> tuple[str, float]:
    """Return a character's LaTeX and width. One that the fonts lack is written as in Python."""
    decomposed = unicodedata.normalize("NFD", char)
    letter, accent = decomposed[0], decomposed[1:]
    if char.isascii():
        return _SIGNS.get(char, char), _CHARACTER
    if char in _GREEK:
        return f"${_GREEK[char]}$", _GREEK_LETTER
    if letter in _GREEK and accent == "\u0301":
        return rf"$\acute{{{_GREEK[letter]}}}$", _GREEK_LETTER
    if letter.isascii() and letter.isalpha() and accent in _ACCENTS:
        return f"\\{_ACCENTS[accent]}{{{letter}}}", _CHARACTER
    escape = ascii(char)[2:-1]
    return _SIGNS["\\"] + escape, _CHARACTER * (1 + len(escape))
