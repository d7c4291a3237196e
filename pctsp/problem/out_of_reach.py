"""Finds nodes that no tour can visit in time.

Each test schedules a few stops alone, with every leg as quick as the quickest way through other stops. A tour that has
these stops is never earlier, even where times break the triangle inequality. So a node that fails is on no tour.
Of several days it must fail on each, and a trip under way goes on from its last stop made.
"""

import itertools
import math
from collections.abc import Sequence
from functools import cache, lru_cache

import numpy as np

from pctsp.problem.arrays import Floats
from pctsp.problem.clock import ALWAYS_OPEN, allowed, first_beginning
from pctsp.problem.metrics import METRICS
from pctsp.problem.network import Network
from pctsp.problem.scheduling import ready_times, states_of

_MOST_REQUIRED = 12  # that a node is tested against, one at a time
_MOST_TOGETHER = 3  # required nodes that are also tested all at once, in every order
_ROUNDING = 1 - 1e-9  # makes each leg a little quicker, so that rounding never puts a node out of reach


@lru_cache(maxsize=2)
def out_of_reach(instance: Network) -> dict[int, tuple[int, ...]]:
    """Optional nodes that are proven to be on no tour, each with the required nodes that it collides with, if any."""
    settled = {instance.depot, instance.fixed_end, *instance.done}
    days, times = range(instance.today, instance.days), _QuickestTimes(instance)
    open_days = {
        node: [day for day in days if instance.windows_on(day).get(node, ALWAYS_OPEN)]
        for node in instance.required
        if node not in settled
    }
    collisions = []
    for day in days:
        # A required node that could be visited on another day is in nobody's way.
        required = [node for node, its_days in open_days.items() if its_days == [day]]
        collisions.append(_QuickestDay(instance, day, required, times).collision)
    found = {}
    for node in sorted(set(range(instance.size)) - settled - set(instance.required)):
        groups = list(itertools.takewhile(lambda group: group is not None, (each(node) for each in collisions)))
        if len(groups) == len(days):
            found[node] = tuple(other for group in groups for other in group or ())
    return found


class _QuickestTimes:
    """The least times from and to single nodes, each found when it is first needed."""

    def __init__(self, instance: Network) -> None:
        self.starting_at = cache(lambda node: _quickest_times(instance, node).tolist())
        self.ending_at = cache(lambda node: _quickest_times(instance, node, backward=True).tolist())


class _QuickestDay:
    """Schedules one optional node together with some of the required ones, in what is left of one day."""

    def __init__(self, instance: Network, day: int, required: Sequence[int], times: _QuickestTimes) -> None:
        self._windows, self._states = instance.windows_on(day), states_of(instance)
        self._start = instance.made_on(day)[-1]
        self._ready = {state: time for state, time in enumerate(ready_times(instance, day)) if time < math.inf}
        self._day_end = math.inf if instance.budget is None else instance.start_time + instance.budget
        self._service = instance.service.tolist()
        self._service[instance.depot] = 0
        self._ending = (
            [instance.depot] if instance.closed else [] if instance.fixed_end is None else [instance.fixed_end]
        )
        required = sorted(required, key=self._time_open)[:_MOST_REQUIRED]
        self._from = {node: times.starting_at(node) for node in (self._start, *required)}
        self._to = {node: times.ending_at(node) for node in (*self._ending, *required)}
        groups: list[tuple[int, ...]] = [(node,) for node in required]
        if 1 < len(required) <= _MOST_TOGETHER:
            groups.append(tuple(required))
        self._groups = [(), *filter(self._has_room_for, groups)]

    def collision(self, node: int) -> tuple[int, ...] | None:
        """Required nodes beside which the day has no room for this one, which may be none at all. None if it fits."""
        return next((group for group in self._groups if not self._has_room_for((node, *group))), None)

    def _time_open(self, node: int) -> float:
        return sum(latest - earliest for earliest, latest in self._windows.get(node, ALWAYS_OPEN))

    def _has_room_for(self, nodes: Sequence[int]) -> bool:
        return any(self._is_on_time([self._start, *order, *self._ending]) for order in itertools.permutations(nodes))

    def _is_on_time(self, path: Sequence[int]) -> bool:
        departures = self._ready  # the earliest, for each state of the breaks
        for start, end in itertools.pairwise(path):
            time = _ROUNDING * (self._from[start][end] if start in self._from else self._to[end][start])
            if time == math.inf:
                return False
            reached: dict[int, float] = {}
            for leg in self._states.transitions:
                if leg.before not in departures or departures[leg.before] > allowed(leg.departs_by):
                    continue
                ready = max(departures[leg.before] + time + leg.duration, leg.ready_from)
                begin = first_beginning(self._windows.get(end, ALWAYS_OPEN), ready)
                if begin is not None:
                    reached[leg.after] = min(reached.get(leg.after, math.inf), begin + self._service[end])
            departures = reached
        return any(end <= allowed(min(self._day_end, self._states.ends_by(state))) for state, end in departures.items())


def _quickest_times(instance: Network, node: int, backward: bool = False) -> Floats:
    """The least time from a node to each other, or from each other to it, by Dijkstra's algorithm.

    A way may lead through any stop that can be visited, and takes that stop's service.
    """
    metric = METRICS[instance.metric]
    if instance.times is None and not instance.explicit_costs and not metric.rounded:  # no way round is quicker
        assert instance.coordinates is not None
        points = instance.coordinates.T
        return metric.between(points[:, [node]], points) / instance.speed
    times, costs = instance.travel_times, instance.costs
    if backward:
        times, costs = times.T, costs.T
    days = [instance.windows_on(day) for day in range(instance.days)]
    closed = [other for other in days[0] if not any(windows.get(other, ALWAYS_OPEN) for windows in days)]
    can_pass = np.ones(instance.size, dtype=bool)
    can_pass[[node, instance.depot, *instance.forbidden, *closed]] = False
    quickest = np.where(np.isinf(costs[node]), np.inf, times[node])
    while can_pass.any():
        nearest = int(np.flatnonzero(can_pass)[quickest[can_pass].argmin()])
        can_pass[nearest] = False
        through = quickest[nearest] + instance.service[nearest] + times[nearest]
        np.minimum(quickest, through, out=quickest, where=np.isfinite(costs[nearest]))
    return quickest
