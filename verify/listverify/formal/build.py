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
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import suppress
from functools import partial
from hashlib import sha256
from pathlib import Path
from subprocess import PIPE, Popen

from listupdate import InputError
from listverify.checker import OnProgress

SOURCES = Path(__file__).parent / "coq"
INSTALL = "sudo apt-get install coq ocaml-nox ocaml-findlib libzarith-ocaml-dev"

# Each needs only those before it.
_MODULES = """
    Spec Lists Checker Pairs Shares Stretches Trees Soundness Lazy
    DynamicSpec Reduction DynamicChecker
"""
_THEOREMS = 4  # in Theorems.v, each with its Print Assumptions
_CLOSED = "Closed under the global context"
_LINK = "ocamlfind ocamlopt -w -a -inline 100 -package zarith -linkpkg -cclib -lpthread -o checker"

_programs: dict[str, Path] = {}  # those that this process has built, by the key of their sources


def missing_tool() -> str | None:
    """Name something that the build needs and this machine lacks, if there is any."""
    for tool in ("coqc", "ocamlfind", "ocamlopt"):
        if shutil.which(tool) is None:
            return tool
    # Debian's coq brings the folder of zarith, but not the library that a program links.
    found = subprocess.run(["ocamlfind", "query", "zarith"], capture_output=True, text=True)
    linkable = found.returncode == 0 and Path(found.stdout.strip(), "zarith.cmxa").exists()
    return None if linkable else "zarith.cmxa"


def prepare(progress: OnProgress | None = None) -> Path:
    """Return the path of the proved checker, building it if need be. Raises `InputError`.

    Args:
        progress: Called often with the fraction of the build that is done. It may raise, to stop.
    """
    sources = [path.read_bytes() for path in (Path(__file__), *_source_files(SOURCES))]
    key = _digest(repr((platform.system(), platform.machine(), sources)).encode())
    with suppress(OSError, RuntimeError):  # a user with no home gets the latter
        for path in _cache_folder().glob(f"{key}-*"):
            if path.name == f"{key}-{_digest(path.read_bytes())}" and os.access(path, os.X_OK):
                return path
    program = _programs[key] = _programs.get(key) or _built(progress or (lambda _: None))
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


def _built(progress: OnProgress) -> Path:
    """Build the program in a folder that lasts as long as the process."""
    if tool := missing_tool():
        raise InputError(
            f"the formal checker needs Coq and OCaml, and {tool} is missing; "
            f"on Debian or Ubuntu, run: {INSTALL}"
        )
    folder = Path(tempfile.mkdtemp(prefix="listverify-formal-"))
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    return build(SOURCES, folder, progress)


def build(sources: Path, folder: Path, progress: OnProgress = lambda _: None) -> Path:
    """Build in an empty folder. No program results unless every theorem holds without axioms."""
    for path in _source_files(sources):
        shutil.copyfile(path, folder / path.name)
    commands = [f"coqc -q {module}.v" for module in (*_MODULES.split(), "Theorems", "Extract")]
    commands.append(f"{_LINK} proved.mli proved.ml driver.ml stack.c")
    for done, command in enumerate(commands):
        status, out, err = run(command.split(), "", partial(progress, done / len(commands)), folder)
        if status:
            raise InputError(
                f"cannot build the formal checker, which is written for Coq 8.16: {command}: {err}"
            )
        if "Theorems" in command and out.splitlines() != [_CLOSED] * _THEOREMS:
            raise InputError(f"a theorem rests on an assumption: {' '.join(out.split())}")
    return folder / "checker"


def run(
    command: list[str], text: str, tick: Callable[[], None], folder: Path | None = None
) -> tuple[int, str, str]:
    """Give a program its input, and return its exit status, its output and its errors on one line.

    `tick` is called meanwhile and at the end. If it raises, the program is killed.
    """
    with (
        Popen(command, cwd=folder, stdin=PIPE, stdout=PIPE, stderr=PIPE, text=True) as process,
        ThreadPoolExecutor(1) as pool,
    ):
        try:
            talking = pool.submit(process.communicate, text)
            while not wait([talking], timeout=0.1).done:
                tick()
        finally:
            process.kill()
    tick()  # a signal to stop may have ended the program too, and that is no failure
    out, err = talking.result()
    return process.returncode, out, " ".join(err.split())
