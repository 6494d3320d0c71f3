"""A run's two files in the folder of `--keep`. docs/online.md gives their format."""

from __future__ import annotations

import hashlib
import json
import logging
import re
from collections.abc import Mapping
from fractions import Fraction
from pathlib import Path
from typing import Any

from listupdate.experiments.measurement import Measurement, Sample, Settings
from listupdate.online.catalog import BuiltIn, Resolved, tuned_choice
from listupdate.online.custom import takes_rng
from listupdate.online.source import FileFunction
from listupdate.problem.dynamic import DynamicInstance, pays_forward_moves
from listupdate.problem.instance import Instance
from listupdate.problem.result import Result
from listupdate.runtime.errors import InputError
from listupdate.runtime.files import replacing
from listupdate.runtime.fingerprint import deep_fingerprint
from listupdate.runtime.limits import checked_gap

_FORMAT, _VERSION = "listupdate-run", 1

_log = logging.getLogger(__name__)


class Kept:
    """The files are named by the instance's content, so a changed input never meets old results."""

    def __init__(
        self,
        folder: Path,
        instance: Instance,
        algorithms: Mapping[str, Resolved],
        settings: Settings,
    ) -> None:
        content = repr((instance.initial, instance.requests, instance.swap_cost))
        if isinstance(instance, DynamicInstance):  # whose optimum depends on the cost model
            content += f", paid={instance.paid}"
        name = re.sub(r"[^\w.-]", "_", instance.name or "input").lstrip(".-")
        stem = f"{name[:40]}-d{str(instance.swap_cost)[:12]}-{_digest(content.encode())[:12]}"
        self.certificate = folder / f"{stem}.certificate.json"
        self._path, self._settings = folder / f"{stem}.run.json", settings
        gap, limit = checked_gap(settings.gap), settings.time_limit
        self._options = f"engine {settings.engine}, limit {limit and float(limit)}, gap {gap}"
        self._keys = {name: _key(each, instance, settings) for name, each in algorithms.items()}
        self._record = self._load() or {"search": None, "costs": {}}

    def costs(self) -> dict[str, Measurement]:
        """Return the costs that were found with these very algorithms and options."""
        found = {}
        for name, key in self._keys.items():
            if entry := self._record["costs"].get(key):
                cost, sample = Fraction(entry["cost"]), None
                if entry["kind"] == "sampled":
                    margin = Fraction(entry["margin"])
                    sample = Sample(self._settings.samples, self._settings.seed, margin)
                whole = cost.denominator == 1
                found[name] = Measurement(int(cost) if whole else cost, entry["kind"], sample)
        return found

    def bounds(self) -> tuple[Result, str | None] | None:
        """Return what `search` did, if that is optimal or ran to its end with these options."""
        search = self._record["search"]
        if search is None or search["certificate"] != self._certificate_digest():
            return None
        result = Result(search["cost"], search["lower_bound"], search["engine"], "any")
        finished = result.status == "optimal" or search["options"] == self._options
        return (result, search["refusal"]) if finished else None

    def save(
        self, costs: Mapping[str, Measurement], bounds: Result, refusal: str | None, stopped: bool
    ) -> None:
        """Add the complete costs, and the bounds. Call this once the certificate is written."""
        for name, (cost, kind, sample, _) in costs.items():
            if sample is None or sample.runs == self._settings.samples:
                entry = {"cost": str(cost), "kind": kind, "margin": sample and str(sample.margin)}
                self._record["costs"][self._keys[name]] = entry
        self._record["search"] = {
            "cost": bounds.cost,
            "lower_bound": bounds.lower_bound,
            "engine": bounds.engine,
            "refusal": refusal,
            "options": None if stopped else self._options,
            "certificate": self._certificate_digest(),
        }
        record = {"format": _FORMAT, "version": _VERSION, **self._record}
        with replacing(self._path) as draft:
            draft.write_text(json.dumps(record | {"sha256": _checksum(record)}, indent=1) + "\n")

    def _load(self) -> dict[str, Any] | None:
        try:
            record = json.loads(self._path.read_bytes())
        except FileNotFoundError:
            return None
        except (OSError, ValueError, RecursionError):
            record = None
        if isinstance(record, dict) and record.get("format") == _FORMAT:
            if (version := record.get("version")) != _VERSION:
                raise InputError(f"{self._path} has version {version!r}, not {_VERSION}")
            if record.pop("sha256", None) == _checksum(record):
                return record
        _log.info("%s is damaged, so its run is done again", self._path)
        return None

    def _certificate_digest(self) -> str | None:
        return _digest(self.certificate.read_bytes()) if self.certificate.is_file() else None


def _key(algorithm: Resolved, instance: Instance, settings: Settings) -> str:
    """Spell out all that a cost depends on, but for the instance."""
    if isinstance(algorithm, BuiltIn):
        numbers = [*algorithm.numbers, *(f"{key}={value}" for key, value in algorithm.named)]
        key = tuned_choice(algorithm, instance.swap_cost) or ":".join(
            map(str, [algorithm.name, *numbers])
        )
    elif isinstance(algorithm, FileFunction):
        key = deep_fingerprint([algorithm.source, algorithm.__wrapped__])
    else:
        key = deep_fingerprint(algorithm)
    key += ", paid" if pays_forward_moves(instance, settings.paid) else ""
    key += ", partial" if settings.partial else ""
    return key + f", {settings.samples} samples from seed {settings.seed}" * takes_rng(algorithm)


def _checksum(record: Mapping[str, Any]) -> str:
    return _digest(json.dumps(record, sort_keys=True, separators=(",", ":")).encode())


def _digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()
