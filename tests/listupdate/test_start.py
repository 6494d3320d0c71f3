"""A long run is an investment: going on from a result, and saving one on the way."""

import json
import lzma
from dataclasses import replace

import pytest

from listupdate import ENGINES, MOVE_RULES, InputError, Instance, Result, generate, solve, solver
from listupdate.engines import lp
from listverify import check
from support import SAMPLES

GAP = Instance("dbccdad", "abcd")  # the optimum is 18, and the pairwise bound 17


@pytest.fixture(scope="module")
def solved():
    return solve(GAP, certificate=True)


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize("certificate", [False, True])
def test_with_no_time_nothing_is_lost(solved, tmp_path, engine, certificate):
    solved.save_certificate(tmp_path / "proof.json")
    for start in (solved, solved.certificate, tmp_path / "proof.json", solve(GAP, engine="lp")):
        result = solve(GAP, engine=engine, time_limit=0, start=start, certificate=certificate)
        assert (result.lower_bound, result.cost, result.schedule.cost) == (18, 18, 18)
        assert not certificate or check(result.certificate).lower_bound == 18


@pytest.mark.parametrize("rule", MOVE_RULES)
def test_a_search_goes_on_under_every_rule(rule):
    instance = generate("uniform", 9, 300)
    rough = solve(instance, moves=rule, engine="greedy", certificate=True)
    best = solve(instance, moves=rule, engine="lp", start=rough.certificate, certificate=True)
    assert rough.lower_bound <= best.lower_bound == best.cost < rough.cost
    again = solve(instance, moves=rule, engine="lp", start=best.certificate, time_limit=0)
    assert (again.lower_bound, again.cost) == (best.cost, best.cost)


def test_the_bound_of_the_dp_is_kept_but_never_certified_without_a_proof():
    start = solve(GAP, engine="dp")
    for engine in ("auto", "greedy"):
        assert solve(GAP, engine=engine, start=start, time_limit=0).lower_bound == 18
    stopped = solve(GAP, start=start, time_limit=0, certificate=True)
    assert stopped.lower_bound == check(stopped.certificate).lower_bound == 17


@pytest.mark.parametrize("name", ["certificate-v1.json", "certificate-v1-branching.json"])
def test_stored_certificates_are_starting_points(name):
    stored = json.loads((SAMPLES / name).read_text())
    instance = Instance(stored["requests"], stored["list"], stored["swap_cost"])
    result = solve(instance, engine="greedy", start=SAMPLES / name, certificate=True)
    assert check(result.certificate).lower_bound == stored["lower_bound"]


def test_a_start_may_be_compressed(solved, tmp_path):
    path = tmp_path / "proof.json.xz"
    path.write_bytes(lzma.compress(json.dumps(solved.certificate).encode()))
    assert solve(GAP, engine="greedy", start=path).lower_bound == 18


def test_a_swap_too_dear_to_pay_is_left_behind():
    instance = Instance("ba", "ab", 10**30)
    start = solve(instance, certificate=True).certificate
    start |= {"schedule": [[0, 1, 0]], "cost": 10**30 + 3}
    assert solve(instance, start=start).cost == 3


