"""Ruin: removes strings of stops around a random node."""

from pctsp.problem.arrays import Ints
from pctsp.solvers.clock.params import RECREATE
from pctsp.solvers.clock.recreate.model import Model
from pctsp.solvers.clock.recreate.resources import is_excess
from pctsp.solvers.clock.recreate.route import Route, first_late_position, remove, update_times
from pctsp.solvers.kernel import helper
from pctsp.solvers.local_search.random_numbers import below, uniform


@helper
def ruin(model: Model, route: Route, rng: Ints) -> int:
    """Returns the node around which it removed stops. Further strings come from other days, while there are any."""
    days = len(model.ready)
    seed = below(rng, len(model.prizes))
    if uniform(rng) < RECREATE.seed_on_route:
        seed = route.stops[below(rng, route.size[0])]
    strings, ruined_days = 1 + below(rng, RECREATE.most_strings), 0
    longest = RECREATE.longest_string if days == 1 else RECREATE.longest_string_over_days
    longest = (min(longest, route.size[0] - 2 * days) + strings - 1) // strings
    for string in range(strings):
        is_anywhere = string > 0 and uniform(rng) < RECREATE.string_anywhere
        ruined_days = 0 if ruined_days == (1 << days) - 1 else ruined_days
        centre = below(rng, route.size[0]) if is_anywhere else _nearest_position(model, route, seed, ruined_days)
        ruined_days |= 1 << route.days[centre]
        _remove_string(model, route, centre, 1 + below(rng, longest), rng)
    update_times(model, route)
    return seed


@helper
def make_room(model: Model, route: Route, node: int, rng: Ints) -> None:
    """Removes a string of stops where the route is at a time at which the node is open."""
    day = below(rng, len(model.ready))
    time = model.opens[day, node] + uniform(rng) * (model.closes[day, node] - model.opens[day, node])
    centre = 0
    for position in range(route.size[0] - 1):
        if route.days[position] == day and (centre == 0 or route.first_departure[position - 1] < time):
            centre = position
    _remove_string(model, route, centre, 1 + below(rng, RECREATE.longest_string // 2), rng)
    update_times(model, route)


@helper
def remove_late_stops(model: Model, route: Route) -> None:
    """Removes stops until no day with stops is late. Removing one can delay the next, if a direct leg is slow."""
    position = first_late_position(route)
    while position < route.size[0]:
        position -= not model.is_stop[route.stops[position]]
        if position < 0 or not model.is_stop[route.stops[position]]:
            return
        remove(model, route, position, 1)
        update_times(model, route)
        position = first_late_position(route)


@helper
def remove_excess(model: Model, route: Route) -> None:
    """Removes the optional stops that count toward a sum that is over its bound, from the last one back."""
    for position in range(route.size[0] - 2, 0, -1):
        if is_excess(model, route, position) and not model.required[route.stops[position]]:
            remove(model, route, position, 1)


@helper
def _nearest_position(model: Model, route: Route, node: int, ruined_days: int) -> int:
    """Of the stops on days whose bit is not set. It is 0 if they have none."""
    nearest = 0
    for position in range(1, route.size[0]):
        stop = route.stops[position]
        if not model.is_stop[stop] or ruined_days >> route.days[position] & 1:
            continue
        if stop == node:
            return position
        if nearest == 0 or model.times[node, stop] < model.times[node, route.stops[nearest]]:
            nearest = position
    return nearest


@helper
def _remove_string(model: Model, route: Route, centre: int, length: int, rng: Ints) -> None:
    """Removes up to `length` stops in a row, at or beside this position and within its day."""
    low = high = centre
    while low > 0 and route.days[low - 1] == route.days[centre]:
        low -= 1
    while high < route.size[0] - 1 and route.days[high + 1] == route.days[centre]:
        high += 1
    length = min(length, high - low - 1)
    remove(model, route, min(max(low + 1, centre - below(rng, length)), high - length), length)
