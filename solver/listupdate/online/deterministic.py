"""The deterministic algorithms. Each moves only the requested item, just after its access."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Hashable
from math import inf
from typing import TYPE_CHECKING

from listupdate.online.base import OnlineAlgorithm, require

if TYPE_CHECKING:
    from listupdate.online.long_trace import LongTrace


class MoveToFront(OnlineAlgorithm):
    """MTF, which Sleator and Tarjan (1985) proved 2-competitive: move the item to the front."""

    def _target(self, index: int) -> int:
        return 0

    def shortcut(self, trace: LongTrace) -> tuple[int, int]:
        return trace.by_critical_request((1,))


class MoveAhead(OnlineAlgorithm):
    """Rivest's (1976) MOVE-AHEAD(k): move the item k places forward, or to the front if nearer."""

    def __init__(self, size: int, k: int) -> None:
        require(k, 1)
        super().__init__(size)
        self.k = min(k, size)

    def _target(self, index: int) -> int:
        return max(0, index - self.k)

    def shortcut(self, trace: LongTrace) -> tuple[int, int]:
        return trace.by_transfers("ahead", self.k)


class Transpose(MoveAhead):
    """TRANSPOSE (McCabe, 1965; Rivest, 1976): swap the item with the one before it."""

    def __init__(self, size: int) -> None:
        super().__init__(size, 1)


class MoveFraction(OnlineAlgorithm):
    """Sleator and Tarjan's (1985) MOVE-FRACTION(k): from position i, pass ceil(i / k) - 1 items."""

    def __init__(self, size: int, k: int) -> None:
        require(k, 1)
        super().__init__(size)
        self.k = min(k, size + 1)

    def _target(self, index: int) -> int:
        return index - index // self.k

    def shortcut(self, trace: LongTrace) -> tuple[int, int]:
        return trace.by_transfers("fraction", self.k)


class DeterministicCounter(OnlineAlgorithm):
    """The deterministic COUNTER: move an item to the front on every k-th request to it.

    Counts begin at `start`. k = 2 gives MTF-EVEN and MTF-ODD, of Boyar, Kamali, Larsen and
    López-Ortiz (2014).
    """

    def __init__(self, size: int, k: int, *, start: int = 0) -> None:
        require(k, 1)
        super().__init__(size)
        self.k = min(k, 2**62)  # which no count reaches
        self.start, self._counters = start, [start] * size

    def memory(self) -> Hashable:
        return tuple(self._counters[item] for item in self.order)

    def _target(self, index: int) -> int:
        item = self.order[index]
        self._counters[item] = (self._counters[item] + 1) % self.k
        return index if self._counters[item] else 0

    def shortcut(self, trace: LongTrace) -> tuple[int, int]:
        return trace.by_transfers("counter", self.k, self.start)


class FrequencyCount(OnlineAlgorithm):
    """FREQUENCY COUNT (Rivest, 1976): pass the items that have had strictly fewer requests."""

    def __init__(self, size: int) -> None:
        super().__init__(size)
        self._minus_count = [0] * size  # which rises along the list, as `bisect` needs

    def memory(self) -> Hashable:
        least = self._minus_count[self.order[-1]]
        return tuple(least - self._minus_count[item] for item in self.order)

    def states(self) -> float:
        return inf if len(self.order) > 1 else 1

    def _target(self, index: int) -> int:
        item, minus_count = self.order[index], self._minus_count
        minus_count[item] -= 1
        return bisect_right(self.order, minus_count[item], 0, index, key=minus_count.__getitem__)

    def shortcut(self, trace: LongTrace) -> tuple[int, int]:
        return trace.by_transfers("frequency")


class Timestamp(OnlineAlgorithm):
    """Albers's (1998) TIMESTAMP: pass the first item requested at most once since this one was.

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

    def shortcut(self, trace: LongTrace) -> tuple[int, int]:
        return trace.by_critical_request((0, 1))
