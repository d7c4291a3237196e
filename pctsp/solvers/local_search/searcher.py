"""The local search as Python sees it. Each long task is a generator, which yields its tour after every slice."""

import copy
from collections.abc import Iterator

import numpy as np

from pctsp.problem.arrays import Floats, Ints, frozen
from pctsp.solvers.local_search.active_nodes import activate_all, any_active
from pctsp.solvers.local_search.evaluator.cost_evaluator import budget_is_tight, has_minimum, is_better, is_feasible
from pctsp.solvers.local_search.evaluator.prices import soften, typical_gain
from pctsp.solvers.local_search.evaluator.resources import has_further
from pctsp.solvers.local_search.graph import new_graph, with_neighbours
from pctsp.solvers.local_search.iterated import (
    add_required,
    anneal,
    has_tight_minimum,
    new_search_state,
    repair_and_descend,
    repair_nodes,
)
from pctsp.solvers.local_search.lin_kernighan.descent import descend
from pctsp.solvers.local_search.missing_arcs import penalise_missing_arcs
from pctsp.solvers.local_search.params import ANNEALING, EFFORT, MISSING_ARCS, PENALTY
from pctsp.solvers.local_search.tour import (
    Tour,
    evaluate,
    keep_if_better,
    may_use_missing_arc,
    new_tour,
    nodes_of,
    totals_of,
)
from pctsp.solvers.normal import PrizeProblem


class Searcher:
    """Work is counted in *effort*, the steps that the chains evaluate, so the same calls always give the same tours."""

    def __init__(self, problem: PrizeProblem, random: np.random.Generator) -> None:
        self.problem = problem
        self.graph = new_graph(problem)
        self.state = new_search_state(self.graph, random)
        self.effort = 0
        self._penalised: Floats | None = None
        self.slice = EFFORT.slice  # the effort after which annealing pauses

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
        repair_nodes(self.graph, tour, self.state)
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
            spent = repair_and_descend(self.graph, tour, self.state, has_minimum(self.graph.evaluator), EFFORT.slice)
            # On a large instance, one scan that finds no move can use up a slice.
            paused = spent >= EFFORT.slice and (any_active(self.state.active) or totals_of(tour) != totals)
            self.effort += spent
            evaluate(self.graph, tour)
            yield tour

    def adopt(self, tour: Tour) -> Iterator[Tour]:
        """Puts a rough tour in order before any node may come or go, and then repairs it and descends."""
        active = self.state.active
        activate_all(active, tour)
        while any_active(active):
            active.locked[:] = True
            self.effort += descend(self.graph, tour, active, self.state.chain, EFFORT.slice)
            active.locked[:] = False
            yield tour
        repair_nodes(self.graph, tour, self.state)
        yield from self.descend(tour)

    def anneal(self, best: Tour, effort: int, heat: float = 1.0) -> Iterator[Tour]:
        """Improves `best` by one round of annealing, which starts at this share of the hottest temperature.

        Where a rule binds, the rules are soft for most of the round. Then a kick costs only what it touches, and prize
        or length can move from any part of the tour to any other.
        """
        tour = self.copy_of(best)
        hottest = heat * ANNEALING.hottest * self._mean_edge(tour)
        if has_further(self.graph.resources):
            # Filling a resource well can depend on the penalties far more than on travel.
            gain = typical_gain(self.graph.evaluator, totals_of(tour), tour.sums.stops)
            hottest = max(hottest, heat * ANNEALING.choice_heat * gain)
        if heat > 0 and self._softens(tour):
            soft_effort = int(ANNEALING.soft_share * effort)
            yield from self._cool(tour, best, soft_effort, ANNEALING.soft_heat * hottest, soft=True)
            for _ in self.descend(tour):
                yield best
            keep_if_better(self.graph, tour, best)
            tour = self.copy_of(best)
            effort -= soft_effort
            hottest *= ANNEALING.hard_heat
        yield from self._cool(tour, best, effort, hottest, soft=False)

    def remove_missing_arcs(self, tour: Tour) -> Iterator[Tour]:
        """Anneals until the tour has no missing arc or the effort is spent, on the costs of `penalise_missing_arcs`."""
        if not self._uses_missing_arc(tour):
            return
        if self._penalised is None:
            costs = np.empty_like(self.graph.costs)
            for _ in penalise_missing_arcs(self.graph, MISSING_ARCS.step_cost * self.problem.typical_cost, costs):
                self.effort += EFFORT.slice
                yield tour
            self._penalised = frozen(costs)
        guided = copy.copy(self)
        guided.graph = with_neighbours(self.graph._replace(costs=self._penalised), self.graph.near)
        trial = guided.copy_of(tour)
        for _ in guided.anneal(trial, MISSING_ARCS.effort * self.problem.size):
            self.effort = guided.effort
            keep_if_better(self.graph, self.copy_of(trial), tour)
            yield tour
            if not self._uses_missing_arc(tour):
                return

    def _cool(self, tour: Tour, best: Tour, effort: int, hottest: float, *, soft: bool) -> Iterator[Tour]:
        spent = 0
        while spent < effort:
            left = 1 - spent / effort
            if soft:
                soften(
                    self.graph.evaluator,
                    best.sums.stops,
                    PENALTY.narrowest * (PENALTY.widest / PENALTY.narrowest) ** left,
                )
            at_once = min(self.slice, 1 + effort // ANNEALING.cooling_steps)
            step = anneal(self.graph, tour, best, self.state, hottest * left, at_once)
            self.graph.evaluator.soft = False
            spent += step
            self.effort += step
            yield best

    def _uses_missing_arc(self, tour: Tour) -> bool:
        if not may_use_missing_arc(self.graph, tour):
            return False
        nodes = nodes_of(tour)
        return bool(self.graph.costs[nodes, np.roll(nodes, -1)].max() >= self.graph.missing_cost)

    def _softens(self, tour: Tour) -> bool:
        stops = tour.sums.stops
        binds = has_tight_minimum(self.graph, tour) or budget_is_tight(self.graph.evaluator, totals_of(tour), stops)
        return binds and stops >= ANNEALING.soft_from and self.is_feasible(tour)

    def _mean_edge(self, tour: Tour) -> float:
        return min(float(tour.sums.travel / tour.sums.stops), ANNEALING.longest_mean_edge * self.problem.typical_cost)
