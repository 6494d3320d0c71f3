"""The checker accepts real proofs, and never anything false."""

import copy
import itertools
import json
import math
import shutil
import subprocess
import sys
from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import brute
from listupdate import InputError, solve
from listverify import FalseClaim, Unreadable, check, checker
from support import SAMPLES

SAMPLE = SAMPLES / "certificate-v1.json"
BRANCHING = SAMPLES / "certificate-v1-branching.json"


def sample(**changes):
    """abcd / dbccdad: the pairwise bound is 17, and two triangles prove 18."""
    return json.loads(SAMPLE.read_text()) | changes


def leaf(*multipliers, denominator=1):
    return {"denominator": denominator, "multipliers": list(multipliers)}


def with_tree(tree, triangles=([0, 0, 2, 3], [0, 0, 1, 2])):
    return sample(parts=[{"triangles": list(triangles), "tree": tree}])


def accepted(certificate):
    try:
        return check(certificate)
    except (FalseClaim, Unreadable):
        return None


def test_version_1_samples_verify():
    assert (check(SAMPLE).cost, check(SAMPLE).lower_bound) == (18, 18)
    assert "is exactly 841" in str(check(BRANCHING))


def test_an_interval_is_not_called_the_optimum():
    verdict = check(sample(parts=[], lower_bound=17))
    assert "interval [17, 18]" in str(verdict)
    assert "exactly" not in str(verdict)


@pytest.mark.parametrize("side", ["yes", "no"])
def test_each_side_of_a_branch_must_hold(side):
    certificate = json.loads(BRANCHING.read_text())
    [tree] = [part["tree"] for part in certificate["parts"] if "branch" in part["tree"]]
    tree[side]["multipliers"] = [0] * len(tree[side]["multipliers"])
    with pytest.raises(FalseClaim):
        check(certificate)
    del tree[side]
    with pytest.raises(Unreadable, match="keys"):
        check(certificate)


BRANCH = {"branch": [0, 0, 2], "yes": leaf(1, 1), "no": leaf(1, 1)}


@pytest.mark.parametrize(
    ("certificate", "cause"),
    [
        (sample(cost=17, lower_bound=17), "costs 18"),
        (sample(cost=19), "costs 18"),
        (sample(lower_bound=19), "bound 18"),
        (sample(parts=[]), "bound 17"),
        (sample(swap_cost=2), "costs"),
        (sample(requests=list("dbccdaa")), "costs"),
        (sample(schedule=[[0, 4, 0]]), "out of range"),
        (sample(schedule=[[0, -1, 0]]), "out of range"),
        (sample(schedule=[[7, 1, 0]]), "out of range"),
        (sample(schedule=[[2, 3, 1], [0, 3, 0]]), "out of order"),
        (with_tree(leaf(1, -1)), "negative"),
        (with_tree(leaf(1, 1, denominator=0)), "denominator"),
        (with_tree(leaf(1), [[0, 1, 1, 2]]), "repeats"),
        (with_tree(leaf(1), [[7, 0, 1, 2]]), "out of range"),
        (with_tree(leaf(1), [[-1, 0, 1, 2]]), "out of range"),
        (with_tree(leaf(1), [[0, 0, 1, 4]]), "out of range"),
        (with_tree(BRANCH | {"branch": [1, 0, 2]}), "open cell"),
        (with_tree(BRANCH | {"yes": BRANCH}), "open cell"),
        (sample(parts=sample()["parts"] * 2), "another part"),
    ],
)
def test_false_claims(certificate, cause):
    with pytest.raises(FalseClaim, match=cause):
        check(certificate)


