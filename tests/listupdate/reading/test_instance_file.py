"""The JSON instance format."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from listupdate import InputError, Instance, read_instance, write_instance
from support import SAMPLES

items = st.text() | st.integers() | st.floats(allow_nan=False, allow_infinity=False)


def test_version_1_still_reads_and_is_what_is_written(tmp_path):
    sample = SAMPLES / "instance-v1.json"
    assert read_instance(sample) == Instance("bccca", "abc")
    write_instance(Instance("bccca", "abc"), tmp_path / "i.json")
    assert (tmp_path / "i.json").read_text() == sample.read_text()


@pytest.mark.slow
@given(
    st.lists(items, unique=True, max_size=6), st.integers(1), st.sampled_from(["i.json", "i.gz"])
)
def test_what_is_written_reads_back(tmp_path_factory, initial, swap_cost, name):
    instance = Instance(initial[::-2] * 2, initial, swap_cost)
    path = tmp_path_factory.getbasetemp() / name
    write_instance(instance, path)
    assert read_instance(path) == instance


@pytest.mark.parametrize(
    ("text", "instance"),
    [
        ('{"list": ["b", "a"], "requests": ["a"]}', Instance("a", "ba")),
        ('{"list": "ba", "requests": "a", "name": "x"}', Instance("a", "ba")),
        ('{"requests": [10, 9], "swap_cost": 2.0}', Instance([10, 9], [9, 10], 2)),
        ('["b", "a"]', Instance("ba", "ab")),
    ],
)
def test_shorter_spellings(opened, text, instance):
    assert opened("i.json", text).instance == instance


def test_options_override_the_file():
    instance = read_instance(SAMPLES / "instance-v1.json", initial=["c", "b", "a"], swap_cost=4)
    assert instance == Instance("bccca", "cba", 4)


def test_a_string_of_words_is_pointed_out(opened):
    assert "spaces and commas are requests" in str(opened("i.json", '{"requests": "x1 x2"}'))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "is empty"),
        ('{"requests": [1,]}', "line 1, column 1[67]"),
        ("[1]\n[2]", "one instance at a time"),
        ("7", "must hold a JSON object"),
        ('{"list": []}', 'no "requests"'),
        ('{"requests": 3}', "must be an array"),
        ('{"requests": [1, true]}', "entry 2 .* is true"),
        ('{"requests": [[1]]}', "entry 1 .* is nested"),
        ('{"requests": [NaN]}', "entry 1 .* is NaN"),
        ('{"requests": [], "requests": []}', "appears twice"),
        ('{"requests": [], "swapCost": 2}', 'spell it "swap_cost"'),
        ('{"requests": [], "swap_cost": 0}', "swap cost"),
        ('{"requests": [], "swap_cost": 1.5}', "swap cost"),
        ('{"requests": [], "version": 2}', "version 2"),
        pytest.param("[" * 200_000, "nested too deeply", id="deep"),
        pytest.param(f"[{'9' * 5000}]", "too many digits", id="long"),
    ],
)
def test_refusals_name_the_cause(opened, text, cause):
    with pytest.raises(InputError, match=cause):
        opened("i.json", text)


def test_an_item_that_json_cannot_hold_leaves_the_old_file(tmp_path):
    path = tmp_path / "i.json"
    path.write_text("old")
    with pytest.raises(InputError, match="strings and numbers"):
        write_instance(Instance([(1, 2)]), path)
    assert path.read_text() == "old"
