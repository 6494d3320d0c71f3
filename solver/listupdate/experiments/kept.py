"""A run's two files in the folder of `--keep`. docs/online.md gives their format."""

from __future__ import annotations

import hashlib
import json
import logging
import re
from dataclasses import replace
from fractions import Fraction
from functools import cached_property
from pathlib import Path
from typing import Any

from listupdate.experiments.measurement import Measurement, Sample
from listupdate.experiments.run import Findings, Run, Search
from listupdate.online.catalog import BuiltIn, tuned_choice
from listupdate.online.custom import takes_rng
from listupdate.online.source import FileFunction
from listupdate.problem.certificate import check_certifiable
from listupdate.problem.dynamic import DynamicInstance, pays_forward_moves
from listupdate.problem.reduction import reduction_of
from listupdate.problem.result import Result
from listupdate.runtime.errors import InputError
from listupdate.runtime.files import replacing
from listupdate.runtime.fingerprint import deep_fingerprint
from listupdate.runtime.limits import checked_gap

_FORMAT, _VERSION = "listupdate-run", 1

_log = logging.getLogger(__name__)


class Kept:
    """The files are named by the instance's content, so a changed input never meets old results.

    `run` is the given one, with what the files know of it.
    """

    def __init__(self, folder: Path, run: Run) -> None:
        instance, settings = run.instance, run.settings
        content = repr((instance.initial, instance.requests, instance.swap_cost))
        if isinstance(instance, DynamicInstance):  # whose optimum depends on the cost model
            content += f", paid={instance.paid}"
        name = re.sub(r"[^\w.-]", "_", instance.name or "input").lstrip(".-")
        stem = f"{name[:40]}-d{str(instance.swap_cost)[:12]}-{_digest(content.encode())[:12]}"
        self._certificate = folder / f"{stem}.certificate.json"
        self._path = folder / f"{stem}.run.json"
        gap, limit = checked_gap(settings.gap), settings.time_limit
        self._options = f"engine {settings.engine}, limit {limit and float(limit)}, gap {gap}"
        self._keys = {name: _key(run, name) for name in run.algorithms}
        self._record = self._load() or {"search": None, "costs": {}}
        self.run = replace(run, known_costs=self._costs(run), known_search=self._search())

    def finished(self) -> Findings | None:
        """Return the run's findings, if nothing is left to do."""
        if self.run.known_search is None or self.run.unmeasured():
            return None
        return Findings(self.run.known_costs, self.run.known_search)

    def job(self, remote: bool) -> Run:
        """Return the run, set to make a certificate and to go on from the kept one."""
        if not self._wants_certificate:
            return self.run
        if remote:
            return replace(self.run, checkpoint_copy=self._certificate_bytes())
        return replace(self.run, checkpoint=self._certificate)

    def save(self, findings: Findings, stopped: bool) -> None:
        """Write the certificate, and then add the bounds and the complete costs to the record."""
        result, refusal = findings.search
        if self._wants_certificate and result.engine != "none":
            result.save_certificate(self._certificate)
        if self.run.known_search is None:
            self._record["search"] = {
                "cost": result.cost,
                "lower_bound": result.lower_bound,
                "engine": result.engine,
                "refusal": refusal,
                "options": None if stopped else self._options,
                "certificate": _digest(self._certificate_bytes()),
            }
        for name, (cost, kind, sample, _) in findings.costs.items():
            if sample is None or sample.runs == self.run.settings.samples:
                entry = {"cost": str(cost), "kind": kind, "margin": sample and str(sample.margin)}
                self._record["costs"][self._keys[name]] = entry
        record = {"format": _FORMAT, "version": _VERSION, **self._record}
        with replacing(self._path) as draft:
            draft.write_text(json.dumps(record | {"sha256": _checksum(record)}, indent=1) + "\n")

    @cached_property
    def _wants_certificate(self) -> bool:
        try:
            check_certifiable(reduction_of(self.run.instance, "any"))
        except InputError:
            _log.info("%s is too large for a certificate, so only costs are kept", self.run.file)
            return False
        return self.run.known_search is None

    def _costs(self, run: Run) -> dict[str, Measurement]:
        """Return the costs that were found with these very algorithms and options."""
        found = {}
        for name, key in self._keys.items():
            if entry := self._record["costs"].get(key):
                cost = Fraction(entry["cost"]) if "/" in entry["cost"] else int(entry["cost"])
                sample = None
                if entry["kind"] == "sampled":
                    margin = Fraction(entry["margin"])
                    sample = Sample(run.settings.samples, run.settings.seed, margin)
                found[name] = Measurement(cost, entry["kind"], sample)
        return found

    def _search(self) -> Search | None:
        """Return the kept search, if it is optimal or ran to its end with these options."""
        search = self._record["search"]
        if search is None or search["certificate"] != _digest(self._certificate_bytes()):
            return None
        result = Result(search["cost"], search["lower_bound"], search["engine"], "any")
        finished = result.status == "optimal" or search["options"] == self._options
        return Search(result, search["refusal"]) if finished else None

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

    def _certificate_bytes(self) -> bytes:
        try:
            return self._certificate.read_bytes()
        except OSError:
            return b""


def _key(run: Run, name: str) -> str:
    """Spell out all that an algorithm's cost depends on, but for the instance."""
    algorithm, settings = run.algorithms[name], run.settings
    if isinstance(algorithm, BuiltIn):
        key = tuned_choice(algorithm, run.instance.swap_cost) or str(algorithm)
    elif isinstance(algorithm, FileFunction):
        key = deep_fingerprint([algorithm.source, algorithm.__wrapped__])
    else:
        key = deep_fingerprint(algorithm)
    if pays_forward_moves(run.instance, settings.paid):
        key += ", paid"
    if settings.partial:
        key += ", partial"
    if takes_rng(algorithm):
        key += f", {settings.samples} samples from seed {settings.seed}"
    return key


def _checksum(record: dict[str, Any]) -> str:
    return _digest(json.dumps(record, sort_keys=True, separators=(",", ":")).encode())


def _digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()
