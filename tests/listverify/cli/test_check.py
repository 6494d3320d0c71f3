"""`listverify check`: the verdict, and whether the certificate is about the caller's input."""

import json
import shutil

import pytest

from listupdate.reading.compression import by_suffix
from listverify import check, check_ratio, checker
from proofs import DYNAMIC, REFUTATION, SAMPLE, sample
from support import SAMPLES


def test_a_refutation_is_called_a_counterexample_within_80_columns(cli):
    answer = cli("check", REFUTATION)
    assert answer.code == 0
    assert "a counterexample" in answer.out
    assert max(map(len, answer.out.splitlines())) <= 80
    assert cli("check --json", REFUTATION).json["counterexample"] is True


def test_version_1_keeps_its_json(cli):
    assert cli("check --json", SAMPLE).json == {"verified": True, "cost": 18, "lower_bound": 18}


def test_the_input_is_read_with_the_usual_options(cli, tmp_path):
    (tmp_path / "book.txt").write_text("D, b; cc dad. And more")
    answer = cli("check --against book.txt --format letters --limit 7 --list abcd", SAMPLE)
    assert answer.code == 0
    assert "about this input" in answer.out
    assert cli("check --requests dbccdad", SAMPLE).code == 0
    assert cli("check --against", SAMPLE, SAMPLE).code == 0


@pytest.mark.parametrize(
    ("options", "difference"),
    [
        ("--requests dbccda", "number of requests is 7, and the input's is 6"),
        ("--requests dbccdad --list abcde", "number of items is 4, and the input's is 5"),
        ("--requests dbccdad --list abdc", "item 3 of its list is 'c', and the input's is 'd'"),
        ("--requests dbccdaa", "request 7 is 'd', and the input's is 'a'"),
        ("--requests dbccdad --swap-cost 2", "swap cost is 1, and the input's is 2"),
    ],
)
def test_a_true_certificate_of_another_input_is_rejected(cli, options, difference):
    answer = cli(f"check --json {options}", SAMPLE)
    assert (answer.code, answer.json["verified"]) == (1, False)
    assert difference in answer.json["reason"]


def test_a_false_certificate_of_the_right_input_is_rejected(cli, tmp_path):
    (tmp_path / "proof.json").write_text(json.dumps(sample(lower_bound=19)))
    answer = cli("check proof.json --requests dbccdad")
    assert (answer.code, answer.out) == (1, "")


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("check proof.json --swap-cost 2", "need an input"),
        ("check proof.json --against absent.txt", "absent.txt"),
        ("check - --against -", "both be stdin"),
        ("check absent.json", "absent.json"),
        ("check name.json", "not a certificate"),
    ],
)
def test_refusals(cli, tmp_path, words, cause):
    (tmp_path / "proof.json").write_text(SAMPLE.read_text())
    (tmp_path / "name.json").write_text('"proof.json"')  # a string is never followed as a path
    assert cli(words).refused(cause)


def test_a_ratio_certificate_reaches_its_own_checker(cli, tmp_path):
    path = SAMPLES / "ratio-certificate-v1.json"
    assert cli("check --json", path).json["verified"] is True
    assert cli("check --formal", path).refused("not for a ratio")
    assert cli("check --requests ab", path).refused("not for a ratio")
    (tmp_path / "ratio.json").write_text(json.dumps(json.loads(path.read_text()) | {"version": 0}))
    assert cli("check ratio.json").code == 2


def test_a_dynamic_certificate_is_compared_by_its_operations(cli):
    words = "check --dynamic --list abc --requests"
    assert "about this input" in cli(words, "+d b c c d d -a d", DYNAMIC).out
    assert "request 7 is ['delete', 'a']" in cli(words, "+d b c c d d a d", DYNAMIC).err
    assert cli("check --requests dbccddaadbcd", DYNAMIC).code == 1  # what it reduces to
    assert cli("check --dynamic --requests", "d b c c d a d", SAMPLE).code == 1


@pytest.mark.parametrize("suffix", [".gz", ".xz", ".bz2", ".zst"])
def test_packed_certificates(cli, tmp_path, suffix):
    path, ratio = tmp_path / f"c.json{suffix}", SAMPLES / "ratio-certificate-v1.json"
    for original, verify in (SAMPLE, check), (ratio, check_ratio):
        path.write_bytes(packed := by_suffix(suffix).compress(original.read_bytes()))
        assert cli("check", path) == cli("check", original)
        assert verify(path) == verify(original)
    for damaged in packed[:-9], packed[:20] + bytes(40) + packed[60:]:
        path.write_bytes(damaged)
        assert cli("check", path).refused("cannot read")


def test_the_limit_on_size_is_for_the_unpacked_file(cli, tmp_path, monkeypatch):
    monkeypatch.setattr(checker, "MOST_BYTES", 1000)
    (tmp_path / "c.gz").write_bytes(by_suffix(".gz").compress(SAMPLE.read_bytes() + b" " * 1000))
    assert cli("check c.gz").refused("more than 1,000 bytes")


def test_many_files_each_get_a_verdict(cli, tmp_path):
    (tmp_path / "false.json").write_text(json.dumps(sample(lower_bound=19)))
    good = SAMPLE, DYNAMIC, SAMPLES / "ratio-certificate-v1.json"
    answer = cli("check --json", *good)
    alone = [{"file": str(path), **cli("check --json", path).json} for path in good]
    assert (answer.code, answer.json["verified"], answer.json["files"]) == (0, True, alone)
    assert cli("check absent.json", SAMPLE).code == 2
    answer = cli("check absent.json false.json", *good)
    assert (answer.code, "Verified 3 of 5 files." in answer.out) == (1, True)
    assert "false.json: rejected: the evidence proves the lower bound 18, not 19" in answer.out
    assert cli("check --json false.json", SAMPLE).json["verified"] is False


def test_a_folder_of_runs(cli, tmp_path):
    (runs := tmp_path / "runs").mkdir()
    assert cli("check runs").refused("no certificate in runs")
    shutil.copy(SAMPLE, runs / "a.certificate.json")
    for name in "a.run.json", "wide.run.json", ".draft.json", "notes.txt":
        (runs / name).write_text("{")
    answer = cli("check runs --json")
    assert [each["file"] for each in answer.json["files"]] == ["runs/a.certificate.json"]
    assert (answer.code, answer.json["runs_without_certificate"]) == (0, ["runs/wide"])
    assert "runs/wide has no certificate" in cli("check runs").out
