"""For prizes that differ only near the ends of the tour: position layers there, and plain edges in between."""

from collections.abc import Callable

import numpy as np
from scipy import sparse

from pctsp.mip.relaxation import Certificate
from pctsp.mip.root import promising_edges, with_tour
from pctsp.mip.separation import Separator
from pctsp.mip.tree import Tree
from pctsp.problem.arrays import Floats, Ints
from pctsp.problem.normal import PriorityProblem


def layer_depths(problem: PriorityProblem) -> tuple[int, int]:
    """The fewest positions from the start and from the end that cover every extra."""
    marks = np.r_[0, np.flatnonzero(problem.extras.any(axis=1)), problem.size]
    widest = np.argmax(np.diff(marks))
    return int(marks[widest]), int(problem.size - marks[widest + 1])


class LayeredTree(Tree):
    """Two paths from the depot along the tour's edges, one onward and one backward, say which node is where."""

    def add_layers(self, problem: PriorityProblem) -> None:
        size, edges = problem.size, self.edges
        column = np.arange(len(edges))
        tails, heads = edges.tails, edges.heads
        if problem.symmetric:
            tails, heads, column = np.r_[tails, heads], np.r_[heads, tails], np.r_[column, column]
        onward, backward = layer_depths(problem)
        legs, places = [], []
        for extras, start, end in (
            (problem.extras[1 : onward + 1], tails, heads),
            (problem.extras[: size - backward - 1 : -1], heads, tails),
        ):
            previous = np.zeros(size, np.int64)  # the depot's visit, which is fixed at 1
            for depth, worth in enumerate(extras):
                usable = np.flatnonzero((end != 0) & ((start == 0) == (depth == 0)))
                leg = self.add_variables(np.zeros(len(usable)), integer=False)
                place = self.add_variables(-worth, integer=True)
                for variable in self.variables[place[0] :]:
                    self.model.chgVarBranchPriority(variable, 1)
                self._sum_up(start[usable], leg, previous if depth else previous[:1], 0)
                self._sum_up(end[usable], leg, place, 0)
                legs.append((column[usable], leg))
                places.append(place)
                previous = place
        if places:
            along, all_legs = map(np.concatenate, zip(*legs, strict=True))
            self._sum_up(along, all_legs, size + np.arange(len(edges)), -np.inf)
            self._sum_up(np.tile(np.arange(size), len(places)), np.concatenate(places), np.arange(size), -np.inf)

    def offer(self, tour: Ints) -> None:
        super().offer(tour)
        super().offer(np.r_[0, tour[:0:-1]])

    def _sum_up(self, groups: Ints, columns: Ints, totals: Ints, least: float) -> None:
        """For each group, `least` <= the sum of its columns - its total <= 0."""
        rows, values = np.r_[groups, np.arange(len(totals))], np.r_[np.ones(len(groups)), -np.ones(len(totals))]
        matrix = sparse.csr_array((values, (rows, np.r_[columns, totals])), shape=(len(totals), len(self.variables)))
        self.add_rows(matrix if least == 0 else matrix[np.diff(matrix.indptr) > 1], least, 0)


def search_layers(
    problem: PriorityProblem,
    separator: Separator,
    certificate: Certificate,
    most_extras: float,
    turn: Callable[[], None],
) -> None:
    """`certificate` bounds the travel alone, so an edge is out if not even all the extras could pay for it."""
    run, plain, per_node = separator.run, separator.problem, 25
    ones: Floats = np.ones(problem.size)
    while not run.over():
        edges, beyond = promising_edges(plain, certificate, run.cutoff + most_extras, per_node * problem.size)
        beyond -= most_extras
        if run.tour is not None and beyond <= run.cutoff:
            edges = with_tour(plain, edges, run.tour)
        with LayeredTree(separator, edges, ones, ones, certificate.cuts) as tree:
            tree.add_layers(problem)
            tree.on_point = lambda _: turn()
            tree.search(beyond)
        per_node *= 3
