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
    state: int
    transition: BreakTransition | None  # of the leg that led here
    previous: "_Visit | None"


def schedule_of(instance: "Network", tour: Sequence[int]) -> Schedule:
    """The schedule of any tour. A stop that is reached too late is visited on arrival, and marked."""
    return Schedule.joined([_day_schedule(instance, stops, day) for day, stops in enumerate(instance.split(tour))])


def states_of(instance: "Network") -> BreakStates:
    """The states of the breaks, which are the same on every day."""
    return break_states(breaks_of_day(instance.breaks, instance.start_time), all_sets=instance.is_under_way)


def ready_times(instance: "Network", day: int) -> list[float]:
    """For each state of the breaks, when the part of a day that is still to be planned can begin, or infinity."""
    states, made = states_of(instance), instance.made_on(day)
    visits = _resume(instance, day, _legs(instance, made, day)[: len(made) - 1], states)
    return [visits[state].departure if state in visits else math.inf for state in range(len(states.pending))]


def _day_schedule(instance: "Network", tour: Sequence[int], day: int) -> Schedule:
    states, legs, start = states_of(instance), _legs(instance, tour, day), instance.start_time
    made, is_over = instance.made_on(day), day < instance.today
    past = len(legs) if is_over else len(made) - 1  # legs that have been driven
    if list(tour[: len(made)]) != made:
        past, is_over, first = 0, False, {0: _Visit(0, start, start, 0, None, None)}
    else:
        first = _resume(instance, day, legs[:past], states)
    visits = _best_visits(legs[past:], states, first)
    day_end = math.inf if instance.budget is None else start + instance.budget
    deadlines = _latest_departures(legs, states, day_end)

    def stop(number: int, arrival: float) -> Stop:
        visit, node = visits[number], legs[number - 1].node if number else int(tour[0])
        is_done = number <= past and (past > 0 or is_over)
        slack = None if number < past or is_over else _slack(deadlines[number][visit.state], visit.departure)
        is_late = number > past and visit.late_stops > visits[number - 1].late_stops
        times = (arrival, visit.begin, visit.departure)
        latest = visits[past].departure if number <= past else math.inf
        arrival, begin, departure = (int_if_whole(min(time, latest)) for time in times)
        return Stop(node, day, arrival, begin, departure, slack, is_late, is_done)

    stops, breaks = [stop(0, start)], []
    for number, leg in enumerate(legs):
        transition = visits[number + 1].transition
        assert transition is not None
        arrival, taken = _place_breaks(day, number, visits[number].departure, leg.time, transition)
        stops.append(stop(number + 1, arrival))
        breaks += taken
    end, pending = visits[-1].departure, () if is_over else states.pending[visits[-1].state]
    missed = tuple(each for each in pending if allowed(each[1]) < end)
    return Schedule(tuple(stops[: len(tour)]), tuple(breaks), int_if_whole(end), missed, instance.on_clock)


def _legs(instance: "Network", tour: Sequence[int], day: int) -> list[_Leg]:
    windows, service, depot = instance.windows_on(day), instance.service, instance.depot
    return [
        _Leg(node, time, windows.get(node, ALWAYS_OPEN), 0.0 if node == depot else float(service[node]))
        for node, time in zip(instance.arcs(tour)[1].tolist(), instance.leg_times(tour).tolist(), strict=True)
    ]


def _resume(instance: "Network", day: int, legs: Sequence[_Leg], states: BreakStates) -> dict[int, _Visit]:
    """The ways to be at the end of the legs that have been driven, by state. No stop among them is late.

    A break counts as taken if it fits among those legs, or if its time has passed.
    """
    start = instance.start_time
    visits = _advance(legs, states, {0: _Visit(0, start, start, 0, None, None)}, may_be_late=True)
    now = instance.now if day == instance.today else None
    on_time = {state: visit for state, visit in visits.items() if visit.departure <= allowed(states.ends_by(state))}
    if now is None and on_time:
        return on_time
    now = visits[0].departure if now is None else now
    taken = max((state for state, visit in visits.items() if visit.departure <= allowed(now)), default=0)
    state = states.pending.index(breaks_of_day(states.pending[taken], now))
    return {state: visits[taken]._replace(departure=now, state=state)}


def _advance(
    legs: Sequence[_Leg], states: BreakStates, best: dict[int, _Visit], *, may_be_late: bool = False
) -> dict[int, _Visit]:
    """The best way to each state at the end of these legs.

    Leaving earlier never makes a later visit later, so it is enough to keep the earliest way to each state.
    """
    for leg in legs:
        reached: dict[int, _Visit] = {}
        for transition in reversed(states.transitions):  # of equal ways, the one that took its breaks sooner is kept
            before = best.get(transition.before)
            if before is None or before.departure > allowed(transition.departs_by):
                continue
            ready = max(before.departure + leg.time + transition.duration, transition.ready_from)
            on_time = first_beginning(leg.windows, ready)
            begin, late_stops = ready if on_time is None else on_time, before.late_stops
            late_stops += on_time is None and not may_be_late
            visit = _Visit(late_stops, begin + leg.service, begin, transition.after, transition, before)
            if visit.state not in reached or visit[:2] < reached[visit.state][:2]:
                reached[visit.state] = visit
        best = reached
    return best


def _best_visits(legs: Sequence[_Leg], states: BreakStates, first: dict[int, _Visit]) -> list[_Visit]:
    """The visits of the day that breaks the fewest rules and ends soonest, from the depot on."""

    def rank(visit: _Visit) -> tuple[int, int, float, int]:
        missed = sum(allowed(latest) < visit.departure for _, latest, _ in states.pending[visit.state])
        return missed, visit.late_stops, visit.departure, -visit.state

    visits = [min(_advance(legs, states, first).values(), key=rank)]
    while visits[-1].previous is not None:
        visits.append(visits[-1].previous)
    return visits[::-1]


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
    day: int, leg: int, departure: float, time: float, transition: BreakTransition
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
        breaks.append(TakenBreak(day, leg, int_if_whole(begin), int_if_whole(free_from)))
    return arrival, breaks
