"""What is peculiar to CP-SAT: its model's solutions, and stopping it."""

import signal
import threading
from itertools import permutations, product

import pytest
from ortools.sat.python import cp_model

from listupdate import MOVE_RULES, EngineError, InputError, Instance, Schedule, generate
from listupdate.engines import cpsat
from listupdate.engines.base import Task
from listupdate.engines.cpsat.model import OrderModel
from listupdate.engines.cpsat.search import search
from listupdate.problem.rules import RULES
from listupdate.runtime.control import Control


def model_of(instance, moves="any"):
    return OrderModel(Task(len(instance.initial), instance.ranks, 1, RULES[moves]), Control())


@pytest.mark.parametrize("moves", MOVE_RULES)
def test_the_model_allows_just_the_rule_s_schedules_at_their_costs(moves):
    instance = Instance("cb", "abc")
    legal = {}
    for orders in product(permutations("abc"), repeat=2):
        try:
            legal[orders] = Schedule.from_orders(instance, orders, moves).cost
        except InputError:
            continue

    model, found = model_of(instance, moves), {}
    objective = model.model.proto.objective
    weights = dict(zip(objective.vars, objective.coeffs, strict=True))

    class Collector(cp_model.CpSolverSolutionCallback):
        def on_solution_callback(self):
            values = list(self.response_proto.solution)
            steps = Schedule(instance, model.schedule(values)[1])
            orders = tuple(step.order for step in steps)
            cost = len(steps) + sum(weight * values[index] for index, weight in weights.items())
            found[orders] = min(cost, found.get(orders, cost))

    model.model.clear_objective()
    solver = cp_model.CpSolver()
    solver.parameters.enumerate_all_solutions = True
    solver.parameters.num_workers = 1
    solver.solve(model.model, Collector())
    assert found == legal


def test_a_stopped_search_claims_no_more_than_it_knows():
    instance, stop = generate("uniform", 10, 150), threading.Event()
    outcome = search(model_of(instance), Control(None, stop, lambda _: stop.set()), True)
    assert stop.is_set()
    assert outcome.lower_bound >= 150
    if outcome.cost is not None:
        assert outcome.lower_bound < outcome.cost == Schedule(instance, outcome.moves).cost


def test_python_keeps_its_ctrl_c_handler():
    heard = []
    previous = signal.signal(signal.SIGINT, lambda *_: heard.append(True))
    try:
        assert cpsat.run(Task(3, [1, 2, 2, 2, 0], 1, RULES["any"]), Control()).cost == 9
        signal.raise_signal(signal.SIGINT)
    finally:
        signal.signal(signal.SIGINT, previous)
    assert heard


def test_an_infeasible_model_is_an_error_and_not_a_bound():
    model = model_of(Instance("ba"))
    model.model.add_bool_or([])
    with pytest.raises(EngineError, match="INFEASIBLE"):
        search(model, Control(), True)
