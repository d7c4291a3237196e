"""Iterated local search: kick, descend, and keep the outcome by an annealing rule."""

import math
from typing import NamedTuple

import numpy as np

from pctsp.problem.arrays import Floats, Ints
from pctsp.solvers.kernel import BOOL, FLOAT, FLOATS, INT, INTS, helper, kernel, record
from pctsp.solvers.local_search.active_nodes import (
    ACTIVE_NODES,
    ActiveNodes,
    activate,
    activate_all,
    any_active,
    new_active_nodes,
)
from pctsp.solvers.local_search.chain import CHAIN, Chain, new_chain
from pctsp.solvers.local_search.cost_evaluator import is_better, is_feasible, is_tight
from pctsp.solvers.local_search.graph import GRAPH, Graph
from pctsp.solvers.local_search.kicks import add_cluster, double_bridge, drop_stretch
from pctsp.solvers.local_search.lin_kernighan import descend
from pctsp.solvers.local_search.random_numbers import new_rng, uniform
from pctsp.solvers.local_search.repair import add_cheaply, top_up, trim
from pctsp.solvers.local_search.tour import TOUR, Tour, copy, cost_of, totals_of, visits

NO_LIMIT = 2**60
SLICE = 50_000  # effort between two looks at the clock: some 10 ms
SMALL_KICK = 12  # the most nodes that a usual kick adds or drops
LARGE_KICK = 150  # and a rare one
SMALL_KICK_CHANCE = 0.9
BRIDGE_CHANCE = 0.8  # on a full tour. The fuller the tour, the more its order matters, and the less its choice of nodes


class SearchState(NamedTuple):
    """The scratch space of one search."""

    active: ActiveNodes
    chain: Chain
    rng: Ints
    nodes: Ints
    changes: Floats


SEARCH_STATE = record(SearchState, ACTIVE_NODES, CHAIN, INTS, INTS, FLOATS)


def new_search_state(size: int, random: np.random.Generator) -> SearchState:
    return SearchState(
        new_active_nodes(size), new_chain(size), new_rng(random), np.zeros(size, np.int64), np.zeros(size)
    )


@helper
def has_tight_rule(graph: Graph, tour: Tour) -> bool:
    return is_tight(graph.evaluator, totals_of(tour), tour.sums.stops)


@kernel(GRAPH, TOUR, SEARCH_STATE, BOOL)
def settle(graph: Graph, tour: Tour, search: SearchState, tight: bool) -> int:
    """Meets the minimum and descends from the active nodes; where the minimum is `tight`, also trims."""
    effort = top_up(graph, tour, search.active, search.changes)
    if tight:
        effort += trim(graph, tour, search.active)
    while any_active(search.active):
        prize = tour.sums.prize
        effort += descend(graph, tour, search.active, search.chain, NO_LIMIT)
        if tight and tour.sums.prize != prize:
            effort += trim(graph, tour, search.active)
    return effort


@kernel(GRAPH, TOUR, SEARCH_STATE)
def kick(graph: Graph, tour: Tour, search: SearchState) -> int:
    """One random change, and the descent from it. Returns the effort."""
    active, rng, nodes = search.active, search.rng, search.nodes
    size, tight = len(nodes), has_tight_rule(graph, tour)
    largest = SMALL_KICK if uniform(rng) < SMALL_KICK_CHANCE else min(LARGE_KICK, size // 2)
    count = 0
    if uniform(rng) >= BRIDGE_CHANCE * tour.sums.stops / size:
        if tour.sums.stops < size and uniform(rng) < 0.5:
            count = add_cluster(graph, tour, active, rng, nodes, largest)
        else:
            count = drop_stretch(graph, tour, active, rng, nodes, largest)
    if count == 0:
        double_bridge(graph, tour, active, rng, nodes)
    # The tour first adapts to the nodes that came or went, and only then may take the change back.
    for node in nodes[:count]:
        active.locked[node] = True
    effort = 4 + size // 32 + settle(graph, tour, search, tight and count > 0)
    for node in nodes[:count]:
        active.locked[node] = False
        activate(active, node if visits(tour, node) else graph.near[node, 0])
    if count > 0:
        effort += settle(graph, tour, search, tight)
    return effort


@kernel(GRAPH, TOUR, TOUR, TOUR, SEARCH_STATE, FLOAT, INT)
def anneal(
    graph: Graph, current: Tour, trial: Tour, best: Tour, search: SearchState, temperature: float, most_effort: int
) -> int:
    """Kicks `current` until the effort is spent, keeping `best` up to date. Returns the effort."""
    evaluator = graph.evaluator
    effort = 0
    while effort < most_effort:
        copy(current, trial)
        effort += kick(graph, trial, search)
        allowed = evaluator.tolerance - temperature * math.log(1 - uniform(search.rng))
        if is_feasible(evaluator, totals_of(trial)) and cost_of(graph, trial) <= cost_of(graph, current) + allowed:
            copy(trial, current)
            if is_better(evaluator, totals_of(current), totals_of(best)):
                copy(current, best)
    return effort


@kernel(GRAPH, TOUR, SEARCH_STATE)
def complete(graph: Graph, tour: Tour, search: SearchState) -> None:
    """Makes any tour feasible, and activates all of it."""
    for node in range(len(tour.order)):
        if graph.required[node] and not visits(tour, node):
            add_cheaply(graph, tour, search.active, node)
    top_up(graph, tour, search.active, search.changes)
    activate_all(search.active, tour)
