"""`listverify ratio`, and the names that `listverify` exports."""

import json
import signal
from fractions import Fraction
from pathlib import Path

import pytest

import listupdate
import listverify
from listupdate import InputError
from listverify.competitive import best
from listverify.competitive.result import Ratio
from support import SAMPLES

MINE = """
def stay(order, index, memory):
    return index
"""


def test_one_algorithm_and_its_proof(cli):
    answer = cli("ratio --algorithm mtf --items 4 --json --certificate proof.json").json
    assert (answer["ratio"], answer["additive_constant"]) == ("8/5", "0")  # 2 - 2/5
    assert answer["periodic_witness"]["requests"] == list("abcd")
    assert cli("check proof.json --json").json["ratio"] == "8/5"
    assert "Taken as given" in cli("check proof.json").out


def test_the_best_algorithm_runs_in_compare(cli):
    answer = cli("ratio --best --items 3 --paid --partial --stay-or-front --strategy best.json")
    assert "exactly 13/4" in answer.out
    compared = listupdate.compare("cbacbbac" * 20, "abc", ["best.json"], paid=True, partial=True)
    assert 1 < compared.ratios["best.json"][0] <= Fraction(13, 4)


def test_a_users_file_with_an_unbounded_ratio(cli):
    Path("mine.py").write_text(MINE)
    assert (
        cli("ratio --algorithm mine.py:stay --items 2 --partial --json").json["ratio"]
        == "unbounded"
    )
    assert cli("ratio --algorithm mine.py:stay --items 2 --certificate mine.py").refused(
        "the input"
    )


def test_a_lower_bound_is_never_called_the_ratio(cli):
    words = "ratio --algorithm frequency-count --items 2 --certificate proof.json"
    answer = cli(words)
    assert "Competitive ratio: not determined" in answer.out
    assert "a^100 b^100" in answer.out
    assert max(map(len, answer.out.splitlines())) <= 80
    assert ("was not written" in answer.err, Path("proof.json").exists()) == (True, False)
    assert cli(f"{words} --json").json["ratio"] is None


def test_ctrl_c_prints_the_interval(cli, monkeypatch):
    def interrupted(*arguments):
        signal.raise_signal(signal.SIGINT)
        return audit(*arguments)

    audit = best.Audit
    monkeypatch.setattr(best, "Audit", interrupted)
    answer = cli("ratio --best --items 3 --json")
    assert (answer.code, answer.json["ratio"], answer.json["lower_bound"]) == (130, None, "3/2")


def test_a_failed_write_loses_nothing_else(cli, monkeypatch):
    def full(self, path):
        raise InputError("no space left")

    monkeypatch.setattr(Ratio, "save_certificate", full)
    answer = cli("ratio --best --items 2 --certificate proof.json --strategy best.json")
    assert (answer.code, "exactly 4/3" in answer.out, Path("best.json").exists()) == (2, True, True)


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("--items 3", "either --algorithm NAME or --best"),
        ("--items 3 --best --algorithm mtf", "either --algorithm NAME or --best"),
        ("--items 3 --algorithm mtf --forward-only", "need --best"),
        ("--items 3 --best --forward-only --stay-or-front", "choose either"),
        ("--items 3 --best --strategy best.txt", "must end in .json"),
        ("--items 3 --best --time-limit -1", "time limit"),
        ("--items 0 --best", "items must be"),
        ("--items 6 --best", "at most 5 items"),
        ("--items 5 --best --swap-cost 2", "out of reach"),
        ("--items 5 --best --certificate proof.json", "up to 4 items"),
        ("--items 5 --algorithm counter", "states"),
        ("--items 3 --algorithm static", "in advance"),
        ("--items 3 --algorithm lru", "unknown algorithm"),
    ],
)
def test_refusals(cli, words, cause):
    assert cli(f"ratio {words}").refused(cause)


def test_the_advice_on_two_items_works(cli):
    words = "ratio --algorithm counter:3 --items 2 --json --max-states"
    refusal = cli(words, 2)
    assert (refusal.refused("use --max-states"), "fewer" in refusal.err) == (True, False)
    assert cli(words, refusal.err.split()[-1]).json["status"] == "exact"


@pytest.mark.parametrize(
    "damage",
    [{"items": 2}, {"moves": []}, {"following": [[9, 9, 99]]}, {"orders": [[0, 0, 1]] * 6}],
)
def test_a_damaged_strategy_is_refused(cli, damage):
    strategy = json.loads((SAMPLES / "strategy-v1.json").read_text())
    Path("best.json").write_text(json.dumps(strategy | damage))
    assert cli("ratio --algorithm best.json --items 3").refused("damaged")


def test_hunt_takes_the_same_algorithms_and_cost_models(tmp_path):
    (tmp_path / "mine.py").write_text(MINE)
    name = f"{tmp_path}/mine.py:stay"
    find = listverify.hunt_ratio(name, 2, 12, trials=1, partial=True, swap_cost=2)
    assert find.optimum == listupdate.solve(find.instance).cost - len(find.instance.ranks)
    assert (find.instance.swap_cost, find.ratio) == (2, 6)  # b twelve times, against one swap


def test_every_exported_name_loads():
    assert all(hasattr(listverify, name) for name in listverify.__all__)
    assert listverify.__version__ == listupdate.__version__
