"""The formats that are a bare sequence of requests. Each reads only as far as it is asked to."""

import re
from collections.abc import Iterator
from itertools import chain, compress

SEPARATOR = re.compile(r"[\s,;]")
_LINE_END = re.compile("\n")
_BLOCK = 2**20


def blocks(text: str, boundary: re.Pattern[str]) -> Iterator[str]:
    """Cut text into large pieces that end at a boundary, and leave that boundary out."""
    start = 0
    while found := boundary.search(text, start + _BLOCK):
        yield text[start : found.start()]
        start = found.end()
    yield text[start:]


def numbered_lines(text: str) -> Iterator[tuple[int, str]]:
    """Yield each line that is not blank, as it stands, after its number."""
    return chain.from_iterable(_numbered_blocks(text))


def _numbered_blocks(text: str) -> Iterator[Iterator[tuple[int, str]]]:
    number = 1
    for block in blocks(text, _LINE_END):
        if not block.isspace():
            split = block.split("\n")
            yield compress(enumerate(split, number), map(str.strip, split))
        number += block.count("\n") + 1


def lines(text: str) -> Iterator[str]:
    """Yield each line that is not blank, without the spaces around it."""
    filled = (block.split("\n") for block in blocks(text, _LINE_END) if not block.isspace())
    return filter(None, map(str.strip, chain.from_iterable(filled)))


def chars(text: str) -> Iterator[str]:
    """Yield each character, but for line ends and the spaces around a line."""
    return chain.from_iterable(lines(text))


def letters(text: str) -> Iterator[str]:
    """Yield the letters a-z of the text in lower case."""
    pieces = blocks(text, re.compile("(?=.)"))
    return chain.from_iterable(re.sub("[^a-z]+", "", piece.lower()) for piece in pieces)


def tokens(text: str) -> Iterator[str]:
    """Yield the pieces between white space, commas and semicolons."""
    return chain.from_iterable(
        block.replace(",", " ").replace(";", " ").split() for block in blocks(text, SEPARATOR)
    )
