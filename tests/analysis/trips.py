"""Three short days on the road of `days.py`, and their best plans by enumeration with arithmetic of its own."""

import itertools
import math

import pctsp
from pctsp import Edit
from tests.analysis.days import DAY

WEDNESDAY = "2027-03-03"
# Monday to Wednesday, from 08:30 to 13:00. The Inn is two hours away, so a day with it has no time for another stop.
TRIP = pctsp.edited(DAY, [Edit.budget(4.5), Edit.days(3)])


def best_trip_prize(instance, within=None, without=None):
    """For round trips from node 0 with no break. None where there is no plan."""
    made = [node for node in instance.done if node]
    stops = [node for node in range(1, instance.size) if node not in (without, *instance.forbidden, *made)]
    needed, days = {*instance.required, within} - {None, without, *made}, range(instance.done.count(0), instance.days)
    prizes = []
    for choice in itertools.product([None, *days], repeat=len(stops)):
        day_of = {node: day for node, day in zip(stops, choice, strict=True) if day is not None}
        groups = {day: [node for node in day_of if day_of[node] == day] for day in days}
        if needed <= day_of.keys() and all(_has_order(instance, day, groups[day]) for day in days):
            prizes.append(sum(instance.prizes[[*made, *day_of]]))
    return max(prizes, default=None)


def _has_order(instance, day, stops):
    return any(_fits(instance, day, order) for order in itertools.permutations(stops))


def _fits(instance, day, order):
    times, here, now = instance.costs / instance.speed, 0, instance.start_time
    if day == instance.done.count(0) and instance.now is not None:
        here, now = (0, *instance.done)[-1], instance.now
    windows = instance.windows[day] if isinstance(instance.windows, list) else instance.windows or {}
    for node in order:
        now, here = now + times[here, node], node
        spans = windows.get(node, [(0, math.inf)])
        now = min((max(now, first) for first, last in spans if now <= last + 1e-9), default=math.inf)
        now += instance.service[node]
    return now + times[here, 0] <= instance.start_time + instance.budget + 1e-9