@pytest.mark.parametrize(
    "certificate",
    [
        [],
        sample(version=2),
        sample(version=True),
        sample(status="optimal"),
        sample(cost=18.0),
        sample(swap_cost=0),
        sample(swap_cost=10**100),
        sample(list=list("abcc")),
        sample(list="abcd"),
        sample(list=[0, 1], requests=[True]),
        sample(requests=list("dbccdaz")),
        sample(requests=[["d"]]),
        sample(list=list(range(10**5)), requests=[0] * 10**5),
        sample(list=list(range(10**5)), requests=[0], schedule=[[0, 99_999, 0]] * 20_000),
        with_tree(leaf(1, 0.5)),
        with_tree(leaf(1, True)),
        with_tree(leaf(1, "1")),
        with_tree(leaf(1)),
        with_tree(None),
    ],
)
def test_unreadable(certificate):
    with pytest.raises(Unreadable):
        check(certificate)


def test_a_tree_has_a_greatest_depth():
    triangles, tree = [[step, 0, 1, 2] for step in range(101)], leaf(*[0] * 101)
    certificate = sample(requests=["a"] * 101, schedule=[], cost=101, lower_bound=101)
    for step in range(100):
        tree = {"branch": [step, 0, 1], "yes": tree, "no": leaf(*[0] * 101)}
    assert check(certificate | {"parts": [{"triangles": triangles, "tree": tree}]}).cost == 101
    tree = {"branch": [100, 0, 1], "yes": tree, "no": tree}
    with pytest.raises(Unreadable, match="deep"):
        check(certificate | {"parts": [{"triangles": triangles, "tree": tree}]})


