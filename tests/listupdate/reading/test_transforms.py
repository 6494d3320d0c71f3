"""Prefixes, the most requested items, the Burrows-Wheeler transform, orders and limits."""

import gzip

import pytest
from hypothesis import given
from hypothesis import strategies as st

from listupdate import InputError, Instance, pairwise_bound, read_instance
from listupdate.reading import InputOptions, read, sequences
from listupdate.runtime import limits
from support import shared_file


def typed(requests, **options):
    return read(InputOptions(requests=requests, **options)).instance


def test_limit_then_top_then_bwt_then_order():
    """The prefix is xbanana, its top three drop b on a tie, and xanana transforms to xnnaaa."""
    instance = typed("xbananazzzz", limit=7, top=3, bwt=True, order="first-seen")
    assert instance == Instance("xnnaaa", "xna")


def test_top_keeps_the_order_of_a_given_list():
    assert typed("abbcc", initial="cdab", top=2) == Instance("bbcc", "cb")


@given(st.text("abc", max_size=20), st.integers(1, 3))
def test_bwt_is_the_last_column_of_the_sorted_rotations(text, repeats):
    text *= repeats
    rotations = sorted(text[i:] + text[:i] for i in range(len(text)))
    assert typed(text, bwt=True).requests == tuple(rotation[-1] for rotation in rotations)


@pytest.mark.parametrize(
    "order",
    [
        ["-3", "2.5", "9", "10", "1e3", "B", "a"],
        ["2,5", "9", "10,25"],
        ["9", "1,200", "1,000,000"],
        ["0x9", "0xa", "0x10"],
    ],
)
def test_numbers_sort_as_numbers(opened, order):
    assert opened("t", "\n".join(order[::-1]), format="lines").instance.initial == tuple(order)


@pytest.mark.parametrize("format", ["chars", "letters", "tokens", "lines", "fasta"])
def test_the_size_of_a_block_changes_nothing(opened, monkeypatch, format):
    text = "ab cd\n\nefg\nh ij k\n" * 3
    whole = opened("t", text, format=format).instance
    monkeypatch.setattr(sequences, "_BLOCK", 2)
    assert opened("t", text, format=format).instance == whole


@pytest.mark.parametrize(
    ("limit", "cause", "cure", "kept"),
    [
        ("MAX_ITEMS", "10 items", {"top": 10}, 10),
        ("MAX_ITEMS", "10 items", {"limit": 10}, 10),
        ("MAX_REQUESTS", "10 requests", {"limit": 10}, 10),
        ("MAX_BYTES", "unpacked", {"limit": 3}, 3),
    ],
)
@pytest.mark.parametrize("size", [11, 50])
def test_past_a_limit_the_message_s_cure_works(opened, monkeypatch, size, limit, cause, cure, kept):
    monkeypatch.setattr(limits, limit, 10)
    text = " ".join(map(str, range(size)))
    with pytest.raises(InputError, match=f"{cause}.*--(top|limit)"):
        opened("t", text, format="tokens")
    assert opened("t", text, format="tokens", **cure).instance.requests == tuple(range(kept))


def test_the_size_limit_is_on_the_unpacked_data(opened, monkeypatch):
    monkeypatch.setattr(limits, "MAX_BYTES", 1000)
    assert len(opened("t.gz", gzip.compress(b"a" * 1000), format="bytes").instance.requests) == 1000
    with pytest.raises(InputError, match="unpacked"):
        opened("t.gz", gzip.compress(b"a" * 1001), format="bytes")


def test_a_name_cut_by_the_size_limit_is_never_a_request(opened, monkeypatch):
    monkeypatch.setattr(limits, "MAX_BYTES", 5)
    with pytest.raises(InputError, match="unpacked"):
        opened("t", "abc defg h", format="tokens", limit=2)


@pytest.mark.parametrize(
    ("format", "items", "length", "bound"),
    [("letters", 26, 107_667, 692_848), ("bytes", 74, 152_089, 1_283_628)],
)
def test_alice(format, items, length, bound):
    instance = read_instance(shared_file("data/alice29.txt"), format=format)
    assert (len(instance.initial), len(instance.requests)) == (items, length)
    assert pairwise_bound(instance.requests, instance.initial) == bound
