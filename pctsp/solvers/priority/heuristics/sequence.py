"""A tour of all nodes with running sums, from which the value of any rearranged block follows in constant time.

A block that slides along the tour moves each of its nodes by the same number of positions. So what it earns there is a
sum along a diagonal of the table "the node now at position m earns this at position p". Reversed, it is a sum along an
anti-diagonal. Legs whose cost depends on their position are summed in the same way, unless their factors change by one
`slope` from each position to the next, as in the minimum latency problem. Then a few sums along the tour are enough.
"""

from typing import NamedTuple

import numpy as np

from pctsp.problem.arrays import Floats, Ints
from pctsp.solvers.kernel import BOOL, FLOAT, FLOAT_TABLE, FLOATS, INT, INTS, helper, inlined, kernel, record
from pctsp.solvers.priority.leg_costs import LEG_COSTS, LegCosts, leg_cost

NOISE = 1e-10  # the share of a tour's amounts that may be rounding


class DiagonalSums(NamedTuple):
    needed: bool  # if not, they stay 0
    shifted: Floats  # [m, p]: along the diagonals
    reversed: Floats  # along the anti-diagonals


DIAGONAL_SUMS = record(DiagonalSums, BOOL, FLOAT_TABLE, FLOAT_TABLE)


class SlopeSums(NamedTuple):
    """Prefix sums of the costs before their factors. A missing connection has no factor, and counts as 0."""

    slope: float  # if 0, they stay 0
    costs: Floats
    reversed_costs: Floats
    reversed_moments: Floats  # each reversed leg's cost times its position


SLOPE_SUMS = record(SlopeSums, FLOAT, FLOATS, FLOATS, FLOATS)


class Sequence(NamedTuple):
    legs: LegCosts  # all finite
    extras: Floats  # [node, position]
    order: Ints  # the depot at both ends
    position: Ints  # of each node
    travel: Floats  # up to each position
    reversed_travel: Floats  # the same legs, each driven the other way
    extra_sums: DiagonalSums
    leg_sums: DiagonalSums
    slope_sums: SlopeSums


SEQUENCE = record(
    Sequence, LEG_COSTS, FLOAT_TABLE, INTS, INTS, FLOATS, FLOATS, DIAGONAL_SUMS, DIAGONAL_SUMS, SLOPE_SUMS
)


def new_sequence(legs: LegCosts, extras: Floats, tour: Ints) -> Sequence:
    """`extras` is [position, node]."""
    places, slopes = len(tour) + 1, np.diff(legs.factors)
    slope = float(slopes[0]) if len(slopes) and (slopes == slopes[0]).all() else 0.0
    sequence = Sequence(
        legs=legs,
        extras=np.ascontiguousarray(extras.T),
        order=np.zeros(places, np.int64),
        position=tour.copy(),
        travel=np.zeros(places),
        reversed_travel=np.zeros(places),
        extra_sums=DiagonalSums(bool(extras.any()), *np.zeros((2, places, places))),
        leg_sums=DiagonalSums(legs.by_position and not slope, *np.zeros((2, places, places))),
        slope_sums=SlopeSums(slope, *np.zeros((3, places))),
    )
    set_order(sequence, tour)
    return sequence


def set_order(sequence: Sequence, tour: Ints) -> None:
    sequence.order[:-1] = tour
    refresh(sequence, 0)


@inlined
def _sum_extras(sums: DiagonalSums, index: int, extras: Floats) -> None:
    above, row = sums.shifted[index], sums.shifted[index + 1][1:]
    for place in range(len(extras)):
        row[place] = above[place] + extras[place]
    above, row = sums.reversed[index][1:], sums.reversed[index + 1]
    for place in range(len(extras)):
        row[place] = above[place] + extras[place]


@inlined
def _sum_legs(sums: DiagonalSums, index: int, legs: LegCosts, tail: int, head: int) -> None:
    above, row = sums.shifted[index], sums.shifted[index + 1][1:]
    for place in range(len(row)):
        row[place] = above[place] + leg_cost(legs, place, tail, head)
    above, row = sums.reversed[index][1:], sums.reversed[index + 1]
    for place in range(len(above)):
        row[place] = above[place] + leg_cost(legs, place, head, tail)


