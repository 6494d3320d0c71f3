"""The checker that is proved sound in Coq: see docs/formal.md.

This file and coq/driver.ml only carry a certificate to the proved function and its verdict back.
"""

from __future__ import annotations

import time
from collections.abc import Iterator

from listupdate import InputError
from listverify import checker
from listverify.formal.build import prepare, run

__all__ = ["check", "prepare", "verify"]

_REASONS = {
    "bad-instance": "the swap cost, a request or an operation is out of range",
    "schedule-bad-move": "a move is out of range or out of order",
    "schedule-illegal-move": "the rule {proof.rule} forbids the moves of some step",
    "schedule-costs": "the schedule costs {found}, not {proof.schedule.cost}",
    "counterexample-bad-move": "a move of the counterexample is out of range or out of order",
    "counterexample-costs": "the counterexample costs {found}, not {proof.counterexample.cost}",
    "not-cheaper": (
        "the counterexample costs {proof.counterexample.cost}, "
        "which is not below {proof.lower_bound}"
    ),
    "bad-triangle": "a triangle is out of range or repeats an item",
    "shared-cell": "a triangle shares a cell with another part",
    "bad-tree": (
        "a multiplier is negative, a denominator is not positive, "
        "or a branch is not on an open cell of its part"
    ),
    "proves-only": "the evidence proves the lower bound {found}, not {proof.lower_bound}",
}


def check(
    certificate: checker.Source, progress: checker.OnProgress | None = None
) -> checker.Verdict:
    """Verify a certificate with the proved checker, which is built on first use.

    Raises `FalseClaim` or `Unreadable` as `listverify.check` does, and `InputError` if the checker
    cannot be built or cannot finish.

    Args:
        certificate: The JSON object, or the path of a file that holds it; - is stdin.
        progress: Called often with 0, and with 1 at the end. It may raise, to stop the check.
    """
    return verify(checker.read(certificate), progress)


def verify(
    proof: checker.Certificate, progress: checker.OnProgress | None = None
) -> checker.Verdict:
    """Return the verdict on a certificate that has been read, as `checker.verify` does.

    Args:
        proof: What `checker.read` returned.
        progress: As for `check`.
    """
    progress = progress or (lambda _: None)
    program, started = prepare(lambda _: progress(0)), time.monotonic()
    status, out, err = run([str(program)], " ".join(_words(proof)), lambda: progress(0))
    progress(1)
    answer, _, found = out.strip().partition(" ")
    if status == 0 and answer == "accepted":
        return proof.verdict(time.monotonic() - started)
    if status == 0 and answer in _REASONS:
        raise checker.FalseClaim(_REASONS[answer].format(proof=proof, found=found))
    cause = err or f"exit status {status}"
    raise InputError(f"the formal checker gave no verdict; it may lack memory ({cause})")


def _words(proof: checker.Certificate) -> Iterator[str]:
    """Write the certificate as coq/driver.ml reads it. The program does its own reduction."""
    dynamic = proof.dynamic
    items, requests = (dynamic.initial, []) if dynamic else (proof.items, proof.requests)
    yield f"{proof.rule} {proof.swap_cost} {len(items)} {_numbers(requests)}"
    yield f"{proof.schedule.cost} {_rows(proof.schedule.moves)}"
    yield f"{proof.lower_bound} {len(proof.parts)}"
    for part in proof.parts:
        yield f"{_rows(part.triangles)} {_tree(part.tree)}"
    cheaper = proof.counterexample
    yield f"counterexample {cheaper.cost} {_rows(cheaper.moves)}" if cheaper else "none"
    if dynamic is None:
        yield "static"
        return
    yield f"{'paid' if dynamic.paid else 'free'} {len(dynamic.operations)}"
    numbers = {item: number for number, item in enumerate(items)}
    for kind, item in dynamic.operations:
        yield f"{kind} {numbers.setdefault(item, len(numbers))}"


def _tree(node: checker.Leaf | checker.Branch) -> str:
    if isinstance(node, checker.Leaf):
        return f"leaf {node.denominator} {_numbers(node.multipliers)}"
    return f"branch {node.step} {node.a} {node.b} {_tree(node.yes)} {_tree(node.no)}"


def _numbers(numbers: list[int]) -> str:
    return f"{len(numbers)} {' '.join(map(str, numbers))}"


def _rows(rows: checker.Rows) -> str:
    return f"{len(rows)} {' '.join(' '.join(map(str, row)) for row in rows)}"
