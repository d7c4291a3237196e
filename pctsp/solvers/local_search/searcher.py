"""The local search as Python sees it. Each long task is a generator, which yields its tour after every slice."""

import copy
from collections.abc import Iterator

import numpy as np

from pctsp.problem.arrays import Floats, Ints, frozen
from pctsp.solvers.local_search.active_nodes import activate_all, any_active
from pctsp.solvers.local_search.evaluator.cost_evaluator import budget_is_tight, has_minimum, is_better, is_feasible
from pctsp.solvers.local_search.evaluator.prices import soften
from pctsp.solvers.local_search.gaps import widen_gaps
from pctsp.solvers.local_search.graph import new_graph, with_neighbours
from pctsp.solvers.local_search.iterated import (
    SLICE,
    add_required,
    anneal,
    has_tight_minimum,
    meet_minimum,
    new_search_state,
    settle,
)
from pctsp.solvers.local_search.lin_kernighan.descent import descend
from pctsp.solvers.local_search.tour import Tour, evaluate, keep_if_better, may_have_gap, new_tour, nodes_of, totals_of
from pctsp.solvers.normal import PrizeProblem

HOTTEST = 0.3  # the temperature at the start of a round, as a share of the tour's mean edge
LONGEST_MEAN_EDGE = 10  # short edges: one long edge, or a missing connection, must not set the temperature
COOLING_STEPS = 20  # the fewest in a round
SOFT_FROM = 10  # stops; on a shorter tour a repair costs little, and soft rules gain nothing
SOFT_SHARE = 0.85  # of a round; in the rest, hard rules fit the tour to its limits
SOFT_HEAT = 2  # the factor on the temperature under soft rules, so that the tour's outline can still move
HARD_HEAT = 0.1  # and in the rest of that round
# The share of the tour by which a soft rule is broken when its price has doubled, at the start and end of a round.
WIDEST = 0.5
NARROWEST = 0.08
STEP_COST = 3  # short edges that a gap costs more for each road between its ends
GAP_EFFORT = 300  # for each node, of one attempt to close the gaps


