"""The Coq specification means what we mean, and the proved checker agrees with the Python one."""

import ast
import itertools
import json
import random
import re
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest
from hypothesis import given, settings

from listupdate import MOVE_RULES, InputError, Instance, Schedule, solve
from listupdate.runtime.control import Stopped
from listverify import FalseClaim, Unreadable, checker, formal, reference_cost
from listverify.formal import build
from proofs import (
    FALSE_CLAIMS,
    ORIGINALS,
    SAMPLE,
    dynamic,
    dynamic_proofs,
    dynamic_schedules,
    evidence,
    leaf,
    mutants,
    needs_coq,
    sample,
    schedules,
    with_tree,
)
from support import ROOT, SAMPLES


def outcome(check, certificate):
    """The verdict, or the kind of failure with the cost or bound that the checker worked out."""
    try:
        return check(certificate)
    except (FalseClaim, Unreadable) as error:
        return type(error), re.findall(r"(?:costs|bound) -?\d+", str(error))


def agreed(certificate):
    verdict = outcome(checker.check, certificate)
    assert outcome(formal.check, certificate) == verdict
    return verdict


@needs_coq
@pytest.mark.parametrize("path", sorted(SAMPLES.glob("certificate-*.json")), ids=lambda p: p.stem)
def test_both_checkers_accept_the_samples(path):
    assert isinstance(agreed(path), checker.Verdict)


@needs_coq
@pytest.mark.parametrize("rule", MOVE_RULES)
def test_both_checkers_accept_what_the_solver_writes(rule):
    requests = random.Random(1).choices(range(9), k=120)
    result = solve(requests, moves=rule, engine="lp", certificate=True)
    assert result.certificate["parts"]
    assert agreed(result.certificate).lower_bound == result.cost


@needs_coq
def test_both_checkers_reject_the_false_claims():
    for certificate, _ in FALSE_CLAIMS:
        assert agreed(certificate)[0] is FalseClaim


@needs_coq
def test_both_checkers_agree_when_the_rule_is_changed():
    for original, rule in itertools.product(ORIGINALS, MOVE_RULES):
        agreed(original | {"version": 2, "moves": rule})


@pytest.mark.slow
@needs_coq
@settings(max_examples=300)
@given(mutants([*ORIGINALS, dynamic(), dynamic(paid=True, cost=20, lower_bound=18)]))
def test_both_checkers_agree_on_mutants(certificate):
    agreed(certificate)


@pytest.mark.slow
@needs_coq
@settings(max_examples=120)
@given(evidence(most_parts=3))
def test_both_checkers_find_the_same_bound(certificate):
    assert agreed(certificate | {"lower_bound": 10**50})[0] is FalseClaim


@pytest.mark.slow
@needs_coq
@settings(max_examples=200)
@given(schedules() | dynamic_schedules())
def test_both_checkers_find_the_same_cost(certificate):
    agreed(certificate)


@needs_coq
def test_both_checkers_prove_the_dynamic_optimum_and_no_more():
    for certificate in dynamic_proofs(25):
        best = certificate["cost"]
        assert agreed(certificate).lower_bound == best
        assert agreed(certificate | {"lower_bound": best + 1}) == (FalseClaim, [f"bound {best}"])


@needs_coq
def test_integers_are_unbounded():
    huge = 10**99
    assert agreed(with_tree(leaf(huge, huge, denominator=huge))).lower_bound == 18
    # The sample's schedule makes 5 swaps, and its accesses cost 13.
    assert agreed(sample(swap_cost=huge, cost=5 * huge + 13, parts=[])).cost == 5 * huge + 13


@needs_coq
def test_empty_instances_and_idle_evidence():
    empty = sample(requests=[], schedule=[], parts=[], cost=0, lower_bound=0)
    assert agreed(empty).cost == agreed(empty | {"list": []}).cost == 0
    assert agreed(empty | {"parts": [{"triangles": [], "tree": leaf()}]}).cost == 0
    assert agreed(sample(schedule=[[0, 1, 1], *sample()["schedule"]])).cost == 18
    twice = [[0, 0, 2, 3], [0, 0, 1, 2], [0, 1, 2, 0]]
    assert agreed(with_tree(leaf(2, 1, 1, denominator=2), twice)).lower_bound == 18


@pytest.mark.slow
@needs_coq
def test_a_long_trace_does_not_overflow_the_stack():
    """a, b, a, b, ... costs 3 for each two requests, with no swap."""
    claim = {"cost": 600_000, "lower_bound": 600_000, "schedule": [], "parts": []}
    assert formal.check(sample(list=[0, 1], requests=[0, 1] * 200_000, **claim)).cost == 600_000


@needs_coq
def test_the_command_answers_as_without_formal(cli, tmp_path):
    for certificate in *ORIGINALS, sample(lower_bound=19), sample(cost=1.5):
        (tmp_path / "proof.json").write_text(json.dumps(certificate))
        assert cli("check proof.json --json --formal") == cli("check proof.json --json")
    assert "proved in Coq" in cli("check --formal", SAMPLE).out


