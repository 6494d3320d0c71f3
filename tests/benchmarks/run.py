"""Measure the figures of docs/performance.md: python tests/benchmarks/run.py [SECTION...]

It needs the baselines and data in ../shared, the extra `bench`, and an otherwise idle machine.
"""

import json
import statistics
import sys
import time

from harness import ALICE, SHARED, baseline, certified, prefix, report, solved, stored, timed

from listupdate import ALGORITHMS, Instance, generate, online_cost, read_instance, solve


def seconds_to_solve(instance, **options):
    start = time.perf_counter()
    result = solve(instance.requests, instance.initial, swap_cost=instance.swap_cost, **options)
    return time.perf_counter() - start, result


def gap(run):
    return 100 * (run["cost"] - run["lower_bound"]) / run["lower_bound"]


def dp():
    nine = generate("uniform", 9, 5000)
    sweep = baseline("dense_sweep", prefix(nine, 100))["seconds_per_request"]
    report("dense_sweep.py, 9 items", sweep * 1e6, "us/req")
    for rule in ("any", "transfer-after"):
        options = {"moves": rule, "engine": "dp", "cost_only": True}
        each = statistics.median(seconds_to_solve(nine, **options)[0] for _ in range(5)) / 5000
        report(f"dp, {rule}, 9 items, cost only", each * 1e6, "us/req")
        report("  against the baseline", sweep / each, "times", least=25)
    longer = seconds_to_solve(generate("uniform", 9, 50_000), **options)[0] / 50_000
    report("  per request, on ten times as many", longer / each, "times", most=1.5)
    for size, length, most in ((10, 2000, 1000), (11, 100, 4000)):
        run = solved(stored(generate("uniform", size, length)), "--engine", "dp")
        report(f"dp, {size} items, {length} requests, with the schedule", run.seconds, "s")
        report("  memory", run.megabytes, "MB", most=most)


def small():
    report("--help", min(timed("-m", "listupdate", "-h").seconds for _ in range(3)), "s", most=0.4)
    report("solve abc / bccca", solved("--requests", "bccca", repeats=3).seconds, "s", most=1.5)
    run = solved(SHARED / "data" / "lambda_virus.fa", repeats=3)
    report(f"lambda_virus.fa: {run['cost']}, {run['status']}", run.seconds, "s", most=3)
    files = (stored(generate("uniform", 8, 100, seed)) for seed in range(5))
    slowest = max(solved(file, "--engine", "cpsat").seconds for file in files)
    report("cpsat, 8 items, 100 requests, slowest of 5", slowest, "s", most=15)
    report("listverify suite", timed("-m", "listverify", "suite").seconds, "s")


def lp():
    wrong = 0
    for case in map(json.loads, (SHARED / "cases.jsonl").read_text().splitlines()):
        run, _ = certified(stored(Instance(case["requests"], case["list"], case["swap_cost"])))
        wrong += not run["cost"] == run["lower_bound"] == case["cost"]["any"]
    report("cases.jsonl: not certified at the known optimum", wrong, most=0)

    nine = generate("uniform", 9, 5000)
    sweep = baseline("dense_sweep", prefix(nine, 100))["seconds_per_request"]
    run = solved(stored(nine), repeats=3)
    report(f"auto, 9 items, 5000 requests: {run['status']}", run.seconds, "s")
    report("  against dense_sweep.py", sweep * 5000 / run.seconds, "times", least=100)

    letters = read_instance(ALICE, format="letters")
    plain = baseline("plain_lp", prefix(letters, 1000)).seconds
    report("plain_lp.py, 1000 letters", plain, "s")
    first = _certify("1000 letters", stored(prefix(letters, 1000)), repeats=3)
    report("  against plain_lp.py", plain / first.seconds, "times", least=10)
    run = _certify("10000 letters", stored(prefix(letters, 10_000)), repeats=3)
    report("  per request, against 1000", run.seconds / first.seconds / 10, "times", most=1.5)
    _certify("all letters", ALICE, "--format", "letters", seconds=600)
    _certify("all bytes", ALICE, "--format", "bytes", "--time-limit", 60, seconds=66, percent=0.5)


def _certify(name, *arguments, repeats=1, seconds=None, percent=0):
    run, check = certified(*arguments, repeats=repeats)
    report(f"{name}: {run['cost']}, {run['status']}", run.seconds, "s", most=seconds)
    report("  gap", gap(run), "%", most=percent)
    report("  memory", run.megabytes, "MB", most=4000)
    report("  check", check.seconds, "s")
    return run


def hard():
    for kind, size, length, price in (
        ("uniform", 26, 3000, 1),
        ("uniform", 26, 3000, 3),
        ("uniform", 40, 2000, 1),
        ("uniform", 64, 200, 1),
        ("zipf", 100, 5000, 1),
        ("zipf", 256, 10**6, 1),
        ("uniform", 256, 10**6, 1),
    ):
        file = stored(generate(kind, size, length, swap_cost=price))
        name = f"{kind} {size} x {length}, d = {price}"
        _certify(name, file, "--time-limit", 30, seconds=33, percent=None)


def engines():
    solve("dbccdad", engine="cpsat")
    for size, length in (
        (4, 100),
        (4, 50_000),
        (6, 5000),
        (7, 5000),
        (8, 100),
        (8, 5000),
        (10, 500),
    ):
        instance = generate("uniform", size, length)
        for engine in ("dp", "lp", "cpsat") if length <= 100 else ("dp", "lp"):
            best = min(seconds_to_solve(instance, engine=engine)[0] for _ in range(2))
            report(f"{engine}, {size} items, {length} requests", best * 1000, "ms")
    letters = read_instance(ALICE, format="letters")
    seconds, result = seconds_to_solve(letters, engine="greedy")
    report(f"greedy, all letters: {result.cost} over {result.lower_bound}", seconds, "s")


def algorithm_a():
    instances = {f"uniform, {size} items": generate("uniform", size, 5000) for size in (3, 5, 7, 9)}
    instances["zipf, 9 items"] = generate("zipf", 9, 5000)
    instances["bursty, 9 items"] = generate("bursty", 9, 5000)
    instances["lambda_virus.fa"] = read_instance(SHARED / "data" / "lambda_virus.fa")
    instances["10 commonest letters"] = prefix(read_instance(ALICE, format="letters", top=10), 5000)
    for name, instance in instances.items():
        best, restricted = (
            seconds_to_solve(instance, moves=rule, cost_only=True)[1].cost
            for rule in ("any", "transfer-after")
        )
        report(
            f"{name}: Algorithm A {restricted}, optimum {best}", 100 * restricted / best - 100, "%"
        )


def tools():
    start, text = time.perf_counter(), read_instance(ALICE, format="bytes")
    for name in ALGORITHMS:
        online_cost(name, text.requests, text.initial)
    report("online algorithms, all bytes", time.perf_counter() - start, "s", most=5)
    for size, length in ((3, 100), (4, 10)):
        for rule in ("transfer-after", "transfer-before", "transfer-free"):
            words = f"census --items {size} --length {length} --moves {rule}"
            report(words, timed("-m", "listverify", *words.split()).seconds, "s", most=30)


SECTIONS = {each.__name__: each for each in (dp, small, lp, hard, engines, algorithm_a, tools)}

if __name__ == "__main__":
    for rule in ("any", "transfer-after"):  # compile the kernels
        solve("dbccdad", moves=rule)
    solve("dbccdad", engine="lp")
    for name in sys.argv[1:] or SECTIONS:
        print(f"\n{name}")
        SECTIONS[name]()
