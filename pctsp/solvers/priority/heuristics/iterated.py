"""Fresh tours for tabu search to restart from, where travel depends on position.

The best tour then often takes the regions in quite another order than a good one, and a walk seldom gets from the one
to the other. So this is an iterated local search with restarts, as is usual for the minimum latency problem.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from pctsp.problem.arrays import Floats, Ints, Mask
from pctsp.solvers.kernel import INT, INT_TABLE, INTS, MASK, helper, kernel, record
from pctsp.solvers.local_search.random_numbers import below, new_rng
from pctsp.solvers.priority.heuristics.moves import (
    BLOCK_SWAP,
    EXCHANGE,
    NO_MOVE,
    TWO_OPT,
    Move,
    apply_move,
    apply_two_opt,
    block_swap_gains,
    candidate_blocks,
    exchange_gain,
    two_opt_gain,
)
from pctsp.solvers.priority.heuristics.sequence import (
    SEQUENCE,
    Sequence,
    new_sequence,
    refresh,
    rounding_noise,
    set_order,
    tour_value,
)
from pctsp.solvers.priority.leg_costs import LegCosts
from pctsp.solvers.priority.params import ITERATED


class Descent(NamedTuple):
    sequence: Sequence
    near: Ints
    active: Mask  # the nodes at which a move may gain
    rng: Ints


DESCENT = record(Descent, SEQUENCE, INT_TABLE, MASK, INTS)


class Slice(NamedTuple):
    kicks: int
    tour: Ints  # the best since the last restart
    final: bool  # a restart follows


def iterated_tours(
    legs: LegCosts, extras: Floats, near: Ints, tour: Ints, random: np.random.Generator
) -> Iterator[Slice]:
    """Works for some milliseconds at each call. Begins with this tour, and restarts from random ones."""
    size, sequence = len(tour), new_sequence(legs, extras, tour)
    descent = Descent(sequence, near, np.ones(size, dtype=bool), new_rng(random))
    sums_per_move = size * size if sequence.extra_sums.needed or sequence.leg_sums.needed else size
    moves_at_once = max(1, ITERATED.work_at_once // (sums_per_move + 100 * near.shape[1]))
    while True:
        best, best_value, idle_kicks = tour, np.inf, 0
        descent.active[:] = True
        set_order(sequence, tour)
        while idle_kicks < ITERATED.patience_per_node * size:
            while not _descend(descent, moves_at_once):
                yield Slice(0, best, False)
            idle_kicks += 1
            value = tour_value(sequence)
            if value < best_value:
                best, best_value, idle_kicks = sequence.order[:-1].copy(), value, 0
            yield Slice(1, best, idle_kicks == ITERATED.patience_per_node * size)
            _kick(descent, best)
        tour = np.r_[0, 1 + random.permutation(size - 1)]


@helper
def _activate_leg(descent: Descent, position: int) -> None:
    """Activates the two ends of the leg that arrives at this position."""
    order = descent.sequence.order
    descent.active[order[position - 1]] = descent.active[order[position]] = True


@helper
def _best_move_at(descent: Descent, node: int, least_gain: float) -> Move:
    """The best move among those that join the node to one of its neighbours."""
    sequence, near, size = descent.sequence, descent.near, len(descent.active)
    here, best, most = sequence.position[node], Move(NO_MOVE, 0, 0, 0), least_gain
    for rank in range(near.shape[1]):
        there = sequence.position[near[node, rank]]
        for one, other in ((here, there), ((here + size - 1) % size, (there + size - 1) % size)):
            first, last = min(one, other) + 1, max(one, other)
            gain = two_opt_gain(sequence, first, last) if first < last else 0.0
            if gain > most:
                best, most = Move(TWO_OPT, first, 0, last), gain
        for beside in (there - 1, there + 1):
            first, last = min(here, beside), max(here, beside)
            gain = exchange_gain(sequence, first, last) if first >= 1 and first + 2 <= last < size else 0.0
            if gain > most:
                best, most = Move(EXCHANGE, first, 0, last), gain
        for option in range(-2 * ITERATED.short_block, min(ITERATED.third_cut_neighbours, near.shape[1])):
            first, middle, last = candidate_blocks(sequence, near, here, rank, option)
            if first <= middle < last:
                for variant, gain in enumerate(block_swap_gains(sequence, first, middle, last)):
                    if gain > most:
                        best, most = Move(BLOCK_SWAP + variant, first, middle, last), gain
    return best


@kernel(DESCENT, INT)
def _descend(descent: Descent, most_moves: int) -> bool:
    """Returns whether a local optimum was reached within so many moves."""
    moves, settled = 0, False
    while not settled:
        settled = True
        for node in range(len(descent.active)):
            if not descent.active[node]:
                continue
            value = tour_value(descent.sequence)
            move = _best_move_at(descent, node, rounding_noise(descent.sequence, value))
            if move.kind == NO_MOVE:
                descent.active[node] = False
                continue
            for position in (move.first, max(move.first, move.middle) + 1, move.last, move.last + 1):
                _activate_leg(descent, position)
            apply_move(descent.sequence, move)
            if tour_value(descent.sequence) >= value:
                return True  # huge amounts in the sums made up the gain, and could do so for ever
            moves, settled = moves + 1, False
            if moves == most_moves:
                return False
    return True


@kernel(DESCENT, INTS)
def _kick(descent: Descent, tour: Ints) -> None:
    """Goes on from this tour after a double bridge: two short blocks, anywhere, change places."""
    order, rng, size = descent.sequence.order, descent.rng, len(tour)
    for index in range(size):
        order[index] = tour[index]
    longest = min(max(2, int(ITERATED.longest_kicked_share * size)), (size - 1) // 2)
    early, late = 1 + below(rng, longest), 1 + below(rng, longest)
    one, other = below(rng, size - early - late), below(rng, size - early - late)
    first, last = 1 + min(one, other), max(one, other) + early + late
    apply_two_opt(order, first, last)
    apply_two_opt(order, first, first + late - 1)
    apply_two_opt(order, first + late, last - early)
    apply_two_opt(order, last - early + 1, last)
    for position in (first, first + late, last - early + 1, last + 1):
        _activate_leg(descent, position)
    refresh(descent.sequence, 0)
