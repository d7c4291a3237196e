"""Cuts that follow from a quota: the minimum prize, or where travel is free, the prize that beats the best tour."""

from typing import NamedTuple

import numpy as np

from pctsp.problem.arrays import Floats, Ints, Mask
from pctsp.solvers.kernel import FLOAT, FLOATS, INTS, kernel
from pctsp.solvers.lp.cuts import NO_NODES, VIOLATED, Cut, smaller_side
from pctsp.solvers.lp.separation.params import RESOURCE_CUTS
from pctsp.solvers.lp.separation.subtours import Shrunk
from pctsp.solvers.lp.support import SUPPORT, ZERO, Point, Support
from pctsp.solvers.normal import PrizeProblem
from pctsp.solvers.reach import SUM_ERROR


class Quota(NamedTuple):
    """Every tour that is still sought collects at least `minimum` of these prizes."""

    kind: str  # the name of its cuts
    prizes: Floats
    minimum: float
    vertex_of: Ints  # of the nodes with the same number here, a tour visits at most one

    def richest(self, nodes: Mask) -> Floats:
        """For each number in `vertex_of`, the greatest prize among these nodes."""
        prizes = np.zeros(len(nodes))
        np.maximum.at(prizes, self.vertex_of[nodes], self.prizes[nodes])
        return prizes

    def must_leave(self, home: Mask) -> bool:
        """Whether a set around the depot holds too little."""
        return bool(self.richest(home).sum() < self.minimum)

    def leaving_cut(self, home: Mask) -> Cut:
        return Cut(self.kind, (smaller_side(home),), NO_NODES, 0.0, 2.0)


def prize_quota(problem: PrizeProblem, vertex_of: Ints) -> Quota | None:
    if problem.min_prize <= problem.prizes[problem.required].sum():
        return None
    return Quota("prize", problem.prizes, problem.min_prize * (1 - SUM_ERROR), vertex_of)


def improving_quota(problem: PrizeProblem, cutoff: float, vertex_of: Ints) -> Quota:
    """The penalties that a tour must save to stay under the cutoff: the conditional cuts of Fischetti et al. (1998)."""
    minimum = float(problem.penalties.sum()) * (1 - SUM_ERROR) - cutoff
    return Quota("conditional", problem.penalties, minimum, vertex_of)


def leaving_cuts(problem: PrizeProblem, quota: Quota, point: Point) -> list[Cut]:
    """Grows a set from the depot, always by the most tightly joined node, while it holds too little prize."""
    graph, size = Shrunk(point).graph, problem.size
    cuts = []
    for visit_weight in RESOURCE_CUTS.visit_weights:
        order, pull, gains = np.zeros(size, np.int64), np.zeros(size), quota.prizes.copy()
        count = _grow(graph, gains, quota.vertex_of, quota.minimum, visit_weight * point.y, point.y, pull, order)
        if count:
            home = np.zeros(size, dtype=bool)
            home[order[:count]] = True
            # Unvisited nodes cost nothing to take in, and each one taken in is one less way around the cut.
            outside = np.flatnonzero(~home & (point.y < 10 * ZERO))
            outside = outside[np.argsort(problem.costs[np.ix_(order[:count], outside)].min(axis=0))]
            richest = quota.richest(home)
            gains = np.maximum(0, quota.prizes - richest[quota.vertex_of])
            home[outside[np.cumsum(gains[outside]) < quota.minimum - richest.sum()]] = True
            cuts.append(quota.leaving_cut(home))
    return cuts


def count_cuts(quota: Quota, point: Point) -> list[Cut]:
    """A tour has no fewer nodes than the richest that meet the quota."""
    collected = np.cumsum(np.sort(quota.richest(np.arange(len(point.y)) > 0))[::-1])
    missing = quota.minimum - quota.prizes[0]
    fewest = int(np.searchsorted(collected, missing)) + 1 if missing > 0 else 0
    if point.y[1:].sum() > fewest - VIOLATED:
        return []
    return [Cut("cover", (), np.arange(1, len(point.y)), 1.0, float(fewest))]


@kernel(SUPPORT, FLOATS, INTS, FLOAT, FLOATS, FLOATS, FLOATS, INTS)
def _grow(
    graph: Support, gains: Floats, vertex_of: Ints, minimum: float, drag: Floats, y: Floats, pull: Floats, order: Ints
) -> int:
    """Lists nodes in `order`, and returns how many of them make the most violated set, or 0.

    `gains` begins as the prizes, and is kept at what each node would add to the most that a tour collects in the set.
    """
    has_groups = vertex_of[-1] < len(y) - 1  # the numbers go by first nodes, so any that is shared lowers the last
    node, prize, border, least, best = 0, 0.0, 0.0, 2 - RESOURCE_CUTS.least_violation, 0
    for count in range(len(y)):
        if node < 0 or prize + gains[node] >= minimum:
            break
        order[count], prize, border = node, prize + gains[node], border + 2 * (y[node] - pull[node])
        pull[node] = -np.inf
        if border < least + 1e-6:
            least, best = min(least, border), count + 1
        for arc in range(graph.start[node], graph.start[node + 1]):
            pull[graph.to[arc]] += graph.weight[arc]
        gain = gains[node]
        for other in range(len(y) if has_groups else 0):
            if vertex_of[other] == vertex_of[node]:
                gains[other] = max(0.0, gains[other] - gain)
        node, most = -1, -np.inf
        for other in range(len(y)):
            if pull[other] > 0 and pull[other] - drag[other] > most and prize + gains[other] < minimum:
                node, most = other, pull[other] - drag[other]
    return best
