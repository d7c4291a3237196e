"""A route with each stop's earliest departure and latest beginning, so that an insertion is checked at once."""

from typing import NamedTuple

import numpy as np

from pctsp.problem.arrays import Floats, Ints, Mask
from pctsp.solvers.clock.recreate.model import Model
from pctsp.solvers.clock.timing import first_beginning, last_beginning
from pctsp.solvers.kernel import FLOAT_TABLE, FLOATS, INTS, MASK, helper, inlined, record


class Route(NamedTuple):
    stops: Ints  # from node 0 to the sink
    size: Ints  # one entry: how many of `stops` are in use
    visited: Mask
    departure: Floats  # [position, state of the breaks], infinite where that cannot be
    latest: Floats  # [position, state]: the latest beginning from which the rest of the day can be kept
    first_departure: Floats  # over all states
    last_beginning: Floats  # over all states
    sums: Floats  # of each resource


ROUTE = record(Route, INTS, INTS, MASK, FLOAT_TABLE, FLOAT_TABLE, FLOATS, FLOATS, FLOATS)


def new_route(model: Model) -> Route:
    size, states = len(model.prizes), len(model.timing.leaves_by)
    (departure, latest), (first, last) = np.zeros((2, size, states)), np.zeros((2, size))
    visited, sums = np.zeros(size, dtype=bool), np.zeros(len(model.most))
    return Route(
        np.zeros(size, dtype=np.int64), np.zeros(1, dtype=np.int64), visited, departure, latest, first, last, sums
    )


@helper
def load(model: Model, route: Route, stops: Ints, size: int) -> None:
    """Makes these stops the route. Its times are left to `update_times`."""
    for position in range(route.size[0]):
        route.visited[route.stops[position]] = False
    for resource in range(len(route.sums)):
        route.sums[resource] = 0.0
    route.size[0] = size
    for position in range(size):
        route.stops[position] = stops[position]
        mark(model, route, stops[position], True)


@inlined
def mark(model: Model, route: Route, node: int, visited: bool) -> None:
    route.visited[node] = visited
    for entry in range(model.first_amount[node], model.first_amount[node + 1]):
        route.sums[model.resource_of[entry]] += model.amounts[entry] if visited else -model.amounts[entry]


@helper
def remove(model: Model, route: Route, first: int, count: int) -> None:
    """Removes `count` stops from position `first` on. The times are left to `update_times`."""
    for position in range(first, first + count):
        mark(model, route, route.stops[position], False)
    route.size[0] -= count
    for position in range(first, route.size[0]):
        route.stops[position] = route.stops[position + count]


@helper
def insert(model: Model, route: Route, node: int, position: int) -> None:
    """Inserts the node so that it has this position, and brings the times up to date."""
    for later in range(route.size[0], position, -1):
        route.stops[later] = route.stops[later - 1]
        route.last_beginning[later] = route.last_beginning[later - 1]
        for state in range(route.latest.shape[1]):
            route.latest[later, state] = route.latest[later - 1, state]
    route.stops[position] = node
    route.size[0] += 1
    mark(model, route, node, True)
    _update_departures(model, route, position)
    _update_latest(model, route, position)


@helper
def update_times(model: Model, route: Route) -> None:
    timing, last = model.timing, route.size[0] - 1
    sink = route.stops[last]
    route.first_departure[0], route.last_beginning[last] = model.start_time, -np.inf
    for state in range(len(timing.leaves_by)):
        route.departure[0, state] = np.inf if state else model.start_time
        route.latest[last, state] = last_beginning(timing.windows, sink, timing.leaves_by[state] - timing.service[sink])
        route.last_beginning[last] = max(route.last_beginning[last], route.latest[last, state])
    _update_departures(model, route, 1)
    _update_latest(model, route, last - 1)


@helper
def first_late_position(route: Route) -> int:
    """The first position whose stop cannot be reached in time, or the route's size if it is feasible."""
    position = 1
    while position < route.size[0] and route.first_departure[position] < np.inf:
        position += 1
    return position


@helper
def fits_with_breaks(model: Model, route: Route, node: int, position: int) -> bool:
    """Whether the breaks can still be taken if the node is inserted at this position."""
    timing = model.timing
    to_node, from_node = model.times[route.stops[position - 1], node], model.times[node, route.stops[position]]
    for state in range(len(timing.leaves_by)):
        departure = route.departure[position - 1, state]
        for number in range(timing.first_transition[state], timing.first_transition[state + 1]):
            there = timing.transitions[number]
            if departure > there.departs_by:
                continue
            ready = max(departure + to_node + there.duration, there.ready_from)
            leaving = first_beginning(timing.windows, node, ready) + timing.service[node]
            for next_number in range(timing.first_transition[there.after], timing.first_transition[there.after + 1]):
                on = timing.transitions[next_number]
                ready = max(leaving + from_node + on.duration, on.ready_from)
                if leaving <= on.departs_by and ready <= route.latest[position, on.after]:
                    return True
    return False


@helper
def _update_departures(model: Model, route: Route, first: int) -> None:
    timing, states = model.timing, len(model.timing.leaves_by)
    for position in range(first, route.size[0]):
        node = route.stops[position]
        time = model.times[route.stops[position - 1], node]
        if states == 1:
            ready = route.first_departure[position - 1] + time
            leaving = first_beginning(timing.windows, node, ready) + timing.service[node]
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
                leaving = first_beginning(timing.windows, node, ready) + timing.service[node]
                if departure <= leg.departs_by and leaving <= timing.leaves_by[leg.after]:
                    route.departure[position, leg.after] = min(route.departure[position, leg.after], leaving)
                    route.first_departure[position] = min(route.first_departure[position], leaving)


@helper
def _update_latest(model: Model, route: Route, last: int) -> None:
    timing, states = model.timing, len(model.timing.leaves_by)
    for position in range(last, 0, -1):
        node = route.stops[position]
        time = model.times[node, route.stops[position + 1]]
        if states == 1:
            deadline = route.last_beginning[position + 1] - time - timing.service[node]
            route.last_beginning[position] = last_beginning(timing.windows, node, deadline)
            continue
        route.last_beginning[position] = -np.inf
        for state in range(states):
            leaves_by = -np.inf
            for number in range(timing.first_transition[state], timing.first_transition[state + 1]):
                leg = timing.transitions[number]
                ready_by = route.latest[position + 1, leg.after]
                if leg.ready_from <= ready_by:
                    leaves_by = max(leaves_by, min(ready_by - leg.duration - time, leg.departs_by))
            route.latest[position, state] = last_beginning(timing.windows, node, leaves_by - timing.service[node])
            route.last_beginning[position] = max(route.last_beginning[position], route.latest[position, state])
