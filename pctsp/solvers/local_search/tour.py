"""A tour that kernels change in place, and the single-node moves on it."""

from typing import NamedTuple

import numpy as np

from pctsp.problem.arrays import Floats, Ints
from pctsp.solvers.kernel import FLOATS, INT, INTS, helper, kernel, record
from pctsp.solvers.local_search.graph import GRAPH, Graph


class Tour(NamedTuple):
    """A cycle in any rotation. The one-element arrays are numbers that kernels can change."""

    order: Ints  # the first length[0] entries count
    position: Ints  # -1 for a node that is left out
    length: Ints
    value: Floats
    prize: Floats


TOUR = record(Tour, INTS, INTS, INTS, FLOATS, FLOATS)


def new_tour(graph: Graph, nodes: Ints | None = None) -> Tour:
    size = len(graph.prizes)
    tour = Tour(np.zeros(size, np.int64), np.full(size, -1), np.zeros(1, np.int64), np.zeros(1), np.zeros(1))
    nodes = np.array([0] if nodes is None else nodes, dtype=np.int64)
    load(graph, tour, nodes, len(nodes))
    return tour


def nodes_of(tour: Tour) -> Ints:
    """A copy of the tour, depot first."""
    first = tour.position[0]
    return np.concatenate((tour.order[first : tour.length[0]], tour.order[:first]))


@helper
def rewrite(graph: Graph, tour: Tour, nodes: Ints, length: int) -> None:
    """Makes `nodes` the tour, and leaves its value to the caller."""
    for index in range(tour.length[0]):
        tour.position[tour.order[index]] = -1
    prize = 0.0
    for index in range(length):
        node = nodes[index]
        tour.order[index], tour.position[node] = node, index
        prize += graph.prizes[node]
    tour.length[0], tour.prize[0] = length, prize


@kernel(GRAPH, TOUR, INTS, INT)
def load(graph: Graph, tour: Tour, nodes: Ints, length: int) -> None:
    """Makes `nodes` the tour, and evaluates it afresh."""
    rewrite(graph, tour, nodes, length)
    value = graph.costs[nodes[length - 1], nodes[0]]
    for index in range(1, length):
        value += graph.costs[nodes[index - 1], nodes[index]]
    for node in range(len(tour.position)):
        if tour.position[node] < 0:
            value += graph.penalties[node]
    tour.value[0] = value


@helper
def copy(source: Tour, target: Tour) -> None:
    for index in range(len(source.order)):
        target.order[index] = source.order[index]
    for index in range(len(source.order)):
        target.position[index] = source.position[index]
    target.length[0], target.value[0], target.prize[0] = source.length[0], source.value[0], source.prize[0]


@helper
def after(tour: Tour, node: int) -> int:
    index = tour.position[node] + 1
    return tour.order[index if index < tour.length[0] else 0]


@helper
def before(tour: Tour, node: int) -> int:
    index = tour.position[node]
    return tour.order[(index if index > 0 else tour.length[0]) - 1]


@helper
def detour(costs: Floats, first: int, node: int, last: int) -> float:
    return costs[first, node] + costs[node, last] - costs[first, last]


@helper
def removal_change(graph: Graph, tour: Tour, node: int) -> float:
    return graph.penalties[node] - detour(graph.costs, before(tour, node), node, after(tour, node))


@helper
def best_insertion(graph: Graph, tour: Tour, node: int) -> tuple[float, int]:
    """The least change in value from adding `node`, and the node that it then follows."""
    least, place, first = np.inf, -1, tour.order[tour.length[0] - 1]
    for index in range(tour.length[0]):
        last = tour.order[index]
        change = detour(graph.costs, first, node, last)
        if change < least:
            least, place = change, first
        first = last
    return least - graph.penalties[node], place


@helper
def near_insertion(graph: Graph, tour: Tour, node: int) -> tuple[float, int]:
    """As `best_insertion`, but only beside a neighbour. The place is -1 where no neighbour is on the tour."""
    least, place = np.inf, -1
    for rank in range(graph.near.shape[1]):
        other = graph.near[node, rank]
        if tour.position[other] >= 0:
            first = before(tour, other)
            ahead, behind = (
                detour(graph.costs, first, node, other),
                detour(graph.costs, other, node, after(tour, other)),
            )
            if min(ahead, behind) < least:
                least, place = min(ahead, behind), first if ahead < behind else other
    return least - graph.penalties[node], place


@helper
def insert(graph: Graph, tour: Tour, node: int, place: int) -> None:
    tour.value[0] += detour(graph.costs, place, node, after(tour, place)) - graph.penalties[node]
    tour.prize[0] += graph.prizes[node]
    slot = tour.position[place] + 1
    for index in range(tour.length[0], slot, -1):
        moved = tour.order[index - 1]
        tour.order[index], tour.position[moved] = moved, index
    tour.order[slot], tour.position[node] = node, slot
    tour.length[0] += 1


@helper
def remove(graph: Graph, tour: Tour, node: int) -> None:
    tour.value[0] += removal_change(graph, tour, node)
    tour.prize[0] -= graph.prizes[node]
    tour.length[0] -= 1
    for index in range(tour.position[node], tour.length[0]):
        moved = tour.order[index + 1]
        tour.order[index], tour.position[moved] = moved, index
    tour.position[node] = -1


@helper
def reverse(graph: Graph, tour: Tour, first: int, last: int) -> None:
    """Reverses the stretch between two positions, which must leave some node out."""
    costs, order = graph.costs, tour.order
    anchor, beyond = before(tour, order[first]), after(tour, order[last])
    change = costs[anchor, order[last]] + costs[order[first], beyond]
    change -= costs[anchor, order[first]] + costs[order[last], beyond]
    if not graph.symmetric:
        for index in range(first, last):
            change += costs[order[index + 1], order[index]] - costs[order[index], order[index + 1]]
    tour.value[0] += change
    while first < last:
        order[first], order[last] = order[last], order[first]
        tour.position[order[first]], tour.position[order[last]] = first, last
        first, last = first + 1, last - 1


@kernel(GRAPH, TOUR)
def is_tight(graph: Graph, tour: Tour) -> bool:
    """Whether the spare prize is no more than a few nodes' worth."""
    return graph.min_prize > 0 and (tour.prize[0] - graph.min_prize) * tour.length[0] < 3 * tour.prize[0]
