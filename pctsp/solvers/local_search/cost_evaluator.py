"""The one place where kernels learn what a tour is worth, and whether it keeps the rules.

A move never looks at a rule. It reports its change to the tour's `Totals`, and asks here.

The rules are the minimum prize and the budget. Each has a *price*, its Lagrange multiplier, which lets a move trade
prize or cost against travel. Usually the rules are *hard*: no move may break one. While they are *soft*, a move may,
and pays a price that rises with the amount (an augmented Lagrangian). A price guides, and is never part of a cost.
"""

import math
from typing import NamedTuple

import numpy as np

from pctsp.problem.arrays import Floats
from pctsp.solvers.kernel import helper, new_struct, struct
from pctsp.solvers.normal import PrizeProblem

ROUNDING = 4e-15  # the relative error of a sum of some twenty amounts
TOLERANCE = 1e-9  # the share of a short edge under which a gain is noise
TIGHT_NODES = 3  # a rule is tight when its slack is less than this many average nodes' worth
NEGLIGIBLE = 1e-3  # of the median penalty: a smaller one need not outweigh all travel


class Totals(NamedTuple):
    """The sums over a tour that decide its cost and its feasibility, or a move's change to them."""

    travel: float
    penalty: float  # of the nodes left out
    prize: float
    service: float


class CostEvaluator:
    """A struct of the objective, the rules and their prices."""

    travel_weight: float
    min_prize: float
    budget: float
    tolerance: float  # a smaller gain in travel is rounding noise
    strict_price: float  # of a unit of penalty, so that travel only breaks ties where it is free
    prize_price: float  # in travel
    length_price: float  # in cost; 0 without a budget
    usual_prize: float  # of a node
    usual_prize_price: float
    usual_length_price: float
    soft: bool
    prize_width: float  # the shortfall that doubles the price of a soft rule
    length_width: float  # the excess that does


COST_EVALUATOR = struct(CostEvaluator)


def new_cost_evaluator(problem: PrizeProblem, budget: float) -> CostEvaluator:
    edge, prize, penalty = problem.typical_cost, _usual(problem.prizes), _usual(problem.penalties)
    length_price = penalty / (edge + float(np.median(problem.service))) if budget < math.inf else 0.0
    least_penalty = max(problem.penalties.min(where=problem.penalties > 0, initial=penalty), NEGLIGIBLE * penalty)
    return new_struct(
        CostEvaluator,
        travel_weight=problem.travel_weight,
        min_prize=problem.min_prize,
        budget=budget,
        tolerance=TOLERANCE * edge,
        strict_price=1.0 if problem.travel_weight else 2 * max(budget, edge) / least_penalty,
        length_price=length_price,
        usual_prize=prize,
        usual_prize_price=edge / prize if problem.min_prize > 0 else 0.0,
        usual_length_price=length_price,
    )


def _usual(amounts: Floats) -> float:
    return float(np.median(amounts[amounts > 0])) if amounts.any() else 1.0


@helper
def plus(totals: Totals, change: Totals) -> Totals:
    return Totals(
        totals.travel + change.travel,
        totals.penalty + change.penalty,
        totals.prize + change.prize,
        totals.service + change.service,
    )


@helper
def minus(totals: Totals, other: Totals) -> Totals:
    return plus(totals, Totals(-other.travel, -other.penalty, -other.prize, -other.service))


@helper
def travel_change(travel: float) -> Totals:
    """The change of a move that only reorders the tour."""
    return Totals(travel, 0.0, 0.0, 0.0)


@helper
def cost(evaluator: CostEvaluator, totals: Totals) -> float:
    """What is minimised."""
    return evaluator.travel_weight * totals.travel + totals.penalty


@helper
def length(totals: Totals) -> float:
    return totals.travel + totals.service


@helper
def has_budget(evaluator: CostEvaluator) -> bool:
    return evaluator.budget < math.inf


@helper
def shortfall(evaluator: CostEvaluator, totals: Totals) -> float:
    """The prize that is missing; negative where there is some to spare."""
    return evaluator.min_prize - totals.prize


@helper
def excess(evaluator: CostEvaluator, totals: Totals) -> float:
    """The length beyond the budget; negative where there is some to spare."""
    return length(totals) - evaluator.budget


@helper
def is_feasible(evaluator: CostEvaluator, totals: Totals) -> bool:
    return shortfall(evaluator, totals) <= 0 and excess(evaluator, totals) <= 0


@helper
def allows(evaluator: CostEvaluator, totals: Totals, change: Totals) -> bool:
    """Whether the change breaks no rule that holds, and makes no broken one worse."""
    changed = plus(totals, change)
    enough_prize = change.prize >= 0 or shortfall(evaluator, changed) <= 0
    return enough_prize and (length(change) <= 0 or excess(evaluator, changed) <= 0)


@helper
def minimum_is_tight(evaluator: CostEvaluator, totals: Totals, stops: int) -> bool:
    return evaluator.min_prize > 0 and -shortfall(evaluator, totals) * stops < TIGHT_NODES * totals.prize


@helper
def budget_is_tight(evaluator: CostEvaluator, totals: Totals, stops: int) -> bool:
    return -excess(evaluator, totals) * stops < TIGHT_NODES * length(totals)


@helper
def least_gain(evaluator: CostEvaluator, totals: Totals) -> float:
    """The travel that a move must save to count. A dear missing connection raises it."""
    return evaluator.tolerance + ROUNDING * length(totals)


@helper
def is_better(evaluator: CostEvaluator, totals: Totals, other: Totals) -> bool:
    """Whether a tour has enough prize, and beats the other: by less excess, then less cost, then less length."""
    if shortfall(evaluator, totals) > 0 or shortfall(evaluator, other) > 0:
        return shortfall(evaluator, totals) <= 0
    change, noise = minus(totals, other), least_gain(evaluator, other)
    if excess(evaluator, totals) > 0 or excess(evaluator, other) > 0:
        return excess(evaluator, totals) <= 0 or length(change) < -noise
    if evaluator.travel_weight == 0 and abs(change.penalty) <= ROUNDING * other.penalty:
        return length(change) < -noise
    return cost(evaluator, change) < -evaluator.travel_weight * noise - ROUNDING * other.penalty
