"""The linear relaxation on a few edges, priced against all the others."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from pctsp.problem.arrays import Floats, Ints, Mask
from pctsp.solvers.lp.certificate import ROUNDING_ERROR, Certificate
from pctsp.solvers.lp.cuts import Cut, Edges, distinct_edges
from pctsp.solvers.lp.highs import LpStatus, add_rows, new_highs, solve_lp
from pctsp.solvers.lp.params import RELAXATION
from pctsp.solvers.lp.pricing import cheapest_edges, duals_of
from pctsp.solvers.lp.side_constraints import side_constraints, side_rows
from pctsp.solvers.lp.support import Point, point_of
from pctsp.solvers.normal import PrizeProblem
from pctsp.solvers.run import Run

SLACK = 1e-6  # the least by which a row that is slack exceeds its side
MOVEMENT = 1e-9  # the least share by which a value that moves changes
DUAL_TOLERANCE = 1e-6  # a scaled reduced cost above minus this counts as 0
RAY_TOLERANCE = 1e-9  # the same for a dual ray whose largest entry is 1
LARGEST_COST = 2.0**32  # scaled; a dearer edge gets this cost, which only relaxes the model
# HiGHS computes steepest-edge weights afresh whenever a row is added, and they still save more than that costs.
_HIGHS = {"presolve": "off", "simplex_dual_edge_weight_strategy": 2, "simplex_scale_strategy": 0}


@dataclass
class _HeldCut:
    cut: Cut
    inner: Mask  # as in its `CutRow`
    factor: float
    idle: int = 0


def degree_rows(problem: PrizeProblem, tails: Ints, heads: Ints) -> sparse.csr_array:
    """Over the visits and then the edges. Undirected, x(δ(i)) = 2 y_i; directed, y_i arcs leave i and y_i enter it."""
    size, shift = problem.size, 0 if problem.symmetric else problem.size
    nodes, edges = np.arange(size), size + np.arange(len(tails))
    rows, columns = np.r_[nodes, nodes + shift, tails, heads + shift], np.r_[nodes, nodes, edges, edges]
    values = np.r_[-np.ones(2 * size), np.ones(2 * len(tails))]
    return sparse.csr_array((values, (rows, columns)), shape=(size + shift, size + len(tails)))


class Relaxation:
    """Columns are the visits y and then the edges x. Rows are the degrees, the side constraints, and then the cuts.

    The nodes that are `certain` are visited. `largest` is the size of the values that the LP should tell apart.
    """

    def __init__(self, problem: PrizeProblem, run: Run, certain: Mask, largest: float) -> None:
        size = problem.size
        self.problem, self.run, self.scale = problem, run, run.precision.objective_scale(largest)
        self.edges = Edges(size, np.zeros(0, np.int64), np.zeros(0, np.int64))
        self.lower, self.upper = certain.astype(float), np.ones(size)
        self.penalties = np.where(certain, 0, problem.penalties)
        self.constant = math.fsum(self.penalties)
        self.status, self.value, self.iterations = LpStatus.INTERRUPTED, -np.inf, 0
        self.highs = new_highs(**_HIGHS)
        self._held: list[_HeldCut] = []
        self._sides = side_constraints(problem, certain)
        self._degrees = size if problem.symmetric else 2 * size
        self._first_cut = self._degrees + len(self._sides)
        self.row_duals, self.column_values = np.zeros(self._first_cut), np.zeros(size)
        self.highs.addVars(size, self.lower, self.upper)
        self.highs.changeColsCost(size, np.arange(size), -self.penalties * self.scale)
        zeros = np.zeros(self._degrees)
        add_rows(self.highs, degree_rows(problem, self.edges.tails, self.edges.heads), zeros, zeros)
        self._add_inequalities(side_rows(self._sides, size, np.zeros(0)), [side.least for side in self._sides])

    def add_edges(self, tails: Ints, heads: Ints) -> int:
        """Adds those that exist and are new. Returns how many."""
        problem, size, old = self.problem, self.problem.size, self.edges
        tails, heads = distinct_edges(problem, tails, heads)
        new = ~np.isin(tails * size + heads, old.tails * size + old.heads)
        tails, heads, count = tails[new], heads[new], int(new.sum())
        if count == 0:
            return 0
        costs = problem.costs[tails, heads]
        blocks = [degree_rows(problem, tails, heads)[:, size:], side_rows(self._sides, size, costs)[:, size:]]
        if self._held:
            blocks.append(self._cut_entries(tails, heads))
        matrix = sparse.vstack(blocks, format="csc")
        objective = np.minimum(problem.values_of_legs(tails, heads) * self.scale, LARGEST_COST)
        bounds = (np.zeros(count), np.ones(count))
        self.highs.addCols(count, objective, *bounds, matrix.nnz, matrix.indptr[:-1], matrix.indices, matrix.data)
        self.edges = Edges(size, np.r_[old.tails, tails], np.r_[old.heads, heads])
        return count

    def add_cuts(self, cuts: list[Cut]) -> None:
        """Adds rows, and drops those that have long been slack."""
        if not cuts:
            return
        idle = [index for index, held in enumerate(self._held) if held.idle > RELAXATION.idle_rounds]
        if len(idle) > RELAXATION.drop_at_once:
            self.highs.deleteRows(len(idle), np.array(idle) + self._first_cut)
            self._held = [held for held in self._held if held.idle <= RELAXATION.idle_rounds]
        rows = [self.edges.row(cut) for cut in cuts]
        self._held += [_HeldCut(cut, row.inner, row.factor) for cut, row in zip(cuts, rows, strict=True)]
        starts = np.cumsum([0, *(len(row.columns) for row in rows)])
        entries = (np.concatenate([row.values for row in rows]), np.concatenate([row.columns for row in rows]), starts)
        matrix = sparse.csr_array(entries, shape=(len(rows), self.problem.size + len(self.edges)))
        self._add_inequalities(matrix, [row.least for row in rows])

    def restrict(self, lower: Floats, upper: Floats) -> None:
        """Sets the bounds of the first columns: the visits, and the edges too if the arrays are that long."""
        self.lower, self.upper = lower[: self.problem.size], upper[: self.problem.size]
        self.highs.changeColsBounds(len(lower), np.arange(len(lower)), lower, upper)

    def solve(self) -> Point | None:
        """The optimum on the present edges. Where that is None, `status` says why."""
        size, before = self.problem.size, self.value
        self.status, iterations = solve_lp(self.highs, self.run)
        self.iterations += iterations
        solution = self.highs.getSolution()
        if self.status != LpStatus.OPTIMAL:
            under_way = self.status == LpStatus.INTERRUPTED and solution.dual_valid  # those duals still give a bound
            rows = self._first_cut + len(self._held)
            self.row_duals = np.array(solution.row_dual) / self.scale if under_way else np.zeros(rows)
            return None
        self.column_values, self.row_duals = np.array(solution.col_value), np.array(solution.row_dual) / self.scale
        self.value = self.highs.getObjectiveValue() / self.scale + self.constant
        # Rows age only while the value moves, or dropping and finding them again could go on for ever.
        ageing = abs(self.value - before) > MOVEMENT * abs(self.value)
        for held, activity in zip(self._held, solution.row_value[self._first_cut :], strict=True):
            if activity <= held.cut.least * held.factor + SLACK:
                held.idle = 0
            elif ageing:
                held.idle += 1
        return point_of(self.edges.tails, self.edges.heads, self.column_values[size:], self.column_values[:size])

    def price(self) -> tuple[Certificate, int]:
        """Proves a bound from the last solve's duals, and adds edges of negative reduced cost. Returns how many."""
        return self._price(self.row_duals, 1.0, -DUAL_TOLERANCE / self.scale)

    def price_infeasible(self) -> tuple[Certificate | None, int]:
        """Farkas pricing, after a solve with no solution: adds the edges that could give it one.

        Where no edge of the instance can, the certificate has an infinite bound.
        """
        ray = self.dual_ray()
        if ray is None:
            return None, 0
        certificate, added = self._price(ray, 0.0, -RAY_TOLERANCE)
        return certificate._replace(bound=np.inf) if certificate.bound > 0 else None, added

    def dual_ray(self) -> Floats | None:
        """The multipliers of the rows with which HiGHS shows that they contradict each other."""
        _, exists, ray = self.highs.getDualRay()
        largest = np.abs(ray).max(initial=0)
        return np.array(ray) / largest if exists and 0 < largest < np.inf else None

    def _price(self, duals: Floats, objective_weight: float, limit: float) -> tuple[Certificate, int]:
        """Prices all edges. The bound is Lagrangian, so it is valid for any duals, even with edges still to add."""
        problem, size = self.problem, self.problem.size
        potentials = np.array([duals[:size], duals[self._degrees - size : self._degrees]])
        leaving, entering = potentials.copy()
        visit_costs = leaving + entering - objective_weight * self.penalties
        travel, terms = objective_weight * problem.travel_weight, [objective_weight * self.constant]
        magnitude = 2 * np.abs(potentials).sum() + terms[0]
        resource_prices = np.zeros(len(problem.resources))
        for index in np.flatnonzero(duals[self._degrees : self._first_cut] > 0):
            side, dual = self._sides[index], duals[self._degrees + index]
            visit_costs -= dual * side.visits
            travel -= dual * side.travel
            terms.append(dual * side.least)
            magnitude += dual * (abs(side.least) + np.abs(side.visits).sum())
            resource_prices[side.resource] += dual / side.unit
        sets: list[Ints] = []
        weights, binding = [], []
        for index in np.flatnonzero(duals[self._first_cut :] > 0):
            held = self._held[index]
            cut, dual = held.cut, duals[self._first_cut + index] * held.factor
            terms.append(dual * cut.least)
            magnitude += dual * (abs(cut.weight) * len(cut.nodes) + 4 * sum(map(len, cut.sets)))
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
        prices = duals_of(travel, leaving, entering, sets, weights)
        ruled_out = np.where(self.upper == 0, np.inf, 0)
        found = cheapest_edges(problem, prices, RELAXATION.new_edges_per_node, ruled_out, limit, objective_weight)
        terms += np.minimum(visit_costs * self.lower, visit_costs * self.upper).tolist()
        bound = math.fsum(terms) + found.deficit - ROUNDING_ERROR * float(magnitude - size * found.deficit)
        tails, ranks = np.nonzero(found.near >= 0)
        added = self.add_edges(tails, found.near[tails, ranks])
        proof = Certificate(bound, prices, visit_costs, self.lower, self.upper, binding, potentials, resource_prices)
        return proof, added

    def _cut_entries(self, tails: Ints, heads: Ints) -> sparse.csr_array:
        """The coefficients of new edges in the rows of the cuts."""
        sets = [members for held in self._held for members in held.cut.sets]
        if not sets:
            return sparse.csr_array((len(self._held), len(tails)))
        starts = np.cumsum([0, *map(len, sets)])
        member = sparse.csr_array((np.ones(starts[-1]), np.concatenate(sets), starts), (len(sets), self.problem.size))
        first, second = member[:, tails], member[:, heads]
        outer = ~np.concatenate([held.inner for held in self._held])
        entries = sparse.diags_array(outer.astype(float)) @ (first + second) - 2 * first.multiply(second)
        owners = np.repeat(np.arange(len(self._held)), [len(held.cut.sets) for held in self._held])
        factors = np.array([held.factor for held in self._held])[owners]
        return sparse.csr_array((factors, (owners, np.arange(len(sets)))), (len(self._held), len(sets))) @ entries

    def _add_inequalities(self, matrix: sparse.csr_array, least: list[float]) -> None:
        if least:
            add_rows(self.highs, matrix, np.array(least), np.full(len(least), np.inf))
