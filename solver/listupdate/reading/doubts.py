"""Notes on names that were read as written, but may not be what their author meant."""

import re
import unicodedata
from collections import Counter
from collections.abc import Collection, Hashable, Iterator, Mapping, Sequence

from listupdate.reading.decoding import cleaned
from listupdate.reading.names import cells_of, number_values
from listupdate.runtime.labels import counted, listed

_MISSING = {"NA", "N/A", "n/a", "#N/A", "<NA>", "NaN", "nan", "NaT", "NULL", "null", "None", r"\N"}
_NUMBERS = re.compile(r"[0-9]++(\s++[0-9]++|[,;]\s*+[0-9]++[,;]\s*+[0-9]++)[0-9\s,;]*")
_PUNCTUATION = re.compile(r"^\w*[\[({<⟨](?!.*[\])}>⟩])|^\W+$")


def doubts(requests: Sequence[Hashable]) -> Iterator[str]:
    """Point out two spellings of one name, missing values, and text that may be no request."""
    counts = Counter(requests)
    if not any(isinstance(item, str) for item in counts):
        return
    values = number_values(counts)[0]
    if pair := twins(counts, values):
        yield f"{pair[0]!r:.40} and {pair[1]!r:.40} are spelled differently, so they are two items"
    words = [item for item in counts if item not in values]
    if str(requests[0]).startswith("#"):
        yield f"the first request is {requests[0]!r:.40}: # starts no comment here; see --skip N"
    elif stray := [item for item in requests[:3] if _PUNCTUATION.search(str(item))]:
        yield f"{stray[0]!r:.40} was read as an item, though it may be punctuation"
    elif words and 2 * sum(counts[word] for word in words) < len(requests):
        yield f"kept {counted(len(words), 'other item')} among the numbers: {listed(words, 5)}"
    if missing := [word for word in words if not _MISSING.isdisjoint(cells_of(word))]:
        yield (
            f"{missing[0]!r:.40} was read as an item, but may stand for a missing value; "
            "to drop it, leave it out of --list and give --unlisted drop"
        )


def look_like_rows(requests: Sequence[Hashable]) -> bool:
    """Whether lines that were read as one request each are mostly rows of numbers."""
    first = requests[:20]
    return 2 * sum(bool(_NUMBERS.fullmatch(str(item))) for item in first) > len(first)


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
