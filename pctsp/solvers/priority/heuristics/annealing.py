"""Fresh tours for tabu search to restart from, where every position has prizes.

Such prizes tie each node to its place, so a walk keeps the overall shape of its tour. Annealing finds new shapes.
"""

from collections.abc import Iterator
from itertools import count

import numpy as np

from pctsp.problem.arrays import Floats, Ints
from pctsp.solvers.kernel import FLOAT, INT, INT_TABLE, INTS, kernel
from pctsp.solvers.local_search.random_numbers import below, new_rng, uniform
from pctsp.solvers.normal import PriorityProblem
from pctsp.solvers.priority.heuristics.moves import (
    BLOCKS,
    EXCHANGE,
    SHORT_BLOCK,
    TWO_OPT,
    block_changes,
    blocks_at,
    exchange_change,
    make_move,
    two_opt_change,
)
from pctsp.solvers.priority.heuristics.sequence import SEQUENCE, Sequence, new_sequence

HOT, COLD = 0.9, 0.25  # times the geometric mean of a short edge and the prizes' spread
NEIGHBOURS = 12
SIZES = range(8, 151)  # a cooling's time grows with the fourth power
MOST_SPREAD = 15  # short edges; beyond, travel hardly matters, and the best assignment is the better start


def annealed_tours(problem: PriorityProblem, costs: Floats, random: np.random.Generator) -> Iterator[Ints | None]:
    """Works for some milliseconds at each call, and gives a tour whenever a cooling ends. Coolings grow longer."""
    size, extras = problem.size, problem.extras[1:, 1:]
    spread = (extras - extras.mean(axis=0) - extras.mean(axis=1, keepdims=True)).std()
    if size not in SIZES or not 0 < spread <= MOST_SPREAD * problem.typical_cost:
        return
    near = np.argsort(costs + np.diag(np.full(size, np.inf)), axis=1)[:, : min(size - 1, NEIGHBOURS)].copy()
    sequence, rng = new_sequence(costs, problem.extras, np.arange(size)), new_rng(random)
    for cooling in count():
        slices = 50 * 2 ** min(cooling // 2, 4)
        for temperature in np.geomspace(HOT, COLD, slices) * np.sqrt(spread * problem.typical_cost):
            _anneal(sequence, near, rng, temperature, 16 * size * size)
            yield None
        yield sequence.order[:-1].copy()


@kernel(SEQUENCE, INT_TABLE, INTS, FLOAT, INT)
def _anneal(sequence: Sequence, near: Ints, rng: Ints, temperature: float, steps: int) -> None:
    """Tries random moves that bring a node to a neighbour's side, or into its place."""
    order, position, size, width = sequence.order, sequence.position, len(sequence.position), near.shape[1]
    for _ in range(steps):
        draw, here, rank, middle = uniform(rng), below(rng, size), below(rng, width), 0
        there = position[near[order[here], rank]]
        if draw < 0.5:
            there += below(rng, 3) - 1
            kind, first, last = EXCHANGE, min(here, there), max(here, there)
            if first < 1 or last >= size or last < first + 2:
                continue
            change = exchange_change(sequence, first, last)
        elif draw < 0.75:
            if draw < 0.625:
                here, there = (here or size) - 1, (there or size) - 1
            kind, first, last = TWO_OPT, min(here, there) + 1, max(here, there)
            if first >= last:
                continue
            change = two_opt_change(sequence, first, last)
        else:
            option = below(rng, width + 2 * SHORT_BLOCK) - 2 * SHORT_BLOCK
            first, middle, last = blocks_at(sequence, near, here, rank, option)
            if not first <= middle < last:
                continue
            kind, change = BLOCKS, np.inf
            for turn, other in enumerate(block_changes(sequence, first, middle, last)):
                if other < change:
                    kind, change = BLOCKS + turn, other
        if change <= 0 or (change < 12 * temperature and uniform(rng) < np.exp(-change / temperature)):
            make_move(sequence, kind, first, middle, last)
