"""Memory: planning within every limit, and keeping the best so far when it runs out."""

import json
import resource
import weakref
from functools import partial

import pytest

from listupdate import generate, solve, write_instance
from listupdate.engines import dp, greedy, lp
from listupdate.engines.base import Outcome
from listupdate.runtime import memory
from listverify import check
from support import run

V1_UNLIMITED = "9223372036854771712"


@pytest.mark.parametrize(
    ("group", "files"),
    [
        ("0::/", {"memory.max": "1000"}),
        ("0::/a/b", {"a/memory.max": "1000", "a/b/memory.max": "max"}),
        ("0::/a/b", {"a/memory.max": "5000", "a/b/memory.max": "1000"}),
        ("4:memory:/docker/unseen", {"memory/memory.limit_in_bytes": "1000"}),
        (
            "5:cpu:/x\n4:memory:/a/b",
            {
                "memory/x/memory.limit_in_bytes": "10",
                "memory/a/memory.limit_in_bytes": "1000",
                "memory/a/b/memory.limit_in_bytes": V1_UNLIMITED,
            },
        ),
        ("4:memory:/", {"memory/memory.stat": "rss 7\nhierarchical_memory_limit 1000\n"}),
    ],
)
def test_an_engine_gets_four_fifths_of_the_tightest_limit(tmp_path, monkeypatch, group, files):
    tree = {f"sys/fs/cgroup/{name}": text for name, text in files.items()}
    for name, text in (tree | {"proc/self/cgroup": group}).items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    monkeypatch.setattr(memory, "group_limits", partial(memory.group_limits, tmp_path))
    assert memory.memory_limit() == 800


@pytest.mark.parametrize(
    ("limit", "reserved", "room"), [(1000, 100, 650), (1000, 600, 400), (300, 100, 20)]
)
def test_what_is_reserved_counts_against_the_address_space(monkeypatch, limit, reserved, room):
    monkeypatch.setattr(resource, "getrlimit", lambda _: (limit * 10**6, -1))
    monkeypatch.setattr(memory, "_reserved", lambda: reserved * 10**6)
    assert memory.memory_limit() == room * 10**6 * 4 // 5


def failing(error):
    def call(*_):
        raise error

    return call


@pytest.mark.parametrize("rule", ["any", "subset"])
@pytest.mark.parametrize("error", [MemoryError(), RuntimeError("can't start new thread")])
def test_an_engine_out_of_memory_leaves_its_best_with_a_proof(monkeypatch, rule, error):
    sound = lp.run

    def offer_and_fail(task, control, start):
        outcome = sound(task, control, start)
        task.checkpoint(lambda: outcome)
        raise error

    monkeypatch.setattr(lp, "run", offer_and_fail)
    assert check(solve("dbccdad", moves=rule, certificate=True).certificate).lower_bound == 18


def test_the_engine_s_memory_is_free_again_for_the_certificate(monkeypatch):
    held = weakref.WeakSet()

    class Search:
        def best(self):
            return Outcome(7)

    def fail(task, control, start):
        search = Search()
        search.cycle = search
        held.add(search)
        task.checkpoint(search.best)
        raise MemoryError

    monkeypatch.setattr(lp, "run", fail)
    assert solve("dbccdad", engine="lp").lower_bound == 7
    assert not held


@pytest.mark.parametrize("engine", [dp, lp])
def test_with_nothing_offered_greedy_answers(monkeypatch, engine):
    monkeypatch.setattr(engine, "run", failing(MemoryError()))
    result = solve("dbccdad", engine=engine.__name__.rpartition(".")[2])
    assert (result.lower_bound, result.status) == (17, "bounded")


def test_a_start_survives_and_other_errors_are_not_hidden(monkeypatch):
    start = solve("dbccdad", engine="greedy")
    monkeypatch.setattr(greedy, "run", failing(MemoryError()))
    assert solve("dbccdad", engine="greedy", start=start) == start
    with pytest.raises(MemoryError):
        solve("dbccdad", engine="greedy")
    monkeypatch.setattr(lp, "run", failing(RuntimeError("a bug")))
    with pytest.raises(RuntimeError, match="a bug"):
        solve("dbccdad", engine="lp")


@pytest.mark.slow
def test_a_command_under_ulimit_ends_with_a_certificate(tmp_path):
    write_instance(generate("uniform", 200, 40_000), tmp_path / "hard.json")
    solve(generate("uniform", 12, 40), engine="lp")  # compiling would take the memory
    done = run(
        "listupdate",
        *("solve", "hard.json", "--certificate", "c.json", "--time-limit", 8, "--json"),
        cwd=tmp_path,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (500 * 10**6, 500 * 10**6)),
    )
    assert done.returncode == 0, done.stderr
    result, verdict = json.loads(done.stdout), check(tmp_path / "c.json")
    assert (verdict.lower_bound, verdict.cost) == (result["lower_bound"], result["cost"])