def test_the_solver_certifies_just_what_the_checker_reads():
    assert check(solve("ba", swap_cost=checker.NUMBERS_BELOW - 1, certificate=True).certificate)
    with pytest.raises(InputError, match="100 digits"):
        solve("ba", swap_cost=checker.NUMBERS_BELOW, certificate=True)
    with pytest.raises(InputError, match=f"{checker.MOST_WORK:,}"):
        solve([0] * 10**4, range(checker.MOST_WORK // 10**4 + 1), certificate=True)


@pytest.mark.parametrize(
    ("content", "code"),
    [
        (SAMPLE.read_bytes(), 0),
        (SAMPLE.read_text().encode("utf-16"), 0),
        (json.dumps(sample(lower_bound=19)).encode(), 1),
        (SAMPLE.read_bytes().replace(b'"cost"', b'"cost": 1, "cost"'), 2),
        (SAMPLE.read_bytes()[:-20], 2),
        (b"[" * 10**5, 2),
        (b"9" * 10**5, 2),
        (b"\xff\xfe\xfd", 2),
        (b"", 2),
        (None, 2),
    ],
    ids=range(10),
)
def test_the_file_runs_on_its_own(tmp_path, content, code):
    """-I and -S leave nothing but the standard library to import."""
    shutil.copy(checker.__file__, tmp_path)
    if content is not None:
        (tmp_path / "proof.json").write_bytes(content)
    line = [sys.executable, "-I", "-S", "checker.py", "proof.json", "--json"]
    done = subprocess.run(line, cwd=tmp_path, capture_output=True, text=True)
    assert (done.returncode, len(done.stderr.splitlines())) == (code, min(code, 1))
    answer = json.loads(done.stdout)
    assert (answer["verified"], answer["lower_bound"]) == ((False, None) if code else (True, 18))


def _places(value):
    """Yield (container, key) for every field, at any depth."""
    if isinstance(value, dict | list):
        for key in value if isinstance(value, dict) else range(len(value)):
            yield value, key
            yield from _places(value[key])


VALUES = st.one_of(
    st.integers(-2, 20), st.sampled_from([*"abcde", True, False, None, 0.5, 1.0, 10**30, [], {}])
)


@settings(max_examples=1500)
@given(st.sampled_from([sample(), with_tree(BRANCH), sample(parts=[], lower_bound=17)]), st.data())
def test_no_mutation_gets_a_false_claim_accepted(original, data):
    certificate = json.loads(json.dumps(original))
    for _ in range(data.draw(st.integers(1, 2))):
        container, key = data.draw(st.sampled_from(list(_places(certificate))))
        if data.draw(st.integers(0, 4)):
            container[key] = copy.copy(data.draw(VALUES))
        else:
            del container[key]
    if verdict := accepted(certificate):
        best = brute.optimum(*(certificate[key] for key in ("requests", "list", "swap_cost")))
        assert verdict.lower_bound <= best <= verdict.cost


@st.composite
def evidence(draw, most_parts):
    """Any instance, any triangles, multipliers and branches, and the schedule with no moves."""
    size = draw(st.integers(3, 4))
    requests = draw(st.lists(st.integers(0, size - 1), min_size=1, max_size=9))
    steps = draw(st.permutations(range(len(requests))))

    def tree(triangles, cells):
        if cells and draw(st.integers(0, 2)) == 0:
            step, *pair = cell = draw(st.sampled_from(cells))
            rest = [other for other in cells if other != cell]
            sides = {side: tree(triangles, rest[:2]) for side in ("yes", "no")}
            return {"branch": [step, *draw(st.permutations(pair))], **sides}
        multipliers = [draw(st.integers(0, 3)) for _ in triangles]
        return leaf(*multipliers, denominator=draw(st.integers(1, 4)))

    parts = []
    for number in range(min(most_parts, len(steps))):
        own, orders = st.sampled_from(steps[number::most_parts]), st.permutations(range(size))
        triangles = [[draw(own), *draw(orders)[:3]] for _ in range(draw(st.integers(1, 3)))]
        cells = {
            (t, *pair) for t, *abc in triangles for pair in itertools.combinations(sorted(abc), 2)
        }
        parts.append({"triangles": triangles, "tree": tree(triangles, sorted(cells))})
    instance = {
        "list": list(range(size)),
        "requests": requests,
        "swap_cost": draw(st.integers(1, 3)),
    }
    return sample(**instance, schedule=[], cost=sum(requests) + len(requests), parts=parts)


@settings(max_examples=300)
@given(evidence(most_parts=3))
def test_no_evidence_proves_more_than_the_optimum(certificate):
    best = brute.optimum(*(certificate[key] for key in ("requests", "list", "swap_cost")))
    with pytest.raises(FalseClaim, match="proves the lower bound"):
        check(certificate | {"lower_bound": best + 1})


def _plain_bound(certificate, triangles, node, fixed):
    """The bound of a single part, by a shortest path for each pair through every step."""
    if "branch" in node:
        step, a, b = node["branch"]
        return min(
            _plain_bound(certificate, triangles, node["yes"], {*fixed, (step, a, b)}),
            _plain_bound(certificate, triangles, node["no"], {*fixed, (step, b, a)}),
        )
    total, extra = len(certificate["requests"]), {}
    for (step, a, b, c), multiplier in zip(triangles, node["multipliers"], strict=True):
        total -= 2 * (weight := Fraction(multiplier, node["denominator"]))
        for side in ((step, a, b), (step, b, c), (step, c, a)):
            extra[side] = extra.get(side, 0) + weight
    for pair in itertools.combinations(certificate["list"], 2):
        best = {pair: 0}
        for step, item in enumerate(certificate["requests"]):
            best = {
                new: min(
                    cost + certificate["swap_cost"] * (old != new) for old, cost in best.items()
                )
                + (item == new[1])
                + extra.get((step, *new), 0)
                for new in (pair, pair[::-1])
                if (step, *new[::-1]) not in fixed
            }
        total += min(best.values())
    return math.ceil(total)


@settings(max_examples=300)
@given(evidence(most_parts=1))
def test_the_bound_is_that_of_a_second_checker(certificate):
    [part] = certificate["parts"]
    bound = _plain_bound(certificate, part["triangles"], part["tree"], set())
    with pytest.raises(FalseClaim, match=f"the lower bound {bound}, not"):
        check(certificate | {"lower_bound": bound + 1})
