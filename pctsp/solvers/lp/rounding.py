"""Turns whole and fractional solutions of the relaxation into tours."""

import numpy as np

from pctsp.problem.arrays import Floats, Ints, Mask
from pctsp.solvers.kernel import BOOL, COSTS, INT_TABLE, INTS, MASK, kernel
from pctsp.solvers.lp.params import ROUNDING
from pctsp.solvers.lp.support import Point

# A node's two links. With symmetric costs they have no direction, and either may be taken first.
ONWARD = 0
BACK = 1
NO_LINK = -1


def whole_tour(point: Point, symmetric: bool) -> Ints | None:
    """The tour that an integer solution stands for, or None if it is not one cycle through the depot."""
    chosen = point.x > 0.5
    links: dict[int, list[int]] = {}
    for tail, head in zip(point.tails[chosen].tolist(), point.heads[chosen].tolist(), strict=True):
        links.setdefault(tail, []).append(head)
        if symmetric:
            links.setdefault(head, []).append(tail)
    degree = 2 if symmetric else 1
    if 0 not in links or any(len(ends) != degree for ends in links.values()):
        return None
    tour = [0, links[0][0]]
    while tour[-1] != 0 and tour[-1] in links and len(tour) <= len(links):
        ends = links[tour[-1]]
        tour.append(ends[0] if ends[0] != tour[-2] else ends[-1])
    return np.array(tour[:-1]) if tour[-1] == 0 and len(tour) == len(links) + 1 else None


def rounded_tour(costs: Floats, symmetric: bool, point: Point, random: np.random.Generator) -> Ints:
    """A cycle through the depot and the nodes above a random level of y, along the edges in most use."""
    waiting = point.y > random.uniform(*ROUNDING.levels)
    waiting[0] = True
    order = np.argsort(ROUNDING.noise * random.random(len(point.x)) - point.x)
    size = len(waiting)
    nodes, links = np.zeros(size, np.int64), np.full((size, 2), NO_LINK)
    _link_paths(point.tails[order], point.heads[order], symmetric, waiting, links, np.arange(size))
    return nodes[: _join_paths(costs, symmetric, waiting, links, nodes)]


@kernel(INTS, INTS, BOOL, MASK, INT_TABLE, INTS)
def _link_paths(tails: Ints, heads: Ints, symmetric: bool, wanted: Mask, links: Ints, far_end: Ints) -> None:
    """Takes each edge that keeps the nodes in paths."""
    for edge in range(len(tails)):
        tail, head = tails[edge], heads[edge]
        out = BACK if symmetric and links[tail, ONWARD] != NO_LINK else ONWARD
        back = ONWARD if symmetric and links[head, BACK] != NO_LINK else BACK
        has_room = links[tail, out] == NO_LINK and links[head, back] == NO_LINK
        if wanted[tail] and wanted[head] and far_end[tail] != head and has_room:
            links[tail, out], links[head, back] = head, tail
            first, last = far_end[tail], far_end[head]
            far_end[first], far_end[last] = last, first


@kernel(COSTS, BOOL, MASK, INT_TABLE, INTS)
def _join_paths(costs: Floats, symmetric: bool, waiting: Mask, links: Ints, nodes: Ints) -> int:
    """Lists the paths in `nodes`, each time the one that begins nearest. Returns how many nodes that makes."""
    count = 0
    while True:
        row, node = costs[nodes[max(0, count - 1)]], -1
        for other in range(len(nodes)):
            begins = links[other, BACK] == NO_LINK or (symmetric and links[other, ONWARD] == NO_LINK)
            if waiting[other] and begins and (node < 0 or row[other] < row[node]):
                node = other
        if node < 0:
            return count
        while node >= 0 and waiting[node]:
            nodes[count], waiting[node] = node, False
            count += 1
            onward = links[node, ONWARD]
            node = onward if onward != NO_LINK and waiting[onward] else links[node, BACK]
