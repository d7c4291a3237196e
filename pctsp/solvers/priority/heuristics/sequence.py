"""A tour of all nodes with running sums, from which the value of any rearranged block follows in constant time."""

from typing import NamedTuple

import numpy as np

from pctsp.problem.arrays import Floats, Ints
from pctsp.solvers.kernel import COSTS, FLOAT_TABLE, FLOATS, INT, INTS, helper, kernel, record


class Sequence(NamedTuple):
    costs: Floats
    extras: Floats  # [node, position]
    order: Ints  # the depot at both ends
    position: Ints
    onward: Floats  # the travel up to each position
    backward: Floats  # the same legs, each driven the other way
    slid: Floats  # [m, p]: sums along the diagonals of "the node now at m earns this at p"
    turned: Floats  # the same along the anti-diagonals


SEQUENCE = record(Sequence, COSTS, FLOAT_TABLE, INTS, INTS, FLOATS, FLOATS, FLOAT_TABLE, FLOAT_TABLE)


def new_sequence(costs: Floats, extras: Floats, tour: Ints) -> Sequence:
    size = len(tour)
    sums = (*np.zeros((2, size + 1)), *np.zeros((2, size + 1, size + 1)))
    sequence = Sequence(costs, np.ascontiguousarray(extras.T), np.zeros(size + 1, np.int64), tour.copy(), *sums)
    set_order(sequence, tour)
    return sequence


def set_order(sequence: Sequence, tour: Ints) -> None:
    sequence.order[:-1] = tour
    refresh(sequence, 0)


@kernel(SEQUENCE, INT)
def refresh(sequence: Sequence, first: int) -> None:
    """Brings the sums up to date after a change from this position on."""
    order, size = sequence.order, len(sequence.position)
    for index in range(max(0, first - 1), size):
        node, following = order[index], order[index + 1]
        sequence.position[node] = index
        sequence.onward[index + 1] = sequence.onward[index] + sequence.costs[node, following]
        sequence.backward[index + 1] = sequence.backward[index] + sequence.costs[following, node]
        extras, above, row = sequence.extras[node], sequence.slid[index], sequence.slid[index + 1][1:]
        for place in range(size):
            row[place] = above[place] + extras[place]
        above, row = sequence.turned[index][1:], sequence.turned[index + 1]
        for place in range(size):
            row[place] = above[place] + extras[place]


@helper
def block_value(sequence: Sequence, first: int, last: int, place: int, turn: bool) -> float:
    """The travel within a block less its extras, if it began at `place`, reversed if `turn`."""
    end = place + last - first + 1
    if turn:
        travel = sequence.backward[last] - sequence.backward[first]
        return travel - sequence.turned[last + 1, place] + sequence.turned[first, end]
    return sequence.onward[last] - sequence.onward[first] - sequence.slid[last + 1, end] + sequence.slid[first, place]


@helper
def present_value(sequence: Sequence, first: int, last: int) -> float:
    """Of a block where it is, with the legs into and out of it."""
    travel = sequence.onward[last + 1] - sequence.onward[first - 1]
    return travel - sequence.slid[last + 1, last + 1] + sequence.slid[first, first]


@helper
def tour_value(sequence: Sequence) -> float:
    return present_value(sequence, 1, len(sequence.position) - 1)


@helper
def flip(order: Ints, first: int, last: int) -> None:
    while first < last:
        order[first], order[last] = order[last], order[first]
        first, last = first + 1, last - 1


@kernel(COSTS, FLOAT_TABLE, INTS, INT, FLOATS)
def insert_best(costs: Floats, extras: Floats, order: Ints, length: int, pushed: Floats) -> None:
    """The paper's construction step: of the nodes after the first `length`, inserts the one that profits most."""
    pushed[length] = 0.0
    for index in range(length - 1, 0, -1):
        pushed[index] = pushed[index + 1] + extras[order[index], index + 1] - extras[order[index], index]
    best, chosen, place = -np.inf, length, 1
    for index in range(length, len(order)):
        node = order[index]
        for slot in range(1, length + 1):
            first, last = order[slot - 1], order[slot] if slot < length else 0
            profit = extras[node, slot] + pushed[slot] - costs[first, node] - costs[node, last] + costs[first, last]
            if profit > best:
                best, chosen, place = profit, index, slot
    node = order[chosen]
    for index in range(chosen, place, -1):
        order[index] = order[index - 1]
    order[place] = node
