"""A digest of both packages' source, by which a client and its workers compare their code."""

from __future__ import annotations

import hashlib
from importlib.util import find_spec
from pathlib import Path

PACKAGES = ("listupdate", "listverify")


def code_digest() -> str:
    """Return a digest of the names and contents of the Python files, wherever they are kept."""
    digest = hashlib.sha256()
    for package in PACKAGES:
        spec = find_spec(package)
        if spec is None or spec.origin is None:
            continue
        folder = Path(spec.origin).parent
        modules = (path for path in folder.rglob("*.py") if path.stem.isidentifier())
        for name in sorted(path.relative_to(folder).as_posix() for path in modules):
            source = (folder / name).read_bytes().replace(b"\r\n", b"\n")
            digest.update(f"{package}/{name} {len(source)}\n".encode() + source)
    return digest.hexdigest()[:16]


LOADED_CODE = code_digest()  # a worker that outlives an upgrade keeps running what it had loaded
