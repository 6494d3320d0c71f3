"""`hunt`, users' conjectures, and the search for an online algorithm's worst ratio."""

from fractions import Fraction
from pathlib import Path

import pytest

from listupdate import EngineError, InputError, Instance, online_cost, read_instance
from listverify import check, costs, hunt, hunt_conjecture, hunt_ratio, reference_cost, sizes
from listverify.instances import describe, shrink


def one_smaller(instance):
    """Yield the instance without one request, and without one item, in every way."""
    requests, initial = instance.requests, instance.initial
    for place in range(len(requests)):
        yield Instance(requests[:place] + requests[place + 1 :], initial)
    for item in initial:
        yield Instance((r for r in requests if r != item), (i for i in initial if i != item))


@pytest.mark.parametrize(
    "moves", ["transfer-after", "transfer-before", "transfer-free", "free-only"]
)
def test_a_find_fails_and_nothing_can_be_dropped(moves):
    find = hunt(moves)
    assert find.optimum == reference_cost(find.instance)
    assert find.optimum < find.restricted == reference_cost(find.instance, moves)
    for smaller in one_smaller(find.instance):
        assert reference_cost(smaller, moves) == reference_cost(smaller)


@pytest.mark.parametrize(
    ("moves", "found", "optimum"),
    [
        ("transfer-after", "abc / bccac", 9),
        ("transfer-before", "abc / acbbc", 9),
        ("transfer-free", "abcd / bdccdad", 16),
        ("free-only", "abc / cbbc", 8),
    ],
)
def test_smallest(moves, found, optimum):
    find = hunt(moves, smallest=True)
    assert (describe(find.instance), find.optimum, find.restricted) == (found, optimum, optimum + 1)


@pytest.mark.parametrize(
    ("words", "searched"),
    [
        ("--moves subset --trials 30", "30 of the uniform, bursty and periodic instances"),
        ("--smallest --length 4", "every sequence of up to 4 requests on up to 5 items"),
        ("--smallest --moves transfer-free --items 3", "any length on up to 3 items"),
        ("--smallest --items 1", "any length"),
    ],
)
def test_finding_nothing_says_what_was_searched(cli, words, searched):
    answer = cli(f"hunt {words} --out found.json")
    assert answer.code == 0 and "No counterexample" in answer.out and searched in answer.out
    assert not Path("found.json").exists()
    document = cli(f"hunt {words} --json").json
    assert (document["found"], document["requests"], document["optimum"]) == (False, None, None)


def test_a_saved_find_is_read_back(cli):
    found = cli("hunt --items 4 --out found.json --json").json
    assert read_instance("found.json") == Instance(found["requests"], found["list"])
    explained = cli("explain found.json --json").json
    assert (explained["optimum"], explained["restricted"]) == (
        found["optimum"],
        found["restricted"],
    )


def test_a_find_on_a_whole_alphabet_is_shrunk_and_certified(cli):
    found = cli("hunt --items 26 --length 30 --certificate proof.json --json").json
    verdict = check("proof.json")
    assert (verdict.counterexample_cost, verdict.lower_bound) == (
        found["optimum"],
        found["restricted"],
    )
    assert verdict.items == len(found["list"]) < 8


def test_a_find_does_not_replace_the_algorithm(cli):
    Path("mine.py").write_text("def stay(order, index, memory): return index")
    assert cli("hunt --algorithm mine.py:stay --out mine.py").refused("is the input")


def test_no_find_gives_no_certificate(cli):
    answer = cli("hunt --moves subset --trials 3 --certificate proof.json")
    assert answer.code == 2 and "No counterexample" in answer.out and "no certificate" in answer.err
    assert not list(Path().iterdir())


def test_a_find_too_long_for_the_reference_is_confirmed_by_the_checker(monkeypatch):
    monkeypatch.setattr(sizes, "REFERENCE_ITEMS", 2)
    find = hunt(items=3, smallest=True)
    assert (find.optimum, find.restricted) == (9, 10) and "checker" in find.confirmed


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="it needs a device that is always full")
@pytest.mark.parametrize(
    ("words", "result"),
    [
        ("hunt --smallest --items 3 --out full.svg", "abc / bccac"),
        ("hunt --smallest --items 3 --certificate full.svg", "abc / bccac"),
        ("census --items 3 --length 5 --plot full.svg", "2 of all 243"),
        ("explain --requests bccca --plot full.svg", "the optimum is 9"),
        ("explain --requests bccca --certificate full.svg", "the optimum is 9"),
    ],
)
def test_a_failed_write_does_not_lose_the_result(cli, words, result):
    Path("full.svg").symlink_to("/dev/full")
    answer = cli(words)
    assert answer.code == 2 and "cannot write" in answer.err and result in answer.out
    assert "Saved" not in answer.out and "Wrote" not in answer.out


