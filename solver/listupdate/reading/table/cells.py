"""The cells of the chosen column, from rows that must all fit the table's layout."""

import re
from collections.abc import Iterator
from itertools import dropwhile, islice

from listupdate.reading.decoding import cleaned
from listupdate.reading.options import InputOptions
from listupdate.reading.sequences import numbered_lines
from listupdate.reading.source import Source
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


def column_cells(source: Source) -> Iterator[str]:
    """Return the cells of the column that the options name, each read when it is asked for."""
    text, options = cleaned(source.text), source.options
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
    source.notes.append(_account(layout, dialect, len(comments), options.skip or 0))
    above = next(n for n, (number, _) in enumerate(numbered_lines(text)) if number == top)
    source.check_line_count(above + layout.header)

    model = _model_row(table, layout, options)
    start = max(top, body[0][0])
    found = rows(dropwhile(lambda line: line[0] < start, numbered_lines(text)), dialect, source)
    found = islice(found, layout.header and top == start, None)
    return _cells(found, layout, model, dialect, source)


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
        table.extend(trimmed(rows(body, dialect)))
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


def _cells(
    table: Iterator[Row], layout: Layout, model: Row, dialect: Dialect, source: Source
) -> Iterator[str]:
    """Take the column from each row. Every omission gets a note, at its first line."""
    index, width, note = layout.place, len(model[1]), source.note_first
    header = layout.first[1] if layout.header else []
    heading = header[index] if index < len(header) else None
    plain_quotes = dialect.delimiter == "\t" and dialect.quotes is None
    last: Row | None = None
    for row in table:
        line, cells = row
        if len(cells) != width and _is_uneven(cells, model[1]):
            if source.options.ragged:
                note("accepted rows of uneven width, the first on line {}", line, kind=str)
            elif dialect.delimiter != SPACES or header or not _quoted_alike(cells, model[1], index):
                raise InputError(
                    f"line {line} has {counted(len(cells), 'field')} where line {model[0]} has "
                    f"{width}, split at {dialect.name}; accept uneven rows with --ragged, "
                    "name another --delimiter, or pass over a title with --skip N"
                )
        cell = cells[index].strip() if index < len(cells) else ""
        if not cell:
            if any(map(str.strip, cells)):
                note("skipped rows with nothing in that column, the first on line {}", line)
            continue
        if cell == heading and [each.strip() for each in cells] == header:
            if _least_width(header) > 1:
                note("skipped line {}, which repeats the header", line)
                continue
            note("line {} repeats the header, and was read as a request", line)
        if plain_quotes and cell[0] == '"' == cell[-1] and len(cell) > 1:
            note("kept the quotes on line {}, as TSV has none; --quotes drops them", line)
        last = row
        yield cell
    if last is None:
        cure = ", or if that line is a request, --no-header" if header else ""
        raise InputError(
            f"column {index + 1} holds no request, in the table that starts on line "
            f"{layout.first[0]}; give another --column{cure}"
        )
    if any(_TOTAL.fullmatch(cell.strip()) for cell in last[1]):
        note("line {} looks like a total, but was read as a request; --limit drops it", last[0])


def _is_uneven(cells: list[str], model: list[str]) -> bool:
    """Whether a row is not blank, and differs in width by more than empty fields at the end."""
    filled = _least_width(cells)
    return filled > 0 and (filled > len(model) or _least_width(model) > len(cells))


def _quoted_alike(cells: list[str], model: list[str], place: int) -> bool:
    """Whether the widths differ only within quotes past the column, as user agents do."""

    def shape(fields: list[str]) -> tuple[list[int], int]:
        quotes = [each.count('"') for each in fields[: place + 1]]
        return quotes, _QUOTED.sub("", " ".join(fields)).count(" ")

    return shape(cells) == shape(model)
