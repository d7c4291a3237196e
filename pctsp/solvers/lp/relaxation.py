"""The linear relaxation on a few edges, priced against all the others."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import highspy
import numpy as np
from scipy import sparse

from pctsp.problem.arrays import Floats, Ints, Mask
from pctsp.solvers.lp.cuts import Cut, Edges, Row
from pctsp.solvers.lp.highs import add_rows, is_optimal, new_highs
from pctsp.solvers.lp.pricing import Duals, cheapest, duals_of
from pctsp.solvers.lp.support import Point, point_of
from pctsp.solvers.normal import PrizeProblem

IDLE_ROUNDS = 5
_SLICE = 0.5  # seconds of simplex between two looks at the clock
# Devex pricing, because HiGHS computes steepest-edge weights afresh whenever a row is added.
_HIGHS = {"presolve": "off", "simplex_dual_edge_weight_strategy": 1, "simplex_scale_strategy": 0}


class Certificate(NamedTuple):
    """Duals, and the bound that they prove on every tour of three or more nodes within the bounds on the visits."""

    bound: float
    duals: Duals
    visit_costs: Floats  # reduced
    lower: Floats
    upper: Floats
    cuts: list[Cut]  # those that bind
    potentials: Floats  # the duals of the degree rows, for leaving and for entering each node
    prize_price: float

    @property
    def tolls(self) -> Floats:
        """What visiting each node adds to the bound."""
        return np.where(self.upper == 0, np.inf, np.maximum(0, self.visit_costs) * (1 - self.lower))


@dataclass
class _Held:
    cut: Cut
    inner: Mask
    factor: float
    idle: int = 0


def degree_rows(problem: PrizeProblem, tails: Ints, heads: Ints) -> sparse.csr_array:
    """Over the visits and then the edges. Undirected, x(δ(i)) = 2 y_i; directed, y_i arcs leave i and y_i enter it."""
    size, shift = problem.size, 0 if problem.symmetric else problem.size
    nodes, edges = np.arange(size), size + np.arange(len(tails))
    rows, columns = np.r_[nodes, nodes + shift, tails, heads + shift], np.r_[nodes, nodes, edges, edges]
    values = np.r_[-np.ones(2 * size), np.ones(2 * len(tails))]
    return sparse.csr_array((values, (rows, columns)), shape=(size + shift, size + len(tails)))


def prize_row(problem: PrizeProblem) -> tuple[Floats, float]:
    largest = problem.prizes.max()
    unit = 1.0 if 1 <= largest <= 1e4 or largest == 0 else largest / 100
    return problem.prizes / unit, problem.min_prize / unit


class Relaxation:
    """Columns are the visits y and then the edges x; rows are the degrees, the minimum prize, and then the cuts."""

    def __init__(self, problem: PrizeProblem, certain: Mask) -> None:
        self.problem, self.scale, size = problem, problem.scale, problem.size
        self.edges = Edges(size, np.zeros(0, np.int64), np.zeros(0, np.int64))
        self.lower, self.upper = certain.astype(float), np.ones(size)
        self.penalties = np.where(certain, 0, problem.penalties)
        self.value, self.iterations = -np.inf, 0
        self._held: list[_Held] = []
        self._degrees = size if problem.symmetric else 2 * size
        self._lp = lp = new_highs(**_HIGHS)
        lp.addVars(size, self.lower, self.upper)
        lp.changeColsCost(size, np.arange(size), -self.penalties * self.scale)
        self._add_rows(degree_rows(problem, self.edges.tails, self.edges.heads), np.zeros(self._degrees), 0)
        self._prizes, self._min_prize = prize_row(problem)
        self._add_rows(sparse.csr_array(self._prizes[None]), np.array([self._min_prize]), np.inf)

    def add_edges(self, tails: Ints, heads: Ints) -> int:
        """Adds those that exist and are new. Returns how many."""
        problem, size, old = self.problem, self.problem.size, self.edges
        tails, heads = distinct_edges(problem, tails, heads)
        new = ~np.isin(tails * size + heads, old.tails * size + old.heads)
        tails, heads, count = tails[new], heads[new], int(new.sum())
        if count == 0:
            return 0
        blocks = [degree_rows(problem, tails, heads)[:, size:], sparse.csr_array((1, count))]
        if self._held:
            blocks.append(self._cut_entries(tails, heads))
        matrix = sparse.vstack(blocks, format="csc")
        costs = problem.costs[tails, heads] * self.scale
        bounds = (np.zeros(count), np.ones(count))
        self._lp.addCols(count, costs, *bounds, matrix.nnz, matrix.indptr[:-1], matrix.indices, matrix.data)
        self.edges = Edges(size, np.r_[old.tails, tails], np.r_[old.heads, heads])
        return count

    def add_cuts(self, cuts: list[Cut]) -> None:
        """Adds rows, and drops those that have long been slack."""
        idle = [index for index, held in enumerate(self._held) if held.idle > IDLE_ROUNDS]
        if len(idle) > 10:
            self._lp.deleteRows(len(idle), np.array(idle) + self._degrees + 1)
            self._held = [held for held in self._held if held.idle <= IDLE_ROUNDS]
        rows: list[Row] = [self.edges.row(cut) for cut in cuts]
        self._held += [_Held(cut, row.inner, row.factor) for cut, row in zip(cuts, rows, strict=True)]
        starts = np.cumsum([0, *(len(row.columns) for row in rows)])
        entries = (np.concatenate([row.values for row in rows]), np.concatenate([row.columns for row in rows]), starts)
        matrix = sparse.csr_array(entries, shape=(len(rows), self.problem.size + len(self.edges)))
        self._add_rows(matrix, np.array([row.least for row in rows]), np.inf)

    def restrict(self, lower: Floats, upper: Floats) -> None:
        self.lower, self.upper = lower, upper
        self._lp.changeColsBounds(len(lower), np.arange(len(lower)), lower, upper)

    def fix_edges(self, values: dict[tuple[int, int], int]) -> None:
        """Fixes these edges, and frees all others."""
        edges, bounds = self.edges, np.repeat([[0.0], [1.0]], len(self.edges), axis=1)
        for (tail, head), value in values.items():
            bounds[:, (edges.tails == tail) & (edges.heads == head)] = value
        self._lp.changeColsBounds(len(edges), self.problem.size + np.arange(len(edges)), *bounds)

    def solve(self, over: Callable[[], bool]) -> Point | None:
        """The optimum on the present edges. None if there is none, or if time ran out: see `infeasible`."""
        lp, size, before = self._lp, self.problem.size, self.value
        while True:
            lp.setOptionValue("time_limit", lp.getRunTime() + _SLICE)
            lp.run()
            self.iterations += lp.getInfoValue("simplex_iteration_count")[1]
            if lp.getModelStatus() != highspy.HighsModelStatus.kTimeLimit or over():
                break
        if not is_optimal(lp):
            return None
        solution = lp.getSolution()
        values, self._row_duals = np.array(solution.col_value), np.array(solution.row_dual) / self.scale
        self.value = lp.getObjectiveValue() / self.scale + self.penalties.sum()
        # Rows age only while the value moves, or dropping and finding them again could go on for ever.
        ageing = abs(self.value - before) > 1e-9 * abs(self.value)
        for held, activity in zip(self._held, solution.row_value[self._degrees + 1 :], strict=True):
            held.idle = held.idle + ageing if activity > held.cut.least * held.factor + 1e-6 else 0
        return point_of(self.edges.tails, self.edges.heads, values[size:], values[:size])

    @property
    def infeasible(self) -> bool:
        return self._lp.getModelStatus() == highspy.HighsModelStatus.kInfeasible

    def price(self) -> tuple[Certificate, int]:
        """Proves a bound from the last solve's duals, and adds edges of negative reduced cost. Returns how many.

        The bound is Lagrangian, so it is valid whatever the duals are, and whether or not edges still price out.
        """
        problem, size, duals = self.problem, self.problem.size, self._row_duals
        leaving, entering = duals[:size].copy(), duals[self._degrees - size : self._degrees].copy()
        prize_dual = max(0.0, duals[self._degrees])
        visit_costs = leaving + entering - self.penalties - prize_dual * self._prizes
        bound = self.penalties.sum() + prize_dual * self._min_prize
        sets: list[Ints] = []
        weights, binding = [], []
        for index in np.flatnonzero(duals[self._degrees + 1 :] > 0):
            held = self._held[index]
            cut, dual = held.cut, duals[self._degrees + 1 + index] * held.factor
            bound += dual * cut.least
            np.add.at(visit_costs, cut.nodes, -dual * cut.weight)
            for members, inner in zip(cut.sets, held.inner, strict=True):
                if inner:
                    visit_costs[members] -= 2 * dual
                else:
                    leaving[members] += dual
                    entering[members] += dual
            sets += cut.sets
            weights += [2 * dual] * len(cut.sets)
            binding.append(cut)
        prices = duals_of(leaving, entering, sets, weights)
        closed = np.where(self.upper == 0, np.inf, 0)
        found = cheapest(problem.costs, problem.symmetric, prices, 4, closed, -1e-6 / self.scale)
        bound += found.deficit + np.minimum(visit_costs * self.lower, visit_costs * self.upper).sum()
        tails, ranks = np.nonzero(found.near >= 0)
        added = self.add_edges(tails, found.near[tails, ranks])
        potentials = np.array([duals[:size], duals[self._degrees - size : self._degrees]])
        price = prize_dual * self._min_prize / problem.min_prize if problem.min_prize else 0.0
        return Certificate(float(bound), prices, visit_costs, self.lower, self.upper, binding, potentials, price), added

    def void(self) -> Certificate:
        """The certificate of a relaxation with no solution."""
        zeros = np.zeros(self.problem.size)
        return Certificate(
            np.inf, duals_of(zeros, zeros, [], []), zeros, self.lower, self.upper, [], np.array([zeros] * 2), 0
        )

    def _cut_entries(self, tails: Ints, heads: Ints) -> sparse.csr_array:
        sets = [members for held in self._held for members in held.cut.sets]
        starts = np.cumsum([0, *map(len, sets)])
        member = sparse.csr_array((np.ones(starts[-1]), np.concatenate(sets), starts), (len(sets), self.problem.size))
        first, second = member[:, tails], member[:, heads]
        outer = ~np.concatenate([held.inner for held in self._held])
        entries = sparse.diags_array(outer.astype(float)) @ (first + second) - 2 * first.multiply(second)
        owners = np.repeat(np.arange(len(self._held)), [len(held.cut.sets) for held in self._held])
        factors = np.array([held.factor for held in self._held])[owners]
        return sparse.csr_array((factors, (owners, np.arange(len(sets)))), (len(self._held), len(sets))) @ entries

    def _add_rows(self, matrix: sparse.csr_array, least: Floats, room: float) -> None:
        add_rows(self._lp, matrix, least, least + room)


def distinct_edges(problem: PrizeProblem, tails: Ints, heads: Ints) -> tuple[Ints, Ints]:
    """Each edge that exists, once, and where costs are symmetric with the lower node first."""
    if problem.symmetric:
        tails, heads = np.minimum(tails, heads), np.maximum(tails, heads)
    tails, heads = np.divmod(np.unique(tails * problem.size + heads), problem.size)
    exists = (tails != heads) & np.isfinite(problem.costs[tails, heads])
    return tails[exists], heads[exists]
