"""The improvement moves of Chaves and Lorena, each over its whole neighbourhood. All keep a tour feasible."""

from typing import NamedTuple

import numpy as np

from pctsp.problem.arrays import Ints
from pctsp.solvers.heuristics.params import PAPER_EFFORT
from pctsp.solvers.heuristics.two_opt import sweep, sweep_by_neighbours
from pctsp.solvers.kernel import BOOL, INT, INTS, helper, inlined, kernel
from pctsp.solvers.local_search.evaluator.cost_evaluator import allows, is_feasible, plus, shortfall
from pctsp.solvers.local_search.evaluator.prices import strict_cost, strict_noise
from pctsp.solvers.local_search.evaluator.scores import shortfall_covered
from pctsp.solvers.local_search.graph import GRAPH, NO_NODE, Graph
from pctsp.solvers.local_search.moves import best_insertion, insert, joining, removal_change, remove
from pctsp.solvers.local_search.tour import TOUR, Tour, totals_of, visits

SEQ_DROP_SEQ_ADD, TWO_OPT, ADD_DROP, SEQ_DROP, SEQ_ADD = range(5)
# A descent is a list of those improvement methods.
DESCENTS = {
    "2008": np.array([SEQ_DROP, ADD_DROP, SEQ_ADD]),
    "2005": np.array([SEQ_DROP_SEQ_ADD, TWO_OPT, ADD_DROP]),
}
TRAINING = np.array([SEQ_DROP_SEQ_ADD])
ONLY_TWO_OPT = np.array([TWO_OPT])


class NodeMove(NamedTuple):
    change: float  # infinite where there is no such move
    node: int
    place: int  # the node that an added one follows


@inlined
def may_drop(graph: Graph, tour: Tour, node: int) -> bool:
    return not graph.required[node] and allows(graph.evaluator, totals_of(tour), removal_change(graph, tour, node))


@inlined
def _leaves_feasible(graph: Graph, tour: Tour, node: int) -> bool:
    remains = plus(totals_of(tour), removal_change(graph, tour, node))
    return not graph.required[node] and is_feasible(graph.evaluator, remains)


@inlined
def _add_step(graph: Graph, tour: Tour, may_exceed: bool) -> NodeMove:
    totals = totals_of(tour)
    best = NodeMove(np.inf, NO_NODE, NO_NODE)
    for node in range(len(tour.position)):
        if not visits(tour, node):
            insertion = best_insertion(graph, tour, node)
            change = joining(graph, tour, node, insertion.detour)
            if strict_cost(graph.evaluator, change) < best.change and (
                may_exceed or allows(graph.evaluator, totals, change)
            ):
                best = NodeMove(strict_cost(graph.evaluator, change), node, insertion.place)
    return best


@inlined
def _drop_step(graph: Graph, tour: Tour) -> NodeMove:
    best = NodeMove(np.inf, NO_NODE, NO_NODE)
    for node in tour.order[: tour.sums.stops]:
        change = strict_cost(graph.evaluator, removal_change(graph, tour, node))
        if change < best.change and _leaves_feasible(graph, tour, node):
            best = NodeMove(change, node, NO_NODE)
    return best


@helper
def restore_minimum(graph: Graph, tour: Tour, dropped: Ints) -> None:
    """Meets the minimum again by Add-steps. The dropped nodes return only when no other has a prize."""
    while shortfall(graph.evaluator, totals_of(tour)) > 0:
        totals = totals_of(tour)
        best = spare = NodeMove(np.inf, NO_NODE, NO_NODE)
        for node in range(len(tour.position)):
            if (
                not visits(tour, node)
                and shortfall_covered(graph.evaluator, totals, joining(graph, tour, node, 0.0)) > 0
            ):
                insertion = best_insertion(graph, tour, node)
                move = NodeMove(
                    strict_cost(graph.evaluator, joining(graph, tour, node, insertion.detour)), node, insertion.place
                )
                if node in dropped:
                    spare = move
                elif move.change < best.change:
                    best = move
        if best.node == NO_NODE:
            best = spare
        if best.node == NO_NODE:
            return
        insert(graph, tour, best.node, best.place)


@inlined
def _add_drop(graph: Graph, tour: Tour, noise: float) -> bool:
    added = _add_step(graph, tour, True)
    if added.node == NO_NODE:
        return False
    insert(graph, tour, added.node, added.place)
    dropped = _drop_step(graph, tour)
    improves = added.change + dropped.change < -noise
    remove(graph, tour, dropped.node if improves else added.node)
    return improves


@kernel(GRAPH, TOUR, INTS, BOOL, INT)
def paper_descent(graph: Graph, tour: Tour, descent: Ints, by_neighbours: bool, most_effort: int) -> tuple[int, bool]:
    """Variable neighbourhood descent: back to the first move whenever one improves.

    `by_neighbours` chooses the quick 2-opt. Returns the effort, and whether the descent has ended: after a gain it
    pauses if the effort is spent.
    """
    noise = strict_noise(graph.evaluator, totals_of(tour))
    effort = index = 0
    while index < len(descent):
        method, stops = descent[index], tour.sums.stops
        scan = 1 + stops * (len(tour.order) - stops) // PAPER_EFFORT.insertions
        improved = False
        if method == TWO_OPT and by_neighbours and graph.symmetric:
            improved = sweep_by_neighbours(graph, tour, noise)
            effort += 1 + stops // PAPER_EFFORT.stops
        elif method == TWO_OPT:
            improved = sweep(graph, tour, noise)
            effort += 1 + stops**2 // (2 * PAPER_EFFORT.reversals)
        elif method == ADD_DROP:
            improved = _add_drop(graph, tour, noise)
            effort += scan
        while method in (SEQ_DROP, SEQ_DROP_SEQ_ADD) and not (improved and effort >= most_effort):
            move = _drop_step(graph, tour)
            effort += 1 + tour.sums.stops // PAPER_EFFORT.removals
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
