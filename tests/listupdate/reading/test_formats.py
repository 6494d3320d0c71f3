"""Each format, clean and as people really save it."""

import gzip
import unicodedata

import pytest

from listupdate import InputError
from listupdate.reading import InputOptions, read

NAMES = ("café", "home page", "about", "café")
SAMPLES = {
    "json": ('{"requests":\n["café", "home page", "about", "café"]}', NAMES),
    "fasta": (">one café\nACG\nTA\n>two\nGG", tuple("ACGTAGG")),
    "chars": ("a é\nBa", tuple("a éBa")),
    "letters": ("It's café\nNo. 1", tuple("itscafno")),
    "tokens": ("café b,c\nb; café", ("café", "b", "c", "b", "café")),
    "lines": ("\n".join(NAMES), NAMES),
    "csv": ("\n".join(("page", *NAMES)), NAMES),
}
FORMS = {
    "clean": str.encode,
    **{
        encoding: lambda text, encoding=encoding: text.encode(encoding)
        for encoding in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252")
    },
    "crlf": lambda text: text.replace("\n", "\r\n"),
    "cr": lambda text: text.replace("\n", "\r"),
    "final newline": lambda text: text + "\n",
    "DOS end mark": lambda text: text + "\r\n\x1a",
    "blank lines": lambda text: "\n" + text.replace("\n", "\n \n\n"),
    "stray spaces": lambda text: " " + text.replace("\n", " \n  ") + " ",
    "no-break spaces": lambda text: text.replace(" ", "\u00a0"),
    "split accents": lambda text: unicodedata.normalize("NFD", text),
    "gzip": lambda text: gzip.compress(text.encode()),
}


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("format", SAMPLES)
def test_every_form_reads_like_the_clean_one(opened, format, form):
    text, requests = SAMPLES[format]
    assert opened("trace", FORMS[form](text), format=format).instance.requests == requests


def test_bytes_stay_exact(opened):
    data = b"\xef\xbb\xbf a\r\n\x00\xff\n"
    assert opened("trace", data, format="bytes").instance.requests == tuple(data)
    packed = gzip.compress(data)
    assert opened("trace.gz", packed, format="bytes").instance.requests == tuple(data)
    assert opened("trace.bin", packed, format="bytes").instance.requests == tuple(packed)


def test_a_guessed_code_page_is_reported_and_a_doubtful_one_refused(opened):
    assert "Windows-1252" in str(opened("t", "café".encode("cp1252"), format="lines"))
    russian = "главная".encode("cp1251")
    with pytest.raises(InputError, match=r"line 1.*--encoding"):
        opened("t", russian, format="lines")
    assert opened("t", russian, format="lines", encoding="cp1251").instance.requests == ("главная",)


@pytest.mark.parametrize(
    ("name", "text", "format"),
    [
        ("T.JSON", '["a"]', "json"),
        ("t.fa", "ACGT", "fasta"),
        ("t.tsv", "item\na", "csv"),
        ("t.txt", ">title\nACGT", "fasta"),
        ("t", '{"requests": ["a"]}', "json"),
        ("t.csv", '{"version": 1, "requests": ["a"]}', "json"),
    ],
)
def test_the_format_is_chosen_where_that_is_safe(opened, name, text, format):
    assert opened(name, text).format == format
    assert opened(f"{name}.gz", gzip.compress(text.encode())).format == format


def test_fasta_ignores_case_comments_and_a_title(opened):
    reading = opened("t.fa", "My export\n>one\n;comment\nacG T\n>two\ntt\n")
    assert reading.instance.requests == tuple("ACGTTT")
    assert "joined 2 records" in str(reading)


@pytest.mark.parametrize(
    ("name", "contents", "options", "cause"),
    [
        ("t.txt", "a b c", {}, "give --format"),
        ("t.txt", " \n", {}, "is empty"),
        ("t.fa", ">one\nAC1T", {}, "line 2 holds '1'"),
        ("t.fa", "ACGT\n>one\nACGT", {}, "line 1 is a sequence with no > header"),
        ("t.csv", b"PK\x03\x04\x00\x00\xff", {}, "not plain text"),
        ("t.fa.gz", gzip.compress(b">one\nACGT", mtime=0)[:-6], {}, "damaged"),
        ("t.fa", "A", {"encoding": "base64"}, "unknown encoding"),
        ("t.fa", "A", {"column": "x"}, "apply to csv"),
        ("t.fa", "A", {"format": "xml"}, "unknown format"),
        ("t.fa", "A", {"requests": "A"}, "not both"),
        ("t.fa", "A", {"initial": "A", "order": "sorted"}, "--order applies only"),
        ("t.fa", "A", {"top": 0}, "--top must be"),
        ("t", "A", {"format": "bytes", "initial": "65,300"}, "from 0 to 255"),
    ],
)
def test_refusals_name_the_cause(opened, name, contents, options, cause):
    with pytest.raises(InputError, match=cause):
        opened(name, contents, **options)


@pytest.mark.parametrize(
    ("initial", "requests", "expected"),
    [
        ("cab", "bca", ("cab", "bca")),
        ("x1,x2", "x2 x1", (["x1", "x2"], ["x2", "x1"])),
        ("x1, x2", "x2", (["x1", "x2"], ["x2"])),
        ("a,b,c", "bca", ("abc", "bca")),
        ("abc", "b c a", ("abc", "bca")),
        ("10 9 2", "9,10", ([10, 9, 2], [9, 10])),
        (None, "10 9 2", ([2, 9, 10], [10, 9, 2])),
    ],
)
def test_typed_lists_and_requests(initial, requests, expected):
    instance = read(InputOptions(initial=initial, requests=requests)).instance
    assert (instance.initial, instance.requests) == tuple(map(tuple, expected))


@pytest.mark.parametrize(
    ("format", "text", "initial", "expected"),
    [
        ("fasta", "AC", "tgca", "TGCA"),
        ("bytes", "ab", "ba", [98, 97]),
        ("bytes", "ab", "98,97", [98, 97]),
        ("chars", "a b", "b a", "b a"),
        ("lines", "home page\nx", "x,home page", ["x", "home page"]),
    ],
)
def test_a_list_is_spelled_as_the_format_spells_items(opened, format, text, initial, expected):
    assert opened("t", text, format=format, initial=initial).instance.initial == tuple(expected)


@pytest.mark.parametrize(
    ("text", "note"),
    [
        ("home\nHome", "'home' and 'Home' are spelled differently"),
        ("7\n007", "'7' and '007' are spelled differently"),
        ("block\n1\n2", "kept 1 other item among the numbers: block"),
        ("# my trace\na", "# starts no comment"),
        ("1.200\n9", "sorted '1.200' before '9'"),
    ],
)
def test_doubtful_names_are_kept_and_pointed_out(opened, text, note):
    reading = opened("t", text, format="lines")
    assert reading.instance.requests == tuple(text.split("\n"))
    assert note in str(reading)


@pytest.mark.parametrize("text", ["a\nb\n1", "1\n2", "1.5\n2.25"])
def test_plain_names_get_no_note(opened, text):
    assert opened("t", text, format="lines").notes == ()
