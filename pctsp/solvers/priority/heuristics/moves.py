"""The moves for the TSPPP, and tabu search's choice among them: 2-opt, exchange, and two adjacent blocks swapped."""

import numpy as np

from pctsp.problem.arrays import Floats, Ints
from pctsp.solvers.heuristics.tabu_list import TABU_LIST, TabuList, is_tabu, make_tabu
from pctsp.solvers.kernel import FLOAT, FLOATS, INT, INT_TABLE, INTS, helper, kernel
from pctsp.solvers.priority.heuristics.sequence import (
    SEQUENCE,
    Sequence,
    block_value,
    flip,
    present_value,
    refresh,
    tour_value,
)

MOVE_NAMES = ("none", "2-opt", "exchange", "block swap", "block swap", "block swap")
NONE, TWO_OPT, EXCHANGE, BLOCKS, FIRST_TURNED, SECOND_TURNED = range(6)
SHORT_BLOCK = 3


@helper
def _list_arcs(order: Ints, kind: int, first: int, middle: int, last: int, arcs: Ints) -> int:
    """Writes the ends of the arcs that a move removes and adds, and returns how many arcs they are."""
    a, b, c, d = order[first - 1], order[first], order[last], order[last + 1]
    if kind == TWO_OPT:
        for index, node in enumerate((a, b, c, d, a, c, b, d)):
            arcs[index] = node
        return 4
    if kind == EXCHANGE:
        e, f = order[first + 1], order[last - 1]
        for index, node in enumerate((a, b, b, e, f, c, c, d, a, c, c, e, f, b, b, d)):
            arcs[index] = node
        return 8
    e, f = order[middle], order[middle + 1]
    one, one_end = (e, b) if kind == FIRST_TURNED else (b, e)
    two, two_end = (c, f) if kind == SECOND_TURNED else (f, c)
    for index, node in enumerate((a, b, e, f, c, d, a, two, two_end, one, one_end, d)):
        arcs[index] = node
    return 6


@helper
def _admit(order: Ints, tabu: TabuList, move: Ints, kind: int, first: int, middle: int, last: int, most: int) -> bool:
    """Notes the move if it changes at most `most` tabu arcs."""
    arcs, active = move[4:], 0
    for arc in range(_list_arcs(order, kind, first, middle, last, arcs)):
        active += is_tabu(tabu, arcs[2 * arc], arcs[2 * arc + 1])
    if active <= most:
        move[0], move[1], move[2], move[3] = kind, first, middle, last
    return active <= most


@helper
def two_opt_change(sequence: Sequence, first: int, last: int) -> float:
    costs, order = sequence.costs, sequence.order
    joined = costs[order[first - 1], order[last]] + costs[order[first], order[last + 1]]
    return joined + block_value(sequence, first, last, first, True) - present_value(sequence, first, last)


@helper
def exchange_change(sequence: Sequence, first: int, last: int) -> float:
    """Of two nodes that are not adjacent."""
    costs, extras, order = sequence.costs, sequence.extras, sequence.order
    a, b, e, f, c, d = order[first - 1], order[first], order[first + 1], order[last - 1], order[last], order[last + 1]
    added = costs[a, c] + costs[c, e] + costs[f, b] + costs[b, d] - extras[b, last] - extras[c, first]
    return added - (costs[a, b] + costs[b, e] + costs[f, c] + costs[c, d] - extras[b, first] - extras[c, last])


@helper
def blocks_at(sequence: Sequence, near: Ints, cut: int, rank: int, option: int) -> tuple[int, int, int]:
    """Three cuts: after a node, before its neighbour, and close to either or before a neighbour of the loose end.

    Gives the first position, the end of the first block, and the last. Unless first <= middle < last, two cuts met.
    """
    order, position, size = sequence.order, sequence.position, len(sequence.position)
    second = (position[near[order[cut], rank]] + size - 1) % size
    if option >= 0:
        third = (position[near[order[second], option]] + size - 1) % size
    else:
        step = (1 - option) // 2
        third = (second + step if option % 2 else cut - step + size * SHORT_BLOCK) % size
    first, last = min(cut, second, third) + 1, max(cut, second, third)
    return first, cut + second + third - first + 1 - last, last


