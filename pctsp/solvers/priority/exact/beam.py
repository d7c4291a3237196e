"""Tours from the walk relaxation: a beam of partial tours, each judged by the best walk that could finish it.

A beam that never had to drop a partial tour for lack of room is Held and Karp's recursion with bounds, and so a proof.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from pctsp.problem.arrays import Floats, Ints, Mask
from pctsp.solvers.kernel import BOOL, FLOAT, FLOATS, INT, INTS, helper, kernel, record
from pctsp.solvers.priority.exact.walks import BEST, GRAPH, SECOND, Codes, LayeredGraph, priced_leg, shortest
from pctsp.solvers.priority.leg_costs import leg_cost
from pctsp.solvers.priority.params import BEAM_SEARCH

EXACT_KEYS_UP_TO = 56  # nodes: one bit for each, and the rest of 63 bits for the last node


class Beam(NamedTuple):
    """Partial tours of one length."""

    visited: Mask  # [tour, node]
    last: Ints
    value: Floats  # travel less extras
    priced: Floats  # with the multipliers


BEAM = record(Beam, BOOL[:, ::1], INTS, FLOATS, FLOATS)


class Steps(NamedTuple):
    """Ways to lengthen the partial tours by one node."""

    parent: Ints
    node: Ints
    value: Floats
    priced: Floats
    bound: Floats  # on every tour that begins so


STEPS = record(Steps, INTS, INTS, FLOATS, FLOATS, FLOATS)


class BeamOutcome(NamedTuple):
    tour: Ints | None
    exhaustive: bool  # no tour within the cutoff is better than this one


def beam_search(
    graph: LayeredGraph, legs: Codes, prices: Floats, cutoff: float, width: int, over: Callable[[], bool]
) -> BeamOutcome:
    """Keeps the `width` most promising partial tours at each position."""
    size, room = len(graph.legs.costs), BEAM_SEARCH.steps_per_tour * width
    bound = shortest(graph, legs, prices, True)
    if bound == np.inf:
        return BeamOutcome(None, True)
    constant = bound - graph.backward.value[0, BEST]
    beam = Beam(np.zeros((1, size), dtype=bool), np.zeros(1, np.int64), np.zeros(1), np.array([constant]))
    steps = Steps(np.zeros(room, np.int64), np.zeros(room, np.int64), np.zeros(room), np.zeros(room), np.zeros(room))
    visit_keys, last_keys = _keys(size)
    keys, exhaustive, trail = np.zeros(1, np.int64), size <= EXACT_KEYS_UP_TO, []
    for position in range(1, size + 1):
        if over():
            return BeamOutcome(None, False)
        count, all_listed = _list_steps(graph, position, beam, cutoff, steps)
        exhaustive &= all_listed
        if count == 0:
            return BeamOutcome(None, exhaustive)
        # Once a step has been dropped, there is no need to sort more than may stay.
        most = count if exhaustive else min(count, 2 * width)
        chosen = np.argpartition(steps.bound[:count], most - 1)[:most]
        # Of two partial tours over the same nodes that end alike, only the cheaper matters.
        chosen = chosen[np.argsort(steps.value[chosen])]
        states = keys[steps.parent[chosen]] ^ visit_keys[steps.node[chosen]] ^ last_keys[steps.node[chosen]]
        chosen = chosen[np.unique(states, return_index=True)[1]]
        exhaustive &= len(chosen) <= width
        chosen = chosen[np.argsort(steps.bound[chosen])[:width]]
        parent, node = steps.parent[chosen], steps.node[chosen]
        beam = Beam(beam.visited[parent], node, steps.value[chosen], steps.priced[chosen])
        beam.visited[np.arange(len(node)), node] = True
        keys = keys[parent] ^ visit_keys[node]
        trail.append((parent, node))
    index, backward = int(np.argmin(beam.value)), []
    for parent, node in reversed(trail):
        backward.append(node[index])
        index = parent[index]
    return BeamOutcome(np.roll(backward[::-1], 1), exhaustive)


def _keys(size: int) -> tuple[Ints, Ints]:
    """For each node, the bits that a state has for visiting it and for ending there. Random where they do not fit."""
    nodes = np.arange(size)
    if size <= EXACT_KEYS_UP_TO:
        return 1 << nodes, nodes << EXACT_KEYS_UP_TO
    random = np.random.default_rng(0)
    return random.integers(2**62, size=size), random.integers(2**62, size=size)


@helper
def _keep_better_half(steps: Steps) -> tuple[int, float]:
    """Keeps the better half of a full list. Returns how many stay, and the bound above which steps were dropped."""
    mean, count = steps.bound.mean(), 0
    for index in range(len(steps.bound)):
        if steps.bound[index] < mean or (steps.bound[index] == mean and index % 2):
            steps.parent[count], steps.node[count] = steps.parent[index], steps.node[index]
            steps.value[count], steps.priced[count] = steps.value[index], steps.priced[index]
            steps.bound[count] = steps.bound[index]
            count += 1
    return count, mean


@kernel(GRAPH, INT, BEAM, FLOAT, STEPS)
def _list_steps(graph: LayeredGraph, position: int, beam: Beam, cutoff: float, steps: Steps) -> tuple[int, bool]:
    """Lists the steps that may stay within the cutoff. Returns their number, and whether there was room for all."""
    size, count, all_listed = len(graph.legs.costs), 0, True
    for parent in range(len(beam.last)):
        last = beam.last[parent]
        for node in range(size):
            place = position * size + node
            if beam.visited[parent, node] or graph.backward.value[place, BEST] == np.inf:
                continue
            following = graph.backward.neighbour[place, BEST]
            ahead = graph.backward.value[place, SECOND if following > 0 and beam.visited[parent, following] else BEST]
            priced = beam.priced[parent] + priced_leg(graph, position, last, node)
            if priced + ahead > cutoff or priced + ahead == np.inf:
                continue
            if count == len(steps.bound):
                count, cutoff = _keep_better_half(steps)
                all_listed = False
            if count < len(steps.bound):
                travel = leg_cost(graph.legs, position - 1, last, node)
                steps.parent[count], steps.node[count] = parent, node
                steps.value[count] = beam.value[parent] + travel - graph.extras[position, node]
                steps.priced[count], steps.bound[count] = priced, priced + ahead
                count += 1
    return count, all_listed
