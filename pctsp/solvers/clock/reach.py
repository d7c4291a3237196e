"""When each node can be visited at all, and which arcs a feasible tour could use.

Times may break the triangle inequality, so what can be reached follows from shortest paths.
"""

from typing import NamedTuple

import numpy as np

from pctsp.problem.arrays import Floats, Mask
from pctsp.problem.metrics import METRICS
from pctsp.solvers.clock.params import LABELLING
from pctsp.solvers.clock.timing import Timing, forward_timing, mirrored_timing
from pctsp.solvers.kernel import FLOAT_TABLE, FLOATS, INT, kernel
from pctsp.solvers.normal import ClockProblem
from pctsp.solvers.normal.clock import Day
from pctsp.solvers.run import Run

_METRIC_ERROR = 1e-6  # the share by which a computed distance may exceed a path that is truly no shorter


class Reach(NamedTuple):
    """Bounds that hold on one day for every feasible tour. All allow for rounding."""

    forward: Timing
    mirrored: Timing
    tolerance: float  # the most by which rounding can move a time
    first_departure: Floats  # from each node; infinite if it cannot be reached
    last_beginning: Floats  # at each node; minus infinity if the day cannot be ended from there

    @property
    def visitable(self) -> Mask:
        return self.first_departure - self.forward.service <= self.last_beginning + self.tolerance


def find_reach(problem: ClockProblem, day: Day) -> Reach:
    forward = forward_timing(problem, [day])
    day_end = float(forward.leaves_by.max())
    tolerance = 4 * (problem.size + 2) * float(np.finfo(float).eps) * day_end
    mirrored = mirrored_timing(problem, day, forward, tolerance)
    departures = _first_departures(problem.times, forward, day.origin, min(day.ready))
    return Reach(forward, mirrored, tolerance, departures, -_first_departures(problem.times.T, mirrored, -1, -day_end))


def departures_after(timing: Timing, arrivals: Floats, nodes: np.ndarray | slice = slice(None)) -> Floats:
    """When the visits to these nodes end at the earliest, breaks aside. The last axis of `arrivals` is the nodes'."""
    begins = np.full(np.shape(arrivals), np.inf)
    for earliest, latest in timing.windows[nodes].transpose(1, 2, 0)[::-1]:
        begins = np.where(arrivals <= latest, np.maximum(arrivals, earliest), begins)
    return begins + timing.service[nodes]


def _first_departures(times: Floats, timing: Timing, origin: int, start: float) -> Floats:
    """Dijkstra's algorithm, which holds with windows because arriving later never means leaving earlier."""
    arrivals = np.full(len(times), np.inf)
    arrivals[origin] = start
    departures, is_open = departures_after(timing, arrivals), np.ones(len(times), dtype=bool)
    while True:
        node = int(np.where(is_open, departures, np.inf).argmin())
        if not is_open[node] or departures[node] == np.inf:
            return departures
        is_open[node] = False
        sooner = np.flatnonzero(departures[node] + times[node] < arrivals)
        if len(sooner):
            arrivals[sooner] = departures[node] + times[node, sooner]
            departures[sooner] = departures_after(timing, arrivals[sooner], sooner)


def is_metric(problem: ClockProblem) -> bool:
    """Whether times and costs follow from true distances, so that no way by another stop is shorter."""
    instance = problem.instance
    return instance.times is None and not instance.explicit_costs and not METRICS[instance.metric].rounded


def suits_labelling(problem: ClockProblem, run: Run) -> bool:
    """Whether there is room for the tables of a pass, and time for the steps of it that cannot be interrupted."""
    return problem.size <= LABELLING.largest and run.remaining + 0.25 > LABELLING.seconds_per_arc * problem.size**2


def least_times(problem: ClockProblem, run: Run) -> Floats | None:
    """From leaving one node to reaching another, by any stops and without waiting. None if the run is over first."""
    if is_metric(problem):
        return problem.times * (1 - _METRIC_ERROR)
    least, stride = np.array(problem.times), max(1, 10 * LABELLING.slice_work // problem.size**2)
    for first in range(0, problem.size, stride):
        if run.over():
            return None
        _shorten_by(least, np.array(problem.service), first, min(first + stride, problem.size))
    return least


@kernel(FLOAT_TABLE, FLOATS, INT, INT)
def _shorten_by(least: Floats, service: Floats, first: int, last: int) -> None:
    """Some rounds of the algorithm of Floyd and Warshall."""
    for via in range(first, last):
        for tail in range(len(least)):
            there = least[tail, via] + service[via]
            if tail != via and there < np.inf:
                for head in range(len(least)):
                    least[tail, head] = min(least[tail, head], there + least[via, head])


def usable_arcs(problem: ClockProblem, reach: Reach, least: Floats, required: Mask) -> Mask:
    """The arcs that arrive in time, and leave room for every required stop either before or after them."""
    slack, service = reach.tolerance, reach.forward.service
    last_departure = reach.last_beginning + service + slack

    def in_time(departures: Floats) -> tuple[Mask, Floats]:
        """Of each arc that is taken at these times from its tail: whether it is in time, and when its head is left."""
        leaving = departures_after(reach.forward, departures[:, None] + problem.times)
        return leaving <= last_departure, leaving

    usable, leaving = in_time(reach.first_departure)
    usable &= reach.visitable[:, None] & reach.visitable
    for node in np.flatnonzero(required)[: LABELLING.most_arc_tests // problem.size**2].tolist():
        before, _ = in_time(departures_after(reach.forward, reach.first_departure[node] + least[node] - slack))
        is_spared = before | (leaving + least[:, node] <= reach.last_beginning[node] + slack)
        is_spared[node] = is_spared[:, node] = True
        usable &= is_spared
    return usable