@helper
def block_changes(sequence: Sequence, first: int, middle: int, last: int) -> tuple[float, float, float]:
    """For BLOCKS, FIRST_TURNED and SECOND_TURNED."""
    costs, order = sequence.costs, sequence.order
    a, b, e, f = order[first - 1], order[first], order[middle], order[middle + 1]
    c, d, place = order[last], order[last + 1], first + last - middle
    one = block_value(sequence, first, middle, place, False) + costs[e, d]
    two = block_value(sequence, middle + 1, last, first, False) + costs[a, f]
    one_turned = block_value(sequence, first, middle, place, True) + costs[b, d]
    two_turned = block_value(sequence, middle + 1, last, first, True) + costs[a, c]
    present = present_value(sequence, first, last)
    return (
        two + costs[c, b] + one - present,
        two + costs[c, e] + one_turned - present,
        two_turned + costs[f, b] + one - present,
    )


@helper
def make_move(sequence: Sequence, kind: int, first: int, middle: int, last: int) -> None:
    order = sequence.order
    if kind == EXCHANGE:
        order[first], order[last] = order[last], order[first]
    else:
        if kind in (BLOCKS, SECOND_TURNED):
            flip(order, first, middle)
        if kind in (BLOCKS, FIRST_TURNED):
            flip(order, middle + 1, last)
        flip(order, first, last)
    refresh(sequence, first)


@helper
def _weigh_paper_moves(
    sequence: Sequence, tabu: TabuList, move: Ints, routing: int, nodes: int, record: float
) -> float:
    """Returns the least admissible change. One under `record` gives a new best tour, and is never tabu."""
    order, least = sequence.order, np.inf
    for first in range(1, len(order) - 2):
        for last in range(first + 1, len(order) - 1):
            change = two_opt_change(sequence, first, last)
            if change < least and _admit(order, tabu, move, TWO_OPT, first, 0, last, 8 if change < record else routing):
                least = change
            change = exchange_change(sequence, first, last)
            most = 8 if change < record else nodes
            if change < least and last > first + 2 and _admit(order, tabu, move, EXCHANGE, first, 0, last, most):
                least = change
    return least


@helper
def _weigh_blocks(
    sequence: Sequence, tabu: TabuList, near: Ints, move: Ints, most: int, record: float, least: float
) -> None:
    order = sequence.order
    for cut in range(len(sequence.position)):
        for rank in range(near.shape[1]):
            for option in range(-2 * SHORT_BLOCK, near.shape[1]):
                first, middle, last = blocks_at(sequence, near, cut, rank, option)
                if not first <= middle < last:
                    continue
                changes = block_changes(sequence, first, middle, last)
                if min(changes) >= least:
                    continue
                for turn, change in enumerate(changes):
                    allowed = 8 if change < record else most
                    if change < least and _admit(order, tabu, move, BLOCKS + turn, first, middle, last, allowed):
                        least = change


@kernel(SEQUENCE, TABU_LIST, INT_TABLE, INTS, INTS, FLOAT, INT, INT, FLOATS)
def walk(
    sequence: Sequence,
    tabu: TabuList,
    near: Ints,
    move: Ints,
    best: Ints,
    best_value: float,
    routing: int,
    nodes: int,
    values: Floats,
) -> float:
    """Makes the best admissible move for each entry of `values`; blocks only along `near`. Returns the best value."""
    order = sequence.order
    for step in range(len(values)):
        move[0] = NONE
        record = best_value - 1e-10 * (sequence.onward[-1] + abs(best_value)) - tour_value(sequence)
        change = _weigh_paper_moves(sequence, tabu, move, routing, nodes, record)
        _weigh_blocks(sequence, tabu, near, move, routing, record, change)
        kind, first, middle, last, arcs = move[0], move[1], move[2], move[3], move[4:]
        if kind != NONE:
            for arc in range(_list_arcs(order, kind, first, middle, last, arcs)):
                make_tabu(tabu, arcs[2 * arc], arcs[2 * arc + 1])
            make_move(sequence, kind, first, middle, last)
        tabu.now[0] += 1
        values[step] = tour_value(sequence)
        if values[step] < best_value:
            best_value = values[step]
            for index in range(len(best)):
                best[index] = order[index]
    return best_value
