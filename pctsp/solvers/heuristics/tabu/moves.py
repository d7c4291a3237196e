"""The neighbourhood of tabu search for the PCTSP, over candidate edges."""

from typing import NamedTuple

import numpy as np

from pctsp.problem.arrays import Floats, Ints
from pctsp.solvers.heuristics.params import TABU
from pctsp.solvers.heuristics.tabu.tabu_list import TABU_LIST, TabuList, is_tabu, make_tabu
from pctsp.solvers.kernel import FLOATS, INT, INTS, helper, inlined, kernel, new_struct, record, struct
from pctsp.solvers.local_search.active_nodes import ACTIVE_NODES, ActiveNodes, activate
from pctsp.solvers.local_search.evaluator.cost_evaluator import Totals, allows, is_better, plus, travel_change
from pctsp.solvers.local_search.evaluator.prices import strict_cost
from pctsp.solvers.local_search.evaluator.resources import JOINS, LEAVES, exchange_partners, has_further, stage, unstage
from pctsp.solvers.local_search.graph import GRAPH, NO_NODE, Graph
from pctsp.solvers.local_search.moves import (
    Insertion,
    best_insertion,
    detour,
    exchange_insertion,
    insert,
    joining,
    near_insertion,
    removal_change,
    remove,
    reverse,
)
from pctsp.solvers.local_search.params import NEIGHBOURHOOD
from pctsp.solvers.local_search.tour import TOUR, Tour, after, before, cost_of, keep_if_better, totals_of, visits

MOVE_NAMES = ("none", "add", "drop", "swap", "2-opt", "relocate")
NONE, ADD, DROP, SWAP, TWO_OPT, RELOCATE = range(6)


class Move:
    """A struct of the best admissible move so far."""

    kind: int
    change: float
    node: int  # which joins the tour; for 2-opt, the first of the reversed stretch
    place: int  # the node that it follows; for 2-opt, the last of the stretch
    leaver: int
    tolerance: int  # how many tabu arcs the moves that are being evaluated may change


class Choice(NamedTuple):
    move: Move
    partners: Ints  # the left-out nodes that are cheapest to add
    places: Ints  # of each left-out node's best insertion
    detours: Floats
    turned: Floats  # what reversing the tour up to each stop changes
    dropping_costs: Floats  # of each stop that is not required


CHOICE = record(Choice, struct(Move), INTS, INTS, FLOATS, FLOATS, FLOATS)


def new_choice(size: int) -> Choice:
    partners, places = np.zeros(TABU.swap_partners, np.int64), np.zeros(size, np.int64)
    return Choice(new_struct(Move), partners, places, np.zeros(size), np.zeros(size), np.zeros(size))


@helper
def _tabu_between(tabu: TabuList, first: int, node: int, last: int) -> int:
    """Counts the tabu arcs among those that change when `node` comes or goes between two others."""
    return is_tabu(tabu, first, node) + is_tabu(tabu, node, last) + is_tabu(tabu, first, last)


@inlined
def _is_best_yet(graph: Graph, tour: Tour, move: Move, change: Totals) -> bool:
    return strict_cost(graph.evaluator, change) < move.change and allows(graph.evaluator, totals_of(tour), change)


@inlined
def _admit(graph: Graph, tour: Tour, best: Tour, move: Move, change: Totals, tabu_arcs: int) -> bool:
    """Takes the change as the best so far, unless it is tabu and gives no new best tour."""
    if tabu_arcs > move.tolerance and not is_better(graph.evaluator, plus(totals_of(tour), change), totals_of(best)):
        return False
    move.change = strict_cost(graph.evaluator, change)
    return True


@helper
def _note(move: Move, kind: int, node: int, place: int, leaver: int) -> None:
    move.kind = kind
    move.node = node
    move.place = place
    move.leaver = leaver


@inlined
def _adding_cost(graph: Graph, tour: Tour, choice: Choice, node: int) -> float:
    return strict_cost(graph.evaluator, joining(graph, tour, node, choice.detours[node]))


