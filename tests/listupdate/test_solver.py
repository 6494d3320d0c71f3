"""`solve`: what it takes, what it refuses, and the checks on an engine's answer."""

import json
import os
import pickle
import threading
from dataclasses import replace

import pytest

from listupdate import ENGINES, MOVE_RULES, EngineError, InputError, Instance, generate, solve
from listupdate.engines import dp
from listupdate.engines.base import Outcome
from listupdate.engines.dp import kernels
from listupdate.runtime import cores
from listverify import check


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize(
    ("requests", "initial", "cost"),
    [("", None, 0), ("", "abc", 0), ("aaa", None, 3), ("b", "abcd", 2), ("ccc", "abcd", 5)],
)
def test_degenerate_instances(engine, requests, initial, cost):
    result = solve(requests, initial, engine=engine, certificate=True)
    assert (result.cost, result.status, len(result.schedule)) == (cost, "optimal", len(requests))
    assert check(result.certificate).lower_bound == cost


@pytest.mark.parametrize(
    "items", [[(1, 2), None, frozenset()], [1, "1", 1.5], [None, "None", True], ["é", "\ud800", ""]]
)
def test_any_hashable_items(items, tmp_path):
    result = solve((items[rank] for rank in (1, 2, 2, 2, 0)), items, certificate=True)
    assert [step.request for step in result.schedule] == [items[rank] for rank in (1, 2, 2, 2, 0)]
    result.save_certificate(tmp_path / "proof.json")
    assert check(tmp_path / "proof.json").lower_bound == result.cost == 9


def test_the_default_list_is_sorted():
    assert solve([10, 9, 2]).schedule.instance.initial == (2, 9, 10)


def test_a_restricted_result_says_so():
    assert str(solve("bccca")) == "cost 9, optimal (engine dp)"
    assert "10, optimal under the restricted rule" in str(solve("bccca", moves="transfer-after"))


@pytest.mark.parametrize("engine", ENGINES)
def test_cost_only_has_no_schedule(engine):
    result = solve("bccca", engine=engine, cost_only=True)
    assert (result.cost, result.schedule) == (9, None)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"initial": "ab"}, "request 2 is for 'c'"),
        ({"initial": "abca"}, "duplicate item 'a'"),
        ({"initial": [["a"]]}, "hashable"),
        ({"moves": "all"}, "unknown move rule"),
        ({"engine": "mip"}, "unknown engine"),
        ({"swap_cost": 0}, "swap cost"),
        ({"swap_cost": 1.5}, "swap cost"),
        ({"swap_cost": True}, "swap cost"),
        ({"swap_cost": 2, "moves": "free-only"}, "needs swap cost 1"),
        ({"time_limit": -1}, "time limit"),
        ({"time_limit": float("nan")}, "time limit"),
        ({"time_limit": "1"}, "time limit"),
        ({"threads": 0}, "number of threads"),
        ({"threads": 1.5}, "number of threads"),
        ({"checkpoint": "c.json"}, "certificate=True"),
    ],
)
def test_bad_input(options, cause):
    with pytest.raises(InputError, match=cause):
        solve("bccca", **options)


def test_there_is_no_certificate_unless_asked_for(tmp_path):
    with pytest.raises(InputError, match="certificate=True"):
        solve("bccca").save_certificate(tmp_path / "proof.json")
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("rule", "outcome"),
    [
        ("any", Outcome(9, 9, [])),  # with no moves it costs 12
        ("any", Outcome(13, 12, [])),
        ("any", Outcome(9, 9, [(1, 3, 0)])),
        ("transfer-after", Outcome(9, 9, [(1, 2, 0)])),  # the optimum, which the rule forbids
    ],
)
def test_a_wrong_answer_is_never_returned(monkeypatch, rule, outcome):
    monkeypatch.setattr(dp, "run", lambda task, control: outcome)
    with pytest.raises(EngineError):
        solve("bccca", moves=rule, engine="dp")


