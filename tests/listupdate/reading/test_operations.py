"""Inserts and deletes in the input."""

import json

import pytest

from listupdate import Delete, DynamicInstance, InputError, Insert, read_instance
from listupdate.reading import InputOptions, read
from listupdate.runtime import limits

EXAMPLE = DynamicInstance(["b", Insert("d"), "d", Delete("a"), "c", "d"], "abc")
SIGNED = ["b", "+d", "d", "-a", "c", "d"]
ROWS = [
    *(("access", "b"), ("insert", "d"), ("access", "d")),
    *(("delete", "a"), ("access", "c"), ("access", "d")),
]
LINES = "".join(f"{kind} {item}\n" for kind, item in ROWS)
TABLE = "op,key\n" + LINES.replace(" ", ",")
RECORDS = [{"op": kind, "key": item} for kind, item in ROWS]
JSON_LINES = "\n".join(map(json.dumps, RECORDS))
NAMED = {"column": "key", "operations": "op"}


def typed(requests, initial=None, **options):
    return read(InputOptions(requests=requests, initial=initial, dynamic=True, **options))


@pytest.mark.parametrize(
    "text", ["b +d d -a c d", "b+dd-acd", "⟨b, +d, d, \u2212a, c, d⟩", str(SIGNED)]
)
@pytest.mark.parametrize("initial", ["a,b,c", "abc", None])
def test_signs_on_the_command_line(text, initial):
    assert typed(text, initial).instance == EXAMPLE


@pytest.mark.parametrize(
    ("name", "text", "options"),
    [
        ("t", "b +d\nd -a c d", {"format": "tokens", "dynamic": True}),
        ("t", "b\n+ d\nd\n-a\nc\nd", {"format": "lines", "dynamic": True}),
        ("t", "b+dd\n-acd", {"format": "chars", "dynamic": True}),
        ("t.csv", "\n".join(["page", *SIGNED]), {"dynamic": True}),
        ("t.json", json.dumps({"list": "abc", "requests": SIGNED}), {"dynamic": True}),
        ("t.csv", TABLE, NAMED),
        ("t.csv", TABLE, {"column": 2, "operations": 1}),
        ("t", LINES, {"column": "2", "operations": "1"}),
        ("t", "A b\nI d\nGET d\nD a\nA c\nA d", {"column": 2, "operations": 1}),
        ("t.jsonl", JSON_LINES, NAMED),
        ("t.json", json.dumps(RECORDS), NAMED),
    ],
)
def test_files(opened, name, text, options):
    assert opened(name, text, **options).instance == EXAMPLE


def test_numbers_are_the_same_items_with_a_sign(opened):
    expected = DynamicInstance([Insert(0), 10, Delete(0), Delete(9), Insert(0)], [9, 10])
    for text in ("+0 10 -0 -9 +0", "[+0, 10, -0, -9, +0]"):
        assert typed(text).instance == typed(text, "9,10").instance == expected
    stored = '{"list": ["1", "2"], "requests": ["-1", "2"]}'
    assert opened("t.json", stored, dynamic=True).instance.requests == (Delete("1"), "2")


def test_with_a_column_a_sign_is_part_of_the_item(opened):
    assert opened("t.csv", "op,key\ninsert,-1\n", **NAMED).instance.requests == (Insert(-1),)
    two = opened("t.csv", "add,0,8\nget,0,8\n", column=[2, 3], operations=1)
    assert two.instance.requests == (Insert("0|8"), "0|8")


def test_the_list_may_start_empty_and_an_item_may_come_back():
    expected = DynamicInstance([Insert("a"), Delete("a"), Insert("a"), "a"], "")
    assert typed("+a -a +a a").instance == typed("+a -a +a a", "").instance == expected
    assert typed("a -a a a", insert_misses=True).instance == expected
    assert typed("+a -a +a a +a", limit=4).instance == expected


def test_a_cache_stores_by_insert_or_by_access(opened):
    found = opened("t.csv", "op,key\nset,a\nset,a\nget,b\n", insert_misses=True, **NAMED)
    assert found.instance.requests == (Insert("a"), "a", Insert("b"))
    assert opened("t", b"+a+", format="bytes", insert_misses=True).instance.requests == (
        Insert(43),
        Insert(97),
        43,
    )


