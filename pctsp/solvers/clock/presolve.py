"""Narrows a problem on the clock to the nodes that some tour could visit, before any method sees it."""

import numpy as np

from pctsp.solvers.clock.reach import find_reach
from pctsp.solvers.normal import ClockProblem
from pctsp.solvers.normal.clock import normalise_clock
from pctsp.solvers.params import PRESOLVE
from pctsp.solvers.run import Run


def presolve(problem: ClockProblem, run: Run) -> None:
    """Narrows the run's problem and offers the tour with no stops, or proves that there is no tour."""
    if problem.has_driven_a_missing_leg:
        run.raise_bound(np.inf)
        return
    if run.remaining + PRESOLVE.grace_seconds > PRESOLVE.reach_seconds_per_edge * problem.size**2:
        by_day = [find_reach(problem, day).visitable for day in dict.fromkeys(problem.days)]
        visitable = np.any(by_day, axis=0)
        visitable[problem.sink] = all(each[problem.sink] for each in by_day)
        breaks_a_resource = (
            each.sum_over(visitable) < each.least or each.sum_over(problem.required) > each.most
            for each in problem.resources
        )
        if not visitable[problem.required].all() or any(breaks_a_resource):
            run.raise_bound(np.inf)
            return
        if not visitable.all():
            left_out = problem.nodes[~visitable].tolist()
            problem = normalise_clock(problem.instance, left_out)
            run.narrow(problem, np.flatnonzero(visitable))
    run.offer(problem.without_stops, "enumeration")
    if not problem.is_stop.any():
        run.raise_bound(np.inf)
