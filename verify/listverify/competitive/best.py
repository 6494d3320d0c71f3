"""`best_ratio`: the least ratio that a deterministic online algorithm can have."""

from __future__ import annotations

import math
import threading
from collections.abc import Callable, Iterator
from dataclasses import asdict, replace
from fractions import Fraction

import numpy as np

from listupdate import InputError, Progress
from listupdate.online.strategy import Strategy
from listupdate.runtime.control import Control
from listverify.competitive.audit import Audit
from listverify.competitive.bracket import Bracket
from listverify.competitive.certificates import (
    additive_constant,
    check_certifiable,
    game_certificate,
)
from listverify.competitive.checker import MOVES
from listverify.competitive.game import FORBIDDEN, Game
from listverify.competitive.model import Model, checked_model
from listverify.competitive.positions import Positions
from listverify.competitive.result import Ratio, last_result
from listverify.competitive.table import Table
from listverify.graph.work import Array, orders

_BATCH = 64  # positions whose moves are chosen at once; fewer give a smaller table, more slowly


def best_ratio(
    items: int,
    moves: str = "any",
    *,
    paid: bool = False,
    partial: bool = False,
    swap_cost: int = 1,
    certificate: bool = False,
    strategy: bool = False,
    time_limit: float | None = None,
    progress: Callable[[Progress], None] | None = None,
    stop: threading.Event | None = None,
) -> Ratio:
    """Find the least competitive ratio of any deterministic online algorithm on a short list.

    Args:
        items: The length of the list, up to 5.
        moves: What the algorithm may do after an access: `any` reordering; `forward-only`, which
            moves the requested item forward; or `stay-or-front`. The optimum may do anything.
        paid: Charge the algorithm for moving the item just accessed forward.
        partial: Charge an access its position minus one.
        swap_cost: The price of swapping two neighbours. Above 1, no move is free.
        certificate: Also make the proof that `check_ratio` verifies, on up to 4 items.
        strategy: Also make an algorithm with that ratio, which `listupdate.compare` can run.
        time_limit: Seconds after which the bounds so far are returned.
        progress: Called with a `Progress` several times a second during long work.
        stop: Set this event, from any thread, to end the work as a time limit does.
    """
    control = Control(time_limit, stop, progress)
    model = checked_model(items, swap_cost, paid, partial)
    if moves not in MOVES:
        raise InputError(f"unknown moves {moves!r}; choose from {', '.join(MOVES)}")
    if certificate:
        check_certifiable(model)
    unknown = Ratio(None, **asdict(model), moves=moves)
    return last_result(unknown, _results(unknown, model, certificate, strategy, control), control)


def _results(
    result: Ratio, model: Model, certificate: bool, strategy: bool, control: Control
) -> Iterator[Ratio]:
    """Solve ever longer lists. Each value is a lower bound for the next, and a good first try."""
    low = Fraction(1)
    for size in range(1, model.items + 1):
        game = Game(Positions(replace(model, items=size), control), str(result.moves), control)
        bracket = Bracket(game, low, control)
        for low, high in bracket.narrow():
            known = high if high is not None and size == model.items else math.inf
            yield replace(result, lower_bound=low, upper_bound=known)
    upper, lower = bracket.potentials()
    Audit(game.positions, control).game(game.moves, low, upper, lower)
    result = replace(result, status="exact", lower_bound=low, upper_bound=low)
    result = replace(result, additive_constant=additive_constant(upper, low))
    if certificate:
        result = replace(result, certificate=game_certificate(game, low, upper, lower))
    yield result
    if strategy:
        table = _winning_table(game, low, upper, control)
        about = f"ratio {low}, moves {game.moves}, " + ", ".join(
            f"{key} {value}" for key, value in asdict(model).items()
        )
        rows = orders(model.items).tolist(), table.moves.tolist(), table.following.tolist()
        yield replace(result, strategy=Strategy(model.items, about, *rows), states=len(table))


def _winning_table(game: Game, ratio: Fraction, value: Array, control: Control) -> Table:
    """Return an algorithm with this ratio. Its states are positions, found breadth first.

    A move is good enough if its gain plus the next potential is at most the present one. Among
    those, one to a known position keeps the table small. A request for the front item is ignored:
    it adds at least as much to the optimum as to the algorithm's cost.
    """
    control.stage = "writing down the strategy"
    places, every_move = np.arange(game.model.items), np.arange(game.positions.orders)
    state = np.full(len(value), -1, np.int32)  # of each known position
    state[0] = 0
    known = [0]
    following: list[Array] = []
    moves: list[Array] = []
    while len(moves) < len(known):
        control.tick(len(moves) / len(known))
        batch = np.array(known[len(moves) : len(moves) + _BATCH])
        offers = game.offers(value, ratio, batch)
        reached, _ = game.positions.serve(batch[:, None, None], places[:, None], every_move)
        preferred = (offers <= value[batch, None, None]) & (state[reached] >= 0)
        chosen = np.where(preferred, offers - FORBIDDEN, offers).argmin(axis=2)
        reached = np.take_along_axis(reached, chosen[:, :, None], axis=2)[:, :, 0]
        chosen[:, 0], reached[:, 0] = 0, batch
        new = np.unique(reached[state[reached] < 0])
        state[new] = len(known) + np.arange(len(new))
        known += new.tolist()
        following.extend(state[reached])
        moves.extend(chosen)
    table = Table(np.array(following), np.array(moves), game.costs[places, np.array(moves)])
    return table.minimised(control)
