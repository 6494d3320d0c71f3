"""`best_ratio`: the game, its kernel, and the strategy that wins it."""

import math
import threading
from fractions import Fraction

import numpy as np
import pytest

from listupdate import EngineError, InputError, online_cost
from listupdate.runtime.control import Control
from listverify import best_ratio, competitive_ratio
from listverify.competitive.audit import Audit
from listverify.competitive.bracket import Bracket, simplest_between
from listverify.competitive.checker import MOVES
from listverify.competitive.game import RISING, Game
from listverify.competitive.model import Model
from listverify.competitive.positions import Positions
from support import SAMPLES


@pytest.mark.parametrize(
    ("items", "model", "ratio"),
    [
        # The standard model has 2 - 2 / (items + 1).
        (1, {}, "1"),
        (3, {}, "3/2"),
        (4, {}, "8/5"),
        # From a separate program.
        (3, {"paid": True}, "2"),
        (3, {"partial": True}, "2"),
        # Basiak et al., ESA 2025.
        (4, {"paid": True, "partial": True}, "3"),
        # Found here; test_certificates.py has the checker verify this game.
        (3, {"paid": True, "partial": True, "moves": "stay-or-front"}, "13/4"),
    ],
)
def test_known_values(items, model, ratio):
    found = best_ratio(items, **model)
    assert (found.status, found.ratio) == ("exact", Fraction(ratio))


@pytest.mark.parametrize("moves", MOVES)
@pytest.mark.parametrize("model", [{"paid": True}, {"swap_cost": 2, "partial": True}, {}])
def test_the_saved_strategy_has_the_ratio_of_the_game(moves, model, tmp_path):
    found = best_ratio(3, moves, strategy=True, **model)
    found.save_strategy(path := str(tmp_path / "best.json"))
    alone = competitive_ratio(path, 3, **model)
    assert (alone.ratio, alone.additive_constant) == (found.ratio, found.additive_constant)


def test_a_stored_strategy_still_runs():
    path = str(SAMPLES / "strategy-v1.json")
    assert competitive_ratio(path, 3, paid=True).ratio == 2
    with pytest.raises(InputError, match="a list of 3 items, not 2"):
        online_cost(path, "ab")


@pytest.mark.parametrize("moves", MOVES)
@pytest.mark.parametrize("model", [Model(4, 1, False, False), Model(3, 2, True, True)])
def test_the_kernel_settles_where_plain_rounds_do(moves, model):
    game, ratio = Game(Positions(model, Control()), moves, Control()), Fraction(9, 2)
    everywhere = np.arange(len(game.positions))
    start = np.random.default_rng(0).integers(0, 30, len(everywhere), np.int32)
    plain = start
    while ((new := game.offers(plain, ratio, everywhere).min(axis=2).max(axis=1)) > plain).any():
        plain = np.maximum(plain, new)
    assert (game.settle(start, ratio, RISING) == plain).all()


def test_the_second_pass_catches_each_kind_of_fault():
    control, ratio = Control(), Fraction(2)
    game = Game(Positions(Model(3, 1, True, False), control), "any", control)
    bracket = Bracket(game, Fraction(1), control)
    assert list(bracket.narrow())[-1] == (ratio, ratio)
    upper, lower = bracket.potentials()
    audit = Audit(game.positions, control)
    audit.game("any", ratio, upper, lower)
    with pytest.raises(EngineError, match="of the algorithm"):
        audit.game("any", ratio, np.minimum(upper, upper.max() - 1), lower)
    with pytest.raises(EngineError, match="of the adversary"):
        audit.game("any", ratio, upper, np.append(lower[:-1], 99))
    game.positions.graph.successor[1, 2] ^= 1
    with pytest.raises(EngineError, match="a work function"):
        Audit(game.positions, control)


def test_every_stop_leaves_an_interval_around_the_value():
    intervals = set()
    for ticks in range(1, 400, 19):
        stop, left = threading.Event(), iter(range(ticks))
        found = best_ratio(
            3,
            paid=True,
            stop=stop,
            progress=lambda _, s=stop, n=left: next(n, None) is None and s.set(),
        )
        assert found.lower_bound <= 2 <= found.upper_bound
        intervals.add((found.lower_bound, found.upper_bound, found.ratio))
    assert {(1, math.inf, None), (Fraction(5, 3), math.inf, None), (2, 2, 2)} <= intervals


@pytest.mark.parametrize(
    ("low", "high", "between"), [("2", None, "3"), ("2", "3", "5/2"), ("10/3", "47/14", "57/17")]
)
def test_the_simplest_fraction_between_two(low, high, between):
    assert simplest_between(Fraction(low), high and Fraction(high)) == Fraction(between)
