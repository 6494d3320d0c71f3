"""An explanation's two schedules side by side, as rows of text and as a LaTeX table."""

from __future__ import annotations

from collections.abc import Collection, Iterator

from listupdate import Schedule
from listverify.instances import speller

_ESCAPES = {char: rf"\char{ord(char)}{{}}" for char in "\\{}^~_"}
_ESCAPES |= {char: f"\\{char}" for char in "#$%&"}
_ESCAPES |= {char: f"{{}}{char}" for char in "`'-<>,"}  # these would join into ligatures
_COSTS = ("swaps", "access", "total")


def header(moves: str) -> list[str]:
    """Name the columns of `rows`."""
    return ["step", "request", "", "optimal", *_COSTS, moves, *_COSTS]


def rows(optimal: Schedule, restricted: Schedule, marked: Collection[int]) -> Iterator[list[str]]:
    """Yield for each request the order, costs and running total of both. `*` marks a step."""
    spell, marked = speller(optimal.instance.initial), set(marked)
    totals = [0, 0]
    for number, steps in enumerate(zip(optimal, restricted, strict=True)):
        row = [str(number + 1), spell([steps[0].request]), "*" if number in marked else ""]
        for side, step in enumerate(steps):
            totals[side] += step.reorder_cost + step.access_cost
            row += [spell(step.order), *map(str, (step.reorder_cost, step.access_cost))]
            row.append(str(totals[side]))
        yield row


def latex(optimal: Schedule, restricted: Schedule, marked: Collection[int]) -> str:
    """Return the rows as a `tabular` that needs no package."""
    lines = [
        r"\begin{tabular}{rl|clrrr|lrrr}",
        " & ".join(header(restricted.rule)) + r" \\",
        r"\hline",
    ]
    for row in rows(optimal, restricted, marked):
        for column in (1, 3, 7):
            row[column] = rf"\texttt{{{row[column].translate(str.maketrans(_ESCAPES))}}}"
        row[2] = row[2] and r"$\ast$"
        lines.append(" & ".join(row) + r" \\")
    return "\n".join([*lines, r"\end{tabular}"])
