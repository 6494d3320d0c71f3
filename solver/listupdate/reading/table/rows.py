"""From lines to rows of cells."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from importlib.util import find_spec, module_from_spec
from typing import Any, NamedTuple

from listupdate.reading.account import delimiter_name
from listupdate.reading.advice import Cure
from listupdate.reading.source import Source
from listupdate.runtime import limits
from listupdate.runtime.errors import InputError

SPACES = " "  # as a delimiter: any run of spaces and tabs, as in awk

Line = tuple[int, str]  # its number and its text
Row = tuple[int, list[str]]  # the number of its first line, and its cells

_MOST_CELL_LINES = 100_000
_QUOTED_CELL = r' *"(?:[^"]|"")*+" *'
_TAKE_AS_TEXT = "mend it, or take quotes as plain text with --no-quotes"

# The csv module has one limit on the length of a cell for the whole process. A second instance of
# its C module has a limit of its own, which can be raised with no effect on other code.
_spec: Any = find_spec("_csv")
_csv = module_from_spec(_spec)
_spec.loader.exec_module(_csv)
_csv.field_size_limit(limits.MAX_BYTES)


class Dialect(NamedTuple):
    """How a table is written. `quotes` is None if the user has not said whether it has any."""

    delimiter: str
    quotes: bool | None = None

    @property
    def quoting(self) -> bool:
        """Whether a cell may be in quotes. TSV has none, nor has what awk splits."""
        usual = len(self.delimiter) == 1 and self.delimiter not in ("\t", SPACES)
        return usual if self.quotes is None else self.quotes

    @property
    def name(self) -> str:
        """The delimiter, in words."""
        return delimiter_name(self.delimiter)

    @property
    def cure(self) -> Cure:
        """The option that chooses this delimiter."""
        return {"delimiter": {SPACES: "space", "\t": "tab"}.get(self.delimiter, self.delimiter)}

    def split(self, line: str) -> list[str]:
        """Split a line with no regard to quotes. Past the limit, the rest stays in one piece."""
        if self.delimiter != SPACES:
            return line.split(self.delimiter, limits.MAX_FIELDS)
        if line.isascii():
            return line.split(None, limits.MAX_FIELDS)
        return re.split("[ \t]+", line.strip(" \t"), maxsplit=limits.MAX_FIELDS)


def rows(lines: Iterable[Line], dialect: Dialect, source: Source | None = None) -> Iterator[Row]:
    """Yield the rows, with their cells not yet trimmed. Any notes go to `source`."""
    lines, quoting, split = iter(lines), dialect.quoting, dialect.split
    taken: list[Line] = []  # the lines of the row with quotes that is being parsed
    mark = dialect.delimiter[0]
    parser = _csv.reader(_feed(taken, lines, mark), delimiter=mark, skipinitialspace=True)
    for number, line in lines:
        if len(line) > limits.MAX_FIELDS and len(split(line)) > limits.MAX_FIELDS:
            raise InputError(
                f"line {number} is over the limit of {limits.MAX_FIELDS:,} fields; if each is a "
                "request, use --format tokens"
            )
        if not quoting or '"' not in line:
            yield number, split(line)
            continue
        taken[:] = [(number, line)]
        cells = next(parser)
        if len(taken) > 1:
            _check_joined(taken, len(cells), dialect)
            if source:
                source.note_first("a quoted cell joins lines {} to {}", number, taken[-1][0])
        yield number, cells


def trimmed(table: Iterable[Row]) -> Iterator[Row]:
    """Yield the rows that are not blank, without the spaces around each cell."""
    for number, cells in table:
        if any(cells := [cell.strip() for cell in cells]):
            yield number, cells


def usual_width(table: Iterable[Row]) -> int:
    """Return the commonest number of fields; of two as common, the larger."""
    widths = Counter(len(cells) for _, cells in table)
    return max(widths, key=lambda width: (widths[width], width), default=0)


def _feed(taken: list[Line], more: Iterator[Line], mark: str) -> Iterator[str]:
    """Give the parser each row's first line. If it asks again, it is within quotes: take more."""
    given = 0  # the number of the last line that it was given
    while True:
        if taken[0][0] > given:
            given, line = taken[0]
            yield line
            continue
        number, line = next(more, (0, ""))
        if not line or len(taken) > _MOST_CELL_LINES or line.count(mark) > limits.MAX_FIELDS:
            raise InputError(
                f"line {taken[0][0]} opens a quote that is never closed; {_TAKE_AS_TEXT}"
            )
        taken.append((number, line))
        yield "\n" * (number - given) + line
        given = number


def _check_joined(taken: list[Line], width: int, dialect: Dialect) -> None:
    """Refuse a row of several lines, if a stray quote may have swallowed whole rows."""
    first, last, mark = taken[0][0], taken[-1][0], re.escape(dialect.delimiter)
    cell = rf'(?:{_QUOTED_CELL}|(?! *")[^{mark}\n]*+)'
    if not re.fullmatch(rf"{cell}(?:{mark}{cell})*+", "\n".join(line for _, line in taken)):
        raise InputError(
            f"line {first} opens a quote that is not closed at the end of a cell; {_TAKE_AS_TEXT}"
        )
    whole = all(len(dialect.split(line)) >= width for _, line in taken)
    if dialect.quotes is None and whole and (width > 1 or len(taken) > 2):
        raise InputError(
            f"line {first} opens a quote that closes only on line {last}, and each line could be "
            "a row; join them with --quotes, or keep them apart with --no-quotes"
        )
