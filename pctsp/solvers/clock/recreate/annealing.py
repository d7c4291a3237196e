"""One run of simulated annealing, whose every step ruins the route and recreates it."""

import math
from typing import NamedTuple

import numpy as np

from pctsp.problem.arrays import Ints
from pctsp.solvers.clock.params import RECREATE
from pctsp.solvers.clock.recreate.insertion import (
    CANDIDATES,
    Candidates,
    Weights,
    best_place,
    drop_unprofitable,
    recreate,
)
from pctsp.solvers.clock.recreate.model import MODEL, Model
from pctsp.solvers.clock.recreate.resources import violation_of
from pctsp.solvers.clock.recreate.route import ROUTE, Route, first_late_position, insert, load, update_times
from pctsp.solvers.clock.recreate.ruin import make_room, remove_excess, remove_late_stops, ruin
from pctsp.solvers.kernel import INT, INTS, helper, kernel, record, struct
from pctsp.solvers.local_search.random_numbers import uniform


class Annealing:
    """The state of a run. A score is a route's value, plus prices on its time and on the rules that it breaks."""

    temperature: float
    cooling: float  # the factor on the temperature in each step
    steps_left: int
    steps: int
    feasible_steps: int  # after which the current route kept every rule
    violation_price: float
    time_price: float
    current_size: int
    current_score: float  # without the violation, whose price changes
    current_violation: float
    best_size: int  # 0 while no route of the run has kept every rule
    best_value: float
    best_score: float


class Search(NamedTuple):
    route: Route  # the one that is being changed
    candidates: Candidates
    current: Ints
    best: Ints  # of this run
    rng: Ints


SEARCH_STATE = record(Search, ROUTE, CANDIDATES, INTS, INTS, INTS)


@helper
def _judge(model: Model, route: Route) -> tuple[float, float, float]:
    """A route's value apart from a constant, its time in travel and service, and how far it breaks the rules."""
    if first_late_position(route) < route.size[0]:
        return np.inf, 0.0, 1.0
    value, time, violation = 0.0, 0.0, violation_of(model, route)
    for position in range(1, route.size[0]):
        if route.days[position] == route.days[position - 1]:
            before, node = route.stops[position - 1], route.stops[position]
            time += model.times[before, node] + model.timing.service[node]
            value += model.travel_weight * model.costs[before, node]
    for node in range(len(model.prizes)):
        value += 0.0 if route.visited[node] else model.prizes[node]
    for node in model.required_stops:
        violation += not route.visited[node]
    return value, time, violation


@helper
def _consider(model: Model, search: Search, state: Annealing) -> None:
    """Keeps the route if it is the run's best, and makes it the current one by the rule of Metropolis."""
    route = search.route
    value, time, violation = _judge(model, route)
    score = value + state.time_price * time
    if violation == 0 and (value < state.best_value or (value == state.best_value and score < state.best_score)):
        state.best_size, state.best_value, state.best_score = route.size[0], value, score
        for position in range(route.size[0]):
            search.best[position] = route.stops[position]
    worsening = score - state.current_score + state.violation_price * (violation - state.current_violation)
    if state.current_score == np.inf or worsening <= -state.temperature * math.log(1 - uniform(search.rng)):
        state.current_size, state.current_score, state.current_violation = route.size[0], score, violation
        for position in range(route.size[0]):
            search.current[position] = route.stops[position]


@helper
def _draw(weights: Weights, rng: Ints) -> None:
    weights.waiting = uniform(rng) ** 2
    weights.scarcity = 0.0 if uniform(rng) < 0.5 else RECREATE.scarcity_price * weights.usual_gain * uniform(rng)
    weights.squared = uniform(rng) < 0.5
    weights.noise = RECREATE.noise * uniform(rng)
    weights.optimism = 1.0 if uniform(rng) < 0.5 else 1 / (1 - uniform(rng))


@helper
def _force(model: Model, search: Search, weights: Weights, node: int) -> None:
    """Inserts a node whatever it costs, if need be after removing more stops."""
    route = search.route
    position, _ = best_place(model, route, node, weights, 0, np.inf)
    if not position:
        make_room(model, route, node, search.rng)
        position, _ = best_place(model, route, node, weights, 0, np.inf)
    if position:
        insert(model, route, node, position)


@helper
def _step(model: Model, search: Search, state: Annealing, weights: Weights) -> None:
    route, candidates, rng = search.route, search.candidates, search.rng
    _draw(weights, rng)
    load(model, route, search.current, state.current_size)
    seed = ruin(model, route, rng)
    if first_late_position(route) < route.size[0] and uniform(rng) < 0.5:
        remove_late_stops(model, route)  # otherwise an insertion may mend the route
    if not route.visited[seed] and uniform(rng) < RECREATE.forced_seed:
        _force(model, search, weights, seed)
    recreate(model, route, candidates, weights, rng)
    if model.travel_weight:
        drop_unprofitable(model, route)
    _consider(model, search, state)


@kernel(MODEL, SEARCH_STATE, struct(Annealing), INTS)
def begin(model: Model, search: Search, state: Annealing, stops: Ints) -> None:
    """Begins a run from these stops, less those that come too late or exceed a resource."""
    load(model, search.route, stops, len(stops))
    remove_excess(model, search.route)
    update_times(model, search.route)
    remove_late_stops(model, search.route)
    state.current_score, state.best_size, state.best_value, state.best_score = np.inf, 0, np.inf, np.inf
    state.steps = state.feasible_steps = 0
    _consider(model, search, state)


@kernel(MODEL, SEARCH_STATE, struct(Annealing), struct(Weights), INT, INT)
def anneal(model: Model, search: Search, state: Annealing, weights: Weights, work: int, steps: int) -> None:
    """Goes on until the run has no steps left, or has done about so much more work, or made so many more steps."""
    work_limit, last_step = weights.work + work, state.steps + min(steps, state.steps_left)
    while state.steps < last_step and weights.work < work_limit:
        _step(model, search, state, weights)
        state.temperature *= state.cooling
        state.steps_left -= 1
        state.steps += 1
        state.feasible_steps += state.current_violation == 0
        weights.work += 2 * len(model.prizes) + 30 * state.current_size
