"""What `--unlisted drop`, `--top` and `--bwt` do to the requests."""

from collections import Counter
from collections.abc import Hashable, Iterable, Sequence

from listupdate.runtime.errors import InputError
from listupdate.runtime.labels import counted


def keep_listed(
    requests: Sequence[Hashable], initial: Iterable[Hashable], notes: list[str]
) -> list[Hashable]:
    """Return the requests that are for items of the list."""
    kept = list(filter(set(initial).__contains__, requests))
    if requests and not kept:
        raise InputError(
            f"no request is for an item of the list (the first is for {requests[0]!r:.40}); "
            "give another --list"
        )
    if dropped := len(requests) - len(kept):
        notes.append(f"dropped {counted(dropped, 'request')} to unlisted items")
    return kept


def keep_top(
    requests: Sequence[Hashable], initial: Sequence[Hashable] | None, count: int, notes: list[str]
) -> tuple[list[Hashable], list[Hashable] | None]:
    """Keep the `count` most requested items. Ties go to the item that is requested first."""
    counts = Counter(requests)
    counts.update(dict.fromkeys(initial or (), 0))
    top = {item for item, _ in counts.most_common(min(count, len(counts)))}
    kept = list(filter(top.__contains__, requests))
    notes.append(
        f"kept the {counted(len(top), 'most requested item')}: "
        f"{len(kept)} of {counted(len(requests), 'request')}"
    )
    return kept, None if initial is None else list(filter(top.__contains__, initial))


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
