"""Iterated local search: kick, descend, and keep the outcome by an annealing rule."""

import math
from typing import NamedTuple

import numpy as np

from pctsp.problem.arrays import Floats, Ints
from pctsp.solvers.kernel import BOOL, FLOAT, FLOATS, INT, INTS, kernel, record
from pctsp.solvers.local_search.active_nodes import ACTIVE_NODES, ActiveNodes, new_active_nodes, wake, wake_all
from pctsp.solvers.local_search.graph import GRAPH, Graph
from pctsp.solvers.local_search.kicks import add_cluster, double_bridge, drop_stretch
from pctsp.solvers.local_search.lin_kernighan import CHAIN, Chain, descend, new_chain
from pctsp.solvers.local_search.quota import add_cheaply, top_up, trim
from pctsp.solvers.local_search.random_numbers import new_rng, uniform
from pctsp.solvers.local_search.tour import TOUR, Tour, copy, is_tight

NO_LIMIT = 2**60
SMALL_KICK, LARGE_KICK = 12, 150  # the most nodes that a kick adds or drops


class SearchState(NamedTuple):
    """The scratch space of one search."""

    active_nodes: ActiveNodes
    chain: Chain
    rng: Ints
    nodes: Ints
    changes: Floats


SEARCH_STATE = record(SearchState, ACTIVE_NODES, CHAIN, INTS, INTS, FLOATS)


def new_search_state(size: int, random: np.random.Generator) -> SearchState:
    return SearchState(
        new_active_nodes(size), new_chain(size), new_rng(random), np.zeros(size, np.int64), np.zeros(size)
    )


@kernel(GRAPH, TOUR, SEARCH_STATE, BOOL)
def settle(graph: Graph, tour: Tour, search: SearchState, tight: bool) -> int:
    """Meets the minimum and descends from the awake nodes; where the minimum is `tight`, also trims."""
    effort = top_up(graph, tour, search.active_nodes, search.changes)
    if tight:
        effort += trim(graph, tour, search.active_nodes)
    while search.active_nodes.height[0] > 0:
        prize = tour.prize[0]
        effort += descend(graph, tour, search.active_nodes, search.chain, NO_LIMIT)
        if tight and tour.prize[0] != prize:
            effort += trim(graph, tour, search.active_nodes)
    return effort


@kernel(GRAPH, TOUR, SEARCH_STATE)
def kick(graph: Graph, tour: Tour, search: SearchState) -> int:
    """One random change, and the descent from it. Returns the effort."""
    active_nodes, rng, nodes = search.active_nodes, search.rng, search.nodes
    size, tight, count = len(nodes), is_tight(graph, tour), 0
    largest = SMALL_KICK if uniform(rng) < 0.9 else min(LARGE_KICK, size // 2)
    # The fuller the tour, the more its order matters, and the less its choice of nodes.
    if uniform(rng) >= 0.8 * tour.length[0] / size:
        if tour.length[0] < size and uniform(rng) < 0.5:
            count = add_cluster(graph, tour, active_nodes, rng, nodes, largest)
        else:
            count = drop_stretch(graph, tour, active_nodes, rng, nodes, largest)
    if count == 0:
        double_bridge(graph, tour, active_nodes, rng, nodes)
    # The tour first adapts to the nodes that came or went, and only then may take the change back.
    for index in range(count):
        active_nodes.locked[nodes[index]] = True
    effort = 4 + size // 32 + settle(graph, tour, search, tight and count > 0)
    for index in range(count):
        node = nodes[index]
        active_nodes.locked[node] = False
        wake(active_nodes, node if tour.position[node] >= 0 else graph.near[node, 0])
    return effort + settle(graph, tour, search, tight) if count > 0 else effort


@kernel(GRAPH, TOUR, TOUR, TOUR, SEARCH_STATE, FLOAT, INT)
def anneal(
    graph: Graph, current: Tour, trial: Tour, best: Tour, search: SearchState, temperature: float, budget: int
) -> int:
    """Kicks `current` until the budget of effort is spent, keeping `best` up to date. Returns the effort."""
    effort = 0
    while effort < budget:
        copy(current, trial)
        effort += kick(graph, trial, search)
        allowed = graph.tolerance - temperature * math.log(1 - uniform(search.rng))
        if trial.prize[0] >= graph.min_prize and trial.value[0] <= current.value[0] + allowed:
            copy(trial, current)
            if current.value[0] < best.value[0] - graph.tolerance:
                copy(current, best)
    return effort


@kernel(GRAPH, TOUR, SEARCH_STATE)
def complete(graph: Graph, tour: Tour, search: SearchState) -> None:
    """Makes any tour feasible, and wakes all of it."""
    for node in range(len(tour.order)):
        if graph.required[node] and tour.position[node] < 0:
            add_cheaply(graph, tour, search.active_nodes, node)
    top_up(graph, tour, search.active_nodes, search.changes)
    wake_all(search.active_nodes, tour)
