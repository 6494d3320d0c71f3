"""Online algorithms, and their ratios to the optimum."""

from listupdate.online.algorithms import ALGORITHMS
from listupdate.online.comparison import Comparison, compare
from listupdate.online.costs import online_cost

__all__ = ["ALGORITHMS", "Comparison", "compare", "online_cost"]
