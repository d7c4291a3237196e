"""What branch-and-cut, relax-and-fix and diving share: a priced root, and trees on the edges that it leaves open."""

import math

from pctsp.solvers.lp.cuts import Edges
from pctsp.solvers.lp.relaxation import Certificate
from pctsp.solvers.lp.root import Root, fixed_visits, promising_edges, with_tour
from pctsp.solvers.lp.separation.separator import Separator
from pctsp.solvers.lp.support import Point
from pctsp.solvers.lp.tree import Tree
from pctsp.solvers.mip.primal_heuristic import PrimalHeuristic


class SparseSearch:
    def __init__(self, separator: Separator, primal: PrimalHeuristic) -> None:
        self.separator, self.primal = separator, primal
        self.problem, self.run = separator.problem, separator.run
        self._root_bound = 0.0
        self.run.details.update(cuts=separator.counts, nodes=0)

    def solve_root(self) -> Certificate | None:
        """Subtour cuts, a turn for the local search with what the LP knows, then combs. None if the run is over."""
        run, primal = self.run, self.primal
        with run.phase("Root relaxation"):
            if run.over():
                return None
            root = Root(self.separator, primal.improver.graph.near, primal.improver.best)
            root.on_round = primal.turn
            certificate = root.tighten(combs=-1, patience=0.01)
            if certificate is None or root.point is None:
                return None
            if not run.over():
                primal.guide(certificate, root.point)
                certificate = root.tighten(combs=2, patience=0.05 if self.problem.size < 1500 else 0.005) or certificate
        self._root_bound = min(certificate.bound, run.value)
        if run.trace:
            run.step("root", bound=certificate.bound, support=root.point.edges())
        return None if run.over() else certificate

    def aim(self, share: float) -> float:
        """A target this share of the way from the root's bound to the best tour."""
        run = self.run
        if run.tour is None:
            return run.cutoff
        hope = max(run.bound, self._root_bound + share * (run.value - self._root_bound))
        return min(run.cutoff, math.floor(hope) + 0.01 if self.problem.whole else hope)

    def edges(self, certificate: Certificate, target: float, per_node: int = 8) -> tuple[Edges, float]:
        """The edges that a tour within `target` could use, if not too many, and a bound on tours with any other."""
        edges, beyond = promising_edges(self.problem, certificate, target, per_node * self.problem.size)
        if self.run.trace:
            self.run.step("elimination", bound=certificate.bound, kept=len(edges), target=self.run.shown(target))
        if self.run.tour is not None and len(self.run.tour) > 2 and self.run.value <= target:
            edges = with_tour(self.problem, edges, self.run.tour)
        return edges, min(beyond, target if target < self.run.cutoff else beyond)

    def tree(self, certificate: Certificate, edges: Edges, target: float) -> Tree:
        """A search for tours within `target`, which gives the local search its turns."""
        tree = Tree(self.separator, edges, *fixed_visits(certificate, target), certificate.cuts)
        tree.limit_objective(target)
        counted = 0

        def take_turn(point: Point) -> None:
            nonlocal counted
            before, counted = counted, tree.model.getNLPIterations() + tree.model.getNStrongbranchLPIterations()
            self.primal.turn(counted - before, point)

        tree.on_point = take_turn
        return tree
