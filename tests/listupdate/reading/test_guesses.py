"""Each guess is shown, each second reading is named, and advice has been tried."""

import csv
import gzip
import io
import json
import pickle
import re
import shlex
import struct
import tarfile

import numpy as np
import pytest

from listupdate import InputError, read_instance
from listupdate.reading import InputOptions, advice, read
from listupdate.runtime import limits
from support import SAMPLES, shared_file

GUESSES = SAMPLES / "guesses"
pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


def sample(name, **options):
    return read(InputOptions(GUESSES / name, **options))


def spelled(reading):
    return " ".join(map(str, reading.instance.requests))


def saved(save, *arrays):
    stream = io.BytesIO()
    save(stream, *arrays)
    return stream.getvalue()


@pytest.mark.parametrize(
    ("name", "options", "requests"),
    [
        ("volumes.spc", {"column": ["1", "2"]}, "0|800 1|800 0|816 1|800"),
        ("pasted_angle.txt", {"format": "tokens"}, "x z x y z"),
        ("printed.txt", {"format": "tokens"}, "4 12 4 7 12"),
        ("course.txt", {"format": "tokens", "skip": 3}, "22 33 33 11 22 22 33"),
        ("hash_rows.trace", {"column": 2, "header": False, "skip": 0}, "0 1 0 0"),
        ("savetxt.txt", {"format": "lines", "initial": "1,2,3,4"}, "2 4 4 1 2"),
        ("frame.json", {"column": "page"}, "tea jam tea oat"),
        ("array.npy", {}, "6 2 6 9 2"),
        ("blocks.oracleGeneral.bin", {}, "900 41 900 77 41 900"),
    ],
)
def test_samples(name, options, requests):
    assert spelled(sample(name, **options)) == requests


def test_the_account_shows_the_delimiter_and_the_first_requests():
    reading = sample("memory.trace", column=2)
    assert "First requests (split at ','): 4 8 4 4 8" in str(reading).split("\n")
    account = reading.as_json()
    assert (account["delimiter"], account["first_requests"]) == (",", [4, 8, 4, 4, 8])
    assert str(read(InputOptions(requests="abcdefghi"))).endswith("requests: a b c d e f g h ...")


@pytest.mark.parametrize(
    ("name", "options", "note"),
    [
        ("memory.trace", {"column": 2}, "white space.*--delimiter space"),
        ("series.csv", {}, "--header"),
        ("addresses.txt", {"format": "lines"}, "--order text"),
        ("r_missing.csv", {"column": "shelf"}, "'NA' .* missing value"),
        ("row.csv", {"column": 1}, "--format tokens"),
        ("course.txt", {"skip": 3}, "--format tokens"),
        ("course.txt", {"format": "tokens"}, "line 3 may count the requests; --skip 3"),
        ("r_table.txt", {"column": 2, "header": True}, "--quotes"),
        ("array.npy", {"format": "bytes"}, "--format npy"),
    ],
)
def test_a_second_reading_of_a_sample_is_named(name, options, note):
    assert re.search(note, "\n".join(sample(name, **options).notes))


@pytest.mark.parametrize(
    ("text", "options", "note"),
    [
        ("R 10|4\nW 20|4\nR 10|8\n", {"column": 2}, "--delimiter space"),
        ("1\t5,a\n2\t6,b\n", {"column": 2}, "--delimiter ','"),
        ("0,1\n5,6\n7,6\n", {"column": 2}, "--header"),
        ("# 1,a\n2,b\n3,b\n", {"column": 2}, "line 1 .*--skip 0"),
        ("1e3\n999\n", {"format": "lines"}, "--order text"),
        ("1,a\n2,\\N\n3,a\n", {"column": [1, 2]}, "missing value"),
        ('page\na\n""\nb\n', {}, "nothing in that column, the first on line 3"),
        ('""\n1\n2\n', {}, "nothing in that column, the first on line 1"),
        ('{"p": {"10": "a", "9": "b"}}', {"format": "json", "column": "p"}, "the file's order"),
        ("a | b | a", {"format": "tokens"}, "may be punctuation"),
        ("[[1, 2], [3]]", {"format": "tokens"}, "may be punctuation"),
        ("A\nb", {"format": "lines", "initial": "a,b", "unlisted": "append"}, "the list has 'a'"),
    ],
)
def test_other_second_readings_are_named(opened, text, options, note):
    assert re.search(note, "\n".join(opened("t.csv", text, **options).notes))


