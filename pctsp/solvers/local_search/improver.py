"""The iterated local search as a worker that can be paused, and handed tours and candidate edges."""

import math

import numpy as np

from pctsp.problem.arrays import Floats, Ints
from pctsp.solvers.local_search.active_nodes import any_active
from pctsp.solvers.local_search.graph import nearest_neighbour_tour, new_graph, with_neighbours
from pctsp.solvers.local_search.iterated import SLICE, anneal, complete, new_search_state, settle
from pctsp.solvers.local_search.lin_kernighan import descend
from pctsp.solvers.local_search.tour import Tour, cost_of, new_tour, nodes_of
from pctsp.solvers.normal import PrizeProblem
from pctsp.solvers.run import Run

HOTTEST = 0.3  # the temperature at the start of a round, as a share of the tour's mean edge


def mean_edge(problem: PrizeProblem, tour: Tour) -> float:
    """The scale of a temperature. One long edge, or a missing connection, must not set it."""
    return min(float(tour.sums.travel / tour.sums.stops), 10 * problem.typical_cost)


class Improver:
    """Anneals in ever longer rounds, in turn from the best tour and from a fresh one, and offers the run what it finds.

    Work is counted in *effort*, the steps that the chains weigh, so the same calls always give the same tours.
    """

    def __init__(self, problem: PrizeProblem, run: Run) -> None:
        self.problem, self.run = problem, run
        self.graph = new_graph(problem)
        self.random = run.random.spawn(1)[0]
        self.search = new_search_state(problem.size, self.random)
        self.effort = 0
        self._trial = new_tour(self.graph)
        self._rounds = self._round_effort = self._spent = 0
        self._suggestions: list[Ints] = []
        self._current = self._all_nodes() if run.start is None else new_tour(self.graph, run.start)
        complete(self.graph, self._current, self.search)
        run.offer(nodes_of(self._current))
        self._round_best = new_tour(self.graph, nodes_of(self._current))
        self._best = nodes_of(self._current), float(cost_of(self.graph, self._current))

    @property
    def best(self) -> Ints:
        """The best tour of its own, which may use a missing connection."""
        return self._best[0]

    @property
    def best_value(self) -> float:
        return self._best[1]

    def suggest(self, nodes: Ints) -> None:
        """Queues a cycle through the depot, feasible or not, to be repaired and improved. Any thread may call."""
        self._suggestions = [*self._suggestions[-3:], nodes]

    def prefer(self, near: Ints, potentials: Floats, price: float) -> None:
        """Takes better candidate neighbours, node potentials and the price of prize. Any thread may call."""
        self.graph = with_neighbours(self.graph, near)._replace(leaving=potentials[0], entering=potentials[1])
        self.graph.evaluator.prize_price = price
        self.graph.evaluator.learning_rate = 0

    def work(self, effort: int) -> None:
        """Searches for about this much effort, or until the run is over."""
        goal = self.effort + effort
        while self.effort < goal and not self.run.over():
            self.advance(min(SLICE, goal - self.effort))

    def advance(self, effort: int = SLICE) -> None:
        """One short slice of work."""
        if any_active(self.search.active):
            self.effort += descend(self.graph, self._current, self.search.active, self.search.chain, SLICE)
            self._keep(self._current)
            return
        if self._suggestions:
            self.polish(self._suggestions.pop(), min(SLICE, 100 * self.problem.size))
            return
        if self._spent >= self._round_effort:
            self._begin_round()
        tour = self._current
        heat = HOTTEST * mean_edge(self.problem, tour) * (1 - self._spent / self._round_effort)
        budget = min(effort, self._round_effort // 20)
        spent = anneal(self.graph, tour, self._trial, self._round_best, self.search, heat, budget)
        self._spent += spent
        self.effort += spent
        self._keep(self._round_best)

    def polish(self, nodes: Ints, effort: int) -> Ints:
        """Repairs a cycle and improves it for a short while."""
        tour = self._settled(new_tour(self.graph, nodes))
        best = new_tour(self.graph, nodes_of(tour))
        self.effort += anneal(self.graph, tour, self._trial, best, self.search, 0.0, effort)
        if self._keep(best) and self.problem.size > 1000:
            self._current, self._round_best = tour, best
        return nodes_of(best)

    def _all_nodes(self) -> Tour:
        return new_tour(self.graph, nearest_neighbour_tour(self.graph.costs, self.random))

    def _settled(self, tour: Tour) -> Tour:
        complete(self.graph, tour, self.search)
        self.effort += settle(self.graph, tour, self.search, self.problem.min_prize > 0)
        return tour

    def _begin_round(self) -> None:
        size = self.problem.size
        self._rounds, self._spent = self._rounds + 1, 0
        self._round_effort = int(size * min(size, 300) * math.sqrt(self._rounds) * self._rounds) + 100
        if self._rounds % 2 or size > 1000:
            self._current = new_tour(self.graph, self.best if self.run.tour is None else self.run.tour)
        elif self._rounds % 4:
            seeds = np.unique([0, self.random.integers(size)])
            self._current = self._settled(new_tour(self.graph, seeds))
        else:
            self._current = self._settled(self._all_nodes())
        self._round_best = new_tour(self.graph, nodes_of(self._current))

    def _keep(self, tour: Tour) -> bool:
        if cost_of(self.graph, tour) >= self._best[1] - self.graph.evaluator.tolerance:
            return False
        self._best = nodes_of(tour), float(cost_of(self.graph, tour))
        self.run.offer(self.best)
        return True
