"""Prize-collecting travelling salesman problems: read or build an instance, solve it, and get a tour.

The names here are the public interface. What docs/python.md does not list is internal, and may change.
"""

from pctsp.formats.reading import read
from pctsp.formats.samples import load_sample
from pctsp.formats.tours import write_tour
from pctsp.formats.writing import write
from pctsp.methods import METHODS, solve
from pctsp.problem.errors import InputError
from pctsp.problem.evaluation import evaluate
from pctsp.problem.generators import generate
from pctsp.problem.instance import Instance
from pctsp.problem.priority import PriorityInstance
from pctsp.problem.prize_rules import with_prizes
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
    "generate",
    "load_sample",
    "read",
    "solve",
    "with_prizes",
    "write",
    "write_tour",
]
