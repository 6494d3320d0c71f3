"""`certify` reports the checks that ran, and fails when one of them does."""

import dataclasses
import io
import signal
import sys
from pathlib import Path

import pytest

from listupdate import MOVE_RULES, Instance, generate, solve
from listupdate.engines import cpsat, dp, lp
from listupdate.engines.base import Outcome
from listverify import certification, certify, checker
from listverify.formal.build import missing_tool


def outcomes(done):
    return {check.name: check.outcome for check in done.checks}


def test_a_small_instance_gets_every_check():
    done = certify("dbccdad", "abcd")
    assert (done.verified, done.result.cost, done.result.status) == (True, 18, "optimal")
    assert outcomes(done) == {"certificate": "passed", "dp": "passed", "cpsat": "passed"}


def test_what_does_not_fit_is_skipped():
    instance = generate("zipf", 20, 100)
    done = certify(instance.requests, instance.initial)
    assert done.verified
    assert outcomes(done) == {"certificate": "passed", "dp": "skipped", "cpsat": "skipped"}


def test_with_no_time_an_interval_is_certified():
    done = certify("dbccdad", "abcd", time_limit=0)
    assert (done.verified, done.result.status, done.result.lower_bound) == (True, "bounded", 17)
    assert outcomes(done) == {"certificate": "passed", "dp": "skipped", "cpsat": "skipped"}


@pytest.mark.parametrize(("limit", "rate", "share"), [(5, 10**6, 5), (600, 1, 522), (8, 1, 2)])
def test_the_search_leaves_the_checker_time(monkeypatch, limit, rate, share):
    given = []

    def timed(*arguments, **options):
        given.append(options["time_limit"])
        return solve(*arguments, **options)

    monkeypatch.setattr(certification, "solve", timed)
    monkeypatch.setattr(certification, "_CHECKED_A_SECOND", rate)
    assert certify("dbccdad", time_limit=limit).verified
    assert given[0] == share


def test_a_missing_proof_fails_the_command(monkeypatch, cli):
    honest = lp.run
    monkeypatch.setattr(lp, "run", lambda *a: dataclasses.replace(honest(*a), parts=()))
    answer = cli("certify --list abcd --requests dbccdad")
    assert answer.code == 1
    assert "NOT VERIFIED" in answer.out
    assert "proves the lower bound 17" in answer.out


@pytest.mark.parametrize("engine", [dp, cpsat])
def test_an_engine_that_disagrees_fails(monkeypatch, engine):
    monkeypatch.setattr(engine, "run", lambda task, control: Outcome(19, 19))
    done = certify("dbccdad", "abcd")
    assert not done.verified
    assert outcomes(done)[engine.__name__.rpartition(".")[2]] == "failed"


def test_a_fault_of_presolve_is_rerun_and_reported(monkeypatch):
    honest = cpsat.run
    monkeypatch.setattr(
        cpsat, "run", lambda task, *a: Outcome(19, 19) if task.presolve else honest(task, *a)
    )
    done = certify("dbccdad", "abcd")
    assert done.verified
    assert "19" in done.checks[2].detail
    assert done.checks[2].detail.endswith("; with presolve off, its optimum is 18")


def test_the_commands_write_and_check_a_certificate(cli, tmp_path, monkeypatch):
    proof = tmp_path / "proof.json"
    answer = cli("certify --requests dbccdad --certificate proof.json --json")
    assert (answer.code, answer.json["verified"], answer.json["cost"]) == (0, True, 18)
    assert [check["name"] for check in answer.json["checks"]] == ["certificate", "dp", "cpsat"]

    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(proof.read_bytes())))
    assert cli("check - --json").json == {"verified": True, "cost": 18, "lower_bound": 18}
    proof.write_text(proof.read_text().replace('"cost": 18', '"cost": 17'))
    assert cli("check proof.json").code == 1
    assert cli("check absent.json").code == 2


@pytest.mark.parametrize("rule", MOVE_RULES)
def test_every_rule_gets_every_check(rule):
    done = certify(Instance("bccca", "abc"), moves=rule)
    assert outcomes(done) == {"certificate": "passed", "dp": "passed", "cpsat": "passed"}
    assert done.result.cost == (10 if rule == "transfer-after" else 9)
    assert len(repr(done)) < 110


@pytest.mark.parametrize(
    ("other", "difference"),
    [
        ({"requests": "yzzzx", "initial": "xyz"}, "list"),
        ({"requests": "bccca", "initial": "abcd"}, "list"),
        ({"requests": "bccac"}, "requests"),
        ({"requests": "bccca", "swap_cost": 2}, "swap cost"),
        ({"requests": "bccca", "moves": "subset"}, "move rule"),
    ],
)
def test_a_true_answer_to_another_question_fails(monkeypatch, other, difference):
    monkeypatch.setattr(certification, "solve", lambda *_, **__: solve(**other, certificate=True))
    done = certify("bccca", "abc", time_limit=0)
    assert not done.verified
    assert done.checks[0].detail.endswith(f"differing in its {difference}")


@pytest.mark.parametrize("items", [[(1, 2), None, 1.5], [1, "1", True + 1], [None, "None", False]])
def test_items_that_are_written_as_text_are_recognised(items):
    assert certify([items[2], items[1]], items, time_limit=0).verified


def test_the_command_fits_eighty_columns(cli):
    answer = cli("certify --list abc --requests bccca --moves transfer-after --threads 1")
    assert "exactly 10" in " ".join(answer.out.split())
    assert max(map(len, answer.out.splitlines())) <= 80


@pytest.mark.skipif(bool(missing_tool()), reason="Coq is not installed")
def test_the_proved_checker_is_a_fourth_check(cli, monkeypatch):
    checks = cli("certify --requests dbccdad --formal --json").json["checks"]
    assert (checks[3]["name"], checks[3]["outcome"]) == ("formal", "passed")

    honest = lp.run
    monkeypatch.setattr(lp, "run", lambda *a: dataclasses.replace(honest(*a), parts=()))
    assert outcomes(certify("dbccdad", formal=True))["formal"] == "failed"


def test_the_certificate_is_written_before_a_check_that_a_signal_stops(cli, monkeypatch):
    verify, found = checker.verify, []

    def interrupted(proof, progress):
        found.append(verify(checker.read("c.json")).cost)
        signal.raise_signal(signal.SIGTERM)
        return verify(proof, progress)

    monkeypatch.setattr(checker, "verify", interrupted)
    answer = cli("certify --requests dbccdad --certificate c.json --json")
    assert (found, answer.code, answer.json["verified"]) == ([18], 143, False)
    assert answer.json["checks"][0]["outcome"] == "unfinished"
    assert Path("c.json").exists()


def test_a_check_with_no_verdict_is_neither_exit_0_nor_1(cli, monkeypatch):
    monkeypatch.setattr(certification, "_CHECKER_OVERTIME", 0)
    answer = cli("certify --requests dbccdad --certificate c.json --time-limit 0")
    assert (answer.code, "did not finish" in answer.err) == (2, True)
    assert checker.check("c.json").lower_bound == 17


@pytest.mark.parametrize("before", [[], ["an older file"]])
def test_a_certificate_that_fails_is_taken_back(cli, monkeypatch, tmp_path, before):
    for text in before:
        Path("c.json").write_text(text)
    honest = lp.run
    monkeypatch.setattr(lp, "run", lambda *a: dataclasses.replace(honest(*a), parts=()))
    answer = cli("certify --requests dbccdad --certificate c.json")
    assert (answer.code, "Wrote" in answer.out) == (1, False)
    assert [each.read_text() for each in tmp_path.iterdir()] == before
