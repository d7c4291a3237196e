"""From solutions of the relaxation to tours."""

import numpy as np

from pctsp.problem.arrays import Floats, Ints, Mask
from pctsp.solvers.kernel import BOOL, COSTS, INT_TABLE, INTS, MASK, kernel
from pctsp.solvers.lp.support import Point


def whole_tour(point: Point, symmetric: bool) -> Ints | None:
    """The tour that an integer solution stands for, or None if it is not one cycle through the depot."""
    chosen = point.x > 0.5
    links: dict[int, list[int]] = {}
    for tail, head in zip(point.tails[chosen].tolist(), point.heads[chosen].tolist(), strict=True):
        links.setdefault(tail, []).append(head)
        if symmetric:
            links.setdefault(head, []).append(tail)
    if 0 not in links or any(len(ends) != 1 + symmetric for ends in links.values()):
        return None
    tour = [0, links[0][0]]
    while tour[-1] != 0 and tour[-1] in links and len(tour) <= len(links):
        ends = links[tour[-1]]
        tour.append(ends[0] if ends[0] != tour[-2] else ends[-1])
    return np.array(tour[:-1]) if tour[-1] == 0 and len(tour) == len(links) + 1 else None


def rounded_tour(costs: Floats, symmetric: bool, point: Point, random: np.random.Generator) -> Ints:
    """A cycle through the depot and the nodes above a random level of y, along the edges in most use."""
    waiting = point.y > random.uniform(0.05, 0.95)
    waiting[0] = True
    order = np.argsort(0.2 * random.random(len(point.x)) - point.x)
    size = len(waiting)
    nodes, links = np.zeros(size, np.int64), np.full((size, 2), -1)
    _link_paths(point.tails[order], point.heads[order], symmetric, waiting, links, np.arange(size))
    return nodes[: _join_paths(costs, symmetric, waiting, links, nodes)]


@kernel(INTS, INTS, BOOL, MASK, INT_TABLE, INTS)
def _link_paths(tails: Ints, heads: Ints, symmetric: bool, wanted: Mask, links: Ints, far_end: Ints) -> None:
    """Takes each edge that keeps the nodes in paths. With one-way costs, link 0 leads on and link 1 back."""
    for edge in range(len(tails)):
        tail, head = tails[edge], heads[edge]
        out = 1 if symmetric and links[tail, 0] >= 0 else 0
        back = 0 if symmetric and links[head, 1] >= 0 else 1
        if wanted[tail] and wanted[head] and far_end[tail] != head and links[tail, out] < 0 and links[head, back] < 0:
            links[tail, out], links[head, back] = head, tail
            first, last = far_end[tail], far_end[head]
            far_end[first], far_end[last] = last, first


@kernel(COSTS, BOOL, MASK, INT_TABLE, INTS)
def _join_paths(costs: Floats, symmetric: bool, waiting: Mask, links: Ints, nodes: Ints) -> int:
    count = 0
    while True:
        row, node = costs[nodes[max(0, count - 1)]], -1
        for other in range(len(nodes)):
            begins = links[other, 1] < 0 or (symmetric and links[other, 0] < 0)
            if waiting[other] and begins and (node < 0 or row[other] < row[node]):
                node = other
        if node < 0:
            return count
        while node >= 0 and waiting[node]:
            nodes[count], waiting[node] = node, False
            count += 1
            onward = links[node, 0]
            node = onward if onward >= 0 and waiting[onward] else links[node, 1]
