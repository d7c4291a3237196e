"""First tours for the TSPPP."""

import numpy as np
from scipy.optimize import linear_sum_assignment

from pctsp.problem.arrays import Floats, Ints
from pctsp.solvers.local_search.improver import Improver
from pctsp.solvers.normal import PriorityProblem
from pctsp.solvers.priority.heuristics.sequence import insert_best
from pctsp.solvers.run import Run


def by_insertion(costs: Floats, extras: Floats, run: Run) -> Ints:
    """The paper's: from a random node, always the insertion of greatest profit. `extras` is [node, position]."""
    order, pushed = np.r_[0, 1 + run.random.permutation(len(costs) - 1)], np.zeros(len(costs) + 1)
    for length in range(2, len(order)):
        if run.over():
            break
        insert_best(costs, extras, order, length, pushed)
    return order


def by_assignment(worth: Floats) -> Ints:
    """The order with the greatest sum of `worth[position, node]`, whatever the travel."""
    return np.r_[0, 1 + linear_sum_assignment(worth[1:, 1:], maximize=True)[1]]


def by_travel(problem: PriorityProblem, run: Run) -> list[Ints]:
    """Short tours, both ways round: one that ignores the prizes, and one that serves the two ends of the tour."""
    ends = problem.costs.copy()
    ends[0] += problem.extras[1].max() - problem.extras[1]
    ends[:, 0] += problem.extras[-1].max() - problem.extras[-1]
    ends[0, 0] = 0
    tours = []
    for costs in (problem.costs, ends) if problem.extras[[1, -1]].any() else (problem.costs,):
        plain = problem.without_prizes(costs)
        improver = Improver(plain, run.for_part(plain))
        improver.work(problem.size * min(2000, 20 * problem.size))
        tours += [improver.best, np.r_[0, improver.best[:0:-1]]]
    return tours
