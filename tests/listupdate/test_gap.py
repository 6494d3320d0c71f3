"""Ending a search when it is good enough."""

from decimal import Decimal
from fractions import Fraction
from unittest.mock import Mock

import numpy as np
import pytest

from listupdate import InputError, generate, solve
from listupdate.cli.app import app
from listupdate.engines.base import Task
from listupdate.engines.cpsat.search import _Incumbent
from listupdate.problem.rules import RULES
from listupdate.runtime.limits import checked_gap
from listverify import certify, check


@pytest.fixture
def program():
    return app


@pytest.mark.parametrize(
    "gap", [0.001, "0.1%", " .1 % ", "1e-3", Fraction(1, 1000), Decimal("0.001"), np.float32(0.001)]
)
def test_a_gap_is_read_exactly(gap):
    assert checked_gap(gap) == Fraction(1, 1000)


@pytest.mark.parametrize(
    "gap", [-0.1, Fraction(-1, 2), float("nan"), float("inf"), True, "", "%", "1%%", "1e99999", [1]]
)
def test_nonsense_is_no_gap(gap):
    with pytest.raises(InputError, match="the gap must be"):
        solve("bccca", gap=gap)


def test_close_enough_is_exact_and_relative_to_the_caller_s_bound():
    task, bound = Task(2, [0], 1, RULES["any"], gap=Fraction(1, 1000)), 10**18
    assert task.close_enough(bound, bound + 10**15)
    assert not task.close_enough(bound, bound + 10**15 + 1)
    assert not task.close_enough(bound, None)
    shifted = Task(2, [0], 1, RULES["any"], gap=Fraction(1, 10), offset=900)
    assert [shifted.close_enough(1000, cost) for cost in (1010, 1011)] == [True, False]
    assert shifted.close_enough(800, 800)


def test_cpsat_is_told_to_stop_by_the_bound_that_is_close_enough():
    """Its first solution is nearly always the best, so the bounds here are made up."""
    solver = Mock()
    best = _Incumbent(Task(2, [0] * 50, 1, RULES["any"], gap=Fraction(1, 10)), solver)
    best.cost = 110
    best.on_bound(49.9)
    assert not solver.stop_search.called
    best.on_bound(50.0)
    assert solver.stop_search.called


def test_a_start_that_is_close_enough_is_the_answer():
    rough = solve("dbccdad", engine="greedy", certificate=True)  # from 17 to 18
    assert solve("dbccdad", start=rough, gap=Fraction(1, 17)).lower_bound == 17
    assert solve("dbccdad", start=rough, gap=Fraction(1, 18)).lower_bound == 18
    done = certify("dbccdad", start=rough, gap="6%")
    assert (done.verified, done.result.status) == (True, "bounded")


def test_the_option(cli):
    cli("solve --requests dbccdad --engine greedy --certificate c.json")
    assert cli("solve c.json --json --gap 6%").json["status"] == "bounded"
    assert cli("solve c.json --json --gap 0.05").json["status"] == "optimal"
    assert cli("solve c.json --gap 5").refused("write 5%")
    assert cli("solve c.json --gap tight").refused("like 0.001 or 0.1%")


@pytest.mark.parametrize("rule", ["any", "subset", "transfer-after"])
def test_a_search_ends_within_the_gap_with_a_proof(rule):
    result = solve(generate("uniform", 20, 600), moves=rule, gap="4%", certificate=True)
    verdict = check(result.certificate)
    assert result.status == "bounded"
    assert 100 * verdict.cost <= 104 * verdict.lower_bound
