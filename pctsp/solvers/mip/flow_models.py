"""The compact prize-flow models. x[i, j] is 1 if the tour goes from i to j, and f[i, j] is the prize then on board."""

import math
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from pctsp.problem.arrays import Floats, Ints
from pctsp.solvers.local_search.improver import Improver
from pctsp.solvers.mip.auxiliary import shorten
from pctsp.solvers.mip.compact import NO_COLUMN, Compact, Terms, exact_sum, refuse_if_large
from pctsp.solvers.mip.compact_search import CompactSearch, report_relaxation
from pctsp.solvers.mip.params import FLOW_MODELS
from pctsp.solvers.normal import PrizeProblem
from pctsp.solvers.run import Run


def chaves(problem: PrizeProblem, run: Run, *, first_tour: bool = False) -> None:
    """Chaves and Lorena (2005), corrected: a skipped node takes its self-loop x[i, i]."""
    refuse_if_large("flow-chaves", problem.size, lambda size: 2 * size * size)
    costs, model = _arc_costs(problem), Compact()
    np.fill_diagonal(costs, np.where(problem.required, np.inf, problem.penalties))
    x = model.variables(costs, integer=True)
    model.equal((1, x), to=1)
    model.equal((1, x.T), to=1)
    arcs = np.where(np.eye(problem.size, dtype=bool), NO_COLUMN, x)
    _solve(problem, run, model, arcs, Visits(1, -1, x.diagonal()), first_tour)


def torres(problem: PrizeProblem, run: Run, *, first_tour: bool = False) -> None:
    """Torres and Brito, reconstructed from its outline: visit variables y in place of the self-loops."""
    refuse_if_large("flow-torres", problem.size, lambda size: 2 * size * size)
    model = Compact(exact_sum(problem.penalties))
    x, y = model.variables(_arc_costs(problem), integer=True), model.variables(-problem.penalties, integer=True)
    model.equal((1, y[problem.required]), to=1)
    model.equal((1, x), (-1, y), to=0)
    model.equal((1, x.T), (-1, y), to=0)
    _solve(problem, run, model, x, Visits(0, 1, y), first_tour)


class Visits(NamedTuple):
    """Node i is visited where `constant + factor * x[columns[i]]` is 1."""

    constant: int
    factor: int
    columns: Ints


def _arc_costs(problem: PrizeProblem) -> Floats:
    usable = np.isfinite(problem.costs) & (problem.costs <= problem.budget) & ~np.eye(problem.size, dtype=bool)
    return np.where(usable, problem.travel_weight * np.where(usable, problem.costs, 0), np.inf)


def _solve(problem: PrizeProblem, run: Run, model: Compact, arcs: Ints, visits: Visits, first_tour: bool) -> None:
    for resource in problem.resources:
        if resource.least > 0:
            _limit(model, visits, -np.minimum(resource.amounts, resource.least), -resource.least)
        if resource.travel and resource.most < math.inf:
            _limit(model, visits, resource.amounts, resource.most, (problem.costs, arcs))
        elif resource.sum_of_all > resource.most:
            _limit(model, visits, resource.amounts, resource.most)
    _connect(problem, model, arcs, visits)
    if first_tour:
        with run.phase("Local search"):
            Improver(problem, run).work(FLOW_MODELS.first_tour_effort * problem.size)
    report_relaxation(model, run)
    CompactSearch(model, run, arcs, _follow).solve()
    shorten(problem, run)


def _limit(model: Compact, visits: Visits, amounts: Floats, most: float, *terms: Terms) -> None:
    """The visited nodes' amounts, and the terms, sum to at most this once they are rounded to a float."""
    room = Fraction(most) + Fraction(math.ulp(most)) / 2 - visits.constant * exact_sum(amounts)
    model.limit((visits.factor * amounts, visits.columns), *terms, most=room, most_terms=2 * len(amounts))


def _connect(problem: PrizeProblem, model: Compact, arcs: Ints, visits: Visits) -> None:
    """Each visited node adds its load to the flow, which only the depot takes out."""
    loads = np.maximum(FLOW_MODELS.most_load * problem.prizes / (problem.prizes.max() or 1), FLOW_MODELS.least_load)[1:]
    carries = arcs != NO_COLUMN
    carries[0] = False
    f = model.variables(np.where(carries, 0, np.inf), integer=False, upper=loads.sum())
    model.equal((1, f[1:]), (-1, f.T[1:]), (-visits.factor * loads, visits.columns[1:]), to=visits.constant * loads)
    model.rows((1, f[carries]), (-loads.sum(), arcs[carries]), most=0)


def _follow(arcs: Ints) -> Ints:
    following, tour = dict(arcs.tolist()), [0]
    while following[tour[-1]] != 0:
        tour.append(following[tour[-1]])
    return np.array(tour)
