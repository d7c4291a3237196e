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

    def must_leave(self, home: Mask) -> bool:
        """Whether a set around the depot holds too little."""
        return bool(self.prizes @ home < self.minimum)

    def leaving_cut(self, home: Mask) -> Cut:
        return Cut(self.kind, (smaller_side(home),), NO_NODES, 0.0, 2.0)


def prize_quota(problem: PrizeProblem) -> Quota | None:
    if problem.min_prize <= problem.prizes[problem.required].sum():
        return None
    return Quota("prize", problem.prizes, problem.min_prize * (1 - SUM_ERROR))


def improving_quota(problem: PrizeProblem, cutoff: float) -> Quota:
    """The penalties that a tour must save to stay under the cutoff: the conditional cuts of Fischetti et al. (1998)."""
    return Quota("conditional", problem.penalties, float(problem.penalties.sum()) * (1 - SUM_ERROR) - cutoff)


def leaving_cuts(problem: PrizeProblem, quota: Quota, point: Point) -> list[Cut]:
    """Grows a set from the depot, always by the most tightly joined node, while it holds too little prize."""
    graph, size = Shrunk(point).graph, problem.size
    cuts = []
    for visit_weight in RESOURCE_CUTS.visit_weights:
        order, pull = np.zeros(size, np.int64), np.zeros(size)
        count = _grow(graph, quota.prizes, quota.minimum, visit_weight * point.y, point.y, pull, order)
        if count:
            home = np.zeros(size, dtype=bool)
            home[order[:count]] = True
            # Unvisited nodes cost nothing to take in, and each one taken in is one less way around the cut.
            outside = np.flatnonzero(~home & (point.y < 10 * ZERO))
            outside = outside[np.argsort(problem.costs[np.ix_(order[:count], outside)].min(axis=0))]
            room = quota.minimum - quota.prizes @ home
            home[outside[np.cumsum(quota.prizes[outside]) < room]] = True
            cuts.append(quota.leaving_cut(home))
    return cuts


def count_cuts(quota: Quota, point: Point) -> list[Cut]:
    """A tour has no fewer nodes than the richest that meet the quota."""
    collected = np.cumsum(np.sort(quota.prizes[1:])[::-1])
    missing = quota.minimum - quota.prizes[0]
    fewest = int(np.searchsorted(collected, missing)) + 1 if missing > 0 else 0
    if point.y[1:].sum() > fewest - VIOLATED:
        return []
    return [Cut("cover", (), np.arange(1, len(point.y)), 1.0, float(fewest))]


@kernel(SUPPORT, FLOATS, FLOAT, FLOATS, FLOATS, FLOATS, INTS)
def _grow(graph: Support, prizes: Floats, minimum: float, drag: Floats, y: Floats, pull: Floats, order: Ints) -> int:
    """Lists nodes in `order`, and returns how many of them make the most violated set, or 0."""
    node, prize, border, least, best = 0, 0.0, 0.0, 2 - RESOURCE_CUTS.least_violation, 0
    for count in range(len(y)):
        if node < 0 or prize + prizes[node] >= minimum:
            break
        order[count], prize, border = node, prize + prizes[node], border + 2 * (y[node] - pull[node])
        pull[node] = -np.inf
        if border < least + 1e-6:
            least, best = min(least, border), count + 1
        for arc in range(graph.start[node], graph.start[node + 1]):
            pull[graph.to[arc]] += graph.weight[arc]
        node, most = -1, -np.inf
        for other in range(len(y)):
            if pull[other] > 0 and pull[other] - drag[other] > most and prize + prizes[other] < minimum:
                node, most = other, pull[other] - drag[other]
    return best
