"""What the local search has still to look at: don't-look bits as a stack, and the nodes that it must leave alone."""

from typing import NamedTuple

import numpy as np

from pctsp.problem.arrays import Ints, Mask
from pctsp.solvers.kernel import INTS, MASK, helper, kernel, new_struct, record, struct
from pctsp.solvers.local_search.tour import TOUR, Tour, after, before


class Counts:
    active: int


class ActiveNodes(NamedTuple):
    stack: Ints
    counts: Counts
    is_active: Mask
    locked: Mask  # may neither join nor leave the tour for now


ACTIVE_NODES = record(ActiveNodes, INTS, struct(Counts), MASK, MASK)


def new_active_nodes(size: int) -> ActiveNodes:
    return ActiveNodes(np.zeros(size, np.int64), new_struct(Counts), np.zeros(size, bool), np.zeros(size, bool))


@helper
def any_active(active: ActiveNodes) -> bool:
    return active.counts.active > 0


@helper
def activate(active: ActiveNodes, node: int) -> None:
    if not active.is_active[node]:
        active.is_active[node] = True
        active.stack[active.counts.active] = node
        active.counts.active += 1


@helper
def activate_around(active: ActiveNodes, tour: Tour, node: int) -> None:
    activate(active, before(tour, node))
    activate(active, after(tour, node))
    activate(active, node)


@kernel(ACTIVE_NODES, TOUR)
def activate_all(active: ActiveNodes, tour: Tour) -> None:
    for index in range(tour.sums.stops):
        activate(active, tour.order[index])


@helper
def next_active(active: ActiveNodes) -> int:
    active.counts.active -= 1
    node = active.stack[active.counts.active]
    active.is_active[node] = False
    return node
