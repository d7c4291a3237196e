"""The relaxation for dense prizes: a walk through the layers of positions, with all else moved into its prices.

The walk takes one leg a position and never turns straight back. That each node is visited once, and the cuts, are
priced by Lagrange multipliers. With the best multipliers this is at least as strong as the LP of `tfr` with those cuts,
and a shortest walk takes one pass over the legs.

A *place* is a node at a position, numbered position * n + node. A *pair* is an arc, numbered tail * n + head.
"""

from typing import NamedTuple

import numpy as np
from numba import types
from numpy.typing import NDArray

from pctsp.problem.arrays import Floats, Ints, Mask
from pctsp.solvers.kernel import (
    BOOL,
    FLOAT,
    FLOAT_TABLE,
    FLOATS,
    INT_TABLE,
    INTS,
    MASK,
    helper,
    inlined,
    kernel,
    record,
)
from pctsp.solvers.priority.leg_costs import LEG_COSTS, LegCosts, leg_cost

# A leg is coded as the position that it arrives at, its head and its tail, and legs are sorted by that code.
Codes = NDArray[np.uint32]
CODES = types.uint32[::1]
NODE_BITS = 10
NODE_MASK = 2**NODE_BITS - 1
# The columns of `Labels`.
BEST = 0
SECOND = 1
NO_NODE = -1
EPSILON = float(np.finfo(float).eps)


class Labels(NamedTuple):
    """For each place, the two best walks between there and one end of the tour, by different neighbours."""

    value: Floats
    neighbour: Ints


LABELS = record(Labels, FLOAT_TABLE, INT_TABLE)


class LayeredGraph(NamedTuple):
    """The problem, the cuts as `sum of x over pairs <= most`, and the state of the last shortest walk."""

    legs: LegCosts
    extras: Floats  # [position, node], to position n
    most_extras: float  # that a walk can win
    cut_start: Ints  # where each cut begins in `cut_pairs`
    cut_pairs: Ints
    cut_most: Floats
    priced: Floats  # by pair: the multipliers, and the cost unless that depends on position
    onward: Labels  # from the start
    backward: Labels  # to the end


GRAPH = record(LayeredGraph, LEG_COSTS, FLOAT_TABLE, FLOAT, INTS, INTS, FLOATS, FLOATS, LABELS, LABELS)


def new_graph(legs: LegCosts, extras: Floats, cut_pairs: list[Ints], cut_most: list[float]) -> LayeredGraph:
    size = len(extras)
    places = size * (size + 1)
    return LayeredGraph(
        legs=legs,
        extras=np.vstack((extras, np.zeros(size))),
        most_extras=float(extras.max(axis=1).sum()),
        cut_start=np.cumsum([0, *map(len, cut_pairs)]),
        cut_pairs=np.concatenate([np.zeros(0, np.int64), *cut_pairs]),
        cut_most=np.array(cut_most, float),
        priced=np.zeros(size * size),
        onward=Labels(np.zeros((places, 2)), np.zeros((places, 2), np.int64)),
        backward=Labels(np.zeros((places, 2)), np.zeros((places, 2), np.int64)),
    )


def all_legs(costs: Floats) -> Codes:
    """Every connection at every position that it can have."""
    size = len(costs)
    heads, tails = np.nonzero(np.isfinite(costs.T) & ~np.eye(size, dtype=bool))
    arcs = (heads << NODE_BITS | tails).astype(np.uint32)
    inner = arcs[(heads > 0) & (tails > 0)]
    positions = np.arange(size + 1, dtype=np.uint32) << 2 * NODE_BITS
    between = (positions[2:-1, None] | inner).ravel()
    return np.concatenate((positions[1] | arcs[tails == 0], between, positions[-1] | arcs[heads == 0]))


@inlined
def _decode(code: int) -> tuple[int, int, int]:
    """Decodes a leg into its position of arrival, its tail and its head."""
    whole = int(np.int64(code))
    return whole >> 2 * NODE_BITS, whole & NODE_MASK, whole >> NODE_BITS & NODE_MASK


@inlined
def priced_leg(graph: LayeredGraph, position: int, tail: int, head: int) -> float:
    """What the leg that arrives at `position` adds to a walk."""
    value = graph.priced[tail * len(graph.legs.costs) + head] - graph.extras[position, head]
    if graph.legs.by_position:
        value += leg_cost(graph.legs, position - 1, tail, head)
    return value


@inlined
def _avoiding(labels: Labels, place: int, node: int) -> float:
    """The best value at a place of a walk whose neighbour there is not `node`."""
    return labels.value[place, SECOND if labels.neighbour[place, BEST] == node else BEST]


