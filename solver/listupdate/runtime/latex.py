"""LaTeX that needs no package, and no font beyond Computer Modern."""

import unicodedata

# Widths are in ems of \footnotesize, and rounded up.
LINE = 38.5  # an article's text, at any of its type sizes
CHARACTER, _GREEK_LETTER, GUTTER = 0.54, 0.9, 0.7
MOST_LINES = 44  # of one tabular, which cannot break across pages
BEGIN = rf"\begingroup\footnotesize\setlength{{\tabcolsep}}{{{GUTTER / 2}em}}"

_SIGNS = {char: rf"\char{ord(char)}{{}}" for char in "\\{}^~_$"}
_SIGNS |= {char: f"\\{char}" for char in "#%&"}
_SIGNS |= {char: f"{{}}{char}" for char in "`'-<>,"}  # these would join into ligatures
_ACCENTS = dict(
    zip("\u0300\u0301\u0302\u0303\u0304\u0306\u0308\u030c\u0327", "`'^~=u\"vc", strict=True)
)
_GREEK_NAMES = (
    "alpha beta gamma delta varepsilon zeta eta theta iota kappa lambda mu nu xi - pi rho varsigma "
    "sigma tau upsilon varphi chi psi omega"
)
_GREEK = {chr(0x3B1 + n): f"\\{name}" for n, name in enumerate(_GREEK_NAMES.split())}
_GREEK |= {
    letter.upper(): "\\" + name.removeprefix("\\").removeprefix("var").capitalize()
    for letter, name in _GREEK.items()
    if letter in "γδθλξπσυφψω"
}
# The rest look like Latin letters. In italics they stay apart from those, which are in typewriter.
_GREEK |= dict(zip("ΑΒΕΖΗΙΚΜΝΟΡΤΧο", "ABEZHIKMNOPTXo", strict=True))  # noqa: RUF001


def standalone(body: str) -> str:
    """Wrap LaTeX so that it compiles by itself, and can still be input into a document."""
    return "\n".join(
        [
            r"\expandafter\ifx\csname @nodocument\endcsname\relax\else % not yet in a document",
            r"  \documentclass{article}\def\endoftable{\end{document}}\begin{document}\fi",
            body,
            r"\csname endoftable\endcsname",
        ]
    )


def text_width(text: str) -> float:
    """Return the width of text in typewriter type."""
    return sum(character(char)[1] for char in text)


def character(char: str) -> tuple[str, float]:
    """Return a character's LaTeX and width. One that the fonts lack is written as in Python."""
    decomposed = unicodedata.normalize("NFD", char)
    letter, accent = decomposed[0], decomposed[1:]
    if char.isascii():
        return _SIGNS.get(char, char), CHARACTER
    if char in _GREEK:
        return f"${_GREEK[char]}$", _GREEK_LETTER
    if letter in _GREEK and accent == "\u0301":
        return rf"$\acute{{{_GREEK[letter]}}}$", _GREEK_LETTER
    if letter.isascii() and letter.isalpha() and accent in _ACCENTS:
        return f"\\{_ACCENTS[accent]}{{{letter}}}", CHARACTER
    escape = ascii(char)[2:-1]
    return _SIGNS["\\"] + escape, CHARACTER * (1 + len(escape))
