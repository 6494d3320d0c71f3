"""Move rules that users bring, and the repairs to Theorem 2 in docs/findings.md."""

import runpy
import shutil
from collections import Counter
from fractions import Fraction
from functools import cache
from itertools import permutations
from pathlib import Path
from string import ascii_lowercase

import pytest

from listupdate import InputError, Instance, generate, pairwise_bound, solve
from listverify import census, explain, hunt, prove, reference, reference_cost, user_rules
from listverify.instances import describe, every_instance
from support import ROOT

REPAIRS = runpy.run_path(str(ROOT / "docs" / "repairs.py"))
algorithm_a, one_transfer = REPAIRS["algorithm_a"], REPAIRS["one_transfer"]


def never(old, new, previous, current):
    return new == old


def opening_only(old, new, previous, current):
    return previous is None or new == old


def one_swap(old, new, previous, current):
    return len(reference.inversions(old, new)) <= 1


def must_move_to_front(old, new, previous, current):
    """It has no answer where the last request is not at the front, which cannot happen."""
    assert previous in (None, old[0])
    return new == (current, *(x for x in old if x != current))


def only_the_last_two(old, new, previous, current):
    """An item that is never requested makes a difference here."""
    return new[:-2] == old[:-2]


def not_on_a_repeat(old, new, previous, current):
    return previous == current or new == old


ODD_RULES = [never, opening_only, one_swap, must_move_to_front, only_the_last_two, not_on_a_repeat]


def by_definition(instance, rule):
    """Ask the function itself about every step of every schedule."""
    requests, orders = instance.requests, list(permutations(instance.initial))

    @cache
    def rest(step, old):
        if step == len(requests):
            return 0
        previous, current = requests[step - 1] if step else None, requests[step]
        return min(
            instance.swap_cost * len(reference.inversions(old, new))
            + new.index(current)
            + 1
            + rest(step + 1, new)
            for new in orders
            if rule(old, new, previous, current)
        )

    return rest(0, instance.initial)


@pytest.mark.parametrize("rule", [*ODD_RULES, algorithm_a])
@pytest.mark.parametrize("swap_cost", [1, 3, 10**30])
def test_both_dps_follow_the_definition(rule, swap_cost):
    instance = generate("bursty", 4, 12, seed=1, swap_cost=swap_cost)
    why = explain(instance, rule)
    assert reference_cost(instance, rule) == why.restricted.cost == by_definition(instance, rule)
    assert why.optimal.cost == reference_cost(instance) and why.moves == rule.__name__
    assert bool(why.forbidden) == why.is_counterexample
    assert sum(each.loss for each in why.stretches) == why.restricted.cost - why.optimal.cost


@pytest.mark.parametrize("rule", ODD_RULES)
def test_the_census_counts_what_the_definition_does(rule):
    gaps = Counter(
        by_definition(each, rule) - reference_cost(each) for each in every_instance(3, 5)
    )
    assert census(3, 5, rule).gaps == gaps


@pytest.mark.parametrize("rule", ODD_RULES)
def test_a_periodic_witness_costs_what_it_says(rule):
    proof = prove(3, rule, max_states=2000)
    early, late = (Instance(proof.prefix + proof.period.requests * n, "abc") for n in (12, 24))
    added = [reference_cost(late, moves) - reference_cost(early, moves) for moves in (rule, "any")]
    assert added == [12 * cost for cost in proof.period_costs] and proof.ratio_lower_bound > 1


def test_a_built_in_rule_as_a_function_gives_the_same_results():
    assert census(4, 9, algorithm_a).gaps == census(4, 9).gaps
    assert census(4, 30, algorithm_a, samples=20).gaps == census(4, 30, samples=20).gaps
    assert hunt(algorithm_a, 4) == hunt(items=4)
    assert prove(3, algorithm_a).worst_ratio == Fraction(11, 10)
    assert explain("yzzzx", algorithm_a).forbidden == (1,)


def test_known_counts():
    assert census(4, 7, one_transfer).gaps == {0: 16382, 1: 2}
    eight = census(3, 8, REPAIRS["forward_before"])
    assert (eight.curve[2].failing, eight.curve[3].failing, eight.failing) == (0, 2, 202)
    assert census(4, 7, REPAIRS["forward_before"]).failing == 1260
    assert prove(3, one_transfer).verdict == prove(4, REPAIRS["two_transfers"]).verdict == "holds"
    find = hunt(one_transfer, 4, smallest=True)
    assert (describe(find.instance), find.restricted, find.optimum) == ("abcd / bdccdad", 17, 16)


