"""Traces as they are published, and the ways in which one could be misread."""

import bz2
import gzip
import json
import lzma
import tracemalloc
from functools import cache
from itertools import permutations, product
from random import Random

import pytest

from listupdate import InputError, Instance, online_cost, read_instance, solve
from listupdate import write_instance as write
from listupdate.reading import InputOptions, compression, read, sequences
from listupdate.runtime import limits
from support import SAMPLES

TRACES = SAMPLES / "traces"
RANKS = (2, 0, 2, 2, 1, 2)  # c a c c b c, which every readable sample below spells in its own way


def typed(requests, initial=None, **options):
    return read(InputOptions(requests=requests, initial=initial, **options)).instance


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("spaces.lis", {"column": 1}),
        ("spaces.lis", {"column": 1, "format": "csv"}),
        ("ratings.dat", {"column": 2}),
        ("access.log", {"column": 7}),
        ("pipes.log", {"column": 2, "ragged": True}),
        ("wide_header.csv", {"column": 3, "header": True}),
        ("events.jsonl", {"column": "page"}),
        ("reads.fastq", {}),
        *((f"plain.txt.{end}", {"format": "lines"}) for end in ("xz", "bz2", "zst")),
    ],
)
def test_published_kinds(name, options):
    assert read_instance(TRACES / name, **options).ranks == RANKS


@pytest.mark.parametrize(
    ("name", "options", "cause"),
    [
        ("wide_header.csv", {"column": "key"}, "line 1 has 5 fields and its rows have 4.*--header"),
        ("wide_header.csv", {"column": "bytes"}, "line 1 has 5 fields"),
        ("wide_header.csv", {"column": "key", "ragged": True}, "line 1 has 5 fields"),
        ("open_quote.csv", {"column": "page"}, "line 2 opens a quote.*--no-quotes"),
        ("no_header.csv", {}, "--header or --no-header"),
        ("pipes.log", {"column": 2}, "line 3 has 4 fields.*--ragged"),
        ("two_comments.tsv", {"column": "item"}, "no column 'item'"),
        ("events.jsonl", {}, "--column KEY"),
    ],
)
def test_doubtful_samples_are_refused(name, options, cause):
    with pytest.raises(InputError, match=cause):
        read(InputOptions(TRACES / name, **options))


@pytest.mark.parametrize(
    ("name", "options", "requests"),
    [
        ("quote.tsv", {"column": "tag"}, "PRON VERB PUNCT VERB NOUN ADV PUNCT PRON"),
        ("open_quote.csv", {"column": "page", "quotes": False}, "home shop shop about home"),
        ("no_header.csv", {"header": False}, "10 n/a 2 2 7"),
        ("two_comments.tsv", {"column": 2}, "30 10 30"),
    ],
)
@pytest.mark.filterwarnings("ignore:kept 1 other item", "ignore:.n/a. was read")
def test_every_row_counts(name, options, requests):
    assert " ".join(map(str, read_instance(TRACES / name, **options).requests)) == requests


def test_an_escape_in_json_changes_nothing_and_merges_no_names():
    with pytest.warns(UserWarning, match="spelled differently"):
        escaped, literal = (read_instance(TRACES / f"{n}.json") for n in ("escaped", "literal"))
    assert escaped == literal == Instance(["a b", "a\u00a0b"] * 3)


AGENTS = ("Mozilla/5.0 (X11; Linux x86_64; rv:1) (KHTML, like Gecko)", "Bot (a; b; c, d)")
LOG = "".join(
    f'{host} - - [01/Jan/2024:00:00:01 +0000] "GET /{page} HTTP/1.1" 200 5 "-" "{agent}"\n'
    for host, page, agent in zip(("::1", "example.org", "::1"), "aba", AGENTS * 2, strict=False)
)


