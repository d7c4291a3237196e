"""Recreate: inserts nodes while any fits, in a noisy order of what each gains for what it uses up."""

from typing import NamedTuple

import numpy as np

from pctsp.problem.arrays import Floats, Ints, Mask
from pctsp.solvers.clock.params import RECREATE
from pctsp.solvers.clock.recreate.model import Model
from pctsp.solvers.clock.recreate.route import Route, fits_with_breaks, insert, remove, update_times
from pctsp.solvers.clock.timing import first_beginning
from pctsp.solvers.kernel import FLOATS, INTS, MASK, helper, inlined, record
from pctsp.solvers.local_search.random_numbers import below, uniform


class Weights:
    """What an insertion is judged by. The first four are drawn anew for each step."""

    waiting: float  # the share of the waiting that counts as time used
    scarcity: float  # the price of a whole resource
    exponent: float  # of the gain in a priority
    optimism: float  # a node is inserted where this multiple of its prize pays for the travel
    time: float  # the price of a unit of time
    usual_gain: float
    work: int  # places tried so far


class Candidates(NamedTuple):
    """The nodes that may be inserted, in the first `count[0]` places of each array."""

    nodes: Ints
    count: Ints
    listed: Mask  # by node
    appeal: Floats  # the numerator of a priority
    priority: Floats  # at least that of the node's best place


CANDIDATES = record(Candidates, INTS, INTS, MASK, FLOATS, FLOATS)


def new_candidates(size: int) -> Candidates:
    nodes, count = np.zeros(size, dtype=np.int64), np.zeros(1, dtype=np.int64)
    return Candidates(nodes, count, np.zeros(size, dtype=bool), np.zeros(size), np.zeros(size))


@inlined
def propose(route: Route, candidates: Candidates, node: int) -> None:
    if not route.visited[node] and not candidates.listed[node]:
        candidates.listed[node] = True
        candidates.nodes[candidates.count[0]] = node
        candidates.count[0] += 1


@helper
def recreate(model: Model, route: Route, candidates: Candidates, weights: Weights, rng: Ints) -> None:
    """Inserts the proposed nodes that fit and pay, and empties the list."""
    count = _rank(model, route, candidates, weights, rng)
    is_greedy = uniform(rng) < RECREATE.greedy
    while count:
        best = 0
        for number in range(1, count):
            if candidates.priority[number] > candidates.priority[best]:
                best = number
        node, promised = candidates.nodes[best], candidates.priority[best]
        position, expense = best_place(model, route, node, weights, rng)
        if position and is_greedy and candidates.appeal[best] / expense < RECREATE.stale * promised:
            candidates.priority[best] = candidates.appeal[best] / expense
            continue
        count -= 1
        candidates.nodes[best], candidates.appeal[best] = candidates.nodes[count], candidates.appeal[count]
        candidates.priority[best] = candidates.priority[count]
        if position and _pays(model, route, node, position, weights):
            insert(model, route, node, position)
            if is_greedy:
                _offer_new_places(model, route, candidates, count, position, weights)


@helper
def best_place(model: Model, route: Route, node: int, weights: Weights, rng: Ints) -> tuple[int, float]:
    """The position at which the node uses up least, and that expense. The position is 0 where it fits nowhere."""
    best, least = 0, np.inf
    for entry in range(model.first_amount[node], model.first_amount[node + 1]):
        resource = model.resource_of[entry]
        if route.sums[resource] + model.amounts[entry] > model.most[resource]:
            return best, least
    first_end, closes = model.opens[node] + model.timing.service[node], model.closes[node]
    overlooked = below(rng, RECREATE.blink_every)
    for position in range(1, route.size[0]):
        if route.first_departure[position - 1] > closes:
            break
        if route.last_beginning[position] >= first_end and position != overlooked:
            expense = _expense(model, route, node, position, weights)
            if expense < least and (route.latest.shape[1] == 1 or fits_with_breaks(model, route, node, position)):
                best, least = position, expense
    weights.work += route.size[0]
    return best, least


