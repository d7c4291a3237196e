"""The search tree: SCIP on a given list of edges, with our cuts added lazily."""

from collections.abc import Callable
from typing import Any

import numpy as np
from pyscipopt import SCIP_PARAMSETTING, SCIP_RESULT, Conshdlr, Variable

from pctsp.problem.arrays import Floats, Ints
from pctsp.solvers.lp.cuts import Cut, Edges
from pctsp.solvers.lp.relaxation import degree_rows, prize_row
from pctsp.solvers.lp.rounding import whole_tour
from pctsp.solvers.lp.scip import Scip, callback
from pctsp.solvers.lp.separation.prize_cuts import cover_cut
from pctsp.solvers.lp.separation.separator import Separator
from pctsp.solvers.lp.support import Point, point_of
from pctsp.solvers.lp.tracing import BranchTracer, trace_cuts

FRACTIONAL = 1e-5
PLAIN_ROUNDS = 2  # at each node, before the slower search for sturdy cuts
_SETTINGS = {
    "separating/zerohalf/freq": 10,
    "constraints/knapsack/sepafreq": 0,
    "conflict/enable": False,
    "misc/allowstrongdualreds": False,
    # SCIP's usual strong branching takes several times the iterations of all the other LPs together.
    "branching/relpscost/maxreliable": 1,
    "branching/relpscost/inititer": 50,
    "branching/relpscost/initcand": 10,
    "branching/relpscost/maxlookahead": 4,
    "presolving/maxrestarts": 0,
    "estimation/restarts/restartpolicy": "n",
    "separating/maxstallroundsroot": 10,
    "separating/maxstallrounds": 3,
}


class Tree(Scip):
    """Looks for tours better than the run's best, and offers them. Columns are the visits y, then the edges x."""

    def __init__(
        self,
        separator: Separator,
        edges: Edges,
        lower: Floats,
        upper: Floats,
        cuts: list[Cut],
        *,
        whole_edges: bool = True,
    ) -> None:
        problem = self.problem = separator.problem
        penalties = np.where(lower == 1, 0, problem.penalties)
        super().__init__(separator.run, problem.scale, penalties.sum())
        self.separator, self.edges, self.whole_edges = separator, edges, whole_edges
        self.on_point: Callable[[Point], None] | None = None  # gets fractional solutions that violate no subtour cut
        self.follows_best = True  # prunes what cannot beat the run's best tour
        self.added: list[Cut] = []  # kept only for fractional edges, where the next model starts from them
        model = self.model
        model.setPresolve(SCIP_PARAMSETTING.OFF)
        model.setHeuristics(SCIP_PARAMSETTING.OFF)
        model.setSeparating(SCIP_PARAMSETTING.OFF)
        model.setParams(_SETTINGS)

        self.add_variables(np.where(upper == 0, 0, -penalties), lower, upper, integer=True)
        self.add_variables(problem.costs[edges.tails, edges.heads], integer=whole_edges)
        for visit in self.variables[: problem.size]:
            model.chgVarBranchPriority(visit, 1)
        self.add_rows(degree_rows(problem, edges.tails, edges.heads), 0, 0)
        if problem.min_prize > problem.prizes @ lower:
            self.add_row(np.arange(problem.size), *prize_row(problem), None)
        for row in map(edges.row, cuts):
            self.add_row(
                row.columns,
                row.values,
                row.least,
                None,
                dynamic=True,
                removable=True,
                propagate=False,
                check=False,
                enforce=False,
            )

        # Negative priorities put the handler after integrality and the linear rows.
        late = -2_000_000
        self._handler = _LazyCuts(self)
        model.includeConshdlr(
            self._handler, "tour", "One cycle", sepapriority=10**6, enfopriority=late, chckpriority=late, sepafreq=1
        )
        model.addPyCons(model.createCons(self._handler, "tour", propagate=False))

    def edge_variable(self, tail: int, head: int) -> Any:
        index = np.flatnonzero((self.edges.tails == tail) & (self.edges.heads == head))[0]
        return self.variables[self.problem.size + index]

    def optimize(self, seconds: float = np.inf) -> bool:
        self.follow_best()
        if self.run.trace:
            self.model.includeEventhdlr(BranchTracer(self), "tracer", "Records each branching")
        finished = super().optimize(seconds)
        self.run.details["nodes"] += self.model.getNNodes()
        return finished

    def search(self, beyond: float, seconds: float = np.inf) -> bool:
        """Optimizes, and passes on the bound. `beyond` bounds the tours that are outside this model."""
        self.on_pause = lambda: self.run.raise_bound(min(self.bound, beyond))
        finished = self.optimize(seconds)
        # With fractional edges, the best solution is no tour, and is itself the bound.
        exhausted = finished and self.whole_edges
        self.run.raise_bound(min(np.inf if exhausted else self.bound, beyond))
        return finished

    def follow_best(self) -> None:
        if self.follows_best:
            self.limit_objective(self.run.cutoff)

    def point(self, solution: Any = None) -> Point:
        """A solution, or the present one of the LP."""
        count, size = len(self.edges) + self.problem.size, self.problem.size
        if solution is None:
            values = np.fromiter(map(Variable.getLPSol, self._handler.columns), float, count)
        else:
            values = np.fromiter(map(solution.__getitem__, self.variables[:count]), float, count)
        return point_of(self.edges.tails, self.edges.heads, values[size:], values[:size])

    def accepts(self, point: Point) -> bool:
        """Whether a solution with whole visits is feasible. If it is a tour, the run is offered it."""
        if np.abs(point.x - np.rint(point.x)).max(initial=0) > FRACTIONAL:
            return not self.whole_edges and not self.separator.connectivity(point, exact=True, sturdy=False)
        tour = whole_tour(point, self.problem.symmetric)
        # SCIP's tolerance lets through a tour that is short of the minimum by a millionth.
        if tour is None or len(tour) < 3 or self.problem.value(tour) == np.inf:
            return False
        self.offer(tour)
        return True

    def offer(self, tour: Ints) -> None:
        if self.run.offer(tour) and self.run.trace:
            self.run.step("tour", tour=tour, source="tree")