@pytest.mark.parametrize(
    "text",
    ["1, a\n2, b\n", "1\ta\n2\tb\n", "time,page\n1 May,a\n2 May,b\n", '1,"a"\n2,"b"\n'],
)
def test_a_plain_table_gets_no_doubt(opened, text):
    assert len(opened("t.csv", text, column=2).notes) == 1


def test_order_text():
    initial = sample("addresses.txt", format="lines", order="text").instance.initial
    assert initial == ("0070001f", "00700020", "00700031", "0070a01c")
    assert read(InputOptions(requests="9 10", order="text")).instance.initial == (10, 9)


R_TABLE = '"tick" "place"\n"1" 1 "north gate"\n"2" 2 "pier"\n"3" 3 "north gate"\n'
VALGRIND = "==1== Lackey, a tool\n==1== Command: ls\n" + "I  04a0,3\n L 1f78,8\n" * 6
REPORT = "==1==\n==1== Jccs:\n==1==   total: 12\n==1== Exit code: 0\n"


@pytest.mark.parametrize(
    ("name", "text", "flags", "best"),
    [
        ("row.csv", None, "", "--format tokens"),
        ("r_table.txt", None, "--column place", "--quotes"),
        ("hash_rows.trace", None, "--column 3", "--skip 0"),
        ("frame.json", None, "", "--column 'tick'"),
        ("printed.txt", None, "", "--format tokens"),
        ("t", R_TABLE, "--column place", "--quotes --column 3 --header"),
        ("t", '"x"\n"1" "a"\n"2" "b"\n', "--column x", "--quotes --column 2 --header"),
        ("t", VALGRIND, "--column 2", "--skip 2"),
        ("t.csv", "1,a;b\n2,c;d\n", "--column 2", "--delimiter ';'"),
        ("t", gzip.compress(b"a b", mtime=0), "", "--format tokens"),
        ("t.json", "['a', 'b']", "", "--format tokens"),
        ("t", VALGRIND + REPORT, "--column 2", "--skip 2 --limit 12"),
        ("t", "0x1: W 0xa\n0x2: R 0xb\n0x1: W 0xa\n#eof\n", "--column 3", "--limit 3"),
        ("t", "t page\n0 5 a\n1 6 b c\n2 7 a\n", "--column page", "--column 3 --header --ragged"),
        ("t.json", '[{"page": "a"}, {"page": "b"}]', "", "--column 'page'"),
        ("t.json", '[["a", 1], ["b", 2]]', "", "--column 1"),
        ("t.json", '{"requests": {"0": "a", "1": "b"}}', "", "--column 'requests'"),
    ],
)
def test_each_piece_of_advice_gives_what_it_says(tmp_path, name, text, flags, best):
    path = GUESSES / name
    if text is not None:
        path = tmp_path / name
        path.write_bytes(text.encode() if isinstance(text, str) else text)

    def keywords(line):
        pairs = re.findall(r"--(no-)?(\w+)(?: (?!--)(\S+))?", line)
        values = {key: shlex.split(value)[0] if value else not no for no, key, value in pairs}
        return values | {key: int(values[key]) for key in ("skip", "limit") if key in values}

    with pytest.raises(InputError) as refusal:
        read(InputOptions(path, **keywords(flags)))
    pieces = re.findall(r"(?:give|or) (--[^(]*) \((.*?)(?: \.\.\.)?\)", str(refusal.value))
    assert pieces[0][0] == best
    for cure, preview in pieces:
        requests = read(InputOptions(path, **keywords(flags) | keywords(cure))).instance.requests
        shown = (repr(item) if " " in str(item) else str(item) for item in requests[:3])
        assert len(requests) > 1
        assert " ".join(shown) == preview


def test_advice_is_tried_past_the_line_that_was_refused(opened, monkeypatch):
    monkeypatch.setattr(advice, "_TRIAL_REQUESTS", 5)
    with pytest.raises(InputError, match=r"line 41 .*--ragged") as refusal:
        opened("t", "1,a b\n" * 40 + "the very end\n" + "1,a b\n" * 200, column=2)
    assert "--delimiter" not in str(refusal.value)


def test_addresses_are_not_taken_for_two_spellings_of_a_number(opened):
    notes = opened("t", "040150e0 04015e01 0401ab70", format="tokens", order="text").notes
    assert "spelled differently" not in " ".join(notes)


