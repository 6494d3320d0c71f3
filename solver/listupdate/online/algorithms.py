"""The built-in algorithms, written plainly. `long_runs` gets the same tallies faster."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Hashable, Sequence
from itertools import accumulate
from math import factorial, inf, prod

from listupdate.online.base import OnlineAlgorithm

BIT_WAITS = (0, 1)  # see `RandomWaits`


class MoveAhead(OnlineAlgorithm):
    """Move the item `step` places forward, or to the front if that is nearer."""

    def __init__(self, size: int, step: int) -> None:
        super().__init__(size)
        self.step = min(step, size)

    def _target(self, index: int) -> int:
        return max(0, index - self.step)


class MoveFraction(OnlineAlgorithm):
    """Move the item at position i forward by ceil(i / divisor) - 1 places. 1 gives MTF."""

    def __init__(self, size: int, divisor: int) -> None:
        super().__init__(size)
        self.divisor = min(divisor, size + 1)

    def _target(self, index: int) -> int:
        return index - index // self.divisor


class EveryOther(OnlineAlgorithm):
    """Move an item to the front when its number of requests has this `parity`."""

    def __init__(self, size: int, parity: int) -> None:
        super().__init__(size)
        self.parity, self._bits = parity, [0] * size

    def memory(self) -> Hashable:
        return tuple(self._bits[item] for item in self.order)

    def _target(self, index: int) -> int:
        item = self.order[index]
        self._bits[item] ^= 1
        return 0 if self._bits[item] == self.parity else index


class FrequencyCount(OnlineAlgorithm):
    """Pass the items with a strictly smaller count. The list is always sorted by count."""

    def __init__(self, size: int) -> None:
        super().__init__(size)
        self._minus_count = [0] * size

    def memory(self) -> Hashable:
        least = self._minus_count[self.order[-1]]
        return tuple(least - self._minus_count[item] for item in self.order)

    def states(self) -> float:
        return inf if len(self.order) > 1 else 1

    def _target(self, index: int) -> int:
        item, minus_count = self.order[index], self._minus_count
        minus_count[item] -= 1
        return bisect_right(self.order, minus_count[item], 0, index, key=minus_count.__getitem__)


class Timestamp(OnlineAlgorithm):
    """Pass the frontmost item requested at most once since this one's previous request.

    Those are the items whose last request but one came earlier. So the list stays sorted by that
    moment, if the initial order stands for two requests to each item, the front one's last.
    """

    def __init__(self, size: int) -> None:
        super().__init__(size)
        self._now = 0
        self._last = [-2 * item for item in range(size)]
        self._last_but_one = [moment - 1 for moment in self._last]

    def memory(self) -> Hashable:
        moments = enumerate(zip(self._last, self._last_but_one, strict=True))
        latest_first = sorted((-moment, item) for item, pair in moments for moment in pair)
        return self._by_place([item for _, item in latest_first])

    def _target(self, index: int) -> int:
        self._now += 1
        item, target = self.order[index], 0
        while self._last_but_one[self.order[target]] > self._last[item]:
            target += 1
        self._last[item], self._last_but_one[item] = self._now, self._last[item]
        return target


class RandomWaits(OnlineAlgorithm):
    """BIT, COUNTER and RANDOM RESET, in expectation.

    Each moves an item to the front, and then waits for j more requests to it before it does so
    again. `waits[j - 1]` is how often, in proportion, the wait is j. All start each item at a
    random point of that pattern, independently. So at any time, an item last went to the front at
    its k-th latest request with a chance in proportion to `ages[k - 1]`, the sum of the waits
    from k up. Its initial place stands in for a request that it has not had.

    A *stamp* is one of those moments, weighted by that chance. The expected number of items ahead
    of an item is the weight of other items' stamps that are later than its own.
    """

    random = True

    def __init__(self, size: int, waits: Sequence[int]) -> None:
        super().__init__(size)
        self.waits, self.ages = tuple(waits), tuple(accumulate(reversed(waits)))[::-1]
        self.scale = sum(self.ages) ** 2
        self._stamps = [item for item in range(size) for _ in waits]  # the latest first
        self._weights = list(self.ages) * size

    def serve(self, item: int) -> None:
        stamps, weights = self._stamps, self._weights
        place, ahead = -1, 0
        for age, wait in zip(self.ages, self.waits, strict=True):
            start, place = place + 1, stamps.index(item, place + 1)
            ahead += sum(weights[start:place])
            self.passed += age * ahead
            self.advances += wait * ahead
            weights[place] = age - wait
        del stamps[place], weights[place]
        stamps.insert(0, item)
        weights.insert(0, self.ages[0])
        self.order.insert(0, self.order.pop(self.order.index(item)))

    def memory(self) -> Hashable:
        return self._by_place(self._stamps)

    def states(self) -> int:
        """Count the orders of the stamps, up to the items' names."""
        size, each = len(self.order), len(self.waits)
        return factorial(size * each) // prod([factorial(each)] * size) // factorial(size)


class Comb(OnlineAlgorithm):
    """Run BIT with chance 4/5, and otherwise TIMESTAMP.

    BIT counts in quarters, so the sum of the two players' counts is in fifths.
    """

    random = True
    scale = 5

    def __init__(self, size: int) -> None:
        super().__init__(size)
        self.bit, self.timestamp = RandomWaits(size, BIT_WAITS), Timestamp(size)

    def serve(self, item: int) -> None:
        self.bit.serve(item)
        self.timestamp.serve(item)
        self.order = self.timestamp.order
        self.passed = self.bit.passed + self.timestamp.passed
        self.advances = self.bit.advances + self.timestamp.advances

    def memory(self) -> Hashable:
        return self.timestamp.memory()  # the last two requests to each item, as for BIT
