"""A checker exits with 1 only if the claim is false, however its surroundings fail."""

import json
import signal
import subprocess
import sys

import pytest

from listverify import checker
from listverify.competitive import checker as ratio_checker
from proofs import SAMPLE
from support import SAMPLES

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="needs /dev/full and ulimit")

_ALONE = [sys.executable, "-I", "-S"]
_CHECKERS = {
    "cost": ([*_ALONE, checker.__file__], SAMPLE),
    "ratio": ([*_ALONE, ratio_checker.__file__], SAMPLES / "ratio-certificate-v1.json"),
    "command": ([sys.executable, "-m", "listverify", "check"], SAMPLE),
}


@pytest.fixture(params=_CHECKERS)
def shell(request, tmp_path):
    """Give a function that runs a line of shell, in which "$@" is a checker."""
    command, sample = _CHECKERS[request.param]
    proof = json.loads(sample.read_text())
    false = {"ratio": "2"} if "ratio" in proof else {"cost": 1}
    (tmp_path / "true.json").write_text(json.dumps(proof))
    (tmp_path / "false.json").write_text(json.dumps(proof | false))

    def run(line):
        words = ["sh", "-c", line, "sh", *command]
        done = subprocess.run(words, cwd=tmp_path, capture_output=True, text=True)
        assert "Traceback" not in done.stderr
        return done.returncode, done.stderr

    return run


@pytest.mark.parametrize(
    ("words", "code"),
    [
        ("- <&-", 2),
        ("true.json >/dev/full", 2),
        ("absent.json 2>/dev/full", 2),
        ("absent.json 2>&-", 2),
        ("false.json 2>/dev/full", 1),
    ],
)
def test_broken_streams(shell, words, code):
    assert shell(f'"$@" {words}')[0] == code


@pytest.mark.slow
def test_little_memory(shell, tmp_path):
    limited = 'ulimit -v 250000; "$@"'
    assert shell(f"{limited} true.json") == (0, "")
    (tmp_path / "empty.json").write_text(json.dumps([[]] * 5 * 10**6))
    code, message = shell(f"{limited} empty.json")
    assert (code, "more arrays" in message) == (2, True)
    assert shell(f"{limited} /dev/zero") == (2, "error: out of memory\n")


@pytest.mark.parametrize("name", _CHECKERS)
def test_ctrl_c_while_reading(name):
    words = [*_CHECKERS[name][0], "-"]
    with subprocess.Popen(words, stdin=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        process.stdin.write(b" " * 2**21)  # more than a pipe holds, so it has begun to read
        process.send_signal(signal.SIGINT)
        assert b"Traceback" not in process.communicate()[1]
    assert process.returncode in (130, -signal.SIGINT)
