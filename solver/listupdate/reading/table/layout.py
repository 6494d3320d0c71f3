"""Where a table starts, whether it has a header, and which column is meant."""

import re
from typing import NamedTuple

from listupdate.reading.advice import Unclear
from listupdate.reading.options import Column
from listupdate.reading.table.rows import Row, usual_width
from listupdate.runtime.errors import InputError
from listupdate.runtime.labels import counted, listed

_MOST_TITLE_ROWS = 20
_HEADER_WORD = re.compile(
    r"(?i)\w+ (id|name|key)|(\w+_)?(item|request|key|id|name|page|url|path|file|value|symbol|"
    r"token|word|address|block|object|event|access|trace|time|timestamp|date)s?"
)
_NUMBER = re.compile(r"(?i)[-+]?(\.?[0-9][-+0-9.,:/' etz%]*|0x[0-9a-f]+)")  # or a date or a time
_COULD_BE_DATA = re.compile(r"(?i)n/?a|nan|null|none|nil|unknown|missing|[-?.]+|[0-9a-f]{2,}")


class Layout(NamedTuple):
    """`first` is the header if there is one, and else the first row of requests."""

    first: Row
    header: bool
    places: list[int]  # of the columns, from 0
    titles: int  # rows above `first`


def is_number(cell: str) -> bool:
    """Whether a cell is a number, a date or a time."""
    return _NUMBER.fullmatch(cell) is not None


def column_number(column: Column | None) -> int | None:
    """Return the number that `--column` gives, if it is one."""
    text = str(column).strip()
    return int(text) if re.fullmatch("[0-9]{1,9}", text) else None


def names_column(cells: list[str], name: str) -> list[int]:
    """Return the places of the cells with this name; failing any, in another case."""
    name = name.strip()
    for fold in (str, _bare, lambda text: _bare(text).casefold()):
        if places := [place for place, cell in enumerate(cells) if fold(cell) == fold(name)]:
            return places
    return []


def _bare(name: str) -> str:
    return name.lstrip("# ").strip('"')


def column_name(columns: list[Column]) -> str | None:
    """Return the first of the columns that is given by a name, and not by a number."""
    return next((str(each) for each in columns if column_number(each) is None), None)


def leading_column(columns: list[Column]) -> Column | None:
    """Return the column that says most about the table: a named one, or else the rightmost."""
    rightmost = max(columns, key=lambda column: column_number(column) or 0, default=None)
    return column_name(columns) or rightmost


def find_layout(table: list[Row], columns: list[Column], header: bool | None) -> Layout:
    """Lay out a table from its first rows, or refuse with the option that would settle it."""
    lead = leading_column(columns)
    layout = None if header is False else _named(table, lead)
    if layout is None:
        titles = 0 if header is False else _titles(table)
        index = _index(table[titles:], lead)
        if header is None:
            header = _has_header(table[titles], table[titles + 1 :], index)
        layout = Layout(table[titles], header, [index], titles)
    if len(columns) < 2:
        return layout
    rest = table[layout.titles :]
    named = [_named(rest, column) if layout.header else None for column in columns]
    places = [
        found.places[0] if found and found.titles == 0 else _index(rest, column)
        for found, column in zip(named, columns, strict=True)
    ]
    return layout._replace(places=places)


def _named(table: list[Row], column: Column | None) -> Layout | None:
    """Find the header by the column's name. The rows above it must be able to be titles."""
    if column is None or isinstance(column, int) or not column.strip():
        return None
    number = column_number(column)
    if number is not None and number <= usual_width(table):  # a name only as in "page,2024"
        return None
    searched = table[: 1 if number else _MOST_TITLE_ROWS + 1]
    found = [at for at, (_, cells) in enumerate(searched) if names_column(cells, column)]
    if not found:
        return None
    width = usual_width(table)
    titles = found[0]
    if len(found) > 1 and _filled(table[titles]) == 1 < width - 1:  # a title such as "Page"
        titles = found[1]
    line, cells = table[titles]
    index, *others = names_column(cells, column)
    if others:
        raise InputError(f"two columns are named {column!r}; give --column a number")
    for row in table[:titles]:
        if not _could_be_title(row, table[titles:]):
            raise InputError(
                f"{column!r} is on line {line}, below line {row[0]}, which looks like a row; if "
                f"the header is there, give --skip {line - 1}, and else give --column a number"
            )
    return Layout(table[titles], True, [index], titles)


def _filled(row: Row) -> int:
    return sum(map(bool, row[1]))


