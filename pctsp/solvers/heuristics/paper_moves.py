"""The improvement moves of Chaves and Lorena, each over its whole neighbourhood. All keep a tour feasible."""

from typing import NamedTuple

import numpy as np

from pctsp.problem.arrays import Ints
from pctsp.solvers.kernel import INT, INTS, helper, kernel
from pctsp.solvers.local_search.cost_evaluator import allows, is_feasible, plus
from pctsp.solvers.local_search.graph import GRAPH, NO_NODE, Graph
from pctsp.solvers.local_search.moves import best_insertion, insert, joining, removal_change, remove, reverse
from pctsp.solvers.local_search.prices import strict_cost, strict_noise
from pctsp.solvers.local_search.tour import TOUR, Tour, before, totals_of, visits

SEQ_DROP_SEQ_ADD, TWO_OPT, ADD_DROP, SEQ_DROP, SEQ_ADD = range(5)
# A descent is a list of those improvement methods.
DESCENTS = {
    "2008": np.array([SEQ_DROP, ADD_DROP, SEQ_ADD]),
    "2005": np.array([SEQ_DROP_SEQ_ADD, TWO_OPT, ADD_DROP]),
}
TRAINING = np.array([SEQ_DROP_SEQ_ADD])
ONLY_TWO_OPT = np.array([TWO_OPT])
# So many of each take as long as one unit of effort.
INSERTIONS_PER_EFFORT = 16
REMOVALS_PER_EFFORT = 8
REVERSALS_PER_EFFORT = 16


class NodeMove(NamedTuple):
    change: float  # infinite where there is no such move
    node: int
    place: int  # the node that an added one follows


@helper
def may_drop(graph: Graph, tour: Tour, node: int) -> bool:
    return not graph.required[node] and allows(graph.evaluator, totals_of(tour), removal_change(graph, tour, node))


@helper
def _leaves_feasible(graph: Graph, tour: Tour, node: int) -> bool:
    remains = plus(totals_of(tour), removal_change(graph, tour, node))
    return not graph.required[node] and is_feasible(graph.evaluator, remains)


@helper
def _add_step(graph: Graph, tour: Tour, may_exceed: bool) -> NodeMove:
    totals = totals_of(tour)
    best = NodeMove(np.inf, NO_NODE, NO_NODE)
    for node in range(len(tour.position)):
        if not visits(tour, node):
            insertion = best_insertion(graph, tour, node)
            change = joining(graph, node, insertion.detour)
            if strict_cost(graph.evaluator, change) < best.change and (
                may_exceed or allows(graph.evaluator, totals, change)
            ):
                best = NodeMove(strict_cost(graph.evaluator, change), node, insertion.place)
    return best


@helper
def _drop_step(graph: Graph, tour: Tour) -> NodeMove:
    best = NodeMove(np.inf, NO_NODE, NO_NODE)
    for node in tour.order[: tour.sums.stops]:
        change = strict_cost(graph.evaluator, removal_change(graph, tour, node))
        if change < best.change and _leaves_feasible(graph, tour, node):
            best = NodeMove(change, node, NO_NODE)
    return best


@helper
def _add_drop(graph: Graph, tour: Tour, noise: float) -> bool:
    added = _add_step(graph, tour, True)
    if added.node == NO_NODE:
        return False
    insert(graph, tour, added.node, added.place)
    dropped = _drop_step(graph, tour)
    improves = added.change + dropped.change < -noise
    remove(graph, tour, dropped.node if improves else added.node)
    return improves


@helper
def _two_opt(graph: Graph, tour: Tour, noise: float) -> bool:
    """One pass, taking every reversal that pays."""
    costs, order, stops = graph.costs, tour.order, tour.sums.stops
    improved = False
    for first in range(stops - 1):
        anchor = before(tour, order[first])
        turned = 0.0  # what one-way costs add inside the reversed stretch
        for last in range(first + 1, stops - 1 if first == 0 else stops):
            if not graph.symmetric:
                turned += costs[order[last], order[last - 1]] - costs[order[last - 1], order[last]]
            beyond = order[last + 1 if last + 1 < stops else 0]
            added = costs[anchor, order[last]] + costs[order[first], beyond]
            if added + turned - costs[anchor, order[first]] - costs[order[last], beyond] < -noise:
                reverse(graph, tour, first, last)
                improved = True
                if not graph.symmetric:
                    break
    return improved


@kernel(GRAPH, TOUR, INTS, INT)
def paper_descent(graph: Graph, tour: Tour, descent: Ints, most_effort: int) -> tuple[int, bool]:
    """Variable neighbourhood descent: back to the first method whenever one improves.

    Returns the effort, and whether it has ended: after a gain it pauses if the effort is spent.
    """
    noise = strict_noise(graph.evaluator, totals_of(tour))
    effort = index = 0
    while index < len(descent):
        method, stops = descent[index], tour.sums.stops
        scan = 1 + stops * (len(tour.order) - stops) // INSERTIONS_PER_EFFORT
        improved = False
        if method == TWO_OPT:
            improved = _two_opt(graph, tour, noise)
            effort += 1 + stops**2 // (2 * REVERSALS_PER_EFFORT)
        elif method == ADD_DROP:
            improved = _add_drop(graph, tour, noise)
            effort += scan
        while method in (SEQ_DROP, SEQ_DROP_SEQ_ADD) and not (improved and effort >= most_effort):
            move = _drop_step(graph, tour)
            effort += 1 + tour.sums.stops // REMOVALS_PER_EFFORT
            if move.change >= -noise:
                break
            remove(graph, tour, move.node)
            improved = True
        while method in (SEQ_ADD, SEQ_DROP_SEQ_ADD) and not (improved and effort >= most_effort):
            move = _add_step(graph, tour, False)
            effort += scan
            if move.change >= -noise:
                break
            insert(graph, tour, move.node, move.place)
            improved = True
        if improved and effort >= most_effort:
            return effort, False
        is_training = len(descent) == 1 and method == SEQ_DROP_SEQ_ADD  # which the paper applies once
        index = 0 if improved and not is_training else index + 1
    return effort, True
