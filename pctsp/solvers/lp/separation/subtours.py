"""Three ways to find violated subtour cuts x(δ(S)) >= 2 y_k, for a set S without the depot and a node k in it."""

from collections.abc import Iterator

import numpy as np

from pctsp.problem.arrays import Floats, Ints, Mask
from pctsp.solvers.kernel import BOOL, FLOATS, INTS, kernel
from pctsp.solvers.lp.cuts import NO_NODES, VIOLATED, Cut, smaller_side, subtour_cut
from pctsp.solvers.lp.highs import new_highs
from pctsp.solvers.lp.separation.components import connected_parts
from pctsp.solvers.lp.separation.params import SUBTOURS
from pctsp.solvers.lp.support import FLOW, SUPPORT, ZERO, Flow, Point, Support, min_cut, new_flow, support_of


class Shrunk:
    """A support graph whose vertices are merged step by step. Vertex 0 holds the depot."""

    def __init__(self, point: Point) -> None:
        self.point = point
        self._regroup(np.arange(len(point.y)), len(point.y))

    def merge(self, order: Ints | None = None, *, keep_depot: bool = True, safe: bool = True) -> bool:
        """Merges pairs of vertices, in `order`, whose edge is half the degree of both. Says whether any were.

        Then a violated set that holds one of the two is violated no less with both, so no violation is lost. The
        paper's inequalities 3.9 and 3.10, which are not `safe` in that way, forgive the difference of the two top y.
        """
        into, tops = np.full(self.size, -1), np.zeros(self.size) if safe else self.top
        into[0] = 0 if keep_depot else -1
        count = _pair_up(self.graph, self.degree, tops, np.arange(self.size) if order is None else order, into)
        if count == self.size:
            return False
        self._regroup(into[self.group], count)
        return True

    def _regroup(self, group: Ints, size: int) -> None:
        self.group, self.size = group, size
        self.graph = support_of(self.point, group, size)
        self.degree, self.top = np.zeros(size), np.zeros(size)
        _measure(self.graph, group, self.point.y, self.degree, self.top)


def _violated_vertices(shrunk: Shrunk, safe: bool) -> list[Mask]:
    """Shrinks to the end, and returns the largest merged vertices that were violated sets themselves."""
    found = {}
    while shrunk.merge(safe=safe):
        for vertex in np.flatnonzero(shrunk.degree[1:] < 2 * shrunk.top[1:] - VIOLATED) + 1:
            inside = shrunk.group == vertex
            found[inside.argmax()] = inside
    return list(found.values())


def by_shrinking(point: Point) -> list[Mask]:
    """The heuristic of Khodamoradi and Krishnamurti, and the parts of the support that are apart from the depot."""
    part = connected_parts(len(point.y), point.tails, point.heads)
    apart = np.unique(part[(point.y > VIOLATED) & (part != part[0])])
    return _violated_vertices(Shrunk(point), safe=False) + [part == label for label in apart]


