"""The relaxation for dense prizes: a walk through the layers of positions, with all else moved into its prices.

The walk takes one leg a position and never turns straight back. That each node is visited once, and the cuts, are
priced by Lagrange multipliers. With the best multipliers this is at least as strong as the LP of `tfr` with those cuts,
and a shortest walk takes one pass over the legs.
"""

from typing import NamedTuple

import numpy as np
from numba import types
from numpy.typing import NDArray

from pctsp.problem.arrays import Floats, Ints, Mask
from pctsp.solvers.kernel import (
    BOOL,
    COSTS,
    FLOAT,
    FLOAT_TABLE,
    FLOATS,
    INT,
    INT_TABLE,
    INTS,
    MASK,
    helper,
    kernel,
    record,
)
from pctsp.solvers.normal import PriorityProblem

Codes = NDArray[np.uint32]
CODES = types.uint32[::1]  # a leg is its position << 20 | its head << 10 | its tail, and legs are in that order


class Network(NamedTuple):
    """The problem, the cuts as `sum of x over pairs <= most`, and scratch space."""

    costs: Floats
    extras: Floats  # [position, node], to position n
    cut_start: Ints
    pairs: Ints  # tail * n + head
    most: Floats
    priced: Floats  # flat, by pair
    labels: Floats  # [position * n + node]: the two best values onward to there, then the two best backward
    links: Ints  # and the neighbours by which they come
    walk: Ints
    used: Floats  # flat, by pair


NETWORK = record(Network, COSTS, FLOAT_TABLE, INTS, INTS, FLOATS, FLOATS, FLOAT_TABLE, INT_TABLE, INTS, FLOATS)


class Ascent(NamedTuple):
    """The state of the volume algorithm (Barahona and Anbil). Multipliers are for the nodes, then the cuts."""

    centre: Floats
    trial: Floats
    slope: Floats
    direction: Floats
    arcs: Floats  # the running mean of the walks, which tends to an LP solution
    places: Floats
    pace: Floats  # the step factor, the share of each new walk in the means, and the steps so far


ASCENT = record(Ascent, FLOATS, FLOATS, FLOATS, FLOATS, FLOATS, FLOATS, FLOATS)


def new_network(problem: PriorityProblem, pairs: list[Ints], most: list[float]) -> Network:
    size = problem.size
    return Network(
        costs=problem.costs,
        extras=np.vstack((problem.extras, np.zeros(size))),
        cut_start=np.cumsum([0, *map(len, pairs)]),
        pairs=np.concatenate([np.zeros(0, np.int64), *pairs]),
        most=np.array(most, float),
        priced=np.zeros(size * size),
        labels=np.zeros((size * (size + 1), 4)),
        links=np.zeros((size * (size + 1), 4), np.int64),
        walk=np.zeros(size + 1, np.int64),
        used=np.zeros(size * size),
    )


def new_ascent(size: int, prices: Floats, share: float) -> Ascent:
    trial, slope, direction = np.zeros((3, len(prices)))
    return Ascent(prices, trial, slope, direction, np.zeros(size**2), np.zeros(size**2), np.array([0.1, share, 0]))


@helper
def _label_onward(net: Network, legs: Codes) -> None:
    """The hot loop. A place's legs are adjacent, so its labels stay in registers; unsigned indices need no checks."""
    size, labels, links, priced = np.uint64(len(net.costs)), net.labels, net.links, net.priced
    index, end, one = np.uint64(0), np.uint64(len(legs)), np.uint64(1)
    while index < end:
        group = legs[index] >> 10
        position, head = np.uint64(group >> 10), np.uint64(group & 1023)
        layer, goal = (position - one) * size, np.int64(head)
        best, second, by, second_by = np.inf, np.inf, np.int64(-1), np.int64(-1)
        while index < end and legs[index] >> 10 == group:
            tail = np.uint64(legs[index] & 1023)
            value = labels[layer + tail, np.uint64(links[layer + tail, 0] == goal)] + priced[tail * size + head]
            origin = np.int64(tail)
            second_by = by if value < best else origin if value < second else second_by
            by = origin if value < best else by
            best, second = min(best, value), min(second, max(best, value))
            index += one
        target, extra = position * size + head, net.extras[position, head]
        labels[target, 0], labels[target, 1] = best - extra, second - extra
        links[target, 0], links[target, 1] = by, second_by


@helper
def _label_backward(net: Network, legs: Codes) -> None:
    size, labels, links = len(net.costs), net.labels, net.links
    for index in range(len(legs) - 1, -1, -1):
        code = np.int64(legs[index])
        position, head, tail = code >> 20, code >> 10 & 1023, code & 1023
        source, target = position * size + head, (position - 1) * size + tail
        value = labels[source, 2 + (links[source, 2] == tail)]
        value += net.priced[tail * size + head] - net.extras[position, head]
        if value < labels[target, 2]:
            labels[target, 3], links[target, 3] = labels[target, 2], links[target, 2]
            labels[target, 2], links[target, 2] = value, head
        elif value < labels[target, 3]:
            labels[target, 3], links[target, 3] = value, head


