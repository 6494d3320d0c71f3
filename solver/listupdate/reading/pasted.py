"""A list pasted from Python, NumPy or JSON in place of `--requests` or `--list`."""

from __future__ import annotations

import json
import re
import warnings
from collections.abc import Hashable
from contextlib import suppress

from listupdate.reading.decoding import cleaned
from listupdate.reading.json_text import is_item
from listupdate.reading.sequences import SEPARATOR
from listupdate.runtime.errors import InputError

_QUOTED = r""""(?:[^"\\]|\\.)*+"|'(?:[^'\\]|\\.)*+'"""
_BARE = r"""[^\s,;'"()\[\]{}]++"""
_ENTRY = re.compile(f"{_QUOTED}|{_BARE}")
# NumPy separates by spaces, so Python's parser would not do: it joins 'a' 'b' into 'ab'.
_ENTRIES = re.compile(rf"\s*(?:(?:{_ENTRY.pattern})(?:\s*[,;]\s*|\s+|$))*+")
_NO_ITEMS = ("None", "null", "True", "true", "False", "false", "nan", "NaN", "inf", "...")


def pasted_list(text: str, option: str) -> list[Hashable] | None:
    """Return the items of `[3, 1]`, `('a', 'b')` or `[a b]`, or None if the text is no such list.

    Brackets can also be requests, as in `[ab]` and `( ) ( )`.
    """
    text = text.strip()
    brackets, inner = text[:1] + text[-1:], text[1:-1]
    several = SEPARATOR.search(inner) is not None
    if brackets != "[]" and not (brackets in ("()", "{}") and "," in inner):
        return None
    if not _ENTRIES.fullmatch(inner):
        if brackets == "[]" and several:
            raise InputError(
                f"{option} is in brackets, but is no flat list of strings and numbers; mend it, "
                "or take the brackets as part of the requests with --format tokens"
            )
        return None
    entries = _ENTRY.findall(inner)
    items = [_item(entry, option) for entry in entries]
    return None if not several and items and items == entries else items


def _item(entry: str, option: str) -> Hashable:
    if entry not in _NO_ITEMS:
        with suppress(ValueError):
            if is_item(value := json.loads(entry)):
                return value  # type: ignore[no-any-return]
        if entry[0] not in "'\"":
            return cleaned(entry)
        from ast import literal_eval

        with suppress(ValueError, SyntaxError), warnings.catch_warnings(action="ignore"):
            return str(literal_eval(entry))
    raise InputError(f"{option} holds {entry:.40}, which is not a string or a number")
