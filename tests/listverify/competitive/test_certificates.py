"""The checker of ratios: what it accepts, and that no mutation makes it prove something false."""

import ast
import copy
import json
import subprocess
import sys
from fractions import Fraction
from pathlib import Path

import pytest

from listverify import FalseClaim, Unreadable, best_ratio, check_ratio, competitive_ratio
from listverify.competitive import checker
from support import SAMPLES

# TIMESTAMP on 3 items, and the best algorithm on 3 items with paid moves.
ALGORITHM = json.loads((SAMPLES / "ratio-certificate-v1.json").read_text())
GAME = json.loads((SAMPLES / "ratio-certificate-v1-game.json").read_text())


def changed(certificate, path, value):
    inner = certificate = copy.deepcopy(certificate)
    for key in path[:-1]:
        inner = inner[key]
    inner[path[-1]] = value(inner[path[-1]]) if callable(value) else value
    return certificate


def test_stored_certificates_still_check():
    assert check_ratio(SAMPLES / "ratio-certificate-v1.json").ratio == Fraction(3, 2)
    assert "table of moves" in str(check_ratio(ALGORITHM))
    assert (check_ratio(GAME).ratio, check_ratio(GAME).assumed) == (2, "only the cost model")


@pytest.mark.parametrize(
    "find",
    [
        lambda **o: competitive_ratio("mtf-odd", 3, swap_cost=2, **o),
        lambda **o: competitive_ratio("comb", 4, **o),
        lambda **o: competitive_ratio("mtf", 1, partial=True, **o),
        lambda **o: best_ratio(1, partial=True, **o),
        lambda **o: best_ratio(3, "forward-only", swap_cost=2, partial=True, **o),
        lambda **o: best_ratio(4, "stay-or-front", paid=True, **o),
    ],
)
def test_new_certificates_prove_their_results(find):
    found = find(certificate=True)
    verdict = check_ratio(json.loads(json.dumps(found.certificate)))
    assert (verdict.ratio, verdict.additive_constant) == (found.ratio, found.additive_constant)


def test_an_unbounded_ratio_needs_a_period_that_is_free_to_the_optimum():
    proof = competitive_ratio(lambda _, index, __: index, 2, partial=True, certificate=True)
    assert "is unbounded" in str(check_ratio(proof.certificate))
    for period in ([0], [0, 1], []):
        with pytest.raises(FalseClaim):
            check_ratio(changed(proof.certificate, ["period"], period))


@pytest.mark.parametrize("certificate", [ALGORITHM, GAME], ids=["algorithm", "game"])
@pytest.mark.parametrize(
    ("path", "value"),
    [
        (["ratio"], lambda ratio: str(Fraction(ratio) + Fraction(1, 2))),
        (["ratio"], lambda ratio: str(Fraction(ratio) - Fraction(1, 2))),
        (["ratio"], "1"),
        (["ratio"], "1/2"),
        (["additive_constant"], "7"),
        (["paid"], lambda paid: not paid),
        (["partial"], True),
        (["work_functions", 0, 1], lambda entry: entry + 1),
        (["work_functions", -1, 1], lambda entry: entry + 1),
    ],
)
def test_another_claim_is_rejected(certificate, path, value):
    with pytest.raises(FalseClaim):
        check_ratio(changed(certificate, path, value))


def test_no_potential_can_be_lowered_or_left_out():
    """They are the least that will do, over just the states that requests reach."""
    for row in range(len(ALGORITHM["potentials"])):
        with pytest.raises(FalseClaim, match="too low"):
            check_ratio(changed(ALGORITHM, ["potentials", row, 2], lambda value: value - 1))
        with pytest.raises(FalseClaim, match="no potential"):
            check_ratio(changed(ALGORITHM, ["potentials"], lambda p, n=row: p[:n] + p[n + 1 :]))
    for row in range(len(GAME["potentials"])):
        with pytest.raises(FalseClaim, match="too low"):
            check_ratio(changed(GAME, ["potentials", row], lambda value: value - 1))
        with pytest.raises(FalseClaim, match="falls short"):
            check_ratio(changed(GAME, ["adversary", row, 1], lambda value: value + 99))


def test_a_dearer_table_is_rejected():
    for state in range(len(ALGORITHM["algorithm"]["moves"])):
        with pytest.raises(FalseClaim):
            check_ratio(changed(ALGORITHM, ["algorithm", "moves", state, 0], 5))


def test_an_adversary_cannot_wait_for_ever_on_free_requests():
    """With partial costs, these potentials for the front item would bear out the ratio 100."""
    proof = best_ratio(2, "stay-or-front", partial=True, certificate=True).certificate
    waiting = [[0, -100 * row[0]] for row in proof["work_functions"]]
    proof |= {"ratio": "100", "adversary": waiting}
    with pytest.raises(FalseClaim, match="falls short"):
        check_ratio(proof)


def test_a_restricted_games_lower_bound_does_not_carry_over():
    proof = best_ratio(3, "stay-or-front", paid=True, partial=True, certificate=True).certificate
    assert check_ratio(proof).ratio == Fraction(13, 4)
    with pytest.raises(FalseClaim, match="falls short"):
        check_ratio(proof | {"moves": "any"})


@pytest.mark.parametrize("certificate", [ALGORITHM, GAME], ids=["algorithm", "game"])
def test_junk_in_any_field_is_unreadable(certificate):
    paths = [[key] for key in certificate]
    paths += [["algorithm", key] for key in certificate.get("algorithm", {}) if key != "name"]
    for path in paths:
        for junk in (1.0, "x", -1, {}, [[]], [-1.5], [[-1, -1, -1, -1]]):
            with pytest.raises(Unreadable):
                check_ratio(changed(certificate, path, junk))
    for more in ({"version": 2}, {"items": 5}, {"extra": 0}, {"ratio": "1/0"}):
        with pytest.raises(Unreadable):
            check_ratio(certificate | more)


def test_no_expected_cost_is_below_the_cheapest_access():
    for partial, cost in (True, -1), (False, -1), (False, 0):
        proof = competitive_ratio("bit", 2, partial=partial, certificate=True).certificate
        with pytest.raises(Unreadable, match="cheapest access"):
            check_ratio(changed(proof, ["algorithm", "expected_costs", 0, 0], cost))


def test_a_number_too_long_to_print_is_unreadable():
    with pytest.raises(Unreadable, match="30 digits"):
        check_ratio(changed(GAME, ["potentials"], lambda own: [10**5000 + each for each in own]))


def test_the_checker_runs_alone(tmp_path):
    source = Path(checker.__file__).read_text()
    nodes = list(ast.walk(ast.parse(source)))
    imported = [node.module for node in nodes if isinstance(node, ast.ImportFrom)]
    imported += [a.name for node in nodes if isinstance(node, ast.Import) for a in node.names]
    assert {name.split(".")[0] for name in imported} <= sys.stdlib_module_names
    (tmp_path / "checker.py").write_text(source)
    words = [sys.executable, "-I", "-S", tmp_path / "checker.py", "-", "--json"]
    for certificate, code in [(GAME, 0), (GAME | {"ratio": "3"}, 1), ([], 2)]:
        done = subprocess.run(words, input=json.dumps(certificate), capture_output=True, text=True)
        assert (done.returncode, json.loads(done.stdout)["verified"]) == (code, code == 0)
