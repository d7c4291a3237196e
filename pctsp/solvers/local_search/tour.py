"""A tour that kernels change in place."""

from typing import NamedTuple

import numpy as np

from pctsp.problem.arrays import Floats, Ints
from pctsp.solvers.kernel import FLOATS, INTS, helper, inlined, kernel, new_struct, record, struct
from pctsp.solvers.local_search.evaluator.cost_evaluator import (
    StoredTotals,
    Totals,
    cost,
    is_better,
    plus,
    store_totals,
    stored_totals,
)
from pctsp.solvers.local_search.evaluator.resources import sum_totals
from pctsp.solvers.local_search.graph import GRAPH, Graph

LEFT_OUT = -1  # the position of a node that is not on the tour


class Sums(StoredTotals):
    """A struct of the number of stops and the tour's `Totals`, which each move keeps up to date."""

    stops: int


class Tour(NamedTuple):
    """A cycle in any rotation."""

    order: Ints  # the first `sums.stops` entries count
    position: Ints  # of each node in `order`
    sums: Sums
    loads: Floats  # the sum of each further resource


TOUR = record(Tour, INTS, INTS, struct(Sums), FLOATS)


def new_tour(graph: Graph, nodes: Ints | None = None) -> Tour:
    """The tour through `nodes`, or the depot alone."""
    size = len(graph.costs)
    nodes = np.zeros(1, np.int64) if nodes is None else nodes
    loads = np.zeros(len(graph.resources.bounds))
    tour = Tour(np.zeros(size, np.int64), np.full(size, LEFT_OUT), new_struct(Sums, stops=len(nodes)), loads)
    tour.order[: len(nodes)] = nodes
    tour.position[nodes] = np.arange(len(nodes))
    evaluate(graph, tour)
    return tour


def nodes_of(tour: Tour) -> Ints:
    """A copy of the tour, depot first."""
    first = tour.position[0]
    return np.concatenate((tour.order[first : tour.sums.stops], tour.order[:first]))


@helper
def visits(tour: Tour, node: int) -> bool:
    return tour.position[node] != LEFT_OUT


@helper
def after(tour: Tour, node: int) -> int:
    index = tour.position[node] + 1
    return tour.order[index if index < tour.sums.stops else 0]


@helper
def before(tour: Tour, node: int) -> int:
    index = tour.position[node]
    return tour.order[(index if index > 0 else tour.sums.stops) - 1]


@helper
def totals_of(tour: Tour) -> Totals:
    return stored_totals(tour.sums)


@helper
def cost_of(graph: Graph, tour: Tour) -> float:
    return cost(graph.evaluator, totals_of(tour))


@helper
def may_use_missing_arc(graph: Graph, tour: Tour) -> bool:
    """Whether the travel is at least the cost of a missing arc."""
    return tour.sums.travel >= graph.missing_cost


@helper
def add_to_totals(tour: Tour, change: Totals) -> None:
    store_totals(tour.sums, plus(totals_of(tour), change))


@kernel(GRAPH, TOUR)
def evaluate(graph: Graph, tour: Tour) -> None:
    """Sums the totals afresh, which clears the rounding errors of the moves so far."""
    travel = 0.0
    for node in range(len(tour.position)):
        if visits(tour, node):
            travel += graph.costs[node, after(tour, node)]
    store_totals(tour.sums, sum_totals(graph.resources, tour.loads, tour.position, travel))


@inlined
def rewrite(tour: Tour, first: int, kept: int, nodes: Ints, count: int) -> None:
    """Keeps so many stops from position `first` on, and lets `count` of `nodes` follow them in place of the others.

    It leaves the totals to the caller. Stops that can stay where they are cost no time.
    """
    order, position = tour.order, tour.position
    old_stops, stops = tour.sums.stops, kept + count
    if stops != old_stops and first + kept > min(stops, old_stops):
        # The end of the array moves, and the kept stops at that end with it.
        for index in range(first, min(first + kept, old_stops)):
            nodes[count] = order[index]
            count += 1
        first, kept = 0, stops - count
    for index in range(first + kept, first + old_stops):
        position[order[index - old_stops if index >= old_stops else index]] = LEFT_OUT
    index = (first + kept) % stops
    for node in nodes[:count]:
        order[index] = node
        position[node] = index
        index = index + 1 if index + 1 < stops else 0
    tour.sums.stops = stops


@inlined
def copy(source: Tour, target: Tour) -> None:
    for index in range(source.sums.stops):
        target.order[index] = source.order[index]
    for node in range(len(source.position)):
        target.position[node] = source.position[node]
    target.sums.stops = source.sums.stops
    for resource in range(len(source.loads)):
        target.loads[resource] = source.loads[resource]
    store_totals(target.sums, totals_of(source))


@inlined
def keep_if_better(graph: Graph, tour: Tour, best: Tour) -> bool:
    """Copies `tour` to `best` if it is better, by totals that are summed afresh so that rounding cannot mislead."""
    if not is_better(graph.evaluator, totals_of(tour), totals_of(best)):
        return False
    evaluate(graph, tour)
    if not is_better(graph.evaluator, totals_of(tour), totals_of(best)):
        return False
    copy(tour, best)
    return True
