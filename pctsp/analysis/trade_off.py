"""Trade-off curves: the best tour for each minimum prize, or for each budget."""

import math
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from typing import Any, Literal, NamedTuple

import numpy as np

from pctsp.analysis.editing.edits import Edit, edited
from pctsp.analysis.questions import budget_steps
from pctsp.methods import solve
from pctsp.problem.arrays import int_if_whole, to_amount
from pctsp.problem.errors import InputError
from pctsp.problem.evaluation import AnyInstance
from pctsp.problem.instance import Instance
from pctsp.problem.options import Option
from pctsp.problem.result import Result, Status

POINTS = Option("points", 21, "How many minimum prizes, or budgets, to try.", minimum=2, maximum=1000)
_ROUND_MINIMUMS = 33  # halving the steps five times reaches them all

Swept = Literal["min_prize", "budget"]


class TradeOff(NamedTuple):
    minimum: float
    result: Result


class BudgetTradeOff(NamedTuple):
    budget: float
    result: Result


Point = TradeOff | BudgetTradeOff


def trade_off(
    instance: AnyInstance, points: int = 21, *, over: Swept | None = None, up_to: float | None = None, **settings: Any
) -> Iterator[Point]:
    """Solves a PCTSP for evenly spaced minimum prizes, or budgets, from 0 up.

    Args:
        instance: The instance.
        points: How many values to try.
        over: `"min_prize"` or `"budget"`. By default it is the budget under the prize objective, and the minimum
            prize under the others. On the clock, a budget ends the day at `start_time + budget`.
        up_to: The last value. By default all the prize there is, or the length of the best tour with no budget.
        **settings: Arguments of `solve`, such as `time_limit`, which holds for each solve.

    Yields:
        `(minimum, result)` or `(budget, result)`, by rising value. A result has no tour where the value allows none.

    Raises:
        InputError: The instance is a TSPPP, which has neither a minimum nor a budget.

    Example:
        >>> day = pctsp.Instance([[0, 4, 9], [4, 0, 3], [9, 3, 0]], prizes=[0, 5, 8], objective="prize", budget=10)
        >>> [(budget, result.prize) for budget, result in pctsp.trade_off(day, 3)]
        [(0, 0), (8, 5), (16, 13)]
    """
    over = swept_by_default(instance) if over is None else over
    if over not in ("min_prize", "budget"):
        raise InputError(f"over is {over!r}; it must be 'min_prize' or 'budget'.")
    last: Result | None = None
    for value in even_values(instance, over, points, up_to, partial(solve, **settings)):
        # A tour that is optimal for one minimum is so for every higher one that it meets.
        if over == "min_prize" and last is not None and last.status == Status.OPTIMAL and (last.prize or 0) >= value:
            yield TradeOff(value, last)
        else:
            point = trade_off_point(instance, value, over=over, start=last.tour if last else None, **settings)
            last = point.result
            yield point


def swept_by_default(instance: AnyInstance) -> Swept:
    return "budget" if _checked(instance).objective == "prize" else "min_prize"


def trade_off_point(instance: AnyInstance, value: float, *, over: Swept = "min_prize", **settings: Any) -> Point:
    result = solve(instance_at(instance, over, value), **settings)
    return BudgetTradeOff(value, result) if over == "budget" else TradeOff(value, result)


def instance_at(instance: AnyInstance, over: Swept, value: float) -> AnyInstance:
    """The instance of one point. A day that passes midnight gets the next day's opening hours, as after an edit."""
    return edited(_checked(instance), [Edit.budget(value) if over == "budget" else Edit.min_prize(value)])


def even_values(
    instance: AnyInstance, over: Swept, points: int, up_to: float | None, solver: Callable[[Instance], Result] = solve
) -> list[float]:
    """Evenly spaced minimums or budgets from 0 to `up_to`, in rising order.

    Without `up_to`, minimums end at all the prize that may be collected. Budgets end at the length of the tour that
    `solver` finds with no budget.
    """
    instance = _checked(instance)
    if up_to is not None:
        last = to_amount(up_to, "up_to")
    elif over == "budget":
        last = solver(instance.replace(budget=None)).length or 0
    else:
        last = math.fsum(np.delete(instance.prizes, list(instance.forbidden)))
    return sorted({int_if_whole(value) for value in np.linspace(0, last, POINTS.checked(points))})


def round_values(instance: AnyInstance, over: Swept) -> list[float]:
    """The minimums or budgets of a curve that is drawn while it is solved, in the order that gives it its shape early.

    The instance's own value comes first, then the two ends, then every sixteenth, every eighth, and so on.
    """
    values = budget_steps(instance) if over == "budget" else even_values(instance, over, _ROUND_MINIMUMS, None)
    order = sorted(range(len(values)), key=lambda at: (0 < at < len(values) - 1, -(at & -at)))
    tried = dict.fromkeys([getattr(instance, over), *(values[at] for at in order)])
    return [value for value in tried if value is not None]


def demand(point: Point) -> float:
    """Where a point lies along the curve: the prize that its tour collects, or the budget that it was given."""
    return point.budget if isinstance(point, BudgetTradeOff) else point.result.prize or 0


def frontier(points: Iterable[Point], maximise: bool) -> list[Point]:
    """The points that no other beats, by rising prize or budget. A proven one stands for its ties.

    One beats another with a better objective and no less prize, or with a better objective and no more budget.
    """

    def rank(point: Point) -> tuple[float, bool]:
        objective = point.result.objective or 0
        return -objective if maximise else objective, point.result.status != Status.OPTIMAL

    def strictest_first(point: Point) -> tuple[float, float, bool]:
        return demand(point) if isinstance(point, BudgetTradeOff) else -demand(point), *rank(point)

    kept: list[Point] = []
    for point in sorted((point for point in points if point.result.tour is not None), key=strictest_first):
        if not kept or rank(point)[0] < rank(kept[-1])[0]:
            kept.append(point)
    return sorted(kept, key=demand)


def _checked(instance: AnyInstance) -> Instance:
    if not isinstance(instance, Instance):
        raise InputError("The TSPPP has no minimum prize to sweep, and no budget: its tours visit every node.")
    return instance
