"""`compare`."""

from fractions import Fraction
from types import SimpleNamespace

import pytest

from listupdate import (
    ALGORITHMS,
    Comparison,
    EngineError,
    InputError,
    Instance,
    Result,
    compare,
    generate,
    solve,
)
from listupdate.experiments import run
from listupdate.runtime import control
from listupdate.runtime.errors import TooLarge
from listupdate.runtime.labels import ratio_text


def stay(order, index, memory):
    return index


def test_the_denominator_is_the_true_optimum():
    """Algorithm A pays 10 here, as MTF does, and the optimum is 9."""
    found = compare("bccca", "abc", ["mtf", stay])
    assert (found.costs, found.optimum, found.status) == ({"mtf": 10, "stay": 12}, 9, "optimal")
    assert found.ratios["stay"] == (Fraction(4, 3), Fraction(4, 3))


def test_a_mapping_names_the_algorithms():
    assert compare(iter("bccca"), "abc", {"mine": stay}).costs == {"mine": 12}


@pytest.mark.parametrize("partial", [False, True])
def test_intervals_hold_the_true_ratios(partial):
    instance = generate("uniform", 7, 200, 3)
    exact = compare(instance.requests, partial=partial)
    rough = compare(instance.requests, partial=partial, engine="greedy")
    assert (exact.status, rough.status) == ("optimal", "bounded")
    assert exact.optimum == solve(instance.requests).cost - 200 * partial
    assert list(rough.ratios) == list(ALGORITHMS)
    for name, (low, high) in rough.ratios.items():
        assert 1 <= low <= exact.ratios[name][0] <= high


def test_an_online_cost_tightens_a_poor_upper_bound(monkeypatch):
    monkeypatch.setattr(run, "solve", lambda *_, **__: Result(12, 5, "lp", "any"))
    assert compare("bccca", "abc").ratios["mtf"] == (1, 2)


def test_a_bound_above_an_online_cost_is_caught(monkeypatch):
    monkeypatch.setattr(run, "solve", lambda *_, **__: Result(11, 11, "dp", "any"))
    with pytest.raises(EngineError):
        compare("bccca", "abc")


def test_an_optimum_of_zero(tmp_path):
    found = compare("aa", "ab", {"mtf": "mtf", "sink": lambda *_: 1}, partial=True)
    assert found.ratios == {"mtf": (1, 1), "sink": (None, None)}
    found.plot(tmp_path / "ratios.svg")
    assert "infinite" in (tmp_path / "ratios.svg").read_text()
    assert Comparison({"x": 6}, 4, 0, "lp", False, True).ratios == {"x": (Fraction(3, 2), None)}


def test_printed_intervals_round_outward():
    assert ratio_text(Fraction(5, 3), Fraction(7, 3)) == "1.6666 to 2.3334"
    assert ratio_text(Fraction(5, 3), Fraction(5, 3)) == "1.6667"
    assert ratio_text(Fraction(5, 3), None) == "at least 1.6666"


@pytest.mark.parametrize(
    ("algorithms", "cause"),
    [
        ("mtf", "takes a list"),
        (stay, "takes a list"),
        (["lru"], r"unknown algorithm.* move-ahead\(k\)"),
        ([lambda *_: 0, lambda *_: 1], "two algorithms are called '<lambda>'"),
        ([lambda *_: 9], "neither an index"),
    ],
)
def test_bad_algorithms_are_refused_before_the_search(monkeypatch, algorithms, cause):
    monkeypatch.setattr(run, "solve", lambda *_, **__: pytest.fail("the solver ran"))
    with pytest.raises(InputError, match=cause):
        compare("ab", algorithms=algorithms)


def test_an_instance_brings_its_swap_cost():
    """MTF makes 5 swaps here, and at 9 a swap the optimum never moves."""
    found = compare(Instance("bccca", "abc", 9), algorithms=["mtf"])
    assert (found.costs, found.optimum, found.paid) == ({"mtf": 55}, 12, True)
    assert repr(found) == "<Comparison of 1 algorithm: optimum 12>"
    assert found.seconds > 0
    assert [text.get_text() for text in found.plot().axes[0].get_yticklabels()] == ["mtf"]


def test_a_start_is_verified_and_never_made_worse():
    instance = generate("uniform", 7, 200, 3)
    solved = solve(instance, certificate=True)
    assert compare(instance, engine="greedy", start=solved.certificate).status == "optimal"
    with pytest.raises(InputError, match="cannot start"):
        compare("bccca", start=solved)


def test_a_refused_engine_leaves_the_costs_and_a_bound():
    found = compare(generate("uniform", 30, 100, 0), engine="dp")
    assert (found.engine, list(found.costs)) == ("greedy", list(ALGORITHMS))
    assert "engine dp" in found.refusal


def test_the_costs_need_no_engine_at_all(monkeypatch):
    def refuse(*_, **__):
        raise TooLarge("too wide")

    monkeypatch.setattr(run, "solve", refuse)
    found = compare("bccca", "abc")
    assert (found.lower_bound, found.optimum, found.refusal) == (5, 10, "too wide")


def test_the_search_gets_the_time_that_the_algorithms_leave(monkeypatch):
    now, limits = [0.0], []

    def slow(order, index, memory):
        now[0] += 1  # at each of 5 requests, in each of the 2 runs of a function
        return 0

    def noting(*arguments, **options):
        limits.append(options["time_limit"])
        return solve(*arguments, **options)

    monkeypatch.setattr(control, "time", SimpleNamespace(monotonic=lambda: now[0]))
    monkeypatch.setattr(run, "solve", noting)
    compare("bccca", "abc", [slow], time_limit=60)
    assert limits == [50]