@pytest.mark.parametrize(
    ("text", "options", "cause"),
    [
        ("+a\n\n-a b\na", {"format": "tokens"}, "operation 4, on line 4, accesses a.*-misses"),
        ("x\n+a\n+a", {"format": "lines", "skip": 1}, "line 3, inserts a, which is on the list"),
        ("a\n-b", {"format": "chars", "initial": "a"}, "line 2, deletes b, which is not on"),
        ("a\nb + c", {"format": "tokens"}, "line 2, is a sign with no item"),
        (TABLE + "delete,a\n", NAMED, "operation 7, on line 8, deletes a"),
        (JSON_LINES, NAMED | {"initial": "abcd"}, "line 2, inserts d"),
        (TABLE + "r,a\n", NAMED, "line 8, is 'r', which names no operation"),
        ('"op"\t"key"\n"get"\t"a"\n', NAMED, "give --quotes"),
        (TABLE + ",a\n", NAMED, "line 8, is ''"),
        (TABLE, {"operations": "op"}, "needs --column"),
        ("+a", {"format": "letters"}, "no signs"),
        ("+a", {"format": "tokens", "bwt": True}, "--bwt has no meaning"),
        ("+a", {"format": "tokens", "top": 1}, "--top has no meaning"),
        ("+a", {"format": "tokens", "unlisted": "append"}, "--insert-misses"),
    ],
)
def test_refusals_name_the_line_or_the_option(opened, text, options, cause):
    with pytest.raises(InputError, match=cause):
        opened("t", text, dynamic=True, **options)


@pytest.mark.parametrize(
    ("text", "options", "note"),
    [
        ("b +d d", {"format": "tokens"}, "--dynamic"),
        ("5 -5", {"format": "tokens"}, "--dynamic"),
        (TABLE, {"column": "key", "dynamic": True}, "--operations"),
        (JSON_LINES, {"column": "key", "dynamic": True}, "--operations"),
        (LINES, {"format": "tokens", "dynamic": True}, "--operations"),
    ],
)
def test_what_looks_like_operations_gets_a_note(opened, text, options, note):
    assert note in " ".join(opened("t", text, **options).notes)


@pytest.mark.parametrize("text", ["-1 2 -3", "a b d a", "a d a d", "i read a book"])
def test_other_input_gets_none(opened, text):
    assert opened("t", text, format="tokens").notes == ()


def test_the_reads_and_writes_of_a_storage_trace_get_none(opened):
    assert len(opened("t.csv", "1,Read,8\n2,Write,8\n3,Write,8\n", column=3).notes) == 1


def test_advice_shows_the_operations(opened):
    with pytest.raises(InputError, match=r"give --operations 1 --column 2 \(b \+d d \.\.\.\)"):
        opened("t", LINES, dynamic=True)


def test_too_many_items_are_not_sent_to_top(monkeypatch):
    monkeypatch.setattr(limits, "MAX_ITEMS", 2)
    with pytest.raises(InputError, match="2 items; keep a prefix with --limit"):
        typed("+a +b +c")


def test_an_unlisted_operation_points_to_the_option():
    with pytest.raises(InputError, match=r"request 2 is for '\+d'.*--dynamic"):
        read(InputOptions(requests="b +d", initial="a,b"))


def test_the_account():
    reading = typed("b +d d -a c d")
    assert str(reading).split("\n") == [
        "Read --requests as tokens: 3 items at first, 6 operations, swap cost 1",
        "  with 1 insert and 1 delete",
        "Initial order (no list given, so the items used before an insert, sorted): a b c",
        "First requests (split at white space, commas and semicolons): b +d d -a c d",
    ]
    assert json.loads(json.dumps(reading.as_json()))["first_requests"] == SIGNED


def test_a_dynamic_certificate_reads_as_its_instance(tmp_path):
    path = tmp_path / "proof.json"
    head = {"format": "listupdate-certificate", "version": 3, "list": list("abc"), "paid": True}
    path.write_text(json.dumps(head | {"operations": ROWS}))
    instance = read_instance(path)
    assert (instance, instance.name) == (DynamicInstance(EXAMPLE, paid=True), "proof.json")
    with pytest.raises(InputError, match="bwt=True has no meaning"):
        read_instance(path, bwt=True)
    path.write_text(json.dumps(head | {"operations": [["push", "a"]]}))
    with pytest.raises(InputError, match="must be pairs"):
        read_instance(path)
