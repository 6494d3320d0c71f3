"""Parsing JSON. Python needs 20 times the size of `[[],[],...]`, so a text is measured first."""

import json
import math
import re
from collections import Counter
from collections.abc import Iterator
from numbers import Integral
from typing import Any

from listupdate.reading.advice import Unclear
from listupdate.reading.decoding import cleaned
from listupdate.reading.sequences import blocks
from listupdate.reading.source import Source
from listupdate.runtime import limits
from listupdate.runtime.errors import InputError

CERTIFICATE_FORMAT = "listupdate-certificate"

_STRING = r'"(?:[^"\\]++|\\.)*+"'
_ENTRY = rf'(?:\s*+(?:{_STRING}|[^\s,"\[\]{{}}]++)\s*+,)'  # a plain value that is not the last
_REQUESTS = re.compile(r'\A\s*\[|"requests"\s*:\s*\[')
_VALUES_A_MOVE = 3  # a certificate is mostly moves and triangles, which are short arrays


def parse_document(source: Source) -> Any:
    """Parse a whole file. Of too many requests, only those up to just past `--limit` are kept."""
    text, name, limit = source.text, source.name, source.options.limit
    if source.cut:
        raise source.too_large()
    if not text or text.isspace():
        raise InputError(f"{name} is empty")
    if text.count(",") >= limits.MAX_REQUESTS and (array := _REQUESTS.search(text)):
        start = array.end()
        if surplus := re.compile(f"{_ENTRY}{{{limits.MAX_REQUESTS},}}+").match(text, start):
            if limit is None or limit > limits.MAX_REQUESTS:
                raise source.too_many()
            kept = re.compile(f"{_ENTRY}{{{limit}}}+").match(text, start) or surplus
            text = text[: kept.end()] + text[surplus.end() :]
    return parse_value(text, name)


def parse_value(text: str, name: str, line: int = 1) -> Any:
    """Parse one value, which starts on this line of the source. Its strings stay as they are."""
    if len(text) > limits.MAX_NESTED:
        _check_size(text, name)
    try:
        try:
            return _DECODER.decode(text)
        except json.JSONDecodeError as error:
            if cleaned(stray := text[error.pos : error.pos + 1]) == stray:
                raise
            # Text from a web page has no-break spaces between its values.
            return _DECODER.decode(re.sub(rf"({_STRING})|[^\0-~]", _clean_outside, text))
    except json.JSONDecodeError as error:
        place = f"{name} is not valid JSON at line {line + error.lineno - 1}, column {error.colno}"
        if error.msg == "Extra data":
            raise InputError(
                f"{place}: a second value begins; give one instance at a time, or read JSON Lines "
                "with --column KEY"
            ) from None
        if re.match(r"""\s*\[[^\[\]{}"]{0,9999}\]\s*$""", text):  # as Python or NumPy prints it
            raise Unclear(f"{place}: {error.msg}", {"format": "tokens"}) from None
        raise InputError(f"{place}: {error.msg}") from None
    except RecursionError:
        raise InputError(f"{name} is nested too deeply to be an instance") from None
    except InputError as error:
        raise InputError(f"{error} in the value that starts on line {line}") from None
    except ValueError:
        raise InputError(f"{name} holds a number with too many digits") from None


def is_item(value: object) -> bool:
    """Whether JSON can hold this as an item: a string or a finite number."""
    if isinstance(value, float):
        return math.isfinite(value)
    return isinstance(value, str | Integral) and not isinstance(value, bool)


def shown(value: object) -> str:
    """Name a value that is no item."""
    return "nested" if isinstance(value, list | dict) else json.dumps(value)


def _clean_outside(found: re.Match[str]) -> str:
    return found[1] or cleaned(found[0])


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    document = dict(pairs)
    if len(document) < len(pairs):
        repeated = Counter(key for key, _ in pairs).most_common(1)[0][0]
        raise InputError(f"the JSON key {repeated!r} appears twice")
    return document


_DECODER = json.JSONDecoder(object_pairs_hook=_without_repeats)


def _check_size(text: str, name: str) -> None:
    """Refuse a text with more arrays, objects or values than an instance or a certificate has."""
    certificate = f'"{CERTIFICATE_FORMAT}"' in text
    nested = limits.MAX_REQUESTS if certificate else limits.MAX_NESTED
    values = limits.MAX_REQUESTS + nested * (_VALUES_A_MOVE if certificate else 1)
    for signs, most, things in (("{[", nested, "arrays and objects"), (",", values, "values")):
        if sum(map(text.count, signs)) <= most:
            continue
        found = 0
        for piece in _outside_strings(text):
            found += sum(map(piece.count, signs))
            if found > most:
                raise InputError(
                    f"{name} is over the limit of {most:,} JSON {things}; give the requests as "
                    "one flat array, or as JSON Lines with --column KEY"
                )


def _outside_strings(text: str) -> Iterator[str]:
    """Yield the text without its strings, in pieces."""
    inside = False
    for block in blocks(text, re.compile(r"(?s)(?<!\\)(?=.)")):
        parts = block.replace("\\\\", "").replace('\\"', "").split('"')
        yield "".join(parts[1::2] if inside else parts[::2])
        if len(parts) % 2 == 0:  # the block has an odd number of quotes
            inside = not inside
