"""Certificates, true and false, on which both the Python and the proved checker are tried."""

import copy
import itertools
import json
import os
import random

import pytest
from hypothesis import strategies as st

import brute
from listupdate import MOVE_RULES, Instance, solve
from listverify import checker, reference_cost
from listverify.formal.build import INSTALL, missing_tool
from support import SAMPLES

SAMPLE = SAMPLES / "certificate-v1.json"
BRANCHING = SAMPLES / "certificate-v1-branching.json"
REFUTATION = SAMPLES / "certificate-v2-refutation.json"
DYNAMIC = SAMPLES / "certificate-v3.json"

# .ci/run sets the variable, so that there these tests fail where they would skip.
needs_coq = pytest.mark.skipif(
    missing_tool() is not None and not os.environ.get("REQUIRE_COQ"),
    reason=f"the formal tests need Coq: {INSTALL}",
)


def sample(**changes):
    """abcd / dbccdad: the pairwise bound is 17, and two triangles prove 18."""
    return json.loads(SAMPLE.read_text()) | changes


def refutation(**changes):
    """abc / bccca: 9 under any, and 10 under transfer-after."""
    return json.loads(REFUTATION.read_text()) | changes


def dynamic(words=None, **changes):
    """abc / +d b c c d d -a d, or other operations: 19 with free moves, and the pairs prove 18."""
    certificate = json.loads(DYNAMIC.read_text()) | changes
    if words is not None:
        kinds = {"+": "insert", "-": "delete"}
        certificate["operations"] = [[kinds.get(w[0], "access"), w[-1]] for w in words.split()]
    return certificate


def leaf(*multipliers, denominator=1):
    return {"denominator": denominator, "multipliers": list(multipliers)}


def with_tree(tree, triangles=([0, 0, 2, 3], [0, 0, 1, 2])):
    return sample(parts=[{"triangles": list(triangles), "tree": tree}])


def least_cost(certificate, rule):
    """The least cost of a certificate's instance, by brute force."""
    if "operations" in certificate:
        keys = "operations", "list", "swap_cost", "paid"
        return brute.dynamic_optimum(*map(certificate.get, keys))[0]
    instance = [certificate[key] for key in ("requests", "list", "swap_cost")]
    return brute.optimum(*instance) if rule == "any" else reference_cost(Instance(*instance), rule)


BRANCH = {"branch": [0, 0, 2], "yes": leaf(1, 1), "no": leaf(1, 1)}

ORIGINALS = [sample(), with_tree(BRANCH), sample(parts=[], lower_bound=17), refutation()]

FALSE_CLAIMS = [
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
    (sample(version=2, moves="transfer-after"), "forbids"),
    (sample(version=2, moves="free-only"), "forbids"),
    (refutation(moves="any"), "bound"),
    (refutation(parts=[]), "bound 9"),
    (refutation(lower_bound=9), "not below 9"),
    (refutation(counterexample={"cost": 9, "schedule": []}), "costs 12, not 9"),
    (refutation(counterexample={"cost": 12, "schedule": []}), "not below 10"),
    (refutation(counterexample={"cost": 9, "schedule": [[1, 3, 0]]}), "out of range"),
    (dynamic(cost=18), "costs 19"),
    (dynamic(lower_bound=20), "bound 19"),
    (dynamic(lower_bound=-1), "bound 19"),
    (dynamic(parts=[]), "bound 18"),
    (dynamic(paid=True), "costs 20"),
    (dynamic(schedule=[[0, 3, 0]]), "out of range"),  # d is not there yet
    (dynamic(schedule=[[7, 3, 0]]), "out of range"),  # and a has gone
    (dynamic(schedule=[[8, 2, 0]]), "out of range"),
    # Free is only the first move, forward, of the item just accessed or inserted.
    (dynamic("+d d", schedule=[[1, 3, 0]], cost=0), "costs 5"),
    (dynamic("c c", schedule=[[1, 2, 1], [1, 1, 0]], cost=0), "costs 5"),
    (dynamic("c c", schedule=[[1, 0, 0], [1, 2, 0]], cost=0), "costs 6"),
    (dynamic("a b", schedule=[[1, 0, 2]], cost=0), "costs 4"),
    (dynamic("b c", schedule=[[1, 2, 0]], cost=0), "costs 5"),
    (dynamic("-b c", schedule=[[1, 1, 0]], cost=0), "costs 4"),
]


