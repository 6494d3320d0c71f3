"""Inserts and deletes in the input: the signs of `+x` and `-x`, or the words of a column."""

from collections.abc import Collection, Hashable, Iterable, Iterator, Mapping, Sequence
from typing import Any

from listupdate.problem.operations import Kind
from listupdate.reading.account import Doubt
from listupdate.reading.advice import Unclear
from listupdate.reading.options import Column, as_flags
from listupdate.reading.source import Source
from listupdate.runtime.errors import InputError

_SIGNS: dict[str, Kind] = {"+": "insert", "-": "delete", "\u2212": "delete", "\u2013": "delete"}
_STORES = ("put", "set", "write")  # these insert an absent item, and access a present one
_SPELLINGS: dict[Kind, tuple[str, ...]] = {
    "access": ("access", "a", "get", "read", "find", "lookup", "search", "request"),
    "insert": ("insert", "i", "ins", "add", "+", *_STORES),
    "delete": ("delete", "d", "del", "remove", "erase", "evict", "-"),
}
_WORDS = {word: kind for kind, words in _SPELLINGS.items() for word in words}


class Operations:
    """Takes the operations off a reader's entries, and keeps the kind and the line of each."""

    def __init__(self, source: Source) -> None:
        self._source = source
        self.kinds: list[Kind] = []
        self.lines: list[int] = []

    def by_column(self, rows: Iterable[Any]) -> Iterator[Hashable]:
        """Yield the items of rows whose last cell names the operation."""
        known: dict[Hashable, Kind] = {}
        for *key, word in rows:
            if word not in known:
                known[word] = self._meaning(word)
            self._add(known[word])
            yield key[0] if len(key) == 1 else tuple(key)

    def by_sign(self, entries: Iterable[Hashable], characters: bool) -> Iterator[str]:
        """Yield the names without their signs. Of `characters`, a sign is one of its own."""
        names = map(str, entries)
        for name in names:
            kind = _SIGNS.get(name[:1], "access")
            if kind != "access":
                name = next(names, "").strip() if characters else name[1:].lstrip()
                if not name or name in _SIGNS:
                    place = where(len(self.kinds), self._source.line)
                    raise InputError(f"{place} is a sign with no item; write +x or -x")
            self._add(kind)
            yield name

    def _add(self, kind: Kind) -> None:
        self.kinds.append(kind)
        self.lines.append(self._source.line)

    def _meaning(self, word: Hashable) -> Kind:
        folded = str(word).lower()
        if folded not in _WORDS:
            raise Unclear(
                f"{where(len(self.kinds), self._source.line)} is {word!r:.40}, which names no "
                "operation; write access, insert or delete, or choose another --operations",
                {"quotes": True},
            )
        stores = folded in _STORES and self._source.options.insert_misses
        kind: Kind = "access" if stores else _WORDS[folded]
        if folded != kind:
            self._source.notes.append(f"read {word!r} as {kind}")
        return kind


def where(index: int, line: int) -> str:
    """Name the operation at an index, with its line unless that is 0."""
    return f"operation {index + 1}" + (f", on line {line}," if line else "")


def signs_hint(names: Collection[str]) -> str | None:
    """Return a note if some of these distinct names look like `+x` or `-x`."""
    for name in sorted(name for name in names if name[:1] in _SIGNS and name[1:2].isalnum()):
        negative = name[0] != "+" and name[1].isdecimal()
        if not negative or name[1:] in names:
            return f"{name!r:.40} was read as an item; with --dynamic it {_SIGNS[name[0]]}s one"
    return None


def words_hint(first: Sequence[Hashable]) -> str | None:
    """Return a note if the first requests look like lines such as `insert 5`, or their words."""
    words = [_WORDS.get(str(item).partition(" ")[0].lower()) for item in first]
    letters = any(len(str(item)) == 1 and str(item).islower() for item in first[::2])
    in_turn = all(words[::2]) and not all(words) and not letters
    on_lines = all(words) and all(" " in str(item) for item in first)
    if (in_turn and len(set(words[::2])) > 1) or (on_lines and len(set(words)) > 1):
        return "for an operation and an item a line, give --format csv --operations 1 --column 2"
    return None


def note_column(source: Source, columns: Mapping[Column, Iterable[object]]) -> None:
    """Point out a column whose first cells all name operations, of several kinds."""
    for name, cells in columns.items() if source.options.operations is None else ():
        kinds = {_WORDS.get(str(cell).lower()) for cell in cells}
        if len(kinds) > 1 and None not in kinds and name not in source.options.keys:
            flags = as_flags({"operations": name})
            source.notes.append(Doubt(f"a column names inserts or deletes; {flags} reads them"))
