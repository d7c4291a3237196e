"""Fresh tours for tabu search to restart from, where every position has prizes.

Such prizes tie each node to its place, so a walk keeps the overall shape of its tour. Annealing finds new shapes.
"""

from collections.abc import Iterator
from itertools import count

import numpy as np

from pctsp.problem.arrays import Floats, Ints
from pctsp.solvers.kernel import FLOAT, INT, INT_TABLE, INTS, inlined, kernel
from pctsp.solvers.local_search.random_numbers import below, new_rng, uniform
from pctsp.solvers.priority.heuristics.moves import (
    BLOCK_SWAP,
    EXCHANGE,
    NO_MOVE,
    SHORT_BLOCK,
    TWO_OPT,
    Move,
    apply_move,
    block_swap_gains,
    candidate_blocks,
    exchange_gain,
    two_opt_gain,
)
from pctsp.solvers.priority.heuristics.sequence import SEQUENCE, Sequence, new_sequence
from pctsp.solvers.priority.leg_costs import LegCosts

# The temperatures of a cooling, as multiples of the geometric mean of a short edge and the prizes' spread.
FIRST_TEMPERATURE = 0.9
LAST_TEMPERATURE = 0.25
TEMPERATURES = 50  # in the first cooling; every second cooling has twice as many
MOST_DOUBLINGS = 4
STEPS_PER_PAIR = 16  # at each temperature, for each pair of nodes
HOPELESS_LOSS = 12  # temperatures; a greater loss is refused without a random draw
NEIGHBOURS = 12  # that a move may join a node to
SIZES = range(8, 151)  # a cooling's time grows with the fourth power
MOST_SPREAD = 15  # short edges; beyond, travel hardly matters, and the best assignment is the better start
# A draw from 0 to 1 picks the move. Above the last of these it is a block swap.
EXCHANGE_BELOW = 0.5
TWO_OPT_BEFORE_BELOW = 0.625
TWO_OPT_AFTER_BELOW = 0.75


def annealed_tours(
    legs: LegCosts, extras: Floats, short_edge: float, random: np.random.Generator
) -> Iterator[Ints | None]:
    """Works for some milliseconds at each call, and gives a tour whenever a cooling ends. Coolings grow longer."""
    size, inner = len(extras), extras[1:, 1:]
    spread = (inner - inner.mean(axis=0) - inner.mean(axis=1, keepdims=True)).std()
    if size not in SIZES or not 0 < spread <= MOST_SPREAD * short_edge:
        return
    near = np.argsort(legs.costs + np.diag(np.full(size, np.inf)), axis=1)[:, : min(size - 1, NEIGHBOURS)].copy()
    sequence, rng = new_sequence(legs, extras, np.arange(size)), new_rng(random)
    for cooling in count():
        slices = TEMPERATURES * 2 ** min(cooling // 2, MOST_DOUBLINGS)
        for temperature in np.geomspace(FIRST_TEMPERATURE, LAST_TEMPERATURE, slices) * np.sqrt(spread * short_edge):
            _anneal(sequence, near, rng, temperature, STEPS_PER_PAIR * size * size)
            yield None
        yield sequence.order[:-1].copy()


@inlined
def _random_move(sequence: Sequence, near: Ints, rng: Ints) -> tuple[Move, float]:
    """A move that brings a node to a neighbour's side, or into its place, and its gain."""
    size, width = len(sequence.position), near.shape[1]
    draw, here, rank = uniform(rng), below(rng, size), below(rng, width)
    there = sequence.position[near[sequence.order[here], rank]]
    if draw < EXCHANGE_BELOW:
        there += below(rng, 3) - 1
        first, last = min(here, there), max(here, there)
        if first >= 1 and first + 2 <= last < size:
            return Move(EXCHANGE, first, 0, last), exchange_gain(sequence, first, last)
    elif draw < TWO_OPT_AFTER_BELOW:
        if draw < TWO_OPT_BEFORE_BELOW:
            here, there = (here + size - 1) % size, (there + size - 1) % size
        first, last = min(here, there) + 1, max(here, there)
        if first < last:
            return Move(TWO_OPT, first, 0, last), two_opt_gain(sequence, first, last)
    else:
        option = below(rng, width + 2 * SHORT_BLOCK) - 2 * SHORT_BLOCK
        first, middle, last = candidate_blocks(sequence, near, here, rank, option)
        if first <= middle < last:
            kind, most = BLOCK_SWAP, -np.inf
            for variant, gain in enumerate(block_swap_gains(sequence, first, middle, last)):
                if gain > most:
                    kind, most = BLOCK_SWAP + variant, gain
            return Move(kind, first, middle, last), most
    return Move(NO_MOVE, 0, 0, 0), -np.inf


@kernel(SEQUENCE, INT_TABLE, INTS, FLOAT, INT)
def _anneal(sequence: Sequence, near: Ints, rng: Ints, temperature: float, steps: int) -> None:
    for _ in range(steps):
        move, gain = _random_move(sequence, near, rng)
        if gain >= 0 or (gain > -HOPELESS_LOSS * temperature and uniform(rng) < np.exp(gain / temperature)):
            apply_move(sequence, move)
