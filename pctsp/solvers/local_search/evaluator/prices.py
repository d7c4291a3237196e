"""The prices of the rules: how a move is valued by them, and how they are learnt."""

from typing import NamedTuple

from pctsp.solvers.kernel import helper, inlined
from pctsp.solvers.local_search.evaluator.cost_evaluator import (
    ROUNDING,
    CostEvaluator,
    Totals,
    adds_violation,
    allows,
    budget_is_tight,
    cost,
    excess,
    has_budget,
    least_gain,
    length,
    minimum_is_tight,
    plus,
    shortfall,
)
from pctsp.solvers.local_search.params import PENALTY


class Prices(NamedTuple):
    """What a unit of each total is worth in travel."""

    penalty: float
    prize: float
    service: float


class Slack(NamedTuple):
    """A tour's spare prize and its price, which guide a chain where a hard minimum is tight."""

    price: float
    spare: float
    most_spare: float


@helper
def slack_at(evaluator: CostEvaluator, totals: Totals, stops: int) -> Slack:
    price = evaluator.prize_price if minimum_is_tight(evaluator, totals, stops) and not evaluator.soft else 0.0
    return Slack(price, max(0.0, -shortfall(evaluator, totals)), PENALTY.spare_nodes * totals.prize / stops)


@inlined
def slack_value(slack: Slack, change: Totals) -> float:
    """What the slack that is left after a change is worth, in travel."""
    return slack.price * min(slack.most_spare, slack.spare + change.prize)


@helper
def priced(prices: Prices, change: Totals) -> float:
    """What a change costs, in travel."""
    return (
        change.travel + prices.penalty * change.penalty - prices.prize * change.prize + prices.service * change.service
    )


@helper
def strict_prices(evaluator: CostEvaluator) -> Prices:
    """The prices that rank changes by their cost alone, and by their length where travel is free."""
    return Prices(evaluator.strict_price, 0.0, 1 - evaluator.travel_weight)


@helper
def strict_cost(evaluator: CostEvaluator, change: Totals) -> float:
    return priced(strict_prices(evaluator), change)


@helper
def strict_noise(evaluator: CostEvaluator, totals: Totals) -> float:
    """The rounding error of the strict cost of a change to this tour."""
    return least_gain(evaluator, totals) + ROUNDING * evaluator.strict_price * totals.penalty


@helper
def _prices(evaluator: CostEvaluator, prize_price: float, length_price: float) -> Prices:
    travel_price = evaluator.travel_weight + length_price
    return Prices(1 / travel_price, prize_price, length_price / travel_price)


@helper
def _slope(amount: float, width: float) -> float:
    """The factor on the price of a soft rule that is broken by this amount."""
    return max(PENALTY.least_slope, 1 + amount / width)


@helper
def _surcharge(amount: float, width: float) -> float:
    """The integral of the slope less 1."""
    curved = max(amount, (PENALTY.least_slope - 1) * width)
    return curved * (amount - curved / 2) / width


@helper
def prices_at(evaluator: CostEvaluator, totals: Totals, stops: int) -> Prices:
    """The prices for a small change to this tour."""
    if evaluator.soft:
        prize_price = evaluator.prize_price * _slope(shortfall(evaluator, totals), evaluator.prize_width)
        length_price = evaluator.length_price * _slope(excess(evaluator, totals), evaluator.length_width)
        return _prices(evaluator, prize_price, length_price)
    if budget_is_tight(evaluator, totals, stops):
        return _prices(evaluator, 0.0, evaluator.length_price)
    return strict_prices(evaluator)


@helper
def soft_cost(evaluator: CostEvaluator, totals: Totals, change: Totals) -> float:
    """What a change costs under soft rules, in travel."""
    prices, changed = _prices(evaluator, evaluator.prize_price, evaluator.length_price), plus(totals, change)
    width = evaluator.prize_width
    surcharge = _surcharge(shortfall(evaluator, changed), width) - _surcharge(shortfall(evaluator, totals), width)
    total = priced(prices, change) + prices.prize * surcharge
    if has_budget(evaluator):
        width = evaluator.length_width
        surcharge = _surcharge(excess(evaluator, changed), width) - _surcharge(excess(evaluator, totals), width)
        total += prices.service * surcharge
    return total


@helper
def move_gain(evaluator: CostEvaluator, prices: Prices, totals: Totals, change: Totals) -> float:
    """What a descent gains by a change, less its rounding error. It is 0 if hard rules forbid the change."""
    error = 0.0
    if change.penalty != 0 or change.prize != 0:
        error = ROUNDING * (prices.penalty * totals.penalty + prices.prize * totals.prize)
    if evaluator.soft and not adds_violation(change):
        return -soft_cost(evaluator, totals, change) - error
    helps = cost(evaluator, change) <= 0 or (excess(evaluator, totals) > 0 and length(change) < 0)
    if helps and allows(evaluator, totals, change):
        return -priced(prices, change) - error
    return 0.0


@helper
def _within_range(price: float, initial: float) -> float:
    return min(max(price, initial / PENALTY.price_range), initial * PENALTY.price_range)


@helper
def _learn_prize_price(evaluator: CostEvaluator, paid: float) -> None:
    """Moves the price toward what a repair has just paid for a unit of prize."""
    price = evaluator.prize_price + PENALTY.learning_rate * (paid - evaluator.prize_price)
    evaluator.prize_price = _within_range(price, evaluator.initial_prize_price)


@helper
def learn_length_price(evaluator: CostEvaluator, paid: float) -> None:
    """Moves the price toward what a repair has just paid for a unit of length, or toward twice itself."""
    price = evaluator.length_price + PENALTY.learning_rate * (
        min(paid, 2 * evaluator.length_price) - evaluator.length_price
    )
    evaluator.length_price = _within_range(price, evaluator.initial_length_price)


@helper
def learn_from_insertion(evaluator: CostEvaluator, totals: Totals, change: Totals, ratio: float) -> None:
    """Updates the price of prize from an insertion that costs `ratio` for each unit of the shortfall that it covers."""
    _learn_prize_price(evaluator, max(0.0, ratio * min(1.0, shortfall(evaluator, totals) / change.prize)))


@helper
def adapt_prices(evaluator: CostEvaluator, totals: Totals) -> None:
    """Raises the price of each soft rule that the tour breaks, and lowers the others."""
    _learn_prize_price(
        evaluator, evaluator.prize_price * min(2.0, _slope(shortfall(evaluator, totals), evaluator.prize_width))
    )
    learn_length_price(evaluator, evaluator.length_price * _slope(excess(evaluator, totals), evaluator.length_width))


def typical_gain(evaluator: CostEvaluator, totals: Totals, stops: int) -> float:
    """What a typical node's penalty is worth to this tour, in travel."""
    return float(prices_at(evaluator, totals, stops).penalty * evaluator.typical_penalty)


def set_dual_price(evaluator: CostEvaluator, price: float) -> None:
    """Takes the price of prize from the dual solution of a relaxation."""
    evaluator.prize_price = price


def soften(evaluator: CostEvaluator, stops: int, share: float) -> None:
    """Makes the rules soft: each price doubles once this share of a tour of so many stops breaks its rule."""
    evaluator.soft = True
    evaluator.prize_width = share * stops * evaluator.typical_prize
    evaluator.length_width = share * max(evaluator.budget, evaluator.tolerance) if has_budget(evaluator) else 1.0
    evaluator.prize_price = _within_range(evaluator.prize_price, evaluator.initial_prize_price)
