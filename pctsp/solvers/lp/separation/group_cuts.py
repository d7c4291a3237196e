"""The generalised subtour cuts and fan inequalities of Fischetti, Salazar and Toth (1997).

Let S be a set without the depot that holds all of a group C. Then x(δ(S)) >= 2 if the tour visits at least one node of
C, and x(δ(S)) >= 2 y(C) if it visits at most one. The second cut says x(E(S)) <= y(S - C), so it implies the cuts
x(δ(S)) >= 2 y(C ∩ S) of the sets that hold only a part of C.
"""

from collections.abc import Callable

import numpy as np

from pctsp.problem.arrays import Floats, Ints, Mask
from pctsp.solvers.kernel import BOOL, FLOATS, INTS, kernel
from pctsp.solvers.lp.cuts import NO_NODES, Cut, smaller_side
from pctsp.solvers.lp.groups import Group, contraction, membership
from pctsp.solvers.lp.separation.params import GROUP_CUTS
from pctsp.solvers.lp.support import FLOW, SUPPORT, ZERO, Flow, Point, Support, min_cut, new_flow, support_of
from pctsp.solvers.normal import PrizeProblem


class GroupSeparation:
    """`distances` are costs that also say how near the nodes of one group are to each other."""

    def __init__(self, problem: PrizeProblem, groups: list[Group], distances: Floats) -> None:
        self._groups, self._distances, self._places = groups, distances, problem.size - problem.dummies
        self._member = membership(groups, problem.size)
        self._needed = np.array([group.at_least_one for group in groups])
        self._exclusive = np.array([group.at_most_one for group in groups])
        self._vertex_of = contraction(groups, problem.size)

    def fans(self, point: Point) -> list[Cut]:
        """x(v : C) <= y_v, since at most one of a node's two neighbours is in C. That holds at the depot too."""
        size, member = len(point.y), self._member
        ends, others = np.r_[point.tails, point.heads], np.r_[point.heads, point.tails]
        groups, arcs = np.nonzero(member[:, others] & ~member[:, ends] & self._exclusive[:, None])
        joined = np.bincount(groups * size + ends[arcs], np.tile(point.x, 2)[arcs], member.size).reshape(member.shape)
        cuts = []
        for index, node in np.argwhere(joined > point.y + GROUP_CUTS.least_violation).tolist():
            members = self._groups[index].members
            cuts.append(Cut("fan", (np.append(members, node),), members, -2.0, 0.0))
        return cuts

    def subtours(self, point: Point) -> list[Cut]:
        """Exact, by a maximum flow from each group to the depot. Both the nearest and the furthest minimum cut count.

        An unvisited node takes the side of the nearest visited one, so that the LP cannot evade the cut through it.
        """
        size = len(point.y)
        needed = 2 * np.where(self._needed, 1.0, self._member @ point.y) - GROUP_CUTS.least_violation
        tails, heads = np.r_[point.tails, np.arange(size)], np.r_[point.heads, np.full(size, size)]
        graph = support_of(Point(tails, heads, np.r_[point.x, np.zeros(size)], point.y), np.arange(size + 1), size + 1)
        sides = np.zeros((len(needed), 2, size + 1), dtype=bool)
        _cut_off_groups(graph, new_flow(graph), self._member, needed, np.zeros(size + 1, np.int64), sides)
        violated = np.flatnonzero(sides[:, 0, size])
        if not len(violated):
            return []
        nearest = self._nearest_visited(point)
        return [
            _subtour_cut(self._groups[index], side[nearest] | self._member[index])
            for index in violated
            for side in (sides[index, 0], ~sides[index, 1])
        ]

    def contracted(self, point: Point, search: Callable[[Point], list[Cut]]) -> list[Cut]:
        """The cuts that a search finds where disjoint groups are single nodes. A tour is a tour there too."""
        vertex_of = self._vertex_of
        visits = np.bincount(vertex_of, point.y).astype(float)
        cuts = search(Point(vertex_of[point.tails], vertex_of[point.heads], point.x, visits))

        def expanded(vertices: Ints) -> Ints:
            return np.flatnonzero(vertices[:, None] == vertex_of) % len(vertex_of)

        return [cut._replace(sets=tuple(map(expanded, cut.sets)), nodes=expanded(cut.nodes)) for cut in cuts]

    def _nearest_visited(self, point: Point) -> Ints:
        nearest, visited = np.arange(len(point.y)), point.y > ZERO
        places, others = np.flatnonzero(visited[: self._places]), np.flatnonzero(~visited)
        nearest[others] = places[self._distances[np.ix_(others, places)].argmin(axis=1)]
        return nearest


def _subtour_cut(group: Group, inside: Mask) -> Cut:
    """With exactly one visit both forms hold. The first does not name the group, so a set gets only one row."""
    if group.at_least_one:
        return Cut("group", (smaller_side(inside),), NO_NODES, 0.0, 2.0)
    return Cut("group", (smaller_side(inside),), group.members, -2.0, 0.0)


@kernel(SUPPORT, FLOW, BOOL[:, ::1], FLOATS, INTS, BOOL[:, :, ::1])
def _cut_off_groups(graph: Support, flow: Flow, member: Mask, needed: Floats, role: Ints, sides: Mask) -> None:
    """Marks the group's side of the minimum cut next to each group, and the depot's side of that next to the depot.

    The last vertex is a source, with an arc to each node in order. A group that gets the `needed` flow has no marks.
    """
    groups, source = member.shape
    for group in range(groups):
        for node in range(source):
            graph.weight[graph.start[source] + node] = 2.0 * member[group, node]
        role[0] = 1
        value, reached = min_cut(graph, flow, source, role, 1, needed[group])
        role[0] = 0
        if value >= needed[group]:
            continue
        for index in range(reached):
            sides[group, 0, flow.queue[index]] = True
        for node in range(source):
            role[node] = member[group, node]
        _, reached = min_cut(graph, flow, 0, role, 1, np.inf)
        for index in range(reached):
            sides[group, 1, flow.queue[index]] = True
        for node in range(source):
            role[node] = 0
