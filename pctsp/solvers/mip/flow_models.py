"""The compact prize-flow models. x[i, j] is 1 if the tour goes from i to j, and f[i, j] is the prize then on board."""

import numpy as np

from pctsp.problem.arrays import Ints
from pctsp.solvers.lp.relaxation import prize_row
from pctsp.solvers.mip.compact import Compact, refuse_if_large
from pctsp.solvers.normal import PrizeProblem
from pctsp.solvers.run import Run


def chaves(problem: PrizeProblem, run: Run) -> None:
    """Chaves and Lorena (2005), corrected: a skipped node takes its self-loop x[i, i]."""
    refuse_if_large("flow-chaves", problem.size, lambda size: 2 * size * size)
    costs, model = problem.costs.copy(), Compact()
    np.fill_diagonal(costs, np.where(problem.required, np.inf, problem.penalties))
    x = model.variables(costs, integer=True)
    model.equal((1, x), to=1)
    model.equal((1, x.T), to=1)
    prizes, minimum = prize_row(problem)
    model.rows((prizes, x.diagonal()[None]), most=prizes.sum() - minimum)
    _connect(problem, run, model, x, x.diagonal(), skipping=True)


def torres(problem: PrizeProblem, run: Run) -> None:
    """Torres and Brito, reconstructed from its outline: visit variables y in place of the self-loops."""
    refuse_if_large("flow-torres", problem.size, lambda size: 2 * size * size)
    costs, model = problem.costs.copy(), Compact(problem.penalties.sum())
    np.fill_diagonal(costs, np.inf)
    x, y = model.variables(costs, integer=True), model.variables(-problem.penalties, integer=True)
    model.equal((1, y[problem.required]), to=1)
    model.equal((1, x), (-1, y), to=0)
    model.equal((1, x.T), (-1, y), to=0)
    prizes, minimum = prize_row(problem)
    model.rows((prizes, y[None]), least=minimum)
    _connect(problem, run, model, x, y, skipping=False)


def _connect(problem: PrizeProblem, run: Run, model: Compact, x: Ints, choice: Ints, *, skipping: bool) -> None:
    """Each visited node adds its prize to the flow, which only the depot takes out. Then solves the model."""
    # A node without a prize must load something too, or such nodes could form a subtour that carries no flow.
    loads = np.maximum(100 * problem.prizes / (problem.prizes.max() or 1), 1)[1:]
    arcs = np.where(np.eye(problem.size, dtype=bool), -1, x)
    carries = arcs >= 0
    carries[0] = False
    f = model.variables(np.where(carries, 0, np.inf), integer=False, upper=np.inf)
    model.equal((1, f[1:]), (-1, f.T[1:]), (loads if skipping else -loads, choice[1:]), to=loads if skipping else 0)
    model.rows((1, f[carries]), (-loads.sum(), arcs[carries]), most=0)
    model.solve(run, arcs, _follow)


def _follow(arcs: Ints) -> Ints:
    following, tour = dict(arcs.tolist()), [0]
    while following[tour[-1]] != 0:
        tour.append(following[tour[-1]])
    return np.array(tour)
