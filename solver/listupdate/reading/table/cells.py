"""The cells of the chosen columns, from rows that must all fit the table's layout."""

import re
from collections.abc import Hashable, Iterator
from itertools import dropwhile, islice

from listupdate.reading.advice import Unclear
from listupdate.reading.sequences import numbered_lines
from listupdate.reading.source import Source
from listupdate.reading.table.head import Head, least_width
from listupdate.reading.table.rows import SPACES, Row, rows
from listupdate.runtime.labels import counted

_TOTAL = re.compile(r"(?i)(grand )?(total|sum)s?:?")
_QUOTED = re.compile(r'"(?:[^"\\]|\\.)*+"')


def column_cells(source: Source) -> Iterator[Hashable]:
    """Return the cells of the columns that the options name, each read when it is asked for."""
    if not source.clean or source.clean.isspace():
        return iter(())
    head = Head(source)
    head.add_notes()
    source.delimiter = head.dialect.delimiter
    top, header = head.layout.first[0], head.layout.header
    above = next(n for n, (number, _) in enumerate(numbered_lines(source.clean)) if number == top)
    source.check_line_count(above + header)
    start = max(top, head.body[0][0]) if header else head.body[0][0]
    lines = dropwhile(lambda line: line[0] < start, numbered_lines(source.clean))
    found = rows(lines, head.dialect, source)
    return _cells(islice(found, header and top == start, None), head, source)


def _cells(table: Iterator[Row], head: Head, source: Source) -> Iterator[Hashable]:
    """Take the columns from each row. Every omission gets a note, at its first line."""
    layout, dialect, model, note = head.layout, head.dialect, head.model_row(), source.note_first
    index, several, width = layout.places[0], len(layout.places) > 1, len(model[1])
    header = layout.first[1] if layout.header else []
    heading = header[index] if index < len(header) else None
    plain_quotes = dialect.delimiter in ("\t", SPACES) and dialect.quotes is None
    keys = len(source.options.keys)
    last: Row | None = None
    for row in table:
        line, cells = row
        if len(cells) != width:
            _check_width(row, model, head, source)
        request: Hashable
        request = cell = cells[index].strip() if index < len(cells) else ""
        if several:
            key = tuple(cells[at].strip() if at < len(cells) else "" for at in layout.places)
            request = key if any(key[:keys]) else None
            if request and not all(key[:keys]):
                note("kept rows with an empty cell in those columns, the first on line {}", line)
        if not request:
            note("skipped rows with nothing in that column, the first on line {}", line)
            continue
        if cell == heading and [each.strip() for each in cells] == header:
            if least_width(header) > 1:
                note("skipped line {}, which repeats the header", line)
                continue
            note("line {} repeats the header, and was read as a request", line)
        if plain_quotes and '"' in cell and '"' in (cell[0], cell[-1]) and len(cell) > 1:
            note("kept the quotes on line {} as text; with --quotes they enclose a cell", line)
        last, source.line = row, line
        yield request
    if last is None:
        raise Unclear(
            f"column {index + 1} holds no request, in the table that starts on line "
            f"{layout.first[0]}; give another --column",
            {"header": False},
        )
    if any(_TOTAL.fullmatch(cell.strip()) for cell in last[1]):
        note("line {} looks like a total, but was read as a request; --limit drops it", last[0])


def _check_width(row: Row, model: Row, head: Head, source: Source) -> None:
    """Refuse a row that differs in width by more than empty fields at the end."""
    (line, cells), filled = row, least_width(row[1])
    if filled == 0 or (filled <= len(model[1]) and least_width(model[1]) <= len(cells)):
        return
    if source.options.ragged:
        source.note_first("accepted rows of uneven width, the first on line {}", line, kind=str)
        return
    log = head.dialect.delimiter == SPACES and not head.layout.header
    if not (log and _shape(cells, head) == _shape(model[1], head)):
        raise Unclear(
            f"line {line} has {counted(len(cells), 'field')} where line {model[0]} has "
            f"{len(model[1])}, split at {head.dialect.name}",
            *head.cures(),
        )


def _shape(cells: list[str], head: Head) -> tuple[list[int], int]:
    """Describe a row but for spaces in quotes past the columns, such as a user agent has."""
    quotes = [each.count('"') for each in cells[: max(head.layout.places) + 1]]
    return quotes, _QUOTED.sub("", " ".join(cells)).count(" ")
