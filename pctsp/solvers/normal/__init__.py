"""The forms that solvers see: a tour from node 0, always minimised, with no forbidden node."""

from pctsp.problem.evaluation import AnyInstance
from pctsp.problem.priority import PriorityInstance
from pctsp.solvers.normal.clock import ClockProblem, normalise_clock
from pctsp.solvers.normal.form import NormalForm
from pctsp.solvers.normal.priority import PriorityProblem, normalise_priority
from pctsp.solvers.normal.prize import PrizeProblem, normalise_prize

__all__ = ["ClockProblem", "NormalForm", "PriorityProblem", "PrizeProblem", "normalise"]


def normalise(instance: AnyInstance, *, on_clock: bool = False) -> PrizeProblem | PriorityProblem | ClockProblem:
    """With `on_clock`, a PCTSP gets the form that holds every rule, those that depend on order too."""
    if isinstance(instance, PriorityInstance):
        return normalise_priority(instance)
    return normalise_clock(instance) if on_clock else normalise_prize(instance)
