"""Solves a compact model by SCIP with its default settings. A proof counts only if SCIP's error is within the margin.

On usual numbers that is one search. Where the costs differ too much in size, those that no better tour can afford are
dropped. If that is not enough, a search on the costs' leading digits finds the part that every tour pays, and the next
search sees only the rest.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from pctsp.problem.arrays import Floats, Ints
from pctsp.problem.result import StopReason
from pctsp.solvers.lp.highs import add_rows, is_optimal, new_highs
from pctsp.solvers.lp.scip import Scip
from pctsp.solvers.mip.compact import NO_COLUMN, Compact
from pctsp.solvers.mip.params import COMPACT_SEARCH
from pctsp.solvers.run import Run

_INTERIOR_POINT = {"solver": "ipm", "run_crossover": "off"}
LARGEST_UNSCALED_COST = 1e5  # whole costs up to this stay whole, from which SCIP profits
LARGEST_SCALED_COST = 2**18
PRESOLVE_ERROR = 20  # SCIP errs so many times more with presolving, which takes costs within a billionth as equal
MOST_DIGITS = 8  # more than a double has in the model's base


def report_relaxation(model: Compact, run: Run) -> None:
    """Solves the linear relaxation, notes its value, and passes on the bound that its duals prove."""
    matrix, least, most = model.matrix()
    for limit in model.limits:
        unit = np.abs(limit.amounts).max(initial=0) or 1.0
        row = sparse.csr_array((limit.amounts / unit, limit.columns, [0, len(limit.columns)]), shape=(1, model.size))
        matrix = sparse.vstack((matrix, row), format="csr")
        least, most = np.append(least, -np.inf), np.append(most, float(limit.most) / unit)
    run.details.update(variables=model.size, constraints=len(least), relaxation=None)
    if model.size == 0 or run.over():
        return
    scale = _scale(model.costs)
    # Presolving heeds neither the clock nor Stop.
    options = _INTERIOR_POINT if model.size > COMPACT_SEARCH.interior_point_from else {}
    lp = new_highs(time_limit=min(1e9, run.remaining), presolve="off", **options)
    lp.addVars(model.size, np.zeros(model.size), model.upper)
    lp.changeColsCost(model.size, np.arange(model.size), model.costs * scale)
    add_rows(lp, matrix, least, most)
    lp.cbSimplexInterrupt += lambda event: event.interrupt(run.over())
    lp.cbIpmInterrupt += lambda event: event.interrupt(run.over())
    with run.phase("Linear relaxation"):
        lp.run()
    if is_optimal(lp):
        run.details["relaxation"] = run.shown(round(lp.getObjectiveValue() / scale + model.constant, 5))
        run.raise_bound(_dual_bound(model, matrix, least, most, np.array(lp.getSolution().row_dual) / scale))


def _dual_bound(model: Compact, matrix: sparse.csr_array, least: Floats, most: Floats, duals: Floats) -> float:
    """Valid for any duals, so it does not rest on the LP solver's tolerances."""
    sides = np.where(duals > 0, least, most)
    duals = np.where(np.isfinite(sides), duals, 0)
    reduced = model.costs - matrix.T @ duals
    # A reduced cost is a short sum, so its rounding is a few units in the last place of its terms.
    noise = 8 * np.finfo(float).eps
    reduced -= noise * (np.abs(model.costs) + abs(matrix).T @ np.abs(duals))
    terms = np.r_[float(model.constant), duals[duals != 0] * sides[duals != 0], np.minimum(reduced, 0) * model.upper]
    return math.fsum(terms) - noise * np.abs(terms).sum()


def _scale(costs: Floats) -> float:
    largest = np.abs(costs).max(initial=0)
    if largest <= LARGEST_UNSCALED_COST and np.array_equal(costs, np.rint(costs)):
        return 1.0
    return LARGEST_SCALED_COST / 2.0 ** math.ceil(math.log2(largest))


class _PresolvingScip(Scip):
    @property
    def error(self) -> float:
        return PRESOLVE_ERROR * super().error


