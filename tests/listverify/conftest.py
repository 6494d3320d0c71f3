"""Running the `listverify` command inside the test's process, and waiting for others."""

import time

import pytest

from listverify.cli.app import app


@pytest.fixture
def program():
    """The program that the fixture `cli` runs."""
    return app


@pytest.fixture
def wait_for():
    """Give a function that waits until a condition holds, and fails rather than hang."""

    def wait(condition):
        deadline = time.monotonic() + 120
        while not condition():
            assert time.monotonic() < deadline
            time.sleep(0.02)

    return wait
