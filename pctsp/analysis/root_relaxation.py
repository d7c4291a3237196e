"""The root relaxation alone, to compare ways of separating as Khodamoradi and Krishnamurti do."""

import math
from dataclasses import dataclass

from pctsp.method_options import SEPARATION
from pctsp.methods import TIME_LIMIT
from pctsp.problem.errors import InputError
from pctsp.problem.instance import Instance
from pctsp.problem.options import Option
from pctsp.solvers.normal import PrizeProblem, normalise
from pctsp.solvers.outcome import settle_at_once
from pctsp.solvers.run import Run

COMBS = Option("combs", False, "Whether to add the combs of the odd-component heuristic.")


@dataclass(frozen=True)
class RootRelaxation:
    bound: float | None  # unrounded, in the instance's own sense; None if there is no tour, or time ran out first
    cuts: dict[str, int]  # how many of each kind were added
    seconds: float
    finished: bool  # no further cut was found; otherwise the bound is valid, but not the relaxation's value


def root_relaxation(
    instance: Instance, separation: str = "mincut", combs: bool = False, time_limit: float | None = 60
) -> RootRelaxation:
    """Solves the LP with the subtour cuts that `separation` finds: "mincut", "lp" or "shrinking"."""
    if not isinstance(instance, Instance):
        raise InputError("The root relaxation is for PCTSP instances.")
    separation, combs = SEPARATION.checked(separation), COMBS.checked(combs)
    limit = math.inf if time_limit is None else TIME_LIMIT.checked(time_limit)
    # Importing compiles the kernels, which `import pctsp` must not wait for.
    from pctsp.solvers.lp.root import plain_root

    problem = normalise(instance)
    assert isinstance(problem, PrizeProblem)
    short = Run(problem)
    if settle_at_once(instance, short):
        return RootRelaxation(short.shown(short.value), {}, short.seconds, True)
    run = Run(problem, limit)
    bound, cuts = plain_root(problem, run, separation, combs)
    return RootRelaxation(run.shown(round(min(bound, short.value), 9)), cuts, run.seconds, run.seconds < limit)
