"""Bad periodic sequences for an algorithm whose states cannot all be listed."""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Sequence
from fractions import Fraction
from random import Random

from listupdate.online.base import OnlineAlgorithm
from listupdate.runtime.control import Control
from listverify.competitive.positions import Positions
from listverify.competitive.product import Witness, build_product, short_periods
from listverify.competitive.table import tabulate
from listverify.graph.cycles import Cycle, cycle_or_potentials

MEASURED = 20_000  # requests over which a witness is confirmed

_GLANCE = 120  # requests over which a candidate is first measured
_LEAST_PERIODS = 12
_RUNS = (1, 2, 3, 4, 10, 100)
_CLIMB, _LONGEST_CLIMB = 1500, 40
_PROBES, _PROBE_LENGTH, _GUESSED_STATES = 12, 8, 400

_Requests = tuple[int, ...]


class Periods:
    """Runs copies of a new player on periodic sequences."""

    def __init__(self, player: OnlineAlgorithm, positions: Positions, control: Control) -> None:
        self._player, self._positions, self._control = player, positions, control
        self._model = positions.model

    def search(self) -> Iterator[Witness]:
        """Yield ever worse witnesses, each confirmed over `MEASURED` requests."""
        self._control.stage = "trying periodic sequences"
        best = Witness((), (0,), Fraction(0), Fraction(1))
        rng = Random(0)

        def candidates() -> Iterator[tuple[_Requests, _Requests]]:
            yield from (((), period) for period in self._plain_periods())
            yield from self._guessed()
            for _ in range(_CLIMB if len(best.period) < _LONGEST_CLIMB else 0):
                yield best.prefix, _changed(best.period, self._model.items, rng)

        for prefix, period in candidates():
            self._control.tick()
            seen = self._measured(prefix, period, _GLANCE)
            if seen is not None and seen.ratio > best.ratio:
                seen = self._measured(prefix, period, MEASURED)
                if seen is not None and seen.ratio > best.ratio:
                    yield (best := seen)

    def recurs(self, witness: Witness) -> bool:
        """Say whether the player's memory comes round on a witness, which then holds for ever."""
        player, seen = self._player.copy(), set()
        _serve(player, witness.prefix)
        for _ in range(_LEAST_PERIODS + _GLANCE):
            if (state := (tuple(player.order), player.memory())) in seen:
                return True
            seen.add(state)
            _serve(player, witness.period)
        return False

    def _plain_periods(self) -> Iterator[_Requests]:
        size = self._model.items
        yield from short_periods(size)
        for run in _RUNS:
            for items in (range(size), range(size)[::-1]):
                yield tuple(item for item in items for _ in range(run))

    def _guessed(self) -> Iterator[tuple[_Requests, _Requests]]:
        """Take states that answer some probes alike for one, and yield that table's bad cycles.

        This finds the worst sequence when memory only looks unbounded, as with a count of which
        only the parity matters. A wrong guess does no harm, since each candidate is measured.
        """
        rng, size = Random(0), self._model.items
        probes = [[int(rng.random() * size) for _ in range(_PROBE_LENGTH)] for _ in range(_PROBES)]
        probes += [[place] * _PROBE_LENGTH for place in range(size)]

        def answers(player: OnlineAlgorithm) -> Hashable:
            return tuple(_answers(player, probe) for probe in probes)

        if self._model.large:
            return
        table = tabulate(self._player, self._model, _GUESSED_STATES, self._control, answers)
        graph = None if table is None else build_product(self._positions, table, self._control)
        if graph is None:
            return
        ratio = Fraction(graph.table.scale)
        while isinstance(cycle := cycle_or_potentials(graph, ratio, self._control.tick), Cycle):
            yield graph.witness(cycle)[:2]
            if not cycle.lower:
                return
            ratio = cycle.ratio

    def _measured(self, prefix: _Requests, period: _Requests, length: int) -> Witness | None:
        """Run about `length` requests. Return None unless the costs repeat over the later half."""
        player = self._player.copy()
        _serve(player, prefix)
        rounds = []
        for _ in range(max(_LEAST_PERIODS, length // len(period))):
            before = player.counts
            _serve(player, period)
            cost = self._model.price(player.counts.since(before), len(period), player.scale)
            rounds.append((cost, tuple(player.order)))
        late = rounds[len(rounds) // 2 :]
        for span in range(1, len(late) // 3 + 1):
            if late[span] == late[0] and late[span:] == late[:-span]:
                online = Fraction(sum(cost for cost, _ in late[:span]), span * player.scale)
                return Witness(prefix, period, online, self._positions.long_run_cost(period))
        return None


def _serve(player: OnlineAlgorithm, requests: Sequence[int]) -> None:
    for item in requests:
        player.serve(item)


def _answers(player: OnlineAlgorithm, places: list[int]) -> Hashable:
    """Return the work that a player would do on requests for the items now at these places."""
    twin, answers = player.copy(), []
    for place in places:
        twin.serve(player.order[place])
        answers.append(twin.counts.since(player.counts))
    return tuple(answers)


def _changed(period: _Requests, size: int, rng: Random) -> _Requests:
    """Replace up to two requests by up to three others. At least one request stays."""

    def below(bound: int) -> int:
        return int(rng.random() * bound)  # `random` alone is the same in every Python version

    place = below(len(period))
    new = [below(size) for _ in range(below(4))]
    return (*period[:place], *new, *period[place + below(3) :])[:_LONGEST_CLIMB] or period
