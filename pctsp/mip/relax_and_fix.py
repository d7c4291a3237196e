"""Relax-and-fix (Clímaco, Simonetti and Rosseti, Algorithm 1): whole visits, fractional edges, fixed one by one."""

from typing import Any, NamedTuple

import numpy as np

from pctsp.mip.partner import Partner
from pctsp.mip.relaxation import Certificate
from pctsp.mip.root import fixed_visits
from pctsp.mip.separation import Separator
from pctsp.mip.sparse_search import SparseSearch
from pctsp.mip.support import Point
from pctsp.mip.tree import FRACTIONAL, Tree
from pctsp.problem.arrays import Floats
from pctsp.problem.normal import PrizeProblem
from pctsp.problem.run import Run


class Fixing(NamedTuple):
    tail: int
    head: int
    to: int
    value: float  # of the relaxation before it
    reversed: bool = False


def least_fractional(point: Point, costs: Floats) -> int | None:
    """The fractional edge that is nearest to 0 or 1, and among those the cheapest."""
    distance = np.minimum(point.x, 1 - point.x)
    open_edges = np.flatnonzero(distance > FRACTIONAL)
    order = np.lexsort((costs[point.tails, point.heads][open_edges], distance[open_edges].round(6)))
    return int(open_edges[order[0]]) if len(order) else None


class RelaxAndFix:
    def __init__(self, search: SparseSearch, certificate: Certificate) -> None:
        self.search, self.run = search, search.run
        # The best tour stays within the model, so that the first dive can end as the paper's does.
        target = self.run.value + 1e-6 * search.problem.typical_cost
        self.edges, self.beyond = search.edges(certificate, target)
        self.visits, self.cuts = fixed_visits(certificate, target), certificate.cuts
        self.fixings: list[Fixing] = []
        self.dived = False  # from then on, a fixing that cannot beat the best tour counts as infeasible

    def solve_relaxed(self) -> tuple[Point, float] | None:
        """The paper's P2 under the fixings so far. None if it has no solution, or none was found in time."""
        run, started = self.run, self.run.seconds
        with Tree(self.search.separator, self.edges, *self.visits, self.cuts, whole_edges=False) as tree:
            tree.follows_best = self.dived
            for fixing in self.fixings:
                tree.model.fixVar(tree.edge_variable(fixing.tail, fixing.head), fixing.to)
            if not self.fixings:
                tree.on_pause = lambda: run.raise_bound(min(tree.bound, self.beyond))
            finished = tree.optimize(run.remaining / 2)
            if not self.fixings:
                run.raise_bound(min(tree.bound, self.beyond))
            if not tree.model.getNSols() or (self.dived and tree.best_value > run.cutoff):
                return None
            point, value = tree.point(tree.model.getBestSol()), tree.best_value
            self.cuts = [cut for cut in self.cuts + tree.added if cut.slack(point) < 0.5]
        if not finished or 5 * (run.seconds - started) > run.remaining:
            # There is no time to choose the visits again at each fixing.
            self.visits = (np.rint(point.y), np.rint(point.y))
        return point, value

    def recover(self) -> bool:
        """Reverses the last fixing whose other side may still hold a better tour. False if there is none."""
        while self.fixings:
            last = self.fixings.pop()
            if not last.reversed and not (self.dived and last.value > self.run.cutoff):
                self.fixings.append(last._replace(to=1 - last.to, reversed=True))
                if self.run.trace:
                    self.run.step("reverse", edges=[(last.tail, last.head)], to=1 - last.to, dived=self.dived)
                return True
        return False

    def dive(self, backtracks: int) -> None:
        run, costs = self.run, self.search.problem.costs
        while not run.over():
            solved = self.solve_relaxed()
            edge = None if solved is None else least_fractional(solved[0], costs)
            if solved is not None and edge is not None:
                point, value = solved
                tail, head, x = point.edges()[edge]
                self.fixings.append(Fixing(tail, head, int(x >= 0.5 - FRACTIONAL), value))
                run.details["fixings"] += 1
                if run.trace:
                    facts: dict[str, Any] = {"x": x, "to": self.fixings[-1].to, "cost": float(costs[tail, head])}
                    run.step("fix", bound=value, support=point.edges(), edges=[(tail, head)], **facts)
                continue
            if solved is not None and not self.dived:
                self.dived, run.details["first_dive"] = True, run.shown(solved[1])
                if run.trace:
                    run.step("whole", bound=solved[1], support=solved[0].edges())
            if (self.dived and run.details["backtracks"] >= backtracks) or not self.recover():
                return
            run.details["backtracks"] += 1


def solve(problem: PrizeProblem, run: Run, *, local_search: bool, backtracks: int) -> None:
    run.details.update(fixings=0, backtracks=0)
    search = SparseSearch(Separator(problem, run, combs="none"), Partner(problem, run, active=local_search))
    certificate = search.solve_root()
    if certificate is not None:
        method = RelaxAndFix(search, certificate)
        with run.phase("Fixing"):
            method.dive(backtracks)
        if method.dived:
            return
    if not run.proven and run.tour is not None:
        run.notes.append("The fixing did not reach a tour of its own, so this is the tour that it started from.")
