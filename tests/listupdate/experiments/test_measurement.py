"""Chance in a user's algorithm, and algorithms that are stopped."""

import itertools
import statistics
import threading
from fractions import Fraction

import pytest

from listupdate import InputError, compare, generate, online_cost
from listupdate.experiments import measurement


def bit(order, index, memory, rng):
    item = order[index]
    memory[item] = not memory.get(item, rng.random() < 0.5)
    return 0 if memory[item] else index


@pytest.mark.slow
def test_the_interval_holds_the_true_expectation_about_19_times_in_20():
    settings = (False, False, "greedy", None, None, 1, 20)
    instance, hits = generate("zipf", 4, 12, 1), 0
    for seed in range(200):
        chosen = measurement.Settings(*settings, seed)
        found = measurement.measure(instance, {"bit": bit}, chosen, measurement.Control())["bit"]
        hits += abs(found.cost - online_cost("bit", instance)) <= found.sample.margin
    assert 180 <= hits <= 198


@pytest.mark.parametrize(("runs", "quantile"), [(2, 12.706), (5, 2.776), (30, 2.045)])
def test_the_margin_is_student_s(runs, quantile):
    margin = measurement._margin(list(map(Fraction, range(runs))))
    assert margin == pytest.approx(quantile * statistics.stdev(range(runs)) / runs**0.5, rel=1e-3)


def test_a_seed_decides_the_samples():
    one, same, other = (compare("bccca", "abc", [bit], samples=9, seed=seed) for seed in (1, 1, 2))
    assert one.rows() == same.rows() != other.rows()
    [row] = one.rows()
    assert (row["kind"], row["samples"]) == ("sampled", 9)
    assert row["cost_low"] < row["cost"] < row["cost_high"]
    assert "bit (sampled)" in one._repr_html_()


def test_undeclared_chance_is_noticed():
    tosses = itertools.count()
    with pytest.warns(UserWarning, match="two different costs .* fourth parameter, rng"):
        found = compare("cc", "abc", {"coin": lambda order, index, _: index * (next(tosses) < 2)})
    assert (found.costs, found.varying) == ({"coin": 6}, ("coin",))


def test_one_sample_never_passes_for_a_cost():
    with pytest.raises(InputError, match="compare can sample it"):
        online_cost(bit, "bccca")
    with pytest.raises(InputError, match="at least 2"):
        compare("bccca", algorithms=[bit], samples=1)


def test_a_stop_keeps_the_quick_costs_and_leaves_a_function_that_hangs(monkeypatch):
    monkeypatch.setattr(measurement, "_GRACE_SECONDS", 0.1)
    stop, released = threading.Event(), threading.Event()

    def hang(order, index, memory):
        stop.set()
        released.wait(60)
        return 0

    with pytest.warns(UserWarning, match="without a cost: hang"):
        found = compare("bccca", "abc", [hang, "mtf"], stop=stop)
    released.set()
    assert (found.costs, found.unfinished) == ({"mtf": 10}, ("hang",))


def test_a_stop_keeps_the_samples_so_far():
    stop, calls = threading.Event(), itertools.count(1)

    def counted(order, index, memory, rng):
        if next(calls) == 3 * 5:
            stop.set()
        return 0

    assert compare("bccca", "abc", [counted], stop=stop).sampled["counted"].runs == 3


def test_a_kernel_is_stopped_too(monkeypatch):
    monkeypatch.setattr(measurement, "_GRACE_SECONDS", 0)
    stop = threading.Event()
    options = {"engine": "greedy", "stop": stop, "progress": lambda _: stop.set()}
    with pytest.warns(UserWarning, match="without a cost"):
        found = compare(generate("zipf", 9, 999), algorithms=["counter:999"], **options)
    assert found.unfinished == ("counter:999",)
