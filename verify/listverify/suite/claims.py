"""The claims. Each check returns None where its claim holds, and otherwise what it saw."""

from __future__ import annotations

from collections.abc import Callable, Hashable
from dataclasses import dataclass
from functools import partial

import listupdate
from listupdate import MOVE_RULES, Delete, DynamicInstance, EngineError, Insert, Instance
from listverify import reference, sizes
from listverify.costs import Costs

_GREEDY_PERCENT = 15  # about twice the most that it was seen to need


@dataclass(frozen=True)
class Large:
    """Instances too slow to try by the hundred: one for each `examples` random small ones.

    They have `length` requests, and in turn each number of `items`. `blocks` adds each separating
    instance, with its items replaced by blocks until the list is as long as the least of `items`.
    """

    items: tuple[int, ...]
    length: int
    examples: int
    blocks: bool = False


@dataclass(frozen=True)
class Claim:
    """A statement about instances, and whether the docs say that it is `true`.

    Small random instances have up to `items` items, `length` requests and swap cost `swap_cost`.
    A claim that is not about `small` ones meets only `large` ones, and no failure is shrunk.
    """

    name: str
    statement: str
    check: Callable[[Costs, Instance], str | None]
    true: bool = True
    items: int = 5
    length: int = 12
    swap_cost: int = 1
    large: Large | None = None
    small: bool = True


def _reaches_optimum(moves: str, costs: Costs, instance: Instance) -> str | None:
    restricted = costs.dp(instance, moves)
    optimum = costs.cpsat(instance, "any", expected=restricted)
    return None if restricted == optimum else f"{restricted} against {optimum}"


def _certified_at_optimum(moves: str, costs: Costs, instance: Instance) -> str | None:
    restricted, optimum = costs.certified(instance, moves), costs.certified(instance, "any")
    if restricted < optimum:
        raise EngineError(f"{moves} costs {restricted}, below the optimum {optimum}")
    return None if restricted == optimum else f"{restricted} against {optimum}"


def _free_moves_change_nothing(costs: Costs, instance: Instance) -> str | None:
    free = reference.least_cost(instance, reference.STANDARD_MODEL, costs.control)
    paid = costs.dp(instance, "any")
    return None if free == paid else f"{free} with free moves, {paid} without"


def _algorithm_a_agrees(costs: Costs, instance: Instance) -> str | None:
    plain, dp = listupdate.algorithm_a(instance).cost, costs.dp(instance, reference.ALGORITHM_A)
    return None if plain == dp else f"Algorithm A {plain}, DP {dp}"


def _engines_agree(moves: str, costs: Costs, instance: Instance) -> str | None:
    return costs.disagreement(instance, moves)


def _bounds_are_ordered(costs: Costs, instance: Instance) -> str | None:
    bound = listupdate.pairwise_bound(instance)
    optimum = costs.dp(instance, "any")
    if bound > optimum:
        return f"bound {bound}, optimum {optimum}"
    for moves in _rules_for(instance):
        if (restricted := costs.dp(instance, moves)) < optimum:
            return f"optimum {optimum}, {moves} {restricted}"
    return None


def _names_do_not_matter(costs: Costs, instance: Instance) -> str | None:
    """Rename the items to numbers that sort the other way round."""
    name = {item: -rank for rank, item in enumerate(instance.initial)}
    renamed = Instance(map(name.get, instance.requests), name.values(), instance.swap_cost)
    for moves in _rules_for(instance):
        if (before := costs.dp(instance, moves)) != (after := costs.dp(renamed, moves)):
            return f"{moves} {before}, renamed {after}"
    return None


def _lp_is_certified(moves: str, costs: Costs, instance: Instance) -> str | None:
    lp, dp = costs.certified(instance, moves), costs.dp(instance, moves)
    return None if lp == dp else f"LP {lp}, DP {dp}"


def _greedy_brackets(costs: Costs, instance: Instance) -> str | None:
    for moves in _rules_for(instance):
        greedy = listupdate.solve(instance, moves=moves, engine="greedy")
        if not greedy.lower_bound <= (least := costs.dp(instance, moves)) <= greedy.cost:
            return f"{moves}: greedy {greedy.lower_bound} to {greedy.cost}, DP {least}"
    return None


def _greedy_is_close(costs: Costs, instance: Instance) -> str | None:
    bound = listupdate.pairwise_bound(instance)
    for moves in _rules_for(instance):
        cost = listupdate.solve(instance, moves=moves, engine="greedy").cost
        if 100 * cost > (100 + _GREEDY_PERCENT) * bound:
            return f"{moves}: greedy {cost}, bound {bound}"
    return None


