"""Moves that look over the whole tour, because the minimum prize and the budget tie distant nodes together.

`top_up` meets the minimum, and `trim` spends the prize to spare. `shed` meets the budget, and `fill` spends the length
to spare.
"""

import numpy as np

from pctsp.problem.arrays import Floats
from pctsp.solvers.kernel import helper, inlined
from pctsp.solvers.local_search.active_nodes import ActiveNodes, activate, activate_around
from pctsp.solvers.local_search.cost_evaluator import (
    CostEvaluator,
    Totals,
    allows,
    cost,
    excess,
    least_gain,
    length,
    minus,
    plus,
    shortfall,
    travel_change,
)
from pctsp.solvers.local_search.graph import NO_NODE, Graph
from pctsp.solvers.local_search.moves import (
    SHORT_TOUR,
    best_insertion,
    insert,
    joining,
    leaving,
    near_insertion,
    remove,
)
from pctsp.solvers.local_search.prices import learn_length_price, learn_prize_price, priced, prices_at
from pctsp.solvers.local_search.tour import Tour, after, before, totals_of, visits

LONGEST_STRETCH = 25  # nodes that are weighed for dropping together
WASTED_SHARE = 0.1  # slack that is left over is mostly wasted, so a small move is charged for this much of it
TINY = 1e-30  # keeps a ratio finite
# Where `top_up` looks for nodes, in turn.
BESIDE_THE_TOUR, UNLOCKED, ALL_NODES = range(3)
# So many of each take as long as one unit of effort.
INSERTIONS_PER_EFFORT = 6
PLACES_PER_EFFORT = 32
NODES_PER_EFFORT = 96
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
def _find_detours(graph: Graph, tour: Tour, active: ActiveNodes, detours: Floats, reach: int) -> int:
    """Notes what it takes to add each node within reach; for the others, infinity. Returns the effort."""
    weighed = 0
    for node in range(len(detours)):
        detours[node] = np.inf
        if not visits(tour, node) and (reach == ALL_NODES or not active.locked[node]):
            weighed += 1
            if reach == BESIDE_THE_TOUR:
                detours[node] = near_insertion(graph, tour, node).detour
            else:
                detours[node] = best_insertion(graph, tour, node).detour
    return (
        weighed // INSERTIONS_PER_EFFORT if reach == BESIDE_THE_TOUR else weighed * tour.sums.stops // PLACES_PER_EFFORT
    )


@helper
def _update_detours(graph: Graph, tour: Tour, active: ActiveNodes, detours: Floats, added: int) -> None:
    detours[added] = np.inf
    for node in graph.near[added]:
        if not visits(tour, node) and not active.locked[node]:
            detours[node] = min(detours[node], near_insertion(graph, tour, node).detour)


@helper
def top_up(graph: Graph, tour: Tour, active: ActiveNodes, detours: Floats) -> int:
    """Adds the nodes that cost least for their prize until the minimum is met. Returns the effort."""
    evaluator, size = graph.evaluator, len(detours)
    effort = 0
    for reach in (BESIDE_THE_TOUR, UNLOCKED, ALL_NODES):
        if shortfall(evaluator, totals_of(tour)) <= 0:
            break
        effort += _find_detours(graph, tour, active, detours, reach)
        while shortfall(evaluator, totals_of(tour)) > 0:
            missing = shortfall(evaluator, totals_of(tour))
            prices = prices_at(evaluator, totals_of(tour), tour.sums.stops)
            chosen, least = NO_NODE, np.inf
            for node in range(size):
                useful, paid = min(missing, graph.prizes[node]), priced(prices, joining(graph, node, detours[node]))
                if paid < least * useful and useful > 0:
                    chosen, least = node, paid / useful
            if chosen == NO_NODE:
                break
            learn_prize_price(evaluator, max(0.0, least * min(1.0, missing / graph.prizes[chosen])))
            add_cheaply(graph, tour, active, chosen)
            _update_detours(graph, tour, active, detours, chosen)
            effort += 1 + size // NODES_PER_EFFORT
    return effort