@kernel(NETWORK, CODES, FLOATS, BOOL)
def shortest(net: Network, legs: Codes, prices: Floats, backward: bool) -> float:
    """Labels every place with its two best values by different neighbours, and returns the bound."""
    size, labels, links, side = len(net.costs), net.labels, net.links, 2 * backward
    bound = 0.0
    for node in range(size):
        bound -= prices[node]
        for other in range(size):
            net.priced[node * size + other] = net.costs[node, other] + prices[other]
    for cut in range(len(net.most)):
        price = prices[size + cut]
        if price > 0:
            bound -= price * net.most[cut]
            for index in range(net.cut_start[cut], net.cut_start[cut + 1]):
                net.priced[net.pairs[index]] += price
    for place in range(len(labels)):
        labels[place, side], labels[place, side + 1], links[place, side] = np.inf, np.inf, -1
    labels[size * size * backward, side] = 0.0
    if backward:
        _label_backward(net, legs)
    else:
        _label_onward(net, legs)
    return bound + labels[0 if backward else size * size, side]


@kernel(NETWORK, CODES, ASCENT, FLOAT, FLOAT, INT, INT_TABLE)
def ascend(net: Network, legs: Codes, state: Ascent, cutoff: float, goal: float, steps: int, tour: Ints) -> float:
    """Improves the multipliers toward `goal`, and returns their bound. `tour` gets the last walk that was a tour."""
    size, walk, slope, direction = len(net.costs), net.walk, state.slope, state.direction
    best, failures, weight, total = -np.inf, 0, 1.0, 0.0
    for index in range(len(state.arcs)):
        state.arcs[index] = state.places[index] = 0.0
    for step in range(steps):
        length = 1e-9
        for index in range(len(slope)):
            idle = index >= size and state.centre[index] == 0 and direction[index] < 0
            length += 0 if idle else direction[index] ** 2
        stride = state.pace[0] * (goal - best) / max(length, 0.01) if step else 0.0
        for index in range(len(slope)):
            moved = state.centre[index] + stride * direction[index]
            state.trial[index] = moved if index < size else max(0.0, moved)
        value = shortest(net, legs, state.trial, False)
        if value == np.inf:
            return value

        walk[size], following = 0, -1
        for position in range(size, 0, -1):
            place = position * size + walk[position]
            following, walk[position - 1] = walk[position], net.links[place, int(net.links[place, 0] == following)]
        for node in range(size):
            slope[node] = -1
        for position in range(size):
            slope[walk[position]] += 1
            net.used[walk[position] * size + walk[position + 1]] += 1
            state.arcs[walk[position] * size + walk[position + 1]] += weight
            state.places[position * size + walk[position]] += weight
        total, weight = total + weight, weight / (1 - state.pace[1])
        for cut in range(len(net.most)):
            activity = -net.most[cut]
            for index in range(net.cut_start[cut], net.cut_start[cut + 1]):
                activity += net.used[net.pairs[index]]
            slope[size + cut] = activity
        repeats = 0.0
        for position in range(size):
            net.used[walk[position] * size + walk[position + 1]] = 0
            repeats += abs(slope[position])
        if repeats == 0:
            for position in range(size):
                tour[0, position] = walk[position]

        agreement, share = 0.0, max(state.pace[1], 1 / (state.pace[2] + 1))
        state.pace[2] += 1
        for index in range(len(slope)):
            agreement += slope[index] * direction[index]
            direction[index] += share * (slope[index] - direction[index])
        if value > best:
            best, failures = value, 0
            for index in range(len(slope)):
                state.centre[index] = state.trial[index]
            state.pace[0] = min(2.0, state.pace[0] * (1.1 if agreement >= 0 and step else 1))
        else:
            failures += 1
            state.pace[0] = max(1e-4, state.pace[0] * (0.66 if failures % 10 == 0 else 1))
        if best > cutoff or best >= goal:
            break
    for index in range(len(state.arcs)):
        state.arcs[index] /= total
        state.places[index] /= total
    return best


@kernel(NETWORK, CODES, FLOATS, FLOAT, MASK, BOOL[:, ::1])
def eliminate(net: Network, legs: Codes, prices: Floats, cutoff: float, keep: Mask, possible: Mask) -> None:
    """Keeps the legs on some walk within the cutoff, and marks `possible[position, node]` where they arrive."""
    size, labels, links = len(net.costs), net.labels, net.links
    shortest(net, legs, prices, True)
    constant = shortest(net, legs, prices, False) - labels[size * size, 0]
    for index in range(len(legs)):
        code = np.int64(legs[index])
        position, head, tail = code >> 20, code >> 10 & 1023, code & 1023
        source, target = (position - 1) * size + tail, position * size + head
        value = labels[source, int(links[source, 0] == head)] + labels[target, 2 + (links[target, 2] == tail)]
        value += constant + net.priced[tail * size + head] - net.extras[position, head]
        keep[index] = value <= cutoff and value < np.inf
        possible[position, head] |= keep[index]


@kernel(CODES, BOOL[:, ::1], MASK)
def restrict(legs: Codes, allowed: Mask, keep: Mask) -> None:
    """Also drops the legs that leave or reach a place that is not allowed."""
    for index in range(len(legs)):
        code = np.int64(legs[index])
        keep[index] &= allowed[code >> 20, code >> 10 & 1023] & allowed[(code >> 20) - 1, code & 1023]
