"""Guided diving (Clímaco, Simonetti and Rosseti, Algorithm 2): each tree node fixes an edge as the best tour has it."""

from typing import Any

import numpy as np
from pyscipopt import SCIP_RESULT, Branchrule

from pctsp.problem.arrays import Floats, Ints
from pctsp.solvers.lp.certificate import Certificate
from pctsp.solvers.lp.scip import callback
from pctsp.solvers.lp.support import FRACTIONAL, Point
from pctsp.solvers.lp.tree import Tree
from pctsp.solvers.mip.auxiliary import shorten
from pctsp.solvers.mip.params import DIVING
from pctsp.solvers.mip.primal_heuristic import PrimalHeuristic
from pctsp.solvers.mip.sparse_search import SparseSearch
from pctsp.solvers.normal import PrizeProblem
from pctsp.solvers.run import Run


def guide_values(point: Point, tour: Ints, symmetric: bool) -> Floats:
    """1 for each edge of the point that the tour uses."""
    following = np.full(len(point.y), -1)
    following[tour] = np.roll(tour, -1)
    used = (following[point.tails] == point.heads) | (symmetric & (following[point.heads] == point.tails))
    return used.astype(float)


class Diver(Branchrule):
    """Fixes one edge at each node, for the whole tree, and then leaves the node to SCIP's branching."""

    def __init__(self, tree: Tree, spared: set[tuple[int, int]], unguided: float) -> None:
        self.scip, self.spared, self.unguided = tree, spared, unguided
        self.fixed: list[tuple[int, int]] = []
        self._node = 0

    @callback()
    def branchexeclp(self, _: Any) -> int:
        tree, run, node = self.scip, self.scip.run, self.model.getCurrentNode().getNumber()
        if node == self._node or run.tour is None or run.value >= self.unguided:
            return SCIP_RESULT.DIDNOTRUN
        self._node, point = node, tree.point()
        guide, edges = guide_values(point, run.tour, tree.problem.symmetric), point.edges()
        nearest_first = np.argsort(np.abs(point.x - guide), kind="stable")
        for edge in nearest_first[np.minimum(point.x, 1 - point.x)[nearest_first] > FRACTIONAL]:
            tail, head, x = edges[edge]
            if (tail, head) in self.spared:
                continue
            if run.trace:
                facts = {"x": x, "to": int(guide[edge]), "depth": self.model.getDepth()}
                run.step("dive", tour=run.tour, bound=tree.lp_value, support=edges, edges=[(tail, head)], **facts)
            self.fixed.append((tail, head))
            variable = self.model.getTransformedVar(tree.variables[tree.edges.column(tail, head)])
            tighten = self.model.tightenVarLbGlobal if guide[edge] else self.model.tightenVarUbGlobal
            return SCIP_RESULT.CUTOFF if tighten(variable, guide[edge])[0] else SCIP_RESULT.REDUCEDDOM
        return SCIP_RESULT.DIDNOTRUN

    def branchexecps(self, _: Any) -> dict[str, int]:
        return {"result": SCIP_RESULT.DIDNOTRUN}


def dive(search: SparseSearch, certificate: Certificate, spared: set[tuple[int, int]], unguided: float) -> list[Any]:
    """One tree. Returns the edges that it fixed; what it finds after the first of them bounds nothing."""
    run = search.run
    per_node = search.edges_for_proof if search.separator.as_published else DIVING.edges_per_node
    edges, beyond = search.edges(certificate, run.cutoff, per_node)
    with search.tree(certificate, edges, run.cutoff) as tree:
        diver = Diver(tree, spared, unguided)
        tree.model.includeBranchrule(diver, "diver", "Guided diving", priority=10**6, maxdepth=-1, maxbounddist=1)
        tree.on_pause = lambda: None if diver.fixed else run.raise_bound(min(tree.bound, beyond))
        finished = tree.optimize()
        if not diver.fixed:
            run.raise_bound(min(tree.final_bound(finished), beyond))
    return diver.fixed


def solve(problem: PrizeProblem, run: Run, *, local_search: bool, retries: int, as_published: bool = False) -> None:
    """A dive ends where its fixings leave no better tour. The next releases them, and fixes only other edges."""
    run.details.update(fixings=0, dives=0)
    if as_published:
        local_search, retries = False, 0
    search = SparseSearch(PrimalHeuristic(problem, run, active=local_search), as_published=as_published)
    # A merely constructed tour is no guide; as in the paper, the dive then waits for the tree to find one.
    unguided = np.inf if local_search else run.value
    certificate = search.solve_root()
    spared: set[tuple[int, int]] = set()
    failures = 0
    while certificate is not None and failures <= retries and not run.over():
        before = run.value
        with run.phase("Diving"):
            fixed = dive(search, certificate, spared, unguided)
        run.details["fixings"] += len(fixed)
        run.details["dives"] += 1
        if not retries or not fixed:
            break
        spared.update(fixed)
        failures = 0 if run.value < before else failures + 1
        if run.trace:
            run.step("release", edges=fixed, improved=not failures)
    shorten(problem, run)