def test_a_shorter_list_is_searched_too():
    def not_on_three(old, new, previous, current):
        return len(old) != 3 or new == old

    assert prove(4, not_on_three).verdict == "holds"
    assert describe(hunt(not_on_three, 4, smallest=True).instance) == "abc / bb"


@pytest.mark.slow
def test_states_that_never_close_give_no_worst_ratio():
    proof = prove(2, opening_only)
    assert (proof.verdict, proof.closed, proof.worst_ratio) == ("refuted", False, None)
    assert prove(4, one_transfer, max_states=5).verdict == "unknown"
    with pytest.raises(InputError, match="number of samples"):
        census(2, 1000, opening_only)


@pytest.mark.parametrize("k", [1, 2, 3, 4, 5])
def test_a_list_of_2k_items_needs_k_transfers(k, monkeypatch):
    """The proof in the findings needs the pairwise bound to be exact here."""
    s, t = ascii_lowercase[:k], ascii_lowercase[k : 2 * k]
    instance = Instance(s[-1] + t[-1] + "".join(x + x for x in t) + s[:-1], s + t)
    assert solve(instance).cost == pairwise_bound(instance)
    if k <= 3:
        monkeypatch.setattr(user_rules, "MAX_ITEMS", 6)
        monkeypatch.setattr(user_rules.UserRule, "_check_names", lambda *_: None)
        fewer = explain(instance, lambda *a: a[2] is None or REPAIRS["transfers"](*a[:2]) < k)
        assert fewer.is_counterexample


@pytest.mark.parametrize(
    ("rule", "cause"),
    [
        (lambda old, new, p, c: new == old or c == "b", r"names.*current=a\) is False, but .*True"),
        (lambda old, new, p, c: new == old or (old, new) == (tuple("cba"), tuple("abc")), "names"),
        (lambda old, new, p, c: old.index(p) >= 0, r"old=abc, new=abc, previous=None.*ValueError"),
        (lambda old, new, p, c: p != c, r"no legal move.*previous=a, current=a"),
        (lambda old, new, p, c: None, "returned None"),
        (lambda old, new: True, "TypeError"),
    ],
)
def test_a_bad_rule_is_refused_with_its_case(rule, cause):
    for call in (
        lambda: hunt(rule, 3),
        lambda: census(3, 4, rule),
        lambda: prove(3, rule),
        lambda: explain("abc", rule),
        lambda: reference_cost("abc", rule),
    ):
        with pytest.raises(InputError, match=cause):
            call()


def test_a_rule_is_asked_about_a_single_item_too():
    def must_move(old, new, previous, current):
        return new != old

    with pytest.raises(InputError, match="no legal move"):
        prove(1, must_move)
    assert describe(hunt(must_move, 3, smallest=True).instance) == "ab / a"


def test_a_function_whose_answers_change_is_asked_again():
    most = 0

    def rule(old, new, previous, current):
        return len(reference.inversions(old, new)) <= most

    assert reference_cost("ccc", rule, initial="abc") == 9
    most = 2
    assert reference_cost("ccc", rule, initial="abc") == 5


@pytest.fixture
def repairs(cli):
    shutil.copy(ROOT / "docs" / "repairs.py", ".")
    return "--moves repairs.py:algorithm_a"


def test_commands(cli, repairs):
    assert cli(f"prove --items 3 {repairs} --json").json["worst_ratio"] == "11/10"
    assert cli(f"census --items 3 --length 8 {repairs} --json").json["failing"] == 84
    assert cli(f"hunt --items 3 {repairs} --json").json["found"]
    out = cli(f"explain --requests bccca {repairs} --plot wiring.svg").out
    assert "the optimum is 9, but algorithm_a costs 10" in out and "* algorithm_a cannot" in out


def test_a_state_belongs_to_what_the_rule_allows(cli, repairs):
    words = f"census --items 3 --length 8 {repairs} --state run.json --samples"
    assert cli(words, 3).code == cli(words, 5).code == 0
    with Path("repairs.py").open("a") as file:
        file.write("def only_moves(items, old, new): return True\n")
    assert cli(words, 7).refused("belongs to a campaign")


@pytest.mark.slow
def test_workers_need_no_importable_function():
    alone = census(3, 20, never, samples=9)
    assert census(3, 20, lambda old, new, *_: new == old, samples=9, jobs=2).gaps == alone.gaps


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("prove --items 6", "at most 5 items"),
        ("explain --requests abcdef", "at most 5 items"),
        ("explain --requests abc --certificate c.json", "built-in rules"),
        ("hunt --certificate c.json", "built-in rules"),
        ("family --requests abc", "built-in rule"),
        ("hunt --items 3 --out repairs.py", "is the input"),
    ],
)
def test_refusals(cli, repairs, words, cause):
    assert cli(f"{words} {repairs}").refused(cause)
