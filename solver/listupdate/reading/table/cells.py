"""The cells of the chosen columns, from rows that must all fit the layout of the first ones."""

import re
from collections.abc import Hashable, Iterator
from itertools import dropwhile, islice

from listupdate.reading.advice import Cure, Unclear
from listupdate.reading.sequences import numbered_lines
from listupdate.reading.source import Source
from listupdate.reading.table import dialects
from listupdate.reading.table.layout import (
    Layout,
    column_name,
    column_number,
    find_layout,
    is_pandas_header,
    names_column,
)
from listupdate.reading.table.rows import SPACES, Line, Row, rows, trimmed, usual_width
from listupdate.runtime.errors import InputError
from listupdate.runtime.labels import counted

_SAMPLE_LINES, _SAMPLE_CHARACTERS = 1000, 2**22
_RUN = 20  # rows of one width, which show that the table has begun
_MOST_FOOTER_ROWS = 100
_COMMENT = re.compile(r"\s*#(\s|#|$)")
_DECLARATION = re.compile(r'(?i)"?sep=(.)"?[,;\s]*')  # Excel's way to name the delimiter
_TOTAL = re.compile(r"(?i)(grand )?(total|sum)s?:?")
_QUOTED = re.compile(r'"(?:[^"\\]|\\.)*+"')


def column_cells(source: Source) -> Iterator[Hashable]:
    """Return the cells of the columns that the options name, each read when it is asked for."""
    if not source.clean or source.clean.isspace():
        return iter(())
    table = _Table(source)
    table.add_notes()
    return table.cells()


