"""First tours for the TSPPP."""

import numpy as np
from scipy.optimize import linear_sum_assignment

from pctsp.problem.arrays import Floats, Ints
from pctsp.solvers.local_search.improver import Improver
from pctsp.solvers.normal import PriorityProblem
from pctsp.solvers.priority.heuristics.insertion import insert_best
from pctsp.solvers.priority.heuristics.sequence import Sequence
from pctsp.solvers.priority.params import STARTS
from pctsp.solvers.run import Run


def by_insertion(sequence: Sequence, run: Run) -> Ints:
    """The paper's construction, which starts at a random node and always makes the insertion of greatest profit."""
    size = len(sequence.position)
    order, pushed = np.r_[0, 1 + run.random.permutation(size - 1)], np.zeros(size + 1)
    for length in range(2, size):
        if run.over():
            break
        insert_best(sequence.legs, sequence.extras, order, length, pushed)
    return order


def time_for_assignment(run: Run) -> bool:
    return STARTS.assignment_seconds * run.problem.size**3 < run.remaining + STARTS.short_delay


def by_assignment(worth: Floats) -> Ints:
    """The order with the greatest sum of `worth[position, node]`, whatever the travel."""
    return np.r_[0, 1 + linear_sum_assignment(worth[1:, 1:], maximize=True)[1]]


def by_travel(problem: PriorityProblem, run: Run) -> list[Ints]:
    """Short tours, both ways round: one that ignores the prizes, and one that serves the two ends of the tour."""
    problems = [problem.without_prizes(problem.costs)]
    if problem.extras[[1, -1]].any():
        costs = problem.costs.copy()
        costs[0] += problem.extras[1].max() - problem.extras[1]
        costs[:, 0] += problem.extras[-1].max() - problem.extras[-1]
        costs[0, 0] = 0
        problems.append(problem.without_prizes(costs))
    tours = []
    for plain in problems:
        if run.over():
            break
        improver = Improver(plain, run.for_part(plain))
        improver.work(problem.size * min(STARTS.most_work_per_node, STARTS.work_per_pair * problem.size))
        tours += [improver.best, np.r_[0, improver.best[:0:-1]]]
    return tours
