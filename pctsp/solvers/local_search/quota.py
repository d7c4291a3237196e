"""Moves that look over the whole tour, because the minimum prize ties distant nodes together."""

import numpy as np

from pctsp.problem.arrays import Floats
from pctsp.solvers.kernel import FLOATS, helper, kernel
from pctsp.solvers.local_search.active_nodes import ACTIVE_NODES, ActiveNodes, wake, wake_around
from pctsp.solvers.local_search.graph import GRAPH, Graph
from pctsp.solvers.local_search.tour import TOUR, Tour, after, before, best_insertion, insert, near_insertion, remove

LONGEST_TRIM = 25


@helper
def add_cheaply(graph: Graph, tour: Tour, active_nodes: ActiveNodes, node: int) -> None:
    place = near_insertion(graph, tour, node)[1]
    insert(graph, tour, node, place if place >= 0 else best_insertion(graph, tour, node)[1])
    wake_around(active_nodes, tour, node)


@helper
def take_out(graph: Graph, tour: Tour, active_nodes: ActiveNodes, node: int) -> None:
    wake(active_nodes, before(tour, node))
    wake(active_nodes, after(tour, node))
    remove(graph, tour, node)


@kernel(GRAPH, TOUR, ACTIVE_NODES, FLOATS)
def top_up(graph: Graph, tour: Tour, active_nodes: ActiveNodes, changes: Floats) -> int:
    """Adds the nodes that cost least for their prize until the minimum is met. Returns the effort.

    It looks at the unlocked nodes beside the tour first, then at all unlocked nodes, then at all.
    """
    size, effort = len(changes), 0
    for reach in range(3):
        if tour.prize[0] >= graph.min_prize:
            break
        for node in range(size):
            changes[node] = np.inf
            if tour.position[node] < 0 and graph.prizes[node] > 0 and (reach == 2 or not active_nodes.locked[node]):
                changes[node] = (
                    near_insertion(graph, tour, node) if reach == 0 else best_insertion(graph, tour, node)
                )[0]
                effort += 1
        while tour.prize[0] < graph.min_prize:
            chosen, least, short = -1, np.inf, graph.min_prize - tour.prize[0]
            for node in range(size):
                if changes[node] < least * min(short, graph.prizes[node]):
                    chosen, least = node, changes[node] / min(short, graph.prizes[node])
            if chosen < 0:
                break
            active_nodes.price[0] += active_nodes.price[1] * (
                max(0.0, changes[chosen]) / graph.prizes[chosen] - active_nodes.price[0]
            )
            changes[chosen] = np.inf
            add_cheaply(graph, tour, active_nodes, chosen)
            effort += 4 + size // 32
            for rank in range(graph.near.shape[1]):
                node = graph.near[chosen, rank]
                if tour.position[node] < 0 and graph.prizes[node] > 0 and not active_nodes.locked[node]:
                    changes[node] = min(changes[node], near_insertion(graph, tour, node)[0])
    return effort // 3


@kernel(GRAPH, TOUR, ACTIVE_NODES)
def trim(graph: Graph, tour: Tour, active_nodes: ActiveNodes) -> int:
    """Spends spare prize on dropping the stretches that save most for their prize. Returns the effort."""
    costs, effort = graph.costs, 0
    while True:
        spare, length = tour.prize[0] - graph.min_prize, tour.length[0]
        chosen, count, best = -1, 0, 0.0
        for index in range(length):
            first = node = tour.order[index]
            anchor = before(tour, first)
            saving, prize = costs[anchor, first], 0.0
            for dropped in range(1, min(LONGEST_TRIM, length - 1) + 1):
                prize += graph.prizes[node]
                if prize > spare or graph.required[node] or active_nodes.locked[node]:
                    break
                following = after(tour, node)
                saving += costs[node, following] - graph.penalties[node]
                net = saving - costs[anchor, following]
                # Spare prize that is left over is mostly wasted, so a small stretch is charged for some of it.
                charge = prize + 0.1 * spare + 1e-9
                if net > graph.tolerance and net > best * charge:
                    chosen, count, best = first, dropped, net / charge
                node = following
                effort += 1
        if chosen < 0:
            return (effort + length) // 24
        for _ in range(count):
            following = after(tour, chosen)
            take_out(graph, tour, active_nodes, chosen)
            chosen = following
