"""Running the `listverify` command inside the test's process, and waiting for others."""

import json
import time
from dataclasses import dataclass

import pytest

from listupdate.cli import run
from listverify.cli.app import app


@dataclass(frozen=True)
class Answer:
    code: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)

    def refused(self, cause):
        """Say whether this was exit 2, with nothing but one line that names the cause."""
        return (self.code, self.out, self.err.count("\n")) == (2, "", 1) and cause in self.err


@pytest.fixture
def cli(capsys, tmp_path, monkeypatch):
    """Give a function that runs `listverify` in an empty folder. `words` is split at spaces."""
    monkeypatch.chdir(tmp_path)

    def call(words, *more):
        with pytest.raises(SystemExit) as leaving:
            run(app, [*words.split(), *map(str, more)])
        return Answer(leaving.value.code, *capsys.readouterr())

    return call


@pytest.fixture
def wait_for():
    """Give a function that waits until a condition holds, and fails rather than hang."""

    def wait(condition):
        deadline = time.monotonic() + 120
        while not condition():
            assert time.monotonic() < deadline
            time.sleep(0.02)

    return wait