class Searcher:
    """Work is counted in *effort*, the steps that the chains weigh, so the same calls always give the same tours."""

    def __init__(self, problem: PrizeProblem, random: np.random.Generator) -> None:
        self.problem = problem
        self.graph = new_graph(problem)
        self.state = new_search_state(self.graph, random)
        self.effort = 0
        self._widened: Floats | None = None
        self.slice = SLICE  # the effort after which annealing pauses

    def closed(self, nodes: Ints) -> Ints:
        """A cycle through the depot, depot first, with the closing nodes of an open tour in their place."""
        closing = self.problem.closing
        if not closing:
            return nodes
        nodes = np.roll(nodes, -int(np.argmin(nodes)))
        if self.problem.symmetric and len(nodes) > 1 and nodes[1] == closing[-1]:
            nodes = np.roll(nodes[::-1], 1)
        return np.concatenate((nodes[~np.isin(nodes, closing)], closing))

    def completed(self, nodes: Ints) -> Tour:
        """A tour through these nodes, the required ones, and a greedy repair of that choice. All of it is active."""
        tour = new_tour(self.graph, self.closed(nodes))
        add_required(self.graph, tour, self.state)
        meet_minimum(self.graph, tour, self.state)
        return tour

    def copy_of(self, tour: Tour) -> Tour:
        return new_tour(self.graph, nodes_of(tour))

    def is_better(self, tour: Tour, other: Tour) -> bool:
        return is_better(self.graph.evaluator, totals_of(tour), totals_of(other))

    def is_feasible(self, tour: Tour) -> bool:
        return is_feasible(self.graph.evaluator, totals_of(tour))

    def descend(self, tour: Tour) -> Iterator[Tour]:
        """Repairs the tour and takes it to a local optimum, from the nodes that are active."""
        paused = True
        while paused:
            totals = totals_of(tour)
            spent = settle(self.graph, tour, self.state, has_minimum(self.graph.evaluator), SLICE)
            # On a large instance, one scan that finds no move can use up a slice.
            paused = spent >= SLICE and (any_active(self.state.active) or totals_of(tour) != totals)
            self.effort += spent
            evaluate(self.graph, tour)
            yield tour

    def adopt(self, tour: Tour) -> Iterator[Tour]:
        """Puts a rough tour in order before any node may come or go, and then repairs it and descends."""
        active = self.state.active
        activate_all(active, tour)
        while any_active(active):
            active.locked[:] = True
            self.effort += descend(self.graph, tour, active, self.state.chain, SLICE)
            active.locked[:] = False
            yield tour
        meet_minimum(self.graph, tour, self.state)
        yield from self.descend(tour)

    def anneal(self, best: Tour, effort: int, heat: float = 1.0) -> Iterator[Tour]:
        """Improves `best` by one round of annealing, which starts at this share of the hottest temperature.

        Where a rule binds, the rules are soft for most of the round. Then a kick costs only what it touches, and prize
        or length can move from any part of the tour to any other.
        """
        tour = self.copy_of(best)
        hottest = heat * HOTTEST * self._mean_edge(tour)
        if heat > 0 and self._softens(tour):
            soft_effort = int(SOFT_SHARE * effort)
            yield from self._cool(tour, best, soft_effort, SOFT_HEAT * hottest, soft=True)
            for _ in self.descend(tour):
                yield best
            keep_if_better(self.graph, tour, best)
            tour = self.copy_of(best)
            effort -= soft_effort
            hottest *= HARD_HEAT
        yield from self._cool(tour, best, effort, hottest, soft=False)

    def close_gaps(self, tour: Tour) -> Iterator[Tour]:
        """Anneals for a while to rid the tour of legs without a road, on costs that draw their two ends together."""
        if not self._has_gap(tour):
            return
        if self._widened is None:
            costs = np.empty_like(self.graph.costs)
            for _ in widen_gaps(self.graph, STEP_COST * self.problem.typical_cost, costs):
                self.effort += SLICE
                yield tour
            self._widened = frozen(costs)
        guided = copy.copy(self)
        guided.graph = with_neighbours(self.graph._replace(costs=self._widened), self.graph.near)
        trial = guided.copy_of(tour)
        for _ in guided.anneal(trial, GAP_EFFORT * self.problem.size):
            self.effort = guided.effort
            keep_if_better(self.graph, self.copy_of(trial), tour)
            yield tour
            if not self._has_gap(tour):
                return

    def _cool(self, tour: Tour, best: Tour, effort: int, hottest: float, *, soft: bool) -> Iterator[Tour]:
        spent = 0
        while spent < effort:
            left = 1 - spent / effort
            if soft:
                soften(self.graph.evaluator, best.sums.stops, NARROWEST * (WIDEST / NARROWEST) ** left)
            at_once = min(self.slice, 1 + effort // COOLING_STEPS)
            step = anneal(self.graph, tour, best, self.state, hottest * left, at_once)
            self.graph.evaluator.soft = False
            spent += step
            self.effort += step
            yield best

    def _has_gap(self, tour: Tour) -> bool:
        if not may_have_gap(self.graph, tour):
            return False
        nodes = nodes_of(tour)
        return bool(self.graph.costs[nodes, np.roll(nodes, -1)].max() >= self.graph.no_road)

    def _softens(self, tour: Tour) -> bool:
        stops = tour.sums.stops
        binds = has_tight_minimum(self.graph, tour) or budget_is_tight(self.graph.evaluator, totals_of(tour), stops)
        return binds and stops >= SOFT_FROM and self.is_feasible(tour)

    def _mean_edge(self, tour: Tour) -> float:
        return min(float(tour.sums.travel / tour.sums.stops), LONGEST_MEAN_EDGE * self.problem.typical_cost)
