"""What a table's first lines say about it, and which other readings they allow."""

import re
from collections.abc import Iterator
from itertools import dropwhile, islice

from listupdate.reading.account import Doubt
from listupdate.reading.advice import Cure, Unclear
from listupdate.reading.operations import note_column
from listupdate.reading.options import Column
from listupdate.reading.sequences import numbered_lines
from listupdate.reading.source import Source
from listupdate.reading.table import dialects
from listupdate.reading.table.layout import (
    Layout,
    column_number,
    find_layout,
    leading_column,
    names_column,
    numbers_columns,
)
from listupdate.reading.table.rows import SPACES, Line, Row, rows, trimmed, usual_width
from listupdate.runtime.errors import InputError
from listupdate.runtime.labels import counted

_SAMPLE_LINES, _SAMPLE_CHARACTERS = 1000, 2**22
_RUN = 20  # rows of one width, which show that the table has begun
_COMMENT = re.compile(r"\s*#(\s|#|$)")
_DECLARATION = re.compile(r'(?i)"?sep=(.)"?[,;\s]*')  # Excel's way to name the delimiter


class Head:
    """The first lines: `comments`, then the `body`, which `dialect` splits into `table`."""

    def __init__(self, source: Source) -> None:
        self._source, self._options = source, source.options
        lines = _sample(source.clean)
        delimiter, skip = self._options.delimiter, self._options.skip
        if declared := _DECLARATION.fullmatch(lines[0][1]):
            delimiter, lines = delimiter or declared[1], lines[1:]
        self.body = list(dropwhile(lambda line: _COMMENT.match(line[1]), lines))
        if skip == 0 or (skip and not self.body):
            self.body = lines
        if not self.body:
            raise Unclear(f"{source.name} starts with comments and no request", {"skip": 0})
        self.comments = lines[: len(lines) - len(self.body)]
        self._detected = delimiter is None
        if delimiter is None:
            self.dialect = dialects.detected_dialect(self.body, source.suffix, self._options)
        else:
            self.dialect = dialects.stated_dialect(delimiter, self._options.quotes)
        self.table: list[Row] = []
        self.layout = self._laid_out()

    def _laid_out(self) -> Layout:
        """Fill `table` and return its layout. A fault among its rows waits until it is reached."""
        table, options, fault = self.table, self._options, None
        try:
            table.extend(trimmed(rows(self.body, self.dialect)))
        except InputError as error:
            fault = error
        if not table:
            raise fault or InputError(
                f"from line {self.body[0][0]} on, no cell holds a request; choose another --format"
            )
        name = leading_column(options.columns)
        named = isinstance(name, str) and column_number(name) is None
        if named and options.header is not False and not names_column(table[0][1], str(name)):
            for number, line in reversed(self.comments):  # a header may be written as a comment
                cells = [cell.strip() for cell in self.dialect.split(line.lstrip("# \t"))]
                if len(cells) == usual_width(table) and names_column(cells, str(name)):
                    table.insert(0, (number, cells))
                    break
        header = False if options.header is None and self._is_web_log() else options.header
        try:
            return find_layout(table, options.columns, header)
        except InputError as error:
            raise (fault if fault and len(table) < 3 else error) from None

    def _is_web_log(self) -> bool:
        return dialects.WEB_LOG.match(self.body[0][1]) is not None

    def model_row(self) -> Row:
        """Return the row whose width the others must have. Refuse a header that fits none."""
        layout, options = self.layout, self._options
        (line, cells), below = layout.first, self.table[layout.titles + 1 :]
        if not layout.header or not below:
            return layout.first
        numbered = [column_number(column) for column in options.columns]
        if numbered == [at + 1 for at in layout.places] and (options.header or options.ragged):
            return below[0] if len(cells) != usual_width(below) else layout.first
        widest = max(len(row) for _, row in below)
        all_wider = len(below) > 1 and {least_width(row) for _, row in below} == {widest}
        if least_width(cells) > widest or (all_wider and widest > len(cells) > 1):
            raise Unclear(
                f"the header on line {line} has {len(cells)} fields and its rows have {widest}, so "
                "the names may not stand above their columns",
                *self.cures(),
            )
        return layout.first

    def cures(self) -> Iterator[Cure]:
        """Yield the options that may explain rows of different widths, the likeliest first."""
        layout, width = self.layout, usual_width(self.table)
        quoted = any('"' in line for _, line in self.body) and not self._is_web_log()
        if quoted and self.dialect.delimiter in (SPACES, "\t"):
            yield {"quotes": True}
        if layout.header and (shift := width - len(layout.first[1])):  # R's rows start with a name
            keys = layout.places[: max(1, len(self._options.keys))]
            for offset in (shift, 0):
                yield {"column": [place + offset + 1 for place in keys], "header": True}
        for at, (line, _) in enumerate(self.table[:_RUN]):
            if all(len(cells) == width for _, cells in self.table[at : at + _RUN]):
                if 0 < at <= len(self.table) / 2:
                    yield {"skip": line - 1}
                break
        for dialect, _ in dialects.even_dialects(self.body, self.dialect.quotes):
            yield dialect.cure
        yield {"ragged": True}

    def add_notes(self) -> None:
        """Say which columns are read, and name each guess that could have gone the other way."""
        layout, options, notes = self.layout, self._options, self._source.notes
        (top, first), places = layout.first, layout.places
        headings = " and ".join(f"{''.join(first[at : at + 1])!r:.60}" for at in places)
        titles = layout.titles + sum(line < top for line, _ in self.comments)
        notes.append(
            f"column {' and '.join(str(at + 1) for at in places)}, "
            + (f"under the header {headings}" if layout.header else "with no header")
            + (f", after {counted(titles, 'title row')}" if titles else "")
        )
        by_name = layout.header and column_number(leading_column(options.columns) or 1) is None
        if self._detected and not by_name and not self._is_web_log():
            second = dialects.second_reading(self.body, self.table, self.dialect, layout)
            notes.extend([Doubt(second)] if second else [])
        below = [cells for _, cells in self.table[layout.titles + layout.header :]]
        others: dict[Column, list[str]] = {
            name if layout.header else at + 1: [cells[at] for cells in below if at < len(cells)]
            for at, name in enumerate(first[:_RUN])
            if at not in places
        }
        note_column(self._source, others)
        if layout.header:
            return
        if options.header is None and numbers_columns(first):
            notes.append(Doubt(f"line {top} may be pandas' default header; --header skips it"))
        like_rows = [n for n, line in self.comments if len(self.dialect.split(line)) == len(first)]
        if like_rows and options.skip is None and len(first) > 1:
            notes.append(Doubt(f"line {like_rows[0]} was taken for a comment; --skip 0 reads it"))


def least_width(cells: list[str]) -> int:
    """Count the fields, but for empty ones at the end, which spreadsheets add and leave out."""
    return max((place for place, cell in enumerate(cells, 1) if cell.strip()), default=0)


def _sample(text: str) -> list[Line]:
    sample, size = [], 0
    for line in islice(numbered_lines(text), _SAMPLE_LINES):
        sample.append(line)
        size += len(line[1])
        if size > _SAMPLE_CHARACTERS and len(sample) > 2:
            break
    return sample
