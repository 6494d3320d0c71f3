"""The sections that measure engine `lp` on long traces."""

import random
import subprocess
import sys

from harness import SCRATCH, certified, certify, prefix, report, solved, stored, timed

from listupdate import (
    MOVE_RULES,
    Delete,
    Insert,
    generate,
    read_instance,
    solve,
)

_MINUTE = ("--time-limit", 60)
_PAPERS = [f"paper{number}" for number in range(1, 7)]

# The release has no --gap, so this stops it when its progress shows as little.
_TO_A_THOUSANDTH = """
import sys, threading
from listupdate import read_instance, solve
stop = threading.Event()
def progress(now):
    if now.cost and now.lower_bound and 1000 * (now.cost - now.lower_bound) <= now.lower_bound:
        stop.set()
instance = read_instance(sys.argv[1], format="bytes")
solve(instance, certificate=True, progress=progress, stop=stop).save_certificate(sys.argv[2])
"""


def _bytes(places, name):
    return places.file(name), "--format", "bytes"


def _lines(places, name):
    return places.file(f"{name}.txt.xz"), "--format", "lines"


def _against_release(places, name, arguments, share):
    """Give both a minute. The target is that `share` of the release's gap."""
    run = certify(name, *arguments, *_MINUTE, seconds=62, percent=None)
    old = places.released(*arguments, *_MINUTE, "--certificate", SCRATCH / "old.json")
    report(f"  the release: {old['lower_bound']} to {old['cost']}", old.seconds, "s")
    report("  gap, against the release's", run.gap / max(1, old.gap), "times", most=share)


def cold(places):
    paper = (*_bytes(places, "paper4"), "--certificate", SCRATCH / "cold.json")
    for name, arguments, least in (("bccca", ("--requests", "bccca"), 5), ("paper4", paper, 2.5)):
        run = solved(*arguments, NUMBA_CACHE_DIR=SCRATCH / f"ours-{name}")
        old = places.released(*arguments, NUMBA_CACHE_DIR=SCRATCH / f"theirs-{name}")
        report(f"{name}, from an empty kernel cache", run.seconds, "s")
        report(
            f"  against the release's {old.seconds:.1f} s",
            old.seconds / run.seconds,
            "times",
            least,
        )


def papers(places):
    ours = theirs = 0
    for name in [*_PAPERS, "alice29.txt"]:
        ours += certify(name, *_bytes(places, name)).seconds
        old = places.released(*_bytes(places, name), "--certificate", SCRATCH / "old.json")
        report("  the release", old.seconds, "s")
        theirs += old.seconds
    report("all seven, against the release", theirs / ours, "times", least=0.9)


def calgary(places):
    for name in ("bib", "trans", "pic", "book1", "book2", "news"):
        certify(name, *_bytes(places, name), *_MINUTE, seconds=60)


def gap(places):
    ours = theirs = 0
    for name in ("book1", "news", "trans"):
        ours += certify(name, *_bytes(places, name), "--gap", "0.1%", percent=0.1).seconds
        words = ("-c", _TO_A_THOUSANDTH, places.file(name), SCRATCH / "old.json")
        old = timed(*words, PYTHONPATH=places.release_path)
        report("  the release", old.seconds, "s")
        theirs += old.seconds
    report("all three to 0.1%, against the release", theirs / ours, "times", least=3)


def hard(places):
    _against_release(places, "geo", _bytes(places, "geo"), 1 / 2)
    _against_release(places, "geo --bwt", (*_bytes(places, "geo"), "--bwt"), 1 / 2)
    for name in ("acl1_1k", "cpp", "multi3"):
        _against_release(places, name, _lines(places, name), 1 / 2)


def wide(places):
    _against_release(places, "2_pools", _lines(places, "2_pools"), 3 / 4)
    # It is too large for a certificate, and the release cannot read its format.
    cloud = stored(read_instance(places.file("cloudPhysicsIO.oracleGeneral.xz")))
    run, old = solved(cloud, *_MINUTE), places.released(cloud, *_MINUTE)
    report(f"cloudPhysicsIO: {run['lower_bound']} to {run['cost']}", run.seconds, "s", most=62)
    report("  gap", run.percent, "%")
    report("  memory", run.megabytes, "MB", most=4000)
    report(f"  the release: {old['lower_bound']} to {old['cost']}", old.seconds, "s")
    report("  gap, against the release's", run.gap / old.gap, "times", most=3 / 4)


