"""A route with each stop's earliest departure and latest beginning, so that an insertion is checked at once.

It holds all days end to end, each from its origin to the sink.
"""

from typing import NamedTuple

import numpy as np

from pctsp.problem.arrays import Floats, Ints, Mask
from pctsp.solvers.clock.recreate.model import Model
from pctsp.solvers.clock.timing import first_beginning, last_beginning
from pctsp.solvers.kernel import FLOAT_TABLE, FLOATS, INTS, MASK, helper, inlined, record


class Route(NamedTuple):
    stops: Ints
    size: Ints  # one entry: how many of `stops` are in use
    days: Ints  # of each position
    visited: Mask
    departure: Floats  # [position, state of the breaks], infinite where that cannot be
    latest: Floats  # [position, state]: the latest beginning from which the rest of the day can be kept
    first_departure: Floats  # over all states
    last_beginning: Floats  # over all states; minus infinity at an origin, since nothing comes before it
    sums: Floats  # for each slot of the resources


ROUTE = record(Route, INTS, INTS, INTS, MASK, FLOAT_TABLE, FLOAT_TABLE, FLOATS, FLOATS, FLOATS)


def new_route(model: Model) -> Route:
    positions, states = len(model.prizes) + 2 * len(model.ready), len(model.timing.leaves_by)
    stops, days = np.zeros((2, positions), dtype=np.int64)
    (departure, latest), (first, last) = np.zeros((2, positions, states)), np.zeros((2, positions))
    size, visited = np.zeros(1, dtype=np.int64), np.zeros(len(model.prizes), dtype=bool)
    return Route(stops, size, days, visited, departure, latest, first, last, np.zeros(len(model.most)))


@inlined
def slot_of(model: Model, entry: int, day: int) -> int:
    """Where the sum lies to which one of the model's amounts counts on this day."""
    return model.first_slot[entry] + day * model.is_daily[entry]


@inlined
def window_row(model: Model, day: int, node: int) -> int:
    return day * len(model.prizes) + node


@helper
def load(model: Model, route: Route, stops: Ints, size: int) -> None:
    """Makes these stops the route. Its times are left to `update_times`."""
    for position in range(route.size[0]):
        route.visited[route.stops[position]] = False
    for slot in range(len(route.sums)):
        route.sums[slot] = 0.0
    route.size[0], day = size, 0
    for position in range(size):
        route.stops[position], route.days[position] = stops[position], day
        _mark(model, route, position, True)
        day += stops[position] == len(model.prizes) - 1


@inlined
def _mark(model: Model, route: Route, position: int, visited: bool) -> None:
    node = route.stops[position]
    route.visited[node] = visited
    for entry in range(model.first_amount[node], model.first_amount[node + 1]):
        route.sums[slot_of(model, entry, route.days[position])] += (
            model.amounts[entry] if visited else -model.amounts[entry]
        )


@helper
def remove(model: Model, route: Route, first: int, count: int) -> None:
    """Removes `count` stops from position `first` on. The times are left to `update_times`."""
    for position in range(first, first + count):
        _mark(model, route, position, False)
    route.size[0] -= count
    for position in range(first, route.size[0]):
        route.stops[position], route.days[position] = route.stops[position + count], route.days[position + count]


@helper
def insert(model: Model, route: Route, node: int, position: int) -> None:
    """Inserts the node so that it has this position, and brings the times up to date."""
    for later in range(route.size[0], position, -1):
        route.stops[later], route.days[later] = route.stops[later - 1], route.days[later - 1]
        route.first_departure[later] = route.first_departure[later - 1]
        route.last_beginning[later] = route.last_beginning[later - 1]
    for later in range(route.size[0] if route.latest.shape[1] > 1 else 0, position, -1):
        for state in range(route.latest.shape[1]):
            route.departure[later, state] = route.departure[later - 1, state]
            route.latest[later, state] = route.latest[later - 1, state]
    route.stops[position] = node
    route.size[0] += 1
    _mark(model, route, position, True)
    _update_departures(model, route, position)
    _update_latest(model, route, position)


