"""Choosing the delimiter from a table's first lines, or asking where two would do."""

import re
from collections.abc import Iterator
from typing import NamedTuple, Self

from listupdate.reading.advice import Unclear
from listupdate.reading.options import InputOptions, as_flags
from listupdate.reading.table.layout import (
    Layout,
    column_name,
    column_number,
    is_number,
    leading_column,
    names_column,
)
from listupdate.reading.table.rows import SPACES, Dialect, Line, Row, rows, trimmed, usual_width
from listupdate.runtime.errors import InputError

# The common and combined formats of web servers: host, two names, [time] and "request".
WEB_LOG = re.compile(r'\s*(\S+ +){3,4}\[\d\d/\w{3}/\d{4}:[^\]]*\] +"')

_R_ROW = re.compile(r'"[^"]*" [^\s,;|]')  # R's write.table starts each row with its quoted name
_MARKS = ("\t", ";", ",", "|", "::")
_WORDS = {"tab": "\t", r"\t": "\t", "space": SPACES, "whitespace": SPACES, "comma": ","}
_HEADER_ROWS = 20
_NEARLY_ALL = 0.8  # of the rows, since a program's messages may be mixed into its trace


class _Split(NamedTuple):
    """The first rows, as one dialect splits them."""

    dialect: Dialect
    table: list[Row]
    width: int
    alike: int  # rows of that width

    @classmethod
    def of(cls, dialect: Dialect, lines: list[Line]) -> Self:
        try:
            table = list(trimmed(rows(lines, dialect)))
        except InputError:  # reported if this dialect is chosen, and the reading gets that far
            table = list(trimmed((number, dialect.split(line)) for number, line in lines))
        width = usual_width(table)
        return cls(dialect, table, width, sum(len(cells) == width for _, cells in table))

    def reaches(self, least: int) -> bool:
        """Whether at least half of the rows have this many fields."""
        return 2 * sum(len(cells) >= least for _, cells in self.table) >= max(1, len(self.table))

    def header_width(self, name: str) -> int:
        """The number of fields of the widest early row with a cell of this name, or 0."""
        early = (cells for _, cells in self.table[:_HEADER_ROWS])
        return max((len(cells) for cells in early if names_column(cells, name)), default=0)

    def cells(self) -> list[str]:
        return [cell for _, cells in self.table for cell in cells]


def stated_dialect(delimiter: str, quotes: bool | None) -> Dialect:
    """Return the dialect of `--delimiter`, or of a `sep=` line."""
    delimiter = _WORDS.get(delimiter.lower(), delimiter)
    if not delimiter or set(delimiter) & set('\r\n"'):
        raise InputError(f"--delimiter cannot be {delimiter!r}; give a mark, tab or space")
    if quotes and len(delimiter) > 1:
        raise InputError("--quotes needs a delimiter of one character")
    return Dialect(delimiter, quotes)


def detected_dialect(lines: list[Line], suffix: str, options: InputOptions) -> Dialect:
    """Choose the delimiter that shows the named column, or else splits the rows most alike."""
    marks = (mark for mark in _MARKS if len(mark) == 1 or not options.quotes)
    splits = [_Split.of(Dialect(mark, options.quotes), lines) for mark in marks]
    spaces = _Split.of(Dialect(SPACES, options.quotes), lines)
    usual = Dialect("\t" if suffix == ".tsv" else ",", options.quotes)  # also for one column
    called_csv = suffix in (".csv", ".tsv") or options.format == "csv"
    column, line = leading_column(options.columns), lines[0][0]
    number = column_number(column)

    if WEB_LOG.match(lines[0][1]) and not called_csv:
        return spaces.dialect
    from_r = lines[0][1][0] == '"' and all(_R_ROW.match(row) for _, row in lines[1:])
    if from_r and len(lines) > 1 and column is not None:
        return spaces.dialect
    name = column_name(options.columns)
    if name and (dialect := _showing(name, splits, spaces, usual)):
        return dialect
    for least in (max(2, number or 0), 2):  # enough fields for the column, or else any split
        if fitting := [each for each in splits if each.reaches(least)]:
            best = _best(fitting, called_csv)
            mark = best.dialect.delimiter
            if mark == "::" and column is None:  # one column of names such as std::sort
                return usual
            foreign = mark != "\t" if suffix == ".tsv" else called_csv and mark == "::"
            if foreign and number == 1:  # it may be one column, whose names hold the mark
                raise _undecided(best.dialect, usual, line)
            if not called_csv and _spaces_fit_too(spaces, best):
                raise _undecided(best.dialect, spaces.dialect, line)
            return best.dialect
        if column is not None and spaces.reaches(least):
            if not called_csv or all(map(str.isdecimal, spaces.cells())):
                return spaces.dialect
            if number and spaces.alike == len(spaces.table) > 1:
                raise _undecided(usual, spaces.dialect, line)
    return usual


