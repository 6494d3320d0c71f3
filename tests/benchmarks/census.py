"""Exact censuses under the three transfer rules, as whole processes. Each must take under 30 s."""

import json
import subprocess
import sys
import time

RULES = ("transfer-after", "transfer-before", "transfer-free")
SIZES = ((3, 100), (4, 10))


def measure() -> dict[str, float]:
    """Return the seconds that each census takes, by name."""
    seconds = {}
    for items, length in SIZES:
        for moves in RULES:
            words = f"census --items {items} --length {length} --moves {moves} --json".split()
            start = time.perf_counter()
            answer = subprocess.check_output([sys.executable, "-m", "listverify", *words])
            seconds[f"{items} items, length {length}, {moves}"] = time.perf_counter() - start
            if json.loads(answer)["total"] != items**length:
                raise RuntimeError(f"listverify {' '.join(words)} did not count every sequence")
    return seconds


if __name__ == "__main__":
    for name, taken in measure().items():
        print(f"{name}: {taken:.2f} s")