@helper
def _label_onward(graph: LayeredGraph, legs: Codes) -> None:
    """The hot loop. A place's legs are adjacent, so its labels stay in registers; unsigned indices need no checks."""
    size, values, neighbours = np.uint64(len(graph.legs.costs)), graph.onward.value, graph.onward.neighbour
    index, end, one = np.uint64(0), np.uint64(len(legs)), np.uint64(1)
    while index < end:
        group = legs[index] >> NODE_BITS
        position, head = np.uint64(group >> NODE_BITS), np.uint64(group & NODE_MASK)
        layer, signed_head = (position - one) * size, np.int64(head)
        best, second, best_by, second_by = np.inf, np.inf, np.int64(NO_NODE), np.int64(NO_NODE)
        while index < end and legs[index] >> NODE_BITS == group:
            tail = np.uint64(legs[index] & NODE_MASK)
            rank = np.uint64(neighbours[layer + tail, BEST] == signed_head)
            value = values[layer + tail, rank] + graph.priced[tail * size + head]
            if graph.legs.by_position:
                value += leg_cost(graph.legs, position - one, tail, head)  # type: ignore[arg-type]
            origin = np.int64(tail)
            second_by = best_by if value < best else origin if value < second else second_by
            best_by = origin if value < best else best_by
            best, second = min(best, value), min(second, max(best, value))
            index += one
        place, extra = position * size + head, graph.extras[position, head]
        values[place, BEST], values[place, SECOND] = best - extra, second - extra
        neighbours[place, BEST], neighbours[place, SECOND] = best_by, second_by


@helper
def _label_backward(graph: LayeredGraph, legs: Codes) -> None:
    size, values, neighbours = len(graph.legs.costs), graph.backward.value, graph.backward.neighbour
    for index in range(len(legs) - 1, -1, -1):
        position, tail, head = _decode(legs[index])
        value = _avoiding(graph.backward, position * size + head, tail) + priced_leg(graph, position, tail, head)
        place = (position - 1) * size + tail
        if value < values[place, BEST]:
            values[place, SECOND], neighbours[place, SECOND] = values[place, BEST], neighbours[place, BEST]
            values[place, BEST], neighbours[place, BEST] = value, head
        elif value < values[place, SECOND]:
            values[place, SECOND], neighbours[place, SECOND] = value, head


@helper
def _clear(labels: Labels, origin: int) -> None:
    for place in range(len(labels.value)):
        labels.value[place, BEST] = labels.value[place, SECOND] = np.inf
        labels.neighbour[place, BEST] = NO_NODE
    labels.value[origin, BEST] = 0.0


@helper
def _apply_prices(graph: LayeredGraph, prices: Floats) -> tuple[float, float]:
    """Moves the multipliers onto the arcs. Returns their constant, and the most that they and the extras sum to."""
    size = len(graph.legs.costs)
    constant, magnitude = 0.0, graph.most_extras
    for tail in range(size):
        constant -= prices[tail]
        magnitude += 2 * abs(prices[tail])
        for head in range(size):
            cost = graph.legs.costs[tail, head]
            graph.priced[tail * size + head] = prices[head] + (0.0 if graph.legs.by_position else cost)
    for cut in range(len(graph.cut_most)):
        price = prices[size + cut]
        if price > 0:
            constant -= price * graph.cut_most[cut]
            magnitude += 2 * price * graph.cut_most[cut]
            for index in range(graph.cut_start[cut], graph.cut_start[cut + 1]):
                graph.priced[graph.cut_pairs[index]] += price
    return constant, magnitude


@kernel(GRAPH, CODES, FLOATS, BOOL)
def shortest(graph: LayeredGraph, legs: Codes, prices: Floats, backward: bool) -> float:
    """Labels every place, from one end. Returns the bound, less what rounding may have added to it.

    `prices` are the multipliers of the nodes, and then of the cuts.
    """
    size = len(graph.legs.costs)
    constant, magnitude = _apply_prices(graph, prices)
    if backward:
        _clear(graph.backward, size * size)
        _label_backward(graph, legs)
        value = graph.backward.value[0, BEST]
    else:
        _clear(graph.onward, 0)
        _label_onward(graph, legs)
        value = graph.onward.value[size * size, BEST]
    if value == np.inf:
        return value
    return constant + value - EPSILON * size * (magnitude + abs(value))


@helper
def trace_walk(graph: LayeredGraph, walk: Ints) -> None:
    """Writes the last shortest walk onward, with the depot at both ends."""
    size, neighbours = len(graph.legs.costs), graph.onward.neighbour
    walk[size], following = 0, NO_NODE
    for position in range(size, 0, -1):
        place = position * size + walk[position]
        walk[position - 1] = neighbours[place, SECOND if neighbours[place, BEST] == following else BEST]
        following = walk[position]


@kernel(GRAPH, CODES, FLOATS, FLOAT, MASK, BOOL[:, ::1])
def eliminate(graph: LayeredGraph, legs: Codes, prices: Floats, cutoff: float, keep: Mask, possible: Mask) -> None:
    """Keeps the legs on some walk within the cutoff, and marks `possible[position, node]` where they arrive."""
    size = len(graph.legs.costs)
    shortest(graph, legs, prices, True)
    constant = shortest(graph, legs, prices, False) - graph.onward.value[size * size, BEST]
    for index in range(len(legs)):
        position, tail, head = _decode(legs[index])
        before = _avoiding(graph.onward, (position - 1) * size + tail, head)
        after = _avoiding(graph.backward, position * size + head, tail)
        value = before + after + priced_leg(graph, position, tail, head) + constant
        keep[index] = value <= cutoff and value < np.inf
        possible[position, head] |= keep[index]


@kernel(CODES, BOOL[:, ::1], MASK)
def restrict(legs: Codes, allowed: Mask, keep: Mask) -> None:
    """Clears `keep` for the legs that leave or reach a place that is not allowed."""
    for index in range(len(legs)):
        position, tail, head = _decode(legs[index])
        keep[index] &= allowed[position, head] & allowed[position - 1, tail]
