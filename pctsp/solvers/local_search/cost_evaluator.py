"""The one place where kernels learn what a tour is worth, and whether it keeps the rules.

A move never looks at a rule. It reports its change to the tour's `Totals`, and asks here.
"""

from typing import NamedTuple

from pctsp.solvers.kernel import helper, struct

ROUNDING = 1e-13  # the relative error that a sum of costs may have gathered
TIGHT_NODES = 3  # a rule is tight when its slack is less than this many average nodes' worth


class Totals(NamedTuple):
    """The sums over a tour that decide its cost and its feasibility, or a move's change to them."""

    travel: float
    penalty: float  # of the nodes left out
    prize: float


class CostEvaluator:
    """A struct of the rules, and of the prices that guide the search toward them. A price is never part of a cost."""

    min_prize: float
    tolerance: float  # a smaller gain is rounding noise
    prize_price: float  # what a unit of prize is worth in travel
    learning_rate: float  # how fast repairs move the price


COST_EVALUATOR = struct(CostEvaluator)


@helper
def plus(totals: Totals, change: Totals) -> Totals:
    return Totals(totals.travel + change.travel, totals.penalty + change.penalty, totals.prize + change.prize)


@helper
def travel_change(travel: float) -> Totals:
    """The change of a move that only reorders the tour."""
    return Totals(travel, 0.0, 0.0)


@helper
def cost(evaluator: CostEvaluator, totals: Totals) -> float:
    """What is minimised."""
    return totals.travel + totals.penalty


@helper
def shortfall(evaluator: CostEvaluator, totals: Totals) -> float:
    """The prize that is missing; negative where there is some to spare."""
    return evaluator.min_prize - totals.prize


@helper
def is_feasible(evaluator: CostEvaluator, totals: Totals) -> bool:
    return shortfall(evaluator, totals) <= 0


@helper
def allows(evaluator: CostEvaluator, totals: Totals, change: Totals) -> bool:
    """Whether the change breaks no rule that holds, and makes no broken one worse."""
    return change.prize >= 0 or shortfall(evaluator, plus(totals, change)) <= 0


@helper
def is_tight(evaluator: CostEvaluator, totals: Totals, stops: int) -> bool:
    """Whether a tour of so many stops has no more prize to spare than a few nodes' worth."""
    return evaluator.min_prize > 0 and -shortfall(evaluator, totals) * stops < TIGHT_NODES * totals.prize


@helper
def least_gain(evaluator: CostEvaluator, totals: Totals) -> float:
    """What a move must gain to count. On a tour with a missing connection, the usual tolerance is lost in rounding."""
    return evaluator.tolerance + ROUNDING * cost(evaluator, totals)


@helper
def is_better(evaluator: CostEvaluator, totals: Totals, other: Totals) -> bool:
    """Whether a tour is feasible, and cheaper than the other by more than rounding."""
    gain = cost(evaluator, other) - cost(evaluator, totals)
    return is_feasible(evaluator, totals) and gain > least_gain(evaluator, other)


@helper
def learn_prize_price(evaluator: CostEvaluator, paid: float) -> None:
    """Moves the price toward what a repair has just paid for a unit of prize."""
    evaluator.prize_price += evaluator.learning_rate * (paid - evaluator.prize_price)