def test_a_find_that_the_reference_denies_is_an_error(monkeypatch):
    monkeypatch.setattr(costs, "least_cost", lambda instance, *_: reference_cost(instance))
    with pytest.raises(EngineError, match="disagree"):
        hunt(smallest=True)


def test_a_false_find_is_an_error(monkeypatch):
    monkeypatch.setattr(costs.Costs, "gap", lambda *_: 1)
    with pytest.raises(EngineError, match="no counterexample"):
        hunt()


def test_shrinking_lowers_the_swap_cost_and_renames():
    large = Instance([7, 9, 8, 9, 7], [9, 8, 7], swap_cost=5)
    small = shrink(large, lambda each: each.swap_cost > 1 and len(set(each.requests)) > 1)
    assert (len(small.requests), small.initial, small.swap_cost) == (2, ("a", "b"), 2)


def costs_at_most_two_a_request(instance):
    return reference_cost(instance) <= 2 * len(instance.requests)


@pytest.mark.parametrize("options", [{"length": 20}, {"length": 3, "smallest": True}])
def test_a_conjecture_is_refuted_and_shrunk(options):
    found = hunt_conjecture(costs_at_most_two_a_request, items=4, **options).instance
    assert not costs_at_most_two_a_request(found)
    assert all(map(costs_at_most_two_a_request, one_smaller(found)))


def test_a_true_conjecture_is_called_on_every_small_instance():
    seen = []
    find = hunt_conjecture(lambda each: seen.append(each) is None, 3, 2, smallest=True)
    assert find.instance is None
    assert len(set(seen)) == (1 + 2 + 3) + (1 + 4 + 9)


@pytest.mark.parametrize(
    ("conjecture", "options", "cause"),
    [
        ("true", {}, "a function"),
        (lambda instance: None, {}, "returned None"),
        (lambda instance: True, {"jobs": 2}, "top level"),
        (lambda instance: True, {"smallest": True}, "a length of at most 8"),
        (lambda instance: True, {"length": 2.5}, "length must be"),
    ],
)
def test_conjectures_that_are_refused(conjecture, options, cause):
    with pytest.raises(InputError, match=cause):
        hunt_conjecture(conjecture, **options)


def test_worst_ratio_of_move_to_front():
    """The search gets past 4/3, and cannot pass Sleator and Tarjan's 2 - 1/l."""
    find = hunt_ratio("mtf", items=3, length=24, trials=2)
    assert find.online == online_cost("mtf", find.instance.requests, find.instance.initial)
    assert find.optimum == reference_cost(find.instance)
    assert Fraction(4, 3) < find.ratio <= Fraction(5, 3)


def test_worst_ratio_command(cli):
    words = "hunt --algorithm bit --items 3 --length 8 --trials 1"
    document = cli(f"{words} --json --out worst.json").json
    worst = read_instance("worst.json")
    expected = Fraction(online_cost("bit", worst.requests, worst.initial), reference_cost(worst))
    assert Fraction(document["ratio"]) == expected > 1
    assert f"a ratio of {expected}" in cli(words).out
    assert cli(f"{words} --partial --swap-cost 2").out.endswith(" --partial --swap-cost 2\n")


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("--moves any", "no restricted move rule"),
        ("--items 26 --length 1000000", "a single trial"),
        ("--algorithm mtf --certificate proof.json", "--certificate"),
        ("--out a.json --certificate a.json", "two outputs"),
        ("--swap-cost 2", "--algorithm"),
        ("--items 7 --smallest", "at most 6 items"),
        ("--length 0", "length must be"),
        ("--seed -1", "seed must be"),
        ("--trials 0", "trials must be"),
        ("--jobs 0", "jobs must be"),
        ("--jobs 100000", "use a scheduler"),
        ("--smallest --trials 5", "--trials"),
        ("--smallest --state run.json", "random search"),
        ("--paid", "--algorithm"),
        ("--algorithm mtf --smallest", "--algorithm"),
        ("--algorithm nope", "nope"),
        ("--out missing/found.json", "no folder"),
        ("--out run.json --state run.json", "state file"),
    ],
)
def test_refusals(cli, words, cause):
    assert cli(f"hunt {words}").refused(cause)
    assert not list(Path().iterdir())
