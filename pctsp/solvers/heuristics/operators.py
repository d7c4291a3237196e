"""The steps that GRASP/VNS, the evolutionary algorithm, clustering search and tabu search share."""

from collections.abc import Iterator
from itertools import chain
from typing import Any, NamedTuple

import numpy as np

from pctsp.problem.arrays import Ints
from pctsp.solvers.heuristics.construction import add_nodes
from pctsp.solvers.heuristics.paper_moves import ONLY_TWO_OPT, paper_descent
from pctsp.solvers.heuristics.params import OPERATORS
from pctsp.solvers.heuristics.vns import Moves, vary
from pctsp.solvers.local_search.active_nodes import activate_all
from pctsp.solvers.local_search.evaluator.cost_evaluator import limits_length, penalised_cost
from pctsp.solvers.local_search.evaluator.resources import has_further, node_weights
from pctsp.solvers.local_search.graph import NO_NODE
from pctsp.solvers.local_search.iterated import add_required, repair_in_order
from pctsp.solvers.local_search.params import EFFORT
from pctsp.solvers.local_search.searcher import Searcher
from pctsp.solvers.local_search.tour import Tour, new_tour, nodes_of, totals_of
from pctsp.solvers.no_tour import try_to_prove_no_tour
from pctsp.solvers.normal import PrizeProblem
from pctsp.solvers.run import Run

SAME_VALUE = 1e-12  # a tour this close to the best is offered too, since it may be shorter


class Solution(NamedTuple):
    nodes: Ints  # depot first
    value: float  # its cost; for an infeasible tour, more than that of any feasible one


class Operators(Searcher):
    """The local search with the papers' steps added. Each step returns soon after the run is over."""

    def __init__(self, problem: PrizeProblem, run: Run, moves: Moves) -> None:
        super().__init__(problem, run.random)
        self.run = run
        self.moves = moves
        self.strong = moves == Moves.STRONG
        self.published = moves == Moves.PUBLISHED
        self._weights = node_weights(problem)
        self._has_tried_proof = False

    def keep(self, tour: Tour, found_by: str = "") -> Solution:
        """Returns a copy of the tour with its value, and offers it to the run if it is feasible."""
        solution = Solution(nodes_of(tour), float(penalised_cost(self.graph.evaluator, totals_of(tour))))
        if solution.value <= self.run.value * (1 + SAME_VALUE) and self.is_feasible(tour):
            self.run.offer(solution.nodes, found_by)
        return solution

    def repaired(self, nodes: Ints) -> Tour:
        """A tour that keeps the rules, if it can. Our descent first shortens a tour, so it meets the budget itself."""
        tour = self.completed(nodes)
        while not self.strong:
            totals = totals_of(tour)
            if (
                repair_in_order(self.graph, tour, self.state, EFFORT.slice) < EFFORT.slice
                or totals_of(tour) == totals
                or self.run.over()
            ):
                break
        if has_further(self.graph.resources) and self.run.tour is None and not self.is_feasible(tour):
            # A greedy repair can fail under further resources, and the papers' moves need a feasible start.
            for _ in chain(self.descend(tour), self.anneal(tour, OPERATORS.feasibility_effort * self.problem.size)):
                if self.is_feasible(tour) or self.run.over():
                    break
            activate_all(self.state.active, tour)
            if not (self.is_feasible(tour) or self._has_tried_proof):
                self._has_tried_proof = True
                try_to_prove_no_tour(self.problem, self.run)
        return tour

    def construct(self, alpha: float) -> Tour:
        """Builds a tour by randomised greedy insertion, from the depot and one random node."""
        size, state = self.problem.size, self.state
        tour = new_tour(self.graph, self.closed(np.array([0, self.run.random.integers(1, size)])))
        if limits_length(self.problem):
            tour = self._within_budget(tour)
        places, keys = np.full(size, NO_NODE), np.zeros(size)
        at_once = 1 if self.run.trace else OPERATORS.insertions_at_once
        while not add_nodes(self.graph, tour, state, alpha, self.published, self._weights, places, keys, at_once):
            if self.run.trace:
                self.run.step("insertion", tour=nodes_of(tour))
            if self.run.over():
                break
        return self.repaired(nodes_of(tour))

    def _within_budget(self, tour: Tour) -> Tour:
        """The required nodes come first, and the random node only if it fits beside them."""
        add_required(self.graph, tour, self.state)
        repair_in_order(self.graph, tour, self.state, EFFORT.slice)
        return tour

    def improve(self, tour: Tour, descent: Ints) -> None:
        """Takes the tour to a local optimum of one of the papers' descents, or of ours from the active nodes."""
        if self.strong:
            self._follow(self.descend(tour))
            if self.run.tour is None or self.run.value >= self.graph.missing_cost:
                self._follow(self.remove_missing_arcs(tour))
        else:
            while not self.run.over() and not paper_descent(self.graph, tour, descent, self.published, EFFORT.slice)[1]:
                self.keep(tour)

    def vary(self, tour: Tour, neighbourhoods: Any, descent: Ints, patience: int) -> None:
        """Variable neighbourhood search, until `patience` neighbours in a row bring nothing."""
        self.improve(tour, descent)
        failures = 0
        while failures < patience and not self.run.over():
            failures = vary(self.graph, tour, self.state, neighbourhoods, descent, int(self.moves), failures, patience)
            self.keep(tour)

    def intensify(self, solution: Solution) -> Solution:
        """The local search for a promising centre: the papers' 2-opt, or a round of ours with kicks."""
        tour, size = self.repaired(solution.nodes), self.problem.size
        self.improve(tour, ONLY_TWO_OPT)
        if self.strong:
            self._follow(self.anneal(tour, size * min(20 * size, OPERATORS.centre_effort)))
        return self.keep(tour)

    def _follow(self, task: Iterator[Tour]) -> None:
        for tour in task:
            self.keep(tour)
            if self.run.over():
                return
