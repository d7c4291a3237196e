"""HiGHS, which solves the linear programs outside SCIP's trees."""

from enum import Enum, auto
from typing import Any

import highspy
from scipy import sparse

from pctsp.problem.arrays import Floats
from pctsp.solvers.lp.params import TIME_SLICES
from pctsp.solvers.run import Run

# What to change, in turn, when the simplex method fails. The LP then starts again from no basis.
_REMEDIES: tuple[dict[str, object], ...] = (
    {"simplex_scale_strategy": 2},
    {"simplex_scale_strategy": 4, "dual_simplex_cost_perturbation_multiplier": 0.0},
    {"simplex_strategy": 4},  # the primal simplex method
)


class LpStatus(Enum):
    OPTIMAL = auto()
    INFEASIBLE = auto()
    INTERRUPTED = auto()  # the run is over
    FAILED = auto()  # numerical trouble that no remedy mended


def new_highs(**options: object) -> Any:
    lp = highspy.Highs()
    _set_options(lp, {"output_flag": False} | options)
    return lp


def add_rows(lp: Any, matrix: sparse.csr_array, least: Floats, most: Floats) -> None:
    lp.addRows(len(least), least, most, matrix.nnz, matrix.indptr[:-1], matrix.indices, matrix.data)


def is_optimal(lp: Any) -> bool:
    return bool(lp.getModelStatus() == highspy.HighsModelStatus.kOptimal)


def solve_lp(lp: Any, run: Run) -> tuple[LpStatus, int]:
    """Solves within the run's limits, and returns the status and the number of simplex iterations."""
    status, iterations = _run_simplex(lp, run)
    for remedy in _REMEDIES:
        if status != LpStatus.FAILED:
            break
        usual = {name: lp.getOptionValue(name)[1] for name in remedy}
        _set_options(lp, remedy)
        lp.clearSolver()
        status, more = _run_simplex(lp, run)
        iterations += more
        _set_options(lp, usual)
    return status, iterations


def _run_simplex(lp: Any, run: Run) -> tuple[LpStatus, int]:
    iterations = 0
    while True:
        lp.setOptionValue(
            "time_limit",
            lp.getRunTime() + min(TIME_SLICES.highs_longest, max(TIME_SLICES.highs_shortest, run.remaining)),
        )
        lp.run()
        iterations += max(0, lp.getInfoValue("simplex_iteration_count")[1])
        status = lp.getModelStatus()
        if status == highspy.HighsModelStatus.kOptimal:
            return LpStatus.OPTIMAL, iterations
        if status == highspy.HighsModelStatus.kInfeasible:
            return LpStatus.INFEASIBLE, iterations
        if status != highspy.HighsModelStatus.kTimeLimit:
            return LpStatus.FAILED, iterations
        if run.over():
            return LpStatus.INTERRUPTED, iterations


def _set_options(lp: Any, options: dict[str, object]) -> None:
    for name, value in options.items():
        lp.setOptionValue(name, value)