@pytest.mark.parametrize("cost_only", [False, True])
@pytest.mark.parametrize(
    "outcome", [Outcome(13, 2), Outcome(2, 2), Outcome(13, 13), Outcome(13, 9)]
)
def test_a_wrong_cost_with_no_schedule_is_never_returned(monkeypatch, outcome, cost_only):
    """The pairwise bound and greedy's cost are both 9."""
    monkeypatch.setattr(dp, "run", lambda task, control: outcome)
    with pytest.raises(EngineError):
        solve("bccca", engine="dp", cost_only=cost_only)


def test_an_instance_brings_its_list_and_swap_cost():
    """On cba, b costs 2 and a 3. At swap cost 9 nothing moves, and on abc c costs 3."""
    instance = Instance("bccca", "cba", swap_cost=9)
    assert solve(instance).cost == 2 + 1 + 1 + 1 + 3
    assert solve(instance, "abc").cost == 2 + 3 + 3 + 3 + 1
    assert solve(instance, "abc", swap_cost=1).cost == 9


@pytest.mark.parametrize("rule", MOVE_RULES)
def test_a_certificate_names_a_restricted_rule(rule, tmp_path):
    result = solve(generate("uniform", 12, 40), moves=rule, certificate=True)
    result.save_certificate(tmp_path / "quick.json")
    assert result.certificate["version"] == (1 if rule == "any" else 2)
    result.save_certificate(tmp_path / "plain.json")  # now from the JSON object
    assert (tmp_path / "quick.json").read_text() == (tmp_path / "plain.json").read_text()
    verdict = check(tmp_path / "quick.json")
    assert (verdict.moves, verdict.lower_bound, verdict.cost) == (rule, result.cost, result.cost)


def test_a_result_is_a_plain_record():
    result = solve("dbccdad", certificate=True)
    assert repr(result) == "Result(cost=18, lower_bound=18, engine='lp', moves='any')"
    assert result.seconds > 0
    assert pickle.loads(pickle.dumps(result)) == result == replace(result, seconds=0)
    assert json.loads(json.dumps(result.certificate)) == replace(result).certificate


@pytest.mark.parametrize("engine", ["dp", "lp"])
@pytest.mark.parametrize("threads", [1, 8])
def test_any_number_of_threads_gives_the_optimum(engine, threads):
    instance = generate("uniform", 7, 600)
    result = solve(instance, engine=engine, threads=threads)
    assert result.lower_bound == result.cost == solve(instance, engine="dp", cost_only=True).cost


def test_the_dp_keeps_to_one_thread(monkeypatch):
    advance, used = kernels.advance, set()
    monkeypatch.setattr(
        kernels, "advance", lambda *a: used.add(threading.get_ident()) or advance(*a)
    )
    solve(generate("uniform", 8, 600), engine="dp", cost_only=True, threads=1)
    assert len(used) == 1


@pytest.mark.parametrize(
    ("groups", "files", "expected"),
    [
        ("0::/a/b", {"a/cpu.max": "250000 100000", "a/b/cpu.max": "max 100000"}, 3),
        ("0::/hidden", {"cpu.max": "50000 100000"}, 1),
        ("3:cpu:/a", {"cpu/a/cpu.cfs_quota_us": "400", "cpu/a/cpu.cfs_period_us": "100"}, 4),
        ("3:cpu:/a", {"cpu/a/cpu.cfs_quota_us": "-1", "cpu/a/cpu.cfs_period_us": "100"}, 6),
        ("0::/", {"cpu.max": "900000 100000"}, 6),
    ],
)
def test_the_default_is_the_least_of_affinity_and_quotas(
    monkeypatch, tmp_path, groups, files, expected
):
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: set(range(6)), raising=False)
    files = {f"sys/fs/cgroup/{name}": text for name, text in files.items()}
    for name, text in {"proc/self/cgroup": groups, **files}.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text + "\n")
    assert cores.usable_cores(tmp_path) == expected
