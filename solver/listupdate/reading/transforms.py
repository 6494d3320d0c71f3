"""What `--top` and `--bwt` do to the requests."""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable, Iterable, Sequence


def most_requested(
    requests: Iterable[Hashable], initial: Iterable[Hashable], count: int
) -> set[Hashable]:
    """Return the `count` most requested items. Ties go to the item that is requested first."""
    counts = Counter(requests)
    counts.update(dict.fromkeys(initial, 0))
    return {item for item, _ in counts.most_common(min(count, len(counts)))}


def burrows_wheeler(requests: Sequence[Hashable], alphabet: Sequence[Hashable]) -> list[Hashable]:
    """Return the last column of the sorted rotations, with no end marker: banana gives nnbaaa.

    Prefix doubling: `rank` orders the rotations by their first `width` items. Once doubling
    splits no class, the rotations within a class are equal, and so are their last items.
    """
    import numpy as np

    index = {item: number for number, item in enumerate(alphabet)}
    codes = np.fromiter(map(index.__getitem__, requests), np.int64, len(requests))
    rank, classes, width = codes, len(alphabet), 1
    while classes < len(codes):
        distinct, rank = np.unique(rank * classes + np.roll(rank, -width), return_inverse=True)
        if len(distinct) == classes:
            break
        classes, width = len(distinct), 2 * width
    return [alphabet[code] for code in np.roll(codes, 1)[np.argsort(rank)].tolist()]
