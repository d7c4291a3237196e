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
from pctsp.solvers.local_search.evaluator.cost_evaluator import (
    has_budget,
    is_feasible,
    minimum_is_tight,
    shortfall,
)
from pctsp.solvers.local_search.evaluator.prices import adapt_prices
from pctsp.solvers.local_search.evaluator.resources import has_further
from pctsp.solvers.local_search.evaluator.scores import accepts
from pctsp.solvers.local_search.exchange import improve_by_exchanges, restore_feasibility
from pctsp.solvers.local_search.graph import GRAPH, Graph
from pctsp.solvers.local_search.kicks import add_cluster, double_bridge, drop_stretch, random_stop
from pctsp.solvers.local_search.lin_kernighan.chain import CHAIN, Chain, new_chain
from pctsp.solvers.local_search.lin_kernighan.descent import descend
from pctsp.solvers.local_search.params import EFFORT, KICK
from pctsp.solvers.local_search.random_numbers import below, new_rng, uniform
from pctsp.solvers.local_search.repair import (
    insert_and_activate,
    insert_to_minimum,
    insert_within_budget,
    remove_surplus,
    remove_to_budget,
)
from pctsp.solvers.local_search.tour import TOUR, Tour, copy, evaluate, keep_if_better, new_tour, totals_of, visits


class SearchState(NamedTuple):
    """The scratch space of one search."""

    active: ActiveNodes
    chain: Chain
    rng: Ints
    nodes: Ints
    detours: Floats
    trial: Tour


SEARCH_STATE = record(SearchState, ACTIVE_NODES, CHAIN, INTS, INTS, FLOATS, TOUR)


def new_search_state(graph: Graph, random: np.random.Generator) -> SearchState:
    size = len(graph.costs)
    return SearchState(
        new_active_nodes(size),
        new_chain(size),
        new_rng(random),
        np.zeros(size, np.int64),
        np.zeros(size),
        new_tour(graph),
    )


@helper
def has_tight_minimum(graph: Graph, tour: Tour) -> bool:
    return minimum_is_tight(graph.evaluator, totals_of(tour), tour.sums.stops)


@kernel(GRAPH, TOUR, SEARCH_STATE, BOOL, INT)
def repair_and_descend(graph: Graph, tour: Tour, search: SearchState, removes_surplus: bool, most_effort: int) -> int:
    """Descends from the active nodes. It also repairs the hard rules, and uses up their slack.

    Returns the effort. If that is `most_effort` or more, it has paused.
    """
    evaluator, active = graph.evaluator, search.active
    hard, further = not evaluator.soft, has_further(graph.resources)
    if not (hard or further):
        return descend(graph, tour, active, search.chain, most_effort)
    effort = 0
    if hard and shortfall(evaluator, totals_of(tour)) > 0:
        effort = insert_to_minimum(graph, tour, active, search.detours)
    if further:
        effort += restore_feasibility(graph, tour, active, False, most_effort)
    checked_at = math.nan
    while effort < most_effort:
        if hard and removes_surplus and shortfall(evaluator, totals_of(tour)) != checked_at:
            effort += remove_surplus(graph, tour, active, most_effort - effort)
            checked_at = shortfall(evaluator, totals_of(tour))
        if hard and has_budget(evaluator) and not any_active(active):
            effort += remove_to_budget(graph, tour, active, most_effort - effort)
            if not any_active(active) and is_feasible(evaluator, totals_of(tour)):
                effort += insert_within_budget(graph, tour, active, search.detours)
        if further and not any_active(active):
            effort += restore_feasibility(graph, tour, active, True, most_effort - effort)
            if not any_active(active):
                effort += improve_by_exchanges(graph, tour, active, below(search.rng, len(tour.order)), search.detours)
        if not any_active(active):
            break
        effort += descend(graph, tour, active, search.chain, most_effort - effort)
    return effort


@kernel(GRAPH, TOUR, SEARCH_STATE)
def kick(graph: Graph, tour: Tour, search: SearchState) -> int:
    """Makes one random change, and descends from it. Returns the effort."""
    active, rng, nodes = search.active, search.rng, search.nodes
    size, tight = len(nodes), has_tight_minimum(graph, tour)
    largest = KICK.small if uniform(rng) < KICK.small_chance else min(KICK.large, size // 2)
    stop = random_stop(graph, tour, rng)
    count = 0
    if uniform(rng) >= KICK.bridge_chance * tour.sums.stops / size:
        if tour.sums.stops < size and uniform(rng) < 0.5:
            count = add_cluster(graph, tour, active, rng, nodes, stop, largest)
        else:
            count = drop_stretch(graph, tour, active, rng, nodes, stop, largest)
    if count == 0:
        double_bridge(graph, tour, active, rng, nodes, stop)
    # The tour first adapts to the nodes that came or went, and only then may take the change back.
    for node in nodes[:count]:
        active.locked[node] = True
    effort = (
        EFFORT.kick
        + size // EFFORT.copied_nodes
        + repair_and_descend(graph, tour, search, tight and count > 0, EFFORT.longest_descent)
    )
    for node in nodes[:count]:
        active.locked[node] = False
        activate(active, node if visits(tour, node) else graph.near[node, 0])
    if count > 0:
        effort += repair_and_descend(graph, tour, search, tight, EFFORT.longest_descent)
    return effort


@kernel(GRAPH, TOUR, TOUR, SEARCH_STATE, FLOAT, INT)
def anneal(graph: Graph, current: Tour, best: Tour, search: SearchState, temperature: float, most_effort: int) -> int:
    """Kicks `current` until the effort is spent, keeping `best` up to date. Returns the effort."""
    evaluator, trial = graph.evaluator, search.trial
    evaluate(graph, current)
    copy(current, trial)
    effort = 0
    while effort < most_effort:
        effort += kick(graph, trial, search)
        keep_if_better(graph, trial, best)
        draw = -math.log(1 - uniform(search.rng))
        if accepts(evaluator, totals_of(current), current.sums.stops, totals_of(trial), temperature, draw):
            copy(trial, current)
        else:
            copy(current, trial)
        if evaluator.soft:
            adapt_prices(evaluator, totals_of(current))
    return effort


@kernel(GRAPH, TOUR, SEARCH_STATE)
def add_required(graph: Graph, tour: Tour, search: SearchState) -> None:
    for node in range(len(tour.order)):
        if graph.required[node] and not visits(tour, node):
            insert_and_activate(graph, tour, search.active, node)


@kernel(GRAPH, TOUR, SEARCH_STATE)
def repair_nodes(graph: Graph, tour: Tour, search: SearchState) -> None:
    """Adds and drops nodes greedily to meet the rules that do not count travel, and activates all of the tour."""
    insert_to_minimum(graph, tour, search.active, search.detours)
    if has_further(graph.resources):
        restore_feasibility(graph, tour, search.active, False, EFFORT.longest_descent)
    activate_all(search.active, tour)


@kernel(GRAPH, TOUR, SEARCH_STATE, INT)
def repair_in_order(graph: Graph, tour: Tour, search: SearchState, most_effort: int) -> int:
    """Repairs the tour without reordering it. Returns the effort; if that is `most_effort` or more, it has paused."""
    effort = remove_to_budget(graph, tour, search.active, most_effort)
    if has_further(graph.resources):
        effort += restore_feasibility(graph, tour, search.active, True, most_effort - effort)
    return effort
