"""Inserts and deletes in the input: the signs of `+x` and `-x`, or the words of a column.

They are taken off the entries and kept in `Source.kinds`, so that items are read as ever.
"""

from collections.abc import Hashable, Iterable, Iterator, Sequence
from functools import cache
from typing import Any

from listupdate.problem.operations import Delete, Insert, Kind
from listupdate.reading.advice import Unclear
from listupdate.reading.source import Source
from listupdate.runtime.errors import InputError

SIGNS: dict[str, Kind] = {"+": "insert", "-": "delete", "\u2212": "delete", "\u2013": "delete"}

_STORES = ("put", "set", "write")  # these insert an absent item, and access a present one
_SPELLINGS: dict[Kind, tuple[str, ...]] = {
    "access": ("access", "a", "get", "read", "find", "lookup", "search", "request"),
    "insert": ("insert", "i", "ins", "add", "+", *_STORES),
    "delete": ("delete", "d", "del", "remove", "erase", "evict", "-"),
}
_WORDS = {word: kind for kind, words in _SPELLINGS.items() for word in words}


def by_column(rows: Iterable[Any], source: Source) -> Iterator[Hashable]:
    """Yield the items of rows whose last cell names the operation."""
    meaning = cache(lambda word: _meaning(word, source))
    for *key, word in rows:
        source.lines.append(source.line)
        source.kinds.append(meaning(word))
        yield key[0] if len(key) == 1 else tuple(key)


def by_sign(entries: Iterable[Hashable], source: Source) -> Iterator[str]:
    """Yield the names without their signs. Among `chars`, a sign is an entry of its own."""
    names = map(str, entries)
    for name in names:
        kind = SIGNS.get(name[:1], "access")
        source.lines.append(source.line)
        if kind != "access":
            name = next(names, "").strip() if source.format == "chars" else name[1:].lstrip()
            if not name or name in SIGNS:
                place = where(len(source.kinds), source)
                raise InputError(f"{place} is a sign with no item; write +x or -x")
        source.kinds.append(kind)
        yield name


def _meaning(word: Hashable, source: Source) -> Kind:
    folded = str(word).lower()
    if folded not in _WORDS:
        raise Unclear(
            f"{where(len(source.kinds), source)} is {word!r:.40}, which names no operation; "
            "write access, insert or delete, or choose another --operations",
            {"quotes": True},
        )
    kind: Kind = "access" if folded in _STORES and source.options.insert_misses else _WORDS[folded]
    if folded != kind:
        source.notes.append(f"read {word!r} as {kind}")
    return kind


def as_operations(items: Sequence[Hashable], source: Source) -> Sequence[Hashable]:
    """Put the items together with their kinds again, if the source has any."""
    if not source.kinds:
        return items
    types = {"insert": Insert, "delete": Delete}
    pairs = zip(items, source.kinds, strict=False)  # there may be kinds past --limit
    return [item if kind == "access" else types[kind](item) for item, kind in pairs]


def where(index: int, source: Source) -> str:
    """Name the operation at an index, with its line if the format has lines."""
    if source.lines and source.lines[index]:
        return f"operation {index + 1}, on line {source.lines[index]},"
    return f"operation {index + 1}"