@helper
def _evaluate_insertions(graph: Graph, tour: Tour, best: Tour, tabu: TabuList, choice: Choice) -> int:
    """Evaluates inserting each unvisited node. Also lists the partners for swaps, and returns their number."""
    move, partners = choice.move, choice.partners
    count = 0
    for node in range(len(tour.position)):
        if visits(tour, node):
            continue
        if tour.sums.stops < NEIGHBOURHOOD.short_tour:
            travel, place = best_insertion(graph, tour, node)
        else:
            travel, place = near_insertion(graph, tour, node)
        choice.detours[node], choice.places[node] = travel, place
        if place == NO_NODE:
            continue
        change = joining(graph, tour, node, travel)
        arcs = _tabu_between(tabu, place, node, after(tour, place))
        if _is_best_yet(graph, tour, move, change) and _admit(graph, tour, best, move, change, arcs):
            _note(move, ADD, node, place, NO_NODE)
        adding = _adding_cost(graph, tour, choice, node)
        if arcs <= move.tolerance and (
            count < TABU.swap_partners or adding < _adding_cost(graph, tour, choice, partners[-1])
        ):
            count = min(count + 1, TABU.swap_partners)
            slot = count - 1
            while slot > 0 and _adding_cost(graph, tour, choice, partners[slot - 1]) > adding:
                partners[slot] = partners[slot - 1]
                slot -= 1
            partners[slot] = node
    return count


@helper
def _evaluate_removals(graph: Graph, tour: Tour, best: Tour, tabu: TabuList, choice: Choice, partners: int) -> None:
    """Evaluates dropping each stop: alone, for one of the partners elsewhere, and for a neighbour in its very place."""
    move = choice.move
    for node in tour.order[: tour.sums.stops]:
        if graph.required[node]:
            continue
        first, last = before(tour, node), after(tour, node)
        dropped = removal_change(graph, tour, node)
        choice.dropping_costs[node] = strict_cost(graph.evaluator, dropped)
        if _is_best_yet(graph, tour, move, dropped):
            arcs = _tabu_between(tabu, first, node, last)
            if _admit(graph, tour, best, move, dropped, arcs):
                _note(move, DROP, NO_NODE, NO_NODE, node)
        stage(graph.resources, node, LEAVES)
        for other in choice.partners[:partners]:
            place = choice.places[other]
            change = plus(dropped, joining(graph, tour, other, choice.detours[other]))
            if place != first and place != node and _is_best_yet(graph, tour, move, change):
                arcs = _tabu_between(tabu, first, node, last) + _tabu_between(tabu, place, other, after(tour, place))
                if _admit(graph, tour, best, move, change, arcs):
                    _note(move, SWAP, other, place, node)
        for other in graph.near[node]:
            if visits(tour, other):
                continue
            change = plus(dropped, joining(graph, tour, other, detour(graph.costs, first, other, last)))
            if _is_best_yet(graph, tour, move, change):
                arcs = _tabu_between(tabu, first, node, last) + _tabu_between(tabu, first, other, last)
                if _admit(graph, tour, best, move, change, arcs):
                    _note(move, SWAP, other, first, node)
        unstage(graph.resources, node)


@helper
def _evaluate_exchanges(graph: Graph, tour: Tour, best: Tour, tabu: TabuList, choice: Choice) -> None:
    """Evaluates swapping each unvisited node for each stop that can make room for it in the further resources.

    Among many partners on a long tour, it tries only those that could win with the node at its own best place.
    """
    move, resources = choice.move, graph.resources
    for node in range(len(tour.position)):
        if visits(tour, node):
            continue
        joined, insertion = joining(graph, tour, node, 0.0), Insertion(choice.detours[node], choice.places[node])
        stage(resources, node, JOINS)
        partners, count = exchange_partners(resources, tour.loads, node, tour.order[: tour.sums.stops])
        adding = -np.inf
        if count >= NEIGHBOURHOOD.few_partners and tour.sums.stops >= NEIGHBOURHOOD.long_tour:
            adding = strict_cost(graph.evaluator, plus(joined, travel_change(insertion.detour)))
        for leaver in partners:
            if adding + choice.dropping_costs[leaver] >= move.change:
                continue
            if not visits(tour, leaver) or graph.required[leaver]:
                continue
            travel, place = exchange_insertion(graph, tour, node, insertion, leaver)
            change = plus(plus(joined, travel_change(travel)), removal_change(graph, tour, leaver))
            if _is_best_yet(graph, tour, move, change):
                first, last = before(tour, leaver), after(tour, leaver)
                beyond = last if place == first else after(tour, place)
                arcs = _tabu_between(tabu, first, leaver, last) + _tabu_between(tabu, place, node, beyond)
                if _admit(graph, tour, best, move, change, arcs):
                    _note(move, SWAP, node, place, leaver)
        unstage(resources, node)


