"""Variable neighbourhood search: the random moves of both papers, and the loop over them."""

import numpy as np

from pctsp.problem.arrays import Ints
from pctsp.solvers.heuristics.paper_moves import may_drop, paper_descent
from pctsp.solvers.kernel import INT, INT_TABLE, INTS, helper, kernel
from pctsp.solvers.local_search.active_nodes import wake_around
from pctsp.solvers.local_search.graph import GRAPH, Graph
from pctsp.solvers.local_search.iterated import SEARCH_STATE, SearchState, settle
from pctsp.solvers.local_search.quota import take_out
from pctsp.solvers.local_search.random_numbers import below
from pctsp.solvers.local_search.tour import TOUR, Tour, before, best_insertion, copy, insert, is_tight, remove

STRONG = 0  # in place of one of the papers' descents

# A neighbourhood is so many nodes added, so many dropped, and so many pairs swapped.
NEIGHBOURHOODS = {
    "2008": np.array([[count * (kind == column) for column in range(3)] for count in (1, 2, 3) for kind in range(3)]),
    "2005": np.array([[2, 0, 0], [0, 2, 0], [0, 0, 2], [1, 1, 0], [0, 3, 0], [0, 1, 2]]),
}


@helper
def _swap(graph: Graph, tour: Tour, node: int, other: int) -> None:
    if before(tour, node) == other:
        node, other = other, node
    place, other_place = before(tour, node), before(tour, other)
    remove(graph, tour, other)
    insert(graph, tour, other, place)
    if other_place != node:
        remove(graph, tour, node)
        insert(graph, tour, node, other_place)


@kernel(GRAPH, TOUR, SEARCH_STATE, INTS, INT)
def shake(graph: Graph, tour: Tour, search: SearchState, move: Ints, descent: int) -> None:
    """A random neighbour. The papers drop only what the minimum can spare; the strong descent makes up the rest."""
    size, rng, active_nodes = len(tour.order), search.rng, search.active_nodes
    for _ in range(min(move[0], size - tour.length[0])):
        node = below(rng, size)
        while tour.position[node] >= 0:
            node = (node + 1) % size
        insert(graph, tour, node, best_insertion(graph, tour, node)[1])
        wake_around(active_nodes, tour, node)
    for _ in range(move[1]):
        start = below(rng, tour.length[0])
        for step in range(tour.length[0]):
            node = tour.order[(start + step) % tour.length[0]]
            if not graph.required[node] if descent == STRONG else may_drop(graph, tour, node):
                take_out(graph, tour, active_nodes, node)
                break
    for _ in range(move[2] if tour.length[0] > 2 else 0):
        first = below(rng, tour.length[0])
        node, other = tour.order[first], tour.order[(first + 1 + below(rng, tour.length[0] - 1)) % tour.length[0]]
        _swap(graph, tour, node, other)
        wake_around(active_nodes, tour, node)
        wake_around(active_nodes, tour, other)


@kernel(GRAPH, TOUR, TOUR, SEARCH_STATE, INT_TABLE, INT, INT, INT)
def vary(
    graph: Graph, tour: Tour, trial: Tour, search: SearchState, moves: Ints, descent: int, failures: int, patience: int
) -> tuple[int, int]:
    """Shakes and descends for a short while, or until `patience` tries in a row have failed.

    `failures` counts those tries, and so says which neighbourhood is next. Returns it, and the effort.
    """
    effort = 0
    while failures < patience and effort < 50_000:
        copy(tour, trial)
        shake(graph, trial, search, moves[failures % len(moves)], descent)
        if descent == STRONG:
            effort += 10 + settle(graph, trial, search, is_tight(graph, tour))
        else:
            effort += 10 + paper_descent(graph, trial, descent, 500_000)[0]
        failures += 1
        if trial.prize[0] >= graph.min_prize and trial.value[0] < tour.value[0] * (1 - 1e-12) - graph.tolerance:
            copy(trial, tour)
            failures = 0
    return failures, effort
