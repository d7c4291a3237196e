"""Moves that look over the whole tour, because the minimum prize ties distant nodes together."""

import numpy as np

from pctsp.problem.arrays import Floats
from pctsp.solvers.kernel import FLOATS, helper, kernel
from pctsp.solvers.local_search.active_nodes import ACTIVE_NODES, ActiveNodes, activate, activate_around
from pctsp.solvers.local_search.cost_evaluator import cost, is_feasible, learn_prize_price, shortfall
from pctsp.solvers.local_search.graph import GRAPH, NO_NODE, Graph
from pctsp.solvers.local_search.moves import best_insertion, insert, joining, near_insertion, remove
from pctsp.solvers.local_search.tour import TOUR, Tour, after, before, totals_of, visits

LONGEST_TRIM = 25  # nodes in a stretch that is weighed for dropping
WASTED_SHARE = 0.1  # spare prize that is left over is mostly wasted, so a small stretch is charged for this much of it
# Where `top_up` looks for nodes, in turn.
BESIDE_THE_TOUR, UNLOCKED, ALL_NODES = range(3)
# So many of each take as long as one unit of effort.
INSERTIONS_PER_EFFORT = 3
STRETCHES_PER_EFFORT = 24


@helper
def add_cheaply(graph: Graph, tour: Tour, active: ActiveNodes, node: int) -> None:
    place = near_insertion(graph, tour, node).place
    if place == NO_NODE:
        place = best_insertion(graph, tour, node).place
    insert(graph, tour, node, place)
    activate_around(active, tour, node)


@helper
def take_out(graph: Graph, tour: Tour, active: ActiveNodes, node: int) -> None:
    activate(active, before(tour, node))
    activate(active, after(tour, node))
    remove(graph, tour, node)


@helper
def _cheapest_for_prize(graph: Graph, changes: Floats, missing: float) -> int:
    chosen, least = NO_NODE, np.inf
    for node in range(len(changes)):
        useful = min(missing, graph.prizes[node])
        if changes[node] < least * useful:
            chosen, least = node, changes[node] / useful
    return chosen


@kernel(GRAPH, TOUR, ACTIVE_NODES, FLOATS)
def top_up(graph: Graph, tour: Tour, active: ActiveNodes, changes: Floats) -> int:
    """Adds the nodes that cost least for their prize until the minimum is met. Returns the effort."""
    evaluator, size = graph.evaluator, len(changes)
    weighed = 0
    for reach in (BESIDE_THE_TOUR, UNLOCKED, ALL_NODES):
        if is_feasible(evaluator, totals_of(tour)):
            break
        for node in range(size):
            changes[node] = np.inf
            if not visits(tour, node) and graph.prizes[node] > 0 and (reach == ALL_NODES or not active.locked[node]):
                if reach == BESIDE_THE_TOUR:
                    travel = near_insertion(graph, tour, node).detour
                else:
                    travel = best_insertion(graph, tour, node).detour
                changes[node] = cost(evaluator, joining(graph, node, travel))
                weighed += 1
        while not is_feasible(evaluator, totals_of(tour)):
            chosen = _cheapest_for_prize(graph, changes, shortfall(evaluator, totals_of(tour)))
            if chosen == NO_NODE:
                break
            learn_prize_price(evaluator, max(0.0, changes[chosen]) / graph.prizes[chosen])
            changes[chosen] = np.inf
            add_cheaply(graph, tour, active, chosen)
            weighed += 4 + size // 32
            for node in graph.near[chosen]:
                if not visits(tour, node) and graph.prizes[node] > 0 and not active.locked[node]:
                    change = joining(graph, node, near_insertion(graph, tour, node).detour)
                    changes[node] = min(changes[node], cost(evaluator, change))
    return weighed // INSERTIONS_PER_EFFORT


@kernel(GRAPH, TOUR, ACTIVE_NODES)
def trim(graph: Graph, tour: Tour, active: ActiveNodes) -> int:
    """Spends spare prize on dropping the stretches that save most for their prize. Returns the effort."""
    costs, evaluator = graph.costs, graph.evaluator
    weighed = 0
    while True:
        spare, stops = -shortfall(evaluator, totals_of(tour)), tour.sums.stops
        chosen, count, best = NO_NODE, 0, 0.0
        for index in range(stops):
            first = node = tour.order[index]
            anchor = before(tour, first)
            saving, prize = costs[anchor, first], 0.0
            for dropped in range(1, min(LONGEST_TRIM, stops - 1) + 1):
                prize += graph.prizes[node]
                if prize > spare or graph.required[node] or active.locked[node]:
                    break
                following = after(tour, node)
                saving += costs[node, following] - graph.penalties[node]
                net = saving - costs[anchor, following]
                charge = prize + WASTED_SHARE * spare + 1e-9
                if net > evaluator.tolerance and net > best * charge:
                    chosen, count, best = first, dropped, net / charge
                node = following
                weighed += 1
        if chosen == NO_NODE:
            return (weighed + stops) // STRETCHES_PER_EFFORT
        for _ in range(count):
            following = after(tour, chosen)
            take_out(graph, tour, active, chosen)
            chosen = following
