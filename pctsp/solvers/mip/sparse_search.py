"""What branch-and-cut, relax-and-fix and diving share: a priced root, and trees on the edges that it leaves open."""

import copy
import math

import numpy as np

from pctsp.problem.arrays import Mask
from pctsp.solvers.lp.certificate import Certificate, fixed_visits, promising_edges
from pctsp.solvers.lp.checked_tree import CheckedTree
from pctsp.solvers.lp.cuts import Cut, Edges, distinct_edges
from pctsp.solvers.lp.groups import without_inner_edges
from pctsp.solvers.lp.params import REGIONS
from pctsp.solvers.lp.region_branching import best_region
from pctsp.solvers.lp.root import Root
from pctsp.solvers.lp.separation.separator import Separator
from pctsp.solvers.lp.support import Point
from pctsp.solvers.lp.tree import Tree
from pctsp.solvers.mip.params import SPARSE, SPLIT
from pctsp.solvers.mip.primal_heuristic import PrimalHeuristic
from pctsp.solvers.reach import without_long_edges


class SparseSearch:
    """`subtours`, `combs` and `as_published` are as for a `Separator`."""

    def __init__(
        self, primal: PrimalHeuristic, subtours: str = "mincut", combs: str = "all", *, as_published: bool = False
    ) -> None:
        self.primal, self.run = primal, primal.run
        problem = without_long_edges(primal.problem)
        self.problem = without_inner_edges(problem)
        self.separator = Separator(
            self.problem, self.run, subtours, combs, as_published=as_published, distances=problem.costs
        )
        self.point: Point | None = None  # the solution of the relaxation
        self.may_split = False  # the caller splits the instance on regions, so the root need not be finished
        self._root_bound = 0.0
        self._solved: tuple[Edges, list[Cut]] | None = None  # what a branch's relaxation starts from
        self._paused: Root | None = None
        self.run.details.update(cuts=self.separator.counts, nodes=0)

    @property
    def edges_for_proof(self) -> int:
        """The edges a node that a tree for a proof begins with, at most."""
        unguided = not self.primal.active and self.problem.size >= SPARSE.unguided_from
        return min(
            SPARSE.unguided_edges_per_node if unguided else SPARSE.edges_per_node,
            2 + SPARSE.most_edges // self.problem.size,
        )

    @property
    def paused(self) -> bool:
        """Whether the root has only stopped to let other branches catch up."""
        return self._paused is not None

    def for_branch(self, separator: Separator) -> "SparseSearch":
        """The search among the tours that a branch's separator allows. Its root is still to be solved."""
        branch = copy.copy(self)
        branch.separator = separator
        return branch

    def solve_root(self, beyond: float = math.inf) -> Certificate | None:
        """Subtour cuts, a turn for the local search with what the LP knows, then combs. None if the run is over.

        `beyond` bounds the tours outside this branch.
        """
        run, primal = self.run, self.primal
        with run.phase("Root relaxation"):
            if run.over():
                return None
            root = self._paused or Root(self.separator, primal.near, primal.improver.best, self._solved)
            root.on_round, root.beyond = primal.turn, beyond
            root.should_branch = self._should_split if self.may_split else None
            certificate = root.tighten(combs=-1, patience=SPARSE.subtour_patience, pause_above=self._lead(beyond))
            self._paused = root if root.paused else None
            if certificate is None or root.paused:
                return certificate
            if root.point is not None and not run.over() and not root.is_closed(certificate):
                primal.guide(certificate, root.point)
                if not root.wants_branching:
                    patience = (
                        SPARSE.comb_patience if self.problem.size < SPARSE.large_from else SPARSE.large_comb_patience
                    )
                    certificate = root.tighten(combs=SPARSE.comb_tries, patience=patience) or certificate
        self.point, self._solved = root.point, (root.lp.edges, certificate.cuts)
        self._root_bound = min(certificate.bound, run.value)
        if run.trace and root.point is not None:
            run.step("root", bound=certificate.bound, support=root.point.edges())
        return None if run.over() else certificate

    def large_region(self, certificate: Certificate) -> Mask | None:
        """A region on which to split this branch before any tree is built, if that tree would be large."""
        if not self.may_split or self.point is None:
            return None
        if (start := self._undecided_start(self.point)) is not None:
            return start
        if (region := self._region(self.point, SPLIT.share)) is None:
            return None
        _, beyond = promising_edges(self.problem, certificate, self.run.cutoff, SPLIT.above_edges * self.problem.size)
        return region if beyond < math.inf else None

    def _lead(self, beyond: float) -> float:
        """The bound at which a large branch lets the others catch up, since the least of all is what the user sees."""
        if self.problem.size < SPLIT.pause_from or not beyond < self.run.value < math.inf:
            return math.inf
        return beyond + SPLIT.most_lead * (self.run.value - beyond)

    def _should_split(self, point: Point, value: float) -> bool:
        return value < (1 - SPLIT.early_gap) * self.run.value and self._region(point, SPLIT.early_share) is not None

    def _region(self, point: Point, share: float) -> Mask | None:
        return best_region(self.separator.distances, point, SPLIT.score + share * point.y.sum())

    def _undecided_start(self, point: Point) -> Mask | None:
        """The most visited of the partly visited neighbours of a dummy depot, whose few legs all cost nothing.

        A generalised TSP is written so, and its relaxation may begin at one node of a group and end at another.
        """
        legs = self.problem.costs[0]
        linked = np.isfinite(legs)
        if not self.separator.groups or legs[linked].any() or linked.mean() > SPLIT.most_starts:
            return None
        visits = point.y * (linked & (np.minimum(point.y, 1 - point.y) > REGIONS.least_share))
        return np.arange(len(legs)) == visits.argmax() if visits.any() else None

    def aim(self, share: float) -> float:
        """A target this share of the way from the root's bound to the best tour."""
        run, step = self.run, self.problem.step
        if run.tour is None:
            return run.cutoff
        hope = max(run.bound, self._root_bound + share * (run.value - self._root_bound))
        return min(run.cutoff, step * math.floor(hope / step) + 2 * run.margin if step else hope)

    def edges(self, certificate: Certificate, target: float, per_node: int) -> tuple[Edges, float]:
        """The edges that a tour within `target` could use, if not too many, and a bound on tours with any other."""
        problem, run, tour = self.problem, self.run, self.run.tour
        edges, beyond = promising_edges(problem, certificate, target, per_node * problem.size)
        if run.trace:
            run.step("elimination", bound=certificate.bound, kept=len(edges), target=run.shown(target))
        if tour is not None and len(tour) > 2 and run.value <= target:
            tails, heads = np.r_[edges.tails, tour], np.r_[edges.heads, np.roll(tour, -1)]
            edges = Edges(problem.size, *distinct_edges(problem, tails, heads))
        return edges, min(beyond, target) if target < run.cutoff else beyond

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

    def checked_tree(self, certificate: Certificate, edges: Edges, target: float) -> CheckedTree:
        """The same search with numerically safe bounds, for amounts at which SCIP is too imprecise."""
        tree = CheckedTree(self.separator, edges, *fixed_visits(certificate, target), certificate.cuts)
        tree.on_point = self.primal.turn
        return tree
