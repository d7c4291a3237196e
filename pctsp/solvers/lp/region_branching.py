"""Branching on whether a tour enters a region at all.

The relaxation likes to blend a tour that goes to a far region with one that stays near the depot. Ruling out one node
of that region changes almost nothing, since its neighbours take its place.
"""

from typing import Any

import numpy as np
from pyscipopt import SCIP_RESULT, Branchrule

from pctsp.problem.arrays import Floats, Mask
from pctsp.solvers.lp.cuts import NO_NODES, Cut, smaller_side
from pctsp.solvers.lp.scip import callback
from pctsp.solvers.lp.support import FRACTIONAL, Point

LEAST_SHARE = 0.05  # of the solution that enters a region, and of that which does not
LEAST_SCORE = 1.0  # the smaller of those shares, times the nodes that a tour visits there; else SCIP branches
MOST_CENTRES = 60  # of the balls that are tried
REACH_INTO_GAP = 0.5  # the share of the unvisited nodes just beyond a region that join it


def best_region(costs: Floats, point: Point) -> Mask | None:
    """The region that splits the solution most evenly for its size.

    Tried are the balls around partly visited nodes, and what lies outside a ball around the depot.
    """
    size = len(point.y)
    centres = np.flatnonzero((point.y > LEAST_SHARE) & (point.y < 1 - LEAST_SHARE))
    if not len(centres):
        return None
    centres = centres[:: 1 + len(centres) // MOST_CENTRES]
    order = np.argsort(np.vstack((costs[centres], -costs[0])), axis=1, kind="stable")
    rank = np.argsort(order, axis=1)
    # An edge lies inside a ball from the rank of its further end on.
    inside_from = np.maximum(rank[:, point.tails], rank[:, point.heads]) + size * np.arange(len(order))[:, None]
    within = np.bincount(inside_from.ravel(), np.tile(point.x, len(order)), order.size).reshape(order.shape)
    visits = np.cumsum(point.y[order], axis=1)
    entered = visits - np.cumsum(within, axis=1)  # half of x(δ(S))
    split = np.minimum(entered, 1 - entered)
    possible = (split > LEAST_SHARE) & (np.maximum.accumulate(point.y[order], axis=1) < 1 - LEAST_SHARE)
    scores = np.where(possible, split * visits / np.maximum(entered, LEAST_SHARE), 0)
    row, last = np.unravel_index(scores.argmax(), scores.shape)
    if scores[row, last] < LEAST_SCORE:
        return None
    unvisited = int(np.argmax(point.y[order[row, last + 1 :]] > FRACTIONAL))
    return rank[row] <= last + int(REACH_INTO_GAP * unvisited)


class RegionBrancher(Branchrule):
    """One child visits no node of the region, and the other crosses its border twice."""

    def __init__(self, tree: Any) -> None:
        self.scip = tree

    @callback()
    def branchexeclp(self, _: Any) -> int:
        tree, model = self.scip, self.model
        region = best_region(tree.problem.costs, tree.point())
        if region is None:
            return SCIP_RESULT.DIDNOTRUN
        estimate = model.getLocalEstimate()
        avoiding, entering = model.createChild(0, estimate), model.createChild(1, estimate)
        for node in np.flatnonzero(region):
            visit = model.getTransformedVar(tree.variables[node])
            if visit.getUbLocal() > 0.5:
                model.chgVarUbNode(avoiding, visit, 0)
        row = tree.edges.row(Cut("region", (smaller_side(region),), NO_NODES, 0.0, 2.0))
        model.addConsNode(entering, tree.inequality(row.columns, row.values, row.least, None), check=False)
        return SCIP_RESULT.BRANCHED

    def branchexecps(self, _: Any) -> dict[str, int]:
        return {"result": SCIP_RESULT.DIDNOTRUN}
