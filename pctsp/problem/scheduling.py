"""Finds a tour's schedule: every visit as early as it can be, and each break on the leg that ends the day soonest."""

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

from pctsp.problem.arrays import int_if_whole
from pctsp.problem.clock import (
    ALWAYS_OPEN,
    BreakStates,
    BreakTransition,
    Window,
    allowed,
    break_states,
    breaks_of_day,
    first_beginning,
    last_beginning,
)
from pctsp.problem.schedule import Schedule, Stop, TakenBreak

if TYPE_CHECKING:
    from pctsp.problem.network import Network


class _Leg(NamedTuple):
    """A leg, with the windows and the service of the node at which it ends."""

    node: int
    time: float
    windows: Sequence[Window]
    service: float


class _Visit(NamedTuple):
    """The best way to have made a visit in one state of the breaks."""

    late_stops: int  # so far
    departure: float
    begin: float
    transition: BreakTransition | None  # of the leg that led here
    previous: "_Visit | None"


def schedule_of(instance: "Network", tour: Sequence[int]) -> Schedule:
    """The schedule of any tour. A stop that is reached too late is visited on arrival, and marked."""
    states = break_states(breaks_of_day(instance.breaks, instance.start_time))
    legs = _legs(instance, tour)
    visits, last_state = _best_visits(legs, states, instance.start_time)
    day_end = math.inf if instance.budget is None else instance.start_time + instance.budget
    deadlines = _latest_departures(legs, states, day_end)

    start = instance.start_time
    stops = [Stop(int(tour[0]), 0, start, start, start, _slack(deadlines[0][0], start))]
    breaks: list[TakenBreak] = []
    for number, (leg, before, visit) in enumerate(zip(legs, visits, visits[1:], strict=False)):
        assert visit.transition is not None
        arrival, taken = _place_breaks(number, before.departure, leg.time, visit.transition)
        breaks += taken
        arrival, begin, departure = map(int_if_whole, (arrival, visit.begin, visit.departure))
        slack = _slack(deadlines[number + 1][visit.transition.after], visit.departure)
        stops.append(Stop(leg.node, 0, arrival, begin, departure, slack, visit.late_stops > before.late_stops))
    end = visits[-1].departure
    missed = tuple(each for each in states.pending[last_state] if allowed(each[1]) < end)
    return Schedule(tuple(stops[: len(tour)]), tuple(breaks), int_if_whole(end), missed, instance.on_clock)


def _legs(instance: "Network", tour: Sequence[int]) -> list[_Leg]:
    windows, service, depot = instance.windows or {}, instance.service, instance.depot
    return [
        _Leg(node, time, windows.get(node, ALWAYS_OPEN), 0.0 if node == depot else float(service[node]))
        for node, time in zip(instance.arcs(tour)[1].tolist(), instance.leg_times(tour).tolist(), strict=True)
    ]


def _best_visits(legs: Sequence[_Leg], states: BreakStates, start: float) -> tuple[list[_Visit], int]:
    """The visits from the depot on, and the state in which the day ends.

    Leaving earlier never makes a later visit later, so it is enough to keep the earliest way to each state.
    """
    best = {0: _Visit(0, start, start, None, None)}
    for leg in legs:
        reached: dict[int, _Visit] = {}
        for transition in reversed(states.transitions):  # of equal ways, the one that took its breaks sooner is kept
            before = best.get(transition.before)
            if before is None or before.departure > allowed(transition.departs_by):
                continue
            ready = max(before.departure + leg.time + transition.duration, transition.ready_from)
            on_time = first_beginning(leg.windows, ready)
            begin = ready if on_time is None else on_time
            visit = _Visit(before.late_stops + (on_time is None), begin + leg.service, begin, transition, before)
            if transition.after not in reached or visit[:2] < reached[transition.after][:2]:
                reached[transition.after] = visit
        best = reached

    def rank(state: int) -> tuple[int, int, float, int]:
        missed = sum(allowed(latest) < best[state].departure for _, latest, _ in states.pending[state])
        return missed, best[state].late_stops, best[state].departure, -state

    last_state = min(best, key=rank)
    visits = [best[last_state]]
    while visits[-1].previous is not None:
        visits.append(visits[-1].previous)
    return visits[::-1], last_state


def _latest_departures(legs: Sequence[_Leg], states: BreakStates, day_end: float) -> list[list[float]]:
    """For each stop and state, the last moment at which to leave so that the rest of the day can be kept."""
    deadlines = [[min(day_end, states.ends_by(state)) for state in range(len(states.pending))]]
    for leg in reversed(legs):
        latest = [-math.inf] * len(states.pending)
        for transition in states.transitions:
            ready_by = last_beginning(leg.windows, deadlines[-1][transition.after] - leg.service)
            if transition.ready_from <= allowed(ready_by) and leg.time < math.inf:
                departure = min(ready_by - transition.duration - leg.time, transition.departs_by)
                latest[transition.before] = max(latest[transition.before], departure)
        deadlines.append(latest)
    return deadlines[::-1]


def _slack(deadline: float, departure: float) -> float | None:
    if deadline == math.inf:
        return None
    return 0 if deadline <= allowed(departure) else int_if_whole(deadline - departure)


def _place_breaks(
    leg: int, departure: float, time: float, transition: BreakTransition
) -> tuple[float, list[TakenBreak]]:
    """The arrival and the breaks of one leg. A break is taken on arrival, or on the way if that would be too late."""
    arrival = ready = departure + time
    free_from, has_arrived = departure, False
    breaks = []
    for earliest, latest, duration in transition.breaks:
        has_arrived = has_arrived or ready <= allowed(latest)
        begin = max(ready if has_arrived else free_from, earliest)
        free_from, ready = begin + duration, max(ready, earliest) + duration
        if not has_arrived:
            arrival = ready
        breaks.append(TakenBreak(0, leg, int_if_whole(begin), int_if_whole(free_from)))
    return arrival, breaks
