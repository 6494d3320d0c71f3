"""Seeded instances."""

import math
from collections import Counter
from itertools import groupby
from random import Random

import pytest

from listupdate import GENERATORS, InputError, generate


@pytest.mark.parametrize("kind", GENERATORS)
@pytest.mark.parametrize(("items", "length"), [(1, 5), (3, 0), (3, 1), (27, 100)])
def test_sizes(kind, items, length):
    instance = generate(kind, items, length)
    assert (len(instance.initial), len(instance.requests)) == (items, length)
    assert list(instance.initial) == sorted(instance.initial)


@pytest.mark.parametrize("kind", GENERATORS)
def test_the_seed_alone_decides(kind):
    assert generate(kind, 5, 50, 1) == generate(kind, 5, 50, 1) != generate(kind, 5, 50, 2)


def test_uniform_follows_the_stream_that_python_never_changes():
    draw = Random(7).random
    assert generate("uniform", 4, 20, 7).requests == tuple(
        "abcd"[int(4 * draw())] for _ in range(20)
    )


def test_zipf_has_its_weights():
    counts = sorted(Counter(generate("zipf", 3, 49_000, exponent=2).requests).values())
    assert counts == pytest.approx([4000, 9000, 36_000], rel=0.05)  # 1/9 : 1/4 : 1


def test_bursts_have_their_mean_length():
    runs = sum(1 for _ in groupby(generate("bursty", 3, 50_000, burst=5).requests))
    assert runs == pytest.approx(10_000, rel=0.05)


def test_periodic_repeats_its_pattern():
    requests = generate("periodic", 9, 30, period=7).requests
    assert [p for p in range(1, 10) if requests[p:] == requests[:-p]] == [7]


@pytest.mark.parametrize(
    ("kind", "options"),
    [
        ("zipf", {"exponent": math.nan}),
        ("zipf", {"exponent": -1}),
        ("bursty", {"burst": 0.5}),
        ("periodic", {"period": 0}),
        ("uniform", {"period": 3}),
        ("uniform", {"seed": -1}),
    ],
)
def test_refusals_name_the_option(kind, options):
    with pytest.raises(InputError, match=next(iter(options))):
        generate(kind, 3, 10, **options)
