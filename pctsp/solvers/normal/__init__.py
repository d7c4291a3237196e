"""The forms that solvers see: a closed tour from node 0, always minimised, with no forbidden node."""

from pctsp.problem.evaluation import AnyInstance
from pctsp.problem.priority import PriorityInstance
from pctsp.solvers.normal.form import NormalForm
from pctsp.solvers.normal.priority import PriorityProblem, normalise_priority
from pctsp.solvers.normal.prize import PrizeProblem, normalise_prize

__all__ = ["NormalForm", "PriorityProblem", "PrizeProblem", "normalise"]


def normalise(instance: AnyInstance) -> PrizeProblem | PriorityProblem:
    return normalise_priority(instance) if isinstance(instance, PriorityInstance) else normalise_prize(instance)
