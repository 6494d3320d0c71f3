"""Engine `lp` as a whole: exact under every rule, and truthful wherever it is stopped."""

import itertools
import json

import numpy as np
import pytest

from listupdate import MOVE_RULES, generate, pairwise_bound, solve
from listupdate.engines import lp
from listupdate.engines.lp import first_order, incumbent, relaxation, search
from listupdate.engines.lp.tuning import TUNING
from listupdate.runtime.control import Control
from listverify import check
from support import shared_file

GAPPED = generate("uniform", 19, 92, 626, swap_cost=2)  # its LP falls short of the optimum, 841


def certified(instance, **options):
    result = solve(instance, engine="lp", certificate=True, **options)
    verdict = check(result.certificate)
    assert (verdict.lower_bound, verdict.cost) == (result.lower_bound, result.cost)
    return result


def alices_letters(count):
    text = shared_file("data/alice29.txt").read_text().lower()
    return [char for char in text if "a" <= char <= "z"][:count]


@pytest.mark.parametrize(
    ("rule", "price"),
    [
        pytest.param(rule, price, marks=[pytest.mark.slow] * (price == 7))
        for rule in MOVE_RULES
        for price in (1, 2, 7)
        if price == 1 or "free" not in rule
    ],
)
def test_it_agrees_with_the_dp(rule, price):
    beyond_pairs = 0
    for seed, kind in itertools.product(range(5), ["uniform", "bursty", "periodic"]):
        instance = generate(kind, 6 if rule == "subset" else 7, 300, seed, swap_cost=price)
        best = solve(instance, moves=rule, engine="dp", cost_only=True).cost
        result = certified(instance, moves=rule)
        assert result.lower_bound == result.cost == best
        beyond_pairs += best > pairwise_bound(instance)
    assert beyond_pairs  # otherwise no triangle was tested


def test_a_short_lp_leads_to_branching():
    result = certified(GAPPED)
    assert result.lower_bound == result.cost == 841
    assert "branch" in json.dumps(result.certificate["parts"])


@pytest.mark.slow
def test_generated_instances_that_need_branching_are_proved_and_can_be_resumed():
    """A search over seeds found these. The checker confirms each optimum on its own."""
    branched = 0
    for rule, price, size, seed in [
        ("any", 2, 24, 190),
        ("transfer-after", 3, 16, 169),
        ("transfer-after", 3, 24, 45),
        ("transfer-before", 2, 16, 117),
        ("transfer-before", 2, 24, 143),
        ("transfer-free", 1, 24, 166),
        ("free-only", 1, 24, 69),
    ]:
        instance = generate("uniform", size, 5 * size, seed, swap_cost=price)
        result = certified(instance, moves=rule, threads=1)
        resumed = solve(instance, moves=rule, time_limit=0, start=result.certificate)
        assert result.status == resumed.status == "optimal"
        branched += "branch" in json.dumps(result.certificate["parts"])
    assert branched >= 4  # on another processor, a search may now and then close without


@pytest.mark.parametrize("rule", ["any", "transfer-after", "transfer-before"])
def test_a_tree_on_an_unfinished_lp_gives_a_true_certificate(monkeypatch, rule):
    def branch_at_once(rounds, prover, is_open):
        lp = relaxation.Relaxation(rounds.pairs, rounds.pool)
        rounds.cut(lp, 0)
        rounds.iterate(lp, 0.1)
        tree = search.SearchTree(lp, rounds, prover)
        assert all(tree.grow() for _ in range(3))

    monkeypatch.setattr(search, "search", branch_at_once)
    result = certified(generate("uniform", 30, 300), moves=rule)
    assert "branch" in json.dumps(result.certificate["parts"])


def test_a_dive_makes_the_lp_whole_and_the_schedule_cheaper(monkeypatch):
    seen, repair = [], incumbent.Incumbent.repair

    def note(rounds, timeline):
        amounts = abs(timeline.changes["amount"])
        seen.append(((amounts < amounts.max()).mean(), rounds.incumbent.best.cost))

    def dive_at_once(rounds, *_):
        def noted_repair(self, timeline, *rest):
            repair(self, timeline, *rest)
            note(rounds, timeline)

        lp = relaxation.Relaxation(rounds.pairs, rounds.pool)
        for _ in range(10):
            rounds.cut(lp, 6)
            rounds.iterate(lp, 1)
        note(rounds, rounds._timeline(lp))
        monkeypatch.setattr(incumbent.Incumbent, "repair", noted_repair)
        rounds.dive(lp, TUNING.cycles[-1].dive)

    monkeypatch.setattr(search, "search", dive_at_once)
    certified(generate("uniform", 30, 300), threads=1)
    (fractional, cost), (fractional_after, cost_after) = seen
    assert fractional_after < fractional / 2
    assert cost_after < cost


@pytest.mark.parametrize("threads", [1, 8])
def test_alices_first_ten_thousand_letters(threads):
    result = certified(alices_letters(10_000), threads=threads)
    assert result.lower_bound == result.cost == 64_194  # an integral solution of the plain LP


@pytest.mark.slow
@pytest.mark.parametrize("rule", ["any", "transfer-after"])
def test_a_stop_at_any_moment_leaves_a_true_certificate(monkeypatch, rule):
    """Raise the halt flag at the n-th look at it, for ever larger n."""
    bounds, left = set(), [10**9]

    def expired(control):
        left[0] -= 1
        control.halt[0] |= left[0] < 0
        return bool(control.halt[0])

    monkeypatch.setattr(Control, "expired", expired)
    best = certified(GAPPED, moves=rule, threads=1).cost
    looks = 10**9 - left[0]
    for left[0] in [*range(4), *range(4, looks, looks // 8), *range(looks - 3, looks)]:
        result = certified(GAPPED, moves=rule, threads=1)
        assert result.lower_bound <= best <= result.cost
        bounds.add((result.lower_bound, result.cost))
    assert len(bounds) > 2


def test_wrong_multipliers_cannot_make_a_false_claim(monkeypatch):
    noise, iterate = np.random.default_rng(0), first_order.iterate

    def noisy(*arguments):
        last, average = iterate(*arguments)
        factors = noise.uniform(0.8, 1.3, len(average.multipliers))
        return last, average._replace(multipliers=average.multipliers * factors)

    monkeypatch.setattr(first_order, "iterate", noisy)
    assert certified(GAPPED, time_limit=0.5).lower_bound <= 841


def test_a_gap_ends_the_search_early():
    result = certified(generate("uniform", 60, 2000), gap=0.005)
    assert 0 < result.cost - result.lower_bound <= 0.005 * result.lower_bound


def test_a_wide_list_uses_its_time_limit():
    instance = generate("uniform", 3000, 6000)
    first, result = solve(instance, engine="greedy"), solve(instance, time_limit=1.5)
    assert result.seconds > 1.2
    assert result.lower_bound == first.lower_bound < result.cost < first.cost


@pytest.mark.slow
def test_a_wide_list_with_no_limit_ends_by_itself():
    instance = generate("uniform", 3000, 9000)
    first, result = solve(instance, engine="greedy"), solve(instance)
    assert 0 < result.cost - result.lower_bound < 0.6 * (first.cost - first.lower_bound)


def test_where_the_lp_would_not_fit_local_search_still_gives_bounds(monkeypatch):
    monkeypatch.setattr(lp, "memory_limit", lambda: 0)
    result = certified(GAPPED)
    assert result.lower_bound == pairwise_bound(GAPPED)
    assert 841 <= result.cost < solve(GAPPED, engine="greedy").cost
