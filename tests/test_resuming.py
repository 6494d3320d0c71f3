"""No command replaces a certificate with a worse one."""

import gzip
import json
from pathlib import Path

import pytest

from listupdate import solve
from listupdate.cli.app import app as solver_app
from listupdate.engines import base
from listverify import check
from listverify.cli.app import app as verifier_app

GAP = "--requests dbccdad"  # the pairwise bound is 17, and the optimum 18
REFUTED = "--list abc --requests bccca"
OUT = Path("c.json")

solver = pytest.mark.parametrize("program", [solver_app], ids=[""])
verifier = pytest.mark.parametrize("program", [verifier_app], ids=[""])


def bounds():
    verdict = check(OUT)
    return verdict.lower_bound, verdict.cost


@pytest.mark.parametrize("pack", [bytes, gzip.compress])
@pytest.mark.parametrize(("program", "name"), [(solver_app, "solve"), (verifier_app, "certify")])
def test_a_run_with_no_time_keeps_the_proof(cli, name, pack):
    words = f"{name} {GAP} --certificate c.json --json"
    assert cli(f"{words} --time-limit 0").json["lower_bound"] == 17
    assert "going on from c.json, with the lower bound 17" in cli(words).err
    OUT.write_bytes(pack(OUT.read_bytes()))
    answer = cli(f"{words} --time-limit 0")
    assert (answer.code, answer.json["status"], bounds()) == (0, "optimal", (18, 18))
    assert answer.err == "note: going on from c.json, with the lower bound 18 and the cost 18\n"


@pytest.mark.parametrize("swapped", [False, True])
def test_the_better_bound_of_a_start_and_a_checkpoint_is_kept(tmp_path, swapped):
    best = solve("dbccdad", certificate=True).certificate
    good_schedule = best | {"lower_bound": 17, "parts": []}
    good_bound = best | {"cost": 21, "schedule": []}
    start, saved = (good_bound, good_schedule) if swapped else (good_schedule, good_bound)
    (path := tmp_path / "c.json").write_text(json.dumps(saved))
    result = solve("dbccdad", time_limit=0, certificate=True, start=start, checkpoint=path)
    assert (check(result.certificate).lower_bound, result.cost) == (18, 18)


@solver
@pytest.mark.parametrize(
    ("change", "note"),
    [
        ({"cost": 17}, "its schedule costs 18, not 17"),
        ({"parts": []}, "proves the lower bound 17, not 18"),
        ({"parts": 7}, "will be replaced"),
        ({"swap_cost": 2}, "about swap cost 2, not 1"),
        ({"format": "notes"}, ""),
    ],
)
def test_any_other_file_is_replaced(cli, change, note):
    OUT.write_text(json.dumps(solve("dbccdad", certificate=True).certificate | change))
    answer = cli(f"solve {GAP} --certificate c.json --time-limit 0")
    assert (answer.code, bounds()[0]) == (0, 17)
    assert note in answer.err
    assert bool(note) == bool(answer.err)


@solver
def test_a_proof_that_is_too_large_to_verify_is_not_replaced(cli, monkeypatch):
    cli(f"solve {GAP} --certificate c.json")
    monkeypatch.setattr(base, "memory_limit", lambda: 0)
    assert cli(f"solve {GAP} --certificate c.json --engine greedy").refused("cannot go on from")
    assert bounds() == (18, 18)


@verifier
@pytest.mark.parametrize("again", ["explain", "family", "certify --moves transfer-after"])
def test_a_refutation_stays_one(cli, again):
    cli(f"explain {REFUTED} --certificate c.json")
    answer = cli(f"{again} {REFUTED} --certificate c.json --time-limit 0")
    assert (answer.code, bounds(), check(OUT).counterexample_cost) == (0, (10, 10), 9)
    assert "going on from c.json" in answer.err


@verifier
def test_a_hunt_goes_on_from_the_proof_of_its_find(cli):
    words = "hunt --smallest --items 3 --certificate c.json"
    assert "going on" not in cli(words).err
    assert "going on from c.json, with the lower bound 10" in cli(words).err


@verifier
def test_a_ratio_that_is_cut_short_leaves_the_proof(cli):
    words = "ratio --algorithm mtf --items 3 --certificate c.json"
    cli(words)
    proof = OUT.read_bytes()
    assert cli(f"{words} --time-limit 0").code == 0
    assert OUT.read_bytes() == proof