@helper
def update_times(model: Model, route: Route) -> None:
    timing, sink, first = model.timing, len(model.prizes) - 1, 0
    for day in range(len(model.ready)):
        last = first + 1
        while route.stops[last] != sink:
            last += 1
        route.first_departure[first], route.last_beginning[first], route.last_beginning[last] = np.inf, -np.inf, -np.inf
        for state in range(len(timing.leaves_by)):
            route.departure[first, state] = model.ready[day, state]
            route.first_departure[first] = min(route.first_departure[first], model.ready[day, state])
            deadline = timing.leaves_by[state] - timing.service[sink]
            route.latest[last, state] = last_beginning(timing.windows, window_row(model, day, sink), deadline)
            route.last_beginning[last] = max(route.last_beginning[last], route.latest[last, state])
        _update_departures(model, route, first + 1)
        _update_latest(model, route, last - 1)
        first = last + 1


@helper
def first_late_position(route: Route) -> int:
    """The first position that cannot be reached in time, or the route's size if it is feasible."""
    position = 0
    while position < route.size[0] and route.first_departure[position] < np.inf:
        position += 1
    return position


@helper
def fits_with_breaks(model: Model, route: Route, node: int, position: int) -> bool:
    """Whether the breaks can still be taken if the node is inserted at this position."""
    timing, row = model.timing, window_row(model, route.days[position], node)
    to_node, from_node = model.times[route.stops[position - 1], node], model.times[node, route.stops[position]]
    for state in range(len(timing.leaves_by)):
        departure = route.departure[position - 1, state]
        for number in range(timing.first_transition[state], timing.first_transition[state + 1]):
            there = timing.transitions[number]
            if departure > there.departs_by:
                continue
            ready = max(departure + to_node + there.duration, there.ready_from)
            leaving = first_beginning(timing.windows, row, ready) + timing.service[node]
            for next_number in range(timing.first_transition[there.after], timing.first_transition[there.after + 1]):
                on = timing.transitions[next_number]
                ready = max(leaving + from_node + on.duration, on.ready_from)
                if leaving <= on.departs_by and ready <= route.latest[position, on.after]:
                    return True
    return False


@helper
def _update_departures(model: Model, route: Route, first: int) -> None:
    """From this position to the end of its day."""
    timing, states, day = model.timing, len(model.timing.leaves_by), route.days[first]
    for position in range(first, route.size[0]):
        if route.days[position] != day:
            return
        node = route.stops[position]
        time, row = model.times[route.stops[position - 1], node], window_row(model, day, node)
        if states == 1:
            ready = route.first_departure[position - 1] + time
            leaving = first_beginning(timing.windows, row, ready) + timing.service[node]
            route.first_departure[position] = leaving if leaving <= timing.leaves_by[0] else np.inf
            continue
        route.first_departure[position] = np.inf
        for state in range(states):
            route.departure[position, state] = np.inf
        for state in range(states):
            departure = route.departure[position - 1, state]
            for number in range(timing.first_transition[state], timing.first_transition[state + 1]):
                leg = timing.transitions[number]
                ready = max(departure + time + leg.duration, leg.ready_from)
                leaving = first_beginning(timing.windows, row, ready) + timing.service[node]
                if departure <= leg.departs_by and leaving <= timing.leaves_by[leg.after]:
                    route.departure[position, leg.after] = min(route.departure[position, leg.after], leaving)
                    route.first_departure[position] = min(route.first_departure[position], leaving)


@helper
def _update_latest(model: Model, route: Route, last: int) -> None:
    """From this position back to the first stop of its day."""
    timing, states, day = model.timing, len(model.timing.leaves_by), route.days[last]
    for position in range(last, 0, -1):
        node = route.stops[position]
        if not model.is_stop[node]:
            return
        time, row = model.times[node, route.stops[position + 1]], window_row(model, day, node)
        if states == 1:
            deadline = route.last_beginning[position + 1] - time - timing.service[node]
            route.last_beginning[position] = last_beginning(timing.windows, row, deadline)
            continue
        route.last_beginning[position] = -np.inf
        for state in range(states):
            leaves_by = -np.inf
            for number in range(timing.first_transition[state], timing.first_transition[state + 1]):
                leg = timing.transitions[number]
                ready_by = route.latest[position + 1, leg.after]
                if leg.ready_from <= ready_by:
                    leaves_by = max(leaves_by, min(ready_by - leg.duration - time, leg.departs_by))
            route.latest[position, state] = last_beginning(timing.windows, row, leaves_by - timing.service[node])
            route.last_beginning[position] = max(route.last_beginning[position], route.latest[position, state])
