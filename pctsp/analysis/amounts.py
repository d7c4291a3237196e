"""Amounts and their differences, free of rounding errors that would pass for a change."""

import sys

from pctsp.problem.arrays import int_if_whole
from pctsp.problem.evaluation import AnyInstance, Evaluation
from pctsp.problem.result import Result, Status

# What a few roundings can add up to, as a share of the largest number involved. At 1e12 that is under 0.001.
_ROUNDING = 4 * sys.float_info.epsilon


def difference(before: float, after: float, size: float = 0) -> float:
    """`after - before`, or 0 where rounding explains it. `size` is the largest amount that went into either."""
    step = after - before
    return 0 if abs(step) <= _ROUNDING * max(abs(before), abs(after), size) else int_if_whole(step)


def objective_change(before: Evaluation | Result, after: Evaluation | Result) -> float:
    """A profit can be a small difference of large parts, whose rounding it then carries."""
    assert before.objective is not None
    assert after.objective is not None
    parts = [tour.travel or 0 for tour in (before, after)] + [tour.penalties or 0 for tour in (before, after)]
    return difference(before.objective, after.objective, max(parts))


def loss(instance: AnyInstance, best: Evaluation | Result, other: Evaluation | Result) -> float:
    """How much worse `other` is than `best`."""
    return objective_change(other, best) if instance.maximise else objective_change(best, other)


def number_text(value: float | None) -> str:
    """A number as a field shows it: with all the digits that were typed, and none that rounding added."""
    return "" if value is None else f"{value:.15g}"


def short_number_text(value: float) -> str:
    """As `number_text`, but six digits of a number that was computed, such as a speed after a change of units."""
    is_computed = float(f"{value:.12g}") != value
    return number_text(float(f"{value:.6g}") if is_computed else value)


def proven(*results: Result) -> bool:
    return all(result.status in (Status.OPTIMAL, Status.INFEASIBLE) for result in results)