class _LazyCuts(Conshdlr):
    def __init__(self, tree: Tree) -> None:
        self.scip = tree
        self.columns: list[Any] = []
        self._node = self._rounds = 0

    def consinitsol(self, _: Any) -> None:
        count = len(self.scip.edges) + self.scip.problem.size
        self.columns = [self.model.getTransformedVar(variable) for variable in self.scip.variables[:count]]

    def conslock(self, constraint: Any, locktype: Any, positive: int, negative: int) -> None:
        # SCIP cannot see the lazy rows, so it must assume that rounding any variable either way may break one.
        for variable in self.scip.variables[: len(self.scip.edges) + self.scip.problem.size]:
            self.model.addVarLocksType(variable, locktype, positive + negative, positive + negative)

    @callback()
    def conssepalp(self, *_: Any) -> int:
        tree, node = self.scip, self.model.getCurrentNode().getNumber()
        self._node, self._rounds = node, self._rounds + 1 if node == self._node else 0
        tree.pause()
        tree.follow_best()
        point = tree.point()
        cuts = tree.separator.connectivity(point, sturdy=self._rounds >= PLAIN_ROUNDS)
        if len(cuts) < 5:
            if tree.on_point is not None:
                tree.on_point(point)
            if tree.whole_edges:
                cuts += tree.separator.strengthening(point, 2 if self.model.getDepth() == 0 else 0)
        return self._add(cuts, point, forced=False) if cuts else SCIP_RESULT.DIDNOTFIND

    @callback(SCIP_RESULT.CUTOFF)
    def consenfolp(self, *_: Any) -> int:
        point = self.scip.point()
        if self.scip.accepts(point):
            return SCIP_RESULT.FEASIBLE
        cuts = self.scip.separator.connectivity(point, exact=True) or [cover_cut(point.y > 0.5)]
        return self._add(cuts, point, forced=True)

    @callback(SCIP_RESULT.CUTOFF)
    def consenfops(self, *_: Any) -> int:
        return SCIP_RESULT.SOLVELP

    @callback(SCIP_RESULT.INFEASIBLE)
    def conscheck(self, _: Any, solution: Any, *__: Any) -> int:
        return SCIP_RESULT.FEASIBLE if self.scip.accepts(self.scip.point(solution)) else SCIP_RESULT.INFEASIBLE

    def _add(self, cuts: list[Cut], point: Point, forced: bool) -> int:
        model, tree, result = self.model, self.scip, SCIP_RESULT.SEPARATED
        if tree.run.trace:
            trace_cuts(tree.run, point, tree.lp_value, cuts, model.getDepth())
        if not tree.whole_edges:
            tree.added += cuts
        for cut in cuts:
            entries = tree.edges.row(cut)
            row = model.createEmptyRowUnspec(cut.kind, lhs=entries.least, rhs=None, local=False)
            model.cacheRowExtensions(row)
            for column, value in zip(entries.columns.tolist(), entries.values.tolist(), strict=True):
                model.addVarToRow(row, self.columns[column], value)
            model.flushRowExtensions(row)
            if model.addCut(row, forcecut=forced):
                result = SCIP_RESULT.CUTOFF
            else:
                model.addPoolCut(row)
            model.releaseRow(row)
        return result