def _showing(name: str, splits: list[_Split], spaces: _Split, usual: Dialect) -> Dialect | None:
    """Return the dialect under which a header has this name, if there is one."""
    if named := [each for each in splits if each.header_width(name) > 1]:
        return max(named, key=lambda each: (each.reaches(2), each.alike)).dialect
    if any(each.header_width(name) for each in splits):
        return usual
    most = max((each.alike for each in splits if each.reaches(2)), default=0)
    shown = spaces.header_width(name) == spaces.width and spaces.alike > most
    return spaces.dialect if shown else None


def _best(fitting: list[_Split], called_csv: bool) -> _Split:
    """Return the split with the most even rows. Tabs are never mere text, and so always win."""
    if fitting[0].dialect.delimiter == "\t":
        return fitting[0]
    most = max(each.alike for each in fitting)
    best, *others = (each for each in fitting if each.alike == most)
    for other in others:
        marks = best.dialect.delimiter + other.dialect.delimiter
        decimal = marks == ";," and all(is_number(cell) for cell in best.cells() if "," in cell)
        if not decimal and not (called_csv and other.dialect.delimiter in ("|", "::")):
            raise _undecided(best.dialect, other.dialect, best.table[0][0])
    return best


def _spaces_fit_too(spaces: _Split, best: _Split) -> bool:
    """Whether the mark may be text within fields that white space divides, as `12:00:01,5` is."""
    mark = best.dialect.delimiter
    if spaces.alike < best.alike or mark in ("\t", "|"):
        return False
    if mark == "::":
        return best.width == 2 <= spaces.width
    padded = all(mark not in cell.strip(mark) for cell in spaces.cells())  # as in "a, b, c"
    return spaces.width > best.width and not padded


def _undecided(one: Dialect, other: Dialect, line: int) -> InputError:
    problem = f"cannot tell whether line {line} is split at {one.name} or at {other.name}"
    return Unclear(f"{problem} (--delimiter chooses)", one.cure, other.cure)


def even_dialects(lines: list[Line], quotes: bool | None) -> Iterator[tuple[Dialect, list[Row]]]:
    """Yield each dialect that splits nearly all lines into equally many cells, with its rows."""
    for mark in (*_MARKS, SPACES):
        if len(mark) == 1 or not quotes:
            split = _Split.of(Dialect(mark, quotes), lines)
            if split.width > 1 and split.alike >= _NEARLY_ALL * len(split.table):
                yield split.dialect, split.table


def rival(lines: list[Line], table: list[Row], chosen: Dialect, layout: Layout) -> str | None:
    """Return a note if another delimiter fits the table as well, and gives other requests."""
    place, start = max(layout.places), layout.first[0]
    lines = [line for line in lines if line[0] >= start]
    own = {line: cells[place] for line, cells in table if place < len(cells)}
    for dialect, other in even_dialects(lines, chosen.quotes):
        width = usual_width(other)
        if place >= width or (layout.header and len(other[0][1]) != width):
            continue
        marks = f'{chosen.delimiter}{dialect.delimiter}" '  # "a, b" is the same split either way
        for line, cells in other[1:] if layout.header else other:
            fits = len(cells) == width and line in own
            if fits and cells[place].strip(marks) != own[line].strip(marks):
                return (
                    f"the rows also split evenly at {dialect.name}, and line {line} then has "
                    f"{cells[place]!r:.40} in place of {own[line]!r:.40}; "
                    f"{as_flags(dialect.cure)} chooses that"
                )
    return None