def anytime(places):
    for name, arguments in (("geo", _bytes(places, "geo")), ("acl1_1k", _lines(places, "acl1_1k"))):
        for seconds in (5, 15):
            run = solved(*arguments, "--time-limit", seconds)
            report(f"{name}: gap after {seconds} s", run.percent, "%")
        with subprocess.Popen([sys.executable, "-c", "while True: pass"]) as busy:
            try:
                run = solved(*arguments, "--time-limit", 15)
            finally:
                busy.kill()
        report("  after 15 s, with one core busy", run.percent, "%")


def swap_costs(places):
    for name in _PAPERS:
        for price in (2, 5, 20, 100):
            run, _ = certified(*_bytes(places, name), "--swap-cost", price, "--time-limit", 30)
            report(
                f"{name}, d = {price}: {run['cost']} in {run.seconds:.1f} s, gap", run.gap, most=0
            )


def random_requests(places):
    for kind, size, length in (("uniform", 40, 2000), ("zipf", 100, 5000)):
        file = stored(generate(kind, size, length))
        certify(f"{kind} {size} x {length}", file, "--time-limit", 30, percent=None)
    for kind in ("zipf", "uniform"):
        file = stored(generate(kind, 256, 10**6))
        certify(f"{kind} 256 x 1000000", file, "--time-limit", 30, seconds=32, percent=None)


def rules(places):
    letters = read_instance(places.file("alice29.txt"), format="letters")
    for rule in MOVE_RULES:
        certify(f"5000 letters, {rule}", stored(prefix(letters, 5000)), "--moves", rule)
    after = ("--moves", "transfer-after")
    certify("all letters, transfer-after", stored(letters), *after, seconds=300)
    certify("paper5, transfer-after", *_bytes(places, "paper5"), *after, *_MINUTE, percent=0.2)
    for rule in MOVE_RULES:
        run = solved(stored(letters), "--engine", "greedy", "--moves", rule)
        report(f"greedy, all letters, {rule}: gap", run.percent, "%", most=5)


def dynamic(places):
    """Zipf accesses, among which 300 items are inserted, and most of them deleted."""
    dice, listed, operations = random.Random(0), [], []
    inserts = {0, *dice.sample(range(1, 10_000), 299)}
    for step in range(10_000):
        if step in inserts:
            listed.insert(dice.randint(0, len(listed)), step)
            operations.append(Insert(step))
        elif len(listed) > 1 and dice.random() < 0.025:
            operations.append(Delete(listed.pop(dice.randrange(len(listed)))))
        else:
            operations += dice.choices(listed, [1 / (rank + 1) for rank in range(len(listed))])
    file = SCRATCH / "operations.txt"
    file.write_text("\n".join(map(str, operations)))
    for model in ((), ("--paid",)):
        arguments = (file, "--format", "lines", "--dynamic", *model, *_MINUTE)
        certify(" ".join(["10000 operations on 300 items", *model]), *arguments, seconds=10)


def checker(places):
    proof = SCRATCH / "wide.json"
    solve(generate("zipf", 2000, 10_000), engine="greedy", certificate=True).save_certificate(proof)
    words = ("-m", "listverify", "check", proof)
    run, old = timed(*words), timed(*words, PYTHONPATH=places.release_path)
    report("check, 2000 items", run.seconds, "s")
    report("  against the release", old.seconds / run.seconds, "times", least=3)

    certify("all letters", places.file("alice29.txt"), "--format", "letters", proof=proof)
    runs = [timed("-m", "listverify", "check", "--formal", proof) for _ in range(2)]
    report("  check --formal, once built", runs[1].seconds, "s", most=60)
    report("  its memory", runs[1].megabytes, "MB", most=4000)


def grid(places):
    options = ("--format", "bytes", "--swap-cost", "1,5,20,100", "--gap", "0.1%", "--latex")
    words = (places.file("paper1").parent, *options, "--keep", places.keep, "--time-limit", 30)
    run = timed("-m", "listupdate", "compare", *words)
    report("compare, the Calgary files at four swap costs", run.seconds, "s", most=600)