@helper
def fill(graph: Graph, tour: Tour, active: ActiveNodes, detours: Floats) -> int:
    """Spends spare length on adding the nodes that gain most for their length. Returns the effort."""
    evaluator, size = graph.evaluator, len(detours)
    # Where much length is spare, a node far from the tour may fit.
    everywhere = tour.sums.stops < SHORT_TOUR or -excess(evaluator, totals_of(tour)) > WASTED_SHARE * evaluator.budget
    effort = _find_detours(graph, tour, active, detours, UNLOCKED if everywhere else BESIDE_THE_TOUR)
    while True:
        spare = -excess(evaluator, totals_of(tour))
        chosen, best = NO_NODE, 0.0
        for node in range(size):
            if detours[node] <= spare:
                change = joining(graph, node, detours[node])
                gain = -cost(evaluator, change) - evaluator.travel_weight * evaluator.tolerance
                charge = (
                    max(0.0, length(change))
                    + WASTED_SHARE * min(spare, length(totals_of(tour)) / tour.sums.stops)
                    + TINY
                )
                if length(change) <= spare and gain > best * charge:
                    chosen, best = node, gain / charge
        effort += 1 + size // NODES_PER_EFFORT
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
def _merit_of_dropping(evaluator: CostEvaluator, totals: Totals, change: Totals) -> float:
    """Over the budget, the useful length saved for the cost; within it, the cost saved for the prize. 0 if none is."""
    over, noise = excess(evaluator, totals), least_gain(evaluator, totals)
    if over > 0:
        if length(change) >= -noise:
            return 0.0
        return min(over, -length(change)) / (max(0.0, cost(evaluator, change)) + TINY)
    if cost(evaluator, change) >= -noise or not allows(evaluator, totals, change):
        return 0.0
    return cost(evaluator, change) / (change.prize + WASTED_SHARE * shortfall(evaluator, totals) - TINY)


@helper
def _drop_best_stretch(graph: Graph, tour: Tour, active: ActiveNodes) -> tuple[bool, int]:
    """Whether a stretch was dropped, and the effort. The minimum prize is kept."""
    costs, evaluator, totals, stops = graph.costs, graph.evaluator, totals_of(tour), tour.sums.stops
    spare_prize, over = -shortfall(evaluator, totals), excess(evaluator, totals)
    chosen, count, best = NO_NODE, 0, 0.0
    weighed = stops
    for first in tour.order[:stops]:
        anchor, node = before(tour, first), first
        opened = travel_change(-costs[anchor, first])
        for dropped in range(1, min(LONGEST_STRETCH, stops - 1) + 1):
            if graph.prizes[node] - opened.prize > spare_prize or graph.required[node] or active.locked[node]:
                break
            following = after(tour, node)
            opened = plus(opened, leaving(graph, node, -costs[node, following]))
            change = plus(opened, travel_change(costs[anchor, following]))
            merit = _merit_of_dropping(evaluator, totals, change)
            if merit > best:
                chosen, count, best = first, dropped, merit
            weighed += 1
            if 0 < over <= -length(change):
                break
            node = following
    for _ in range(count):
        following = after(tour, chosen)
        take_out(graph, tour, active, chosen)
        chosen = following
    return count > 0, 1 + weighed // STRETCHES_PER_EFFORT


@helper
def trim(graph: Graph, tour: Tour, active: ActiveNodes, most_effort: int) -> int:
    """Spends spare prize on dropping the stretches that save most for their prize. Returns the effort."""
    effort, dropped = 0, True
    while dropped and effort < most_effort and excess(graph.evaluator, totals_of(tour)) <= 0:
        dropped, spent = _drop_best_stretch(graph, tour, active)
        effort += spent
    return effort


@helper
def shed(graph: Graph, tour: Tour, active: ActiveNodes, most_effort: int) -> int:
    """Drops the stretches that cost least for their length until the budget is met, if it can. Returns the effort."""
    evaluator = graph.evaluator
    effort = 0
    while effort < most_effort and excess(evaluator, totals_of(tour)) > 0:
        totals = totals_of(tour)
        dropped, spent = _drop_best_stretch(graph, tour, active)
        effort += spent
        if not dropped:
            learn_length_price(evaluator, np.inf)
            break
        change = minus(totals_of(tour), totals)
        learn_length_price(evaluator, max(0.0, cost(evaluator, change)) / -length(change))
    return effort
