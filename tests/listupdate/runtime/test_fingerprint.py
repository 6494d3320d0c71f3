"""Recognising a user's function."""

from fractions import Fraction
from functools import partial

import pytest

from listupdate.runtime.fingerprint import fingerprint


class Below:
    def __init__(self, bound):
        self.bound = bound

    def __call__(self, instance):
        return len(instance.requests) < self.bound


@pytest.mark.parametrize(
    "make",
    [
        Below,
        lambda bound: Below(bound).__call__,
        lambda bound: partial(max, Below(bound)),
        lambda bound: lambda instance: len(instance.requests) < bound,
        lambda bound: lambda instance, most=bound: len(instance.requests) < most,
    ],
)
def test_fingerprints_tell_captured_values_apart(make):
    one, same, other = make(Fraction(3, 2)), make(Fraction(3, 2)), make(Fraction(5, 3))
    assert fingerprint(one) == fingerprint(same) != fingerprint(other)
