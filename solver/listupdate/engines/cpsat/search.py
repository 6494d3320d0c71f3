"""Running CP-SAT so that it can be stopped, and reading its answer in integers."""

from __future__ import annotations

import math

from ortools.sat.python import cp_model

from listupdate.engines.base import Outcome, Task
from listupdate.engines.cpsat.model import OrderModel
from listupdate.runtime.control import Control, Progress
from listupdate.runtime.errors import EngineError
from listupdate.runtime.threads import unless_stopped


class _Incumbent(cp_model.CpSolverSolutionCallback):
    """The best solution and the bound so far, as the solver's thread reports them."""

    def __init__(self, task: Task, solver: cp_model.CpSolver) -> None:
        super().__init__()
        self.task, self.solver = task, solver
        self.values: list[int] | None = None
        self.cost: int | None = None
        self.shown_bound = len(task.requests)  # from a float, so it is never returned

    def on_solution_callback(self) -> None:
        self.values = list(self.response_proto.solution)
        self.cost = len(self.task.requests) + round(self.objective_value)
        self.on_bound(self.best_objective_bound)

    def on_bound(self, bound: float) -> None:
        self.shown_bound = len(self.task.requests) + math.floor(bound)
        if self.task.gap and self.task.close_enough(self.shown_bound, self.cost):
            self.solver.stop_search()


def search(model: OrderModel, control: Control, presolve: bool) -> Outcome:
    """Return CP-SAT's bound and best schedule, at its end or when time runs out."""
    solver = _solver(presolve)
    best = _Incumbent(model.task, solver)
    solver.best_bound_callback = best.on_bound
    status = unless_stopped(
        lambda: solver.solve(model.model, best),
        control,
        lambda: Progress("cpsat", lower_bound=best.shown_bound, cost=best.cost),
        solver.stop_search,
    )
    if status in (cp_model.INFEASIBLE, cp_model.MODEL_INVALID):
        raise EngineError(f"CP-SAT answered {status.name}, but every instance has a schedule")
    bound, values = len(model.task.requests), best.values
    if status is not None:  # otherwise it is still loading a large model, deaf to `stop_search`
        bound += max(0, solver.response_proto.inner_objective_lower_bound)
        values = list(solver.response_proto.solution)
    return Outcome(bound, *model.schedule(values)) if values else Outcome(bound)


def _solver(presolve: bool) -> cp_model.CpSolver:
    solver = cp_model.CpSolver()
    parameters = solver.parameters
    parameters.num_workers = 1  # the same answer on every run
    parameters.linearization_level = 2  # the clauses' LP is nearly tight; without it, no proof
    parameters.absolute_gap_limit = parameters.relative_gap_limit = 0
    parameters.catch_sigint_signal = False
    parameters.cp_model_presolve = presolve
    # The proof comes from the root LP, so solve it whole and skip the work that only delays it.
    parameters.add_lp_constraints_lazily = False
    parameters.root_lp_iterations = 10**6
    parameters.cut_level = parameters.cp_model_probing_level = parameters.symmetry_level = 0
    parameters.max_presolve_iterations = 1
    parameters.presolve_inclusion_work_limit = 0
    parameters.find_big_linear_overlap = parameters.use_sat_inprocessing = False
    return solver
