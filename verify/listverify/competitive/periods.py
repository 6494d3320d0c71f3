"""A lower bound on the ratio of an algorithm with too many states to list.

Any periodic request sequence gives one: what a period costs the algorithm in the long run, over
what it costs the optimum. The optimum's side is exact. The algorithm is run until its costs repeat.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from random import Random

from listupdate.online.base import OnlineAlgorithm
from listupdate.runtime.control import Control
from listverify.competitive.positions import Positions
from listverify.competitive.product import Witness, build_product, short_periods
from listverify.competitive.table import tabulate
from listverify.graph.cycles import Cycle, cycle_or_potentials

LONG_RUN = 20_000  # requests on which a candidate is confirmed
_SHORT_RUN = 120  # requests on which it is tried first
_FEWEST_PERIODS = 12  # in either run
_RUN_LENGTHS = (1, 2, 3, 4, 10, 100)  # the k of the periods a^k b^k c^k...
_MUTATIONS, _LONGEST_MUTANT = 1500, 40  # for hill climbing
_PROBES, _PROBE_LENGTH, _MOST_GUESSED_STATES = 12, 8, 400

_Requests = tuple[int, ...]


@dataclass
class PeriodSearch:
    """`start` is the algorithm before its first request. Only copies of it are run."""

    start: OnlineAlgorithm
    positions: Positions
    control: Control

    def witnesses(self) -> Iterator[Witness]:
        """Yield sequences with ever greater ratios."""
        self.control.stage = "trying periodic sequences"
        best, size, rng = Witness((), (0,), Fraction(0), Fraction(1)), self._size, Random(0)

        def candidates() -> Iterator[tuple[_Requests, _Requests]]:
            """Yield (prefix, period): simple ones, guessed ones, and mutations of the best."""
            yield from (((), period) for period in short_periods(size))
            for length in _RUN_LENGTHS:
                for items in (range(size), range(size)[::-1]):
                    yield (), tuple(item for item in items for _ in range(length))
            yield from self._cycles_of_a_guessed_table()
            for _ in range(_MUTATIONS if len(best.period) < _LONGEST_MUTANT else 0):
                yield best.prefix, _mutated(best.period, size, rng)

        for prefix, period in candidates():
            self.control.tick()
            seen = self._measure(prefix, period, _SHORT_RUN)
            if seen is not None and seen.ratio > best.ratio:
                seen = self._measure(prefix, period, LONG_RUN)
                if seen is not None and seen.ratio > best.ratio:
                    yield (best := seen)

    def is_proved(self, witness: Witness) -> bool:
        """Say whether the algorithm returns to an earlier state, so its costs repeat for ever."""
        online, seen = _served(self.start.copy(), witness.prefix), set()
        for _ in range(_FEWEST_PERIODS + _SHORT_RUN):
            if (state := (tuple(online.order), online.memory())) in seen:
                return True
            self.control.check()
            seen.add(state)
            _served(online, witness.period)
        return False

    @property
    def _size(self) -> int:
        return self.positions.model.items

    def _cycles_of_a_guessed_table(self) -> Iterator[tuple[_Requests, _Requests]]:
        """Guess a finite table of the algorithm, and yield that table's worst cycles.

        Memory may only look unbounded: a count grows for ever, though only its parity matters. So
        run a few short sequences, the probes, from each state, and merge the states on which they
        cost the same. A wrong merge does no harm, since each cycle is measured on the algorithm.
        """
        model, rng = self.positions.model, Random(0)
        if model.large:
            return
        probes = [rng.choices(range(self._size), k=_PROBE_LENGTH) for _ in range(_PROBES)]
        probes += [[place] * _PROBE_LENGTH for place in range(self._size)]

        def probe_costs(online: OnlineAlgorithm) -> Hashable:
            return tuple(tuple(_work_on(online, probe)) for probe in probes)

        table = tabulate(self.start, model, _MOST_GUESSED_STATES, self.control, probe_costs)
        graph = None if table is None else build_product(self.positions, table, self.control)
        if graph is None:
            return
        ratio = Fraction(graph.table.scale)
        while isinstance(cycle := cycle_or_potentials(graph, ratio, self.control.tick), Cycle):
            witness = graph.witness(cycle)
            yield witness.prefix, witness.period
            if not cycle.lower:  # the ratio is unbounded
                return
            ratio = cycle.ratio

    def _measure(self, prefix: _Requests, period: _Requests, length: int) -> Witness | None:
        """Run about `length` requests, and return the long-run costs if the run shows them.

        It does if, in the later half, each period has the cost and the final order of the one
        `span` periods before it, for a span that fits there three times.
        """
        online, rounds = _served(self.start.copy(), prefix), []
        for _ in range(max(_FEWEST_PERIODS, length // len(period))):
            self.control.check()
            before = online.counts
            work = _served(online, period).counts.since(before)
            cost = self.positions.model.costs.price(work, len(period), online.scale)
            rounds.append((cost, tuple(online.order)))
        late = rounds[len(rounds) // 2 :]
        for span in range(1, len(late) // 3 + 1):
            if late[span] == late[0] and late[span:] == late[:-span]:
                mean = Fraction(sum(cost for cost, _ in late[:span]), span * online.scale)
                return Witness(prefix, period, mean, self.positions.long_run_cost(period))
        return None


def _served(online: OnlineAlgorithm, requests: Sequence[int]) -> OnlineAlgorithm:
    for item in requests:
        online.serve(item)
    return online


def _work_on(online: OnlineAlgorithm, places: list[int]) -> Iterator[Hashable]:
    """Yield a copy's work so far after each request for the items that are now at these places."""
    twin = online.copy()
    for place in places:
        twin.serve(online.order[place])
        yield twin.counts.since(online.counts)


def _mutated(period: _Requests, size: int, rng: Random) -> _Requests:
    """Replace up to two requests by up to three others. At least one request stays."""
    place, added = int(rng.random() * len(period)), int(rng.random() * 4)
    new, dropped = rng.choices(range(size), k=added), int(rng.random() * 3)
    return (*period[:place], *new, *period[place + dropped :])[:_LONGEST_MUTANT] or period
