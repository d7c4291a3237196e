"""The models that Pureza, Morabito and Luna compare.

x[k, i] is 1 if node i is at position k; the depot is at 0 and at n. f[k, i, j] is the leg from position k to k + 1.
"""

import numpy as np
from pyscipopt.scip import Expr, Term

from pctsp.problem.arrays import Floats, Ints
from pctsp.solvers.lp.scip import Scip
from pctsp.solvers.mip.compact import Compact, refuse_if_large, search
from pctsp.solvers.normal import PriorityProblem
from pctsp.solvers.run import Run


def transshipment(problem: PriorityProblem, run: Run) -> None:
    """TF, rows 7 to 12. The last two make each leg pay its direct arc, even where a detour is cheaper."""
    model, x = _positions("tf", problem)
    size = problem.size
    f = model.variables(np.broadcast_to(_arc_costs(problem), (size, size, size)), integer=False, upper=np.inf)
    arriving, leaving = f.transpose(0, 2, 1).reshape(-1, size), f.reshape(-1, size)
    model.equal((1, x[:-1].ravel()), (1, arriving), (-1, x[1:].ravel()), (-1, leaving), to=0)
    _couple(model, x, f)
    model.solve(run, x[:-1], _order)


def transportation(problem: PriorityProblem, run: Run) -> None:
    """TFr, rows 13 to 16: a leg leaves the node at one position, and enters the node at the next."""
    model, x = _positions("tfr", problem)
    f = model.variables(_leg_costs(problem), integer=False)
    model.equal((1, f.reshape(-1, problem.size)), (-1, x[:-1].ravel()), to=0)
    model.equal((1, f.transpose(0, 2, 1).reshape(-1, problem.size)), (-1, x[1:].ravel()), to=0)
    model.solve(run, x[:-1], _order)


def two_assignments(problem: PriorityProblem, run: Run) -> None:
    """KB-DFJ, rows 17 to 22: nodes to positions, and nodes to successors."""
    model, x = _positions("kb-dfj", problem)
    arcs = model.variables(_arc_costs(problem), integer=True)
    model.equal((1, arcs), to=1)
    model.equal((1, arcs.T), to=1)
    _couple(model, x, np.broadcast_to(arcs, (problem.size,) * 3))
    model.solve(run, x[:-1], _order)


def fox_gavish_graves(problem: PriorityProblem, run: Run) -> None:
    """FGG: three assignments over the legs, and each node is left one position after it is entered."""
    model, f = _legs("fgg", problem)
    for axis in range(3):
        model.equal((1, np.moveaxis(f, axis, 0)), to=1)
    when = np.arange(problem.size)[:, None]
    model.equal((when, f.transpose(1, 0, 2)[1:]), (-when, f.transpose(2, 0, 1)[1:]), to=1)
    model.solve(run, f, _order)


def picard_queyranne(problem: PriorityProblem, run: Run) -> None:
    """3PQ: a path through the layers of positions, which enters each node once."""
    model, f = _legs("3pq", problem)
    model.equal((1, f.transpose(2, 0, 1)), to=1)
    model.equal((1, f[:-1].transpose(0, 2, 1).reshape(-1, problem.size)), (-1, f[1:].reshape(-1, problem.size)), to=0)
    model.solve(run, f, _order)


def quadratic(problem: PriorityProblem, run: Run) -> None:
    """The quadratic assignment, rows 1 to 4. Its linear relaxation is of the usual linearisation of each product."""
    linear, x = _positions("qap", problem)
    _couple(linear, x, linear.variables(_leg_costs(problem), integer=False))
    linear.report_relaxation(run, problem.scale)

    model, x = _positions("qap", problem)
    legs = _leg_costs(problem)
    _couple(model, x, np.full(legs.shape, -1), where=np.isinf(legs))
    travel = model.variables(np.ones(problem.size), integer=False, upper=np.inf)
    run.details["variables"] = model.size
    with Scip(run, problem.scale) as scip:
        if not model.build(scip):
            return
        for position, costs in enumerate(legs):
            if run.over():
                return
            here, there = ([scip.variables[column] for column in row] for row in x[position : position + 2])
            products = {Term(here[i], there[j]): costs[i, j] for i, j in np.argwhere(np.isfinite(costs)).tolist()}
            scip.model.addCons(problem.scale * (Expr(products) - scip.variables[travel[position]]) <= 0)
        search(scip, x[:-1], _order)


def _arc_costs(problem: PriorityProblem) -> Floats:
    return np.where(np.eye(problem.size, dtype=bool), np.inf, problem.costs)


def _position_costs(problem: PriorityProblem) -> Floats:
    costs = np.full((problem.size + 1, problem.size), np.inf)
    costs[1:-1, 1:], costs[[0, -1], 0] = -problem.extras[1:, 1:], 0
    return costs


def _leg_costs(problem: PriorityProblem) -> Floats:
    possible = np.isfinite(_position_costs(problem))
    return np.where(possible[:-1, :, None] & possible[1:, None, :], _arc_costs(problem), np.inf)


def _positions(name: str, problem: PriorityProblem) -> tuple[Compact, Ints]:
    refuse_if_large(name, problem.size, lambda size: size**3, "terms")
    model = Compact()
    x = model.variables(_position_costs(problem), integer=True)
    model.equal((1, x), to=1)
    model.equal((1, x.T[1:]), to=1)
    return model, x


def _legs(name: str, problem: PriorityProblem) -> tuple[Compact, Ints]:
    refuse_if_large(name, problem.size, lambda size: size**3)
    model = Compact()
    return model, model.variables(_leg_costs(problem) + _position_costs(problem)[1:, None, :], integer=True)


def _couple(model: Compact, x: Ints, legs: Ints, where: np.ndarray | bool = True) -> None:
    """legs[k, i, j] >= x[k, i] + x[k + 1, j] - 1. Where there is no such leg, the two cannot follow each other."""
    k, i, j = np.nonzero((x[:-1, :, None] >= 0) & (x[1:, None, :] >= 0) & ~np.eye(x.shape[1], dtype=bool) & where)
    model.rows((1, legs[k, i, j]), (-1, x[k, i]), (-1, x[k + 1, j]), least=-1)


def _order(chosen: Ints) -> Ints:
    """From the indices of the variables that are 1, which begin with position and node."""
    return chosen[:, 1].copy()
