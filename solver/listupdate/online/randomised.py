"""The randomised algorithms, each as its exact expectation."""

from __future__ import annotations

import collections
import math
from collections.abc import Hashable, Sequence
from fractions import Fraction
from functools import cached_property
from itertools import accumulate, pairwise
from typing import TYPE_CHECKING

from listupdate.online.base import OnlineAlgorithm, require
from listupdate.online.deterministic import Timestamp
from listupdate.runtime.errors import TooLarge

if TYPE_CHECKING:
    from listupdate.online.long_trace import LongTrace

LONGEST_WAIT = 10**6  # in requests to one item, between two of its moves
MOST_WEIGHT = 10**9  # of one item, which keeps the kernel's sums in 64 bits
_MOST_LISTED = 100  # weights, for which the states are worth counting

Chance = int | Fraction | None


class CriticalRequests(OnlineAlgorithm):
    """Keeps the list sorted by one past request to each item, its *critical request*, latest first.

    That is the item's j-th latest request, from 0, with a chance in proportion to `weights[j]`, and
    independently of the other items. Its initial place stands in for requests that it has not had.
    Under BIT, say, an item last went to the front at its latest request or at the one before, so
    the weights are (1, 1). The expected number of items ahead of a critical request is then the
    weight of the other items' requests that came later.
    """

    random = True

    def __init__(self, size: int, weights: Sequence[int]) -> None:
        super().__init__(size)
        divisor = math.gcd(*weights)
        self.weights = tuple(weight // divisor for weight in weights)
        require(sum(self.weights), 1, MOST_WEIGHT)
        self.scale, self.effort = sum(self.weights) ** 2, len(weights)

    @cached_property
    def _items(self) -> list[int]:
        """The items of the requests that may be critical, latest first."""
        return [item for item in self.order for _ in self.weights]

    @cached_property
    def _weights(self) -> list[int]:
        """The weights of those requests."""
        return list(self.weights) * len(self.order)

    def serve(self, item: int) -> None:
        items, weights = self._items, self._weights
        place, ahead = -1, 0
        for weight, once_older in pairwise((*self.weights, 0)):
            start, place = place + 1, items.index(item, place + 1)
            ahead += sum(weights[start:place])
            self.passed += weight * ahead
            self.advances += (weight - once_older) * ahead
            weights[place] = once_older
        del items[place], weights[place]
        items.insert(0, item)
        weights.insert(0, self.weights[0])
        self.order.insert(0, self.order.pop(self.order.index(item)))

    def delete(self, item: int) -> None:
        items, weights = self._items, self._weights
        place, ahead = 0, 0
        for weight in self.weights:
            start, place = place, items.index(item, place)
            ahead += sum(weights[start:place])
            self.passed += weight * ahead
            del items[place], weights[place]
        self.order.remove(item)

    def shortcut(self, trace: LongTrace) -> tuple[int, int]:
        return trace.by_critical_request(self.weights)

    def memory(self) -> Hashable:
        return self._by_place(self._items)

    def states(self) -> int:
        """Count the orders of those requests, up to the items' names."""
        size, each = len(self.order), len(self.weights)
        if each > _MOST_LISTED:
            raise TooLarge("the algorithm has far too many states to list")
        return math.prod(math.comb(items * each - 1, each - 1) for items in range(1, size + 1))


class RandomReset(CriticalRequests):
    """RANDOM RESET, of Reingold, Westbrook and Sleator (1994).

    An item that goes to the front does so again j requests later, with a chance in proportion to
    `waits[j - 1]`; or else k requests later with chance p, and otherwise k - 1. Each item starts at
    a random point of that pattern, in the steady state.
    """

    def __init__(self, size: int, *waits: int, k: int | None = None, p: Chance = None) -> None:
        if k is not None or p is not None:
            require(len(waits), 0, 0)
            require(k, 2, LONGEST_WAIT)
            to_k, to_less = _odds(p)
            waits = (0,) * ((k or 0) - 2) + (to_less, to_k)
        waits = waits or (0, 26, 15)  # 15/41 is within 0.0002 of (sqrt(3) - 1) / 2
        # The j-th latest request is critical if the wait that it began is longer than j.
        weights = [total for total in accumulate(reversed(waits)) if total][::-1]
        require(len(weights), 1, LONGEST_WAIT)
        super().__init__(size, weights)


class Counter(RandomReset):
    """COUNTER, of the same paper: count an item's requests modulo s, from a random start.

    It goes to the front at each of the chosen `values`, so its waits are the gaps between them.
    """

    def __init__(self, size: int, *numbers: int) -> None:
        modulus, *values = numbers or (7, 0, 2, 4)
        chosen = sorted(set(values or [0]))
        require(modulus, chosen[-1] + 1, LONGEST_WAIT)
        gaps = collections.Counter(b - a for a, b in pairwise([*chosen, chosen[0] + modulus]))
        super().__init__(size, *(gaps[wait] for wait in range(1, max(gaps) + 1)))


class Bit(Counter):
    """BIT, of the same paper: flip the item's random bit, and move it to the front if that is 1."""

    def __init__(self, size: int) -> None:
        super().__init__(size, 2)


class RandomTimestamp(CriticalRequests):
    """TIMESTAMP(k, p), of Albers and Janke (2020).

    Counters run as in COUNTER(k), and a request that would move the item there is a *master
    request*. With chance p that moves it to the front, and so becomes its critical request.
    Otherwise it moves as in TIMESTAMP, which makes the master request before it critical. The last
    master request is any of the k latest requests alike, and the one before is k requests older.
    """

    def __init__(self, size: int, k: int, p: Chance) -> None:
        require(k, 1, LONGEST_WAIT)
        to_front, otherwise = _odds(p)
        super().__init__(size, [to_front] * k + [otherwise] * (k if otherwise else 0))


class Comb(OnlineAlgorithm):
    """COMB, of Albers, von Stengel and Werchner (1995): BIT with chance 4/5, else TIMESTAMP.

    BIT counts in quarters, so the sum of the two algorithms' counts is in fifths.
    """

    random = True
    scale = 5

    def __init__(self, size: int) -> None:
        super().__init__(size)
        self.bit, self.timestamp = Bit(size), Timestamp(size)

    def serve(self, item: int) -> None:
        self.bit.serve(item)
        self.timestamp.serve(item)
        self._add_up()

    def delete(self, item: int) -> None:
        self.bit.delete(item)
        self.timestamp.delete(item)
        self._add_up()

    def _add_up(self) -> None:
        self.order = self.timestamp.order
        self.passed = self.bit.passed + self.timestamp.passed
        self.advances = self.bit.advances + self.timestamp.advances

    def shortcut(self, trace: LongTrace) -> tuple[int, int]:
        bit, timestamp = self.bit.shortcut(trace), self.timestamp.shortcut(trace)
        return bit[0] + timestamp[0], bit[1] + timestamp[1]

    def memory(self) -> Hashable:
        return self.timestamp.memory()  # the last two requests to each item, as for BIT


def _odds(chance: Chance) -> tuple[int, int]:
    """Return the whole weights of an event with this chance, and of its opposite."""
    if chance is None or chance > 1:
        raise ValueError("a chance is from 0 to 1")
    return chance.numerator, chance.denominator - chance.numerator
