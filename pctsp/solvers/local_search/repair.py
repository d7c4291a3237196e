"""Greedy insertion and removal over the whole tour, which meet the minimum prize and the budget and use up their slack.

None of these moves adds to the violation of the further resources.
"""

import numpy as np

from pctsp.problem.arrays import Floats
from pctsp.solvers.kernel import helper, inlined
from pctsp.solvers.local_search.active_nodes import ActiveNodes, activate, activate_around
from pctsp.solvers.local_search.evaluator.cost_evaluator import (
    adds_violation,
    cost,
    excess,
    length,
    minus,
    plus,
    shortfall,
    travel_change,
)
from pctsp.solvers.local_search.evaluator.prices import (
    learn_from_insertion,
    learn_length_price,
    priced,
    prices_at,
)
from pctsp.solvers.local_search.evaluator.resources import has_further
from pctsp.solvers.local_search.evaluator.scores import (
    can_spare,
    has_much_slack,
    insertion_score,
    removal_score,
    scalar_part,
    shortfall_covered,
)
from pctsp.solvers.local_search.graph import NO_NODE, Graph
from pctsp.solvers.local_search.moves import best_insertion, insert, joining, leaving, near_insertion, remove
from pctsp.solvers.local_search.params import EFFORT, NEIGHBOURHOOD
from pctsp.solvers.local_search.tour import Tour, after, before, totals_of, visits

# Where `insert_to_minimum` looks for nodes, in turn.
BESIDE_THE_TOUR, UNLOCKED, ALL_NODES = range(3)


@helper
def insert_and_activate(graph: Graph, tour: Tour, active: ActiveNodes, node: int) -> None:
    place = near_insertion(graph, tour, node).place
    if place == NO_NODE:
        place = best_insertion(graph, tour, node).place
    insert(graph, tour, node, place)
    activate_around(active, tour, node)


@helper
def remove_and_activate(graph: Graph, tour: Tour, active: ActiveNodes, node: int) -> None:
    activate(active, before(tour, node))
    activate(active, after(tour, node))
    remove(graph, tour, node)


@inlined
def _has_room(graph: Graph, tour: Tour, node: int) -> bool:
    return not adds_violation(joining(graph, tour, node, 0.0))


@inlined
def _find_detours(graph: Graph, tour: Tour, active: ActiveNodes, detours: Floats, reach: int) -> int:
    """Stores the detour of each node within reach that fits, and infinity for the others. Returns the effort."""
    evaluated = 0
    for node in range(len(detours)):
        detours[node] = np.inf
        if not visits(tour, node) and (reach == ALL_NODES or not active.locked[node]) and _has_room(graph, tour, node):
            evaluated += 1
            if reach == BESIDE_THE_TOUR:
                detours[node] = near_insertion(graph, tour, node).detour
            else:
                detours[node] = best_insertion(graph, tour, node).detour
    return evaluated // EFFORT.insertions if reach == BESIDE_THE_TOUR else evaluated * tour.sums.stops // EFFORT.places


@helper
def _update_detours(graph: Graph, tour: Tour, active: ActiveNodes, detours: Floats, added: int) -> None:
    detours[added] = np.inf
    for node in graph.near[added]:
        if not visits(tour, node) and not active.locked[node]:
            detours[node] = min(detours[node], near_insertion(graph, tour, node).detour)


@helper
def insert_to_minimum(graph: Graph, tour: Tour, active: ActiveNodes, detours: Floats) -> int:
    """Adds the nodes that cost least for their prize until the minimum is met. Returns the effort."""
    evaluator, size = graph.evaluator, len(detours)
    effort = 0
    for reach in (BESIDE_THE_TOUR, UNLOCKED, ALL_NODES):
        if shortfall(evaluator, totals_of(tour)) <= 0:
            break
        effort += _find_detours(graph, tour, active, detours, reach)
        while shortfall(evaluator, totals_of(tour)) > 0:
            totals = totals_of(tour)
            prices = prices_at(evaluator, totals, tour.sums.stops)
            chosen, least = NO_NODE, np.inf
            for node in range(size):
                change = scalar_part(joining(graph, tour, node, detours[node]))
                useful, paid = shortfall_covered(evaluator, totals, change), priced(prices, change)
                if paid < least * useful and useful > 0 and _has_room(graph, tour, node):
                    chosen, least = node, paid / useful
            if chosen == NO_NODE:
                break
            learn_from_insertion(evaluator, totals, joining(graph, tour, chosen, 0.0), least)
            insert_and_activate(graph, tour, active, chosen)
            _update_detours(graph, tour, active, detours, chosen)
            effort += 1 + size // EFFORT.scanned_nodes
    return effort


