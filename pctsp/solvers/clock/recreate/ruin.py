"""Ruin: removes strings of stops around a random node, and proposes the nodes that could take their place."""

from pctsp.problem.arrays import Ints
from pctsp.solvers.clock.params import RECREATE
from pctsp.solvers.clock.recreate.insertion import Candidates, propose
from pctsp.solvers.clock.recreate.model import Model
from pctsp.solvers.clock.recreate.route import Route, first_late_position, remove, update_times
from pctsp.solvers.kernel import helper
from pctsp.solvers.local_search.random_numbers import below, uniform


@helper
def ruin(model: Model, route: Route, candidates: Candidates, rng: Ints) -> int:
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
        _remove_string(model, route, candidates, first, length)
    update_times(model, route)
    return seed


@helper
def make_room(model: Model, route: Route, candidates: Candidates, node: int, rng: Ints) -> None:
    """Removes a string of stops where the route is at a time at which the node is open."""
    time = model.opens[node] + uniform(rng) * (model.closes[node] - model.opens[node])
    position = 1
    while position < route.size[0] - 2 and route.first_departure[position] < time:
        position += 1
    if route.size[0] > 2:
        length = 1 + below(rng, min(RECREATE.longest_string // 2, route.size[0] - 2))
        first = min(max(1, position - below(rng, length)), route.size[0] - 1 - length)
        _remove_string(model, route, candidates, first, length)
        update_times(model, route)


@helper
def remove_late_stops(model: Model, route: Route, candidates: Candidates) -> None:
    """Removes stops until the route is feasible or empty. Removing one can delay the next, if a direct leg is slow."""
    position = first_late_position(route)
    while 2 < route.size[0] > position:
        _remove_string(model, route, candidates, min(position, route.size[0] - 2), 1)
        update_times(model, route)
        position = first_late_position(route)


@helper
def propose_others(model: Model, route: Route, candidates: Candidates, seed: int, everyone: bool, rng: Ints) -> None:
    """Proposes every node of a small problem. Of a large one: the required, the near, and a few at random."""
    stops = len(model.prizes) - 2
    for node in range(1, stops + 1):
        if everyone or stops <= RECREATE.all_candidates_up_to or model.required[node]:
            propose(route, candidates, node)
    if stops <= RECREATE.all_candidates_up_to:
        return
    propose(route, candidates, seed)
    for rank in range(model.near.shape[1]):
        propose(route, candidates, model.near[seed, rank])
    for position in range(route.size[0] - 1):
        for _ in range(RECREATE.candidates_per_stop):
            rank = int(model.near.shape[1] * uniform(rng) ** 3)
            propose(route, candidates, model.near[route.stops[position], rank])
    for _ in range(RECREATE.candidates_anywhere):
        propose(route, candidates, 1 + below(rng, stops))


@helper
def _nearest_position(model: Model, route: Route, node: int) -> int:
    nearest = 1
    for position in range(1, route.size[0] - 1):
        if route.stops[position] == node:
            return position
        if model.times[node, route.stops[position]] < model.times[node, route.stops[nearest]]:
            nearest = position
    return nearest


@helper
def _remove_string(model: Model, route: Route, candidates: Candidates, first: int, length: int) -> None:
    for position in range(first, first + length):
        route.visited[route.stops[position]] = False
        propose(route, candidates, route.stops[position])
    remove(model, route, first, length)
