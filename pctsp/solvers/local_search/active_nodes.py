"""What the local search has still to look at: don't-look bits as a stack, and the nodes that it must leave be."""

from typing import NamedTuple

import numpy as np

from pctsp.problem.arrays import Floats, Ints, Mask
from pctsp.solvers.kernel import FLOATS, INTS, MASK, helper, record
from pctsp.solvers.local_search.tour import Tour, after, before


class ActiveNodes(NamedTuple):
    stack: Ints
    height: Ints
    awake: Mask
    locked: Mask  # may neither join nor leave the tour for now
    price: Floats  # what a unit of prize is worth, which guides and is never counted; then how fast that is learnt


ACTIVE_NODES = record(ActiveNodes, INTS, INTS, MASK, MASK, FLOATS)


def new_active_nodes(size: int) -> ActiveNodes:
    flags = np.zeros((2, size), dtype=bool)
    return ActiveNodes(np.zeros(size, np.int64), np.zeros(1, np.int64), flags[0], flags[1], np.array([0, 0.01]))


@helper
def wake(active_nodes: ActiveNodes, node: int) -> None:
    if not active_nodes.awake[node]:
        active_nodes.awake[node], active_nodes.stack[active_nodes.height[0]] = True, node
        active_nodes.height[0] += 1


@helper
def wake_around(active_nodes: ActiveNodes, tour: Tour, node: int) -> None:
    wake(active_nodes, before(tour, node))
    wake(active_nodes, after(tour, node))
    wake(active_nodes, node)


@helper
def wake_all(active_nodes: ActiveNodes, tour: Tour) -> None:
    for index in range(tour.length[0]):
        wake(active_nodes, tour.order[index])


@helper
def next_awake(active_nodes: ActiveNodes) -> int:
    active_nodes.height[0] -= 1
    node = active_nodes.stack[active_nodes.height[0]]
    active_nodes.awake[node] = False
    return node
