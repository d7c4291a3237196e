"""The relaxation with whole visits and fractional edges, solved again and again from a warm LP."""

import numpy as np

from pctsp.problem.arrays import Floats
from pctsp.solvers.lp.cuts import Cut, Edges
from pctsp.solvers.lp.relaxation import Relaxation
from pctsp.solvers.lp.separation.separator import Separator
from pctsp.solvers.lp.support import FRACTIONAL, Point
from pctsp.solvers.mip.params import RELAX_AND_FIX


class VisitSearch:
    """Depth-first branching on the visits. After one more fixing it needs a few pivots, where SCIP would start anew."""

    def __init__(
        self, separator: Separator, edges: Edges, visits: tuple[Floats, Floats], cuts: list[Cut], largest: float
    ) -> None:
        self.separator, self.run, self.visits = separator, separator.run, visits
        self.lp = Relaxation(separator.problem, self.run, visits[0] == 1, largest)
        self.lp.add_edges(edges.tails, edges.heads)
        self.lp.add_cuts(cuts)
        self._most_nodes = np.inf if separator.as_published else RELAX_AND_FIX.most_tree_nodes

    def solve(self, fixed: dict[tuple[int, int], int], limit: float, likely: Floats) -> tuple[Point, float] | None:
        """The best solution within `limit` with these edges fixed, trying first the `likely` visits."""
        self._fix_edges(fixed)
        best, nodes, stack = None, 0, [self.visits, (likely, likely)]
        while stack and (best is None or nodes < self._most_nodes) and not self.run.over():
            lower, upper = stack.pop()
            nodes += 1
            point = self._relaxed(lower, upper, limit)
            if point is None:
                continue
            distance = np.minimum(point.y, 1 - point.y)
            node = np.argmax(distance)
            if distance[node] <= FRACTIONAL:
                best, limit = (point, self.lp.value), self.lp.value - self.run.margin
                continue
            for side in (1 - likely[node], likely[node]):
                stack.append((lower.copy(), upper.copy()))
                stack[-1][0][node] = stack[-1][1][node] = side
        self.run.details["nodes"] += nodes
        return best

    def _fix_edges(self, fixed: dict[tuple[int, int], int]) -> None:
        """Frees all others."""
        edges = self.lp.edges
        lower, upper = np.zeros(edges.size + len(edges)), np.ones(edges.size + len(edges))
        for edge, value in fixed.items():
            column = edges.column(*edge)
            lower[column] = upper[column] = value
        self.lp.restrict(lower, upper)

    def _relaxed(self, lower: Floats, upper: Floats, limit: float) -> Point | None:
        self.lp.restrict(lower, upper)
        while (point := self.lp.solve()) and self.lp.value <= limit and not self.run.over():
            cuts = self.separator.connectivity(point, exact=True, in_out=False)
            if not cuts:
                return point
            self.lp.add_cuts(cuts)
        return None
