"""Measure the figures of docs/performance.md, on an otherwise idle machine.

A section ends at the first data file that it cannot find, and leaves out the comparison with any
baseline that is not there.
"""

import argparse
import json
import statistics
from pathlib import Path

import traces
from harness import (
    ROOT,
    SCRATCH,
    WARM_UP,
    MissingError,
    Places,
    certified,
    certify,
    prefix,
    report,
    solved,
    stored,
    timed,
)

from listupdate import Instance, compare, generate, read_instance, solve


def dp(places):
    nine = generate("uniform", 9, 5000)
    sweep = places.baseline("dense_sweep", prefix(nine, 100))
    for rule in ("any", "transfer-after"):
        options = {"moves": rule, "engine": "dp", "cost_only": True}
        each = statistics.median(solve(nine, **options).seconds for _ in range(5)) / 5000
        report(f"dp, {rule}, 9 items, cost only", each * 1e6, "us/req")
        if sweep:
            report("  against the baseline", sweep["seconds_per_request"] / each, "times", least=25)
    longer = solve(generate("uniform", 9, 50_000), **options).seconds / 50_000
    report("  per request, on ten times as many", longer / each, "times", most=1.5)
    for size, length, most in ((10, 2000, 1000), (11, 100, 4000)):
        run = solved(stored(generate("uniform", size, length)), "--engine", "dp")
        report(f"dp, {size} items, {length} requests, with the schedule", run.seconds, "s")
        report("  memory", run.megabytes, "MB", most=most)


def small(places):
    report("--help", min(timed("-m", "listupdate", "-h").seconds for _ in range(3)), "s", most=0.4)
    report("solve abc / bccca", solved("--requests", "bccca", repeats=3).seconds, "s", most=1.5)
    files = (stored(generate("uniform", 8, 100, seed)) for seed in range(5))
    slowest = max(solved(file, "--engine", "cpsat").seconds for file in files)
    report("cpsat, 8 items, 100 requests, slowest of 5", slowest, "s", most=15)
    report("listverify suite", timed("-m", "listverify", "suite").seconds, "s")
    run = solved(places.file("lambda_virus.fa"), repeats=3)
    report(f"lambda_virus.fa: {run['cost']}, {run['status']}", run.seconds, "s", most=3)


def lp(places):
    cases = places.baselines.parent / "cases.jsonl"
    cases, wrong = cases if cases.exists() else ROOT / "tests/samples/cases.jsonl", 0
    for case in map(json.loads, cases.read_text().splitlines()):
        instance = Instance(case["requests"], case["list"], case["swap_cost"])
        run, _ = certified(stored(instance))
        wrong += not run["cost"] == run["lower_bound"] == case["cost"]["any"]
    report("cases.jsonl: not certified at the known optimum", wrong, most=0)

    letters = read_instance(places.file("alice29.txt"), format="letters")
    for name, instance in {
        "uniform 9 x 5000": generate("uniform", 9, 5000),
        "uniform 26 x 3000": generate("uniform", 26, 3000),
        "all letters": letters,
        "10000 letters": prefix(letters, 10_000),
        "1000 letters": prefix(letters, 1000),
    }.items():
        run = certify(name, stored(instance), repeats=3)
        old = places.released(stored(instance), "--certificate", SCRATCH / "old.json", repeats=3)
        report("  against the release", old.seconds / run.seconds, "times", least=0.9)
    if plain := places.baseline("plain_lp", prefix(letters, 1000)):
        report("  against plain_lp.py", plain.seconds / run.seconds, "times", least=10)


def engines(places):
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
            best = min(solve(instance, engine=engine).seconds for _ in range(2))
            report(f"{engine}, {size} items, {length} requests", best * 1000, "ms")
    result = solve(read_instance(places.file("alice29.txt"), format="letters"), engine="greedy")
    report(f"greedy, all letters: {result.cost} over {result.lower_bound}", result.seconds, "s")


def algorithm_a(places):
    def excess(name, instance):
        best, restricted = (solve(instance, moves=rule) for rule in ("any", "transfer-after"))
        percent = 100 * restricted.cost / best.cost - 100
        report(f"{name}: Algorithm A {restricted.cost}, optimum {best.cost}", percent, "%")

    for size in (3, 5, 9):
        excess(f"uniform, {size} items", generate("uniform", size, 5000))
    for kind in ("zipf", "bursty"):
        excess(f"{kind}, 9 items", generate(kind, 9, 5000))
    excess("lambda_virus.fa", read_instance(places.file("lambda_virus.fa")))
    letters = read_instance(places.file("alice29.txt"), format="letters")
    for length in (1000, 5000, 10_000, len(letters.requests)):
        excess(f"{length} letters", prefix(letters, length))


def tools(places):
    commands = {
        f"census --items {size} --length {length} --moves {rule}": 30
        for size, length in ((3, 100), (4, 10))
        for rule in ("transfer-after", "transfer-before", "transfer-free")
    }
    for name in ("mtf", "transpose", "timestamp", "mtf-even", "bit"):
        commands[f"ratio --algorithm {name} --items 4"] = 10
    commands["ratio --algorithm mtf --items 5"] = 120
    commands["ratio --best --items 4"] = 5
    commands["ratio --best --items 5"] = 300
    for words, most in commands.items():
        run = timed("-m", "listverify", *words.split())
        report(f"{words} ({run.megabytes:.0f} MB)", run.seconds, "s", most=most)
    text = read_instance(places.file("alice29.txt"), format="bytes")
    report("compare with greedy, all bytes", compare(text, engine="greedy").seconds, "s", most=5)


SECTIONS = {
    each.__name__: each
    for each in (
        *(dp, small, lp, engines, algorithm_a, tools),
        *(traces.cold, traces.papers, traces.calgary, traces.gap, traces.hard, traces.wide),
        *(traces.anytime, traces.swap_costs, traces.random_requests, traces.rules),
        *(traces.dynamic, traces.checker, traces.grid),
    )
}


def main():
    shared = ROOT.parent / "shared"
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sections", nargs="*", metavar="SECTION", help=", ".join(SECTIONS))
    folder = {"type": Path, "metavar": "FOLDER"}
    parser.add_argument("--data", **folder, default=shared / "data", help="holds the corpora")
    parser.add_argument("--baselines", **folder, default=shared / "baselines")
    parser.add_argument("--release", default="4501cdc", help="the commit to compare with")
    parser.add_argument("--keep", **folder, default=SCRATCH / "runs", help="for the grid's runs")
    options = parser.parse_args()
    if unknown := set(options.sections) - set(SECTIONS):
        parser.error(f"unknown section {min(unknown)}; choose from {', '.join(SECTIONS)}")
    places = Places(options.data, options.baselines, options.release, options.keep)

    timed("-c", WARM_UP.format(rules=["any", "subset", "transfer-after", "transfer-before"]))
    for name in options.sections or SECTIONS:
        print(f"\n{name}")
        try:
            SECTIONS[name](places)
        except MissingError as error:
            print(f"the rest is skipped: {error}")


if __name__ == "__main__":
    main()