def dynamic_proofs(count):
    """Yield certificates of seeded instances, with the optimum and moves that brute force finds."""
    draw = random.Random(0)
    for _ in range(count):
        initial, price = list("abcd"[: draw.randint(0, 4)]), draw.choice([1, 1, 1, 2, 3])
        live, operations, paid = set(initial), [], price > 1 or draw.random() < 0.4
        for item in draw.choices("abcd", k=draw.randint(0, 10)):
            kind = draw.choice(["access"] * 3 + ["delete"]) if item in live else "insert"
            operations.append([kind, item])
            live ^= set() if kind == "access" else {item}
        cost, moves = brute.dynamic_optimum(operations, initial, price, paid)
        claim = {"cost": cost, "lower_bound": cost, "schedule": moves}
        proof = dynamic(list=initial, operations=operations, swap_cost=price, paid=paid, **claim)
        static = checker.read(proof)
        instance = Instance(static.requests, range(len(static.items)), price)
        yield proof | {"parts": solve(instance, certificate=True).certificate["parts"]}


def _places(value):
    """Yield (container, key) for every field, at any depth."""
    if isinstance(value, dict | list):
        for key in value if isinstance(value, dict) else range(len(value)):
            yield value, key
            yield from _places(value[key])


_KINDS = ("access", "insert", "delete")
_VALUES = st.one_of(
    st.integers(-2, 20),
    st.sampled_from([*"abcde", *_KINDS, True, False, None, 0.5, 1.0, 10**30, [], {}]),
)


@st.composite
def mutants(draw, originals=ORIGINALS):
    """A true certificate, perhaps under another rule, with a field or two changed or removed."""
    certificate = json.loads(json.dumps(draw(st.sampled_from(originals))))
    if other_rule := "requests" in certificate and draw(st.integers(0, 3)) == 0:
        certificate |= {"version": 2, "moves": draw(st.sampled_from(MOVE_RULES))}
    for _ in range(draw(st.integers(1, 2)) - other_rule):
        container, key = draw(st.sampled_from(list(_places(certificate))))
        if draw(st.integers(0, 4)):
            container[key] = copy.copy(draw(_VALUES))
        else:
            del container[key]
    return certificate


@st.composite
def _instances(draw, most_items):
    """Any instance under any rule, with the schedule that has no moves, and the bound 0."""
    size, rule = draw(st.integers(3, most_items)), draw(st.sampled_from(MOVE_RULES))
    requests = draw(st.lists(st.integers(0, size - 1), min_size=1, max_size=9))
    price = 1 if "free" in rule else draw(st.integers(1, 3))
    instance = {"list": list(range(size)), "requests": requests, "swap_cost": price}
    claim = {"schedule": [], "cost": sum(requests) + len(requests), "lower_bound": 0, "parts": []}
    return sample(version=2, moves=rule, **instance, **claim)


@st.composite
def schedules(draw):
    """A few moves, often of an item that a transfer may move. The stated cost is not theirs."""
    certificate = draw(_instances(5))
    order, requests = list(certificate["list"]), certificate["requests"]
    steps = draw(st.lists(st.integers(0, len(requests) - 1), min_size=1, max_size=3))
    for step in sorted(steps):
        mover = draw(st.sampled_from([requests[step - 1], requests[step], *order[:2]]))
        source, target = order.index(mover), draw(st.integers(0, len(order) - 1))
        order.insert(target, order.pop(source))
        certificate["schedule"].append([step, source, target])
    return certificate


@st.composite
def dynamic_schedules(draw):
    """Any few moves, some out of range, in either cost model. The stated cost is not theirs."""
    move = st.tuples(st.integers(0, 7), st.integers(0, 3), st.integers(0, 2)).map(list)
    moves = sorted(draw(st.lists(move, max_size=3)), key=lambda move: move[0])
    return dynamic(schedule=moves, paid=draw(st.booleans()), cost=0, lower_bound=0)


@st.composite
def evidence(draw, most_parts):
    """Any triangles, multipliers and branches."""
    certificate = draw(_instances(4))
    steps = draw(st.permutations(range(len(certificate["requests"]))))

    def tree(triangles, cells):
        if cells and draw(st.integers(0, 2)) == 0:
            step, *pair = cell = draw(st.sampled_from(cells))
            rest = [other for other in cells if other != cell]
            sides = {side: tree(triangles, rest[:2]) for side in ("yes", "no")}
            return {"branch": [step, *draw(st.permutations(pair))], **sides}
        multipliers = [draw(st.integers(0, 3)) for _ in triangles]
        return leaf(*multipliers, denominator=draw(st.integers(1, 4)))

    for number in range(min(most_parts, len(steps))):
        own, orders = (
            st.sampled_from(steps[number::most_parts]),
            st.permutations(certificate["list"]),
        )
        triangles = [[draw(own), *draw(orders)[:3]] for _ in range(draw(st.integers(1, 3)))]
        cells = {
            (t, *pair) for t, *abc in triangles for pair in itertools.combinations(sorted(abc), 2)
        }
        certificate["parts"].append(
            {"triangles": triangles, "tree": tree(triangles, sorted(cells))}
        )
    return certificate