@helper
def insert_within_budget(graph: Graph, tour: Tour, active: ActiveNodes, detours: Floats) -> int:
    """Uses spare length to add the nodes that gain most for their length. Returns the effort."""
    evaluator, size = graph.evaluator, len(detours)
    everywhere = tour.sums.stops < NEIGHBOURHOOD.short_tour or has_much_slack(evaluator, totals_of(tour))
    effort = _find_detours(graph, tour, active, detours, UNLOCKED if everywhere else BESIDE_THE_TOUR)
    while True:
        totals, stops = totals_of(tour), tour.sums.stops
        spare = -excess(evaluator, totals)
        chosen, best = NO_NODE, 0.0
        for node in range(size):
            if detours[node] <= spare:
                change = scalar_part(joining(graph, tour, node, detours[node]))
                gain, charge = insertion_score(evaluator, totals, stops, change)
                if gain > best * charge and _has_room(graph, tour, node):
                    chosen, best = node, gain / charge
        effort += 1 + size // EFFORT.scanned_nodes
        if chosen == NO_NODE:
            return effort
        insertion = near_insertion(graph, tour, chosen)
        if insertion.detour > detours[chosen]:
            insertion = best_insertion(graph, tour, chosen)
        if insertion.detour > detours[chosen]:
            detours[chosen] = insertion.detour  # its place has been taken
        else:
            insert(graph, tour, chosen, insertion.place)
            activate_around(active, tour, chosen)
            _update_detours(graph, tour, active, detours, chosen)


@inlined
def _remove_best_stretch(graph: Graph, tour: Tour, active: ActiveNodes) -> tuple[bool, int]:
    """Drops the best stretch that the lower bounds can spare. Returns whether there was one, and the effort."""
    costs, evaluator, totals, stops = graph.costs, graph.evaluator, totals_of(tour), tour.sums.stops
    over = excess(evaluator, totals)
    chosen, count, best = NO_NODE, 0, 0.0
    # The violations of several removals do not add up, so further resources allow only single stops.
    longest = min(1 if has_further(graph.resources) else NEIGHBOURHOOD.longest_stretch, stops - 1)
    evaluated = stops
    for first in tour.order[:stops]:
        if adds_violation(leaving(graph, tour, first, 0.0)):
            continue
        anchor, node = before(tour, first), first
        opened = travel_change(-costs[anchor, first])
        for dropped in range(1, longest + 1):
            opened = plus(opened, scalar_part(leaving(graph, tour, node, 0.0)))
            if not can_spare(evaluator, totals, opened) or graph.required[node] or active.locked[node]:
                break
            following = after(tour, node)
            opened = plus(opened, travel_change(-costs[node, following]))
            change = plus(opened, travel_change(costs[anchor, following]))
            merit = removal_score(evaluator, totals, change)
            if merit > best:
                chosen, count, best = first, dropped, merit
            evaluated += 1
            if 0 < over <= -length(change):
                break
            node = following
    for _ in range(count):
        following = after(tour, chosen)
        remove_and_activate(graph, tour, active, chosen)
        chosen = following
    return count > 0, 1 + evaluated // EFFORT.stretches


@helper
def remove_surplus(graph: Graph, tour: Tour, active: ActiveNodes, most_effort: int) -> int:
    """Uses spare prize to drop the stretches that save most for their prize. Returns the effort."""
    effort, dropped = 0, True
    while dropped and effort < most_effort and excess(graph.evaluator, totals_of(tour)) <= 0:
        dropped, spent = _remove_best_stretch(graph, tour, active)
        effort += spent
    return effort


@helper
def remove_to_budget(graph: Graph, tour: Tour, active: ActiveNodes, most_effort: int) -> int:
    """Drops the stretches that cost least for their length until the budget is met, if it can. Returns the effort."""
    evaluator = graph.evaluator
    effort = 0
    while effort < most_effort and excess(evaluator, totals_of(tour)) > 0:
        totals = totals_of(tour)
        dropped, spent = _remove_best_stretch(graph, tour, active)
        effort += spent
        if not dropped:
            learn_length_price(evaluator, np.inf)
            break
        change = minus(totals_of(tour), totals)
        learn_length_price(evaluator, max(0.0, cost(evaluator, change)) / -length(change))
    return effort
