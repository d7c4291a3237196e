"""The construction phase of GRASP: Adding-Nodes, choosing at random among the best candidates."""

import numpy as np

from pctsp.problem.arrays import Floats, Ints
from pctsp.solvers.kernel import FLOAT, FLOATS, INT, INTS, helper, kernel
from pctsp.solvers.local_search.cost_evaluator import cost, is_feasible
from pctsp.solvers.local_search.graph import GRAPH, NO_NODE, Graph
from pctsp.solvers.local_search.moves import best_insertion, detour, insert, joining
from pctsp.solvers.local_search.random_numbers import below
from pctsp.solvers.local_search.tour import TOUR, Tour, after, totals_of, visits


@helper
def _ranked(nodes: Ints, count: int, keys: Floats, rank: int) -> int:
    """The node that has this rank by key among the first `count` (Hoare's selection)."""
    low, high = 0, count - 1
    while low < high:
        pivot, left, right = keys[nodes[rank]], low, high
        while left <= right:
            while keys[nodes[left]] < pivot:
                left += 1
            while keys[nodes[right]] > pivot:
                right -= 1
            if left <= right:
                nodes[left], nodes[right] = nodes[right], nodes[left]
                left, right = left + 1, right - 1
        low, high = left if right < rank else low, right if rank < left else high
    return nodes[rank]


@kernel(GRAPH, TOUR, FLOAT, INTS, FLOATS, INTS, INTS, INT)
def add_nodes(
    graph: Graph, tour: Tour, alpha: float, rng: Ints, changes: Floats, places: Ints, listed: Ints, steps: int
) -> bool:
    """Adds up to `steps` nodes, and says whether the tour is finished.

    `changes` and `places` keep each node's best insertion between calls; a place of NO_NODE is yet to be found.
    """
    for _ in range(steps):
        count = 0
        for node in range(len(places)):
            if not visits(tour, node):
                if places[node] == NO_NODE:
                    travel, places[node] = best_insertion(graph, tour, node)
                    changes[node] = cost(graph.evaluator, joining(graph, node, travel))
                if changes[node] < 0 or graph.required[node] or not is_feasible(graph.evaluator, totals_of(tour)):
                    listed[count] = node
                    count += 1
        if count == 0:
            return True
        chosen = _ranked(listed, count, changes, below(rng, max(1, int(np.ceil(alpha * count)))))
        first, last = places[chosen], after(tour, places[chosen])
        insert(graph, tour, chosen, first)
        for node in range(len(places)):
            if not visits(tour, node):
                ahead, behind = detour(graph.costs, first, node, chosen), detour(graph.costs, chosen, node, last)
                change = cost(graph.evaluator, joining(graph, node, min(ahead, behind)))
                if change <= changes[node]:
                    changes[node], places[node] = change, first if ahead < behind else chosen
                elif places[node] == first:
                    places[node] = NO_NODE
    return False
