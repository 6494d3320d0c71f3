"""What the tests share: the known cases, the optional data folder, and the two commands."""

import json
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
SHARED = ROOT.parent / "shared"
SAMPLES = ROOT / "tests" / "samples"

CASES = [json.loads(line) for line in (SAMPLES / "cases.jsonl").read_text().splitlines()]


def shared_file(name):
    """Return a file of the data folder beside the checkout, or skip the test."""
    if not (SHARED / name).exists():
        pytest.skip(f"../shared/{name} is absent")
    return SHARED / name


def command(program, *arguments):
    """Return the command line that starts `listupdate` or `listverify`."""
    return [sys.executable, "-m", program, *map(str, arguments)]


def run(program, *arguments, **options):
    """Run `listupdate` or `listverify` as a process."""
    return subprocess.run(
        command(program, *arguments), capture_output=True, encoding="utf-8", timeout=240, **options
    )