def test_whole_floats_in_json_are_the_integers_of_the_list(opened):
    assert spelled(opened("t.json", "[2.0, 1.0]", initial="1,2,3")) == "2 1"


def archive():
    stream = io.BytesIO()
    with tarfile.open(fileobj=stream, mode="w:gz") as tar:
        tar.addfile(tarfile.TarInfo("trace"))
    return stream.getvalue()


CONTAINERS = {
    "Excel.*CSV": (GUESSES / "workbook.xlsx").read_bytes(),
    "Excel.*old.*CSV": b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1\0\0",
    "Parquet.*to_csv": b"PAR1\x15\x04\x15PAR1",
    "MATLAB.*writematrix": b"MATLAB 5.0 MAT-file, Platform: posix\0\1IM",
    "NumPy archive.*numpy.save": saved(np.savez, [1]),
    "pickle": pickle.dumps([1, 2]),
    "archive": archive(),
    "--format oracleGeneral": (GUESSES / "blocks.oracleGeneral.bin").read_bytes(),
}


@pytest.mark.parametrize("cause", CONTAINERS)
@pytest.mark.parametrize("options", [{}, {"column": "page"}, {"format": "lines"}])
def test_a_container_is_named(opened, cause, options):
    with pytest.raises(InputError, match=cause) as refusal:
        opened("t", CONTAINERS[cause], **options)
    assert "bytes" not in str(refusal.value)


@pytest.mark.parametrize(
    ("format", "text"),
    [
        *((format, "a\nb") for format in ("chars", "letters", "tokens", "lines")),
        ("json", '["a", "b"]'),
        ("jsonl", '"a"\n"b"'),
        ("csv", "page\na\nb"),
        ("fasta", ">x\nab"),
        ("fastq", "@x\nab\n+\nII"),
    ],
)
def test_skip_works_in_every_text_format(opened, format, text):
    assert spelled(opened("t", f"2 items\r\n\r\n{text}", format=format, skip=2)).lower() == "a b"
    with pytest.raises(InputError, match="leaves no line"):
        opened("t", text, format=format, skip=10**30)


def test_keys_of_several_cells_stay_distinct_and_sort_by_cell(opened):
    assert len(opened("t.csv", "x,y\na|b,c\na,b|c\n", column=["x", "y"]).instance.initial) == 2
    mixed = opened("t.csv", "t,disk,block\n1,0,1000\n2,0,800\n", column=[2, "block"])
    assert mixed.instance.initial == ("0|800", "0|1000")
    assert spelled(opened("t.jsonl", '{"a": 1, "b": "x"}', column=["b", "a"])) == "x|1"


@pytest.mark.parametrize(
    "text",
    [
        "⟨3, 1, 3⟩",
        "<3, 1, 3>",
        "(3 1 3)",
        "x <- c(3L, 1L, 3L)",
        "3 -> 1 -> 3",
        "3→1→3",
        r"$\sigma = \langle 3, 1, 3 \rangle$.",
        "s = 3, 1, 3",
        "array([3, 1,\n  3], dtype=int32)",
        "[3. 1. 3.]",
        "[np.int64(3), np.int64(1), np.int64(3)]",
        "[1] 3 1\n[3] 3",
    ],
)
def test_a_pasted_list_reads_alike_everywhere(opened, text):
    assert opened("t", text, format="tokens").instance.requests == (3, 1, 3)
    assert read(InputOptions(requests=text)).instance.requests == (3, 1, 3)
    with pytest.raises(InputError, match="duplicate item 3"):
        read(InputOptions(requests="1 3", initial=text))


@pytest.mark.parametrize("text", ["<s> a </s>", "[1] a\n[5] b", "a -> b\nc -> d", "[a] b [c]"])
def test_other_punctuation_is_kept(opened, text):
    assert opened("t", text, format="tokens").instance.requests == tuple(text.split())


def test_an_array_that_was_printed_in_part_is_refused(opened):
    with pytest.raises(InputError, match=r"holds \.\.\."):
        opened("t", str(np.arange(2000)), format="tokens")


