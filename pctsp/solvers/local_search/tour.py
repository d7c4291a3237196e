"""A tour that kernels change in place."""

from typing import NamedTuple

import numpy as np

from pctsp.problem.arrays import Ints
from pctsp.solvers.kernel import INTS, helper, kernel, new_struct, record, struct
from pctsp.solvers.local_search.cost_evaluator import Totals, cost, plus
from pctsp.solvers.local_search.graph import GRAPH, Graph

LEFT_OUT = -1  # the position of a node that is not on the tour


class Sums:
    """A struct of the number of stops and the tour's `Totals`, which each move keeps up to date."""

    stops: int
    travel: float
    penalty: float
    prize: float


class Tour(NamedTuple):
    """A cycle in any rotation."""

    order: Ints  # the first `sums.stops` entries count
    position: Ints  # of each node in `order`
    sums: Sums


TOUR = record(Tour, INTS, INTS, struct(Sums))


def new_tour(graph: Graph, nodes: Ints | None = None) -> Tour:
    """The tour through `nodes`, or the depot alone."""
    size = len(graph.prizes)
    nodes = np.zeros(1, np.int64) if nodes is None else nodes
    tour = Tour(np.zeros(size, np.int64), np.full(size, LEFT_OUT), new_struct(Sums, stops=len(nodes)))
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
    return Totals(tour.sums.travel, tour.sums.penalty, tour.sums.prize)


@helper
def cost_of(graph: Graph, tour: Tour) -> float:
    return cost(graph.evaluator, totals_of(tour))


@helper
def _set_totals(tour: Tour, totals: Totals) -> None:
    tour.sums.travel = totals.travel
    tour.sums.penalty = totals.penalty
    tour.sums.prize = totals.prize


@helper
def add_to_totals(tour: Tour, change: Totals) -> None:
    _set_totals(tour, plus(totals_of(tour), change))


@kernel(GRAPH, TOUR)
def evaluate(graph: Graph, tour: Tour) -> None:
    """Sums the totals afresh, which clears the rounding errors of the moves so far."""
    travel = penalty = prize = 0.0
    for node in range(len(tour.position)):
        if visits(tour, node):
            travel += graph.costs[node, after(tour, node)]
            prize += graph.prizes[node]
        else:
            penalty += graph.penalties[node]
    _set_totals(tour, Totals(travel, penalty, prize))


@helper
def rewrite(tour: Tour, nodes: Ints, stops: int) -> None:
    """Makes the first `stops` of `nodes` the tour, and leaves its totals to the caller."""
    for index in range(tour.sums.stops):
        tour.position[tour.order[index]] = LEFT_OUT
    for index in range(stops):
        tour.order[index] = nodes[index]
        tour.position[nodes[index]] = index
    tour.sums.stops = stops


@helper
def copy(source: Tour, target: Tour) -> None:
    for index in range(source.sums.stops):
        target.order[index] = source.order[index]
    for node in range(len(source.position)):
        target.position[node] = source.position[node]
    target.sums.stops = source.sums.stops
    _set_totals(target, totals_of(source))
