"""For prizes that differ only near the ends of the tour: position layers there, and plain edges in between.

A *wing* is the first few legs from the depot, onward or backward. No tour travels less than the plain TSP's bound plus
the reduced costs of its edges, so what a wing can gain is at most its extras less its reduced costs. That bounds the
whole problem, and gives each leg of a wing, and each edge, a price by which most are eliminated.
"""

from collections.abc import Callable

import numpy as np
from scipy import sparse

from pctsp.problem.arrays import Floats, Ints
from pctsp.solvers.lp.cuts import Edges
from pctsp.solvers.lp.pricing import cheapest
from pctsp.solvers.lp.relaxation import Certificate, distinct_edges
from pctsp.solvers.lp.separation.separator import Separator
from pctsp.solvers.lp.tree import Tree
from pctsp.solvers.normal import PriorityProblem

COLUMNS_PER_NODE = 8  # in the first tree; each further tree has three times as many

Legs = tuple[Ints, ...]  # from and to, going away from the depot


def layer_depths(problem: PriorityProblem) -> tuple[int, int]:
    """The fewest positions from the start and from the end that cover every extra."""
    marks = np.r_[0, np.flatnonzero(problem.extras.any(axis=1)), problem.size]
    widest = np.argmax(np.diff(marks))
    return int(marks[widest]), int(problem.size - marks[widest + 1])


def _best_before(values: Floats) -> Floats:
    """[j, l]: the least of values[i, j] over all i but l, so that a walk never turns straight back."""
    two = np.partition(values, 1, axis=0)[:2]
    best = np.repeat(two[0][:, None], len(values), axis=1)
    best[np.arange(len(values)), values.argmin(axis=0)] = two[1]
    return best


class Wing:
    def __init__(self, extras: Floats, reduced: Floats, backward: bool) -> None:
        """`extras` has a row for each leg, and `reduced[i, j]` is for going from i to j away from the depot."""
        self.extras, self.backward = extras, backward
        nodes = np.arange(len(reduced))
        steps = [
            np.where(((nodes == 0) == (depth == 0))[:, None] & (nodes > 0), reduced - worth, np.inf)
            for depth, worth in enumerate(extras)
        ]
        through = steps[:1]
        for step in steps[1:]:
            through.append(_best_before(through[-1]) + step)
        self.least = float(through[-1].min())  # reduced costs less extras
        rest = np.zeros_like(reduced)
        for depth in range(len(steps) - 1, 0, -1):
            rest = _best_before((steps[depth] + rest).T).T
            through[depth - 1] = through[depth - 1] + rest
        self.prices = [values - self.least for values in through] if self.least < np.inf else through


class LayeredTree(Tree):
    """Each wing is a path from the depot along the tour's edges, which says what node is at each of its positions."""

    def add_wings(self, wings: list[tuple[Wing, list[Legs]]]) -> None:
        size, edges = self.problem.size, self.edges
        index = np.zeros((size, size), np.int64)
        index[edges.tails, edges.heads] = np.arange(len(edges))
        index += index.T * self.problem.symmetric
        along, legs, places = [], [], []
        for wing, layers in wings:
            previous = np.zeros(1, np.int64)  # the depot's visit, which is fixed at 1
            for worth, (start, end) in zip(wing.extras, layers, strict=True):
                leg = self.add_variables(np.zeros(len(start)), integer=False)
                place = self.add_variables(-worth, integer=True)
                for variable in self.variables[place[0] :]:
                    self.model.chgVarBranchPriority(variable, 1)
                self._sum_up(start, leg, previous, 0)
                self._sum_up(end, leg, place, 0)
                along.append(index[end, start] if wing.backward else index[start, end])
                legs.append(leg)
                places.append(place)
                previous = place
        if places:
            self._sum_up(np.concatenate(along), np.concatenate(legs), size + np.arange(len(edges)), -np.inf)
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
    problem: PriorityProblem, separator: Separator, certificate: Certificate, turn: Callable[[], None]
) -> None:
    """`certificate` is the plain TSP's."""
    run, plain, size = separator.run, separator.problem, problem.size
    found, reduced = cheapest(plain.costs, plain.symmetric, certificate.duals, size - 1), np.full((size, size), np.inf)
    tails, ranks = np.nonzero(found.near >= 0)
    reduced[tails, found.near[tails, ranks]] = np.maximum(0, found.prices[tails, ranks])
    onward, backward = layer_depths(problem)
    sides = (
        (problem.extras[1 : onward + 1], reduced, False),
        (problem.extras[: size - backward - 1 : -1], reduced.T, True),
    )
    wings = [Wing(*side) for side in sides if len(side[0])]
    base = certificate.bound + sum(wing.least for wing in wings)
    run.raise_bound(base)
    prices = np.concatenate([table[np.isfinite(table)] for table in (reduced, *(p for w in wings for p in w.prices))])
    most, ones = COLUMNS_PER_NODE * size * (1 + (onward + backward) // 2), np.ones(size)
    while not run.over():
        # A tour whose value is under `base + room` needs nothing whose price is `room` or more.
        room = np.partition(prices, most)[most] if most < len(prices) else np.inf
        room = min(room, run.cutoff - base) + 1e-6 * problem.typical_cost
        kept = [(wing, [np.nonzero(table < room) for table in wing.prices]) for wing in wings]
        pairs = [
            np.nonzero(reduced < room),
            *(legs[:: -1 if w.backward else 1] for w, layers in kept for legs in layers),
        ]
        edges = Edges(size, *distinct_edges(plain, *np.hstack(pairs)))
        with LayeredTree(separator, edges, ones, ones, certificate.cuts) as tree:
            tree.add_wings(kept)
            tree.limit_objective(base + room)
            tree.on_point = lambda _: turn()
            tree.search(base + room)
        most *= 3
