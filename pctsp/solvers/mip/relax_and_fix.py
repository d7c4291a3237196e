"""Relax-and-fix (Clímaco, Simonetti and Rosseti, Algorithm 1): whole visits, fractional edges, fixed one by one."""

from typing import Any, NamedTuple

import numpy as np

from pctsp.problem.arrays import Floats
from pctsp.solvers.lp.relaxation import Certificate
from pctsp.solvers.lp.root import fixed_visits
from pctsp.solvers.lp.rounding import whole_tour
from pctsp.solvers.lp.separation.separator import Separator
from pctsp.solvers.lp.support import Point
from pctsp.solvers.lp.tree import FRACTIONAL, Tree
from pctsp.solvers.mip.primal_heuristic import PrimalHeuristic
from pctsp.solvers.mip.sparse_search import SparseSearch
from pctsp.solvers.mip.visit_search import VisitSearch
from pctsp.solvers.normal import PrizeProblem
from pctsp.solvers.run import Run

EDGES_PER_NODE = 3


class Fixing(NamedTuple):
    tail: int
    head: int
    to: int
    reversed: bool = False


def least_fractional(point: Point, costs: Floats) -> int | None:
    """The fractional edge that is nearest to 0 or 1, and among those the cheapest."""
    distance = np.minimum(point.x, 1 - point.x)
    open_edges = np.flatnonzero(distance > FRACTIONAL)
    order = np.lexsort((costs[point.tails, point.heads][open_edges], distance[open_edges].round(6)))
    return int(open_edges[order[0]]) if len(order) else None


class Pass:
    """One pass of Algorithm 1 on the edges of tours within `target`. A fixing above `limit` is infeasible."""

    def __init__(self, search: SparseSearch, certificate: Certificate, target: float, limit: float) -> None:
        self.search, self.run, self.limit = search, search.run, limit
        self.edges, self.beyond = search.edges(certificate, target, EDGES_PER_NODE)
        self.visits, self.cuts = fixed_visits(certificate, target), certificate.cuts
        self.fixings: list[Fixing] = []

    def first_solve(self) -> tuple[Point, float] | None:
        """The paper's P2, which bounds the instance. None if it has no solution, or none was found in time."""
        with Tree(self.search.separator, self.edges, *self.visits, self.cuts, whole_edges=False) as tree:
            tree.follows_best = False
            tree.limit_objective(self.limit)
            tree.search(self.beyond, self.run.remaining / 2)
            if not tree.model.getNSols() or tree.best_value > self.limit:
                return None
            point = tree.point(tree.model.getBestSol())
            self.cuts = [cut for cut in self.cuts + tree.added if cut.slack(point) < 0.5]
            return point, tree.best_value

    def recover(self) -> bool:
        """Reverses the last fixing that has not been reversed. False if there is none."""
        while self.fixings and self.fixings[-1].reversed:
            self.fixings.pop()
        if self.fixings:
            last = self.fixings[-1]
            self.fixings[-1] = last._replace(to=1 - last.to, reversed=True)
            self.run.details["backtracks"] += 1
            if self.run.trace:
                self.run.step("reverse", edges=[(last.tail, last.head)], to=1 - last.to, dived=self.limit < np.inf)
        return bool(self.fixings)

    def to_a_tour(self, backtracks: float) -> float | None:
        """The value of the tour that it ends in, if it does before the run has made so many backtracks."""
        run, problem, solved = self.run, self.search.problem, self.first_solve()
        if solved is None:
            return None
        again, point = VisitSearch(self.search.separator, self.edges, self.visits, self.cuts), solved[0]
        while solved is not None or (not run.over() and run.details["backtracks"] < backtracks and self.recover()):
            if solved is not None:
                point, value = solved
                if not self.fix(point, value):
                    tour = whole_tour(point, problem.symmetric)
                    if tour is not None:
                        run.offer(tour)
                    return value
            solved = again.solve({fixing[:2]: fixing.to for fixing in self.fixings}, self.limit, np.rint(point.y))
        return None

    def fix(self, point: Point, value: float) -> bool:
        """Rounds one more edge. False if none is fractional."""
        run, costs = self.run, self.search.problem.costs
        edge = least_fractional(point, costs)
        if edge is None:
            if run.trace:
                run.step("whole", bound=value, support=point.edges())
            return False
        tail, head, x = point.edges()[edge]
        self.fixings.append(Fixing(tail, head, int(x >= 0.5 - FRACTIONAL)))
        run.details["fixings"] += 1
        if run.trace:
            facts: dict[str, Any] = {"x": x, "to": self.fixings[-1].to, "cost": float(costs[tail, head])}
            run.step("fix", bound=value, support=point.edges(), edges=[(tail, head)], **facts)
        return True


def solve(problem: PrizeProblem, run: Run, *, local_search: bool, backtracks: int) -> None:
    """With no backtracks, the paper's one pass. Otherwise one that aims low or matches the best tour, then better."""
    run.details.update(fixings=0, backtracks=0, passes=[])
    search = SparseSearch(Separator(problem, run, combs="none"), PrimalHeuristic(problem, run, active=local_search))
    certificate, passes = search.solve_root(), run.details["passes"]

    def make_pass(target: float) -> bool:
        if certificate is None or run.over():
            return False
        limit, most = (target, run.details["backtracks"] + backtracks) if backtracks else (np.inf, np.inf)
        with run.phase("Fixing"):
            value = Pass(search, certificate, target, limit).to_a_tour(most)
        if value is not None:
            passes.append(run.shown(round(value, 6)))
        return value is not None

    if not (backtracks and local_search and make_pass(search.aim(1 / 3))):
        make_pass(run.value + 1e-4 * problem.typical_cost)
    while backtracks and passes and make_pass(run.cutoff):
        pass
    if not passes and not run.proven and run.tour is not None:
        run.notes.append("The fixing did not end in a tour as good as this one, which it started from.")
