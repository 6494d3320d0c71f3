"""What the laboratory's functions return when they are stopped, and that it is true."""

import logging
import threading

import pytest

from listupdate import InputError, generate
from listverify import (
    census,
    costs,
    explain,
    family,
    hunt,
    hunt_conjecture,
    hunt_ratio,
    prove,
    reference_cost,
    run_suite,
    user_rules,
)


def after(reports, stage=""):
    """Return the options that stop a function at its n-th report of a stage."""
    stop, seen = threading.Event(), []

    def progress(report):
        seen.extend([report] * report.engine.startswith(stage))
        if len(seen) >= reports:
            stop.set()

    return {"stop": stop, "progress": progress}


@pytest.mark.parametrize("reports", [1, 3, 6, 9, 15, 30, 60])
def test_a_stopped_proof_claims_no_more_than_it_knows(reports):
    proof = prove(4, "transfer-free", **after(reports))
    assert proof.stopped and proof.worst_ratio is None and proof.ratio_lower_bound <= 18 / 17 + 1e-9
    assert proof.verdict == ("refuted" if proof.witness else "unknown") and proof.cleared < 7


def test_a_stopped_census_is_exact_for_a_shorter_length():
    result = census(3, 40, **after(9, "census"))
    assert result.stopped and result == census(3, 9)
    assert census(7, 3, time_limit=0).length == 0


def test_a_stopped_hunt_says_how_far_it_came():
    find = hunt("transfer-free", smallest=True, **after(3, "states on 4"))
    assert (find.instance, find.stopped) == (None, True)
    assert find.searched == "every sequence of up to 2 requests on up to 4 items"
    find = hunt_conjecture(lambda each: True, 3, 6, smallest=True, **after(3))
    assert find.stopped and "up to 2 requests" in find.searched
    assert hunt(time_limit=0).searched.startswith("0 of")
    assert hunt_ratio("mtf", 3, 8, time_limit=0).searched.startswith("0 climbs")


def test_a_find_is_confirmed_after_a_stop_if_that_is_quick(monkeypatch):
    find = hunt(items=3, length=7, **after(1, "shrinking"))
    assert find.stopped and find.restricted == reference_cost(find.instance, "transfer-after")
    monkeypatch.setattr(costs, "_GRACE", 0)
    unconfirmed = hunt(items=3, length=7, **after(1, "shrinking"))
    assert (unconfirmed.instance, unconfirmed.optimum) == (find.instance, None)


def test_an_unfinished_suite_is_no_pass(cli):
    findings = run_suite(time_limit=0)
    assert {(each.verdict, each.as_documented) for each in findings} == {("unfinished", False)}
    answer = cli("suite --time-limit 0 --json")
    assert (answer.code, answer.json["ok"]) == (2, False) and "stopped after 0 of" in answer.err
    assert "agree" not in cli("suite --time-limit 0").out


def test_a_stopped_reference_gives_a_bound_and_no_cost():
    with pytest.raises(TimeoutError, match="at least 8"):  # bcc costs 6, and two requests are left
        reference_cost("bccca", **after(4))
    with pytest.raises(TimeoutError):
        reference_cost("abcdefghijklmnop", time_limit=0.05)


def test_with_no_time_to_compare_both_schedules_are_kept(cli, monkeypatch):
    monkeypatch.setattr(costs, "_GRACE", 0)
    why = explain("bccca", **after(1, "comparing"))
    assert (why.compared, why.is_counterexample, why.forbidden) == (False, True, ())
    out = cli("explain --requests bccca --time-limit 0").out
    assert "before the schedules were compared" in out and "The proof takes" not in out
    assert family("abc", time_limit=0).long_run_ratio is None


def test_a_users_rule_that_is_stopped_still_has_a_legal_schedule():
    def one_swap(old, new, previous, current):
        return sum(x != y for x, y in zip(old, new, strict=True)) <= 2

    instance = generate("uniform", 3, 600)
    why = explain(instance, one_swap, time_limit=0)
    low, high = why.restricted_bounds
    assert low < reference_cost(instance, one_swap) <= high
    orders = [instance.initial, *(step.order for step in why.restricted)]
    assert all(map(one_swap, orders, orders[1:], orders, orders))


def test_a_slow_rule_does_not_outlast_a_stop(monkeypatch, caplog):
    def rule(old, new, previous, current):
        if old != ("a", "b", "c"):
            stop.set()
        return True

    stop = threading.Event()
    monkeypatch.setattr(user_rules, "_LEAST_SECONDS", 0)
    with pytest.raises(TimeoutError, match="before rule had given its moves"):
        prove(3, rule, time_limit=0)
    with caplog.at_level(logging.INFO, "listupdate"):
        assert prove(3, rule, stop=stop).verdict == "unknown"
    assert "no time was left to check that rule ignores the items' names" in caplog.text


def test_a_rule_that_reads_names_is_refused_even_with_no_time():
    with pytest.raises(InputError, match="depends on the items' names"):
        explain("cbbc", lambda old, new, p, c: new == old or c == old[0] == "b", time_limit=0)


def test_a_batch_is_cut_short():
    def seen(instance):
        options["stop"].set()
        calls.append(instance)
        return True

    options, calls = after(10**9), []
    assert hunt_conjecture(seen, **options).stopped and len(calls) == 1
