"""Ruin: removes strings of stops around a random node."""

from pctsp.problem.arrays import Ints
from pctsp.solvers.clock.params import RECREATE
from pctsp.solvers.clock.recreate.model import Model
from pctsp.solvers.clock.recreate.route import Route, first_late_position, remove, update_times
from pctsp.solvers.kernel import helper
from pctsp.solvers.local_search.random_numbers import below, uniform


@helper
def ruin(model: Model, route: Route, rng: Ints) -> int:
    """Returns the node around which it removed stops."""
    seed = 1 + below(rng, len(model.prizes) - 2)
    if route.size[0] > 2 and uniform(rng) < RECREATE.seed_on_route:
        seed = route.stops[1 + below(rng, route.size[0] - 2)]
    strings = 1 + below(rng, RECREATE.most_strings)
    for string in range(strings):
        if route.size[0] == 2:
            break
        is_anywhere = string > 0 and uniform(rng) < RECREATE.string_anywhere
        centre = 1 + below(rng, route.size[0] - 2) if is_anywhere else _nearest_position(model, route, seed)
        longest = min(RECREATE.longest_string, route.size[0] - 2)
        length = 1 + below(rng, (longest + strings - 1) // strings)
        first = min(max(1, centre - below(rng, length)), route.size[0] - 1 - length)
        remove(model, route, first, length)
    update_times(model, route)
    return seed


@helper
def make_room(model: Model, route: Route, node: int, rng: Ints) -> None:
    """Removes a string of stops where the route is at a time at which the node is open."""
    time = model.opens[node] + uniform(rng) * (model.closes[node] - model.opens[node])
    position = 1
    while position < route.size[0] - 2 and route.first_departure[position] < time:
        position += 1
    if route.size[0] > 2:
        length = 1 + below(rng, min(RECREATE.longest_string // 2, route.size[0] - 2))
        first = min(max(1, position - below(rng, length)), route.size[0] - 1 - length)
        remove(model, route, first, length)
        update_times(model, route)


@helper
def remove_late_stops(model: Model, route: Route) -> None:
    """Removes stops until the route is feasible or empty. Removing one can delay the next, if a direct leg is slow."""
    position = first_late_position(route)
    while 2 < route.size[0] > position:
        remove(model, route, min(position, route.size[0] - 2), 1)
        update_times(model, route)
        position = first_late_position(route)


@helper
def _nearest_position(model: Model, route: Route, node: int) -> int:
    nearest = 1
    for position in range(1, route.size[0] - 1):
        if route.stops[position] == node:
            return position
        if model.times[node, route.stops[position]] < model.times[node, route.stops[nearest]]:
            nearest = position
    return nearest