def _could_be_title(row: Row, table: list[Row]) -> bool:
    """Whether a row above this table is unlike its rows."""
    opener = row[1][0]
    if _filled(row) < _filled(table[0]) - 1:
        return True
    return not is_number(opener) and not (opener and opener in _column(table[1:], 0))


def _titles(table: list[Row]) -> int:
    """Count the title rows: those that are prose or too short, above a header that is plain."""
    for count, row in enumerate(table[:_MOST_TITLE_ROWS]):
        rest = table[count + 1 :]
        short = bool(rest) and _filled(row) < min(usual_width(rest), max(map(_filled, rest)))
        prose = _filled(row) == 1 and " " in row[1][0]
        if not rest or not (short or prose) or not _could_be_title(row, rest):
            break
        usual_name = any(map(_HEADER_WORD.fullmatch, rest[0][1]))
        full = _filled(rest[0]) > 1 or not short
        if full and _is_header(rest[0], rest[1:]) and (usual_name or (short and prose)):
            return count + 1
    return 0


def _index(table: list[Row], column: Column | None) -> int:
    """Return the place of a numbered column, or of the only one that is filled."""
    first, number = table[0][1], column_number(column)
    width = max(len(cells) for _, cells in table)
    if column is None:
        used = {index for _, cells in table for index, cell in enumerate(cells) if cell}
        if len(used) == 1:
            return min(used)
        problem = "the table has several columns"
        if len(table) == 1:
            raise Unclear(f"the table is one row of {width} cells", {"format": "tokens"})
    elif number is not None and 1 <= number <= width:
        return number - 1
    else:
        problem = f"there is no column {column!r}"
    raise Unclear(
        f"{problem}; give --column a name or a number from 1 to {width}, or name the --delimiter "
        f"(line {table[0][0]} has {counted(len(first), 'field')}: {listed(first, 10)})",
        *([] if _is_header(table[0], table[1:]) else [{"format": "tokens"}]),
    )


def _column(table: list[Row], index: int) -> list[str]:
    return [cells[index] for _, cells in table if index < len(cells) and cells[index]]


def _has_header(first: Row, below: list[Row], index: int) -> bool:
    """Tell a header from a row of requests, and refuse a row that shows signs of neither."""
    line, cells = first
    cell = cells[index] if index < len(cells) else ""
    if _is_header(first, below):
        if len(cells) == 1 and below and _is_header(below[0], below[1:]):
            raise InputError(
                f"cannot tell whether the header is {cell!r} or {below[0][1][0]!r}; "
                "name it with --column"
            )
        return True
    if _is_data(first, below, index):
        return False
    raise Unclear(
        f"cannot tell whether line {line}, with {cell!r:.60}, is a header or a request; say which "
        "with --header or --no-header, or name the header with --column",
        {"header": True},
        {"header": False},
    )


def _is_header(first: Row, below: list[Row]) -> bool:
    """Look for a usual name, a word above numbers, or a gap above 0, 1, 2."""
    cells, openers = first[1], [row[0] for _, row in below]
    counts = ([str(n) for n in range(start, start + len(below))] for start in (0, 1))
    if below and not cells[0] and openers in counts:  # as pandas and R save a table
        return True
    if any(map(is_number, cells)):
        return False
    below = [row for row in below if row[1] != cells or len(cells) == 1]  # files may be joined
    for index, cell in enumerate(cells):
        column = _column(below, index)
        if _HEADER_WORD.fullmatch(_bare(cell)) and cell not in column:
            return True
        named = cell and not cell[0].isdecimal() and not _COULD_BE_DATA.fullmatch(cell)
        if named and column and all(map(is_number, column)):
            return True
    return False


def _is_data(first: Row, below: list[Row], index: int) -> bool:
    """Look for a cell that recurs in its column, or starts with a digit as all below it do."""
    cells = first[1]
    if index < len(cells) and cells[index] in _column(below, index):
        return True
    if any(map(_HEADER_WORD.fullmatch, cells[index : index + 1])):  # as in "page,2024"
        return False
    if len(cells) > 1 and is_pandas_header(cells):
        return all(map(is_number, _column(below, index)))
    for place, cell in enumerate(cells):
        column = _column(below, place)
        if cell in column or (cell and all(map(_starts_as_number, [cell, *column]))):
            return True
    return False


def is_pandas_header(cells: list[str]) -> bool:
    """Whether a row is 0, 1, 2 and so on, as pandas names the columns that have no names."""
    return cells == list(map(str, range(len(cells))))


def _starts_as_number(cell: str) -> bool:
    return re.match(r"[-+]?\.?[0-9]", cell) is not None