@inlined
def _evaluate_two_opt(graph: Graph, tour: Tour, best: Tour, tabu: TabuList, choice: Choice, a: int, c: int) -> None:
    """Evaluates replacing the arcs a-b and c-d by a-c and b-d."""
    if tour.position[a] > tour.position[c]:
        a, c = c, a
    costs, b, d = graph.costs, after(tour, a), after(tour, c)
    change = travel_change(costs[a, c] + costs[b, d] - costs[a, b] - costs[c, d] + choice.turned[c] - choice.turned[b])
    if _is_best_yet(graph, tour, choice.move, change) and b != c and d != a:
        arcs = is_tabu(tabu, a, b) + is_tabu(tabu, c, d) + is_tabu(tabu, a, c) + is_tabu(tabu, b, d)
        if _admit(graph, tour, best, choice.move, change, arcs):
            _note(choice.move, TWO_OPT, b, c, NO_NODE)


@helper
def _evaluate_routing(graph: Graph, tour: Tour, best: Tour, tabu: TabuList, choice: Choice) -> None:
    """Evaluates the 2-opt moves and relocations that put a node next to one of its neighbours."""
    costs, order, turned, move = graph.costs, tour.order, choice.turned, choice.move
    turned[order[0]] = 0.0
    for index in range(1, tour.sums.stops):
        tail, head = order[index - 1], order[index]
        turned[head] = 0.0 if graph.symmetric else turned[tail] + costs[head, tail] - costs[tail, head]
    for node in order[: tour.sums.stops]:
        first, last = before(tour, node), after(tour, node)
        saved = detour(costs, first, node, last)
        for other in graph.near[node]:
            if not visits(tour, other):
                continue
            for place, own in ((before(tour, other), first), (other, node)):
                beyond = after(tour, place)
                if node in (place, beyond):
                    continue
                change = travel_change(detour(costs, place, node, beyond) - saved)
                if _is_best_yet(graph, tour, move, change):
                    arcs = _tabu_between(tabu, first, node, last) + _tabu_between(tabu, place, node, beyond)
                    if _admit(graph, tour, best, move, change, arcs):
                        _note(move, RELOCATE, node, place, node)
                _evaluate_two_opt(graph, tour, best, tabu, choice, own, place)


@helper
def _mark(tabu: TabuList, active: ActiveNodes, tail: int, head: int) -> None:
    make_tabu(tabu, tail, head)
    activate(active, tail)
    activate(active, head)


@helper
def _mark_between(tabu: TabuList, active: ActiveNodes, tour: Tour, node: int) -> None:
    first, last = before(tour, node), after(tour, node)
    for tail, head in ((first, node), (node, last), (first, last)):
        _mark(tabu, active, tail, head)


@helper
def _apply(graph: Graph, tour: Tour, tabu: TabuList, active: ActiveNodes, move: Move) -> None:
    if move.kind == TWO_OPT:
        first, last = move.node, move.place
        anchor, beyond = before(tour, first), after(tour, last)
        for tail, head in ((anchor, first), (last, beyond), (anchor, last), (first, beyond)):
            _mark(tabu, active, tail, head)
        reverse(graph, tour, tour.position[first], tour.position[last])
    if move.kind in (DROP, SWAP, RELOCATE):
        _mark_between(tabu, active, tour, move.leaver)
        remove(graph, tour, move.leaver)
    if move.kind in (ADD, SWAP, RELOCATE):
        insert(graph, tour, move.node, move.place)
        _mark_between(tabu, active, tour, move.node)


@kernel(GRAPH, TOUR, TOUR, TABU_LIST, CHOICE, ACTIVE_NODES, INT, INT, FLOATS)
def walk(
    graph: Graph,
    tour: Tour,
    best: Tour,
    tabu: TabuList,
    choice: Choice,
    active: ActiveNodes,
    routing_tolerance: int,
    node_tolerance: int,
    values: Floats,
) -> None:
    """Makes the best admissible move, better or worse, for each entry of `values`."""
    move = choice.move
    for step in range(len(values)):
        move.kind = NONE
        move.change = np.inf
        move.tolerance = node_tolerance
        partners = _evaluate_insertions(graph, tour, best, tabu, choice)
        _evaluate_removals(graph, tour, best, tabu, choice, partners)
        if has_further(graph.resources):
            _evaluate_exchanges(graph, tour, best, tabu, choice)
        move.tolerance = routing_tolerance
        _evaluate_routing(graph, tour, best, tabu, choice)
        _apply(graph, tour, tabu, active, move)
        tabu.now[0] += 1
        values[step] = cost_of(graph, tour)
        keep_if_better(graph, tour, best)
