"""What an online algorithm costs, in each cost model."""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from fractions import Fraction

from listupdate.errors import InputError
from listupdate.instance import Instance
from listupdate.online.algorithms import ALGORITHMS, run_built_in
from listupdate.online.custom import Custom, serve

Algorithm = str | Custom


def online_cost(
    algorithm: Algorithm,
    requests: Iterable[Hashable],
    initial: Iterable[Hashable] | None = None,
    swap_cost: int = 1,
    *,
    paid: bool = False,
    partial: bool = False,
) -> int | Fraction:
    """Return an algorithm's cost, or for `bit` and `comb` its exact expectation.

    `algorithm` is a name in `ALGORITHMS`, or a function `(order, index, memory)` that is called
    after each access to `order[index]`. It returns that item's new index, or a whole new order.
    `memory` is a dict for its own use, empty at the start of each run.

    Moving the item just accessed forward is free, unless `paid` or `swap_cost` is above 1. With
    `partial`, an access costs its position minus one.
    """
    check_name(algorithm)
    return cost_on(Instance(requests, initial, swap_cost), algorithm, paid, partial)


def check_name(algorithm: Algorithm) -> None:
    """Refuse a name that is not a built-in algorithm's."""
    if isinstance(algorithm, str) and algorithm not in ALGORITHMS:
        raise InputError(f"unknown algorithm {algorithm!r}; choose from {', '.join(ALGORITHMS)}")


def cost_on(instance: Instance, algorithm: Algorithm, paid: bool, partial: bool) -> int | Fraction:
    """Run the algorithm, and price what it did."""
    if isinstance(algorithm, str):
        tally = run_built_in(algorithm, instance)
    else:
        tally = serve(algorithm, instance)
    swaps = tally.swaps + (tally.advances if paid or instance.swap_cost > 1 else 0)
    cost = tally.passed + (0 if partial else len(instance.ranks)) + swaps * instance.swap_cost
    return cost.numerator if cost.denominator == 1 else cost
