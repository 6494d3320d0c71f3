"""Where in a long trace a rule loses.

A schedule's cost is 1 a request, plus a share for each pair of items. Two schedules' shares differ
only in an *inversion*: a run of steps in which they order a pair differently, with the swaps at its
ends. Most inversions are ties. The others add up to the whole difference in cost.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass

from listupdate import Instance
from listupdate.runtime.control import Control
from listverify.counterexamples.orders import swaps_between, watched
from listverify.reference import Order

_LONGEST = 40  # requests in a stretch
_NEAR = 5  # requests between two inversions that make one stretch


@dataclass(frozen=True)
class Stretch:
    """In the `steps`, counted from 0, the rule pays `loss` more for pairs among these `items`.

    A pair's loss counts at the first access for which the two schedules order it differently, even
    if it is paid later. A negative loss wins back what another stretch lost.
    """

    steps: range
    loss: int
    items: tuple[Hashable, ...]


@dataclass
class _Inversion:
    pair: frozenset[int]
    opened: int
    apart: bool = False  # whether the schedules now order the pair differently
    loss: int = 0
    accesses: range = range(0)  # from the first request to either item up to the last

    @property
    def steps(self) -> range:
        return self.accesses or range(self.opened, self.opened + 1)


def stretches(
    instance: Instance,
    free: bool,
    optimal: Sequence[Order],
    restricted: Sequence[Order],
    control: Control,
) -> tuple[Stretch, ...]:
    """Return the stretches in order of time. Their losses add up to the difference in cost.

    If `free`, the restricted schedule moves the item just accessed forward for nothing.
    """
    inversions = watched(_inversions(instance, free, optimal, restricted), control)
    decided = (each for each in inversions if each.loss)
    groups: list[tuple[range, list[_Inversion]]] = []
    for inversion in sorted(decided, key=lambda each: each.steps.start):
        start, stop = inversion.steps.start, inversion.steps.stop
        members: list[_Inversion] = []
        if groups and start < min(groups[-1][0].stop + _NEAR, groups[-1][0].start + _LONGEST):
            steps, members = groups.pop()
            start, stop = steps.start, max(stop, steps.stop)
        members.append(inversion)
        groups.append((range(start, stop)[:_LONGEST], members))
    found = []
    for steps, members in groups:
        if loss := sum(each.loss for each in members):
            ranks = sorted({rank for each in members for rank in each.pair})
            found.append(Stretch(steps, loss, tuple(instance.initial[rank] for rank in ranks)))
    return tuple(found)


def _inversions(
    instance: Instance, free: bool, optimal: Sequence[Order], restricted: Sequence[Order]
) -> Iterator[_Inversion]:
    """Follow both schedules, and yield each inversion once its pair is in one order again."""
    pending: dict[frozenset[int], _Inversion] = {}
    ours = theirs = tuple(range(len(instance.initial)))
    price, free_mover = instance.swap_cost, None
    for step, request in enumerate(instance.ranks):
        swaps = [(pair, -price) for pair in swaps_between(ours, optimal[step])]
        for back, front in swaps_between(theirs, restricted[step]):
            swaps.append(((back, front), 0 if front == free_mover else price))
        swapped = set()
        for items, loss in swaps:
            swapped.add(pair := frozenset(items))
            inversion = pending.setdefault(pair, _Inversion(pair, step))
            inversion.apart = not inversion.apart
            inversion.loss += loss
        yield from [pending.pop(pair) for pair in swapped if not pending[pair].apart]

        ours, theirs = optimal[step], restricted[step]
        costly = set(theirs[: theirs.index(request)])
        for other in costly.symmetric_difference(ours[: ours.index(request)]):
            inversion = pending[frozenset((request, other))]
            inversion.loss += 1 if other in costly else -1
            first = inversion.accesses.start if inversion.accesses else step
            inversion.accesses = range(first, step + 1)
        free_mover = request if free else None
    yield from pending.values()
