"""Finds nodes that no tour can visit in time.

Each test schedules a few stops alone, with every leg as quick as the quickest way through other stops. A tour that has
these stops is never earlier, even where times break the triangle inequality. So a node that fails is on no tour.
"""

import itertools
import math
from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from pctsp.problem.arrays import Floats
from pctsp.problem.clock import ALWAYS_OPEN, allowed, break_states, breaks_of_day, first_beginning
from pctsp.problem.metrics import METRICS
from pctsp.problem.network import Network

_MOST_REQUIRED = 12  # that a node is tested against, one at a time
_MOST_TOGETHER = 3  # required nodes that are also tested all at once, in every order
_ROUNDING = 1 - 1e-9  # makes each leg a little quicker, so that rounding never puts a node out of reach


@lru_cache(maxsize=2)
def out_of_reach(instance: Network) -> dict[int, tuple[int, ...]]:
    """Optional nodes that are proven to be on no tour, each with the required nodes that it collides with, if any."""
    ends = {instance.depot, instance.fixed_end}
    windows = instance.windows or {}

    def time_open(node: int) -> float:
        return sum(latest - earliest for earliest, latest in windows.get(node, ALWAYS_OPEN))

    required = sorted(set(instance.required) - ends, key=time_open)[:_MOST_REQUIRED]
    day = _QuickestDay(instance, required)
    groups: list[tuple[int, ...]] = [(node,) for node in required]
    if 1 < len(required) <= _MOST_TOGETHER:
        groups.append(tuple(required))
    groups = [(), *filter(day.has_room_for, groups)]
    found = {}
    for node in sorted(set(range(instance.size)) - ends - set(instance.required)):
        collision = next((group for group in groups if not day.has_room_for((node, *group))), None)
        if collision is not None:
            found[node] = collision
    return found


class _QuickestDay:
    """Schedules one optional node together with some of the required ones."""

    def __init__(self, instance: Network, required: Sequence[int]) -> None:
        self._instance, self._windows = instance, instance.windows or {}
        self._states = break_states(breaks_of_day(instance.breaks, instance.start_time))
        self._day_end = math.inf if instance.budget is None else instance.start_time + instance.budget
        self._service = instance.service.tolist()
        self._service[instance.depot] = 0
        self._ending = (
            [instance.depot] if instance.closed else [] if instance.fixed_end is None else [instance.fixed_end]
        )
        self._from = {node: _quickest_times(instance, node).tolist() for node in (instance.depot, *required)}
        self._to = {
            node: _quickest_times(instance, node, backward=True).tolist() for node in (*self._ending, *required)
        }

    def has_room_for(self, nodes: Sequence[int]) -> bool:
        return any(
            self._is_on_time([self._instance.depot, *order, *self._ending]) for order in itertools.permutations(nodes)
        )

    def _is_on_time(self, path: Sequence[int]) -> bool:
        departures = {0: self._instance.start_time}  # the earliest, for each state of the breaks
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
    closed = [other for other, windows in (instance.windows or {}).items() if not windows]
    can_pass = np.ones(instance.size, dtype=bool)
    can_pass[[node, instance.depot, *instance.forbidden, *closed]] = False
    quickest = np.where(np.isinf(costs[node]), np.inf, times[node])
    while can_pass.any():
        nearest = int(np.flatnonzero(can_pass)[quickest[can_pass].argmin()])
        can_pass[nearest] = False
        through = quickest[nearest] + instance.service[nearest] + times[nearest]
        np.minimum(quickest, through, out=quickest, where=np.isfinite(costs[nearest]))
    return quickest
