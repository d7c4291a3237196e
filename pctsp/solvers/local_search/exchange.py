"""Moves that add one node, drop one, or exchange a stop for a node that is inserted at its own best place.

They restore feasibility under any resources, and improve a tour on which a tight resource forbids single moves.
"""

from typing import NamedTuple

import numpy as np

from pctsp.problem.arrays import Floats
from pctsp.solvers.kernel import helper, inlined
from pctsp.solvers.local_search.active_nodes import ActiveNodes, activate_around
from pctsp.solvers.local_search.evaluator.cost_evaluator import (
    Totals,
    adds_violation,
    excess,
    infeasibility,
    least_gain,
    plus,
    travel_change,
)
from pctsp.solvers.local_search.evaluator.prices import Prices, move_gain, priced, prices_at, strict_prices
from pctsp.solvers.local_search.evaluator.resources import JOINS, exchange_partners, stage, unstage
from pctsp.solvers.local_search.evaluator.scores import repair_progress, repair_score
from pctsp.solvers.local_search.graph import NO_NODE, Graph
from pctsp.solvers.local_search.moves import (
    Insertion,
    best_insertion,
    detour,
    exchange_insertion,
    insert,
    joining,
    leaving,
    near_insertion,
    removal_change,
)
from pctsp.solvers.local_search.params import EFFORT, NEIGHBOURHOOD
from pctsp.solvers.local_search.repair import remove_and_activate
from pctsp.solvers.local_search.tour import Tour, after, before, totals_of, visits


class Exchange(NamedTuple):
    score: float  # the lower the better
    node: int  # which joins the tour, or NO_NODE
    place: int  # the node that it follows
    leaver: int  # or NO_NODE


@inlined
def _may_join(tour: Tour, active: ActiveNodes, node: int) -> bool:
    return not (visits(tour, node) or active.locked[node])


@inlined
def _may_leave(graph: Graph, tour: Tour, active: ActiveNodes, node: int) -> bool:
    return visits(tour, node) and not (graph.required[node] or active.locked[node])


@inlined
def _insertion(graph: Graph, tour: Tour, node: int) -> Insertion:
    return (
        best_insertion(graph, tour, node)
        if tour.sums.stops < NEIGHBOURHOOD.long_tour
        else near_insertion(graph, tour, node)
    )


@inlined
def _effort(tour: Tour, insertions: int, moves: int) -> int:
    return (
        1
        + insertions * min(tour.sums.stops, NEIGHBOURHOOD.long_tour) // EFFORT.exchange_places
        + moves // EFFORT.exchanges
    )


@helper
def _apply(graph: Graph, tour: Tour, active: ActiveNodes, move: Exchange) -> None:
    if move.leaver != NO_NODE:
        remove_and_activate(graph, tour, active, move.leaver)
    if move.node != NO_NODE:
        insert(graph, tour, move.node, move.place)
        activate_around(active, tour, move.node)


@helper
def _best_single_repair(graph: Graph, tour: Tour, active: ActiveNodes, prices: Prices) -> tuple[Exchange, int]:
    """The insertion or removal that costs least for its progress toward feasibility, and the effort."""
    evaluator, totals = graph.evaluator, totals_of(tour)
    best, insertions = Exchange(np.inf, NO_NODE, NO_NODE, NO_NODE), 0
    for node in range(len(tour.position)):
        if _may_leave(graph, tour, active, node):
            change, move = removal_change(graph, tour, node), Exchange(0.0, NO_NODE, NO_NODE, node)
        elif _may_join(tour, active, node) and repair_progress(evaluator, totals, joining(graph, tour, node, 0.0)) > 0:
            insertion = _insertion(graph, tour, node)
            if insertion.place == NO_NODE and best.score == np.inf:
                insertion = best_insertion(graph, tour, node)
            insertions += 1
            change, move = joining(graph, tour, node, insertion.detour), Exchange(0.0, node, insertion.place, NO_NODE)
        else:
            continue
        progress = repair_progress(evaluator, totals, change)
        score = repair_score(priced(prices, change), progress)
        if score < best.score:
            best = Exchange(score, move.node, move.place, move.leaver)
    return best, _effort(tour, insertions, len(tour.position))


@inlined
def _exchange_change(
    graph: Graph, tour: Tour, node: int, insertion: Insertion, leaver: int, of_nodes: Totals
) -> tuple[Totals, int]:
    """The whole change of an exchange, given all of it but the travel, and the node that `node` then follows."""
    travel, place = exchange_insertion(graph, tour, node, insertion, leaver)
    saved = detour(graph.costs, before(tour, leaver), leaver, after(tour, leaver))
    return plus(of_nodes, travel_change(travel - saved)), place


@helper
def _best_repairing_exchange(
    graph: Graph, tour: Tour, active: ActiveNodes, prices: Prices, node: int
) -> tuple[Exchange, int]:
    """The exchange of a stop for `node` that is best by `repair_score`, and the effort."""
    evaluator, totals, resources = graph.evaluator, totals_of(tour), graph.resources
    best, insertion = Exchange(np.inf, NO_NODE, NO_NODE, NO_NODE), _insertion(graph, tour, node)
    joined, only_too_long = joining(graph, tour, node, 0.0), infeasibility(evaluator, totals) == 0
    partners, count = exchange_partners(resources, tour.loads, node, tour.order[: tour.sums.stops])
    stage(resources, node, JOINS)
    for leaver in partners:
        if not _may_leave(graph, tour, active, leaver):
            continue
        of_nodes = plus(joined, leaving(graph, tour, leaver, 0.0))
        if only_too_long or repair_progress(evaluator, totals, of_nodes) > 0:
            change, place = _exchange_change(graph, tour, node, insertion, leaver, of_nodes)
            score = repair_score(priced(prices, change), repair_progress(evaluator, totals, change))
            if score < best.score:
                best = Exchange(score, node, place, leaver)
    unstage(resources, node)
    return best, _effort(tour, 1, count)


