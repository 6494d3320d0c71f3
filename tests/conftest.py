"""Seeded property tests, so that a run can be repeated, and commands run inside the test."""

import json
import logging
from dataclasses import dataclass

import pytest
from hypothesis import settings

from listupdate.cli.shared.program import run
from processes import cluster, wait_for  # noqa: F401

settings.register_profile("seeded", derandomize=True, database=None, deadline=None)
settings.load_profile("seeded")
# The note on compiling would go to the stderr of whichever test came first.
logging.getLogger("listupdate.runtime.dispatcher").disabled = True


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
def cli(program, capsys, tmp_path, monkeypatch):
    """Give a function that runs `program` in an empty folder. `words` is split at spaces."""
    monkeypatch.chdir(tmp_path)

    def call(words, *more):
        with pytest.raises(SystemExit) as leaving:
            run(program, [*words.split(), *map(str, more)])
        return Answer(leaving.value.code, *capsys.readouterr())

    return call
