"""The rules of a problem beyond "one cycle through the depot", each as one row of the relaxation.

A row may admit a tour that breaks its rule by a hair, and the searches check each tour exactly. It must never cut off
a tour that keeps the rule.
"""

import math
from typing import NamedTuple

import numpy as np
from scipy import sparse

from pctsp.problem.arrays import Floats, Mask
from pctsp.solvers.normal import PrizeProblem
from pctsp.solvers.precision import typical_leg_difference

# A term under this share of a row is lost in a solver's tolerances. A prize that small counts as collected.
NEGLIGIBLE_SHARE = 1e-6
# Prizes in this range keep their values, since SCIP derives more cuts from whole coefficients.
USUAL_PRIZES = (1.0, 1e4)


class SideConstraint(NamedTuple):
    """`visits @ y + travel * (costs @ x) >= least`."""

    name: str
    visits: Floats
    travel: float  # never positive
    least: float
    unit: float  # the row is the rule divided by this


def side_constraints(problem: PrizeProblem, certain: Mask | None = None) -> list[SideConstraint]:
    """The rows for tours that visit all `certain` nodes, which by default are the required ones."""
    certain = problem.required if certain is None else certain
    rows = (_minimum_prize(problem, certain), _budget(problem))
    return [row for row in rows if row is not None]


def side_rows(constraints: list[SideConstraint], size: int, edge_costs: Floats) -> sparse.csr_array:
    """Their coefficients, over the visits and then the edges."""
    rows = [np.concatenate((row.visits, row.travel * edge_costs)) for row in constraints]
    return sparse.csr_array(np.reshape(rows, (len(rows), size + len(edge_costs))))


def indispensable(problem: PrizeProblem) -> Mask:
    """The required nodes, and those without which the others fall short of the minimum prize."""
    total = math.fsum(problem.prizes)
    return problem.required | (problem.prizes > total - problem.min_prize + 4 * math.ulp(total))


def are_blurred(problem: PrizeProblem) -> bool:
    """Whether the usual differences between tours are lost in a row's tolerance, as beside a huge constant."""
    if problem.budget < math.inf and typical_leg_difference(problem) < NEGLIGIBLE_SHARE * problem.budget:
        return True
    certain = indispensable(problem)
    missing = math.fsum([problem.min_prize, *-problem.prizes[certain]])
    prizes = np.unique(problem.prizes[~certain & (problem.prizes > 0)])
    if len(prizes) < 2:
        return False
    return bool(np.quantile(prizes[1:] - prizes[0], 0.25, method="lower") < NEGLIGIBLE_SHARE * missing)


def _minimum_prize(problem: PrizeProblem, certain: Mask) -> SideConstraint | None:
    missing = math.fsum([problem.min_prize, *-problem.prizes[certain]])
    if not np.array_equal(problem.prizes, np.rint(problem.prizes)):
        missing -= math.ulp(problem.min_prize)  # a tour's prize is rounded before it is compared
    if missing <= 0:
        return None
    prizes = np.where(certain, 0, np.minimum(problem.prizes, missing))
    largest = prizes.max()
    negligible = prizes < NEGLIGIBLE_SHARE * largest
    least = missing - math.fsum(prizes[negligible])
    usual = largest == 0 or USUAL_PRIZES[0] <= largest <= USUAL_PRIZES[1]
    unit = 1.0 if usual else _power_of_two(largest / 100)
    return SideConstraint("prize", np.where(negligible, 0, prizes) / unit, 0.0, least / unit, unit)


def _budget(problem: PrizeProblem) -> SideConstraint | None:
    if problem.budget == math.inf:
        return None
    unit = _power_of_two((problem.budget or problem.typical_cost) / problem.size)
    return SideConstraint("budget", -problem.service / unit, -1 / unit, -problem.budget / unit, unit)


def _power_of_two(amount: float) -> float:
    """A divisor near the amount that causes no rounding."""
    return 2.0 ** round(math.log2(amount))
