"""Check the proofs, extract the checker and compile it, once for each version of the sources.

The program is kept in the user's cache under a digest of its sources and one of itself. So other
sources never find it, a damaged copy counts as missing, and two first runs need no lock: each
builds in a folder of its own, and renames a whole file into place.
"""

from __future__ import annotations

import atexit
import os
import platform
import shutil
import subprocess
import tempfile
from contextlib import suppress
from functools import cache
from hashlib import sha256
from pathlib import Path

from listupdate import InputError

SOURCES = Path(__file__).parent / "coq"
INSTALL = "sudo apt-get install coq ocaml-nox ocaml-findlib libzarith-ocaml-dev"

# Each needs only those before it.
_MODULES = "Spec Lists Checker Pairs Shares Stretches Trees Soundness Lazy"
_THEOREMS = 3  # in Theorems.v, each with its Print Assumptions
_CLOSED = "Closed under the global context"
_LINK = "ocamlfind ocamlopt -w -a -inline 100 -package zarith -linkpkg -cclib -lpthread -o checker"


def missing_tool() -> str | None:
    """Name something that the build needs and this machine lacks, if there is any."""
    for tool in ("coqc", "ocamlfind", "ocamlopt"):
        if shutil.which(tool) is None:
            return tool
    found = subprocess.run(["ocamlfind", "query", "zarith"], capture_output=True)
    return "zarith" if found.returncode else None


def prepare() -> Path:
    """Return the path of the proved checker, building it if need be. Raises `InputError`."""
    sources = [path.read_bytes() for path in (Path(__file__), *_source_files(SOURCES))]
    key = _digest(repr((platform.system(), platform.machine(), sources)).encode())
    with suppress(OSError, RuntimeError):  # a user with no home gets the latter
        for path in _cache_folder().glob(f"{key}-*"):
            if path.name == f"{key}-{_digest(path.read_bytes())}" and os.access(path, os.X_OK):
                return path
    program = _built(key)
    with suppress(OSError, RuntimeError):  # with no cache, every process builds its own
        (folder := _cache_folder()).mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=folder) as drafts:
            name = f"{key}-{_digest(program.read_bytes())}"
            return Path(shutil.copy(program, drafts)).replace(folder / name)
    return program


def _source_files(folder: Path) -> list[Path]:
    return sorted(path for path in folder.iterdir() if path.suffix in (".v", ".ml", ".c"))


def _digest(content: bytes) -> str:
    return sha256(content).hexdigest()[:32]


def _cache_folder() -> Path:
    return Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache", "listverify-formal")


@cache
def _built(key: str) -> Path:
    """Build the sources that have this key, in a folder that lasts as long as the process."""
    if tool := missing_tool():
        raise InputError(
            f"the formal checker needs Coq and OCaml, and {tool} is missing; "
            f"on Debian or Ubuntu, run: {INSTALL}"
        )
    folder = Path(tempfile.mkdtemp(prefix="listverify-formal-"))
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    return build(SOURCES, folder)


def build(sources: Path, folder: Path) -> Path:
    """Build in an empty folder. No program results unless every theorem holds without axioms."""
    for path in _source_files(sources):
        shutil.copyfile(path, folder / path.name)
    for module in _MODULES.split():
        _run(f"coqc -q {module}.v", folder)
    assumptions = _run("coqc -q Theorems.v", folder)
    if assumptions.splitlines() != [_CLOSED] * _THEOREMS:
        raise InputError(f"a theorem rests on an assumption: {' '.join(assumptions.split())}")
    _run("coqc -q Extract.v", folder)
    _run(f"{_LINK} proved.mli proved.ml driver.ml stack.c", folder)
    return folder / "checker"


def _run(command: str, folder: Path) -> str:
    done = subprocess.run(
        command.split(), cwd=folder, stdin=subprocess.DEVNULL, capture_output=True, text=True
    )
    if done.returncode:
        raise InputError(
            f"cannot build the formal checker, which is written for Coq 8.16: "
            f"{command}: {' '.join(done.stderr.split())}"
        )
    return done.stdout
