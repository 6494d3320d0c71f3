"""Local workers."""

import os

import pytest

from listupdate import InputError
from listupdate.runtime.executors import WorkersLost, check_workers, local_pool


@pytest.mark.parametrize("jobs", [1, 2])
def test_a_job_is_any_picklable_value(jobs):
    with local_pool(jobs, sorted) as pool:
        futures = [pool.submit(job) for job in ("cab", {2, 1})]
        assert [future.result() for future in futures] == [["a", "b", "c"], [1, 2]]


def test_a_dead_worker_is_reported():
    with pytest.raises(WorkersLost, match="died"), local_pool(2, os._exit) as pool:
        pool.submit(1).result()


@pytest.mark.parametrize(
    ("jobs", "scheduler", "cause"),
    [(0, None, "at least 1"), (257, None, "at most"), (2, "inproc://unused", "not both")],
)
def test_refusals(jobs, scheduler, cause):
    with pytest.raises(InputError, match=cause):
        check_workers(jobs, scheduler)
