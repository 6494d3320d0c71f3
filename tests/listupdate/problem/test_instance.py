"""What an `Instance` takes from a notebook, and what it refuses."""

from decimal import Decimal

import numpy as np
import pytest

from listupdate import InputError, Instance, Schedule


class DataFrame:
    """Like a table of pandas, it iterates over its columns' names."""

    columns = ("time", "page")

    def __iter__(self):
        return iter(self.columns)


class Unknown:
    """Like pandas.NA, it is neither equal to itself nor unequal."""

    __hash__ = object.__hash__

    def __eq__(self, _):
        return self

    def __bool__(self):
        raise TypeError("ambiguous")


def test_a_table_is_refused():
    for arguments in ([DataFrame()], [["page"], DataFrame()]):
        with pytest.raises(InputError, match=r"DataFrame cannot be .* one of its columns"):
            Instance(*arguments)


@pytest.mark.parametrize(
    "missing",
    [float("nan"), np.float32("nan"), np.datetime64("NaT", "s"), Decimal("NaN"), Unknown()],
    ids=["float", "numpy", "time", "decimal", "unknown"],
)
def test_a_missing_value_is_refused(missing):
    for arguments in ([[1, missing]], [[missing], [1]], [[1], [1, missing]], [[(1, missing)]]):
        with pytest.raises(InputError, match="missing value"):
            Instance(*arguments)


def test_a_dict_is_refused_as_the_requests():
    with pytest.raises(InputError, match="only its keys"):
        Instance({"list": "ab", "requests": "ba"})
    assert Instance("a", {"b": 1, "a": 2}).initial == ("b", "a")


def test_none_is_missing_in_a_column_and_an_item_elsewhere():
    with pytest.raises(InputError, match=r"None .* missing value"):
        Instance(np.array(["a", None]))
    assert Instance(["a", None], [None, "a"]).ranks == (1, 0)


def test_a_set_is_sorted_as_the_list_and_refused_as_the_requests():
    assert Instance("q", set("qwertyuiop")).initial == tuple("eiopqrtuwy")
    assert Instance([9], frozenset([16, 9, -1])).initial == (-1, 9, 16)
    with pytest.raises(InputError, match="a set has no order"):
        Instance({"a", "b"})


def test_the_first_unlisted_request_is_named():
    with pytest.raises(InputError, match="request 3 is for 'z'"):
        Instance(iter("abzy"), "ab")


def test_reprs_are_short():
    instance = Instance(list(range(500)) * 2)
    schedule = Schedule(instance)
    assert max(len(repr(each)) for each in (instance, schedule, schedule[-1])) < 100
    assert repr(Instance("b", "ab")) == "Instance(requests=('b',), initial=('a', 'b'), swap_cost=1)"
