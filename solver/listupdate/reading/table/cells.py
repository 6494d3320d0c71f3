"""The cells of the chosen column, from rows that must all fit the table's layout."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import dropwhile, islice

from listupdate.reading.options import InputOptions
from listupdate.reading.sequences import check_line_count, numbered_lines
from listupdate.reading.source import Source
from listupdate.reading.summary import Doubt
from listupdate.reading.table.dialects import WEB_LOG, detected_dialect, stated_dialect
from listupdate.reading.table.layout import Layout, column_number, find_layout, names_column
from listupdate.reading.table.rows import SPACES, Dialect, Line, Row, rows, trimmed, usual_width
from listupdate.runtime.errors import InputError
from listupdate.runtime.labels import counted

_SAMPLE_LINES, _SAMPLE_CHARACTERS = 1000, 2**22
_COMMENT = re.compile(r"\s*#(\s|#|$)")
_DECLARATION = re.compile(r'(?i)"?sep=(.)"?[,;\s]*')  # Excel's way to name the delimiter
_TOTAL = re.compile(r"(?i)(grand )?(total|sum)s?:?")
_QUOTED = re.compile(r'"(?:[^"\\]|\\.)*+"')


def column_cells(
    text: str, source: Source, options: InputOptions, notes: list[str]
) -> Iterator[str]:
    """Return the cells of the column that the options name, each read when it is asked for."""
    lines = _sample(text, options.skip or 0)
    delimiter = options.delimiter
    if lines and (declared := _DECLARATION.fullmatch(lines[0][1])):
        delimiter, lines = delimiter or declared[1], lines[1:]
    body = list(dropwhile(lambda line: _COMMENT.match(line[1]), lines))
    comments = lines[: len(lines) - len(body)]
    if not body:
        return iter(())
    if delimiter is None:
        dialect = detected_dialect(body, source.suffix, options)
    else:
        dialect = stated_dialect(delimiter, options.quotes)
    table, layout = _laid_out(comments, body, dialect, options)
    top = layout.first[0]
    comments = [line for line in comments if line[0] < top]
    notes.append(_account(layout, dialect, len(comments), options.skip or 0))
    if options.limit is None:
        above = next(n for n, (number, _) in enumerate(numbered_lines(text)) if number == top)
        check_line_count(text, source.name, above + layout.header)

    column = _Column(layout, _model_row(table, layout, options), dialect, options.ragged, notes)
    start = max(top, body[0][0])
    found = rows(dropwhile(lambda line: line[0] < start, numbered_lines(text)), dialect, notes)
    return column.cells(islice(found, layout.header and top == start, None))


def _sample(text: str, skip: int) -> list[Line]:
    """Return the first lines below those that are skipped."""
    sample, size = [], 0
    lines = dropwhile(lambda line: line[0] <= skip, numbered_lines(text))
    for line in islice(lines, _SAMPLE_LINES):
        sample.append(line)
        size += len(line[1])
        if size > _SAMPLE_CHARACTERS and len(sample) > 2:
            break
    return sample


def _laid_out(
    comments: list[Line], body: list[Line], dialect: Dialect, options: InputOptions
) -> tuple[list[Row], Layout]:
    """Return the first rows and their layout. A fault among them waits until it is reached."""
    table: list[Row] = []
    fault = None
    try:
        table.extend(trimmed(rows(body, dialect, [])))
    except InputError as error:
        fault = error
    if not table:
        raise fault or InputError(
            f"from line {body[0][0]} on, no cell holds a request; choose another --format"
        )
    name = options.column
    may_be_named = (
        isinstance(name, str) and column_number(name) is None and options.header is not False
    )
    if may_be_named and not names_column(table[0][1], str(name)):
        for number, line in reversed(comments):  # a header may be written as a comment
            cells = [cell.strip() for cell in dialect.split(line.lstrip("# \t"))]
            if len(cells) == usual_width(table) and names_column(cells, str(name)):
                table.insert(0, (number, cells))
                break
    header = False if options.header is None and WEB_LOG.match(body[0][1]) else options.header
    try:
        return table, find_layout(table, options.column, header)
    except InputError as error:
        raise (fault if fault and len(table) < 3 else error) from None


def _account(layout: Layout, dialect: Dialect, comments: int, skipped: int) -> str:
    heading = "".join(layout.first[1][layout.place : layout.place + 1])
    above = [
        counted(count, noun)
        for count, noun in ((skipped, "skipped line"), (comments + layout.titles, "title row"))
        if count
    ]
    return (
        f"column {layout.place + 1}, "
        + (f"under the header {heading!r:.60}" if layout.header else "with no header")
        + (f", after {' and '.join(above)}" if above else "")
        + ("" if dialect.delimiter in ",;\t" else f", split at {dialect.name}")
    )


def _model_row(table: list[Row], layout: Layout, options: InputOptions) -> Row:
    """Return the row whose width the others must have. Refuse a header that fits none."""
    line, cells = layout.first
    below = table[layout.titles + 1 :]
    if not layout.header or not below:
        return layout.first
    numbered = column_number(options.column) == layout.place + 1
    if numbered and (options.header or options.ragged):
        return below[0] if len(cells) != usual_width(below) else layout.first
    widest = max(len(row) for _, row in below)
    all_wider = len(below) > 1 and {_least_width(row) for _, row in below} == {widest}
    if _least_width(cells) > widest or (all_wider and widest > len(cells) > 1):
        raise InputError(
            f"the header on line {line} has {len(cells)} fields and its rows have {widest}, so "
            "the names may not stand above their columns; give --column a number, with --header"
        )
    return layout.first


def _least_width(cells: list[str]) -> int:
    """Count the fields, but for empty ones at the end, which spreadsheets add and leave out."""
    return max((place for place, cell in enumerate(cells, 1) if cell.strip()), default=0)


@dataclass
class _Column:
    """Takes the column from each row. Every omission gets a note, at its first line."""

    layout: Layout
    model: Row
    dialect: Dialect
    ragged: bool
    notes: list[str]
    noted: set[str] = field(default_factory=set)

    def cells(self, table: Iterator[Row]) -> Iterator[str]:
        index, width = self.layout.place, len(self.model[1])
        header = self.layout.first[1] if self.layout.header else []
        heading = header[index] if index < len(header) else None
        plain_quotes = self.dialect.delimiter == "\t" and self.dialect.quotes is None
        last: Row | None = None
        for row in table:
            line, cells = row
            if len(cells) != width and any(map(str.strip, cells)):
                self._check_width(row)
            cell = cells[index].strip() if index < len(cells) else ""
            if not cell:
                if any(map(str.strip, cells)):
                    self._note(
                        "skipped rows with nothing in that column, the first on line {}", line
                    )
                continue
            if cell == heading and [each.strip() for each in cells] == header:
                if _least_width(header) > 1:
                    self._note("skipped line {}, which repeats the header", line)
                    continue
                self._note("line {} repeats the header, and was read as a request", line)
            if plain_quotes and cell[0] == '"' == cell[-1] and len(cell) > 1:
                self._note("kept the quotes on line {}, as TSV has none; --quotes drops them", line)
            last = row
            yield cell
        if last is None:
            raise self._no_request()
        if any(_TOTAL.fullmatch(cell.strip()) for cell in last[1]):
            self._note(
                "line {} looks like a total, but was read as a request; --limit drops it", last[0]
            )

    def _check_width(self, row: Row) -> None:
        (line, cells), (model_line, model) = row, self.model
        if _least_width(model) <= len(cells) and _least_width(cells) <= len(model):
            return
        if self.ragged:
            self._note("accepted rows of uneven width, the first on line {}", line, str)
        elif not (self.dialect.delimiter == SPACES and self._same_but_for_quoted_text(cells)):
            raise InputError(
                f"line {line} has {counted(len(cells), 'field')} where line {model_line} has "
                f"{len(model)}, split at {self.dialect.name}; accept uneven rows with --ragged, "
                "name another --delimiter, or pass over a title with --skip N"
            )

    def _same_but_for_quoted_text(self, cells: list[str]) -> bool:
        """Whether the widths differ only within quotes past the column, as user agents do."""

        def shape(fields: list[str]) -> tuple[list[int], int]:
            quotes = [each.count('"') for each in fields[: self.layout.place + 1]]
            return quotes, _QUOTED.sub("", " ".join(fields)).count(" ")

        return not self.layout.header and shape(cells) == shape(self.model[1])

    def _note(self, what: str, line: int, kind: type[str] = Doubt) -> None:
        if what not in self.noted:
            self.noted.add(what)
            self.notes.append(kind(what.format(line)))

    def _no_request(self) -> InputError:
        cure = ", or if that line is a request, --no-header" if self.layout.header else ""
        return InputError(
            f"column {self.layout.place + 1} holds no request, in the table that starts on line "
            f"{self.layout.first[0]}; give another --column{cure}"
        )
