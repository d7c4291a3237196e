"""Recreate: inserts nodes while any fits, in a noisy order of what each uses up for what it gains.

A narrow gap between two stops is screened against the nearest nodes, and a wide one against all nodes, in a loop that
the compiler vectorises. Screening sees only the span of a node's windows, and no breaks, so the node that it picks is
then checked exactly.
"""

from typing import NamedTuple

import numpy as np

from pctsp.problem.arrays import Floats, Ints
from pctsp.solvers.clock.params import RECREATE
from pctsp.solvers.clock.recreate.model import Model
from pctsp.solvers.clock.recreate.resources import ANY_DAY, has_room, is_needed, is_short, shortfall_met
from pctsp.solvers.clock.recreate.route import Route, fits_with_breaks, insert, remove, update_times, window_row
from pctsp.solvers.clock.timing import first_beginning
from pctsp.solvers.kernel import FLOATS, INTS, helper, inlined, record
from pctsp.solvers.local_search.random_numbers import below


class Weights:
    """What an insertion is judged by. The first five are drawn anew for each step."""

    waiting: float  # the share of the waiting that counts as time used
    scarcity: float  # the price of a whole resource
    squared: bool  # whether the gain is squared, which favours large prizes
    noise: float  # the most by which chance may lower a gain, as a share
    optimism: float  # a node is inserted where this multiple of its prize pays for the travel
    time: float  # the price of a unit of time
    usual_gain: float
    work: int  # counts about one for each node that is screened


class Candidates(NamedTuple):
    """One entry a node."""

    reluctance: Floats  # one over the gain; infinite for a node that is not to be inserted
    fixed_expense: Floats  # what the visit uses up wherever it is
    dearest_detour: Floats  # that still pays
    burden: Floats  # the expense at its best gap times the reluctance, when that gap was screened
    chance: Floats  # more random numbers than there are nodes, of which each step reads a stretch
    burden_bits: Ints  # the same memory as `burden`


CANDIDATES = record(Candidates, *[FLOATS] * 5, INTS)


class _Gap(NamedTuple):
    day: int
    before: int
    after: int
    departure: float
    deadline: float  # for the visit after the gap to begin
    time: float  # of the direct leg
    cost: float


class _Prices(NamedTuple):
    """Copies of some weights, which the compiler then need not read again for each node."""

    time: float
    waiting: float
    least_expense: float


def new_candidates(size: int, random: np.random.Generator) -> Candidates:
    reluctance, fixed_expense, dearest_detour, burden = np.zeros((4, size))
    chance = random.random(size + RECREATE.noise_stretches)
    return Candidates(reluctance, fixed_expense, dearest_detour, burden, chance, burden.view(np.int64))


@helper
def recreate(model: Model, route: Route, candidates: Candidates, weights: Weights, rng: Ints) -> None:
    """Inserts the nodes that fit and pay."""
    offset = below(rng, RECREATE.noise_stretches)
    overlooked = below(rng, RECREATE.blink_every)
    _appraise(model, route, candidates, weights, offset)
    _screen_all(model, route, candidates, weights, overlooked)
    is_fresh, was_short = True, is_short(model, route)
    while True:
        node = _least_burden(candidates)
        if not node:
            return
        position, expense = best_place(model, route, node, weights, overlooked, candidates.dearest_detour[node])
        if not position and not is_fresh:
            _screen_all(model, route, candidates, weights, overlooked)
            is_fresh = True
        elif position and expense * candidates.reluctance[node] > RECREATE.stale * candidates.burden[node]:
            candidates.burden[node] = expense * candidates.reluctance[node]
        else:
            candidates.reluctance[node] = candidates.burden[node] = np.inf
            if not position:
                continue
            insert(model, route, node, position)
            is_fresh = was_short and not is_short(model, route)
            if is_fresh:
                was_short = False
                _appraise(model, route, candidates, weights, offset)
                _screen_all(model, route, candidates, weights, overlooked)
            else:
                _screen(model, route, candidates, weights, position)
                _screen(model, route, candidates, weights, position + 1)
        weights.work += len(model.prizes) + 10 * route.size[0]


@helper
def best_place(
    model: Model, route: Route, node: int, weights: Weights, overlooked: int, dearest_detour: float
) -> tuple[int, float]:
    """The position at which the node uses up least, and that expense. The position is 0 where it fits nowhere.

    A day whose lower bounds need the node comes before any other.
    """
    best, least, most_met, service = 0, np.inf, 0.0, model.timing.service[node]
    fixed_expense = weights.time * service + weights.scarcity * model.scarcity[node]
    day, met, is_allowed = -1, 0.0, False
    for position in range(1, route.size[0]):
        if route.days[position] != day:
            day = route.days[position]
            met, is_allowed = shortfall_met(model, route, node, day), has_room(model, route, node, day)
        if not is_allowed or met < most_met:
            continue
        before, after = route.stops[position - 1], route.stops[position]
        to_node, from_node = model.times_to[node, before], model.times[node, after]
        arrival = route.first_departure[position - 1] + to_node
        begin = first_beginning(model.timing.windows, window_row(model, day, node), arrival)
        if begin + service + from_node > route.last_beginning[position] or position == overlooked:
            continue
        time, cost = _direct_leg(model, before, after)
        detour = model.travel_weight * (model.costs_to[node, before] + model.costs[node, after] - cost)
        added_time = to_node + from_node - time + weights.waiting * (begin - arrival)
        expense = _expense(weights, fixed_expense + weights.time * added_time + detour)
        if (expense >= least and met == most_met) or detour >= dearest_detour:
            continue
        if route.latest.shape[1] == 1 or fits_with_breaks(model, route, node, position):
            best, least, most_met = position, expense, met
    return best, least


