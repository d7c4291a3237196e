"""A trip under way: where the traveller may be, what has been earned, and the ways on when no plan is left."""

import math
from collections.abc import Collection, Sequence
from typing import NamedTuple

from pctsp.analysis.editing.edits import Edit
from pctsp.analysis.editing.fitting import fitted_tour
from pctsp.analysis.editing.stop_hours import StopHours
from pctsp.analysis.typed_day import day_end, present_time, stored_time, time_text
from pctsp.problem.clock import Break, allowed, breaks_of_day
from pctsp.problem.days import day_name
from pctsp.problem.errors import InputError
from pctsp.problem.evaluation import AnyInstance
from pctsp.problem.schedule import Schedule
from pctsp.problem.scheduling import ready_times, states_of
from pctsp.problem.units import seconds_in
from pctsp.problem.wording import node_phrase, sentence


class WayOn(NamedTuple):
    """Something that stands in the way of any plan, and what can be done about it."""

    obstacle: str
    action: str
    edits: list[Edit]


def earned(instance: AnyInstance) -> float:
    """The prizes of the stops made, and the depot's."""
    return math.fsum(instance.prizes[sorted({instance.depot, *instance.done})])


def made_so_far(instance: AnyInstance) -> list[int]:
    """The beginning of every tour, from the depot on."""
    return [instance.depot, *instance.done]


def positions_ahead(instance: AnyInstance, tour: Sequence[int]) -> list[int]:
    """The positions in a tour from which a plan can go on without giving up a stop that has been made."""
    return [at for at in range(len(instance.done), len(tour)) if tour[at] != instance.fixed_end]


def arrival_edit(instance: AnyInstance, way: Sequence[int], time: str, passed_over: Collection[int] = ()) -> Edit:
    """The traveller has come along `way`, from the depot on, and can leave its last node at the typed `time`.

    The stops `passed_over` were not made. Those that had been made before stay. A blank time is as planned.
    """
    past = len(made_so_far(instance))
    if list(way[:past]) != made_so_far(instance):
        raise InputError("The stops made have changed since, so choose again where you are.")
    nodes = [*way[:past], *(node for node in way[past:] if node not in passed_over or node == way[-1])]
    if time:
        return Edit.done(nodes, stored_time(instance, present_time(instance, time)))
    if instance.now is None or instance.depot in nodes[past:]:
        return Edit.done(nodes)
    planned = _day_with(instance, instance.today, nodes[past:])  # it includes the delay that was reported before
    departures = {stop.node: stop.departure for stop in planned.stops}
    return Edit.done(nodes, stored_time(instance, departures[nodes[-1]]))


def next_day_edit(instance: AnyInstance) -> Edit:
    """Ends today after the stops made, and goes on with the next morning."""
    ends = [] if instance.fixed_end is None else [instance.fixed_end]
    return Edit.done([*made_so_far(instance), *ends, instance.depot])


def breaks_behind(instance: AnyInstance) -> list[Break]:
    """Those of today's breaks that the plan takes to be over: they fit among the stops made, or their time is past."""
    if instance.now is None:
        return []
    by_state = zip(states_of(instance).pending, ready_times(instance, instance.today), strict=True)
    from_now = {each for pending, ready in by_state if ready < math.inf for each in pending}
    return [each for each in breaks_of_day(instance.breaks, instance.start_time) if each not in from_now]


def break_now_edit(instance: AnyInstance, duration: float) -> Edit:
    """Stays where the traveller is for so much longer."""
    assert instance.now is not None
    return Edit.done(made_so_far(instance), stored_time(instance, instance.now + duration))


def ways_on(instance: AnyInstance) -> list[WayOn]:
    """For a trip under way that has no plan. The day's end comes first, since nothing else helps while it is missed."""
    if late := _too_late(instance):
        return [late]
    stops = StopHours.of(instance)
    promised = [node for node in instance.required if node not in {*made_so_far(instance), instance.fixed_end}]
    missed = [node for node in promised if not _can_be_reached(instance, node)]
    return [_without_promise(instance, stops, node, is_missed=bool(missed)) for node in missed or promised]


def _too_late(instance: AnyInstance) -> WayOn | None:
    end, back = day_end(instance), _day_with(instance, instance.today, []).end
    if end is None or back <= allowed(end) or back == math.inf:
        return None
    if seconds := seconds_in(instance.shown_units.length):
        back = math.ceil(round(back * seconds / 60, 6)) * 60 / seconds  # the next whole minute
    obstacle = (
        f"Even with no further stop, today ends at {time_text(instance, back)}, "
        f"and it was to end by {time_text(instance, end)}."
    )
    if instance.today + 1 < instance.days:
        return WayOn(obstacle, "End the day here", [next_day_edit(instance)])
    later_end = Edit.day(stored_time(instance, instance.start_time), stored_time(instance, back))
    return WayOn(obstacle, "End the day here", [later_end])


def _can_be_reached(instance: AnyInstance, node: int) -> bool:
    """By going straight there, today or on a later day."""
    end = day_end(instance)
    days = (_day_with(instance, day, [node]) for day in range(instance.today, instance.days))
    return any(
        not any(stop.late for stop in day.stops) and not day.missed_breaks and (end is None or day.end <= allowed(end))
        for day in days
    )


def _without_promise(instance: AnyInstance, stops: StopHours, node: int, is_missed: bool) -> WayOn:
    name, time, day = node_phrase(instance.labels[node]), stops.appointment(node), stops.booked_day(node)
    when = "" if day is None or instance.days == 1 else f" on {day_name(instance, day)}"
    state = "can no longer be kept" if is_missed else "may be in the way of the other rules"
    if time is not None:
        obstacle = sentence(f"the appointment at {name}{when} at {time_text(instance, time)} {state}")
        return WayOn(obstacle, "Drop this appointment", [Edit.appointment(node, None)])
    obstacle = sentence(f"the required visit to {name}{when} {state}")
    return WayOn(obstacle, "Make this stop optional", [Edit.free(node) if day is None else Edit.pin(node, None)])


def _day_with(instance: AnyInstance, day: int, stops: list[int]) -> Schedule:
    """The schedule of a day that has only these stops after those that have been made."""
    tour = fitted_tour(instance, [stops if other == day else [] for other in range(instance.days)])
    return instance.schedule_of(tour).by_day[day]
