"""What the local search has still to look at: don't-look bits as a stack, and the nodes that it must leave be."""

from typing import NamedTuple

import numpy as np

from pctsp.problem.arrays import Floats, Ints, Mask
from pctsp.solvers.kernel import FLOATS, INTS, MASK, helper, record
from pctsp.solvers.local_search.tour import Tour, after, before


class Agenda(NamedTuple):
    stack: Ints
    height: Ints
    awake: Mask
    locked: Mask  # may neither join nor leave the tour for now
    price: Floats  # what a unit of prize is worth, which guides and is never counted; then how fast that is learnt


AGENDA = record(Agenda, INTS, INTS, MASK, MASK, FLOATS)


def new_agenda(size: int) -> Agenda:
    flags = np.zeros((2, size), dtype=bool)
    return Agenda(np.zeros(size, np.int64), np.zeros(1, np.int64), flags[0], flags[1], np.array([0, 0.01]))


@helper
def wake(agenda: Agenda, node: int) -> None:
    if not agenda.awake[node]:
        agenda.awake[node], agenda.stack[agenda.height[0]] = True, node
        agenda.height[0] += 1


@helper
def wake_around(agenda: Agenda, tour: Tour, node: int) -> None:
    wake(agenda, before(tour, node))
    wake(agenda, after(tour, node))
    wake(agenda, node)


@helper
def wake_all(agenda: Agenda, tour: Tour) -> None:
    for index in range(tour.length[0]):
        wake(agenda, tour.order[index])


@helper
def next_awake(agenda: Agenda) -> int:
    agenda.height[0] -= 1
    node = agenda.stack[agenda.height[0]]
    agenda.awake[node] = False
    return node
