"""The time that all built-in online algorithms take on alice29.txt as bytes, the optimum aside."""

import time
from pathlib import Path

import listupdate

ALICE = Path(__file__).resolve().parents[3] / "shared" / "data" / "alice29.txt"


def measure() -> float:
    """Return the seconds to read the file and cost every algorithm."""
    start = time.perf_counter()
    instance = listupdate.read_instance(ALICE, format="bytes")
    for name in listupdate.ALGORITHMS:
        listupdate.online_cost(name, instance.requests, instance.initial)
    return time.perf_counter() - start


if __name__ == "__main__":
    print(f"{measure():.2f} s")
