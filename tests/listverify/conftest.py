"""Running the `listverify` command inside the test's process."""

import pytest

from listverify.cli.app import app


@pytest.fixture
def program():
    """The program that the fixture `cli` runs."""
    return app
