"""The neighbourhood of tabu search for the PCTSP, over candidate edges."""

from typing import NamedTuple

import numpy as np

from pctsp.problem.arrays import Floats, Ints
from pctsp.solvers.heuristics.tabu_list import TABU_LIST, TabuList, is_tabu, make_tabu
from pctsp.solvers.kernel import FLOATS, INT, INTS, helper, kernel, record
from pctsp.solvers.local_search.active_nodes import ACTIVE_NODES, ActiveNodes, wake
from pctsp.solvers.local_search.graph import GRAPH, Graph
from pctsp.solvers.local_search.tour import (
    TOUR,
    Tour,
    after,
    before,
    best_insertion,
    copy,
    detour,
    insert,
    near_insertion,
    removal_change,
    remove,
    reverse,
)

MOVE_NAMES = ("none", "add", "drop", "swap", "2-opt", "relocate")
NONE, ADD, DROP, SWAP, TWO_OPT, RELOCATE = range(6)
SWAP_PARTNERS = 8


class Choice(NamedTuple):
    """The best admissible move so far, and scratch space."""

    move: Ints  # its kind and three nodes
    change: Floats
    partners: Ints  # the left-out nodes that are cheapest to add
    places: Ints
    changes: Floats  # of adding each node; for a tour node, what reversing the tour up to it changes


CHOICE = record(Choice, INTS, FLOATS, INTS, INTS, FLOATS)


def new_choice(size: int) -> Choice:
    partners = np.zeros(SWAP_PARTNERS, np.int64)
    return Choice(np.zeros(4, np.int64), np.zeros(1), partners, np.zeros(size, np.int64), np.zeros(size))


@helper
def _tabu_between(tabu: TabuList, first: int, node: int, last: int) -> int:
    """Among the arcs that change when `node` comes or goes between two others."""
    return is_tabu(tabu, first, node) + is_tabu(tabu, node, last) + is_tabu(tabu, first, last)


@helper
def _mark_between(tabu: TabuList, active_nodes: ActiveNodes, tour: Tour, node: int) -> None:
    first, last = before(tour, node), after(tour, node)
    for tail, head in ((first, node), (node, last), (first, last)):
        make_tabu(tabu, tail, head)
        wake(active_nodes, tail)
        wake(active_nodes, head)


@helper
def _weigh(choice: Choice, change: float, admissible: bool, kind: int, a: int, b: int, c: int) -> None:
    if admissible:
        choice.change[0], choice.move[0], choice.move[1], choice.move[2], choice.move[3] = change, kind, a, b, c


@helper
def _weigh_node_moves(graph: Graph, tour: Tour, tabu: TabuList, choice: Choice, tolerance: int, record: float) -> None:
    """Adding, dropping, and swapping a tour node for a left-out one. A change under `record` is never tabu."""
    partners, places, changes, count = choice.partners, choice.places, choice.changes, 0
    for node in range(len(places)):
        if tour.position[node] >= 0:
            continue
        change, place = best_insertion(graph, tour, node) if tour.length[0] < 30 else near_insertion(graph, tour, node)
        if place < 0:
            continue
        changes[node], places[node] = change, place
        allowed = _tabu_between(tabu, place, node, after(tour, place)) <= tolerance
        if change < choice.change[0]:
            _weigh(choice, change, allowed or change < record, ADD, node, place, 0)
        if allowed and (count < len(partners) or change < changes[partners[count - 1]]):
            count = min(count + 1, len(partners))
            slot = count - 1
            while slot > 0 and changes[partners[slot - 1]] > change:
                partners[slot] = partners[slot - 1]
                slot -= 1
            partners[slot] = node
    for index in range(tour.length[0]):
        node = tour.order[index]
        if graph.required[node]:
            continue
        first, last, dropped = before(tour, node), after(tour, node), removal_change(graph, tour, node)
        short = graph.min_prize - tour.prize[0] + graph.prizes[node]
        for option in range(-1, count + graph.near.shape[1]):
            # The plain drop, then the cheapest nodes elsewhere, then the neighbours in its very place.
            other, place, change = node, first, dropped
            if option >= count:
                other = graph.near[node, option - count]
                if tour.position[other] >= 0:
                    continue
                change += detour(graph.costs, first, other, last) - graph.penalties[other]
            elif option >= 0:
                other = partners[option]
                place, change = places[other], dropped + changes[other]
                if place in (first, node):
                    continue
            if change < choice.change[0] and short <= (graph.prizes[other] if option >= 0 else 0):
                active = _tabu_between(tabu, first, node, last)
                if option >= 0:
                    active += _tabu_between(tabu, place, other, last if place == first else after(tour, place))
                admissible = active <= tolerance or change < record
                _weigh(choice, change, admissible, SWAP if option >= 0 else DROP, other, place, node)


