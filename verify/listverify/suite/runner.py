"""Searching for a counterexample to each claim: among small, random and known hard instances."""

from __future__ import annotations

import math
import random
import tempfile
import threading
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cache
from itertools import chain
from typing import Literal

import hypothesis
from hypothesis import configuration, strategies
from hypothesis.errors import NoSuchExample

from listupdate import Instance, Progress, generate
from listupdate.runtime.control import Control, Stopped
from listverify import sizes
from listverify.costs import Costs
from listverify.counterexamples.family import in_blocks
from listverify.counterexamples.hunt import smallest_gap
from listverify.graph.states import PAIRWISE
from listverify.instances import every_instance, lettered, shrink
from listverify.reference import RULES
from listverify.suite.claims import CLAIMS, Claim

Verdict = Literal["refuted", "not refuted", "error", "unfinished"]

_ENUMERATED_ITEMS, _ENUMERATED_LENGTH = 3, 4
_SEPARATING_ITEMS = 4
_LARGE_KINDS = ("uniform", "bursty", "zipf")


@dataclass(frozen=True)
class Finding:
    """What came of a claim. `detail` is what its check saw on the smallest `counterexample`.

    The verdict `error` means that an engine failed there, which refutes nothing and never passes.
    `unfinished` means that the search was stopped before it found a failure.
    """

    claim: str
    statement: str
    expected: Verdict
    verdict: Verdict
    instances: int
    counterexample: Instance | None
    detail: str | None
    seconds: float = field(default=0.0, compare=False)

    def __repr__(self) -> str:
        return f"<Finding {self.claim}: {self.verdict}, {self.instances} instances>"

    @property
    def as_documented(self) -> bool:
        return self.verdict == self.expected


def run_suite(
    seed: int = 0,
    examples: int = sizes.EXAMPLES,
    *,
    progress: Callable[[Progress], None] | None = None,
    time_limit: float | None = None,
    stop: threading.Event | None = None,
) -> list[Finding]:
    """Test each claim on all the smallest instances, and on random ones.

    Args:
        seed: Chooses the random instances.
        examples: How many small random instances each claim meets. The large ones grow with it.
        progress: Called with a `Progress` before each claim.
        time_limit: Seconds after which the claims that are left are `unfinished`.
        stop: Set this event, from any thread, to end the work as a time limit does.
    """
    sizes.require(0, seed=seed)
    sizes.require(1, examples=examples)
    costs, findings = Costs(Control(time_limit, stop, progress)), []
    for number, claim in enumerate(CLAIMS):
        costs.control.report(Progress(claim.name, number / len(CLAIMS)))
        findings.append(examine(claim, seed, examples, costs))
    return findings


def examine(claim: Claim, seed: int, examples: int, costs: Costs) -> Finding:
    """Search for failures of one claim in every way, shrink them, and report the smallest."""
    started = costs.control.elapsed()
    tried: dict[Instance, tuple[Verdict, str | None]] = {}

    def fails(instance: Instance) -> bool:
        if instance not in tried:
            costs.control.check()
            try:
                detail = claim.check(costs, instance)
                tried[instance] = "not refuted" if detail is None else "refuted", detail
            except Stopped:
                raise
            except Exception as error:  # a faulty engine may raise anything
                tried[instance] = "error", f"{type(error).__name__}: {error}"
        return tried[instance][0] != "not refuted"

    clean: Verdict = "unfinished"
    with suppress(Stopped):
        failures = list(filter(fails, _large_instances(claim, seed, examples)))
        if claim.small:
            for found in (
                next(filter(fails, _smallest_instances()), None),
                _random_failure(claim, fails, seed, examples),
                *_separating_instances(),
                *failures[:1],
            ):
                if found is not None and fails(found):
                    shrink(found, fails)
        clean = "not refuted"

    failures = [instance for instance in tried if tried[instance][0] != "not refuted"]
    least = min(failures, key=lambda each: (tried[each][0] != "error", _size(each)), default=None)
    verdict, detail = (clean, None) if least is None else tried[least]
    expected: Verdict = "not refuted" if claim.true else "refuted"
    seconds = costs.control.elapsed() - started
    return Finding(
        claim.name, claim.statement, expected, verdict, len(tried), least, detail, seconds
    )


def _large_instances(claim: Claim, seed: int, examples: int) -> Iterator[Instance]:
    if (large := claim.large) is None:
        return
    for number in range(max(1, examples // large.examples)):
        kind = _LARGE_KINDS[number % len(_LARGE_KINDS)]
        items = large.items[number % len(large.items)]
        swap_cost = 1 + (seed + number) % claim.swap_cost
        yield generate(kind, items, large.length, seed << 64 | number, swap_cost=swap_cost)
    if large.blocks:
        for instance in _separating_instances():
            yield in_blocks(instance, math.ceil(min(large.items) / len(instance.initial)))


def _random_instances(claim: Claim) -> strategies.SearchStrategy[Instance]:
    """Return the Hypothesis strategy for a claim's instances."""

    @strategies.composite
    def instances(draw: strategies.DrawFn) -> Instance:
        items = draw(strategies.sampled_from(range(claim.items, 1, -1)))
        length = draw(strategies.sampled_from(range(claim.length, 0, -1)))
        request = strategies.sampled_from(range(items))
        ranks = draw(strategies.lists(request, min_size=length, max_size=length))
        return lettered(ranks, items, draw(strategies.integers(1, claim.swap_cost)))

    return instances()


def _smallest_instances() -> Iterator[Instance]:
    return chain.from_iterable(
        every_instance(items, length)
        for length in range(1, _ENUMERATED_LENGTH + 1)
        for items in range(2, _ENUMERATED_ITEMS + 1)
    )


@cache
def _separating_instances() -> list[Instance]:
    """Search exhaustively for where each rule, and the pairwise bound, first leaves the optimum.

    These tell the rules apart, and some are too rare for random instances to hit with every seed.
    """
    subjects = [moves for moves in RULES if moves != "any"] + [PAIRWISE]
    found = (smallest_gap(subject, _SEPARATING_ITEMS, None, Control())[0] for subject in subjects)
    return [instance for instance in found if instance is not None]


def _random_failure(
    claim: Claim, fails: Callable[[Instance], bool], seed: int, examples: int
) -> Instance | None:
    def ends_search(instance: Instance) -> bool:
        try:
            return fails(instance)
        except Stopped:  # Hypothesis would take it for a failure to study
            return True

    settings = hypothesis.settings(
        max_examples=examples,
        phases=[hypothesis.Phase.generate],  # `shrink` needs far fewer runs of CP-SAT
        database=None,
        deadline=None,
        derandomize=False,
        verbosity=hypothesis.Verbosity.quiet,
    )
    with tempfile.TemporaryDirectory() as folder:  # for Hypothesis's own files
        configuration.set_hypothesis_home_dir(folder)
        try:
            strategy = _random_instances(claim)
            return hypothesis.find(
                strategy, ends_search, settings=settings, random=random.Random(seed)
            )
        except NoSuchExample:
            return None
        finally:
            configuration.set_hypothesis_home_dir(None)


def _size(instance: Instance) -> tuple[int, int, int, bool, tuple[int, ...]]:
    size = len(instance.initial)
    oddly_named = instance != lettered(instance.ranks, size, instance.swap_cost)
    return len(instance.ranks), size, instance.swap_cost, oddly_named, instance.ranks