@pytest.mark.parametrize(
    "document",
    [
        {"t": {"0": 1, "1": 2}, "page": {"0": "b", "1": "a"}},
        {"t": {"x": 1, "y": 2}, "page": {"x": "b", "y": "a"}},
        {"page": {"2024-05-01": "b", "2024-05-02": "a"}},
        {"0": {"t": 1, "page": "b"}, "1": {"t": 2, "page": "a"}},
        {"columns": ["t", "page"], "index": [0, 1], "data": [[1, "b"], [2, "a"]]},
        {"schema": {"fields": []}, "data": [{"page": "b"}, {"page": "a"}]},
        {"t": [1, 2], "page": ["b", "a"]},
    ],
)
@pytest.mark.parametrize("indent", [None, 2])
def test_each_layout_of_pandas(opened, document, indent):
    assert spelled(opened("t.json", json.dumps(document, indent=indent), column="page")) == "b a"


def test_a_series_of_pandas_but_not_a_table_of_counts(opened):
    assert spelled(opened("t.json", '{"0": "b", "1": "a"}')) == "b a"
    with pytest.raises(InputError, match=r'no "requests".*pandas[^(]*$'):
        opened("t.json", '{"17": 3, "4": 1}')


@pytest.mark.parametrize(
    ("array", "requests"),
    [
        (np.array([[2.0], [1.0]]), (2, 1)),
        (np.array([2**64 - 1], ">u8"), (2**64 - 1,)),
        (np.array(["b", "é"]), ("b", "é")),
        (np.array([b"a", b"b"]), ("a", "b")),
        (np.array([]), ()),
    ],
)
def test_npy(opened, array, requests):
    found = opened("t", gzip.compress(saved(np.save, array))).instance.requests
    assert repr(found) == repr(requests)


@pytest.mark.parametrize(
    ("name", "data", "cause"),
    [
        ("t.npy", saved(np.save, np.array([1, "a"], object)), "pickled"),
        ("t.npy", saved(np.save, np.array([1, np.nan])), "entry 2 .* nan"),
        ("t.npy", saved(np.save, np.array([1j])), "complex"),
        ("t.npy", saved(np.save, np.arange(5))[:-1], "40 bytes, and it has 39"),
        ("t.npy", saved(np.save, np.eye(2)), r"shape is \(2, 2\); save one column"),
        ("t.npy", b"1 2 3", "cannot read"),
        ("t.oracleGeneral", bytes(25), "no whole oracleGeneral"),
        ("t.oracleGeneral", b"a\n" * 12, "no whole oracleGeneral"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_unsound_binary_traces_are_refused(opened, name, data, cause):
    with pytest.raises(InputError, match=cause):
        opened(name, data)


def test_a_prefix_of_a_binary_trace_past_the_size_limit(opened, monkeypatch):
    monkeypatch.setattr(limits, "MAX_BYTES", 500)
    records = b"".join(struct.pack("<IQIq", 0, key, 1, -1) for key in range(99))
    assert spelled(opened("t.oracleGeneral", records, limit=3)) == "0 1 2"
    assert spelled(opened("t.npy", saved(np.save, np.arange(99)), limit=3)) == "0 1 2"


@pytest.mark.slow
def test_a_published_cache_trace():
    instance = read_instance(shared_file("data/cache/cloudPhysicsIO.oracleGeneral.xz"))
    assert (len(instance.initial), len(instance.requests)) == (48_974, 113_872)


def test_python_may_give_an_open_file_and_a_numpy_integer():
    path = GUESSES / "volumes.spc"
    with path.open() as text, path.open("rb") as data:
        for file in (text, data, io.StringIO(path.read_text())):
            assert read_instance(file, column=np.int64(2)).requests == (800, 800, 816, 800)
    with (GUESSES / "blocks.oracleGeneral.bin").open("rb") as data:
        assert len(read_instance(data).requests) == 6
    for file, options, cause in (
        (io.StringIO("a"), {"format": "bytes"}, '"rb"'),
        (text, {}, "closed"),
        (7, {}, "a path or an open file"),
        (path, {"column": 1.5}, "a name or a number"),
    ):
        with pytest.raises(InputError, match=cause):
            read_instance(file, **options)


def test_the_limit_of_the_csv_module_is_neither_changed_nor_felt(opened, monkeypatch):
    usual = csv.field_size_limit(3)
    try:
        with monkeypatch.context() as patched:
            patched.delattr(csv, "field_size_limit")
            assert spelled(opened("t.csv", 'page\n"a long cell"\n')) == "a long cell"
        assert csv.field_size_limit() == 3
    finally:
        csv.field_size_limit(usual)