@dataclass
class CompactSearch:
    model: Compact
    run: Run
    columns: Ints  # of the binary variables that say what the tour is
    tour_of: Callable[[Ints], Ints]  # gets the indices into `columns` of those that are 1
    _broke_a_limit: bool = False
    _build_seconds: float = 0.0

    def solve(self) -> None:
        model, run = self.model, self.run
        run.details["nodes"] = 0
        model.refine_limits()
        digits_left, undecided_at = MOST_DIGITS, math.inf
        while not run.over():
            run.raise_bound(model.drop_dearer_than(run.value))
            largest = np.abs(model.costs).max(initial=0)
            self._broke_a_limit = False
            if largest < undecided_at / 2:
                self._search_whole()
                undecided_at = math.inf if self._broke_a_limit else largest
            elif largest and digits_left and self._search_digits():
                digits_left -= 1
            else:
                run.give_up()
                return
            if self._broke_a_limit:
                model.refine_limits()

    def _search_whole(self) -> None:
        model, run = self.model, self.run
        with _PresolvingScip(run, _scale(model.costs), float(model.constant)) as scip:
            if not self._build(scip, model.costs):
                return
            # Where costs agree to nine digits, SCIP counts in multiples of them, and rounds a limit down to the next.
            if scip.reliable:
                scip.limit_objective(run.cutoff + 2 * scip.error)
            finished = self._optimize(scip, lambda: run.raise_bound(scip.bound))
            run.raise_bound(np.inf if finished and scip.reliable and not self._broke_a_limit else scip.bound)

    def _search_digits(self) -> bool:
        """False if SCIP failed, or the run was over."""
        unit, digits = self.model.leading_digits()
        with Scip(self.run) as scip:
            if not self._build(scip, digits) or not self._optimize(scip, lambda: None):
                return False
            if scip.model.getNSols():
                self.model.take_out_digits(unit, digits, round(scip.best_value))
            else:
                self.run.raise_bound(np.inf)
        return True

    def _build(self, scip: Scip, costs: Floats) -> bool:
        """False if the run was over first."""
        model, run = self.model, self.run
        started, (matrix, least, most) = run.seconds, model.matrix()

        def over(reserve: float = COMPACT_SEARCH.freeing_share) -> bool:
            self._build_seconds = run.seconds - started
            if not run.over() and run.remaining < reserve * self._build_seconds:
                run.end(StopReason.TIME_LIMIT)
            return run.over()

        with run.phase("Building the model"):
            # Within a block, all variables are of one kind.
            binary = model.integer & (model.upper <= 1)
            starts = np.union1d(
                np.flatnonzero(np.diff(binary)) + 1, range(0, model.size, COMPACT_SEARCH.variables_at_once)
            )
            for block in map(slice, starts.astype(int), [*starts[1:], model.size]):
                if over():
                    return False
                scip.add_variables(costs[block], 0, model.upper[block], integer=binary[block.start])
            for column in np.flatnonzero(model.integer & ~binary):
                scip.model.chgVarType(scip.variables[column], "I")
            rows_at_once = max(
                1,
                COMPACT_SEARCH.entries_at_once
                * len(least)
                // (matrix.nnz + COMPACT_SEARCH.entries_per_row * len(least)),
            )
            for first in range(0, len(least), rows_at_once):
                if over():
                    return False
                rows = slice(first, first + rows_at_once)
                scip.add_rows(matrix[rows], least[rows], most[rows])
            variables = scip.variables
            for product, left, right in model.products.tolist():
                if over():
                    return False
                scip.model.addConsAnd([variables[left], variables[right]], variables[product])
        return not over(COMPACT_SEARCH.setup_share + COMPACT_SEARCH.freeing_share)

    def _optimize(self, scip: Scip, pass_on_bound: Callable[[], None]) -> bool:
        """Offers the run each new solution, and returns whether the search was completed."""
        run, exists = self.run, self.columns != NO_COLUMN
        places, columns = np.argwhere(exists), self.columns[exists]
        variables = [scip.variables[column] for column in columns]
        seen = np.inf

        def report() -> None:
            nonlocal seen
            if scip.model.getNSols() and scip.best_value < seen:
                seen = scip.best_value
                chosen = np.fromiter(map(scip.model.getBestSol().__getitem__, variables), float) > 0.5
                tour = self.tour_of(places[chosen])
                run.offer(tour, "tree search")
                # The rows admit a little more than the limits do. Later searches will not find this tour again.
                self._broke_a_limit = run.problem.value(tour) == np.inf
                if self._broke_a_limit:
                    self.model.rows((1, columns[chosen][None]), most=chosen.sum() - 1)
            pass_on_bound()

        scip.on_pause = report
        with run.phase("Tree search"):
            finished = scip.optimize(run.remaining - COMPACT_SEARCH.freeing_share * self._build_seconds)
        if not scip.failed:
            report()
            run.details["nodes"] += scip.model.getNNodes()
            if not finished and not run.over():
                run.end(StopReason.TIME_LIMIT)
        return finished
