"""Writing the evidence for a ratio in the checker's terms, and checking it from Python."""

from __future__ import annotations

import os
from dataclasses import asdict
from fractions import Fraction
from typing import Any

import numpy as np

from listupdate import InputError
from listupdate.runtime.control import Control
from listverify.checker import FalseClaim, Unreadable, load
from listverify.competitive import checker
from listverify.competitive.game import Game
from listverify.competitive.model import Model
from listverify.competitive.product import BLOCK, Product, Witness
from listverify.graph.work import Array

_MOST_POTENTIALS = 5 * 10**6


def check_certifiable(model: Model) -> None:
    """Refuse a certificate that would be too large to check."""
    if model.large:
        raise InputError(
            "a certificate is for up to 4 items at swap cost 1, or 3 items at swap cost 10; "
            "a larger result is verified by a second pass in integers, without one"
        )


def algorithm_certificate(
    name: str, graph: Product, witness: Witness, value: Array | None, control: Control
) -> dict[str, Any] | None:
    """Return the proof of a ratio from its potentials `value`, unless it is too large."""
    table, model = graph.table, graph.positions.model
    document = _heading(model, "unbounded", None, [])
    potentials = []
    if value is not None:
        if len(value) > _MOST_POTENTIALS:
            return None
        positions, states = np.divmod(graph.keys, len(table))
        distinct, which = np.unique(positions, return_inverse=True)
        works, number = np.unique(graph.positions.rows(distinct), axis=0, return_inverse=True)
        # Nodes with the same renamed work function and state have equal potentials: keep one.
        kept = np.unique(number[which] * len(table) + states, return_index=True)[1]
        for first in range(0, len(kept), BLOCK):
            control.tick(first / len(kept))
            nodes = kept[first : first + BLOCK]
            rows = number[which[nodes]], states[nodes], value[nodes]
            potentials += np.column_stack(rows).tolist()
        constant = additive_constant(value, Fraction(witness.ratio), table.scale)
        document = _heading(model, str(witness.ratio), str(constant), works.tolist())
    algorithm = {
        "name": name,
        "following": table.following.tolist(),
        "moves": table.moves.tolist(),
        "expected_costs": table.costs.tolist() if table.random else None,
        "scale": table.scale,
    }
    sequence = {"prefix": list(witness.prefix), "period": list(witness.period)}
    return document | {"algorithm": algorithm, "potentials": potentials} | sequence


def game_certificate(game: Game, ratio: Fraction, upper: Array, lower: Array) -> dict[str, Any]:
    """Return the proof of the game's value, from both sides' potentials."""
    # Positions with the same renamed work function become one row. The adversary's potentials
    # may differ among them, and the greatest is the one that keeps every inequality true.
    ranked = np.argsort(-lower, kind="stable")
    works, first = np.unique(game.positions.rows(ranked), axis=0, return_index=True)
    kept = ranked[first]
    places = game.best_requests(lower, ratio, kept)
    constant = additive_constant(upper, ratio)
    return _heading(game.model, str(ratio), str(constant), works.tolist()) | {
        "moves": game.moves,
        "potentials": upper[kept].tolist(),
        "adversary": np.column_stack([places, lower[kept]]).tolist(),
    }


def additive_constant(value: Array, ratio: Fraction, scale: int = 1) -> Fraction:
    """Return the start's potential, in units of cost."""
    return Fraction(int(value[0]), (ratio * scale).denominator * scale)


def check_ratio(certificate: dict[str, Any] | str | os.PathLike[str]) -> checker.RatioVerdict:
    """Verify the certificate of a competitive ratio, in exact integers.

    Args:
        certificate: A result's `certificate`, or the path of its file.

    Raises:
        FalseClaim: The evidence falls short.
        Unreadable: This is no such certificate.
    """
    if isinstance(certificate, str | os.PathLike):
        loaded = load(certificate)  # which also unpacks
        certificate = loaded if isinstance(loaded, dict) else {}
    try:
        return checker.check(certificate)
    except checker.FalseClaim as error:
        raise FalseClaim(*error.args) from None
    except checker.Unreadable as error:
        raise Unreadable(*error.args) from None


def _heading(
    model: Model, ratio: str, constant: str | None, works: list[list[int]]
) -> dict[str, Any]:
    claim = {"ratio": ratio, "additive_constant": constant, "work_functions": works}
    return {"format": checker.FORMAT, "version": 1, **asdict(model), **claim}
