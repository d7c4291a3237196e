"""The models that Pureza, Morabito and Luna compare.

x[k, i] is 1 if node i is at position k; the depot is at 0 and at n. f[k, i, j] is the leg from position k to k + 1.
"""

import numpy as np

from pctsp.problem.arrays import Floats, Ints, Mask
from pctsp.solvers.mip.compact import NO_COLUMN, Compact, refuse_if_large
from pctsp.solvers.mip.compact_search import CompactSearch, report_relaxation
from pctsp.solvers.normal import PriorityProblem
from pctsp.solvers.priority.heuristics.tabu import search_briefly
from pctsp.solvers.run import Run


def transshipment(problem: PriorityProblem, run: Run, *, first_tour: bool = False) -> None:
    """TF, rows 7 to 12. The last two make each leg pay its direct arc, even where a detour is cheaper."""
    model, x = _positions("tf", problem)
    size = problem.size
    f = model.variables(problem.leg_costs(), integer=False)
    arriving, leaving = f.transpose(0, 2, 1).reshape(-1, size), f.reshape(-1, size)
    model.equal((1, x[:-1].ravel()), (1, arriving), (-1, x[1:].ravel()), (-1, leaving), to=0)
    _couple(model, x, f)
    _solve(problem, run, model, x[:-1], first_tour)


def transportation(problem: PriorityProblem, run: Run, *, first_tour: bool = False) -> None:
    """TFr, rows 13 to 16: a leg leaves the node at one position, and enters the node at the next."""
    model, x = _positions("tfr", problem)
    f = model.variables(_possible_legs(problem), integer=False)
    model.equal((1, f.reshape(-1, problem.size)), (-1, x[:-1].ravel()), to=0)
    model.equal((1, f.transpose(0, 2, 1).reshape(-1, problem.size)), (-1, x[1:].ravel()), to=0)
    _solve(problem, run, model, x[:-1], first_tour)


def two_assignments(problem: PriorityProblem, run: Run, *, first_tour: bool = False) -> None:
    """KB-DFJ, rows 17 to 22: nodes to positions, and nodes to successors. An arc has one cost at all positions."""
    model, x = _positions("kb-dfj", problem)
    arcs = model.variables(problem.leg_costs()[0], integer=True)
    model.equal((1, arcs), to=1)
    model.equal((1, arcs.T), to=1)
    _couple(model, x, np.broadcast_to(arcs, (problem.size,) * 3))
    _solve(problem, run, model, x[:-1], first_tour)


def fox_gavish_graves(problem: PriorityProblem, run: Run, *, first_tour: bool = False) -> None:
    """FGG: three assignments over the legs, and each node is left one position after it is entered."""
    model, f = _legs("fgg", problem)
    for axis in range(3):
        model.equal((1, np.moveaxis(f, axis, 0)), to=1)
    when = np.arange(problem.size)[:, None]
    model.equal((when, f.transpose(1, 0, 2)[1:]), (-when, f.transpose(2, 0, 1)[1:]), to=1)
    _solve(problem, run, model, f, first_tour)


def picard_queyranne(problem: PriorityProblem, run: Run, *, first_tour: bool = False) -> None:
    """3PQ: a path through the layers of positions, which enters each node once."""
    model, f = _legs("3pq", problem)
    model.equal((1, f.transpose(2, 0, 1)), to=1)
    model.equal((1, f[:-1].transpose(0, 2, 1).reshape(-1, problem.size)), (-1, f[1:].reshape(-1, problem.size)), to=0)
    _solve(problem, run, model, f, first_tour)


def quadratic(problem: PriorityProblem, run: Run, *, first_tour: bool = False) -> None:
    """The quadratic assignment, rows 1 to 4. Its linear relaxation is of the usual linearisation of each product."""
    linear, x = _positions("qap", problem)
    costs = _possible_legs(problem)
    _couple(linear, x, linear.variables(costs, integer=False))

    model, x = _positions("qap", problem)
    products = model.variables(costs, integer=True)
    _couple(model, x, products, where=products == NO_COLUMN)
    k, i, j = np.nonzero(products != NO_COLUMN)
    model.products = np.column_stack((products[k, i, j], x[k, i], x[k + 1, j]))
    _solve(problem, run, model, x[:-1], first_tour, relaxed=linear)


def _solve(
    problem: PriorityProblem, run: Run, model: Compact, columns: Ints, first_tour: bool, relaxed: Compact | None = None
) -> None:
    """The indices of `columns` begin with position and node."""
    if first_tour:
        search_briefly(problem, run)
    report_relaxation(relaxed or model, run)
    CompactSearch(model, run, columns, lambda chosen: chosen[:, 1].copy()).solve()


def _place_costs(problem: PriorityProblem) -> Floats:
    """[position, node]; infinite where the node cannot be."""
    costs = np.full((problem.size + 1, problem.size), np.inf)
    costs[1:-1, 1:] = -problem.extras[1:, 1:]
    costs[[0, -1], 0] = 0
    return costs


def _possible_legs(problem: PriorityProblem) -> Floats:
    possible = np.isfinite(_place_costs(problem))
    return np.where(possible[:-1, :, None] & possible[1:, None, :], problem.leg_costs(), np.inf)


def _positions(name: str, problem: PriorityProblem) -> tuple[Compact, Ints]:
    refuse_if_large(name, problem.size, lambda size: size**3, "terms")
    model = Compact()
    x = model.variables(_place_costs(problem), integer=True)
    model.equal((1, x), to=1)
    model.equal((1, x.T[1:]), to=1)
    return model, x


def _legs(name: str, problem: PriorityProblem) -> tuple[Compact, Ints]:
    refuse_if_large(name, problem.size, lambda size: size**3)
    model = Compact()
    return model, model.variables(_possible_legs(problem) + _place_costs(problem)[1:, None, :], integer=True)


def _couple(model: Compact, x: Ints, legs: Ints, where: Mask | bool = True) -> None:
    """legs[k, i, j] >= x[k, i] + x[k + 1, j] - 1. Where there is no such leg, the two cannot follow each other."""
    exists = x != NO_COLUMN
    k, i, j = np.nonzero(exists[:-1, :, None] & exists[1:, None, :] & ~np.eye(x.shape[1], dtype=bool) & where)
    model.rows((1, legs[k, i, j]), (-1, x[k, i]), (-1, x[k + 1, j]), least=-1)
