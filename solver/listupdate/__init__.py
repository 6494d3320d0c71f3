"""The exact, certified solver for offline list update.

The names in `__all__` are the public interface. Importing them loads no heavy library.
"""

from listupdate.algorithm_a import algorithm_a
from listupdate.experiments.comparison import Comparison
from listupdate.experiments.grid import Grid
from listupdate.experiments.run import compare
from listupdate.experiments.runner import compare_grid
from listupdate.figures.schedules import plot_schedules
from listupdate.online.catalog import ALGORITHMS
from listupdate.online.costs import OnlineStep, online_cost, online_steps
from listupdate.problem.dynamic import DynamicInstance
from listupdate.problem.generators import GENERATORS, generate
from listupdate.problem.instance import Instance
from listupdate.problem.operations import Delete, Insert
from listupdate.problem.result import Result
from listupdate.problem.rules import MOVE_RULES
from listupdate.problem.schedule import Schedule, Step
from listupdate.reading import read_instance, write_instance
from listupdate.runtime.control import Progress
from listupdate.runtime.errors import EngineError, InputError
from listupdate.solver import ENGINES, pairwise_bound, solve

__version__ = "0.1.0"

__all__ = [
    "ALGORITHMS",
    "ENGINES",
    "GENERATORS",
    "MOVE_RULES",
    "Comparison",
    "Delete",
    "DynamicInstance",
    "EngineError",
    "Grid",
    "InputError",
    "Insert",
    "Instance",
    "OnlineStep",
    "Progress",
    "Result",
    "Schedule",
    "Step",
    "algorithm_a",
    "compare",
    "compare_grid",
    "generate",
    "online_cost",
    "online_steps",
    "pairwise_bound",
    "plot_schedules",
    "read_instance",
    "solve",
    "write_instance",
]