def by_min_cut(point: Point, least_visit: float = 0.0, violation: float = VIOLATED) -> list[Mask]:
    """Exact: finds a set wherever one is violated by that much, at a node that is visited more than `least_visit`."""
    shrunk = Shrunk(point)
    found = _violated_vertices(shrunk, safe=True)
    sides = np.zeros((SUBTOURS.most_sets + shrunk.size // 3, shrunk.size), dtype=bool)
    order = np.argsort(-shrunk.top, kind="stable")[: np.count_nonzero(shrunk.top > least_visit)]
    needed, role = 2 * shrunk.top - violation, np.zeros(shrunk.size, np.int64)
    count = _cut_off(shrunk.graph, new_flow(shrunk.graph), needed, order, role, sides)
    return found + list(sides[:count, shrunk.group])


def is_violated(inside: Mask, point: Point) -> bool:
    border = point.x @ (inside[point.tails] != inside[point.heads])
    return bool(border < 2 * point.y[inside].max() - VIOLATED)


def around_region(point: Point, region: Mask, violation: float = VIOLATED) -> list[Mask]:
    """For a region that the tour must enter: nested sets around it, whose borders are crossed less than twice."""
    size = len(point.y)
    found: list[Mask] = []
    inside, source, needed = region, np.flatnonzero(region)[:1], np.full(size, 2 - violation)
    while len(found) < SUBTOURS.most_nested and not inside[0]:
        group = np.where(inside, source, np.arange(size))
        graph, sides = support_of(point, group, size), np.zeros((1, size), dtype=bool)
        if not _cut_off(graph, new_flow(graph), needed, source, np.zeros(size, np.int64), sides):
            break
        found.append(sides[0, group])
        inside = found[-1].copy()
        crossing = inside[point.tails] != inside[point.heads]
        if not crossing.any():
            break
        inside[point.tails[crossing]] = inside[point.heads[crossing]] = True
    return found


def by_separation_lp(point: Point) -> Iterator[Mask | None]:
    """Exact and slow: Wolsey's totally unimodular LP, once a node. Yields None for a node with no violated set.

    It maximises x(E(S)) - y(S) + y_k over memberships z and edge choices w <= z, with z_k = 1.
    """
    size, count = len(point.y), len(point.x)
    lp = new_highs()
    lp.addVars(size + count, np.zeros(size + count), np.r_[0.0, np.ones(size + count - 1)])
    lp.changeColsCost(size + count, np.arange(size + count), np.r_[point.y, -point.x])
    columns = np.column_stack((size + np.tile(np.arange(count), 2), np.r_[point.tails, point.heads])).ravel()
    sides = (np.full(2 * count, -np.inf), np.zeros(2 * count))
    lp.addRows(2 * count, *sides, 4 * count, np.arange(0, 4 * count, 2), columns, np.tile([1.0, -1.0], 2 * count))
    for node in np.flatnonzero(point.y[1:] > ZERO) + 1:
        lp.changeColBounds(node, 1, 1)
        lp.run()
        violated = lp.getObjectiveValue() < point.y[node] - VIOLATED / 2
        yield np.array(lp.getSolution().col_value[:size]) > 0.5 if violated else None
        lp.changeColBounds(node, 0, 1)


def edge_cuts(point: Point) -> list[Cut]:
    """The subtour cuts of two nodes, x_e <= y_i. They hold at the depot too, as the tour has three nodes or more."""
    graph = support_of(point, np.arange(len(point.y)), len(point.y))
    ends = graph.to[graph.twin]
    over = np.flatnonzero((graph.weight > point.y[ends] + VIOLATED) & (point.y[ends] <= point.y[graph.to]))
    return [subtour_cut(np.sort([ends[arc], graph.to[arc]]), graph.to[arc]) for arc in over]


def cut_for(inside: Mask, y: Floats) -> Cut:
    """The most violated cut of a set."""
    return subtour_cut(smaller_side(inside), int(np.argmax(y * inside)))


def entering_cut(inside: Mask) -> Cut:
    """For a set without the depot that the tour must enter."""
    return Cut("region", (smaller_side(inside),), NO_NODES, 0.0, 2.0)


def mean_cut(inside: Mask, nodes: Ints) -> Cut:
    """The mean of a set's cuts for these of its nodes, which stays violated if one of them is left out."""
    return Cut("subtour", (smaller_side(inside),), nodes, -2 / len(nodes), 0.0)


@kernel(SUPPORT, INTS, FLOATS, FLOATS, FLOATS)
def _measure(graph: Support, group: Ints, y: Floats, degree: Floats, top: Floats) -> None:
    for node in range(len(y)):
        top[group[node]] = max(top[group[node]], y[node])
    for arc in range(len(graph.to)):
        degree[graph.to[arc]] += graph.weight[arc]


@kernel(SUPPORT, FLOATS, FLOATS, INTS, INTS)
def _pair_up(graph: Support, degree: Floats, top: Floats, order: Ints, into: Ints) -> int:
    """Numbers the vertices anew in `into`, and returns how many there are then."""
    count = into[0] + 1
    for vertex in order:
        if into[vertex] >= 0:
            continue
        into[vertex] = count
        for arc in range(graph.start[vertex], graph.start[vertex + 1]):
            other = graph.to[arc]
            higher = top[vertex] - top[other]
            needed = max(degree[vertex] / 2 - max(0.0, higher), degree[other] / 2 - max(0.0, -higher))
            if into[other] < 0 and graph.weight[arc] >= needed - ZERO:
                into[other] = count
                break
        count += 1
    for vertex in range(len(into)):
        if into[vertex] < 0:
            into[vertex] = count
            count += 1
    return count


@kernel(SUPPORT, FLOW, FLOATS, INTS, INTS, BOOL[:, ::1])
def _cut_off(graph: Support, flow: Flow, needed: Floats, order: Ints, role: Ints, sides: Mask) -> int:
    """Takes the vertices by falling y. Each then joins the sink: its test covered any later set that holds it."""
    role[0], count = 1, 0
    for vertex in order:
        if role[vertex] == 1 or count == len(sides):
            continue
        value, reached = min_cut(graph, flow, vertex, role, 1, needed[vertex])
        role[vertex] = 1
        if value < needed[vertex]:
            for index in range(reached):
                sides[count, flow.queue[index]] = True
            count += 1
    return count
