"""The search tree: SCIP on a given list of edges, with our cuts added lazily."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from pyscipopt import SCIP_PARAMSETTING, SCIP_RESULT, Conshdlr, Variable

from pctsp.problem.arrays import Floats, Ints
from pctsp.solvers.lp.cuts import Cut, Edges
from pctsp.solvers.lp.params import TREE
from pctsp.solvers.lp.region_branching import RegionBrancher
from pctsp.solvers.lp.relaxation import degree_rows
from pctsp.solvers.lp.rounding import whole_tour
from pctsp.solvers.lp.scip import Scip, callback
from pctsp.solvers.lp.separation.params import SEPARATOR
from pctsp.solvers.lp.separation.separator import Separator
from pctsp.solvers.lp.side_constraints import cover_cuts, has_ill_conditioned_rows, side_constraints, side_rows
from pctsp.solvers.lp.support import FRACTIONAL, Point, point_of
from pctsp.solvers.lp.tracing import BranchTracer, trace_cuts

# Mixed-integer rounding of a side constraint's row closes the gaps of lattices, where many tours tie.
_ROUNDING_CUTS = {"separating/aggregation/freq": 5, "separating/cmir/freq": 5, "separating/knapsackcover/freq": 5}
_WITHOUT_OWN_CUTS = {"separating/zerohalf/freq": -1, "constraints/knapsack/sepafreq": -1}
# Where most nodes are in groups, SCIP's own cuts make each LP slower and save few nodes.
_FOR_GROUPS = dict.fromkeys([*_ROUNDING_CUTS, "separating/zerohalf/freq"], -1)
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
        constant: float = 0.0,
    ) -> None:
        problem = self.problem = separator.problem
        penalties = np.where(lower == 1, 0, problem.penalties)
        edge_costs, run = problem.costs[edges.tails, edges.heads], separator.run
        edge_values = problem.values_of_legs(edges.tails, edges.heads)
        largest = max(edge_values.max(initial=0), penalties.max())
        largest = largest if run.tour is None else max(largest, abs(run.value - constant))
        super().__init__(run, run.precision.objective_scale(largest), math.fsum([constant, *penalties]))
        self.separator, self.edges, self.whole_edges = separator, edges, whole_edges
        self.on_point: Callable[[Point], None] | None = None  # gets fractional solutions that violate no subtour cut
        self.brancher = RegionBrancher(self)
        self.follows_best = True  # prunes what cannot beat the run's best tour
        self.added: list[Cut] = []  # kept only for fractional edges, where the next model starts from them
        # The least bound of a node that SCIP may have closed wrongly. With ill-conditioned rows that could be any.
        self._least_unsafe_bound = -np.inf if has_ill_conditioned_rows(problem) else np.inf
        model = self.model
        model.setPresolve(SCIP_PARAMSETTING.OFF)
        model.setHeuristics(SCIP_PARAMSETTING.OFF)
        model.setSeparating(SCIP_PARAMSETTING.OFF)
        model.setParams(_SETTINGS | _WITHOUT_OWN_CUTS if separator.as_published else _SETTINGS)

        self.add_variables(np.where(upper == 0, 0, -penalties), lower, upper, integer=True)
        self.add_variables(edge_values, integer=whole_edges)
        if not separator.as_published:
            for visit in self.variables[: problem.size]:
                model.chgVarBranchPriority(visit, 1)
        self.add_rows(degree_rows(problem, edges.tails, edges.heads), 0, 0)
        sides = side_constraints(problem, lower == 1)
        if sides and not separator.as_published:
            model.setParams(_FOR_GROUPS if separator.mostly_grouped else _ROUNDING_CUTS)
        self.add_rows(side_rows(sides, problem.size, edge_costs), np.array([side.least for side in sides]), None)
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

    @property
    def reliable(self) -> bool:
        return super().reliable and self._least_unsafe_bound >= self.run.cutoff

    @property
    def bound(self) -> float:
        """Minus infinity where SCIP is too imprecise for a proof, since it may then prune by more than its error."""
        return min(super().bound, self._least_unsafe_bound) if super().reliable else -np.inf

    def optimize(self, seconds: float = np.inf) -> bool:
        self.follow_best()
        if self.run.trace:  # a lesson shows branching on single variables
            self.model.includeEventhdlr(BranchTracer(self), "tracer", "Records each branching")
        elif not self.separator.as_published:
            everywhere = {"priority": 10**5, "maxdepth": -1, "maxbounddist": 1}
            self.model.includeBranchrule(self.brancher, "regions", "Regions", **everywhere)
        finished = super().optimize(seconds)
        if not self.failed:
            self.run.details["nodes"] += self.model.getNNodes()
        return finished

    def search(self, beyond: float, seconds: float = np.inf) -> bool:
        """Optimizes, and passes on the bound. `beyond` bounds the tours that are outside this model."""
        self.on_pause = lambda: self.run.raise_bound(min(self.bound, beyond))
        finished = self.optimize(seconds)
        # With fractional edges, the best solution is no tour, and is itself the bound.
        self.run.raise_bound(min(self.final_bound(finished) if self.whole_edges else self.bound, beyond))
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
            return not self.whole_edges and not self.separator.connectivity(point, exact=True, in_out=False)
        tour = whole_tour(point, self.problem.symmetric)
        # SCIP's tolerance lets through a tour that breaks a side constraint by a millionth.
        if tour is None or len(tour) < 3 or self.problem.value(tour) == np.inf:
            return False
        self.offer(tour)
        return True

    def check_closed_node(self) -> None:
        """SCIP closes a node whose solution is nearly whole. With a huge cost, its bound may be well under the tour."""
        bound = self.lp_value
        if bound + self.error < self.run.cutoff:
            self._least_unsafe_bound = min(self._least_unsafe_bound, bound - self.error)

    def offer(self, tour: Ints) -> None:
        if self.run.offer(tour, "tree search") and self.run.trace:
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
        cuts = tree.separator.connectivity(point, in_out=self._rounds >= TREE.rounds_before_in_out)
        if len(cuts) < SEPARATOR.few_cuts:
            if tree.on_point is not None:
                tree.on_point(point)
            if tree.whole_edges:
                cuts += tree.separator.strengthening(point, TREE.root_comb_tries if self.model.getDepth() == 0 else 0)
        local_cuts = tree.separator.region_cuts(point, tree.brancher.entered())
        for row in map(tree.edges.row, local_cuts):
            if not self._add_row("region", row.columns, row.values, row.least, forced=False, local=True):
                return SCIP_RESULT.CUTOFF
        if cuts:
            return self._add(cuts, point, forced=False)
        return SCIP_RESULT.SEPARATED if local_cuts else SCIP_RESULT.DIDNOTFIND

    @callback(SCIP_RESULT.CUTOFF)
    def consenfolp(self, *_: Any) -> int:
        tree, point = self.scip, self.scip.point()
        if tree.accepts(point):
            if tree.whole_edges:
                tree.check_closed_node()
            return SCIP_RESULT.FEASIBLE
        cuts = tree.separator.connectivity(point, exact=True) or cover_cuts(tree.problem, point.y > 0.5)
        return self._add(cuts, point, forced=True) if cuts else self._forbid(point)

    @callback(SCIP_RESULT.CUTOFF)
    def consenfops(self, *_: Any) -> int:
        return SCIP_RESULT.SOLVELP

    @callback(SCIP_RESULT.INFEASIBLE)
    def conscheck(self, _: Any, solution: Any, *__: Any) -> int:
        return SCIP_RESULT.FEASIBLE if self.scip.accepts(self.scip.point(solution)) else SCIP_RESULT.INFEASIBLE

    def _add(self, cuts: list[Cut], point: Point, forced: bool) -> int:
        tree, result = self.scip, SCIP_RESULT.SEPARATED
        if tree.run.trace:
            trace_cuts(tree.run, point, tree.lp_value, cuts, self.model.getDepth())
        if not tree.whole_edges:
            tree.added += cuts
        for cut in cuts:
            row = tree.edges.row(cut)
            if not self._add_row(cut.kind, row.columns, row.values, row.least, forced=forced):
                result = SCIP_RESULT.CUTOFF
        return result

    def _forbid(self, point: Point) -> int:
        """Adds a no-good cut for this one tour, which satisfies the rows but is not feasible."""
        legs = [self.scip.edges.column(tail, head) for tail, head, x in point.edges() if x > 0.5]
        feasible = self._add_row("tour", np.array(legs), -np.ones(len(legs)), 1.0 - len(legs), forced=True)
        return SCIP_RESULT.SEPARATED if feasible else SCIP_RESULT.CUTOFF

    def _add_row(
        self, name: str, columns: Ints, values: Floats, least: float, *, forced: bool, local: bool = False
    ) -> bool:
        """Returns whether the node can still hold a solution. A `local` row holds only under this node."""
        model = self.model
        row = model.createEmptyRowUnspec(name, lhs=least, rhs=None, local=local)
        model.cacheRowExtensions(row)
        for column, value in zip(columns.tolist(), values.tolist(), strict=True):
            model.addVarToRow(row, self.columns[column], value)
        model.flushRowExtensions(row)
        infeasible = model.addCut(row, forcecut=forced)
        if not infeasible and not local:
            model.addPoolCut(row)
        model.releaseRow(row)
        return not infeasible
