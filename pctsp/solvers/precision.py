"""How close a bound must come to a tour's value to prove it optimal."""

import math
from dataclasses import replace

import numpy as np

from pctsp.problem.arrays import Floats
from pctsp.solvers.normal.form import DISTANCE_TOLERANCE, SAMPLED_ROWS, NormalForm, significant_amounts
from pctsp.solvers.normal.penalties import PenaltyForm
from pctsp.solvers.normal.priority import PriorityProblem
from pctsp.solvers.normal.prize import PrizeProblem

# With fractional data, a bound this close to a tour's value, relative to the amounts that matter, is a proof.
PROOF_TOLERANCE = 1e-7
# The amounts that matter are at most so many usual differences between prizes, which huge legs would otherwise hide.
MOST_PRIZES_AT_STAKE = 1e4
# What a floating-point MIP solver may be wrong by, relative to the largest amount in its model.
SOLVER_ERROR = 1e-10
# The tolerance may be widened this many times, where that lets such a solver do the proof.
MOST_WIDENING = 30
# The share of a step by which a bound may be too high through rounding alone.
STEP_MARGIN = 1e-4
# LP solvers have absolute tolerances. An objective is scaled so that the margin of a proof is well above them, as long
# as its largest amount stays where their rounding errors are below them.
LEAST_SCALED_MARGIN = 2.0**-14
LARGEST_SCALED_AMOUNT = 2.0**26
_CHEAPEST_LEGS = 4


class Precision:
    """The tolerances of one problem. Where all values are multiples of a `step`, proofs are exact.

    Otherwise the amounts that matter are one typical difference between legs for each node. The rest of a larger value
    may be a constant, such as a road of 99999999 that every tour needs, and must not widen the tolerance.
    """

    def __init__(self, problem: NormalForm) -> None:
        if isinstance(problem, PrizeProblem) and problem.leg_values is not None:
            problem = replace(problem, costs=problem.leg_values, leg_values=None)
        self.step = problem.step
        self._usual_scale = problem.scale
        self._typical_difference = _typical_difference(problem)
        self._at_stake = min(problem.size * self._typical_difference, MOST_PRIZES_AT_STAKE * _prize_difference(problem))

    def margin(self, value: float) -> float:
        """The error that a bound near this value may have, and still serve in a proof."""
        solver_needs = 2 * SOLVER_ERROR * abs(value)
        if self.step:
            return min(self.step / 2, STEP_MARGIN * self.step + solver_needs)
        tolerance = PROOF_TOLERANCE * min(self._at_stake, max(abs(value), self._typical_difference))
        return solver_needs if tolerance < solver_needs <= MOST_WIDENING * tolerance else tolerance

    def cutoff(self, value: float) -> float:
        """A relaxation whose value is above this holds no tour that is better than `value`."""
        if not math.isfinite(value):
            return value
        if self.step:
            return value - self.step + self.margin(value)
        return min(value - self.margin(value), math.nextafter(value, -math.inf))

    def rounded(self, bound: float) -> float:
        """The least value that a tour can have at or above the bound."""
        if not self.step or not math.isfinite(bound):
            return bound
        return self.step * math.ceil((bound - self.margin(bound)) / self.step)

    def objective_scale(self, largest: float) -> float:
        """The power of two by which an LP should multiply the objective, to tell apart values up to `largest`."""
        scale = max(self._usual_scale, 2.0 ** math.ceil(math.log2(LEAST_SCALED_MARGIN / self.margin(largest))))
        if largest * scale <= LARGEST_SCALED_AMOUNT:
            return scale
        return 2.0 ** math.floor(math.log2(LARGEST_SCALED_AMOUNT / largest))


def typical_leg_difference(problem: NormalForm) -> float:
    """The size of the choices between the cheapest legs at a node. Infinite where there is no such choice."""
    rows = problem.costs[:: max(1, problem.size // SAMPLED_ROWS)]
    return _size_of_choices([np.unique(significant_amounts(row))[:_CHEAPEST_LEGS] for row in rows])


def _typical_difference(problem: NormalForm) -> float:
    """The size of the choices that a tour makes: between legs, or else between penalties."""
    difference = typical_leg_difference(problem) if problem.travel_weight else math.inf
    if difference == math.inf and isinstance(problem, PenaltyForm):
        difference = _prize_difference(problem)
    return problem.typical_amount if difference == math.inf else difference


def _prize_difference(problem: NormalForm) -> float:
    """The size of the choices between penalties, or between extras. Infinite where there is no such choice."""
    if isinstance(problem, PriorityProblem):
        amounts = problem.extras[:: max(1, problem.size // SAMPLED_ROWS)]
    else:
        amounts = problem.penalties if isinstance(problem, PenaltyForm) else np.zeros(0)
    return _size_of_choices([np.unique(significant_amounts(amounts))])


def _size_of_choices(choices: list[Floats]) -> float:
    """A usual amount among these sorted choices, or the usual excess of one over the least, if that is less."""
    amounts = np.concatenate(choices)
    if not len(amounts):
        return math.inf
    usual = float(np.quantile(amounts, 0.25, method="lower"))
    differences = np.concatenate([ascending[1:] - ascending[:1] for ascending in choices])
    differences = differences[differences > DISTANCE_TOLERANCE * min(1, usual)]
    if not len(differences):
        return math.inf
    return min(usual, float(np.quantile(differences, 0.5, method="lower")))
