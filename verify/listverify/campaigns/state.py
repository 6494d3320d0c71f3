"""The state file, which holds how far a campaign has come. docs/laboratory.md gives its format."""

from __future__ import annotations

import hashlib
import json
import os
from pathlib import Path
from typing import Any

from listupdate import InputError
from listupdate.runtime.files import check_writable, replacing

FORMAT = "listverify-campaign"
VERSION = 1
_MAX_BYTES = 2**24


class Unsaved(RuntimeWarning):
    """The state file could not be written. The campaign goes on, so that its result is not lost."""


def save(path: str | os.PathLike[str], settings: dict[str, Any], done: int, tally: Any) -> None:
    """Record, whole or not at all, that trials 0..done-1 gave `tally`."""
    state = {"format": FORMAT, "version": VERSION, "settings": settings}
    state |= {"done": done, "tally": tally}
    with replacing(path) as draft, draft.open("w", encoding="utf-8") as file:
        file.write(json.dumps(state | {"sha256": _digest(state)}) + "\n")
        file.flush()
        os.fsync(file.fileno())


def load(path: str | os.PathLike[str], settings: dict[str, Any]) -> tuple[int, Any] | None:
    """Return what `save` recorded, or None for a new file. Any other file is refused untouched."""
    check_writable(path)
    if not Path(path).exists():
        return None
    if not Path(path).is_file():
        raise InputError(f"the state file {path} must be an ordinary file")
    try:
        with Path(path).open("rb") as file:
            text = file.read(_MAX_BYTES)
        if not text:
            return None
        state = json.loads(text)
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None
    except (ValueError, RecursionError):
        state = None
    if not isinstance(state, dict) or state.get("format") != FORMAT:
        raise InputError(f"{path} is not a campaign's state file, so it is left as it is")
    if (version := state.get("version")) != VERSION:
        raise InputError(f"{path} has state version {version!r}; this release reads {VERSION}")
    if state.pop("sha256", None) != _digest(state):
        raise InputError(f"the state file {path} is damaged: its checksum does not match")
    for name, value in settings.items():
        if (saved := state["settings"].get(name)) != value:
            raise InputError(f"{path} belongs to a campaign with {name} {saved}, not {value}")
    return state["done"], state["tally"]


def _digest(state: dict[str, Any]) -> str:
    text = json.dumps(state, sort_keys=True, separators=(",", ":"))
    return hashlib.sha256(text.encode()).hexdigest()