@inlined
def _sum_for_slope(sums: SlopeSums, index: int, legs: LegCosts, tail: int, head: int) -> None:
    onward = legs.costs[tail, head] if legs.costs[tail, head] < legs.missing else 0.0
    back = legs.costs[head, tail] if legs.costs[head, tail] < legs.missing else 0.0
    sums.costs[index + 1] = sums.costs[index] + onward
    sums.reversed_costs[index + 1] = sums.reversed_costs[index] + back
    sums.reversed_moments[index + 1] = sums.reversed_moments[index] + back * index


@kernel(SEQUENCE, INT)
def refresh(sequence: Sequence, first: int) -> None:
    """Brings the sums up to date after a change from this position on."""
    legs, order = sequence.legs, sequence.order
    for index in range(max(0, first - 1), len(sequence.position)):
        node, following = order[index], order[index + 1]
        sequence.position[node] = index
        sequence.travel[index + 1] = sequence.travel[index] + leg_cost(legs, index, node, following)
        sequence.reversed_travel[index + 1] = sequence.reversed_travel[index] + leg_cost(legs, index, following, node)
        if sequence.extra_sums.needed:
            _sum_extras(sequence.extra_sums, index, sequence.extras[node])
        if sequence.leg_sums.needed:
            _sum_legs(sequence.leg_sums, index, legs, node, following)
        if sequence.slope_sums.slope:
            _sum_for_slope(sequence.slope_sums, index, legs, node, following)


@inlined
def _shifted_travel(sequence: Sequence, first: int, last: int, place: int) -> float:
    travel, sums = sequence.travel[last] - sequence.travel[first], sequence.slope_sums
    if not sequence.legs.by_position:
        return travel
    if sums.slope:
        return travel + sums.slope * (place - first) * (sums.costs[last] - sums.costs[first])
    return sequence.leg_sums.shifted[last, place + last - first] - sequence.leg_sums.shifted[first, place]


@inlined
def _reversed_travel(sequence: Sequence, first: int, last: int, place: int) -> float:
    travel, sums = sequence.reversed_travel[last] - sequence.reversed_travel[first], sequence.slope_sums
    if not sequence.legs.by_position:
        return travel
    if sums.slope:
        # The leg now at position m comes to place + last - 1 - m.
        costs = sums.reversed_costs[last] - sums.reversed_costs[first]
        moments = sums.reversed_moments[last] - sums.reversed_moments[first]
        return travel + sums.slope * ((place + last - 1) * costs - 2 * moments)
    return sequence.leg_sums.reversed[last, place] - sequence.leg_sums.reversed[first, place + last - first]


@inlined
def shifted_value(sequence: Sequence, first: int, last: int, place: int) -> float:
    """The travel within a block less its extras, if it began at `place`."""
    sums, end = sequence.extra_sums.shifted, place + last - first + 1
    return _shifted_travel(sequence, first, last, place) - sums[last + 1, end] + sums[first, place]


@inlined
def reversed_value(sequence: Sequence, first: int, last: int, place: int) -> float:
    """The travel within a block less its extras, if it were reversed and began at `place`."""
    sums, end = sequence.extra_sums.reversed, place + last - first + 1
    return _reversed_travel(sequence, first, last, place) - sums[last + 1, place] + sums[first, end]


@inlined
def present_value(sequence: Sequence, first: int, last: int) -> float:
    """The value of a block where it is, with the legs into and out of it."""
    sums = sequence.extra_sums.shifted
    return sequence.travel[last + 1] - sequence.travel[first - 1] - sums[last + 1, last + 1] + sums[first, first]


@helper
def tour_value(sequence: Sequence) -> float:
    return present_value(sequence, 1, len(sequence.position) - 1)


@helper
def rounding_noise(sequence: Sequence, value: float) -> float:
    """A difference from this value that is too small to count."""
    return NOISE * (sequence.travel[-1] + abs(value))