@helper
def drop_unprofitable(model: Model, route: Route) -> None:
    """Removes the stops whose travel costs more than they pay, where no rule needs them."""
    size, position = route.size[0], 1
    while position < route.size[0] - 1:
        before, node, after = route.stops[position - 1], route.stops[position], route.stops[position + 1]
        saving = model.costs[before, node] + model.costs[node, after] - model.costs[before, after]
        detour = model.times[before, node] + model.timing.service[node] + model.times[node, after]
        is_loss = model.travel_weight * saving > model.prizes[node] and model.times[before, after] <= detour
        if is_loss and not model.required[node] and not _is_needed(model, route, node):
            remove(model, route, position, 1)
            position = max(1, position - 1)
        else:
            position += 1
    if route.size[0] < size:
        update_times(model, route)


@helper
def _rank(model: Model, route: Route, candidates: Candidates, weights: Weights, rng: Ints) -> int:
    """Gives each proposed node its priority, and keeps those that fit. Returns their number."""
    count = 0
    for number in range(candidates.count[0]):
        node = candidates.nodes[number]
        candidates.listed[node] = False
        gain = model.prizes[node] / weights.usual_gain + _shortfall_met(model, route, node)
        if route.visited[node] or (gain == 0 and not model.required[node] and uniform(rng) > RECREATE.idle_stop):
            continue
        position, expense = best_place(model, route, node, weights, rng)
        if not position:
            continue
        appeal = (gain * gain if weights.exponent == 2 else gain) * (1 - RECREATE.noise * uniform(rng))
        if model.required[node]:
            appeal = RECREATE.required_appeal * (uniform(rng) + 1e-3) * expense
        candidates.nodes[count], candidates.appeal[count], candidates.priority[count] = node, appeal, appeal / expense
        count += 1
    candidates.count[0] = 0
    return count


@helper
def _offer_new_places(
    model: Model, route: Route, candidates: Candidates, count: int, position: int, weights: Weights
) -> None:
    """Raises the priorities of the candidates that do better beside the stop at this position."""
    for number in range(count):
        node = candidates.nodes[number]
        before, after = (
            _expense(model, route, node, position, weights),
            _expense(model, route, node, position + 1, weights),
        )
        candidates.priority[number] = max(candidates.priority[number], candidates.appeal[number] / min(before, after))
    weights.work += 2 * count


@inlined
def _expense(model: Model, route: Route, node: int, position: int, weights: Weights) -> float:
    """What the insertion uses up of travel, time and resources. It is infinite if a window would be missed."""
    before, after, service = route.stops[position - 1], route.stops[position], model.timing.service[node]
    to_node, from_node = model.times_to[node, before], model.times[node, after]
    arrival = route.first_departure[position - 1] + to_node
    if arrival + service + from_node > route.last_beginning[position]:
        return np.inf
    begin = first_beginning(model.timing.windows, node, arrival)
    if begin + service + from_node > route.last_beginning[position]:
        return np.inf
    added_time = to_node + service + from_node - model.times[before, after] + weights.waiting * (begin - arrival)
    expense = weights.time * added_time + weights.scarcity * model.scarcity[node]
    if model.travel_weight:
        expense += model.costs_to[node, before] + model.costs[node, after] - model.costs[before, after]
    # Where a detour is shorter than the direct leg, the expense stays positive, so that it can divide a gain.
    floor = RECREATE.least_expense * weights.usual_gain
    return floor + expense if expense > 0 else floor / (1 + min(-expense / floor, 1e9))


@helper
def _pays(model: Model, route: Route, node: int, position: int, weights: Weights) -> bool:
    before, after = route.stops[position - 1], route.stops[position]
    detour = model.costs[before, node] + model.costs[node, after] - model.costs[before, after]
    if model.required[node] or _shortfall_met(model, route, node) > 0 or detour < 0:
        return True
    return weights.optimism * model.prizes[node] > model.travel_weight * detour


@inlined
def _shortfall_met(model: Model, route: Route, node: int) -> float:
    """How much a visit would add toward the resources' lower bounds, in usual amounts."""
    met = 0.0
    for entry in range(model.first_amount[node], model.first_amount[node + 1]):
        resource = model.resource_of[entry]
        shortfall = max(0.0, model.least[resource] - route.sums[resource])
        met += min(shortfall, model.amounts[entry]) / model.usual_amounts[resource]
    return met


@inlined
def _is_needed(model: Model, route: Route, node: int) -> bool:
    for entry in range(model.first_amount[node], model.first_amount[node + 1]):
        resource = model.resource_of[entry]
        if model.least[resource] > 0 and route.sums[resource] - model.amounts[entry] < model.least[resource]:
            return True
    return False
