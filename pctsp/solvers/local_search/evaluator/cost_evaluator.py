"""The cost of a tour and its feasibility, both computed from its `Totals`.

The minimum prize and the budget each have a *price*, a Lagrange multiplier, which lets a move trade prize or cost
against travel. Usually these two rules are *hard*: no move may break one. While they are *soft*, a move may, and pays a
price that rises with the amount (an augmented Lagrangian). A price guides the search, and is never part of a cost.
The further resources are always hard.
"""

import math
from typing import NamedTuple

import numpy as np

from pctsp.problem.arrays import Floats
from pctsp.solvers.kernel import helper, new_struct, struct
from pctsp.solvers.local_search.params import PENALTY
from pctsp.solvers.normal import PrizeProblem

ROUNDING = 4e-15  # the relative error of a sum of some twenty amounts
TOLERANCE = 1e-9  # the share of a short edge under which a gain is noise
NODE_VIOLATION = 2**30  # the violation of a further resource that is off by its largest amount


class Totals(NamedTuple):
    """The sums over a tour that decide its cost and its feasibility, or a move's change to them."""

    travel: float
    penalty: float  # of the nodes left out
    prize: float
    service: float
    violation: int  # of the further resources


class StoredTotals:
    """The base of a struct that holds `Totals` among its fields."""

    travel: float
    penalty: float
    prize: float
    service: float
    violation: int

    def __init_subclass__(cls) -> None:
        cls.__annotations__ = StoredTotals.__annotations__ | cls.__annotations__


class CostEvaluator:
    """A struct of the objective, the rules and their prices."""

    travel_weight: float
    min_prize: float
    budget: float
    worst_cost: float  # no feasible tour costs more
    tolerance: float  # a smaller gain in travel is rounding noise
    strict_price: float  # of a unit of penalty, so that travel only breaks ties where it is free
    prize_price: float  # in travel
    length_price: float  # in cost; 0 without a budget
    typical_edge: float
    typical_penalty: float  # of a node; 0 if none has one
    typical_prize: float  # of a node
    initial_prize_price: float
    initial_length_price: float
    soft: bool
    prize_width: float  # the shortfall that doubles the price of a soft rule
    length_width: float  # the excess that does


COST_EVALUATOR = struct(CostEvaluator)


def new_cost_evaluator(problem: PrizeProblem, most_travel: float) -> CostEvaluator:
    """No tour without a missing arc travels more than `most_travel`."""
    budget = problem.budget
    if budget < math.inf or problem.travel_weight == 0:
        # No real tour is this long, and each with a missing arc is longer: so the budget rules those out.
        budget = min(budget, 1.5 * (most_travel + float(problem.service.sum())))
    edge, prize, penalty = problem.typical_cost, _typical(problem.prizes), _typical(problem.penalties)
    length_price = penalty / (edge + float(np.median(problem.service))) if budget < math.inf else 0.0
    least_penalty = max(
        problem.penalties.min(where=problem.penalties > 0, initial=penalty), PENALTY.negligible * penalty
    )
    return new_struct(
        CostEvaluator,
        travel_weight=problem.travel_weight,
        min_prize=problem.min_prize,
        budget=budget,
        worst_cost=problem.travel_weight * (budget if budget < math.inf else most_travel) + problem.penalties.sum(),
        typical_edge=edge,
        typical_penalty=penalty if problem.penalties.any() else 0.0,
        tolerance=TOLERANCE * edge,
        strict_price=1.0 if problem.travel_weight else 2 * max(budget, edge) / least_penalty,
        length_price=length_price,
        typical_prize=prize,
        initial_prize_price=edge / prize if problem.min_prize > 0 else 0.0,
        initial_length_price=length_price,
    )


def most_at_stake(problem: PrizeProblem) -> float:
    """The most that the choice of nodes can add to a tour's cost or length, apart from travel."""
    return float(problem.penalties.sum() + problem.service.sum())


def limits_length(problem: PrizeProblem) -> bool:
    """Whether the problem has a budget of its own. `has_budget` also holds wherever travel is free."""
    return problem.budget < math.inf


def required_share(problem: PrizeProblem) -> float:
    """The share of all prize that a tour must collect."""
    return problem.min_prize / (float(problem.prizes.sum()) or 1.0)


def _typical(amounts: Floats) -> float:
    return float(np.median(amounts[amounts > 0])) if amounts.any() else 1.0


@helper
def stored_totals(stored: StoredTotals) -> Totals:
    return Totals(stored.travel, stored.penalty, stored.prize, stored.service, stored.violation)


