"""A compact model as arrays, solved whole by SCIP with its own defaults."""

from collections.abc import Callable
from typing import Any

import numpy as np
from scipy import sparse

from pctsp.problem.arrays import Floats, Ints
from pctsp.problem.errors import InputError
from pctsp.solvers.lp.highs import add_rows, is_optimal, new_highs
from pctsp.solvers.lp.scip import Scip
from pctsp.solvers.run import Run

MOST_VARIABLES = 300_000
_INTERIOR = {"solver": "ipm", "run_crossover": "off", "presolve": "off"}  # several times quicker on the large ones


def refuse_if_large(method: str, nodes: int, count: Callable[[int], int], what: str = "variables") -> None:
    if count(nodes) > MOST_VARIABLES:
        largest = next(size for size in range(nodes, 0, -1) if count(size) <= MOST_VARIABLES)
        raise InputError(
            f"The model {method} would have {count(nodes):,} {what} for {nodes:,} nodes, and is built for at most "
            f"{largest} nodes. Use bc, which is also exact, or auto."
        )


class Compact:
    """A minimisation of costs times variables, plus a constant."""

    def __init__(self, constant: float = 0.0) -> None:
        self.constant, self.size = constant, 0
        self._columns: list[tuple[Floats, Floats, bool]] = []
        self._rows: list[tuple[sparse.coo_array, Floats, Floats]] = []

    def variables(self, costs: Floats, *, integer: bool, upper: Any = 1.0) -> Ints:
        """Columns in the shape of `costs`. An infinite cost has no variable, and the column -1."""
        exists = np.isfinite(costs)
        columns = np.where(exists, self.size + np.cumsum(exists).reshape(costs.shape) - 1, -1)
        self._columns.append((costs[exists], np.broadcast_to(upper, costs.shape)[exists], integer))
        self.size += int(exists.sum())
        return columns

    def rows(self, *terms: tuple[Any, Ints], least: Any = -np.inf, most: Any = np.inf) -> None:
        """One row for each index of the first axis. A term is factors and columns, summed over the other axes."""
        count, parts = len(terms[0][1]), []
        for factors, columns in terms:
            where = np.nonzero(columns >= 0)
            parts.append((np.broadcast_to(factors, columns.shape)[where], where[0], columns[where]))
        values, rows, columns = map(np.concatenate, zip(*parts, strict=True))
        matrix = sparse.coo_array((values.astype(float), (rows, columns)), shape=(count, self.size))
        self._rows.append((matrix, np.broadcast_to(least, count), np.broadcast_to(most, count)))

    def equal(self, *terms: tuple[Any, Ints], to: Any) -> None:
        self.rows(*terms, least=to, most=to)

    def report_relaxation(self, run: Run, scale: float) -> None:
        """Solves the linear relaxation, and notes its value."""
        matrix, least, most = self._matrix()
        costs, upper = (np.concatenate([block[part] for block in self._columns]) for part in (0, 1))
        run.details.update(variables=self.size, constraints=len(least), relaxation=None)
        if self.size == 0 or run.over():
            return
        lp = new_highs(time_limit=min(1e9, run.remaining), **_INTERIOR if self.size > 10_000 else {})
        lp.addVars(self.size, np.zeros(self.size), upper)
        lp.changeColsCost(self.size, np.arange(self.size), costs * scale)
        add_rows(lp, matrix, least, most)
        lp.cbSimplexInterrupt += lambda event: event.interrupt(run.over())
        lp.cbIpmInterrupt += lambda event: event.interrupt(run.over())
        with run.phase("Linear relaxation"):
            lp.run()
        if is_optimal(lp):
            value = lp.getObjectiveValue() / scale + self.constant
            run.details["relaxation"] = run.shown(round(value, 5))
            run.raise_bound(value - 1e-6 * abs(value - self.constant))

    def build(self, scip: Scip) -> bool:
        """False if the run was over first."""
        matrix, least, most = self._matrix()
        with scip.run.phase("Building the model"):
            for costs, upper, integer in self._columns:
                for first in range(0, len(costs), 5000):
                    if scip.run.over():
                        return False
                    scip.add_variables(costs[first : first + 5000], 0, upper[first : first + 5000], integer=integer)
            rows_at_once = max(1, 20_000 * len(least) // (matrix.nnz + 10 * len(least)))
            for first in range(0, len(least), rows_at_once):
                if scip.run.over():
                    return False
                rows = slice(first, first + rows_at_once)
                scip.add_rows(matrix[rows], least[rows], most[rows])
        return True

    def solve(self, run: Run, columns: Ints, tour_of: Callable[[Ints], Ints]) -> None:
        """`tour_of` gets the indices into `columns` of the variables that are 1 in a solution."""
        scale = run.problem.scale
        self.report_relaxation(run, scale)
        with Scip(run, scale, self.constant) as scip:
            if self.build(scip):
                search(scip, columns, tour_of)

    def _matrix(self) -> tuple[sparse.csr_array, Floats, Floats]:
        for matrix, _, _ in self._rows:
            matrix.resize((matrix.shape[0], self.size))
        matrices, least, most = zip(*self._rows, strict=True)
        return sparse.vstack(matrices, format="csr"), np.concatenate(least), np.concatenate(most)


def search(scip: Scip, columns: Ints, tour_of: Callable[[Ints], Ints]) -> None:
    """Runs a built model, passing on its tours and bounds."""
    run, model, places = scip.run, scip.model, np.argwhere(columns >= 0)
    variables = [scip.variables[column] for column in columns[columns >= 0]]
    seen, trusted = np.inf, True

    def report() -> None:
        nonlocal seen, trusted
        if model.getNSols() and scip.best_value < seen:
            seen, values = scip.best_value, np.fromiter(map(model.getBestSol().__getitem__, variables), float)
            tour = tour_of(places[values > 0.5])
            run.offer(tour)
            trusted &= run.problem.value(tour) < np.inf
        run.raise_bound(scip.bound)

    scip.limit_objective(run.cutoff)
    scip.on_pause = report
    with run.phase("Tree search"):
        finished = scip.optimize()
    report()
    run.details["nodes"] = model.getNNodes()
    if finished and trusted:
        run.raise_bound(np.inf)
