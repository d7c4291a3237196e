"""Matches the days of two tours, so that days which only changed places are not taken for a change of plan."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from pctsp.problem.evaluation import AnyInstance
from pctsp.problem.result import Result


def matched_days(old: Sequence[Sequence[int]], new: Sequence[Sequence[int]], *instances: AnyInstance) -> list[int]:
    """For each new day, the old day that it stands for, so that as many stops as possible keep their day.

    A day stands for another only if the two are interchangeable in one of the `instances`. An index beyond the old
    days is a day that the old tour did not have.
    """
    from scipy.optimize import linear_sum_assignment  # it is slow to import, and one day does not need it

    count = max(len(old), len(new))
    before, after = ([set(day) for day in days] + [set()] * (count - len(days)) for days in (old, new))
    shared = np.full((count, count), -np.inf)
    for day, other in np.ndindex(count, count):
        if day == other or any(are_interchangeable(instance, day, other) for instance in instances):
            # Among equal matchings, a day stays in its place.
            shared[day, other] = len(after[day] & before[other]) + (day == other) / (count + 1)
    return linear_sum_assignment(shared, maximize=True)[1].tolist()[: len(new)]


def are_interchangeable(instance: AnyInstance, first: int, second: int) -> bool:
    """Whether two days have the same windows, and neither has begun."""
    has_begun = instance.now is not None or len(instance.made_on(instance.today)) > 1
    free = range(instance.today + has_begun, instance.days)
    return first in free and second in free and instance.windows_on(first) == instance.windows_on(second)


def in_order_of(instance: AnyInstance, result: Result, earlier: Sequence[int] | None) -> Result:
    """The same result, with its interchangeable days in the order that is most like an `earlier` tour's."""
    if instance.days == 1 or result.tour is None or not earlier:
        return result
    days = instance.split(result.tour)
    order = np.argsort(matched_days(instance.split(earlier)[: instance.days], days, instance))
    tour = [node for day in order for node in days[day]]
    if tour == result.tour:
        return result
    return replace(result, tour=tour, schedule=result.schedule and instance.schedule_of(tour))
