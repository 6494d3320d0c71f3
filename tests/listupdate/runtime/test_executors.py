"""Local workers."""

import os
from operator import call

import pytest

from listupdate import InputError
from listupdate.runtime.control import Control
from listupdate.runtime.executors import WorkersLost, check_workers
from listupdate.runtime.spread import spread


@pytest.mark.parametrize("jobs", [1, 2])
def test_a_job_is_any_picklable_value(jobs):
    calls = [lambda control: sorted("cab"), lambda control: sorted({2, 1})]
    values = spread(call, calls, jobs, None, Control(), in_order=True)
    assert list(values) == [(0, ["a", "b", "c"]), (1, [1, 2])]


def test_a_dead_worker_is_reported():
    with pytest.raises(WorkersLost, match="died"):
        list(spread(call, [lambda control: os._exit(1)], 2, None, Control()))


@pytest.mark.parametrize(
    ("jobs", "scheduler", "cause"),
    [(0, None, "at least 1"), (257, None, "at most"), (2, "inproc://unused", "not both")],
)
def test_refusals(jobs, scheduler, cause):
    with pytest.raises(InputError, match=cause):
        check_workers(jobs, scheduler)
