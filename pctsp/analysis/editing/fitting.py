"""Makes a tour of the right form for an instance from the days of another tour."""

from collections.abc import Sequence

from pctsp.problem.evaluation import AnyInstance


def fitted_tour(instance: AnyInstance, days: Sequence[Sequence[int]]) -> list[int]:
    """A tour with the instance's number of days, that begins with the stops made. It need not be feasible.

    Each day that is not over goes on with those of its stops in `days` that have not been made.
    """
    ends = [] if instance.fixed_end is None else [instance.fixed_end]
    placed, tour = {instance.depot, *ends, *instance.done}, []
    for day in range(instance.days):
        tour += instance.made_on(day)
        if day >= instance.today:
            tour += [node for node in (days[day] if day < len(days) else ()) if node not in placed] + ends
    return tour
