"""A list as Python, NumPy, R, JSON or a paper prints it, on the command line or in a file."""

import json
import re
import warnings
from collections.abc import Hashable, Iterable, Iterator
from contextlib import suppress
from functools import cache

from listupdate.reading.decoding import cleaned
from listupdate.reading.json_text import is_item
from listupdate.reading.sequences import SEPARATOR, lines
from listupdate.runtime.errors import InputError

_ARROW = r"(?:--?>|=>|[→⇒⟶]|\\to\b|\\rightarrow\b)"
_QUOTED = r""""(?:[^"\\]|\\.)*+"|'(?:[^'\\]|\\.)*+'|“[^”]*+”|\u2018[^\u2019]*+\u2019"""
_LETTER = r"""[^\s,;'"()\[\]{}]"""  # of a name that has no quotes
_ENTRY = rf"np\.\w+\((?:{_QUOTED}|{_LETTER}++)\)|{_QUOTED}|{_LETTER}++"  # as in np.int64(3)
# NumPy separates by spaces, so Python's parser would not do: it joins 'a' 'b' into 'ab'.
_ENTRIES = rf"\s*(?:(?:{_ENTRY})(?:\s*[,;]\s*|\s+|$))*+"
_LINK = rf"{_QUOTED}|(?:(?!{_ARROW}){_LETTER})++"
_CHAIN = rf"\s*(?:(?:{_LINK})\s*{_ARROW}\s*)++(?:{_LINK})\s*"  # a -> b -> c
_OPENING = r"[\[({<=>⟨\u2329\u3008\u2039\\→⇒⟶]"  # one of these comes early in any pasted list
_ASSIGNMENT = r"\$?\s*(?P<name>[\\\w.]+\s*(?:=(?!>)|<-)\s*)?"  # as in LaTeX's "$\sigma = "
_WRAPPERS = (
    r"[\w.]+\(\s*\[(.*)\](?:,\s*\w+=[^\[\]]*)?\)",  # array([3, 1], dtype=int32)
    r"\[(.*)\]",
    r"(?:c|list)?\((.*)\)",  # a tuple, or R's c(3, 1)
    r"\\?\{(.*?)\\?\}",  # braces, which LaTeX escapes
    r"[<⟨\u2329\u3008\u2039](.*)[>⟩\u232a\u3009\u203a]",
    r"(?:\\left)?\\langle(.*?)(?:\\right)?\\rangle",
)
_NO_ITEM = r"None|null|[Tt]rue|[Ff]alse|nan|NaN|inf|\.\.+|…|\\[lc]?dots"


def pasted_list(text: str, name: str) -> Iterator[Hashable] | None:
    """Return the items of `[3, 1]`, `c(1, 2)` or `a -> b`, or None if the text is no such list."""
    if not re.search(_OPENING, text[:10_000]):
        return None
    text = text.strip()
    entries = _r_vector(text) if text.startswith("[1] ") else _entries(text)
    return None if entries is None else map(cache(lambda entry: _item(entry, name)), entries)


def _entries(text: str) -> Iterable[str] | None:
    """Split a list. Brackets can also be requests, as in `[ab]`, `( ) ( )` and `<s> a </s>`."""
    prefix = re.match(_ASSIGNMENT, text)
    assert prefix
    core = text[prefix.end() :].removesuffix(".").rstrip("$; ")
    wrapped = next(filter(None, (re.fullmatch(each, core, re.DOTALL) for each in _WRAPPERS)), None)
    inner = wrapped[1] if wrapped else core
    if re.fullmatch(_CHAIN, inner):
        return (found[1] for found in re.finditer(f"{_ARROW}|({_LINK})", inner) if found[1])
    if not wrapped:
        is_list = prefix["name"] and "," in inner and "=" not in inner
    elif core[0] == "<" and re.search("[<>]", inner):
        is_list = False
    elif SEPARATOR.search(inner) and inner.strip():
        is_list = True
    else:  # of one entry or none, which must be a number or in quotes
        is_list = core[0] not in "({<" and re.fullmatch(rf"\s*|-?[0-9.]+|{_QUOTED}", inner)
    if is_list and re.fullmatch(_ENTRIES, inner):
        return (found[0] for found in re.finditer(_ENTRY, inner))
    return None


def _r_vector(text: str) -> list[str] | None:
    """Split a vector as R prints it: each line starts with the index of its first entry."""
    entries: list[str] = []
    for line in lines(text):
        index, _, rest = line.partition(" ")
        if index != f"[{len(entries) + 1}]" or not re.fullmatch(_ENTRIES, rest):
            return None
        entries += re.findall(_ENTRY, rest)
    return entries


def _item(entry: str, name: str) -> Hashable:
    if entry.startswith("np.") and entry.endswith(")"):
        entry = entry[entry.index("(") + 1 : -1]
    if entry[0] in "“\u2018" and entry[-1] in "”\u2019":
        return entry[1:-1]
    if entry == "-0":  # the delete of item 0
        return entry
    if not re.fullmatch(_NO_ITEM, entry):
        with suppress(ValueError):  # NumPy writes a whole float as 4., and R an integer as 4L
            if is_item(value := json.loads(re.sub(r"^(-?[0-9]+)[.L]$", r"\1", entry))):
                return value  # type: ignore[no-any-return]
        if entry[0] not in "'\"":
            return cleaned(entry)
        from ast import literal_eval

        with suppress(ValueError, SyntaxError), warnings.catch_warnings(action="ignore"):
            return str(literal_eval(entry))
    raise InputError(f"{name} holds {entry:.40}, which is not a string or a number")
