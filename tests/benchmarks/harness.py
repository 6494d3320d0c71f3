"""Timing whole processes, and printing each figure beside its target."""

import json
import os
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

from listupdate import Instance, write_instance

SHARED = Path(__file__).resolve().parents[3] / "shared"
ALICE = SHARED / "data" / "alice29.txt"
_FOLDER = tempfile.TemporaryDirectory()
SCRATCH = Path(_FOLDER.name)


@dataclass
class Run:
    output: str
    seconds: float
    megabytes: float

    def __getitem__(self, key):
        return json.loads(self.output)[key]


def timed(*arguments):
    """Run Python with these arguments."""
    start = time.perf_counter()
    with subprocess.Popen([sys.executable, *map(str, arguments)], stdout=subprocess.PIPE) as child:
        output = child.stdout.read().decode()
        _, status, usage = os.wait4(child.pid, 0)
    if status:
        raise RuntimeError(f"{arguments} failed")
    return Run(output, time.perf_counter() - start, usage.ru_maxrss / 1024)


def solved(*arguments, repeats=1):
    """Return the median run of `listupdate solve`."""
    runs = [timed("-m", "listupdate", "solve", *arguments, "--json") for _ in range(repeats)]
    return sorted(runs, key=lambda run: run.seconds)[repeats // 2]


def certified(*arguments, repeats=1):
    """Return the runs of `solve` and of the checker, which must verify the same bounds."""
    proof = SCRATCH / "proof.json"
    run = solved(*arguments, "--certificate", proof, repeats=repeats)
    check = timed("-m", "listverify", "check", proof, "--json")
    if any(run[key] != check[key] for key in ("cost", "lower_bound")):
        raise RuntimeError(f"{arguments}: the certificate proves other bounds")
    return run, check


def baseline(name, instance):
    return timed(SHARED / "baselines" / f"{name}.py", stored(instance))


def stored(instance):
    write_instance(instance, SCRATCH / "instance.json")
    return SCRATCH / "instance.json"


def prefix(instance, length):
    return Instance(instance.requests[:length], instance.initial, instance.swap_cost)


def report(name, figure, unit="", least=None, most=None):
    """Print a figure, and whether it meets its target."""
    target = ""
    if least is not None:
        target = f"{'met' if figure >= least else 'MISSED'}: at least {least}"
    if most is not None:
        target = f"{'met' if figure <= most else 'MISSED'}: at most {most}"
    print(f"{name:<62}{figure:>12,.2f} {unit:<6}{target}", flush=True)