@pytest.mark.parametrize(
    ("name", "text", "options", "requests"),
    [
        ("t.log", LOG, {"column": 7}, ("/a", "/b", "/a")),
        ("t.log", LOG, {"column": 1}, ("::1", "example.org", "::1")),
        ("t", "  1   a\n 10 \t b\n 11 c", {"column": 2}, "abc"),
        ("t", "price page\n1,5 a\n2,5 b\n", {"column": "page"}, "ab"),
        ("t", "time page\n1 a\n2 b\n", {"column": "page"}, "ab"),
        ("t", "# time page\n# more words here\n1 a\n2 b\n", {"column": "page"}, "ab"),
        ("t", '# a "comment\n#\n1,a\n2,b\n', {"column": 2}, "ab"),
        ("t", "1 a\u3000x 5\n2 b 5\n", {"column": 2}, ("a\u3000x", "b")),
        ("t", "1::Toy Story, The::x\n2::Up, Up::y\n", {"column": 3}, "xy"),
        ("t", "2024-01-01 12:00,a\n2024-01-01 12:01,b\n", {"column": 2}, "ab"),
        ("t", "1, a, x y\n2, b, x z\n", {"column": 2}, "ab"),
        ("t", "1 5|a|went in\n2 5|b|x|went out\n", {"column": 2, "ragged": True}, "ab"),
        ("t", "1->a\n2->b\n", {"column": 2, "delimiter": "->"}, "ab"),
        ("t", "1\ta,x\n2\tb,y\n", {"column": 2, "delimiter": ","}, "xy"),
        ("t", "1,a\n2\n3,b,x\n", {"column": 2, "ragged": True}, "ab"),
        ("t", "1\n2,a\n3,b\n", {"column": 1, "ragged": True}, (1, 2, 3)),
        (
            "t.csv",
            "home page\nshop\nhome page\n",
            {"column": 1},
            ("home page", "shop", "home page"),
        ),
        ("t.csv", "7,7\n1,a\n2,b\n", {"column": 2, "skip": 1}, "ab"),
        ("t.csv", 'n,page\n"x\n\ny",a\n2,b\n', {"column": "n"}, ("x\n\ny", "2")),
        ("t.csv", 'w,t\n",a\nx,b\n",c\n', {"column": "t", "quotes": True}, "c"),
        ("t.tsv", '"n"\t"page"\n1\t"a"\n', {"column": "page", "quotes": True}, "a"),
        ("t.csv", "a::b\nc::d\na::b", {}, ("a::b", "c::d", "a::b")),
        ("t.tsv", "page\na,b\n", {"column": "page"}, ("a,b",)),
        pytest.param("t.csv", f'page\n"{"a" * 200_000}"', {}, ("a" * 200_000,), id="long cell"),
        ("t.log", '{"a": {"b": 1}}\n\n{"a": {"b": "1"}}', {"column": "a.b"}, (1, "1")),
        ("t.jsonl", '{"requests": 5}\n{"x": 1}', {"column": "requests", "ragged": True}, (5,)),
        ("t.jsonl", '[0, "a"]\n[1, "b"]', {"column": 2}, "ab"),
        ("t.jsonl", '[\n{"page": "a"},\n{"page": "b"}]', {"column": "page"}, "ab"),
        ("t.csv", 'n,page\n"x\ny","a"\n1,b\n"x\nz","c"\n"2","d"', {"column": 2}, "abcd"),
        ("t.ndjson", '"a"\n"b"', {}, "ab"),
        ("t.jsonl", '{"list": "ab", "requests": "ba"}\n', {}, "ba"),
        ("t.json", '[{"page": "a"}, {"page": "b"}]', {"column": "page"}, "ab"),
        ("t", "@r\nac\ngt\n+r\n@I\n+I\n@empty\n\n+\n\n@s\nN\n+\n#\n", {}, "ACGTN"),
        ("t.fq", "@r\nAC\n+\nII\n@s\nA", {"limit": 2}, "AC"),
    ],
)
def test_other_files_of_those_kinds(opened, name, text, options, requests):
    assert opened(name, text, **options).instance.requests == tuple(requests)


