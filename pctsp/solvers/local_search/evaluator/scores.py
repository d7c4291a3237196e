"""The scores by which construction and repair rank their moves, and the rule by which annealing accepts a tour."""

import math

from pctsp.solvers.kernel import helper, inlined
from pctsp.solvers.local_search.evaluator.cost_evaluator import (
    CostEvaluator,
    Totals,
    adds_violation,
    allows,
    cost,
    excess,
    has_budget,
    has_feasible_nodes,
    infeasibility,
    is_feasible,
    least_gain,
    length,
    minus,
    plus,
    shortfall,
)
from pctsp.solvers.local_search.evaluator.prices import priced, prices_at, soft_cost, strict_cost
from pctsp.solvers.local_search.params import ANNEALING, PENALTY

TINY = 1e-30  # keeps a ratio finite
LEAST_PROGRESS = 1e-12  # nodes of infeasibility: a smaller step that leaves some is rounding noise


@inlined
def scalar_part(change: Totals) -> Totals:
    """The change without its violation, which the compiler then leaves out of an innermost loop."""
    return Totals(change.travel, change.penalty, change.prize, change.service, 0)


@inlined
def shortfall_covered(evaluator: CostEvaluator, totals: Totals, change: Totals) -> float:
    """The part of the shortfall that an insertion covers, or 0 if a further resource has no room for it."""
    return 0.0 if adds_violation(change) else min(shortfall(evaluator, totals), change.prize)


@helper
def has_much_slack(evaluator: CostEvaluator, totals: Totals) -> bool:
    """Whether so much of the budget is spare that a node far from the tour may fit."""
    return -excess(evaluator, totals) > PENALTY.wasted_share * evaluator.budget


@inlined
def insertion_score(evaluator: CostEvaluator, totals: Totals, stops: int, change: Totals) -> tuple[float, float]:
    """The cost that an insertion saves, or 0 if it exceeds the budget, and the length that it is charged for."""
    spare = -excess(evaluator, totals)
    gain = -cost(evaluator, change) - evaluator.travel_weight * evaluator.tolerance
    charge = max(0.0, length(change)) + PENALTY.wasted_share * min(spare, length(totals) / stops) + TINY
    return gain if length(change) <= spare else 0.0, charge


@inlined
def can_spare(evaluator: CostEvaluator, totals: Totals, change: Totals) -> bool:
    """Whether a removal keeps the minimum prize."""
    return change.prize >= shortfall(evaluator, totals)


@inlined
def removal_score(evaluator: CostEvaluator, totals: Totals, change: Totals) -> float:
    """Over the budget, the useful length saved for the cost; within it, the cost saved for the prize. 0 if none is."""
    over, noise = excess(evaluator, totals), least_gain(evaluator, totals)
    if over > 0:
        if length(change) >= -noise:
            return 0.0
        return min(over, -length(change)) / (max(0.0, cost(evaluator, change)) + TINY)
    if cost(evaluator, change) >= -noise or not allows(evaluator, totals, change):
        return 0.0
    return cost(evaluator, change) / (change.prize + PENALTY.wasted_share * shortfall(evaluator, totals) - TINY)


@inlined
def repair_progress(evaluator: CostEvaluator, totals: Totals, change: Totals) -> float:
    """How much a change lowers the infeasibility, or the excess once there is no infeasibility. 0 if it does not."""
    now = infeasibility(evaluator, totals)
    if now > 0:
        left = infeasibility(evaluator, plus(totals, change))
        return now - left if left == 0 or now - left > LEAST_PROGRESS * (1 + now) else 0.0
    if length(change) < -least_gain(evaluator, totals) and allows(evaluator, totals, change):
        return min(excess(evaluator, totals), -length(change))
    return 0.0


@inlined
def repair_score(paid: float, progress: float) -> float:
    """Ranks a step of a repair by its cost for its progress, the lowest first. Progress also counts for a gain."""
    if progress <= 0:
        return math.inf
    return paid / progress if paid > 0 else paid * progress


@helper
def construction_key(evaluator: CostEvaluator, change: Totals, weight: float) -> float:
    """The change in cost, as in the papers. A gain counts for each share of the budget and each `weight` it takes."""
    key = cost(evaluator, change)
    if key < 0 and has_budget(evaluator):
        return key / max(length(change) + weight * evaluator.budget, evaluator.tolerance)
    if key < 0 and weight > 0:
        return key / weight
    return strict_cost(evaluator, change)


@inlined
def is_worth_inserting(evaluator: CostEvaluator, totals: Totals, change: Totals) -> bool:
    """Whether a construction needs the node for a lower bound, or gains by it within the rules."""
    if change.violation < 0 or (shortfall(evaluator, totals) > 0 and not adds_violation(change)):
        return True
    return cost(evaluator, change) < 0 and allows(evaluator, totals, change)


@helper
def accepts(
    evaluator: CostEvaluator, totals: Totals, stops: int, trial: Totals, temperature: float, draw: float
) -> bool:
    """The Metropolis rule for going on from `trial`. `draw` is a random number from the exponential distribution."""
    change, allowed = minus(trial, totals), least_gain(evaluator, totals) + temperature * draw
    if evaluator.soft:
        return soft_cost(evaluator, totals, change) <= allowed and not adds_violation(change)
    if not has_feasible_nodes(evaluator, totals):
        return (
            infeasibility(evaluator, trial)
            <= infeasibility(evaluator, totals) + ANNEALING.infeasible_temperature * draw
        )
    if not is_feasible(evaluator, totals):
        return has_feasible_nodes(evaluator, trial) and length(change) <= allowed
    return is_feasible(evaluator, trial) and priced(prices_at(evaluator, totals, stops), change) <= allowed
