"""One shape for every cut, and its translation into a row over a given list of edges.

A cut says: the edges leaving each of its sets, plus a weighted sum of visits, come to at least `least`. Direction plays
no part, so the same cuts serve the directed model. They hold for every feasible tour of three or more nodes.
"""

from typing import NamedTuple

import numpy as np

from pctsp.problem.arrays import Floats, Ints, Mask
from pctsp.solvers.kernel import FLOATS, INTS, MASK, kernel
from pctsp.solvers.lp.support import Point
from pctsp.solvers.normal import PrizeProblem

VIOLATED = 1e-4  # the least violation that counts


class Cut(NamedTuple):
    kind: str
    sets: tuple[Ints, ...]
    nodes: Ints  # may repeat
    weight: float  # of each of those nodes' visits
    least: float

    def slack(self, point: Point) -> float:
        total = self.weight * point.y[self.nodes].sum() - self.least
        for members in self.sets:
            inside = np.zeros(len(point.y), dtype=bool)
            inside[members] = True
            total += point.x @ (inside[point.tails] != inside[point.heads])
        return float(total)

    def key(self) -> tuple[bytes, ...]:
        return (self.kind.encode(), self.nodes.tobytes(), *(members.tobytes() for members in self.sets))


class CutRow(NamedTuple):
    """`values @ columns >= least`, with the n visits as the first columns and the edges after them."""

    columns: Ints
    values: Floats
    least: float
    inner: Mask  # for each set: it is written by the edges inside it, through x(δ(S)) = 2 y(S) - 2 x(E(S))
    factor: float  # the row is the cut times this


NO_NODES = np.zeros(0, np.int64)


def smaller_side(inside: Mask) -> Ints:
    """Either side of a cut has the same edges leaving it, and the smaller is quicker to handle."""
    members = np.flatnonzero(inside)
    return members if 2 * len(members) <= len(inside) else np.flatnonzero(~inside)


def subtour_cut(members: Ints, node: int) -> Cut:
    """A tour that visits `node` crosses the border between it and the depot twice."""
    return Cut("subtour", (members,), np.array([node]), -2.0, 0.0)


def distinct_edges(problem: PrizeProblem, tails: Ints, heads: Ints) -> tuple[Ints, Ints]:
    """Each edge that exists, once, and where costs are symmetric with the lower node first."""
    if problem.symmetric:
        tails, heads = np.minimum(tails, heads), np.maximum(tails, heads)
    tails, heads = np.divmod(np.unique(tails * problem.size + heads), problem.size)
    exists = (tails != heads) & np.isfinite(problem.costs[tails, heads])
    return tails[exists], heads[exists]


class Edges:
    """A list of edges, or of arcs, indexed by node."""

    def __init__(self, size: int, tails: Ints, heads: Ints) -> None:
        self.size, self.tails, self.heads = size, tails, heads
        ends = np.concatenate((tails, heads))
        order = np.argsort(ends, kind="stable")
        self._start = np.searchsorted(ends[order], np.arange(size + 1))
        self._other = np.concatenate((heads, tails))[order]
        self._column = size + order % max(1, len(tails))
        self._inside = np.zeros(size, dtype=bool)
        self._sums = np.zeros(size + len(tails))

    def __len__(self) -> int:
        return len(self.tails)

    def column(self, tail: int, head: int) -> int:
        return self.size + int(np.flatnonzero((self.tails == tail) & (self.heads == head))[0])

    def row(self, cut: Cut) -> CutRow:
        """The cut with each set in the sparser of its two forms."""
        sums = self._sums
        inner = [_add_set(members, self._start, self._other, self._column, self._inside, sums) for members in cut.sets]
        np.add.at(sums, cut.nodes, cut.weight)
        columns = np.flatnonzero(sums != 0)
        # Halving an all-even row gives the form from which SCIP derives {0, ½}-cuts.
        factor = 0.5 if all(inner) and cut.weight % 2 == 0 else 1.0
        values = sums[columns] * factor
        sums[columns] = 0
        return CutRow(columns, values, cut.least * factor, np.array(inner, dtype=bool), factor)


@kernel(INTS, INTS, INTS, INTS, MASK, FLOATS)
def _add_set(members: Ints, start: Ints, other: Ints, column: Ints, inside: Mask, sums: Floats) -> bool:
    for node in members:
        inside[node] = True
    leaving = within = 0
    for node in members:
        for arc in range(start[node], start[node + 1]):
            within += inside[other[arc]]
            leaving += not inside[other[arc]]
    inner = within // 2 + len(members) <= leaving + 3
    for node in members:
        sums[node] += 2 if inner else 0
        for arc in range(start[node], start[node + 1]):
            if inside[other[arc]] == inner:
                sums[column[arc]] += -1 if inner else 1
    for node in members:
        inside[node] = False
    return inner