@pytest.mark.parametrize(
    ("name", "text", "options", "cause"),
    [
        ("t.csv", "a,b,c\n1,x,5\n2,5\n3,y,5\n", {"column": "b"}, "line 3 has 2 .*--ragged"),
        ("t.csv", "a\nb,1\nc,2\nd,2\n", {"column": 1}, "--header or --no-header|--skip"),
        ("t.csv", "1\n2,a\n3,b\n", {"column": 1}, "line 2 has 2 .*--skip"),
        ("t.csv", "1,a\n2,page\n3,b\n", {"column": "page"}, "below line 1.*--skip 1"),
        ("t.tsv", "a\tb\n1\tx\ty\n2\tx\tz", {"column": "b", "ragged": True}, "rows have 3"),
        ("t.csv", "n/a\n2\n7\n", {}, "--header or --no-header"),
        ("t.csv", "ff\n10\n20\n", {}, "--header or --no-header"),
        ("t.csv", 'w,t\n",a\nx,b\n",c\n', {"column": "t"}, "line 2 .* line 4.*--quotes"),
        ("t.csv", "1,a;b\n2,c;d\n", {"column": 2}, "';' or at ','.*--delimiter"),
        ("t.csv", "2024-01-01 12:00\n2024-01-02 12:00", {"column": 1}, "--delimiter space"),
        ("t.csv", "New York\nLos Angeles\n", {"column": 1}, "--delimiter space"),
        ("t.log", "12:00:01,5 GET a\n12:00:02,7 GET b\n", {"column": 2}, "--delimiter space"),
        ("t.log", "1 a 5\n2 b c 5\n", {"column": 3}, "line 2 has 4 .*--ragged"),
        ("t.log", LOG.replace("GET /b HTTP/1.1", "-"), {"column": 7}, "line 2 .*--ragged"),
        ("t.tsv", "a,b\nc,d\na,b", {"column": 1}, "',' or at tabs"),
        ("t.csv", "a,b", {"delimiter": ""}, "--delimiter cannot be"),
        ("t.csv", "page\n", {}, "no request.*line 1.*--no-header"),
        ("t.csv", "n,page\n1,\n2,\n", {"column": "page"}, "no request.*--column"),
        ("t.csv", "# only a comment\n", {}, "no request"),
        ("t.csv", ",,\n", {}, "no cell holds a request"),
        ("t", "главная", {"format": "letters"}, "no request as letters.*--format"),
        ("t.fa", ">title\n", {}, "no request"),
        ("t.jsonl", '{"a": 1}\n{"b": 2}', {"column": "a"}, "line 2 has no value .*--ragged"),
        ("t.jsonl", '{"a": 1}', {"column": "b", "ragged": True}, "no request.*--column"),
        ("t.jsonl", '{"a": 1}\n{"a": true}', {"column": "a"}, "line 2 is true"),
        ("t.jsonl", '{"a": 1}\n\n{"a": ', {"column": "a"}, "JSON at line 3"),
        ("t.jsonl", '{"a": 1}', {"column": "a", "header": True}, "--header apply to csv"),
        ("t.fq", "@r\nACG\n+\nII\n@s\nA\n+\nI\n", {}, "line 1 has 3 bases"),
        ("t.fq", "@r\nAC\n+\nII\n@s\nA", {}, "line 5 has no \\+ line"),
        ("t.fq", ">r\nAC\n", {}, "line 1 should start"),
    ],
)
def test_nothing_is_dropped_merged_or_shifted_on_a_guess(opened, name, text, options, cause):
    with pytest.raises(InputError, match=cause):
        opened(name, text, **options)


@pytest.mark.parametrize(
    ("name", "text", "note"),
    [
        ("t.csv", "n,page\n1,a\nn,page\n2,b\n", "skipped line 3, which repeats the header"),
        ("t.csv", 'page,n\na,"x\ny"\n', "joins lines 2 to 3"),
        ("t.tsv", 'n\t"page"\n1\t"a"\n', "kept the quotes on line 2"),
    ],
)
def test_what_was_done_to_rows_is_noted(opened, name, text, note):
    assert note in " ".join(opened(name, text, column="page").notes)


@pytest.mark.parametrize("format", ["bytes", "lines", "csv", "jsonl", "fasta", "fastq"])
def test_an_empty_file_has_no_requests_and_a_warning(tmp_path, format):
    (tmp_path / "t").touch()
    with pytest.warns(UserWarning, match="is empty"):
        assert read_instance(tmp_path / "t", format=format) == Instance("")


def test_advice_to_python_names_keywords():
    with pytest.raises(InputError, match=r"header=True or header=False, or .* with column=$"):
        read_instance(TRACES / "no_header.csv")
    with pytest.raises(InputError, match="unlisted='append' or unlisted='drop'"):
        read_instance(TRACES / "reads.fastq", initial="AC")


