"""Insertion, removal and reversal: for each, its change to the tour's totals, and the move itself."""

from typing import NamedTuple

import numpy as np

from pctsp.problem.arrays import Floats
from pctsp.solvers.kernel import helper, inlined
from pctsp.solvers.local_search.evaluator.cost_evaluator import Totals, travel_change
from pctsp.solvers.local_search.evaluator.resources import JOINS, LEAVES, add_to_loads, visit_change
from pctsp.solvers.local_search.graph import NO_NODE, Graph
from pctsp.solvers.local_search.tour import LEFT_OUT, Tour, add_to_totals, after, before, visits


class Insertion(NamedTuple):
    detour: float  # infinite where no place was found
    place: int  # the node to follow


@helper
def detour(costs: Floats, first: int, node: int, last: int) -> float:
    return costs[first, node] + costs[node, last] - costs[first, last]


@inlined
def joining(graph: Graph, tour: Tour, node: int, travel: float) -> Totals:
    """The change when a node joins the tour, and the travel changes by so much."""
    return visit_change(graph.resources, tour.loads, node, JOINS, travel)


@inlined
def leaving(graph: Graph, tour: Tour, node: int, travel: float) -> Totals:
    """The change when a node leaves the tour, and the travel changes by so much."""
    return visit_change(graph.resources, tour.loads, node, LEAVES, travel)


@helper
def best_insertion(graph: Graph, tour: Tour, node: int) -> Insertion:
    least, place = np.inf, NO_NODE
    first = tour.order[tour.sums.stops - 1]
    for index in range(tour.sums.stops):
        last = tour.order[index]
        travel = detour(graph.costs, first, node, last)
        if travel < least:
            least, place = travel, first
        first = last
    return Insertion(least, place)


@helper
def near_insertion(graph: Graph, tour: Tour, node: int) -> Insertion:
    """The best insertion beside one of the node's neighbours."""
    least, place = np.inf, NO_NODE
    for rank in range(graph.near.shape[1]):
        other = graph.near[node, rank]
        if visits(tour, other):
            first = before(tour, other)
            ahead = detour(graph.costs, first, node, other)
            behind = detour(graph.costs, other, node, after(tour, other))
            if min(ahead, behind) < least:
                least = min(ahead, behind)
                place = first if ahead < behind else other
    return Insertion(least, place)


@inlined
def insertion_change(graph: Graph, tour: Tour, node: int, place: int) -> Totals:
    return joining(graph, tour, node, detour(graph.costs, place, node, after(tour, place)))


@helper
def insert(graph: Graph, tour: Tour, node: int, place: int) -> None:
    """Puts `node` after `place`."""
    add_to_totals(tour, insertion_change(graph, tour, node, place))
    add_to_loads(graph.resources, tour.loads, node, JOINS)
    slot = tour.position[place] + 1
    for index in range(tour.sums.stops, slot, -1):
        moved = tour.order[index - 1]
        tour.order[index] = moved
        tour.position[moved] = index
    tour.order[slot] = node
    tour.position[node] = slot
    tour.sums.stops += 1


@inlined
def removal_change(graph: Graph, tour: Tour, node: int) -> Totals:
    return leaving(graph, tour, node, -detour(graph.costs, before(tour, node), node, after(tour, node)))


@helper
def remove(graph: Graph, tour: Tour, node: int) -> None:
    add_to_totals(tour, removal_change(graph, tour, node))
    add_to_loads(graph.resources, tour.loads, node, LEAVES)
    tour.sums.stops -= 1
    for index in range(tour.position[node], tour.sums.stops):
        moved = tour.order[index + 1]
        tour.order[index] = moved
        tour.position[moved] = index
    tour.position[node] = LEFT_OUT


@inlined
def exchange_insertion(graph: Graph, tour: Tour, node: int, insertion: Insertion, leaver: int) -> Insertion:
    """The better of `insertion` and the place of `leaver`, for a node that joins once `leaver` has left."""
    first = before(tour, leaver)
    in_its_place = detour(graph.costs, first, node, after(tour, leaver))
    if insertion.detour < in_its_place and insertion.place != first and insertion.place != leaver:
        return insertion
    return Insertion(in_its_place, first)


@helper
def reversal_change(graph: Graph, tour: Tour, first: int, last: int) -> Totals:
    costs, order = graph.costs, tour.order
    anchor, beyond = before(tour, order[first]), after(tour, order[last])
    travel = costs[anchor, order[last]] + costs[order[first], beyond]
    travel -= costs[anchor, order[first]] + costs[order[last], beyond]
    if not graph.symmetric:
        for index in range(first, last):
            travel += costs[order[index + 1], order[index]] - costs[order[index], order[index + 1]]
    return travel_change(travel)


@helper
def reverse(graph: Graph, tour: Tour, first: int, last: int) -> None:
    """Reverses the stretch between two positions, which must leave some node out."""
    add_to_totals(tour, reversal_change(graph, tour, first, last))
    order = tour.order
    while first < last:
        order[first], order[last] = order[last], order[first]
        tour.position[order[first]] = first
        tour.position[order[last]] = last
        first += 1
        last -= 1