def leaf(triangles, multipliers):
    return {"triangles": triangles, "tree": {"denominator": 1, "multipliers": multipliers}}


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"cost": 17}, "its schedule costs 18, not 17"),
        ({"parts": []}, "proves the lower bound 17, not 18"),
        ({"lower_bound": 19}, "proves the lower bound 18, not 19"),
        ({"lower_bound": 18.0}, "integers"),
        ({"schedule": [[0, 4, 0]]}, "out of range"),
        ({"schedule": [[0, True, 0]]}, "integers"),
        ({"schedule": [[10**30, 1, 0]]}, "out of range"),
        ({"parts": [leaf([[0, 0, 1, 2]], [-1])]}, "negative"),
        ({"parts": [leaf([[0, 0, 1, 2]], [])]}, "multipliers"),
        ({"parts": [leaf([[7, 0, 1, 2]], [1])]}, "not one of this instance"),
        ({"parts": [leaf([[0, 0, 1, 1]], [1])]}, "not one of this instance"),
        ({"parts": [leaf([[0, 0, 1, 2]], [10**90])]}, "proves the lower bound"),
        ({"parts": [leaf([[0, 0, 1, 2]], [0])] * 2}, "cell"),
        ({"parts": [{"triangles": [], "tree": None}]}, "a tree"),
        ({"parts": None}, "parts"),
        ({"version": 3}, "version 3"),
        ({"version": 4}, "version 4"),
        ({"format": "other"}, "format"),
        ({"list": list("abdc")}, "another list"),
        ({"requests": list("dbccda")}, "other requests"),
        ({"swap_cost": 2}, "swap cost 2, not 1"),
        ({"version": 2, "moves": "subset"}, "the rule subset, not any"),
    ],
)
def test_a_false_or_foreign_certificate_is_refused(solved, change, cause):
    with pytest.raises(InputError, match=f"cannot start from this certificate: .*{cause}"):
        solve(GAP, start=solved.certificate | change)


def test_a_false_or_foreign_result_is_refused():
    rough = solve(GAP, engine="greedy")
    for start, cause in [
        (replace(rough, lower_bound=18), "proves the lower bound 17"),
        (replace(rough, cost=17), "its schedule costs"),
        (Result(18, 18, "dp", "any"), "no schedule"),
        (solve(GAP, swap_cost=2), "another swap cost"),
        (solve(GAP, moves="transfer-after"), "the rule transfer-after"),
        ("absent.json", "cannot read absent.json"),
        (__file__, "not valid JSON"),
        (18, "start takes"),
    ]:
        with pytest.raises(InputError, match=cause):
            solve(GAP, start=start)


@pytest.fixture
def killed(monkeypatch):
    """Make a minute pass at once, and end the run as `lp` returns, just after it offers that."""
    run = lp.run

    def offer_and_die(task, control, start):
        outcome = run(task, control, start)
        task.checkpoint(lambda: outcome)
        raise SystemExit

    monkeypatch.setattr(solver, "SAVE_SECONDS", 0)
    monkeypatch.setattr(lp, "run", offer_and_die)


@pytest.mark.usefixtures("killed")
@pytest.mark.parametrize("rule", ["any", "subset", "transfer-after"])
def test_a_killed_run_leaves_a_certificate(tmp_path, rule):
    instance, path = generate("uniform", 7, 120), tmp_path / "proof.json"
    with pytest.raises(SystemExit):
        solve(instance, moves=rule, certificate=True, checkpoint=path)
    verdict = check(path)
    assert (verdict.moves, verdict.lower_bound) == (rule, verdict.cost)


def test_saves_are_a_minute_apart_and_none_is_close_to_the_deadline(monkeypatch, tmp_path):
    now, saved, run = [0], [], lp.run

    def offer_every_second(task, control, start):
        outcome = run(task, control, start)
        for now[0] in range(185):
            task.checkpoint(lambda: saved.append(now[0]) or outcome)
        return outcome

    monkeypatch.setattr(solver.time, "monotonic", lambda: now[0])
    monkeypatch.setattr(lp, "run", offer_every_second)
    solve(GAP, time_limit=185, certificate=True, checkpoint=tmp_path / "proof.json")
    assert saved == [60, 120]


def test_a_failed_save_does_not_end_the_search(monkeypatch, tmp_path):
    run, folder = lp.run, tmp_path / "gone"
    folder.mkdir()

    def lose_the_folder(task, control, start):
        folder.rmdir()
        outcome = run(task, control, start)
        task.checkpoint(lambda: outcome)
        return outcome

    monkeypatch.setattr(solver, "SAVE_SECONDS", 0)
    monkeypatch.setattr(lp, "run", lose_the_folder)
    assert solve(GAP, certificate=True, checkpoint=folder / "proof.json").cost == 18