@pytest.mark.parametrize("suffix", [".gz", ".xz", ".bz2", ".zst"])
def test_each_compression(opened, tmp_path, monkeypatch, suffix):
    pack = compression.by_suffix(suffix).compress
    first, second = pack(b"page\na\n"), pack(b"b\n" * 5000)
    assert len(opened(f"t.csv{suffix}", first + second).instance.requests) == 5001
    assert opened("t.bin", first, format="bytes").instance.requests == tuple(first)
    for damaged in (first[:-3], first + b"?" + second[1:]):
        with pytest.raises(InputError, match="damaged"):
            opened("t", damaged, format="lines")
    write("bca", tmp_path / f"i.json{suffix}", swap_cost=3)
    assert read_instance(tmp_path / f"i.json{suffix}") == Instance("bca", "abc", 3)
    monkeypatch.setattr(limits, "MAX_BYTES", 1000)
    monkeypatch.setattr(compression, "PIECE_BYTES", 64)
    with pytest.raises(InputError, match="unpacked"):
        opened("t", second, format="lines")
    assert opened("t", second, format="lines", limit=400).instance.requests == ("b",) * 400


@pytest.mark.parametrize("library", [gzip, lzma, bz2])
def test_compressed_output_opens_with_the_usual_library(tmp_path, library):
    path = tmp_path / f"i.{ {gzip: 'gz', lzma: 'xz', bz2: 'bz2'}[library] }"
    write(Instance("ba"), path)
    assert json.loads(library.decompress(path.read_bytes()))["requests"] == ["b", "a"]


@pytest.mark.parametrize(
    ("requests", "initial", "expected"),
    [
        ("[3, 1, 3]", None, ([3, 1, 3], [1, 3])),
        ("[3,1,]", "[3, 2, 1]", ([3, 1], [3, 2, 1])),
        ("(3, 1)", "3 1", ([3, 1], [3, 1])),
        ("[ 3 10\n  3]", None, ([3, 10, 3], [3, 10])),
        ("['a b', \"c,\\u00e9\", 'it\\'s']", None, (["a b", "c,é", "it's"], None)),
        ("['b' 'a']", None, ("ba", "ab")),
        ("[b, a]", None, ("ba", "ab")),
        ('[1, "1"]', '["1", 1]', ([1, "1"], ["1", 1])),
        ("bca", "['c', 'b', 'a']", ("bca", "cba")),
        ("x2", "['x1', 'x2']", (["x2"], ["x1", "x2"])),
        ("21", "[1, 2]", ("21", "12")),
        ("[10]", "[10]", ([10], [10])),
        ("[]", None, ("", "")),
        ("[ab]", None, ("[ab]", None)),
        ("( ) ( )", None, ("()()", None)),
    ],
)
def test_pasted_lists(requests, initial, expected):
    assert typed(requests, initial) == Instance(*expected)


@pytest.mark.parametrize("text", ["[[1, 2], [3]]", "[1, None]", "[1, nan]", "[1 ... 9]", "[1,, 2]"])
def test_a_pasted_list_of_other_things_is_refused(text):
    with pytest.raises(InputError, match="--requests"):
        typed(text)


def test_unlisted_requests():
    appended = typed("bcc", "ab", unlisted="append")
    assert online_cost("mtf", appended.requests, appended.initial) == 2 + 3 + 1
    assert typed("zcyz", "ba", unlisted="append").initial == tuple("bazcy")
    assert typed("x1 x2", "x3", unlisted="append").initial == ("x3", "x1", "x2")
    assert typed("cacbc", "ac", unlisted="drop") == Instance("cacc", "ac")
    assert typed("bbbcac", "ac", unlisted="drop", top=1) == Instance("cc", "c")
    for initial, cause in (("xy", "no request is for an item"), (None, "needs a list")):
        with pytest.raises(InputError, match=cause):
            typed("ab", initial, unlisted="drop")


def test_dropped_items_do_not_count_toward_the_limit(monkeypatch):
    monkeypatch.setattr(limits, "MAX_ITEMS", 2)
    assert typed("abcdefa", "af", unlisted="drop") == Instance("afa", "af")