def _mtf_is_competitive(costs: Costs, instance: Instance) -> str | None:
    mtf = listupdate.online_cost("mtf", instance.requests, instance.initial)
    size, optimum = len(instance.initial), costs.dp(instance, "any")
    return None if size * mtf <= (2 * size - 1) * optimum else f"MTF {mtf}, optimum {optimum}"


def _reduction_is_exact(costs: Costs, instance: Instance) -> str | None:
    for paid in (False, True) if instance.swap_cost == 1 else (True,):
        dynamic = _with_operations(instance, paid)
        reduced = costs.certified(dynamic, "any")
        brute = reference.dynamic_cost(dynamic, costs.control)
        if reduced != brute:
            operations = " ".join(map(str, dynamic.requests))
            return f"as {operations}, paid={paid}: reduced {reduced}, brute force {brute}"
    return None


def _with_operations(instance: Instance, paid: bool) -> DynamicInstance:
    """Turn the suite's static instance into a dynamic one, which shrinks as that does.

    The first half of the list is there at the start. A request to an absent item inserts it, and
    about one in three of the others deletes its item.
    """
    initial = instance.initial[: len(instance.initial) // 2]
    listed = set(initial)
    operations: list[Hashable] = []
    for step, (item, rank) in enumerate(zip(instance.requests, instance.ranks, strict=True)):
        if item not in listed:
            listed.add(item)
            operations.append(Insert(item))
        elif (step + rank) % 3 == 0:
            listed.remove(item)
            operations.append(Delete(item))
        else:
            operations.append(item)
    return DynamicInstance(operations, initial, instance.swap_cost, paid=paid)


def _rules_for(instance: Instance) -> list[str]:
    return [m for m in MOVE_RULES if instance.swap_cost == 1 or not reference.RULES[m].free]


def _swap_cost_up_to(moves: str, most: int) -> int:
    return 1 if reference.RULES[moves].free else most


_READINGS = ("transfer-after", "transfer-before", "transfer-free")  # of Theorem 2

CLAIMS = (
    *(
        Claim(
            f"theorem-2/{moves}",
            f"Theorem 2: {moves} = optimum",
            partial(_reaches_optimum, moves),
            true=False,
        )
        for moves in _READINGS
    ),
    *(
        Claim(
            f"theorem-2-large/{moves}",
            f"Same, 12 to 26 items: {moves}",
            partial(_certified_at_optimum, moves),
            true=False,
            large=Large((26, 12, 19, 15, 22), 40, examples=20, blocks=True),
            small=False,
        )
        for moves in _READINGS
    ),
    Claim("theorem-1", "Theorem 1: subset = optimum", partial(_reaches_optimum, "subset")),
    Claim("footnote", "Free moves leave the optimum alone", _free_moves_change_nothing),
    Claim("algorithm-a", "Algorithm A = DP: transfer-after", _algorithm_a_agrees, swap_cost=3),
    *(
        Claim(
            f"engines/{moves}",
            f"DP = CP-SAT = reference: {moves}",
            partial(_engines_agree, moves),
            swap_cost=_swap_cost_up_to(moves, 3),
            large=Large((sizes.REFERENCE_ITEMS, 6), 8, examples=50),
        )
        for moves in MOVE_RULES
    ),
    Claim(
        "bounds", "Pairwise <= optimum <= each rule", _bounds_are_ordered, length=30, swap_cost=3
    ),
    Claim("renaming", "Renaming changes no cost", _names_do_not_matter, swap_cost=3),
    *(
        Claim(
            "lp" if moves == "any" else f"lp/{moves}",
            f"Certified LP = DP: {moves}",
            partial(_lp_is_certified, moves),
            items=7,
            length=20 if moves == "subset" else 60,  # its DP enumerates the subsets
            swap_cost=_swap_cost_up_to(moves, 4),
        )
        for moves in MOVE_RULES
    ),
    Claim(
        "greedy",
        "Greedy brackets each rule's cost",
        _greedy_brackets,
        items=7,
        length=60,
        swap_cost=4,
    ),
    Claim(
        "greedy-quality",
        f"Greedy is within {_GREEDY_PERCENT}% on long traces",
        _greedy_is_close,
        large=Large((26, 3, 12, 7), 1000, examples=8),
        small=False,
    ),
    Claim("mtf", "MTF <= (2 - 1/l) * optimum", _mtf_is_competitive, items=7, length=60),
    Claim("dynamic", "Dynamic: reduction = brute force", _reduction_is_exact, swap_cost=3),
)
