"""Notes on names that were read as written, but may not be what their author meant."""

from __future__ import annotations

import unicodedata
from collections import Counter
from collections.abc import Hashable, Iterator, Sequence

from listupdate.reading.decoding import cleaned
from listupdate.reading.names import number_values
from listupdate.runtime.labels import counted, listed


def oddities(requests: Sequence[Hashable]) -> Iterator[str]:
    """Point out two spellings of one name, words among numbers, and a leading # or [."""
    counts = Counter(requests)
    if not any(isinstance(item, str) for item in counts):
        return
    values = number_values(counts)[0]
    spellings: dict[object, Hashable] = {}
    for item in counts:
        key = values[item] if item in values else _folded(str(item))
        if (other := spellings.setdefault(key, item)) != item:
            yield f"{other!r:.40} and {item!r:.40} are spelled differently, so they are two items"
            break
    words = [item for item in counts if item not in values]
    if str(requests[0]).startswith("#"):
        yield f"the first request is {requests[0]!r:.40}: # starts no comment in this format"
    elif "[" in str(requests[0]) and "]" not in str(requests[0]):
        yield f"the first request is {requests[0]!r:.40}: [ starts no list in this format"
    elif words and 2 * sum(counts[word] for word in words) < len(requests):
        yield f"kept {counted(len(words), 'other item')} among the numbers: {listed(words, 5)}"


def _folded(name: str) -> str:
    folded = " ".join(unicodedata.normalize("NFKC", cleaned(name)).casefold().split())
    return folded.strip(".\"'") or folded
