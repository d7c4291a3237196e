"""Cuts that follow from the budget."""

import numpy as np

from pctsp.problem.arrays import Floats
from pctsp.solvers.lp.cuts import Cut
from pctsp.solvers.normal import PrizeProblem
from pctsp.solvers.reach import PATH_ERROR

ROWS_AT_ONCE = 500  # so that a large matrix is never copied whole


def most_visits_cut(problem: PrizeProblem) -> Cut:
    """Each visit takes its service and half of its two shortest legs, so only so many fit into the budget."""
    least = problem.service + _shortest_legs(problem) / 2
    optional = np.flatnonzero(~problem.required)
    room = problem.budget * (1 + PATH_ERROR) - least[problem.required].sum()
    most = int(np.searchsorted(np.cumsum(np.sort(least[optional])), room, side="right"))
    return Cut("cover", (), optional, -1.0, -float(most))


def _shortest_legs(problem: PrizeProblem) -> Floats:
    """For each node, the least that the two legs of a visit cost together."""
    legs = []
    for first in range(0, problem.size, ROWS_AT_ONCE):
        nodes = np.arange(first, min(problem.size, first + ROWS_AT_ONCE))
        leaving = problem.costs[nodes]
        leaving[nodes - first, nodes] = np.inf
        if problem.symmetric:
            legs.append(np.partition(leaving, 1, axis=1)[:, :2].sum(axis=1))
        else:
            entering = problem.costs[:, nodes]
            entering[nodes, nodes - first] = np.inf
            legs.append(leaving.min(axis=1) + entering.min(axis=0))
    return np.concatenate(legs)
