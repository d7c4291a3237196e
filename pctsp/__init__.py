"""Prize-collecting travelling salesman problems: read or build an instance, solve it, and get a tour.

The names here are the public interface. What docs/python.md does not list is internal, and may change.
"""

from pctsp.methods import METHODS, solve
from pctsp.problem.errors import InputError
from pctsp.problem.evaluation import evaluate
from pctsp.problem.instance import Instance
from pctsp.problem.priority import PriorityInstance
from pctsp.problem.result import Progress, Result, Status, StopReason

__version__ = "0.1.0"

__all__ = [
    "METHODS",
    "InputError",
    "Instance",
    "PriorityInstance",
    "Progress",
    "Result",
    "Status",
    "StopReason",
    "evaluate",
    "solve",
]
