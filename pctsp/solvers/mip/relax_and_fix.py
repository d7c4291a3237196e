"""Relax-and-fix (Clímaco, Simonetti and Rosseti, Algorithm 1): whole visits, fractional edges, fixed one by one."""

from typing import Any, NamedTuple

import numpy as np

from pctsp.problem.arrays import Floats, Ints
from pctsp.solvers.lp.certificate import Certificate, fixed_visits
from pctsp.solvers.lp.rounding import whole_tour
from pctsp.solvers.lp.support import FRACTIONAL, Point
from pctsp.solvers.lp.tree import Tree
from pctsp.solvers.mip.auxiliary import shorten
from pctsp.solvers.mip.params import RELAX_AND_FIX
from pctsp.solvers.mip.primal_heuristic import PrimalHeuristic
from pctsp.solvers.mip.sparse_search import SparseSearch
from pctsp.solvers.mip.visit_search import VisitSearch
from pctsp.solvers.normal import PrizeProblem
from pctsp.solvers.run import Run

FIXING = "fixing"  # what finds this method's own tours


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
        per_node = search.edges_for_proof if search.separator.as_published else RELAX_AND_FIX.edges_per_node
        self.edges, self.beyond = search.edges(certificate, target, per_node)
        self.visits, self.cuts = fixed_visits(certificate, target), certificate.cuts
        self.fixings: list[Fixing] = []

    def first_solve(self) -> tuple[Point, float] | None:
        """The paper's P2, which bounds the instance. None if it has no solution, or none was found in time."""
        with Tree(self.search.separator, self.edges, *self.visits, self.cuts, whole_edges=False) as tree:
            tree.follows_best = False
            tree.limit_objective(self.limit)
            share = (
                RELAX_AND_FIX.published_first_share if self.search.separator.as_published else RELAX_AND_FIX.first_share
            )
            tree.search(self.beyond, share * self.run.remaining)
            if tree.failed or not tree.model.getNSols() or tree.best_value > self.limit:
                return None
            point = tree.point(tree.model.getBestSol())
            self.cuts = [cut for cut in self.cuts + tree.added if cut.slack(point) < RELAX_AND_FIX.most_cut_slack]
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

    def to_a_tour(self, backtracks: float) -> Ints | None:
        """The tour that it ends in, if it does before the run has made so many backtracks."""
        run, problem, solved = self.run, self.search.problem, self.first_solve()
        if solved is None:
            return None
        point, value = solved
        again = VisitSearch(self.search.separator, self.edges, self.visits, self.cuts, abs(value))
        while solved is not None or (not run.over() and run.details["backtracks"] < backtracks and self.recover()):
            if solved is not None:
                point, value = solved
                if not self.fix(point, value):
                    tour = whole_tour(point, problem.symmetric)
                    if tour is not None and problem.value(tour) < np.inf:
                        return tour
                    if not self.recover():  # the rows let through a tour that breaks a rule by a hair
                        return None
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


def solve(problem: PrizeProblem, run: Run, *, local_search: bool, backtracks: int, as_published: bool = False) -> None:
    """With no backtracks, the paper's one pass. Otherwise one that aims low or matches the best tour, then better."""
    run.details.update(fixings=0, backtracks=0, passes=[])
    if as_published:
        _solve_as_published(problem, run)
        return
    search = SparseSearch(PrimalHeuristic(problem, run, active=local_search), combs="none")
    search.separator.conditional = False  # a pass may only have to match the best tour
    certificate = search.solve_root()

    def make_pass(target: float) -> bool:
        if certificate is None or run.over():
            return False
        limit, most = (target, run.details["backtracks"] + backtracks) if backtracks else (np.inf, np.inf)
        before = run.value
        with run.phase("Fixing"):
            tour = Pass(search, certificate, target, limit).to_a_tour(most)
        if tour is None:
            return False
        _finish_pass(run, tour)
        return run.value < before

    if not (backtracks and local_search and make_pass(search.aim(RELAX_AND_FIX.first_aim))):
        make_pass(_just_above_the_best(run))
    while backtracks and run.details["passes"] and make_pass(run.cutoff):
        pass
    _note_source_of_tour(run)
    shorten(problem, run)


def _solve_as_published(problem: PrizeProblem, run: Run) -> None:
    """One pass, in a run of its own, so that no tour met on the way takes the place of the one that it ends in."""

    def over() -> bool:
        run.raise_bound(part.bound)
        return run.over()

    part = run.for_part(problem, over, shares_tours=False)
    part.trace, part.details, part.ends_at_proof = run.trace, dict(run.details), False
    with run.phase("Fixing"):
        search = SparseSearch(PrimalHeuristic(problem, part, active=False), as_published=True)
        certificate = search.solve_root()
        tour = None
        if certificate is not None and certificate.bound < np.inf:
            tour = Pass(search, certificate, _just_above_the_best(part), np.inf).to_a_tour(np.inf)
    found_by = part.details.pop("found_by", "")
    run.details.update(part.details)
    if tour is not None:
        _finish_pass(run, tour)
    elif part.tour is not None:
        run.offer(part.tour, found_by)
    run.raise_bound(part.bound)
    _note_source_of_tour(run)


def _just_above_the_best(run: Run) -> float:
    """A target that the best tour itself meets, whatever the rounding."""
    return run.value + 10 * run.margin


def _finish_pass(run: Run, tour: Ints) -> None:
    run.offer(tour, FIXING)
    run.details["passes"].append(run.shown(round(run.problem.value(tour), 6)))
    if run.tour is not None and np.array_equal(run.tour, tour):
        run.details["found_by"] = FIXING


def _note_source_of_tour(run: Run) -> None:
    passes, found_by = run.details["passes"], run.details.get("found_by")
    if run.tour is None or found_by == FIXING:
        return
    if not passes and not run.proven:
        run.notes.append(f"The fixing did not end in a tour as good as this one, which came from {found_by}.")
    elif passes and run.shown(round(run.value, 6)) not in passes:
        run.notes.append(f"The fixing ended at {passes[-1]:.10g}. This better tour came from {found_by}.")
