"""The volume algorithm of Barahona and Anbil, which finds good multipliers for the walk relaxation."""

from typing import NamedTuple

import numpy as np

from pctsp.problem.arrays import Floats, Ints
from pctsp.solvers.kernel import FLOAT, FLOATS, INT, INTS, helper, kernel, record
from pctsp.solvers.priority.exact.walks import CODES, GRAPH, Codes, LayeredGraph, shortest, trace_walk
from pctsp.solvers.priority.params import VOLUME


class Pace(NamedTuple):
    step_factor: float
    share: float  # of each new walk in the running means
    steps: int  # so far


PACE = record(Pace, FLOAT, FLOAT, INT)


class Ascent(NamedTuple):
    """The state of the volume algorithm. The multipliers of the nodes come first, and then those of the cuts."""

    centre: Floats  # the best multipliers
    trial: Floats
    subgradient: Floats
    direction: Floats  # the running mean of the subgradients
    arcs: Floats  # by pair, the running mean of the walks, which tends to an LP solution
    places: Floats  # the same by place
    walk: Ints
    uses: Floats  # by pair, of `walk`; zero between steps
    tour: Ints  # the last walk that was a tour, or zeros


ASCENT = record(Ascent, FLOATS, FLOATS, FLOATS, FLOATS, FLOATS, FLOATS, INTS, FLOATS, INTS)


def new_ascent(size: int, prices: Floats) -> Ascent:
    trial, subgradient, direction = np.zeros((3, len(prices)))
    arcs, places, uses = np.zeros((3, size * size))
    walk, tour = np.zeros(size + 1, np.int64), np.zeros(size, np.int64)
    return Ascent(prices, trial, subgradient, direction, arcs, places, walk, uses, tour)


@helper
def _step(state: Ascent, reach: float) -> None:
    """Sets the trial multipliers, by a step along the direction that would raise the bound by `reach`."""
    nodes, squared_length = len(state.tour), 0.0
    for index in range(len(state.centre)):
        held_at_zero = index >= nodes and state.centre[index] == 0 and state.direction[index] < 0
        if not held_at_zero:
            squared_length += state.direction[index] ** 2
    length = reach / max(squared_length, VOLUME.least_squared_length)
    for index in range(len(state.centre)):
        moved = state.centre[index] + length * state.direction[index]
        state.trial[index] = moved if index < nodes else max(0.0, moved)


@helper
def _find_subgradient(graph: LayeredGraph, state: Ascent) -> bool:
    """Stores by how much the walk breaks each row. Returns whether it is a tour."""
    size, walk, subgradient = len(state.tour), state.walk, state.subgradient
    for node in range(size):
        subgradient[node] = -1
    for position in range(size):
        subgradient[walk[position]] += 1
        state.uses[walk[position] * size + walk[position + 1]] += 1
    for cut in range(len(graph.cut_most)):
        activity = -graph.cut_most[cut]
        for index in range(graph.cut_start[cut], graph.cut_start[cut + 1]):
            activity += state.uses[graph.cut_pairs[index]]
        subgradient[size + cut] = activity
    is_tour = True
    for position in range(size):
        state.uses[walk[position] * size + walk[position + 1]] = 0
        is_tour &= subgradient[position] == 0
    return is_tour


@helper
def _turn_direction(state: Ascent, share: float) -> bool:
    """Mixes the subgradient into the direction. Returns whether it agreed with the old direction."""
    agreement = 0.0
    for index in range(len(state.direction)):
        agreement += state.subgradient[index] * state.direction[index]
        state.direction[index] += share * (state.subgradient[index] - state.direction[index])
    return agreement >= 0


@kernel(GRAPH, CODES, ASCENT, PACE, FLOAT, FLOAT, INT)
def ascend(
    graph: LayeredGraph, legs: Codes, state: Ascent, pace: Pace, cutoff: float, goal: float, steps: int
) -> tuple[float, Pace]:
    """Improves the multipliers toward `goal`. Returns their bound, and the pace at which to go on."""
    size, walk = len(state.tour), state.walk
    factor, taken = pace.step_factor, pace.steps
    best, failures = -np.inf, 0
    weight, total_weight = 1.0, 0.0
    for index in range(len(state.arcs)):
        state.arcs[index] = state.places[index] = 0.0
    for step in range(steps):
        _step(state, factor * (goal - best) if step else 0.0)
        value = shortest(graph, legs, state.trial, False)
        if value == np.inf:
            return value, pace
        trace_walk(graph, walk)
        is_tour = _find_subgradient(graph, state)
        for position in range(size):
            state.arcs[walk[position] * size + walk[position + 1]] += weight
            state.places[position * size + walk[position]] += weight
            if is_tour:
                state.tour[position] = walk[position]
        total_weight += weight
        weight /= 1 - pace.share
        taken += 1
        agreed = _turn_direction(state, max(pace.share, 1 / taken))
        if value > best:
            best, failures = value, 0
            for index in range(len(state.centre)):
                state.centre[index] = state.trial[index]
            if agreed and step:
                factor = min(VOLUME.most_factor, factor * VOLUME.growth)
        else:
            failures += 1
            if failures % VOLUME.failures_to_shrink == 0:
                factor = max(VOLUME.least_factor, factor * VOLUME.shrinkage)
        if best > cutoff or best >= goal:
            break
    for index in range(len(state.arcs)):
        state.arcs[index] /= total_weight
        state.places[index] /= total_weight
    return best, Pace(factor, pace.share, taken)
