"""The claims. Each check returns None where its claim holds, and otherwise what it saw."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import listupdate
from listupdate import MOVE_RULES, Instance
from listverify import checker, reference
from listverify.costs import Costs, solved


@dataclass(frozen=True)
class Claim:
    """A statement about every instance, and whether the docs say that it is `true`.

    Random instances have up to `items` items, `length` requests and swap cost `swap_cost`.
    """

    name: str
    statement: str
    check: Callable[[Costs, Instance], str | None]
    true: bool = True
    items: int = 5
    length: int = 12
    swap_cost: int = 1


def _reaches_optimum(moves: str, costs: Costs, instance: Instance) -> str | None:
    restricted = costs.dp(instance, moves)
    optimum = costs.cpsat(instance, "any", expected=restricted)
    return None if restricted == optimum else f"{restricted} against {optimum}"


def _free_moves_change_nothing(costs: Costs, instance: Instance) -> str | None:
    free, paid = reference.least_cost(instance, reference.STANDARD_MODEL), costs.dp(instance, "any")
    return None if free == paid else f"{free} with free moves, {paid} without"


def _engines_agree(moves: str, costs: Costs, instance: Instance) -> str | None:
    return costs.disagreement(instance, moves)


def _bounds_are_ordered(costs: Costs, instance: Instance) -> str | None:
    bound = listupdate.pairwise_bound(instance.requests, instance.initial, instance.swap_cost)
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


def _lp_is_certified(costs: Costs, instance: Instance) -> str | None:
    result, optimum = solved(instance, engine="lp", certificate=True), costs.dp(instance, "any")
    verdict = checker.check(result.certificate or {})
    if result.cost == verdict.cost == verdict.lower_bound == optimum:
        return None
    return f"LP {result.cost}, certified {verdict.lower_bound} to {verdict.cost}, DP {optimum}"


def _greedy_brackets(costs: Costs, instance: Instance) -> str | None:
    requests, initial, price = instance.requests, instance.initial, instance.swap_cost
    greedy = listupdate.solve(requests, initial, engine="greedy", swap_cost=price)
    if greedy.lower_bound <= (optimum := costs.dp(instance, "any")) <= greedy.cost:
        return None
    return f"greedy {greedy.lower_bound} to {greedy.cost}, optimum {optimum}"


def _mtf_is_competitive(costs: Costs, instance: Instance) -> str | None:
    mtf = listupdate.online_cost("mtf", instance.requests, instance.initial)
    size, optimum = len(instance.initial), costs.dp(instance, "any")
    return None if size * mtf <= (2 * size - 1) * optimum else f"MTF {mtf}, optimum {optimum}"


def _rules_for(instance: Instance) -> list[str]:
    return [m for m in MOVE_RULES if instance.swap_cost == 1 or not reference.RULES[m].free]


CLAIMS = (
    *(
        Claim(
            f"theorem-2/{moves}",
            f"Theorem 2: {moves} = optimum",
            partial(_reaches_optimum, moves),
            true=False,
        )
        for moves in ("transfer-after", "transfer-before", "transfer-free")
    ),
    Claim("theorem-1", "Theorem 1: subset = optimum", partial(_reaches_optimum, "subset")),
    Claim("footnote", "Free moves leave the optimum alone", _free_moves_change_nothing),
    *(
        Claim(
            f"engines/{moves}",
            f"DP = CP-SAT = reference: {moves}",
            partial(_engines_agree, moves),
            swap_cost=1 if reference.RULES[moves].free else 3,
        )
        for moves in MOVE_RULES
    ),
    Claim(
        "bounds", "Pairwise <= optimum <= each rule", _bounds_are_ordered, length=30, swap_cost=3
    ),
    Claim("renaming", "Renaming changes no cost", _names_do_not_matter, swap_cost=3),
    Claim("lp", "LP = DP, certificate checked", _lp_is_certified, items=7, length=60, swap_cost=4),
    Claim(
        "greedy", "Greedy brackets the optimum", _greedy_brackets, items=7, length=60, swap_cost=4
    ),
    Claim("mtf", "MTF <= (2 - 1/l) * optimum", _mtf_is_competitive, items=7, length=60),
)
