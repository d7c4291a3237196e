"""Variable neighbourhood search: the random moves of both papers, and the loop over them."""

from enum import IntEnum
from typing import Any

from pctsp.problem.arrays import Ints
from pctsp.solvers.heuristics.paper_moves import may_drop, paper_descent, restore_minimum
from pctsp.solvers.heuristics.params import PAPER_EFFORT
from pctsp.solvers.kernel import INT, INTS, helper, kernel, new_structs, struct
from pctsp.solvers.local_search.active_nodes import activate_around
from pctsp.solvers.local_search.evaluator.cost_evaluator import is_feasible
from pctsp.solvers.local_search.evaluator.resources import has_further
from pctsp.solvers.local_search.exchange import restore_feasibility
from pctsp.solvers.local_search.graph import GRAPH, Graph
from pctsp.solvers.local_search.iterated import (
    SEARCH_STATE,
    SearchState,
    has_tight_minimum,
    repair_and_descend,
    repair_in_order,
)
from pctsp.solvers.local_search.kicks import random_unvisited
from pctsp.solvers.local_search.moves import best_insertion, insert, remove
from pctsp.solvers.local_search.params import EFFORT
from pctsp.solvers.local_search.random_numbers import below
from pctsp.solvers.local_search.repair import remove_and_activate
from pctsp.solvers.local_search.tour import TOUR, Tour, before, copy, keep_if_better, totals_of


class Moves(IntEnum):
    STRONG = 0  # our local search in place of the papers' descents
    PAPER = 1  # the papers' descents, within a search that is ours in its details
    PUBLISHED = 2  # everything as the papers have it


def chosen_moves(moves: str, as_published: bool = False) -> Moves:
    return Moves.PUBLISHED if as_published else Moves[moves.upper()]


class Neighbourhood:
    """A struct of how many nodes a shake adds and drops, and how many pairs it swaps."""

    adds: int
    drops: int
    swaps: int


def _neighbourhoods(*moves: dict[str, int]) -> Any:
    table = new_structs(Neighbourhood, len(moves))
    for row, counts in zip(table, moves, strict=True):
        for kind, count in counts.items():
            row[kind] = count
    return table


NEIGHBOURHOODS = {
    "2008": _neighbourhoods(*({kind: count} for count in (1, 2, 3) for kind in ("adds", "drops", "swaps"))),
    "2005": _neighbourhoods(
        {"adds": 2}, {"drops": 2}, {"swaps": 2}, {"adds": 1, "drops": 1}, {"drops": 3}, {"drops": 1, "swaps": 2}
    ),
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


@kernel(GRAPH, TOUR, SEARCH_STATE, struct(Neighbourhood), INT)
def shake(graph: Graph, tour: Tour, search: SearchState, move: Neighbourhood, moves: int) -> None:
    """Moves to a random neighbour. Lost prize is restored by the strong descent, or as published by Add-steps."""
    rng, active, further = search.rng, search.active, has_further(graph.resources)
    for _ in range(min(move.adds, len(tour.order) - tour.sums.stops)):
        node = random_unvisited(tour, rng)
        if moves == Moves.PUBLISHED:
            place = tour.order[below(rng, tour.sums.stops)]
        else:
            place = best_insertion(graph, tour, node).place
        insert(graph, tour, node, place)
        activate_around(active, tour, node)
        active.locked[node] = further
    dropped = 0
    for _ in range(move.drops):
        start = below(rng, tour.sums.stops)
        for step in range(tour.sums.stops):
            node = tour.order[(start + step) % tour.sums.stops]
            if not graph.required[node] and (moves != Moves.PAPER or may_drop(graph, tour, node)):
                remove_and_activate(graph, tour, active, node)
                search.nodes[dropped] = node
                active.locked[node] = further
                dropped += 1
                break
    if moves == Moves.PUBLISHED:
        restore_minimum(graph, tour, search.nodes[:dropped])
    if further:
        # The nodes that came or went are locked, so that the repair does not just undo the shake.
        restore_feasibility(graph, tour, active, False, EFFORT.longest_descent)
        for node in range(len(active.locked)):
            active.locked[node] = False
    stops = tour.sums.stops
    for _ in range(move.swaps if stops > 2 else 0):
        first = below(rng, stops)
        node, other = tour.order[first], tour.order[(first + 1 + below(rng, stops - 1)) % stops]
        _swap(graph, tour, node, other)
        activate_around(active, tour, node)
        activate_around(active, tour, other)


@kernel(GRAPH, TOUR, SEARCH_STATE, struct(Neighbourhood)[::1], INTS, INT, INT, INT)
def vary(
    graph: Graph,
    tour: Tour,
    search: SearchState,
    neighbourhoods: Any,
    descent: Ints,
    moves: int,
    failures: int,
    patience: int,
) -> int:
    """Shakes and descends for a short while, or until `patience` tries in a row have failed.

    `failures` counts those tries, and so says which neighbourhood is next. Returns it.
    """
    trial = search.trial
    effort = 0
    while failures < patience and effort < EFFORT.slice:
        copy(tour, trial)
        shake(graph, trial, search, neighbourhoods[failures % len(neighbourhoods)], moves)
        if moves == Moves.STRONG:
            effort += PAPER_EFFORT.shake + repair_and_descend(
                graph, trial, search, has_tight_minimum(graph, tour), EFFORT.longest_descent
            )
        else:
            if not is_feasible(graph.evaluator, totals_of(trial)):
                effort += repair_in_order(graph, trial, search, EFFORT.longest_descent)
            effort += (
                PAPER_EFFORT.shake
                + paper_descent(graph, trial, descent, moves == Moves.PUBLISHED, EFFORT.longest_descent)[0]
            )
        failures += 1
        if keep_if_better(graph, trial, tour):
            failures = 0
    return failures
