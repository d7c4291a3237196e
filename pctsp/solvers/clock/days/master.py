"""The master problem: a walk for each day, so that no stop is made twice and the trip's resources are kept."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import sparse

from pctsp.problem.arrays import Floats, Ints, Mask
from pctsp.problem.rules.rule import Resource
from pctsp.solvers.clock.params import DAYS
from pctsp.solvers.lp.highs import LpStatus, add_rows, new_highs, solve_lp
from pctsp.solvers.normal import ClockProblem
from pctsp.solvers.run import Run

_RELATIVE_ERROR = 1e-14  # of a Lagrangian bound, as a share of the sizes of its terms
_TOLERANCE = 1e-9  # of the simplex method


class Group(NamedTuple):
    """Days that are interchangeable in one branch."""

    kind: int  # the first of the problem's days that is equal to them
    days: list[int]
    allowed: Mask  # the nodes that they may visit


class Column(NamedTuple):
    group: int
    walk: Ints


class Duals(NamedTuple):
    """Any such multipliers give a bound."""

    stops: Floats  # for each node; never above an optional stop's penalty
    resources: Floats

    def blended(self, other: "Duals", share: float) -> "Duals":
        """With this share of the other."""
        return Duals(*(mine + share * (theirs - mine) for mine, theirs in zip(self, other, strict=True)))


class Master:
    """The rows are the nodes, the resources and the groups. Each has artificial columns, which need a cost."""

    def __init__(
        self, problem: ClockProblem, run: Run, groups: Sequence[Group], required: Mask, resources: Sequence[Resource]
    ) -> None:
        self.problem, self.run, self.groups = problem, run, groups
        self.required = required & problem.is_stop
        self.columns: list[Column] = []
        self.flows, self.artificial_flow, self.value = np.zeros(0), 0.0, math.inf
        self._known: set[tuple[int, bytes]] = set()
        self._scale = 1 / problem.typical_amount
        amounts = np.array([each.amounts for each in resources]).reshape(-1, problem.size) * problem.is_stop
        units = np.where(amounts.any(axis=1), amounts.max(axis=1), 1)
        fixed = np.array([each.sum_over(~problem.is_stop) for each in resources])
        self._amounts = amounts / units[:, None]
        self._least = ([each.least for each in resources] - fixed) / units
        self._most = ([each.most for each in resources] - fixed) / units
        self._lp = new_highs(
            presolve="off", primal_feasibility_tolerance=_TOLERANCE, dual_feasibility_tolerance=_TOLERANCE
        )
        counts = [len(group.days) for group in groups]
        lower, upper = (np.r_[problem.is_stop, side, counts] for side in (self._least, self._most))
        add_rows(self._lp, sparse.csr_array((len(lower), 0)), lower, upper)
        # A column that leaves a stop out is artificial only if the stop is required.
        slack = sparse.eye_array(len(lower), format="csc")
        surplus = -slack[:, problem.size : problem.size + len(units)]
        self._is_artificial = np.r_[self.required, np.ones(len(lower) - problem.size + len(units), dtype=bool)]
        costs = np.pad(problem.penalties, (0, len(self._is_artificial) - problem.size))
        self._add(costs, sparse.hstack([slack, surplus], format="csc"))

    @property
    def is_whole(self) -> bool:
        """Whether the solution takes each walk wholly or not at all."""
        return bool((np.abs(self.flows - np.rint(self.flows)) <= DAYS.whole_from).all())

    def add(self, columns: Sequence[Column]) -> None:
        if not columns:
            return
        problem, numbers = self.problem, np.arange(len(columns))
        where = (
            np.concatenate([each.walk[1:-1] for each in columns]),
            np.repeat(numbers, [len(each.walk) - 2 for each in columns]),
        )
        visits = sparse.csc_array((np.ones(len(where[0])), where), shape=(problem.size, len(columns)))
        groups = ([each.group for each in columns], numbers)
        of_groups = sparse.csc_array((np.ones(len(columns)), groups), shape=(len(self.groups), len(columns)))
        matrix = sparse.vstack([visits, sparse.csr_array(self._amounts) @ visits, of_groups], format="csc")
        self._add(np.array([self.travel(each.walk) for each in columns]), matrix)
        self.columns += columns
        self._known.update((each.group, each.walk.tobytes()) for each in columns)

    def has(self, group: int, walk: Ints) -> bool:
        return (group, walk.tobytes()) in self._known

    def drop(self, numbers: Sequence[int]) -> None:
        """These columns may no longer be chosen."""
        indices = np.array(numbers) + len(self._is_artificial)
        self._lp.changeColsBounds(len(indices), indices, np.zeros(len(indices)), np.zeros(len(indices)))

    def set_artificial_cost(self, cost: float) -> None:
        indices = np.flatnonzero(self._is_artificial)
        self._lp.changeColsCost(len(indices), indices, np.full(len(indices), cost * self._scale))

    def solve(self) -> tuple[Duals, Floats] | None:
        """The duals, and those of the groups. None if the run is over, or the simplex method fails."""
        if solve_lp(self._lp, self.run)[0] != LpStatus.OPTIMAL:
            return None
        solution, size = self._lp.getSolution(), self.problem.size
        values, duals = np.asarray(solution.col_value), np.asarray(solution.row_dual) / self._scale
        slacks, self.flows = np.split(values, [len(self._is_artificial)])
        self.artificial_flow = float(slacks[self._is_artificial].sum())
        self.value = self._lp.getInfo().objective_function_value / self._scale
        stops, resources, groups = np.split(duals, [size, size + len(self._least)])
        stops = np.where(self.required, stops, np.minimum(stops, self.problem.penalties)) * self.problem.is_stop
        is_unbounded = np.isinf(np.where(resources > 0, self._least, self._most))
        return Duals(stops, np.where(is_unbounded, 0, resources)), groups

    def travel(self, walk: Ints) -> float:
        return self.problem.travel(walk) if self.problem.travel_weight else 0.0

    def rewards(self, duals: Duals) -> Floats:
        """What a visit to each node earns in a day's walk."""
        return duals.stops + duals.resources @ self._amounts

    def bound(self, duals: Duals, cheapest_walks: Sequence[float]) -> float:
        """The Lagrangian bound, given for each group the least that a walk's travel less its rewards can be."""
        used = duals.resources != 0
        of_resources = duals.resources[used] * np.where(duals.resources > 0, self._least, self._most)[used]
        of_days = [len(group.days) * cost for group, cost in zip(self.groups, cheapest_walks, strict=True)]
        if math.inf in (*of_days, *of_resources):
            return math.inf
        terms = np.r_[duals.stops, of_resources, of_days]
        size = np.abs(terms).sum() + len(self.problem.days) * np.abs(self.rewards(duals)).sum()
        return math.fsum(terms) - _RELATIVE_ERROR * float(size)

    def _add(self, costs: Floats, matrix: sparse.csc_array) -> None:
        count = len(costs)
        bounds = np.zeros(count), np.full(count, np.inf)
        self._lp.addCols(
            count, costs * self._scale, *bounds, matrix.nnz, matrix.indptr[:-1], matrix.indices, matrix.data
        )
