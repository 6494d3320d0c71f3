"""A small seeded case under each rule that `lp` knows, with plain definitions to test by."""

import itertools
import math
from concurrent.futures import ThreadPoolExecutor
from functools import cached_property

import numpy as np
import pytest

from listupdate import Instance, Schedule
from listupdate.engines.base import Task
from listupdate.engines.lp import pool, tapes
from listupdate.engines.lp.pairs import arrange, count_runs
from listupdate.problem.rules import RULES
from listupdate.runtime.control import Control

SETTINGS = [
    ("any", 1),
    ("any", 3),
    ("transfer-after", 1),
    ("transfer-before", 2),
    ("transfer-free", 1),
    ("free-only", 1),
]


class Case:
    """Requests with runs of several lengths. The last item is never requested."""

    size, length = 5, 24

    def __init__(self, rule, price, seed, pool):
        self.rule, self.price, self.pool = RULES[rule], price, pool
        self.rng = rng = np.random.default_rng(seed)
        drawn = np.repeat(rng.integers(self.size - 1, size=24), rng.choice([1, 1, 1, 2, 4], 24))
        self.requests = drawn[: self.length]
        self.task = Task(self.size, self.requests.tolist(), price, self.rule)
        first_run = count_runs(self.requests, self.size, pool.control)
        self.pairs = arrange(self.task, self.requests, first_run, pool.control)
        self.all_pairs = list(itertools.combinations(range(self.size), 2))

    def paid(self, step, old, new):
        """The price of a reordering before this access, by the rule's own definition."""
        previous = self.task.requests[step - 1] if step else None
        swaps = self.rule.paid_swaps(old, new, previous, self.task.requests[step])
        return math.inf if swaps is None else swaps * self.price

    def pair_cost(self, a, b, allowed):
        """The pair's least cost as neighbours, with `allowed(step, value)` throughout."""
        rest = [item for item in range(self.size) if item not in (a, b)]
        orders, least = [[*rest, b, a], [*rest, a, b]], [math.inf, 0]
        for step, request in enumerate(self.requests):
            least = [
                min(least[x] + self.paid(step, orders[x], orders[y]) for x in (0, 1))
                + (request == (a, b)[y])
                if allowed(step, y)
                else math.inf
                for y in (0, 1)
            ]
        return min(least)

    @cached_property
    def every_order(self):
        return list(itertools.permutations(range(self.size)))

    def random_orders(self):
        """A legal schedule that mostly stays put, as its order at each access."""
        orders = [tuple(range(self.size))]
        for step in range(self.length):
            legal = [new for new in self.every_order if self.paid(step, orders[-1], new) <= 3]
            orders.append(
                legal[self.rng.integers(len(legal))] if self.rng.random() < 0.5 else orders[-1]
            )
        return orders[1:]

    def schedule(self, orders):
        instance = Instance(self.task.requests, range(self.size), self.price)
        return Schedule.from_orders(instance, orders, self.rule.name)

    def tape(self, orders):
        """The orders as events, by bubble sort."""
        order, events = list(range(self.size)), []
        for goal, request in zip(orders, self.requests, strict=True):
            for _, place in itertools.product(range(self.size), range(self.size - 1)):
                if goal.index(order[place]) > goal.index(order[place + 1]):
                    order[place : place + 2] = order[place + 1], order[place]
                    events.append(2 * place)
            events.append(2 * order.index(request) + 1)
        return np.array(events, np.int32)

    def orders(self, tape):
        """The order at each of the tape's accesses, which must serve the requests."""
        order, orders = list(range(self.size)), []
        for place, access in (divmod(event, 2) for event in tape.tolist()):
            if access:
                assert order[place] == self.requests[len(orders)]
                orders.append(tuple(order))
            else:
                order[place : place + 2] = order[place + 1], order[place]
        assert len(orders) == self.length
        return orders

    def flips(self, orders):
        return tapes.flips(self.tape(orders), self.size, self.length)

    def random_triangles(self, count):
        shape = (self.length, *[self.size] * 3)
        items = np.sort([self.rng.permutation(self.size)[:3] for _ in range(count)]).T
        steps = self.rng.integers(self.length, size=count)
        return np.unique(np.ravel_multi_index((steps, *items), shape))

    def named(self, cell):
        """A cell's number as (a, b, step)."""
        return tuple(map(int, np.unravel_index(cell, (self.size, self.size, self.length))))

    def table(self, timeline):
        """The timeline as value[step, a, b] of "a precedes b", from 0 to 1."""
        value = np.zeros((self.length, self.size, self.size))
        value += np.triu(np.ones((self.size, self.size)), 1)
        for step in range(self.length):
            for change in timeline.changes[timeline.first[step] : timeline.first[step + 1]]:
                value[step:, change["front"], change["back"]] += change["amount"] / 32
                value[step:, change["back"], change["front"]] -= change["amount"] / 32
        return value


@pytest.fixture(
    params=itertools.product(SETTINGS, (0, 1, 2)), ids=lambda p: f"{p[0][0]}-{p[0][1]}-{p[1]}"
)
def case(request, monkeypatch):
    """With seed 2, even the smallest work is cut up between three threads."""
    (rule, price), seed = request.param
    threads = 3 if seed == 2 else 1
    monkeypatch.setattr(pool, "_LEAST_WORK", 1)
    with ThreadPoolExecutor(threads) as executor:
        yield Case(rule, price, seed, pool.ThreadPool(executor, threads, Control()))
