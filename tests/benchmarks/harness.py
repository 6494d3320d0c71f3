"""Timing whole processes, and printing each figure beside its target."""

import json
import os
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from listupdate import Instance, write_instance

ROOT = Path(__file__).resolve().parents[2]
MEASURE = Path(__file__).with_name("measure.py")
_FOLDER = tempfile.TemporaryDirectory()
SCRATCH = Path(_FOLDER.name)


class MissingError(Exception):
    """A file or a program that a measurement needs is not there."""


@dataclass
class Run:
    output: str
    seconds: float
    megabytes: float

    @cached_property
    def document(self):
        return json.loads(self.output)

    def __getitem__(self, key):
        return self.document[key]

    @property
    def gap(self):
        return self["cost"] - self["lower_bound"]

    @property
    def percent(self):
        return 100 * self.gap / self["lower_bound"]


@dataclass
class Places:
    """Where the data, the baselines and the release to compare with are."""

    data: Path
    baselines: Path
    release: str
    keep: Path

    def file(self, name):
        """Find a data file, in the folder or in one below it."""
        for path in [self.data / name, *self.data.glob(f"*/{name}")]:
            if path.is_file():
                return path
        raise MissingError(f"{name} is not in {self.data}")

    def baseline(self, name, instance):
        """Run a baseline program, or return None if it is not there."""
        program = self.baselines / f"{name}.py"
        if program.exists():
            return timed(program, stored(instance))
        print(f"no comparison with {program.name}, which is not in {self.baselines}")
        return None

    def released(self, *arguments, **environment):
        """Run the release's `listupdate solve`."""
        return solved(*arguments, PYTHONPATH=self.release_path, **environment)

    @cached_property
    def release_path(self):
        """Unpack the release from git, and let it compile its kernels."""
        archive = subprocess.run(["git", "archive", self.release], cwd=ROOT, capture_output=True)
        if archive.returncode:
            raise MissingError(f"git has no commit {self.release} here")
        (folder := SCRATCH / "release").mkdir()
        subprocess.run(["tar", "x"], cwd=folder, input=archive.stdout, check=True)
        path = os.pathsep.join(str(folder / name) for name in ("solver", "verify"))
        timed("-c", WARM_UP.format(rules=["any"]), PYTHONPATH=path)
        return path


# The first instance needs branching, and the last two have the kernels of wide lists.
WARM_UP = """
from listupdate import generate, solve
hard = generate("uniform", 19, 92, 626)
for rule in {rules}:
    solve("dbccdad", moves=rule)
    solve(hard.requests, hard.initial, rule, "lp", swap_cost=2, certificate=True)
for size in (300, 1500):
    solve(generate("zipf", size, 20_000), time_limit=2)
"""


def timed(*arguments, **environment):
    """Run Python with these arguments, and with these variables set."""
    environment = os.environ | environment
    command = [sys.executable, MEASURE, sys.executable, *map(str, arguments)]
    done = subprocess.run(command, stdout=subprocess.PIPE, env=environment, check=True)
    return Run(**json.loads(done.stdout))


def solved(*arguments, repeats=1, **environment):
    """Return the median run of `listupdate solve`."""
    words = ("-m", "listupdate", "solve", *arguments, "--json")
    runs = [timed(*words, **environment) for _ in range(repeats)]
    return _median(runs)


def _median(runs):
    return sorted(runs, key=lambda run: run.seconds)[len(runs) // 2]


def certified(*arguments, repeats=1, proof=SCRATCH / "proof.json"):
    """Return the runs of `solve` and of the checker, which must verify the same bounds."""
    runs = []
    for _ in range(repeats):
        proof.unlink(missing_ok=True)  # or `solve` would go on from it
        runs.append(solved(*arguments, "--certificate", proof))
    run = _median(runs)
    check = timed("-m", "listverify", "check", proof, "--json")
    if any(run[key] != check[key] for key in ("cost", "lower_bound")):
        raise RuntimeError(f"{arguments}: the certificate proves other bounds")
    return run, check


def stored(instance):
    write_instance(instance, SCRATCH / "instance.json")
    return SCRATCH / "instance.json"


def prefix(instance, length):
    return Instance(instance.requests[:length], instance.initial, instance.swap_cost)


def report(name, figure, unit="", least=None, most=None):
    """Print a figure, and whether it meets its target."""
    target = ""
    if least is not None:
        target = f"{'met' if figure >= least else 'MISSED'}: at least {least:g}"
    if most is not None:
        target = f"{'met' if figure <= most else 'MISSED'}: at most {most:g}"
    print(f"{name:<62}{figure:>12,.2f} {unit:<6}{target}", flush=True)


def certify(name, *arguments, seconds=None, percent=0, **options):
    """Solve, check and report. `seconds` and `percent` are targets for the time and the gap."""
    run, check = certified(*arguments, **options)
    report(f"{name}: {run['lower_bound']} to {run['cost']}", run.seconds, "s", most=seconds)
    report("  gap", run.percent, "%", most=percent)
    report("  memory", run.megabytes, "MB", most=4000)
    report("  check", check.seconds, "s")
    return run
