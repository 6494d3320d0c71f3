"""Running the `listupdate` command inside the test's process."""

import json
import signal
from dataclasses import dataclass

import pytest

from listupdate import solver
from listupdate.cli import run
from listupdate.cli.app import app
from listupdate.online import comparison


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
    """Give a function that runs `listupdate` in an empty folder. `words` is split at spaces."""
    monkeypatch.chdir(tmp_path)

    def call(words, *more):
        with pytest.raises(SystemExit) as leaving:
            run(app, [*words.split(), *map(str, more)])
        return Answer(leaving.value.code, *capsys.readouterr())

    return call


@pytest.fixture
def before_solving(monkeypatch):
    """Give a function that sets a hook, which gets the arguments of each call to `solve`."""
    solve = solver.solve

    def install(hook):
        def hooked(*arguments, **options):
            hook(*arguments, **options)
            return solve(*arguments, **options)

        monkeypatch.setattr(solver, "solve", hooked)
        monkeypatch.setattr(comparison, "solve", hooked)

    return install


@pytest.fixture
def ctrl_c(before_solving):
    """Press Ctrl-C as the solver starts."""
    before_solving(lambda *_, **__: signal.raise_signal(signal.SIGINT))