@helper
def _weigh_routing(graph: Graph, tour: Tour, tabu: TabuList, choice: Choice, tolerance: int, record: float) -> None:
    """2-opt, and moving one node, so that a node comes next to one of its neighbours."""
    costs, order, turned = graph.costs, tour.order, choice.changes
    turned[order[0]] = 0.0
    for index in range(1, tour.length[0]):
        tail, head = order[index - 1], order[index]
        turned[head] = 0.0 if graph.symmetric else turned[tail] + costs[head, tail] - costs[tail, head]
    for index in range(tour.length[0]):
        node = order[index]
        first, last = before(tour, node), after(tour, node)
        saved = detour(costs, first, node, last)
        for rank in range(graph.near.shape[1]):
            other = graph.near[node, rank]
            if tour.position[other] < 0:
                continue
            for side in range(2):
                place, own = (other, node) if side else (before(tour, other), first)
                beyond = after(tour, place)
                if node in (place, beyond):
                    continue
                change = detour(costs, place, node, beyond) - saved
                if change < choice.change[0]:
                    active = _tabu_between(tabu, first, node, last) + _tabu_between(tabu, place, node, beyond)
                    _weigh(choice, change, active <= tolerance or change < record, RELOCATE, node, place, node)
                a, c = (own, place) if tour.position[own] < tour.position[place] else (place, own)
                b, d = after(tour, a), after(tour, c)
                change = costs[a, c] + costs[b, d] - costs[a, b] - costs[c, d] + turned[c] - turned[b]
                if change < choice.change[0] and b != c and d != a:
                    active = is_tabu(tabu, a, b) + is_tabu(tabu, c, d) + is_tabu(tabu, a, c) + is_tabu(tabu, b, d)
                    _weigh(choice, change, active <= tolerance or change < record, TWO_OPT, b, c, 0)


@kernel(GRAPH, TOUR, TOUR, TABU_LIST, CHOICE, ACTIVE_NODES, INT, INT, FLOATS)
def walk(
    graph: Graph,
    tour: Tour,
    best: Tour,
    tabu: TabuList,
    choice: Choice,
    active_nodes: ActiveNodes,
    routing: int,
    nodes: int,
    values: Floats,
) -> None:
    """Makes the best admissible move, better or worse, for each entry of `values`."""
    for step in range(len(values)):
        record = best.value[0] * (1 - 1e-12) - graph.tolerance - tour.value[0]
        choice.change[0], choice.move[0] = np.inf, NONE
        _weigh_node_moves(graph, tour, tabu, choice, nodes, record)
        _weigh_routing(graph, tour, tabu, choice, routing, record)
        kind, node, place, leaving = choice.move[0], choice.move[1], choice.move[2], choice.move[3]
        if kind == TWO_OPT:
            anchor, beyond = before(tour, node), after(tour, place)
            for tail, head in ((anchor, node), (place, beyond), (anchor, place), (node, beyond)):
                make_tabu(tabu, tail, head)
                wake(active_nodes, tail)
                wake(active_nodes, head)
            reverse(graph, tour, tour.position[node], tour.position[place])
        if kind in (DROP, SWAP, RELOCATE):
            _mark_between(tabu, active_nodes, tour, leaving)
            remove(graph, tour, leaving)
        if kind in (ADD, SWAP, RELOCATE):
            insert(graph, tour, node, place)
            _mark_between(tabu, active_nodes, tour, node)
        tabu.now[0] += 1
        values[step] = tour.value[0]
        if choice.change[0] < record:
            copy(tour, best)
