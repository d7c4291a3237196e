import numpy as np
from pctsp.solvers.normal import ClockProblem
from pctsp.solvers.run import Run


def presolve_clock(problem: ClockProblem, run: Run) -> None:
    run.offer(np.array([0, problem.sink]), "enumeration")
    if problem.size == 2:
        run.raise_bound(np.inf)