# The specification's own functions, run by Coq itself.


def coq_list(values):
    return str(list(values)).replace(",", ";")


def coq_rule(name):
    return name.title().replace("-", "")


def compute(folder, terms, definitions=""):
    """Evaluate terms of type Z, with nothing loaded but Spec.v."""
    script = (build.SOURCES / "Spec.v").read_text() + definitions
    (folder / "Run.v").write_text(f"{script}\nCompute [{'; '.join(terms)}].\n")
    done = subprocess.run(["coqc", "-q", "Run.v"], cwd=folder, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return ast.literal_eval(re.search(r"(?s)\[.*\]", done.stdout)[0].replace(";", ","))


def fewest_swaps(size):
    """For each way to reorder so many places, one shortest list of swaps, breadth first."""
    found = {tuple(range(size)): []}
    for order in (queue := list(found)):
        for i in range(size - 1):
            new = (*order[:i], order[i + 1], order[i], *order[i + 2 :])
            if new not in found:
                found[new] = [*found[order], i]
                queue.append(new)
    return found


def seeded_instances(rule, count, length):
    draw = random.Random(rule)
    for _ in range(count):
        initial = draw.sample(range(4), draw.randint(3, 4))
        price = 1 if "free" in rule else draw.randint(1, 3)
        yield Instance(draw.choices(initial, k=length), initial, price)


@pytest.mark.slow
@needs_coq
def test_the_specification_costs_and_forbids_as_the_replay_does(tmp_path):
    """Every reordering is tried at one step of each instance, after a random opening or none."""
    draw, terms, expected = random.Random(1), [], {}
    for rule in MOVE_RULES:
        for step, instance in zip((0, 1, 2, 1, 2), seeded_instances(rule, 5, 3), strict=True):
            ways = fewest_swaps(len(instance.initial))
            opening = draw.choice(list(ways.values())) if "transfer" in rule else []
            for swaps in ways.values():
                steps = [opening, [], []]
                steps[step] = swaps
                moves = [(t, i, i + 1) for t, each in enumerate(steps) for i in each]
                try:
                    cost = Schedule(instance, moves, rule).cost
                except InputError:
                    cost = -1
                expected.setdefault(rule, []).append(cost)
                r, d = coq_rule(rule), instance.swap_cost
                given = " ".join(map(coq_list, (instance.initial, instance.requests, steps)))
                terms.append(f"if legal {r} None {given} then cost {r} {d} None {given} else -1")
    assert compute(tmp_path, terms) == list(itertools.chain(*expected.values()))
    for rule, costs in expected.items():
        assert max(costs) > 0
        assert (-1 in costs) == (rule != "any")


LEAST = """
Fixpoint keep (new : order) (c : Z) (table : list (order * Z)) :=
  match table with
  | [] => [(new, c)]
  | (l, c') :: rest => if same l new then (l, Z.min c c') :: rest else (l, c') :: keep new c rest
  end.

Fixpoint least r d (ways : list (list Z)) previous table requests :=
  match requests with
  | [] => fold_left Z.min (map snd table) 1000
  | x :: requests =>
      let try table '((old, c), swaps) :=
        if legal r previous old [x] [swaps]
        then keep (reorder old swaps) (c + cost r d previous old [x] [swaps]) table
        else table in
      least r d ways (Some x) (fold_left try (list_prod table ways) []) requests
  end.
"""


@pytest.mark.slow
@needs_coq
def test_the_specification_has_the_optimum_of_the_reference_dp(tmp_path):
    """The three named instances are those on which the rules differ, from docs/paper.md."""
    named = [Instance(requests) for requests in ([1, 2, 2, 2, 0], [0, 2, 1, 1, 2])]
    named.append(Instance([1, 3, 2, 2, 3, 3, 0]))
    terms, expected = [], []
    for rule in MOVE_RULES:
        for instance in *named, *seeded_instances(rule, 6, 9):
            ways = coq_list(fewest_swaps(len(instance.initial)).values())
            start = f"[({coq_list(instance.initial)}, 0)] {coq_list(instance.requests)}"
            terms.append(f"least {coq_rule(rule)} {instance.swap_cost} {ways} None {start}")
            expected.append(reference_cost(instance, rule))
    assert compute(tmp_path, terms, LEAST) == expected


@needs_coq
def test_the_dynamic_specification_has_the_costs_worked_out_by_hand(tmp_path):
    """On a b, insert c, access it, delete a, and access b."""
    given = "[0; 1] [Insert 2; Access 2; Delete 0; Access 1]"
    idle, advance, swap = "([], O)", "([], 2%nat)", "([0], O)"
    terms = [
        f"dynamic_cost false 1 {given} [{idle}; {idle}; {idle}; {idle}]",
        f"dynamic_cost false 1 {given} [{advance}; {idle}; {idle}; {idle}]",
        f"dynamic_cost true 1 {given} [{advance}; {idle}; {idle}; {idle}]",
        f"dynamic_cost true 5 {given} [{swap}; {idle}; {idle}; {idle}]",
    ]
    dynamic_spec = (build.SOURCES / "DynamicSpec.v").read_text().replace("Require Export Spec.", "")
    expected = [3 + 3 + 1 + 1, 3 + 1 + 2 + 2, 3 + 3 + 1 + 1, 5 + 3 + 3 + 2 + 1]
    assert compute(tmp_path, terms, dynamic_spec) == expected


def test_the_docs_quote_the_theorems_as_they_are_stated():
    source = (build.SOURCES / "Theorems.v").read_text()
    theorems = re.findall(r"(?ms)^Theorem (\w+)(.*?)^Proof", source)
    assert re.findall(r"Print Assumptions (\w+)", source) == [name for name, _ in theorems]
    page = (ROOT / "docs" / "formal.md").read_text()
    assert [f"Theorem {name}{statement}" in page for name, statement in theorems] == [True] * 4


# The build


@needs_coq
@pytest.mark.parametrize(
    ("last", "cause"),
    [
        ("Theorem c : False. Admitted.", "rests on an assumption"),
        ("Axiom no : False. Theorem c : False. exact no. Qed.", "rests on an assumption"),
        ("Theorem c : False. exact I. Qed.", "cannot build"),
    ],
)
def test_nothing_is_built_from_an_open_proof(tmp_path, monkeypatch, last, cause):
    monkeypatch.setattr(build, "_MODULES", "")
    (sources := tmp_path / "sources").mkdir()
    printing = "Print Assumptions I. " * 3 + "Print Assumptions c."
    (sources / "Theorems.v").write_text(f"{last} {printing}\n")
    with pytest.raises(InputError, match=cause):
        build.build(sources, tmp_path)


@pytest.fixture
def builds(tmp_path, monkeypatch):
    """An empty cache, a copy of the sources, and a build that only leaves a script and a count."""
    calls = []

    def built(progress):
        calls.append(progress)
        return program

    (program := tmp_path / "program").write_text("#!/bin/sh\necho accepted; exit 3\n")
    program.chmod(0o755)
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))
    monkeypatch.setattr(build, "SOURCES", shutil.copytree(build.SOURCES, tmp_path / "coq"))
    monkeypatch.setattr(build, "_built", built)
    monkeypatch.setattr(build, "_programs", {})
    return calls


