"""Cuts that follow from the minimum prize."""

import numpy as np

from pctsp.problem.arrays import Floats, Ints, Mask
from pctsp.solvers.kernel import FLOAT, FLOATS, INTS, kernel
from pctsp.solvers.lp.cuts import NO_NODES, Cut, smaller_side
from pctsp.solvers.lp.separation.subtours import Shrunk
from pctsp.solvers.lp.support import SUPPORT, Point, Support
from pctsp.solvers.normal import PrizeProblem

WORTHWHILE = 0.01


def must_leave(problem: PrizeProblem, home: Mask) -> bool:
    """Whether a set around the depot holds too little prize."""
    return bool(problem.prizes @ home < problem.min_prize * (1 - 1e-12))


def leaving_cut(home: Mask) -> Cut:
    return Cut("prize", (smaller_side(home),), NO_NODES, 0.0, 2.0)


def leaving_cuts(problem: PrizeProblem, point: Point) -> list[Cut]:
    """Grows a set from the depot, always by the most tightly joined node, while it holds too little prize."""
    graph, size = Shrunk(point).graph, problem.size
    cuts = []
    for caution in (1.0, 0.5, 0.0):
        order, pull = np.zeros(size, np.int64), np.zeros(size)
        count = _grow(graph, problem.prizes, problem.min_prize * (1 - 1e-12), caution * point.y, point.y, pull, order)
        if count:
            home = np.zeros(size, dtype=bool)
            home[order[:count]] = True
            # Unvisited nodes cost nothing to take in, and each one taken in is one less way around the cut.
            outside = np.flatnonzero(~home & (point.y < 1e-6))
            outside = outside[np.argsort(problem.costs[np.ix_(order[:count], outside)].min(axis=0))]
            room = problem.min_prize * (1 - 1e-12) - problem.prizes @ home
            home[outside[np.cumsum(problem.prizes[outside]) < room]] = True
            cuts.append(leaving_cut(home))
    return cuts


def cover_cut(visited: Mask) -> Cut:
    """For nodes that fall short of the minimum: the tour visits some other."""
    return Cut("cover", (), np.flatnonzero(~visited), 1.0, 1.0)


@kernel(SUPPORT, FLOATS, FLOAT, FLOATS, FLOATS, FLOATS, INTS)
def _grow(graph: Support, prizes: Floats, minimum: float, drag: Floats, y: Floats, pull: Floats, order: Ints) -> int:
    """Lists nodes in `order`, and returns how many of them make the most violated set, or 0."""
    node, prize, border, least, best = 0, 0.0, 0.0, 2 - WORTHWHILE, 0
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