@helper
def drop_unprofitable(model: Model, route: Route) -> None:
    """Removes the stops whose travel costs more than they pay, where no rule needs them."""
    size, position = route.size[0], 1
    while position < route.size[0] - 1:
        before, node, after = route.stops[position - 1], route.stops[position], route.stops[position + 1]
        if not model.is_stop[node]:
            position += 1
            continue
        saving = model.costs[before, node] + model.costs[node, after] - model.costs[before, after]
        detour = model.times[before, node] + model.timing.service[node] + model.times[node, after]
        is_loss = model.travel_weight * saving > model.prizes[node] and model.times[before, after] <= detour
        if is_loss and not model.required[node] and not is_needed(model, route, position):
            remove(model, route, position, 1)
            position = max(1, position - 1)
        else:
            position += 1
    if route.size[0] < size:
        update_times(model, route)


@helper
def _appraise(model: Model, route: Route, candidates: Candidates, weights: Weights, offset: int) -> None:
    """Sets what each node is worth in this step."""
    gains, chances, scale = candidates.reluctance, candidates.chance[offset:], 1 / weights.usual_gain
    optimism, noise, squared = weights.optimism, weights.noise, weights.squared
    for node in range(len(gains)):
        gains[node], candidates.dearest_detour[node] = scale * model.prizes[node], optimism * model.prizes[node]
    for node in range(len(gains) if is_short(model, route) else 0):
        met = 0.0
        for day in range(len(model.ready)):
            met = max(met, shortfall_met(model, route, node, day))
        if met > 0:
            gains[node], candidates.dearest_detour[node] = gains[node] + met, np.inf
    for node in range(len(gains)):
        gain = gains[node] * (gains[node] if squared else 1.0) * (1 - noise * chances[node])
        candidates.reluctance[node] = 1 / (gain + RECREATE.least_gain)
    for node in model.required_stops:
        candidates.reluctance[node] = (RECREATE.least_gain + chances[node] ** 8) / RECREATE.required_gain
        candidates.dearest_detour[node] = np.inf
    for position in range(route.size[0]):
        candidates.reluctance[route.stops[position]] = np.inf
    time_price, scarcity_price = weights.time, weights.scarcity
    for node in range(len(gains)):
        candidates.fixed_expense[node] = time_price * model.timing.service[node] + scarcity_price * model.scarcity[node]
    weights.work += 3 * len(gains)


@helper
def _screen_all(model: Model, route: Route, candidates: Candidates, weights: Weights, overlooked: int) -> None:
    for node in range(len(model.prizes)):
        candidates.burden[node] = np.inf
    for node in range(len(model.prizes) if len(model.most) else 0):
        if not has_room(model, route, node, ANY_DAY):
            candidates.reluctance[node] = np.inf
    for position in range(1, route.size[0]):
        if position != overlooked:
            _screen(model, route, candidates, weights, position)


@inlined
def _screen(model: Model, route: Route, candidates: Candidates, weights: Weights, position: int) -> None:
    """Lowers the burden of each node that may fit into the gap before this position."""
    before, after = route.stops[position - 1], route.stops[position]
    departure, deadline = route.first_departure[position - 1], route.last_beginning[position]
    time, cost = _direct_leg(model, before, after)
    gap = _Gap(route.days[position], before, after, departure, deadline, time, cost)
    prices = _Prices(weights.time, weights.waiting, RECREATE.least_expense * weights.usual_gain)
    if deadline - departure >= model.near_times[before, -1]:
        for node in range(len(model.prizes)):
            _screen_node(model, candidates, gap, prices, node)
        weights.work += len(model.prizes)
        return
    rank = 0
    while model.near_times[before, rank] <= deadline - departure:
        _screen_node(model, candidates, gap, prices, model.near[before, rank])
        rank += 1
    weights.work += 4 * rank + 10


@inlined
def _screen_node(model: Model, candidates: Candidates, gap: _Gap, prices: _Prices, node: int) -> None:
    to_node, from_node = model.times[gap.before, node], model.times_to[gap.after, node]
    arrival = gap.departure + to_node
    begin = arrival if arrival > model.opens[gap.day, node] else model.opens[gap.day, node]
    detour = model.travel_weight * (model.costs[gap.before, node] + model.costs_to[gap.after, node] - gap.cost)
    added_time = to_node + from_node - gap.time + prices.waiting * (begin - arrival)
    expense = candidates.fixed_expense[node] + prices.time * added_time + detour
    burden = (prices.least_expense + (expense if expense > 0 else 0.0)) * candidates.reluctance[node]
    fits = (begin <= model.closes[gap.day, node]) & (begin + model.timing.service[node] + from_node <= gap.deadline)
    is_better = fits & (detour < candidates.dearest_detour[node]) & (burden < candidates.burden[node])
    candidates.burden[node] = burden if is_better else candidates.burden[node]


@inlined
def _least_burden(candidates: Candidates) -> int:
    """The node with the least burden, or 0 if all are infinite.

    Positive floats are ordered as their bits are, and the compiler vectorises the minimum of integers only.
    """
    bits = candidates.burden_bits
    least = bits[0]
    for node in range(len(bits)):
        least = min(least, bits[node])
    node = 0
    while bits[node] != least:
        node += 1
    return node


@inlined
def _direct_leg(model: Model, before: int, after: int) -> tuple[float, float]:
    """The time and the cost that an insertion saves. A missing connection counts as none."""
    time = model.times[before, after]
    return (time, model.costs[before, after]) if time < np.inf else (0.0, 0.0)


@inlined
def _expense(weights: Weights, amount: float) -> float:
    """An expense stays positive where a detour is shorter than the direct leg, so that a gain can still divide it."""
    return RECREATE.least_expense * weights.usual_gain + max(amount, 0.0)
