"""Notes on requests that were read as written, but may not be what their author meant."""

import re
import unicodedata
from collections import Counter
from collections.abc import Collection, Hashable, Mapping, Sequence
from itertools import islice, pairwise

from listupdate.reading.decoding import cleaned
from listupdate.reading.names import cells_of, number_values
from listupdate.reading.operations import SIGNS
from listupdate.reading.sequences import numbered_lines, tokens
from listupdate.reading.source import Source
from listupdate.runtime.labels import counted, listed

_MISSING = {"NA", "N/A", "n/a", "#N/A", "<NA>", "NaN", "nan", "NaT", "NULL", "null", "None", r"\N"}
_NUMBERS = re.compile(r"[0-9]++(\s++[0-9]++|[,;]\s*+[0-9]++[,;]\s*+[0-9]++)[0-9\s,;]*")
# A bracket that is not closed, a name of nothing but marks, or the index that R prints first.
_PUNCTUATION = re.compile(r"^\w*[\[({<⟨](?!.*[\])}>⟩])|^\W+$|^\[1\]$")
_FIRST_LINES = 20


def note_lines(requests: Sequence[Hashable], source: Source) -> None:
    """Point out lines that were read as one request each, but may be several, or a count."""
    if source.format in ("lines", "csv") and source.options.limit != 1:
        first = requests[:_FIRST_LINES]
        numbers = 2 * sum(bool(_NUMBERS.fullmatch(str(item))) for item in first) > len(first)
        one_line = len(requests) == 1 and "\n" not in source.clean.strip()
        one_row = one_line and len(list(islice(tokens(source.clean), 3))) > 2
        if one_row or (numbers and not source.options.columns):
            source.doubt("if a line holds several requests, give --format tokens")
    if source.format in ("lines", "tokens") and source.options.limit is None:
        left = len(requests)
        for number, line in islice(numbered_lines(source.clean[:10_000]), _FIRST_LINES):
            left -= len(list(tokens(line))) if source.format == "tokens" else 1
            if left > 3 and line.strip() == str(left):
                source.doubt(f"line {number} may count the requests; --skip {number} starts there")


def note_names(requests: Sequence[Hashable], source: Source) -> None:
    """Point out two spellings of one name, missing values, and text that may be no request."""
    counts = Counter(requests)
    if not any(isinstance(item, str) for item in counts):
        return
    values = number_values(counts)[0]
    if pair := twins(counts, {} if _are_codes(counts) else values):  # the code 1e3 is not 1000
        one, other = pair
        source.doubt(
            f"{one!r:.40} and {other!r:.40} are spelled differently, so they are two items"
        )
    words, first = [item for item in counts if item not in values], requests[0]
    if str(first).startswith("#"):
        source.doubt(f"the first request is {first!r:.40}: # starts no comment here; see --skip N")
    elif stray := [item for item in requests[:3] if _PUNCTUATION.search(str(item))]:
        source.doubt(f"{stray[0]!r:.40} was read as an item, though it may be punctuation")
    elif words and 2 * sum(counts[word] for word in words) < len(requests):
        others = counted(len(words), "other item")
        source.doubt(f"kept {others} among the numbers: {listed(words, 5)}")
    if missing := [word for word in words if not _MISSING.isdisjoint(cells_of(word))]:
        source.doubt(
            f"{missing[0]!r:.40} was read as an item, but may stand for a missing value; "
            "to drop it, leave it out of --list and give --unlisted drop"
        )


def note_order(order: Sequence[Hashable], source: Source) -> None:
    """Point out a sorted order that rests on a guess about which names are which numbers."""
    if not any(isinstance(item, str) for item in order):
        return
    values, rival = number_values(order)
    numbers = [item for item in order if item in values]
    if rival.keys() == values.keys():
        for a, b in pairwise(numbers):
            if rival[a] > rival[b]:
                source.doubt(
                    f"sorted {a!r} before {b!r}, which is wrong if the decimal mark is a comma; "
                    "--list gives the order"
                )
                break
    if numbers and _are_codes(order) and order != sorted(order, key=str):
        source.doubt(
            f"sorted names such as {numbers[0]!r:.40} as decimal numbers, before any others; "
            "--order text sorts all as text"
        )


def _are_codes(items: Collection[Hashable]) -> bool:
    """Whether names mix digits and letters, and are all hexadecimal or all of one length."""
    names = [item for item in items if isinstance(item, str) and item.isalnum()]
    text, lengths = "".join(names), set(map(len, names))
    if len(names) < len(items) or text.isdecimal() or all(name[:2] == "0x" for name in names):
        return False
    return max(lengths) > 1 and (len(lengths) == 1 or bool(re.fullmatch("[0-9A-Fa-f]+", text)))


def about_signs(requests: Sequence[Hashable], source: Source) -> str | None:
    """Return a note if static requests look like `+x` or `-x`, or if no dynamic one does."""
    if source.certificate:
        return None
    if source.is_dynamic:
        options = source.options
        plain = set(source.kinds) == {"access"} and not (
            options.insert_misses or options.operations
        )
        return "found no +x or -x; --operations C reads them from a column" if plain else None
    names = set(map(str, set(requests)))
    for name in sorted(name for name in names if name[:1] in SIGNS and name[1:2].isalnum()):
        negative = name[0] != "+" and name[1].isdecimal()
        if not negative or name[1:] in names:
            return f"{name!r:.40} was read as an item; with --dynamic it {SIGNS[name[0]]}s one"
    return None


def twins(
    items: Collection[Hashable], values: Mapping[Hashable, object] | None = None
) -> tuple[Hashable, Hashable] | None:
    """Return the first two of these distinct items that spell the same name or number."""
    values = number_values(items)[0] if values is None else values
    spellings: dict[object, Hashable] = {}
    for item in items:
        key = values[item] if item in values else _folded(str(item))
        if (other := spellings.setdefault(key, item)) != item:
            return other, item
    return None


def _folded(name: str) -> str:
    folded = " ".join(unicodedata.normalize("NFKC", cleaned(name)).casefold().split())
    return folded.strip(".\"'") or folded
