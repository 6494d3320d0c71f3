"""`census`: exact counts, samples and their intervals."""

from collections import Counter
from pathlib import Path

import pytest

from listupdate import MOVE_RULES
from listverify import census, reference_cost, sizes
from listverify.counterexamples.census import Census
from listverify.instances import every_instance


def test_known_counts_on_three_items():
    result = census(3, 12)
    failing = [each.failing for each in (*result.curve, result)]
    assert failing == [0, 0, 0, 0, 2, 6, 24, 84, 290, 990, 3302, 10922]
    assert result.total == 3**12


def test_the_kindest_reading_fails_twice_at_four_items_and_length_seven():
    assert census(4, 7, "transfer-free").gaps == {0: 16382, 1: 2}


@pytest.mark.parametrize("moves", [moves for moves in MOVE_RULES if moves != "any"])
def test_merging_counts_what_the_reference_counts_one_by_one(moves):
    instances = every_instance(3, 6)
    gaps = Counter(reference_cost(each, moves) - reference_cost(each) for each in instances)
    assert census(3, 6, moves).gaps == gaps


def test_long_lists_are_counted_one_by_one_to_the_same_result(monkeypatch):
    merged = census(4, 4, "free-only")
    monkeypatch.setattr(sizes, "MAX_GRAPH_ITEMS", 3)
    assert merged.failing and census(4, 4, "free-only") == merged


@pytest.mark.parametrize(("items", "length"), [(3, 100), (4, 10), (1, 5), (3, 0), (7, 1)])
def test_every_sequence_is_counted_once(items, length):
    assert census(items, length).total == items**length


def test_samples_estimate_the_exact_rate():
    exact, sampled = census(3, 60), census(3, 60, samples=400)
    low, high = sampled.interval
    assert (sampled.exact, sampled.total) == (False, 400)
    assert low < exact.rate < high < low + 0.08


def test_the_lp_counts_the_same_samples_as_the_dp(monkeypatch):
    by_dp = census(6, 40, samples=30)
    monkeypatch.setattr(sizes, "DP_TRIAL_ITEMS", 0)
    assert by_dp.failing and census(6, 40, samples=30) == by_dp


def test_samples_on_a_whole_alphabet(cli):
    """Theorem 1 holds on a list of any length."""
    assert cli("census --items 26 --length 30 --samples 3 --json").json["total"] == 3
    assert census(30, 20, "subset", samples=2).gaps == {0: 2}


def test_long_counts_fit_the_line_and_stay_exact_in_json(cli):
    words = "census --items 3 --length 200"
    assert max(map(len, cli(words).out.splitlines())) <= 80
    assert cli(f"{words} --json").json["total"] == 3**200


def test_a_plot_needs_no_path():
    result = census(3, 6)
    assert list(result.plot().axes[0].lines[0].get_ydata()) == [0, 0, 0, 0, 2 / 3**5, 6 / 3**6]
    assert len(repr(result)) < 80 and result.seconds > 0


def test_a_curve_does_not_change_the_result():
    plain, curved = (census(4, 30, samples=20, curve=curve) for curve in (False, True))
    assert plain.gaps == curved.gaps
    assert [each.length for each in curved.curve] == list(range(3, 30, 3))


@pytest.mark.parametrize(
    ("failing", "interval"), [(0, (0, 0.2775)), (5, (0.2366, 0.7634)), (10, (0.7225, 1))]
)
def test_wilson_interval(failing, interval):
    """For z = 1.96, n = 10: z^2 / (n + z^2) at the edges, 1/2 +- z / 2 sqrt(n + z^2) between."""
    result = Census("subset", 3, 5, False, {0: 10 - failing, 1: failing})
    assert result.interval == pytest.approx(interval, abs=1e-4)


def test_command(cli):
    document = cli("census --items 3 --length 8 --json").json
    assert (document["failing"], document["total"]) == (84, 6561)
    assert document["gaps"] == {"0": 6477, "1": 84}
    assert "84 of all 6561 sequences (1.28%)" in cli("census --items 3 --length 8").out
    assert "confidence interval" in cli("census --items 3 --length 8 --samples 5").out


@pytest.mark.parametrize("words", ["--length 12", "--length 12 --samples 5", "--length 0"])
def test_plot(cli, words):
    assert cli(f"census --items 3 {words} --plot rate.svg").code == 0
    assert "transfer-after (Algorithm A) on 3 items" in Path("rate.svg").read_text()


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("--items 0 --length 5", "items must be"),
        ("--items 3 --length -1", "length must be"),
        ("--items 3 --length 5 --samples 0", "samples must be"),
        ("--items 3 --length 1000000", "number of samples"),
        ("--items 4 --length 2000", "number of samples"),
        pytest.param("--items 5 --length 100", "number of samples", marks=pytest.mark.slow),
        ("--items 8 --length 10", "number of samples"),
        ("--items 26 --length 1000000 --samples 5", "a single trial"),
        ("--items 9 --length 1000 --samples 1000000000", "days"),
        ("--items 3 --length 5 --jobs 2", "sampled census"),
        ("--items 3 --length 5 --plot rate.xyz", "svg"),
        ("--items 3 --length 5 --plot missing/rate.svg", "no folder"),
        ("--items 3 --length 5 --samples 5 --state a.svg --plot a.svg", "state file"),
    ],
)
def test_refusals(cli, words, cause):
    assert cli(f"census {words}").refused(cause)
    assert not list(Path().iterdir())
