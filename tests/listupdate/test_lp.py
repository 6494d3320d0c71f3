"""Engine `lp`: exact beyond the DP, and truthful wherever it is stopped."""

import itertools
import json

import numpy as np
import pytest

from listupdate import generate, pairwise_bound, solve
from listupdate.engines.lp import simplex, tapes
from listupdate.engines.lp.search import Search
from listupdate.engines.threads import Watch
from listverify import check
from support import shared_file

GAPPED = generate("uniform", 19, 92, 626, swap_cost=2)  # its LP falls short of the optimum, 841


def certified(instance, **options):
    result = solve(
        instance.requests,
        instance.initial,
        "any",
        "lp",
        instance.swap_cost,
        certificate=True,
        **options,
    )
    verdict = check(result.certificate)
    assert (verdict.lower_bound, verdict.cost) == (result.lower_bound, result.cost)
    return result


@pytest.mark.parametrize("price", [1, 2, 3, 7])
def test_it_agrees_with_the_dp(price):
    beyond_pairs = 0
    for seed, kind in itertools.product(range(12), ["uniform", "bursty", "periodic"]):
        instance = generate(kind, 7, 150, seed, swap_cost=price)
        arguments = (instance.requests, instance.initial)
        best = solve(*arguments, engine="dp", swap_cost=price, cost_only=True).cost
        result = certified(instance)
        assert result.lower_bound == result.cost == best
        beyond_pairs += best > pairwise_bound(*arguments, price)
    assert beyond_pairs  # otherwise no triangle was tested


def test_a_short_lp_leads_to_branching():
    result = certified(GAPPED)
    assert result.lower_bound == result.cost == 841
    assert "branch" in json.dumps(result.certificate["parts"])


def test_alices_first_ten_thousand_letters():
    text = shared_file("data/alice29.txt").read_text().lower()
    result = solve([char for char in text if "a" <= char <= "z"][:10_000], certificate=True)
    assert check(result.certificate).lower_bound == result.cost == 64_194


def test_a_stop_at_any_moment_leaves_a_true_certificate(monkeypatch):
    """Raise the halt flag at the n-th look at it, for ever larger n."""
    bounds, left = set(), [0]

    def halted(watch):
        left[0] -= 1
        watch.halt[0] |= left[0] < 0
        return bool(watch.halt[0])

    monkeypatch.setattr(Watch, "halted", property(halted))
    left[0] = 10**9
    certified(GAPPED)
    looks = 10**9 - left[0]
    for left[0] in [*range(0, looks, looks // 12), *range(looks - 12, looks)]:
        result = certified(GAPPED)
        assert result.lower_bound <= 841 <= result.cost
        bounds.add(result.lower_bound)
    assert len(bounds) > 2


def test_wrong_duals_cannot_make_a_false_claim(monkeypatch):
    honest, noise = simplex.Simplex.solve, np.random.default_rng(0)

    def noisy(*arguments):
        values, multipliers = honest(*arguments)
        return values, multipliers * noise.uniform(0.9, 1.1, len(multipliers))

    monkeypatch.setattr(simplex.Simplex, "solve", noisy)
    assert certified(GAPPED, time_limit=1).lower_bound <= 841


def test_the_time_kept_for_finishing_follows_the_moves_of_the_sweep_in_hand(monkeypatch):
    """A sweep can be halted at any point, and the replay then takes time for each of its moves."""
    honest, counts = Search._sweep, []

    def sweep(search, tape, habits):
        swept = honest(search, tape, habits)
        counts.append((tapes.count_moves(tape), tapes.count_moves(swept), search.likely_moves()))
        return swept

    monkeypatch.setattr(Search, "_sweep", sweep)
    certified(generate("uniform", 12, 200))
    before, after, likely = counts[0]
    assert before < after == likely
