"""The steps that GRASP/VNS, the evolutionary algorithm and clustering search share, on tours as plain arrays."""

from typing import NamedTuple

import numpy as np

from pctsp.problem.arrays import Ints
from pctsp.solvers.heuristics.construction import add_nodes
from pctsp.solvers.heuristics.paper_moves import ONLY_TWO_OPT, paper_descent
from pctsp.solvers.heuristics.vns import vary
from pctsp.solvers.local_search.graph import NO_NODE, new_graph
from pctsp.solvers.local_search.improver import HOTTEST, mean_edge
from pctsp.solvers.local_search.iterated import SLICE, anneal, complete, has_tight_rule, new_search_state, settle
from pctsp.solvers.local_search.lin_kernighan import descend
from pctsp.solvers.local_search.tour import Tour, cost_of, new_tour, nodes_of
from pctsp.solvers.normal import PrizeProblem
from pctsp.solvers.run import Run


class Solution(NamedTuple):
    nodes: Ints  # depot first
    value: float


class Operators:
    """With `strong`, our local search takes the place of each of the papers' descents. Every step heeds the clock."""

    def __init__(self, problem: PrizeProblem, run: Run, strong: bool) -> None:
        self.problem, self.run, self.strong = problem, run, strong
        self.graph = new_graph(problem)
        self.search = new_search_state(problem.size, run.random)
        self._trial = new_tour(self.graph)

    def keep(self, tour: Tour) -> Solution:
        """The tour as it is now, which the run is offered."""
        solution = Solution(nodes_of(tour), float(cost_of(self.graph, tour)))
        if solution.value < self.run.value:
            self.run.offer(solution.nodes)
        return solution

    def repaired(self, nodes: Ints) -> Tour:
        tour = new_tour(self.graph, nodes)
        complete(self.graph, tour, self.search)
        return tour

    def construct(self, alpha: float) -> Tour:
        """From the depot and one random node."""
        size, search = self.problem.size, self.search
        tour, places = new_tour(self.graph, np.array([0, self.run.random.integers(1, size)])), np.full(size, NO_NODE)
        at_once = 1 if self.run.trace else 50
        while not add_nodes(self.graph, tour, alpha, search.rng, search.changes, places, search.nodes, at_once):
            if self.run.trace:
                self.run.step("insertion", tour=nodes_of(tour))
            if self.run.over():
                break
        complete(self.graph, tour, search)
        return tour

    def descend(self, tour: Tour, descent: Ints) -> None:
        """To a local optimum of one of the papers' descents, or of ours from the nodes that are awake."""
        graph, search, run = self.graph, self.search, self.run
        if self.strong:
            while descend(graph, tour, search.active, search.chain, SLICE) >= SLICE:
                self.keep(tour)
                if run.over():
                    return
            settle(graph, tour, search, has_tight_rule(graph, tour))
        else:
            while not run.over() and not paper_descent(graph, tour, descent, SLICE)[1]:
                self.keep(tour)

    def vary(self, tour: Tour, moves: Ints, descent: Ints, patience: int) -> None:
        """Variable neighbourhood search, until `patience` neighbours in a row bring nothing."""
        self.descend(tour, descent)
        failures = 0
        while failures < patience and not self.run.over():
            failures = vary(self.graph, tour, self._trial, self.search, moves, descent, self.strong, failures, patience)
            self.keep(tour)

    def intensify(self, solution: Solution) -> Solution:
        """The local search for a promising centre: the papers' 2-opt, or a round of ours with kicks."""
        tour = self.repaired(solution.nodes)
        self.descend(tour, ONLY_TWO_OPT)
        if not self.strong:
            return self.keep(tour)
        best, size = new_tour(self.graph, nodes_of(tour)), self.problem.size
        effort = 20 * size * min(size, 250)
        slices = max(10, effort // SLICE)
        for done in range(slices):
            heat = HOTTEST * mean_edge(self.problem, tour) * (1 - done / slices)
            anneal(self.graph, tour, self._trial, best, self.search, heat, effort // slices)
            self.keep(best)
            if self.run.over():
                break
        return self.keep(best)