def test_the_cache_serves_only_the_same_sources_and_a_whole_program(builds):
    formal.prepare()
    kept = formal.prepare()
    assert len(builds) == 1
    kept.write_bytes(b"")
    build._programs.clear()  # as in a new process
    assert formal.prepare().read_bytes() == formal.prepare().read_bytes() != b""
    assert len(builds) == 2
    with (build.SOURCES / "Spec.v").open("a") as file:
        file.write("\n")
    assert formal.prepare() != kept
    assert len(builds) == 3


def test_first_runs_at_once_leave_one_whole_program(builds, tmp_path):
    with ThreadPoolExecutor(8) as pool:
        programs = set(pool.map(lambda _: formal.prepare().read_bytes(), range(8)))
    [kept] = (tmp_path / "cache" / "listverify-formal").iterdir()
    assert programs == {kept.read_bytes()} == {(tmp_path / "program").read_bytes()}


def test_it_works_with_no_cache(builds, tmp_path):
    (tmp_path / "cache").touch()
    assert formal.prepare() == tmp_path / "program"


def test_a_program_that_fails_gives_no_verdict(builds):
    with pytest.raises(InputError, match="no verdict"):
        formal.check(SAMPLE)


def test_a_program_is_killed_when_progress_raises(builds, tmp_path):
    (tmp_path / "program").write_text("#!/bin/sh\nexec sleep 600\n")

    def stop(_):
        raise Stopped

    with pytest.raises(Stopped):
        formal.check(SAMPLE, stop)


@needs_coq
def test_the_build_stops_when_progress_raises(tmp_path):
    with pytest.raises(SystemExit):
        build.build(build.SOURCES, tmp_path, sys.exit)
    assert not (tmp_path / "Lists.vo").exists()


def test_the_folder_of_zarith_is_not_enough(tmp_path, monkeypatch):
    """Debian's coq brings that much."""
    for tool in ("coqc", "ocamlfind", "ocamlopt"):
        (tmp_path / tool).write_text(f"#!/bin/sh\necho '{tmp_path}'\n")
        (tmp_path / tool).chmod(0o755)
    monkeypatch.setenv("PATH", str(tmp_path))
    assert build.missing_tool() == "zarith.cmxa"
    (tmp_path / "zarith.cmxa").touch()
    assert build.missing_tool() is None


def test_without_coq_the_command_gives_the_line_that_installs_it(cli, tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.setattr(build, "_programs", {})
    assert cli("check --formal", SAMPLE).refused(build.INSTALL)
    assert cli("check --formal --json", SAMPLE).json["verified"] is False
    assert cli("check", SAMPLE).code == 0
