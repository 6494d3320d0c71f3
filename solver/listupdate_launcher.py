"""The entry points of both programs, which guard the moment while they are imported.

Python would answer Ctrl-C then with a traceback, and a lack of memory with exit code 1, which says
that a claim is false. This file is outside the packages, since importing those is what it guards.
"""

import os
import signal
from importlib import import_module


def listupdate() -> None:
    """Run `listupdate`."""
    _launch("listupdate")


def listverify() -> None:
    """Run `listverify`."""
    _launch("listverify")


def _launch(program: str) -> None:
    def leave(code: int, cause: str) -> None:
        try:
            os.write(2, f"{program}: {cause}\n".encode())
        finally:
            os._exit(code)

    signal.signal(signal.SIGINT, lambda *_: leave(130, "interrupted"))
    try:
        app = import_module(f"{program}.cli.app")
    except Exception as error:
        leave(2, f"error: cannot start: {error!r}")
    app.main()