class _Table:
    """A table's first lines are `comments` and `body`, and `dialect` splits these into `head`."""

    def __init__(self, source: Source) -> None:
        self.source, self.options = source, source.options
        lines = _sample(source.clean)
        delimiter, skip = self.options.delimiter, self.options.skip
        if declared := _DECLARATION.fullmatch(lines[0][1]):
            delimiter, lines = delimiter or declared[1], lines[1:]
        self.body = list(dropwhile(lambda line: _COMMENT.match(line[1]), lines))
        if skip == 0 or (skip and not self.body):
            self.body = lines
        if not self.body:
            raise Unclear(f"{source.name} starts with comments and no request", {"skip": 0})
        self.comments = lines[: len(lines) - len(self.body)]
        self.is_web_log = dialects.WEB_LOG.match(self.body[0][1]) is not None
        self.is_detected = delimiter is None
        if delimiter is None:
            self.dialect = dialects.detected_dialect(self.body, source.suffix, self.options)
        else:
            self.dialect = dialects.stated_dialect(delimiter, self.options.quotes)
        source.delimiter = self.dialect.delimiter
        self.head: list[Row] = []
        self.layout = self._laid_out()

    def _laid_out(self) -> Layout:
        """Fill `head` and return its layout. A fault among its rows waits until it is reached."""
        head, options, fault = self.head, self.options, None
        try:
            head.extend(trimmed(rows(self.body, self.dialect)))
        except InputError as error:
            fault = error
        if not head:
            raise fault or InputError(
                f"from line {self.body[0][0]} on, no cell holds a request; choose another --format"
            )
        name = column_name(options.columns)
        if name and options.header is not False and not names_column(head[0][1], name):
            for number, line in reversed(self.comments):  # a header may be written as a comment
                cells = [cell.strip() for cell in self.dialect.split(line.lstrip("# \t"))]
                if len(cells) == usual_width(head) and names_column(cells, name):
                    head.insert(0, (number, cells))
                    break
        header = False if options.header is None and self.is_web_log else options.header
        try:
            return find_layout(head, options.columns, header)
        except InputError as error:
            if fault and len(head) < 3:
                raise fault from None
            if isinstance(error, Unclear):
                error.cures += tuple(self._later_start())
            raise

    def add_notes(self) -> None:
        """Say which columns are read, and name each guess that could have gone the other way."""
        layout, options, source = self.layout, self.options, self.source
        (top, first), places = layout.first, layout.places
        headings = " and ".join(f"{''.join(first[at : at + 1])!r:.60}" for at in places)
        titles = layout.titles + sum(line < top for line, _ in self.comments)
        source.notes.append(
            f"column {' and '.join(str(at + 1) for at in places)}, "
            + (f"under the header {headings}" if layout.header else "with no header")
            + (f", after {counted(titles, 'title row')}" if titles else "")
        )
        settled = not self.is_detected or self.is_web_log or column_name(options.columns)
        if not settled and (note := dialects.rival(self.body, self.head, self.dialect, layout)):
            source.doubt(note)
        if layout.header:
            return
        if options.header is None and is_pandas_header(first):
            source.doubt(f"line {top} may be pandas' default header; --header skips it")
        like_rows = [n for n, line in self.comments if len(self.dialect.split(line)) == len(first)]
        if like_rows and options.skip is None and len(first) > 1:
            source.doubt(f"line {like_rows[0]} was taken for a comment; --skip 0 reads it")

    def cells(self) -> Iterator[Hashable]:
        """Take the columns from each row. Every omission gets a note, at its first line."""
        layout, source, note = self.layout, self.source, self.source.note_first
        table, model = self._rows(), self._model_row()
        index, several, width = layout.places[0], len(layout.places) > 1, len(model[1])
        header = layout.first[1] if layout.header else []
        heading = header[index] if index < len(header) else None
        plain_quotes = self.dialect.delimiter in ("\t", SPACES) and self.dialect.quotes is None
        keys, count = len(self.options.keys), 0
        last: Row | None = None
        for row in table:
            line, cells = row
            if len(cells) != width and not self._fits(row, model):
                raise Unclear(
                    f"line {line} has {counted(len(cells), 'field')} where line {model[0]} has "
                    f"{width}, split at {self.dialect.name}",
                    *([{"limit": count}] if _is_footer(table, width, count) else []),
                    *self._cures(),
                )
            request: Hashable
            request = cell = cells[index].strip() if index < len(cells) else ""
            if several:
                key = tuple(cells[at].strip() if at < len(cells) else "" for at in layout.places)
                request = key if any(key[:keys]) else None
                if request and not all(key[:keys]):
                    note("kept rows with an empty cell, the first on line {}", line)
            if not request:
                note("skipped rows with nothing in that column, the first on line {}", line)
                continue
            if cell == heading and [each.strip() for each in cells] == header:
                if _filled_width(header) > 1:
                    note("skipped line {}, which repeats the header", line)
                    continue
                note("line {} repeats the header, and was read as a request", line)
            if plain_quotes and '"' in cell and '"' in (cell[0], cell[-1]) and len(cell) > 1:
                note("kept the quotes on line {} as text; with --quotes they enclose a cell", line)
            last, source.line = row, line
            count += 1
            yield request
        if last is None:
            raise Unclear(
                f"column {index + 1} holds no request, in the table that starts on line "
                f"{layout.first[0]}; give another --column",
                {"header": False},
            )
        if any(_TOTAL.fullmatch(cell.strip()) for cell in last[1]):
            note("line {} looks like a total, but was read as a request; --limit drops it", last[0])

    def _rows(self) -> Iterator[Row]:
        """Return all the rows below the titles and the header."""
        source, top, header = self.source, self.layout.first[0], self.layout.header
        above = next(n for n, line in enumerate(numbered_lines(source.clean)) if line[0] == top)
        source.check_line_count(above + 1 if header else above)
        start = max(top, self.body[0][0]) if header else self.body[0][0]
        lines = dropwhile(lambda line: line[0] < start, numbered_lines(source.clean))
        table = rows(lines, self.dialect, source)
        if header and top == start:  # else it is written as a comment, and is passed already
            next(table)
        return table

    def _model_row(self) -> Row:
        """Return the row whose width the others must have. Refuse a header that fits none."""
        layout, options = self.layout, self.options
        (line, cells), below = layout.first, self.head[layout.titles + 1 :]
        if not layout.header or not below:
            return layout.first
        numbered = [column_number(column) for column in options.columns]
        if numbered == [at + 1 for at in layout.places] and (options.header or options.ragged):
            return below[0] if len(cells) != usual_width(below) else layout.first
        widest = max(len(row) for _, row in below)
        all_wider = len(below) > 1 and {_filled_width(row) for _, row in below} == {widest}
        if _filled_width(cells) > widest or (all_wider and widest > len(cells) > 1):
            raise Unclear(
                f"the header on line {line} has {len(cells)} fields and its rows have {widest}, so "
                "the names may not stand above their columns",
                *self._cures(),
            )
        return layout.first

    def _fits(self, row: Row, model: Row) -> bool:
        """Whether a row of another width than the model may be read all the same."""
        (line, cells), filled = row, _filled_width(row[1])
        if filled == 0 or (filled <= len(model[1]) and _filled_width(model[1]) <= len(cells)):
            return True
        if self.options.ragged:
            note = "accepted rows of uneven width, the first on line {}"
            self.source.note_first(note, line, kind=str)
            return True
        is_log = self.dialect.delimiter == SPACES and not self.layout.header
        return is_log and self._shape(cells) == self._shape(model[1])

    def _shape(self, cells: list[str]) -> tuple[list[int], int]:
        """Describe a row but for spaces in quotes past the columns, such as a user agent has."""
        quotes = [each.count('"') for each in cells[: max(self.layout.places) + 1]]
        return quotes, _QUOTED.sub("", " ".join(cells)).count(" ")

    def _cures(self) -> Iterator[Cure]:
        """Yield the options that may explain rows of different widths, the likeliest first."""
        layout = self.layout
        quoted = any('"' in line for _, line in self.body) and not self.is_web_log
        if quoted and self.dialect.delimiter in (SPACES, "\t"):
            yield {"quotes": True}
        shift = usual_width(self.head) - len(layout.first[1]) if layout.header else 0
        keys = layout.places[: max(1, len(self.options.keys))]
        numbered: list[Cure] = [  # R and pandas start each row with a name, which has no heading
            {"column": [place + offset + 1 for place in keys], "header": True}
            for offset in ((shift, 0) if shift else ())
        ]
        yield from numbered
        yield from self._later_start()
        for dialect, _ in dialects.even_dialects(self.body, self.dialect.quotes):
            if dialect.delimiter != self.dialect.delimiter:
                yield dialect.cure
        for cure in numbered or [{}]:
            yield cure | {"ragged": True}

    def _later_start(self) -> list[Cure]:
        """Return the `--skip` from which the rows are of one width, if others stand above them."""
        width, run = usual_width(self.head), min(_RUN, (len(self.head) + 1) // 2)
        for at, (line, _) in enumerate(self.head[: run + 1]):
            if all(len(cells) == width for _, cells in self.head[at : at + run]):
                return [{"skip": line - 1}] if at else []
        return []


def _is_footer(rest: Iterator[Row], width: int, requests: int) -> bool:
    """Whether the rows after a misfit are few, and mostly misfits too, as Valgrind's report is."""
    fit = [len(cells) == width for _, cells in islice(rest, _MOST_FOOTER_ROWS)]
    return len(fit) < min(requests - 1, _MOST_FOOTER_ROWS) and 2 * sum(fit) <= len(fit)


def _filled_width(cells: list[str]) -> int:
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