@helper
def store_totals(stored: StoredTotals, totals: Totals) -> None:
    stored.travel, stored.penalty, stored.prize, stored.service, stored.violation = totals


@helper
def plus(totals: Totals, change: Totals) -> Totals:
    return Totals(
        totals.travel + change.travel,
        totals.penalty + change.penalty,
        totals.prize + change.prize,
        totals.service + change.service,
        totals.violation + change.violation,
    )


@helper
def minus(totals: Totals, other: Totals) -> Totals:
    return plus(totals, Totals(-other.travel, -other.penalty, -other.prize, -other.service, -other.violation))


@helper
def travel_change(travel: float) -> Totals:
    """The change of a move that only reorders the tour."""
    return Totals(travel, 0.0, 0.0, 0.0, 0)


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
def has_minimum(evaluator: CostEvaluator) -> bool:
    return evaluator.min_prize > 0


@helper
def shortfall(evaluator: CostEvaluator, totals: Totals) -> float:
    """The prize that is missing; negative where there is some to spare."""
    return evaluator.min_prize - totals.prize


@helper
def excess(evaluator: CostEvaluator, totals: Totals) -> float:
    """The length beyond the budget; negative where there is some to spare."""
    return length(totals) - evaluator.budget


@helper
def infeasibility(evaluator: CostEvaluator, totals: Totals) -> float:
    """How far the choice of nodes is from feasible, in nodes. It leaves out the budget, which depends on the order."""
    missing = 0.0 if evaluator.soft else max(0.0, shortfall(evaluator, totals))
    return totals.violation / NODE_VIOLATION + missing / evaluator.typical_prize


@helper
def has_feasible_nodes(evaluator: CostEvaluator, totals: Totals) -> bool:
    """Whether the tour keeps every rule that does not count travel."""
    return shortfall(evaluator, totals) <= 0 and totals.violation <= 0


@helper
def is_feasible(evaluator: CostEvaluator, totals: Totals) -> bool:
    return has_feasible_nodes(evaluator, totals) and excess(evaluator, totals) <= 0


@helper
def adds_violation(change: Totals) -> bool:
    """Whether the change takes the further resources further from their bounds."""
    return change.violation > 0


@helper
def allows(evaluator: CostEvaluator, totals: Totals, change: Totals) -> bool:
    """Whether the change breaks no rule that holds, and makes no broken one worse. Further resources count as one."""
    changed = plus(totals, change)
    enough_prize = change.prize >= 0 or shortfall(evaluator, changed) <= 0
    return enough_prize and (length(change) <= 0 or excess(evaluator, changed) <= 0) and not adds_violation(change)


@helper
def penalised_cost(evaluator: CostEvaluator, totals: Totals) -> float:
    """The cost of a feasible tour. Any other tour gets a greater value, which grows with its distance from feasible."""
    if is_feasible(evaluator, totals):
        return cost(evaluator, totals)
    over = max(0.0, excess(evaluator, totals))
    return evaluator.worst_cost + over + evaluator.typical_edge * infeasibility(evaluator, totals)


@helper
def minimum_is_tight(evaluator: CostEvaluator, totals: Totals, stops: int) -> bool:
    return has_minimum(evaluator) and -shortfall(evaluator, totals) * stops < PENALTY.tight_nodes * totals.prize


@helper
def budget_is_tight(evaluator: CostEvaluator, totals: Totals, stops: int) -> bool:
    return -excess(evaluator, totals) * stops < PENALTY.tight_nodes * length(totals)


@helper
def least_gain(evaluator: CostEvaluator, totals: Totals) -> float:
    """The travel that a move must save to count. A dear missing connection raises it."""
    return evaluator.tolerance + ROUNDING * length(totals)


@helper
def is_better(evaluator: CostEvaluator, totals: Totals, other: Totals) -> bool:
    """Whether a tour beats the other: by less infeasibility, then less excess, then less cost, then less length."""
    if not has_feasible_nodes(evaluator, other):
        closer = infeasibility(evaluator, totals) < infeasibility(evaluator, other)
        return closer or has_feasible_nodes(evaluator, totals)
    if not has_feasible_nodes(evaluator, totals):
        return False
    change, noise = minus(totals, other), least_gain(evaluator, other)
    if excess(evaluator, totals) > 0 or excess(evaluator, other) > 0:
        return excess(evaluator, totals) <= 0 or length(change) < -noise
    if evaluator.travel_weight == 0 and abs(change.penalty) <= ROUNDING * other.penalty:
        return length(change) < -noise
    return cost(evaluator, change) < -evaluator.travel_weight * noise - ROUNDING * other.penalty
