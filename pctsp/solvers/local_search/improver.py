"""The iterated local search as a worker that can be paused, and handed tours and candidate edges."""

from collections.abc import Iterator
from itertools import count

import numpy as np

from pctsp.problem.arrays import Floats, Ints
from pctsp.solvers.local_search.active_nodes import any_active
from pctsp.solvers.local_search.evaluator.cost_evaluator import limits_length, required_share
from pctsp.solvers.local_search.evaluator.prices import set_dual_price
from pctsp.solvers.local_search.graph import nearest_neighbour_tour, with_neighbours
from pctsp.solvers.local_search.params import EFFORT, IMPROVER, REGIONS
from pctsp.solvers.local_search.regions.race import race
from pctsp.solvers.local_search.searcher import Searcher
from pctsp.solvers.local_search.tour import Tour, cost_of, new_tour, nodes_of
from pctsp.solvers.normal import PrizeProblem
from pctsp.solvers.run import Run


class Improver(Searcher):
    """Anneals in ever longer rounds, in turn from the best tour and from a fresh one, and offers the run its best."""

    def __init__(self, problem: PrizeProblem, run: Run) -> None:
        self.random = run.random.spawn(1)[0]
        super().__init__(problem, self.random)
        self.run = run
        self._suggestions: list[Ints] = []
        first = self.completed(self._first_nodes() if run.start is None else run.start)
        run.offer(nodes_of(first), "construction")
        self._best = self.copy_of(first)
        self._rounds = self._search(first)
        self._polishing: Iterator[Tour] = iter(())

    @property
    def best(self) -> Ints:
        """The best tour of its own, which may use a missing connection or break a rule."""
        return nodes_of(self._best)

    @property
    def best_value(self) -> float:
        return float(cost_of(self.graph, self._best))

    def suggest(self, nodes: Ints) -> None:
        """Queues a cycle through the depot, feasible or not, to be repaired and improved. Any thread may call."""
        self._suggestions = [*self._suggestions, nodes][-IMPROVER.most_suggestions :]

    def prefer(self, near: Ints, potentials: Floats, price: float) -> None:
        """Takes better candidate neighbours, node potentials and the price of prize. Any thread may call."""
        self.graph = with_neighbours(self.graph, near)._replace(leaving=potentials[0], entering=potentials[1])
        set_dual_price(self.graph.evaluator, price)

    def work(self, effort: int) -> None:
        """Searches for about this much effort, or until the run is over."""
        goal = self.effort + effort
        while self.effort < goal and not self.run.over():
            self.advance(min(EFFORT.slice, goal - self.effort))

    def advance(self, effort: int = EFFORT.slice) -> None:
        """One short slice of work."""
        self.slice = effort
        tour = next(self._polishing, None)
        if tour is None and self._suggestions and not any_active(self.state.active):
            self._polishing = self._polish(self._suggestions.pop())
            return
        self._keep(tour or next(self._rounds))

    def _first_nodes(self) -> Ints:
        if limits_length(self.problem):
            return np.zeros(1, np.int64)
        return self._all_nodes()

    def _all_nodes(self) -> Ints:
        return nearest_neighbour_tour(self.graph.costs, self.random)

    def _polish(self, nodes: Ints) -> Iterator[Tour]:
        tour = self.completed(nodes)
        yield from self.descend(tour)
        yield from self.anneal(tour, min(EFFORT.slice, IMPROVER.polish_effort * self.problem.size), heat=0)

    def _search(self, first: Tour) -> Iterator[Tour | None]:
        size = self.problem.size
        # To cut a tour of thousands of nodes down to the minimum takes longer than a whole race.
        races_first = (
            size > IMPROVER.large
            and self.run.start is None
            and self._has_regions()
            and 0 < required_share(self.problem) < REGIONS.nearly_all
        )
        if not races_first:
            yield from self.descend(first)
        for number in count(2 if races_first else 1):
            effort = int(size * min(size, IMPROVER.round_effort) * number**IMPROVER.round_growth) + 100
            if number % 2:
                tour = self._incumbent()
            elif self._has_regions() and (races_first or self._best.sums.stops < REGIONS.nearly_all * size):
                yield from race(
                    self, self.random, REGIONS.starts * min(2, number // 2), REGIONS.race_effort * size * number // 2
                )
                continue
            elif size > IMPROVER.large:
                continue
            else:
                seeds = np.unique([0, self.random.integers(size)])
                tour = self.completed(seeds if number % 4 else self._all_nodes())
                yield from self.descend(tour)
            yield from self.remove_missing_arcs(tour)
            yield from self.anneal(tour, effort)

    def _has_regions(self) -> bool:
        """Whether a coarse model can help."""
        problem = self.problem
        if problem.size < REGIONS.least_nodes or problem.required.mean() >= REGIONS.nearly_all:
            return False
        return bool(np.mean(self.graph.costs[:: problem.size // 20] < self.graph.missing_cost) >= REGIONS.dense)

    def _incumbent(self) -> Tour:
        """The run's best tour, which another search may have found."""
        nodes = self.run.tour
        return self.copy_of(self._best) if nodes is None else new_tour(self.graph, nodes)

    def _keep(self, tour: Tour | None) -> None:
        if tour is not None and self.is_better(tour, self._best):
            self._best = self.copy_of(tour)
            self.run.offer(self.best, "local search")
