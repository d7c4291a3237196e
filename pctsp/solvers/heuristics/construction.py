"""The construction phase of GRASP: Adding-Nodes, choosing at random among the best candidates."""

import math

from pctsp.problem.arrays import Floats, Ints
from pctsp.solvers.kernel import BOOL, FLOAT, FLOATS, INT, INTS, helper, kernel
from pctsp.solvers.local_search.evaluator.cost_evaluator import allows
from pctsp.solvers.local_search.evaluator.scores import construction_key, is_worth_inserting
from pctsp.solvers.local_search.graph import GRAPH, NO_NODE, Graph
from pctsp.solvers.local_search.iterated import SEARCH_STATE, SearchState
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


@kernel(GRAPH, TOUR, SEARCH_STATE, FLOAT, BOOL, FLOATS, INTS, FLOATS, INT)
def add_nodes(
    graph: Graph,
    tour: Tour,
    search: SearchState,
    alpha: float,
    lists_all: bool,
    weights: Floats,
    places: Ints,
    keys: Floats,
    steps: int,
) -> bool:
    """Adds up to `steps` nodes, and says whether the tour is finished.

    With `lists_all`, as published, the candidates are all nodes that fit, even those that would lose.
    `places` and the search's detours keep each node's best insertion between calls; NO_NODE is yet to be found.
    """
    detours, candidates = search.detours, search.nodes
    for _ in range(steps):
        count = 0
        finished = True
        for node in range(len(places)):
            if not visits(tour, node):
                if places[node] == NO_NODE:
                    detours[node], places[node] = best_insertion(graph, tour, node)
                change = joining(graph, tour, node, detours[node])
                wanted = graph.required[node] or is_worth_inserting(graph.evaluator, totals_of(tour), change)
                finished = finished and not wanted
                if wanted or (lists_all and allows(graph.evaluator, totals_of(tour), change)):
                    keys[node] = construction_key(graph.evaluator, change, weights[node])
                    candidates[count] = node
                    count += 1
        if finished:
            return True
        chosen = _ranked(candidates, count, keys, below(search.rng, max(1, math.ceil(alpha * count))))
        first, last = places[chosen], after(tour, places[chosen])
        insert(graph, tour, chosen, first)
        for node in range(len(places)):
            if not visits(tour, node):
                ahead, behind = detour(graph.costs, first, node, chosen), detour(graph.costs, chosen, node, last)
                if min(ahead, behind) <= detours[node]:
                    detours[node] = min(ahead, behind)
                    places[node] = first if ahead < behind else chosen
                elif places[node] == first:
                    places[node] = NO_NODE
    return False
