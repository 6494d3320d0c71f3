"""Running the `listupdate` command inside the test's process."""

import signal

import pytest

from listupdate import solver
from listupdate.cli.app import app
from listupdate.experiments import run


@pytest.fixture
def program():
    """The program that the fixture `cli` runs."""
    return app


@pytest.fixture
def before_solving(monkeypatch):
    """Give a function that sets a hook, which gets the arguments of each call to `solve`."""
    solve = solver.solve

    def install(hook):
        def hooked(*arguments, **options):
            hook(*arguments, **options)
            return solve(*arguments, **options)

        monkeypatch.setattr(solver, "solve", hooked)
        monkeypatch.setattr(run, "solve", hooked)

    return install


@pytest.fixture
def ctrl_c(before_solving):
    """Press Ctrl-C as the solver starts."""
    before_solving(lambda *_, **__: signal.raise_signal(signal.SIGINT))