@helper
def _best_gaining_exchange(
    graph: Graph, tour: Tour, active: ActiveNodes, prices: Prices, node: int, insertion: Insertion, savings: Floats
) -> tuple[Exchange, int]:
    """The exchange of a stop for `node` that gains most, and the number of moves evaluated.

    Among many partners on a long tour, it tries only the node's neighbours and those whose `savings` could pay for it.
    """
    evaluator, totals, resources = graph.evaluator, totals_of(tour), graph.resources
    best, joined = Exchange(0.0, NO_NODE, NO_NODE, NO_NODE), joining(graph, tour, node, 0.0)
    partners, count = exchange_partners(resources, tour.loads, node, tour.order[: tour.sums.stops])
    paid, radius = -np.inf, np.inf
    if count >= NEIGHBOURHOOD.few_partners and tour.sums.stops >= NEIGHBOURHOOD.long_tour:
        paid, radius = priced(prices, joined) + insertion.detour, graph.near_costs[node, NEIGHBOURHOOD.nearest - 1]
    evaluated = count // EFFORT.skipped_exchanges
    stage(resources, node, JOINS)
    for leaver in partners:
        promising = paid - savings[leaver] < best.score or graph.costs[node, leaver] <= radius
        if not (promising and _may_leave(graph, tour, active, leaver)):
            continue
        evaluated += 1
        of_nodes = plus(joined, leaving(graph, tour, leaver, 0.0))
        if not adds_violation(of_nodes):
            change, place = _exchange_change(graph, tour, node, insertion, leaver, of_nodes)
            score = -move_gain(evaluator, prices, totals, change)
            if score < best.score:
                best = Exchange(score, node, place, leaver)
    unstage(resources, node)
    return best, evaluated


@helper
def restore_feasibility(graph: Graph, tour: Tour, active: ActiveNodes, exchanges: bool, most_effort: int) -> int:
    """Adds and drops nodes greedily until the choice of nodes is feasible or no move helps. Returns the effort.

    With `exchanges` it also exchanges nodes where no single move helps, and goes on to meet a hard budget.
    """
    evaluator, effort = graph.evaluator, 0
    while effort < most_effort:
        totals = totals_of(tour)
        too_long = exchanges and not evaluator.soft and excess(evaluator, totals) > 0
        if infeasibility(evaluator, totals) == 0 and not too_long:
            break
        prices = prices_at(evaluator, totals, tour.sums.stops)
        best, spent = _best_single_repair(graph, tour, active, prices)
        effort += spent
        for node in range(len(tour.position) if exchanges and best.score == np.inf else 0):
            if _may_join(tour, active, node):
                move, spent = _best_repairing_exchange(graph, tour, active, prices, node)
                effort += spent
                if move.score < best.score:
                    best = move
                if effort >= most_effort and best.score < np.inf:
                    break
        if best.score == np.inf:
            break
        _apply(graph, tour, active, best)
    return effort


@helper
def _find_savings(graph: Graph, tour: Tour, active: ActiveNodes, prices: Prices, savings: Floats) -> float:
    """Stores what the removal of each stop saves, whatever the rules, and returns the most."""
    most = -np.inf
    for node in range(len(savings)):
        savings[node] = -np.inf
        if _may_leave(graph, tour, active, node):
            savings[node] = -priced(prices, removal_change(graph, tour, node))
            most = max(most, savings[node])
    return most


@helper
def improve_by_exchanges(graph: Graph, tour: Tour, active: ActiveNodes, first: int, savings: Floats) -> int:
    """Gives each unvisited node from `first` on its best insertion or exchange, if that gains. Returns the effort."""
    evaluator, size = graph.evaluator, len(tour.position)
    prices = prices_at(evaluator, totals_of(tour), tour.sums.stops) if evaluator.soft else strict_prices(evaluator)
    most_saved = _find_savings(graph, tour, active, prices, savings)
    insertions = evaluated = 0
    for index in range(first, first + size):
        node = index - size if index >= size else index
        if not _may_join(tour, active, node):
            continue
        totals, insertion = totals_of(tour), _insertion(graph, tour, node)
        insertions += 1
        change, best = joining(graph, tour, node, insertion.detour), Exchange(0.0, NO_NODE, NO_NODE, NO_NODE)
        if insertion.place != NO_NODE:
            best = Exchange(-move_gain(evaluator, prices, totals, change), node, insertion.place, NO_NODE)
        # A node that costs more than any removal saves can gain only in the very place of the stop that leaves.
        _, partners = exchange_partners(graph.resources, tour.loads, node, tour.order[: tour.sums.stops])
        if partners < NEIGHBOURHOOD.few_partners or priced(prices, change) < most_saved:
            move, moves = _best_gaining_exchange(graph, tour, active, prices, node, insertion, savings)
            evaluated += moves
            if move.score < best.score:
                best = move
        if best.score < -least_gain(evaluator, totals):
            _apply(graph, tour, active, best)
    return _effort(tour, insertions, evaluated + tour.sums.stops)
