"""Cuts that follow from the budget."""

import numpy as np

from pctsp.problem.arrays import Floats
from pctsp.solvers.lp.cuts import Cut
from pctsp.solvers.lp.separation.params import RESOURCE_CUTS
from pctsp.solvers.normal import PrizeProblem
from pctsp.solvers.reach import SUM_ERROR


def most_visits_cuts(problem: PrizeProblem) -> list[Cut]:
    """Each visit takes its service and half of its two shortest legs, so only so many fit into the budget."""
    if problem.budget == np.inf or problem.size > RESOURCE_CUTS.most_visits_up_to:
        return []
    least = problem.service + _shortest_legs(problem) / 2
    optional = np.flatnonzero(~problem.required)
    room = problem.budget * (1 + SUM_ERROR) - least[problem.required].sum()
    most = int(np.searchsorted(np.cumsum(np.sort(least[optional])), room, side="right"))
    return [Cut("cover", (), optional, -1.0, -float(most))]


def _shortest_legs(problem: PrizeProblem) -> Floats:
    """For each node, the least that the two legs of a visit cost together."""
    costs = problem.costs.copy()
    np.fill_diagonal(costs, np.inf)
    if problem.symmetric:
        return np.partition(costs, 1, axis=1)[:, :2].sum(axis=1)
    return costs.min(axis=1) + costs.min(axis=0)
