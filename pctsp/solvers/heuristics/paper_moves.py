"""The improvement moves of Chaves and Lorena, each over its whole neighbourhood. All keep a tour feasible."""

import numpy as np

from pctsp.solvers.kernel import INT, helper, kernel
from pctsp.solvers.local_search.graph import GRAPH, Graph
from pctsp.solvers.local_search.tour import TOUR, Tour, before, best_insertion, insert, removal_change, remove, reverse

DROP_THEN_ADD, TWO_OPT, ADD_DROP, DROP_ALL, ADD_ALL = range(5)
# A descent is its moves, as the digits of a number read from the right, each plus one.
VND_2008 = 1 + DROP_ALL + 10 * (1 + ADD_DROP) + 100 * (1 + ADD_ALL)
VND_2005 = 1 + DROP_THEN_ADD + 10 * (1 + TWO_OPT) + 100 * (1 + ADD_DROP)
TRAINING = 1 + DROP_THEN_ADD
ONLY_TWO_OPT = 1 + TWO_OPT


@helper
def may_drop(graph: Graph, tour: Tour, node: int) -> bool:
    return not graph.required[node] and tour.prize[0] - graph.prizes[node] >= graph.min_prize


@helper
def best_add(graph: Graph, tour: Tour) -> tuple[float, int, int]:
    """The Add-step: its change in value, the node, and the node that it follows."""
    least, chosen, where = np.inf, -1, -1
    for node in range(len(tour.position)):
        if tour.position[node] < 0:
            change, place = best_insertion(graph, tour, node)
            if change < least:
                least, chosen, where = change, node, place
    return least, chosen, where


@helper
def best_drop(graph: Graph, tour: Tour) -> tuple[float, int]:
    """The Drop-step: its change in value, and the node."""
    least, chosen = np.inf, -1
    for index in range(tour.length[0]):
        node = tour.order[index]
        if may_drop(graph, tour, node) and removal_change(graph, tour, node) < least:
            least, chosen = removal_change(graph, tour, node), node
    return least, chosen


@helper
def _add_drop(graph: Graph, tour: Tour, least_gain: float) -> bool:
    added, node, place = best_add(graph, tour)
    if node < 0:
        return False
    insert(graph, tour, node, place)
    dropped, other = best_drop(graph, tour)
    improves = added + dropped < -least_gain
    remove(graph, tour, other if improves else node)
    return improves


@helper
def _two_opt(graph: Graph, tour: Tour, least_gain: float) -> bool:
    """One pass, taking every reversal that pays."""
    costs, order, length, improved = graph.costs, tour.order, tour.length[0], False
    for first in range(length - 1):
        anchor, turned = before(tour, order[first]), 0.0
        for last in range(first + 1, length - (first == 0)):
            if not graph.symmetric:
                turned += costs[order[last], order[last - 1]] - costs[order[last - 1], order[last]]
            beyond = order[last + 1 if last + 1 < length else 0]
            added = costs[anchor, order[last]] + costs[order[first], beyond]
            if added + turned - costs[anchor, order[first]] - costs[order[last], beyond] < -least_gain:
                reverse(graph, tour, first, last)
                turned, improved = -turned, True
                if not graph.symmetric:
                    break
    return improved


@kernel(GRAPH, TOUR, INT, INT)
def paper_descent(graph: Graph, tour: Tour, descent: int, budget: int) -> tuple[int, bool]:
    """Variable neighbourhood descent: back to the first move whenever one improves.

    Returns the effort, and whether the tour is a local optimum: after a gain it pauses if the budget is spent.
    """
    effort, waiting, size = 0, descent, len(tour.order)
    least_gain = graph.tolerance + 1e-13 * tour.value[0]
    while waiting > 0:
        move, improved = waiting % 10 - 1, False
        scan = 1 + tour.length[0] * (size - tour.length[0]) // 16
        if move == TWO_OPT:
            improved = _two_opt(graph, tour, least_gain)
            effort += 1 + tour.length[0] ** 2 // 32
        elif move == ADD_DROP:
            improved = _add_drop(graph, tour, least_gain)
            effort += scan
        while move in (DROP_ALL, DROP_THEN_ADD) and not (improved and effort >= budget):
            change, node = best_drop(graph, tour)
            effort += 1 + tour.length[0] // 8
            if change >= -least_gain:
                break
            remove(graph, tour, node)
            improved = True
        while move in (ADD_ALL, DROP_THEN_ADD) and not (improved and effort >= budget):
            change, node, place = best_add(graph, tour)
            effort += scan
            if change >= -least_gain:
                break
            insert(graph, tour, node, place)
            improved = True
        if improved and effort >= budget:
            return effort, False
        waiting = descent if improved and descent != TRAINING else waiting // 10
    return effort, True
