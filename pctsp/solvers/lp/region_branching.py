"""Branching on whether a tour enters a region at all.

The relaxation's solution often blends a tour that goes to a far region with one that stays near the depot. Ruling out
one node of that region changes almost nothing, since its neighbours take its place.
"""

from typing import Any

import numpy as np
from pyscipopt import SCIP_RESULT, Branchrule

from pctsp.problem.arrays import Floats, Mask
from pctsp.solvers.lp.params import REGIONS
from pctsp.solvers.lp.scip import callback
from pctsp.solvers.lp.separation.subtours import entering_cut
from pctsp.solvers.lp.support import FRACTIONAL, Point


def best_region(costs: Floats, point: Point, least_score: float = REGIONS.least_score) -> Mask | None:
    """The region that splits the solution most evenly for its size.

    Tried are the balls around partly visited nodes, and what lies outside a ball around the depot.
    """
    size = len(point.y)
    centres = np.flatnonzero((point.y > REGIONS.least_share) & (point.y < 1 - REGIONS.least_share))
    if not len(centres):
        return None
    centres = centres[:: 1 + len(centres) // REGIONS.most_centres]
    order = np.argsort(np.vstack((costs[centres], -costs[0])), axis=1, kind="stable")
    rank = np.argsort(order, axis=1)
    # An edge lies inside a ball from the rank of its further end on.
    inside_from = np.maximum(rank[:, point.tails], rank[:, point.heads]) + size * np.arange(len(order))[:, None]
    within = np.bincount(inside_from.ravel(), np.tile(point.x, len(order)), order.size).reshape(order.shape)
    visits = np.cumsum(point.y[order], axis=1)
    entered = visits - np.cumsum(within, axis=1)  # half of x(δ(S))
    split = np.minimum(entered, 1 - entered)
    possible = (split > REGIONS.least_share) & (np.maximum.accumulate(point.y[order], axis=1) < 1 - REGIONS.least_share)
    scores = np.where(possible, split * visits / np.maximum(entered, REGIONS.least_share), 0)
    if scores.max() < least_score:
        return None
    # A region that begins next door is entered for nothing, so its distance from the sure visits counts too.
    distances = _distances_from(costs, point.y >= 1 - REGIONS.least_share)
    depths = np.minimum.accumulate(distances[order], axis=1)
    row, last = np.unravel_index(np.where(scores >= least_score, scores * depths, -1).argmax(), scores.shape)
    unvisited = int(np.argmax(point.y[order[row, last + 1 :]] > FRACTIONAL))
    joining = (rank[row] <= last + unvisited) & (distances >= REGIONS.least_depth * depths[row, last])
    return (rank[row] <= last) | joining


def _distances_from(costs: Floats, sources: Mask) -> Floats:
    """The cheapest leg from one of them to each node. Free legs, which close an open tour, do not count."""
    legs = costs[sources]
    distances = legs.min(axis=0, where=legs > 0, initial=np.inf)
    return np.minimum(distances, distances.max(where=distances < np.inf, initial=1))


class RegionBrancher(Branchrule):
    """One child visits no node of the region, and the other crosses its border twice."""

    def __init__(self, tree: Any) -> None:
        self.scip = tree
        self._regions: dict[int, Mask] = {}  # by the number of the node that enters each

    def entered(self) -> list[Mask]:
        """The regions that the tours under the present node must enter."""
        regions, node = [], self.model.getCurrentNode() if self._regions else None
        while node is not None:
            if node.getNumber() in self._regions:
                regions.append(self._regions[node.getNumber()])
            node = node.getParent()
        return regions

    @callback()
    def branchexeclp(self, _: Any) -> int:
        tree, model = self.scip, self.model
        region = best_region(tree.separator.distances, tree.point())
        if region is None:
            return SCIP_RESULT.DIDNOTRUN
        estimate = model.getLocalEstimate()
        avoiding, entering = model.createChild(0, estimate), model.createChild(1, estimate)
        for node in np.flatnonzero(region):
            visit = model.getTransformedVar(tree.variables[node])
            if visit.getUbLocal() > 0.5:
                model.chgVarUbNode(avoiding, visit, 0)
        self._regions[entering.getNumber()] = region
        row = tree.edges.row(entering_cut(region))
        model.addConsNode(entering, tree.inequality(row.columns, row.values, row.least, None), check=False)
        return SCIP_RESULT.BRANCHED

    def branchexecps(self, _: Any) -> dict[str, int]:
        return {"result": SCIP_RESULT.DIDNOTRUN}