@cache
def textbook(order, requests, swap_cost, free):
    """Brute force: pay for any swaps, then access. A miss costs l+1 and inserts at the back.

    If `free`, the item may then move forward for nothing.
    """
    if not requests:
        return 0
    item, costs = requests[0], []
    for new in map("".join, permutations(order)):
        swaps = sum(new.index(a) > new.index(b) for at, a in enumerate(order) for b in order[at:])
        place, others = (new + item).index(item), new.replace(item, "")
        for to in range(0 if free else place, place + 1):
            rest = textbook(others[:to] + item + others[to:], requests[1:], swap_cost, free)
            costs.append(swap_cost * swaps + place + 1 + rest)
    return min(costs)


@pytest.mark.slow
def test_append_is_the_textbook_model_of_insertion_at_swap_cost_1():
    cases = list(product(("", "b", "ba"), map("".join, product("abcd", repeat=6))))
    for initial, requests in Random(0).sample(cases, 150):
        cost = solve(typed(requests, initial, unlisted="append"), engine="dp").cost
        assert cost == textbook(initial, requests, 1, True), (initial, requests)


def test_without_free_moves_append_can_be_cheaper_than_insertion():
    """c may move to the front before its first request: 2 + 4, against 3 + 2 + 3."""
    assert solve(typed("cccc", "ab", unlisted="append")).cost == 6
    assert textbook("ab", "cccc", 1, False) == 8
    assert solve(typed("cccc", "ab", unlisted="append", swap_cost=2)).cost == 2 * 2 + 4
    assert textbook("ab", "cccc", 2, True) == 3 + 3


@pytest.mark.parametrize(
    ("name", "text", "column"),
    [
        ("t.csv", lambda n: "# note\nTitle row\n\nn,page\n" + "1,a\n\n" * n, "page"),
        ("t.jsonl", lambda n: '{"page": "a"}\n' * n, "page"),
        ("t.json", lambda n: json.dumps({"requests": ['a",]'] * n, "swap_cost": 2}), None),
    ],
)
def test_the_limit_on_requests_is_exact(opened, monkeypatch, name, text, column):
    monkeypatch.setattr(limits, "MAX_REQUESTS", 10)
    assert len(opened(name, text(10), column=column).instance.requests) == 10
    for size in (11, 50):
        with pytest.raises(InputError, match=r"10 requests.*--limit"):
            opened(name, text(size), column=column)
        for limit in (3, 10):
            reading = opened(name, text(size), column=column, limit=limit)
            assert len(reading.instance.requests) == limit
            assert f"kept the first {limit} requests" in reading.notes


@pytest.mark.parametrize(
    ("name", "text", "options"),
    [
        ("t.json", "[%s[]]", {}),
        ("t.json", '{"requests": [], "other": [%s[]]}', {}),
        ("t.jsonl", '{"a": [%s[]]}', {"column": "a"}),
    ],
)
def test_a_mass_of_arrays_is_refused_before_it_is_built(opened, monkeypatch, name, text, options):
    monkeypatch.setattr(limits, "MAX_NESTED", 1000)
    monkeypatch.setattr(compression, "PIECE_BYTES", 2**16)
    text %= "[]," * 500_000
    tracemalloc.start()
    try:
        with pytest.raises(InputError, match="1,000 JSON arrays"):
            opened(name, text, **options)
        assert tracemalloc.get_traced_memory()[1] < 8 * len(text)  # parsing takes 20 times
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize("block", [1, 2, 3, 100])
def test_brackets_within_strings_do_not_count(opened, monkeypatch, block):
    monkeypatch.setattr(sequences, "_BLOCK", block)
    monkeypatch.setattr(limits, "MAX_NESTED", 1)
    names = ["[[", '\\"[', "\\", "{[", '"', "["]
    assert opened("t.json", json.dumps(names)).instance.requests == tuple(names)


def test_reading_reports_how_far_it_is():
    heard = []
    read(InputOptions(TRACES / "reads.fastq"), heard.append)
    assert "read 6 requests" in heard


@pytest.mark.parametrize("version", [1, 2])
def test_a_certificate_is_handed_on(opened, version):
    certificate = json.loads((SAMPLES / "certificate-v1.json").read_text()) | {"version": version}
    assert opened("t", json.dumps(certificate)).certificate == certificate
    assert read(InputOptions(SAMPLES / "instance-v1.json")).certificate is None
